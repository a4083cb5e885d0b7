"""Lower bounds on the makespan that need no branching."""
