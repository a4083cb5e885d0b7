"""Plans to missions. `steps` makes each sortie a list of waypoints, and each format writes it.

Start at `mission_set.py`.
"""
