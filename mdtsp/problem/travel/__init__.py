"""Travel times, a module for each kind. `mdtsp.solvers.compiled.network` is the counterpart."""

from mdtsp.problem.travel.fleet import RETURN, Travel, joined, sorties_of
from mdtsp.problem.travel.straight import EARTH_RADIUS_KM

__all__ = ["EARTH_RADIUS_KM", "RETURN", "Travel", "joined", "sorties_of"]
