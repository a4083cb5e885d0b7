"""The largest input that mdtsp accepts."""

MAX_TARGETS = 100_000
MAX_VEHICLES = 1_000
MAX_MATRIX_NODES = 3_000
MAX_ZONE_CORNERS = 2_000  # of one profile
MAX_PLACES_AMONG_ZONES = 3_000
# Keeps every sum of distances over speeds far from overflow.
LARGEST_NUMBER = 1e15
