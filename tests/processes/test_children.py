import os
import signal
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from mdtsp import InputError
from mdtsp.processes import Child, ChildError, ChildStalledError, parent_side, stall_seconds
from tests.study.support import has_ended, wait_until

ECHO = "while True: parent.send(parent.receive()[0])"
SLOW = """
until = time.monotonic() + 5
while time.monotonic() < until:
    sum(range(300_000))
    time.sleep(0.1)  # as if other programs had the core
parent.send("ready")
"""


@pytest.fixture
def program(tmp_path):
    def write(body, name="program.py"):
        head = "import ctypes, os, sys, threading, time\ndef serve(parent, *arguments):\n"
        (tmp_path / name).write_text(head + textwrap.indent(body, "    "))
        return tmp_path / name

    return write


def test_messages_pass_whatever_is_printed_or_read(program, tmp_path, monkeypatch, capfd):
    (tmp_path / "sitecustomize.py").write_text("print('a banner', end='', flush=True)")
    monkeypatch.syspath_prepend(tmp_path)
    noisy = "print('noise', flush=True); os.write(1, b'more'); parent.send(sys.stdin.read())\n"
    messages = [None, "é\r\n\x1a", bytes(3_000_000)]
    with Child(program(noisy + ECHO)) as child:
        for message in messages:
            child.send(message)
        assert [child.receive() for _ in range(4)] == ["", *messages]
    assert capfd.readouterr() == ("", "")


def test_cancelling_concerns_only_the_last_message(program):
    body = "(_, a), (_, b), (_, c) = (parent.receive() for _ in 'abc')\n"
    with Child(program(body + "parent.send([each.is_set() for each in (a, b, c)])")) as child:
        child.send("a")
        child.send("b")
        child.cancel()
        child.send("c")
        assert child.receive() == [False, True, False]


@pytest.mark.parametrize(
    ("body", "cause"),
    [("import missing", "No module named 'missing'"), ("os._exit(7)", "status 7")],
)
def test_an_end_comes_with_its_cause_however_often_one_asks(program, body, cause):
    with Child(program(body)) as child:
        for _ in range(2):
            child.send("anyone there?")
            with pytest.raises(ChildError, match=cause):
                child.receive()


def test_a_child_that_reads_nothing_holds_up_no_sender_and_can_be_stopped(program):
    with Child(program(ECHO)) as child:
        psutil.Process(child.pid).suspend()
        child.send(bytes(3_000_000))
        with pytest.raises(ChildError, match="stopped"):
            child.receive(must_stop=lambda: True)
        assert not psutil.pid_exists(child.pid)


def test_a_child_outlives_the_thread_that_started_it_and_ctrl_c(program):
    def start():
        child = Child(program("parent.send('ready')\n" + ECHO))
        child.receive()
        return child

    with ThreadPoolExecutor(1) as thread:
        child = thread.submit(start).result()
    with child:
        if sys.platform != "win32":
            os.kill(child.pid, signal.SIGINT)
        child.send("still there")
        assert child.receive() == "still there"


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere it ends when the GIL is free")
def test_a_child_that_holds_the_gil_dies_with_its_parent(program):
    holding = program("parent.send(os.getpid()); ctypes.PyDLL(None).sleep(600)")
    code = (
        "import sys; from mdtsp.processes import Child\n"
        "print(Child(sys.argv[1]).receive(), flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code, holding], **pipes) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    wait_until(lambda: has_ended(child))


@pytest.mark.parametrize("is_frozen", [False, True], ids=["deadlocked", "frozen"])
def test_an_idle_child_has_stalled(program, monkeypatch, is_frozen):
    monkeypatch.setenv("MDTSP_STALL_SECONDS", "1")
    with Child(program("threading.Event().wait()")) as child:
        if is_frozen:
            psutil.Process(child.pid).suspend()
        with pytest.raises(ChildStalledError, match="did nothing for 1 s"):
            child.receive_when_ready()
        assert not child.is_alive


def test_a_child_that_spins_for_ever_has_stalled(program, monkeypatch):
    monkeypatch.setattr(parent_side, "_MOST_PROCESSOR_SECONDS", 0.1)
    child = Child(program("while True: pass"))
    with child, pytest.raises(ChildStalledError, match="processor time"):
        child.receive_when_ready()


def test_a_child_is_given_any_time_while_it_or_its_own_child_works(program, monkeypatch):
    """As when a worker waits for the first compile. That outlasts the patience here."""
    monkeypatch.setenv("MDTSP_STALL_SECONDS", "4")
    waiting = "from mdtsp.processes import Child\nparent.send('imported')\n"
    waiting += "parent.send(Child(arguments[0]).receive_when_ready())"
    with Child(program(waiting), str(program(SLOW, "slow.py"))) as child:
        child.receive()
        assert child.receive_when_ready() == "ready"


def test_a_wrong_patience_is_named(monkeypatch):
    monkeypatch.setenv("MDTSP_STALL_SECONDS", "soon")
    with pytest.raises(InputError, match="MDTSP_STALL_SECONDS"):
        stall_seconds()
