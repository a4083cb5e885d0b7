"""Branch and bound over a linear relaxation: cases of plans, split until each is refuted."""
