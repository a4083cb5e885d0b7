"""The Python examples in the README and the docs run, each page as one script."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"^( *)```python\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!\w+:|#)([^)#\s]+)")


def script_of(text):
    """The examples alone, each on its own lines, so that a traceback points into the page."""
    lines = [""] * text.count("\n")
    for example in EXAMPLE.finditer(text):
        first = text.count("\n", 0, example.start(2))
        for number, line in enumerate(example[2].splitlines(), first):
            lines[number] = line.removeprefix(example[1])
    return "\n".join(lines)


def name_of(page):
    return page.name


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [p for p in PAGES if EXAMPLE.search(text_of(p))], ids=name_of)
def test_examples_run_in_an_empty_folder(page, tmp_path):
    script, folder = tmp_path / "examples.py", tmp_path / "empty"
    script.write_text(script_of(text_of(page)), encoding="utf-8")
    folder.mkdir()
    ended = subprocess.run(
        [sys.executable, script], cwd=folder, capture_output=True, text=True, timeout=600
    )
    assert ended.returncode == 0, ended.stderr


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_files(page):
    links = LINK.findall(EXAMPLE.sub("", text_of(page)))
    assert [link for link in links if not (page.parent / link).exists()] == []
