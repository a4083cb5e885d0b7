"""Studies of instances that have profiles and sorties."""

import json
from dataclasses import replace

from mdtsp.study import Study, load
from tests.charts.plans import in_seconds, van_and_drone
from tests.study.support import csv_rows, run_here


class ByWayOfTheOrigin:
    def paths(self, legs):
        return [(start, start._replace(lat=0, lon=0), end) for start, end in legs]


def mixed_study():
    instance = van_and_drone().instance
    car = replace(instance.profiles["car"], router=ByWayOfTheOrigin())
    routed = replace(instance, name="mixed", profiles={**instance.profiles, "car": car})
    return Study([routed, in_seconds().instance], ["three-stage", "exact"], time_limit=60)


def test_a_study_runs_saves_and_reports_the_method_that_refuses(tmp_path):
    results = run_here(mixed_study(), tmp_path)
    rows = csv_rows(tmp_path / "runs.csv")
    assert [row["status"] for row in rows] == ["failed", "optimal"] * 2
    assert "profile" in rows[0]["reason"]
    assert json.loads((tmp_path / "study.jsonl").read_text().splitlines()[0])["version"] == 2
    assert load(tmp_path).result("mixed", "exact").routes[1].sorties
    assert (
        load(tmp_path).result("mixed", "exact").makespan
        == results.result("mixed", "exact").makespan
    )
    assert "Runs without a plan" in (tmp_path / "report.html").read_text("utf-8")


def test_a_resumed_study_still_follows_the_streets(tmp_path):
    first = run_here(mixed_study(), tmp_path).result("mixed", "exact")
    journal = tmp_path / "study.jsonl"
    journal.write_bytes(b"".join(journal.read_bytes().splitlines(keepends=True)[:2]))
    performed = []
    resumed = run_here(mixed_study(), tmp_path, performed).result("mixed", "exact")
    assert len(performed) == 3
    assert resumed.routes[0].path and resumed.routes == first.routes
