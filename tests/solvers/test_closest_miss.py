"""What a run remembers of plans that break a limit."""

import mdtsp
from mdtsp.solvers.options import checked_options
from mdtsp.solvers.run import Run


def test_two_misses_may_tie_in_all_but_their_legs():
    vehicle = {"id": "v", "depot": {"x": 0, "y": 0}, "endurance": 5}
    targets = [{"id": "near", "x": 1, "y": 0}, {"id": "far", "x": 4, "y": 0}]
    instance = mdtsp.Instance.from_dict({"vehicles": [vehicle], "targets": targets})
    run = Run(instance, "search", checked_options(1, 0, 1))
    # In each, the first sortie takes 8, but it has two legs or three.
    assert not run.offer([[1, -1, 0]])
    assert not run.offer([[0, 1]])
    assert not run.offer([[0, -1, 1]])
    assert run.result("time_limit").status == "unknown"
