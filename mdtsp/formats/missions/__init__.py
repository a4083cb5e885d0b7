"""Drone missions. `reading` makes instances of them, and `writing` makes them of a plan."""
