"""A process that performs the pickled tasks on its standard input, until that closes."""

import os
import pickle
import signal
import sys
import threading
from queue import SimpleQueue

from mdtsp.study.design import Task
from mdtsp.study.record import perform


def _listen(tasks: SimpleQueue[Task]) -> None:
    try:
        while True:
            tasks.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)  # the study has gone, perhaps killed: do not solve on for nobody


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # a run cut short must not pass as finished
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a solver library prints stays out of the answers
    tasks: SimpleQueue[Task] = SimpleQueue()
    threading.Thread(target=_listen, args=[tasks], daemon=True).start()
    while True:
        pickle.dump(perform(tasks.get()), answers)
        answers.flush()


if __name__ == "__main__":
    main()
