"""Neighbours in every direction, found by lengths alone."""

import math

from mdtsp.solvers.compiled.arrays import Ints, Numbers, Record, Records, signed
from mdtsp.solvers.compiled.jit import entry
from mdtsp.solvers.compiled.network import Network, length


@entry
def nearest_each_way(
    network: Network, vehicle: Record, near: Ints, sample: Numbers, room: Records, chosen: Ints
) -> None:
    """For each stop, choose the nearest target, drop those that lie behind it, and repeat.

    One lies behind another if it is nearer to that than to the stop. Those considered are the
    stop's near neighbours and a sample.
    """
    for stop in range(len(near)):
        count = 0
        for index in range(near.shape[1] + len(sample)):
            other = signed(
                near[stop, index] if index < near.shape[1] else sample[index - near.shape[1]]
            )
            room[count].stop, room[count].length = other, length(network, vehicle, stop, other)
            count += room[count].length > 0 and other != stop
        for slot in range(chosen.shape[1]):
            nearest, least = -1, math.inf
            for index in range(count):
                if room[index].length < least:
                    nearest, least = signed(room[index].stop), room[index].length
            chosen[stop, slot] = nearest
            kept = 0
            for index in range(count if nearest >= 0 else 0):
                other, away = signed(room[index].stop), room[index].length
                room[kept].stop, room[kept].length = other, away
                kept += other != nearest and length(network, vehicle, nearest, other) >= away
            count = kept
