"""A run on some of the vehicles."""

from mdtsp.problem import Instance
from mdtsp.solvers.options import Options
from mdtsp.solvers.run import Run


class PartRun(Run):
    """It is cancelled with the run on the whole fleet."""

    def __init__(self, whole: Run, instance: Instance, options: Options) -> None:
        super().__init__(instance, whole.method, options)
        self._whole = whole
        if instance is whole.instance:
            self.travel = whole.travel  # which has found its ways round zones

    def is_cancelled(self) -> bool:
        return self.interrupted or self._whole.is_cancelled()
