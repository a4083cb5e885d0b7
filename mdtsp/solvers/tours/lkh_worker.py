"""The program of LKH's process. It does not import mdtsp, and so starts quickly."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mdtsp.processes import Parent


def serve(parent: "Parent") -> None:
    """Answer each matrix with LKH's tour."""
    import elkai

    parent.send("ready")
    while True:
        weights, _ = parent.receive()
        parent.send(elkai.DistanceMatrix(weights).solve_tsp(runs=1)[:-1])
