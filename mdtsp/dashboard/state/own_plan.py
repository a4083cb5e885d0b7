"""A plan that the visitor brought, scored against whichever instance is current."""

from dataclasses import dataclass, field
from typing import NamedTuple

from mdtsp.formats.plans.reading import read_plan_bytes
from mdtsp.problem import InputError, Instance, Result
from mdtsp.problem.given_plan import GivenPlan
from mdtsp.solvers.evaluation import evaluated


class Score(NamedTuple):
    given: GivenPlan | None  # if the file can be read
    result: Result | None  # if it also keeps every rule
    error: InputError | None = None


@dataclass
class OwnPlan:
    name: str
    data: bytes
    opened: Instance  # the one that it was brought for, as it was before any edits
    _latest: tuple[Instance, Score] | None = field(default=None, init=False)

    def score(self, instance: Instance) -> Score:
        if self._latest is None or self._latest[0] != instance:
            self._latest = instance, self._scored(instance)
        return self._latest[1]

    def _scored(self, instance: Instance) -> Score:
        given = None
        try:
            given = read_plan_bytes(instance, self.data, self.name)
            return Score(given, evaluated(instance, given))
        except InputError as error:
            return Score(given, None, error)
