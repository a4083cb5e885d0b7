"""Where the embedded engine is, or why there is none."""

import platform
import sys
from importlib.util import find_spec
from pathlib import Path

# Where `osrm-bindings` has wheels. The extra `roads` in pyproject.toml says the same.
_PLATFORMS = {("linux", "x86_64"), ("linux", "aarch64"), ("darwin", "arm64")}
_OR_A_SERVER = "or give the address of an OSRM server instead."


def engine_folder() -> Path | None:
    """Other packages are called `osrm` too, so look for the executables."""
    spec = find_spec("osrm")
    folder = Path(spec.origin).parent if spec and spec.origin else None
    return folder if folder and (folder / "bin" / "osrm-extract").is_file() else None


def why_no_extracts() -> str | None:
    """What this installation lacks to route on an extract, and the way out; None if nothing."""
    if engine_folder():
        return None
    if (sys.platform, platform.machine()) not in _PLATFORMS:
        return (
            "A map extract needs the routing engine, which runs on Linux and on ARM Macs, with "
            f"Python 3.12 or later. Use one of those (on Windows, WSL), {_OR_A_SERVER}"
        )
    if sys.version_info < (3, 12):
        return (
            "A map extract needs the routing engine, which needs Python 3.12 or later; this is "
            f"{platform.python_version()}. Install such a Python, and then mdtsp with "
            f'pip install ".[roads]" (with make, delete .venv), {_OR_A_SERVER}'
        )
    return (
        "A map extract needs the routing engine, which is not installed. "
        f"Run pip install osrm-bindings, {_OR_A_SERVER}"
    )
