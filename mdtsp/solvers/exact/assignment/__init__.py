"""Branch and bound on which vehicle visits which target."""
