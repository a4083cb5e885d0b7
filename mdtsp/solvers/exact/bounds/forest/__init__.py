"""A Lagrangian bound on the whole fleet's work.

Without its last leg, each route is a path from a depot, so a plan is a forest. The cheapest
forest is easy to find. Penalties push it towards two edges at each target, and one first leg
for each last leg. A vehicle lends the fleet its time only if it pays for a last leg.

The penalties move on a few candidate edges. A check of all pairs then makes the bound valid, and
finds the candidates that were missing. `ascent.py` puts the parts together.
"""
