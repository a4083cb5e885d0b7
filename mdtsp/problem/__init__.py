"""What the problem is: instances, plans, results and travel times."""

from mdtsp.problem.errors import InputError
from mdtsp.problem.generator import generate
from mdtsp.problem.instance import Instance, Target, Vehicle
from mdtsp.problem.plan import Plan
from mdtsp.problem.position import Position
from mdtsp.problem.result import Result
from mdtsp.problem.routes import Route, Stage
from mdtsp.problem.travel import Travel

__all__ = [
    "InputError",
    "Instance",
    "Plan",
    "Position",
    "Result",
    "Route",
    "Stage",
    "Target",
    "Travel",
    "Vehicle",
    "generate",
]
