"""The time and memory until an instance with zones is ready to solve: python -m benchmarks.zones

Each figure is a fresh `mdtsp solve` with next to no time to search, so it includes start-up.
"""

import math

import numpy as np
import shapely

import mdtsp
from benchmarks.scale import solve_afresh

SIZES = [(100, 5), (1_000, 50), (3_000, 100)]  # places and zones
CORNERS, SIDE = 20, 0.2  # the side of the square, in degrees


def among_zones(places: int, count: int, is_concave: bool, has_wind: bool) -> mdtsp.Instance:
    """Stars or regular polygons, which may overlap, and cover about a fifth of the square."""
    rng, turns = np.random.default_rng(0), np.arange(CORNERS) * math.tau / CORNERS
    spokes = rng.uniform(0.6, 1.3, (count, CORNERS, 1)) if is_concave else 1.0
    shapes = spokes * np.c_[np.cos(turns), np.sin(turns)] * SIDE / 4 / math.sqrt(count)
    rings = rng.uniform(0, SIDE, (count, 1, 2)) + shapes
    outlines = shapely.get_parts(shapely.union_all(shapely.polygons(rings)))
    area = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(outlines)))
    points = rng.uniform(0, SIDE, (2 * places, 2))
    points = points[~shapely.intersects_xy(area, points)][:places]

    def positions(pairs: np.ndarray) -> list[dict[str, float]]:
        return [{"lat": 50 + north, "lon": 8 + east} for east, north in pairs.tolist()]

    air: dict[str, object] = {"zones": list(map(positions, rings))}
    air |= {"wind": {"speed": 20, "from": 250}} if has_wind else {}
    depot, *targets = positions(points)
    drone = {"depot": depot, "speed": 54, "profile": "air"}
    return mdtsp.Instance.from_dict(
        {
            "profiles": {"air": air},
            "vehicles": [{"id": f"v{n}", **drone} for n in range(5)],
            "targets": [{"id": f"t{n}", **target} for n, target in enumerate(targets)],
        }
    )


if __name__ == "__main__":
    print("| places | zones | shape | wind | command, s | peak MiB |\n|--:|--:|---|---|--:|--:|")
    for places, count in SIZES:
        for is_concave, has_wind in (False, False), (True, True):
            instance = among_zones(places, count, is_concave, has_wind)
            result, seconds, memory = solve_afresh(instance, "--time-limit 0.1 --threads 2")
            assert result["status"] in ("feasible", "optimal"), result["warnings"]
            shape, wind = "concave" if is_concave else "convex", "yes" if has_wind else "no"
            print(f"| {places:,} | {count} | {shape} | {wind} | {seconds:.1f} | {memory:.0f} |")
