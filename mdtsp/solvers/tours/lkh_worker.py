"""A script that answers each matrix on its input with LKH's tour. It does not import mdtsp."""

import contextlib
import os
import pickle
import signal
import sys


def serve() -> None:
    import elkai

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # whatever LKH prints is not an answer
    with contextlib.suppress(EOFError):
        while True:
            weights = pickle.load(sys.stdin.buffer)
            pickle.dump(elkai.DistanceMatrix(weights).solve_tsp(runs=1)[:-1], answers)
            answers.flush()


if __name__ == "__main__":
    serve()
