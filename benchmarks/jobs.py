"""Eight kinds of job on a 100 × 100 square, which differ from the textbook's as real ones do."""

from collections.abc import Callable
from functools import partial

import numpy as np

import mdtsp

SIDE = 100
_CLUSTER_SPREAD = 2.0
_LINKS = 8


def job(
    seed: int,
    vehicles: int,
    targets: int,
    service: float = 0,
    one_depot: bool = False,
    clusters: int = 0,
    sites: int = 0,
    is_open: bool = False,
    is_sparse: bool = False,
) -> mdtsp.Instance:
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, SIDE, (clusters or sites or targets, 2))
    points = points[np.arange(targets) % len(points)]
    points = points + rng.normal(0, _CLUSTER_SPREAD * bool(clusters), points.shape)
    depots = np.full((vehicles, 2), SIDE / 2) if one_depot else rng.uniform(0, SIDE, (vehicles, 2))
    fleet = [
        {"id": f"v{n}", "depot": {"x": x, "y": y}, "speed": 1 if one_depot else 1 + n % 3 / 2}
        | ({"end": "open"} if is_open else {})
        for n, (x, y) in enumerate(depots.tolist())
    ]
    places = [
        {"id": f"t{n}", "x": x, "y": y, "service_time": service}
        for n, (x, y) in enumerate(points.tolist())
    ]
    document = {"name": f"job-{seed}", "vehicles": fleet, "targets": places}
    if is_sparse:
        document["distances"] = _links(np.vstack([points, depots[:1]]), 1e9 if seed % 2 else np.inf)
        for node, place in enumerate(places):
            place["node"] = node
        for vehicle in fleet:
            vehicle["depot"]["node"] = targets
    return mdtsp.Instance.from_dict(document)


def _links(points: np.ndarray, missing: float) -> np.ndarray:
    lengths = np.hypot(*(points[:, None] - points).T)
    is_near = lengths <= np.sort(lengths, axis=1)[:, [_LINKS]]
    return np.where(is_near | is_near.T, lengths, missing)


KINDS: dict[str, Callable[[int], mdtsp.Instance]] = {
    "long service": partial(job, vehicles=3, targets=45, service=50),
    "eight vehicles": partial(job, vehicles=8, targets=50, service=10),
    "one depot": partial(job, vehicles=4, targets=60, service=10, one_depot=True),
    "clusters": partial(job, vehicles=3, targets=50, service=10, clusters=5),
    "shared sites": partial(job, vehicles=3, targets=48, service=10, sites=12),
    "open routes": partial(job, vehicles=2, targets=60, is_open=True),
    "sparse links": partial(job, vehicles=5, targets=50, one_depot=True, is_sparse=True),
    "one vehicle at sites": partial(job, vehicles=1, targets=60, sites=15),
}
