"""Use an installed mdtsp that has no extras. installs.sh runs this in each new environment."""

import json
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from streamlit.testing.v1 import AppTest

from mdtsp import samples
from mdtsp.home import HOME
from mdtsp.solvers.methods import METHODS

COMMAND = str(Path(sys.executable).with_name("mdtsp"))
FALLBACKS = dict.fromkeys(["three-stage", "three-stage-plus", "lp-rounding"], "elkai")
FALLBACKS["milp"] = "HiGHS"


def check_files():
    assert HOME.is_relative_to(sys.prefix), f"{HOME} is outside the environment"
    assert (HOME / ".streamlit" / "config.toml").is_file()
    print("samples:", *(samples.load(name).name for name in samples.names()))


def check_methods():
    subprocess.run([COMMAND, "generate", "--targets", "9", "-o", "small.json"], check=True)
    for method in METHODS:
        options = ["--method", method, "--time-limit", "10", "--threads", "1", "--json"]
        ended = subprocess.run([COMMAND, "solve", "small.json", *options], capture_output=True)
        assert ended.returncode == 0, ended.stderr.decode()
        result = json.loads(ended.stdout)
        assert FALLBACKS.get(method, "") in " ".join(result["warnings"]), result["warnings"]
        print(f"{method}: {result['status']}, makespan {result['makespan']:.3f}")


def check_server():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [COMMAND, "app", "--host", "127.0.0.1", "--port", str(port)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server:
        try:
            assert b"<html" in first_answer(f"http://127.0.0.1:{port}/", server)
        finally:
            server.terminate()
    print("mdtsp app: serves on loopback")


def first_answer(address, server):
    for _ in range(240):
        assert server.poll() is None, "the server has ended"
        try:
            with build_opener(ProxyHandler({})).open(address, timeout=10) as answer:
                return answer.read()
        except OSError:
            time.sleep(0.5)
    raise TimeoutError(address)


def check_pages():
    """The server answers without running a page, so run each here."""
    app = AppTest.from_file(str(HOME / "app.py"), default_timeout=120).run()
    assert not app.exception, app.exception
    pages = sorted(path.name for path in (HOME / "pages").glob("*.py"))
    assert len(pages) == 3, pages
    for page in pages:
        assert not app.switch_page(f"pages/{page}").run().exception, app.exception
    print("pages: app.py", *pages)


if __name__ == "__main__":
    check_files()
    check_methods()
    check_server()
    check_pages()
