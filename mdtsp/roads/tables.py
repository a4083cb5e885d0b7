"""Fetching the times and distances between all places, a block at a time."""

import math
from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np

from mdtsp.problem.matrices import Matrix
from mdtsp.roads.engine import Engine, Progress, Waypoint, reading_reply, within_limit

_LARGEST_ENTRY = 1e10  # seconds or metres; no road is as long


def fetch_tables(
    engine: Engine, waypoints: Mapping[int, Waypoint], size: int, progress: Progress
) -> tuple[Matrix, Matrix]:
    """Minutes and km between `size` nodes. No way leads to or from a node without a waypoint."""
    minutes, km = np.full((size, size), np.inf), np.full((size, size), np.inf)
    nodes = list(waypoints)

    def fill(most: int) -> None:
        parts = [part.tolist() for part in np.array_split(nodes, math.ceil(len(nodes) / most))]
        for done, (rows, columns) in enumerate(product(parts, parts)):
            progress(f"fetching travel times from {engine.name}: {done / len(parts) ** 2:.0%}")
            # A request must have two waypoints.
            both = rows if rows is columns and len(rows) > 1 else rows + columns
            reply = engine.ask(
                "table",
                [waypoints[node] for node in both],
                sources=list(range(len(rows))),
                destinations=list(range(len(both) - len(columns), len(both))),
                annotations=["duration", "distance"],
            )
            block, shape = np.ix_(rows, columns), (len(rows), len(columns))
            with reading_reply(engine, "table"):
                minutes[block] = _block(reply["durations"], shape, least=-1) / 60
                km[block] = _block(reply["distances"], shape, least=-_LARGEST_ENTRY) / 1_000

    if len(nodes) > 1:
        within_limit(engine, fill)
    km[np.isinf(minutes)] = np.inf
    for table in (minutes, km):
        np.fill_diagonal(table, 0.0)
        table.flags.writeable = False
    return minutes, km


def _block(rows: Any, shape: tuple[int, int], least: float) -> Matrix:
    block = np.array(rows, dtype=float)  # null becomes NaN
    if block.shape != shape or (block < least).any() or (block > _LARGEST_ENTRY).any():
        raise ValueError
    # Between places close together, OSRM now and then gives a little less than nothing.
    return np.where(np.isnan(block), np.inf, np.maximum(block, 0.0))
