"""The paper's mixed-integer model: its LP bound, LP rounding, and branch and cut."""
