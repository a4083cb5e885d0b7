"""The Python examples in the README and the docs run, each page as one script, and links hold."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
GUIDES = sorted((ROOT / "docs" / "guides").glob("*.md"))  # test_guides.py runs their examples
EXAMPLE = re.compile(r"^( *)```python\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
CODE = re.compile(r"^ *```.*?^ *```", re.MULTILINE | re.DOTALL)
LINK = re.compile(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)")
HEADING = re.compile(r"^#+ (.*)", re.MULTILINE)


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


def anchors_of(page):
    """As GitHub makes them from the headings."""
    headings = HEADING.findall(CODE.sub("", text_of(page)))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES + GUIDES, ids=name_of)
def test_links_lead_to_files_and_headings(page):
    broken = []
    for path, anchor in LINK.findall(CODE.sub("", text_of(page))):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(f"{path}#{anchor}")
    assert broken == []
