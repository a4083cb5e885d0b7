"""Follow a guide in docs/guides as its reader would: block by block, from the root of a clone."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

GUIDES = Path(__file__).parent.parent / "docs" / "guides"
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```\n", re.MULTILINE | re.DOTALL)
# The tests' own environment stands in for the one that these two lines make.
INSTALL = re.compile(
    r'python3 -m venv \.venv && \. \.venv/bin/activate\npip install (?:\.|"\.\[([\w,]+)\]")\n'
)
FILE_NAME = re.compile(r"# (\w+\.py)\n")


class Reader:
    """A terminal in a folder that holds the guides' files. It keeps its place after a `cd`."""

    def __init__(self, root):
        shutil.copytree(GUIDES, root / "docs" / "guides")
        self.folder, self._place = root, root / "place"
        self._environment = os.environ | {
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "MDTSP_ROADS_CACHE": str(root / "cache"),
            "PYTHONUNBUFFERED": "1",
        }

    def shell(self, commands):
        printed = self._run("bash", "-ec", f'{commands}\npwd > "$0"', self._place)
        self.folder = Path(self._place.read_text().rstrip("\n"))
        return printed

    def python(self, code):
        """Run the code; or save it, if its first line is a comment with a file's name."""
        if named := FILE_NAME.match(code):
            (self.folder / named[1]).write_text(code, encoding="utf-8")
            return ""
        (self.folder / "script.py").write_text(code, encoding="utf-8")
        return self._run(sys.executable, "script.py")

    def _run(self, *command):
        ended = subprocess.run(
            command,
            cwd=self.folder,
            env=self._environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        assert ended.returncode == 0, f"{command}\n{ended.stdout}"
        return ended.stdout


class Quotation(NamedTuple):
    """A `text` block, and what the block before it really printed."""

    quoted: str
    printed: str


def follow(name, root):
    """Run a guide under `root`. Return the folder where it ends, and its quotations."""
    reader, quotations, printed = Reader(root), [], ""
    for language, code in BLOCK.findall(text_of(name)):
        if language == "sh":
            printed = reader.shell(INSTALL.sub("", code))
        elif language == "python":
            printed = reader.python(code)
        else:
            assert language == "text", f"No test would run this block:\n{code}"
            quotations.append(Quotation(code, printed))
    return reader.folder, quotations


def text_of(name):
    return (GUIDES / f"{name}.md").read_text(encoding="utf-8")
