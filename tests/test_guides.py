"""Each guide works as written, prints what it quotes, and leaves the files that it names."""

import json
import re
import tomllib

import pytest

import mdtsp
from tests.guides import BLOCK, GUIDES, INSTALL, follow, text_of
from tests.oracle import assert_valid
from tests.roads.town import need_engine

ROOT = GUIDES.parent.parent
FILES = {
    "paper": ["routes.html", "small/report.html", "small/tables/paper_heuristic.tex"],
    "heuristic": ["mine.html", "first/report.html", "first/runs.csv"],
    "drones": ["plan.html", "marsh-v1-1.plan", "marsh-v2-2.plan", "routes.kml"],
    "vans": ["plan.html", "stops.xlsx", "routes.gpx"],
}


def extras_of(name):
    """Those that the guide's first block installs."""
    _, code = BLOCK.findall(text_of(name))[0]
    install = INSTALL.match(code)
    assert install, code
    return install[1].split(",") if install[1] else []


def is_quoted_rightly(quoted, printed):
    """Spacing aside, and with … for anything that is left out."""
    parts = (re.escape(" ".join(part.split())) for part in quoted.split("…"))
    return bool(re.search(".*".join(parts), " ".join(printed.split())))


def test_a_wrong_quotation_is_noticed():
    printed = "Makespan 59.195 min,\n  proved optimal"
    assert is_quoted_rightly("Makespan  59.… min, proved optimal", printed)
    assert not is_quoted_rightly("Makespan 58.… min", printed)
    assert not is_quoted_rightly("optimal … Makespan", printed)


def test_every_guide_is_tested_and_installs_real_extras():
    assert {page.stem for page in GUIDES.glob("*.md")} == set(FILES)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for name in FILES:
        assert set(extras_of(name)) <= set(project["optional-dependencies"])


@pytest.mark.parametrize("name", FILES)
def test_the_guide_works_as_written(name, tmp_path):
    if "roads" in extras_of(name):
        need_engine()
    if "lkh" in extras_of(name):
        pytest.importorskip("elkai", reason="the guide quotes figures from tours by LKH")
    folder, quotations = follow(name, tmp_path)
    assert quotations
    for quoted, printed in quotations:
        assert is_quoted_rightly(quoted, printed), f"{quoted}\nis not in\n\n{printed}"
    assert [file for file in FILES[name] if not (folder / file).is_file()] == []
    if name == "drones":
        assert_valid(mdtsp.Result.from_dict(json.loads((folder / "plan.json").read_bytes())))


def test_the_suggested_fix_makes_the_heuristic_keep_pins():
    guide = text_of("heuristic")
    (code,) = (code for _, code in BLOCK.findall(guide) if code.startswith("# mine.py"))
    (condition,) = re.findall(r"`(if .*?)`", guide)
    module = {}
    exec(re.sub(r"(visits = \[.*)\]", rf"\1 {condition}]", code), module)
    for seed in range(5):
        instance = mdtsp.generate(targets=20, pinned=0.2, seed=seed)
        assert_valid(mdtsp.evaluate(instance, module["nearest"](instance)))
