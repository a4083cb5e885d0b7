"""Split targets among vehicles so that the last one finishes as early as possible."""

from mdtsp.formats import read
from mdtsp.problem import InputError, Instance, Result, generate
from mdtsp.solvers import Progress, solve

__all__ = ["InputError", "Instance", "Progress", "Result", "generate", "read", "solve"]
