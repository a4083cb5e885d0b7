from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

import mdtsp
from mdtsp import samples
from mdtsp.charts import words
from mdtsp.charts.geometry import geometry_of
from mdtsp.charts.playback import playback_figure, positions_at
from mdtsp.charts.progress import progress_figure
from mdtsp.charts.report import html_report
from mdtsp.charts.routes import routes_figure
from mdtsp.charts.stages import changed_hands
from mdtsp.charts.tables import vehicle_rows
from mdtsp.charts.timeline import timeline_figure
from mdtsp.formats.colours import vehicle_colour
from tests.charts.plans import dealt, on_a_line, result_of
from tests.formats.test_exports import between_named_places

ALONE, SHARED = [(0, 1), ()], [(0,), (1,)]
TILES = "tiles/{z}/{x}/{y}.png"
EDGE_CASES = [
    mdtsp.generate(targets=0),
    mdtsp.generate(targets=1, speeds=[1]),
    mdtsp.generate(targets=2, speeds=[1] * 120, shared_depot=60),
    mdtsp.Instance.from_dict(
        {"vehicles": [{"id": "A", "depot": {"node": 0}}], "targets": [], "distances": [[0]]}
    ),
]


@pytest.mark.parametrize("instance", [*map(samples.load, samples.names()), *EDGE_CASES], ids=repr)
def test_every_target_is_drawn_once_and_every_chart_builds(instance):
    result = dealt(instance)
    assert np.isfinite(result.makespan)
    for figure in (routes_figure(instance), routes_figure(instance, result.routes, tiles=TILES)):
        drawn = [index for trace in figure.data for index in trace.customdata or ()]
        assert sorted(drawn) == list(range(len(instance.targets)))
    for chart in (timeline_figure, playback_figure, progress_figure):
        assert chart(result).data


def test_routes_pass_their_stops_in_their_vehicles_colour_on_equal_axes():
    figure = routes_figure(on_a_line(), result_of(on_a_line(), SHARED).routes)
    closed, opened = figure.data[:2]
    assert (list(closed.x), list(opened.x)) == ([0, 10, 0], [30, 20])
    assert (closed.line.color, opened.line.color) == (vehicle_colour(0), vehicle_colour(1))
    assert (figure.layout.yaxis.scaleanchor, figure.layout.yaxis.scaleratio) == ("x", 1)


def test_ten_thousand_targets_take_a_few_webgl_traces():
    instance = mdtsp.generate(targets=10_000)
    figure = routes_figure(instance, dealt(instance).routes)
    assert {trace.type for trace in figure.data} == {"scattergl"}
    assert len(figure.data) == 9


def test_a_computed_layout_recovers_planar_distances_and_is_labelled():
    points = np.random.default_rng(0).random((12, 2))
    instance = mdtsp.Instance.from_dict(
        {
            "vehicles": [{"id": "A", "depot": {"node": 11}}],
            "targets": [{"id": node, "node": node} for node in range(11)],
            "distances": squareform(pdist(points)),
        }
    )
    assert pdist(geometry_of(instance).points[:12]) == pytest.approx(pdist(points))
    assert "not a map" in routes_figure(instance).layout.xaxis.title.text


def test_places_across_the_date_line_are_drawn_side_by_side():
    instance = mdtsp.Instance.from_dict(
        {
            "vehicles": [{"id": "A", "depot": {"lat": -17, "lon": 179}}],
            "targets": [{"id": "t", "lat": -17, "lon": -179}],
        }
    )
    assert np.ptp(geometry_of(instance).points[:, 0]) == pytest.approx(2)


def test_playback_pauses_for_service_and_leaves_an_idle_vehicle_at_home():
    positions = positions_at(result_of(on_a_line(), ALONE), np.array([5, 10, 14, 20, 35, 45]))
    assert positions[:, 0, 0] == pytest.approx([5, 10, 10, 15, 10, 0])
    assert positions[:, 1, 0] == pytest.approx([30] * 6)


def test_the_timeline_splits_travel_service_and_idle_time():
    figure = timeline_figure(result_of(on_a_line(), SHARED))
    bars = {trace.name: trace for trace in figure.data}
    assert list(bars["Travel"].x) == [25, 10]
    assert (list(bars["Service"].base), list(bars["Service"].x)) == ([10], [5])
    assert list(bars["Idle"].x) == [0, 15]
    assert ["bottleneck" in name for name in figure.layout.yaxis.ticktext] == [True, False]


def test_changed_hands():
    before, after = (result_of(on_a_line(), plan).routes for plan in (ALONE, SHARED))
    assert changed_hands(on_a_line(), before, after) == [1]


@pytest.mark.parametrize(
    ("bound", "verdict"),
    [
        (20, "At most 25.0% above the optimum"),  # the gap, a share of the makespan, is 20%
        (24.5, "At most 2.1% above the optimum"),  # 2.04, rounded up
        (24.9999, "At most 0.01% above the optimum"),
        (0, "Not proved optimal"),
        (None, "Not proved optimal"),
    ],
)
def test_the_verdict_never_understates_the_excess(bound, verdict):
    assert words.verdict(result_of(on_a_line(), SHARED, bound)) == verdict


def test_only_a_proved_plan_is_called_the_optimum():
    best = result_of(on_a_line(), SHARED)
    assert words.deviation(30, best) == "20.0% above the plan by auto"
    assert words.deviation(20, best) == "20.0% below the plan by auto"
    assert words.deviation(30, replace(best, status="optimal")) == "20.0% above the optimum"


def test_names_stay_text_in_charts_and_in_the_report():
    name = "</script><i>x</i>%{y}"
    result = result_of(on_a_line(name, name), SHARED)
    legend = routes_figure(result.instance, result.routes).data[0].name
    assert legend.startswith("&lt;/script&gt;&lt;i&gt;x&lt;/i&gt;&#37;{y}")
    report = html_report(result).decode()
    assert "<i>x</i>" not in report
    assert "<td>&lt;/script&gt;&lt;i&gt;x&lt;/i&gt;%{y}</td>" in report


def test_a_named_depot_or_end_is_called_by_its_name():
    result = between_named_places("<b>Yard", "Dock")
    traces = routes_figure(result.instance, result.routes).data
    notes = [note for trace in traces if trace.hovertext is not None for note in trace.hovertext]
    assert sum(note.startswith("&lt;b&gt;Yard<br>Depot of A") for note in notes) == 2
    assert sum(note.startswith("Dock<br>End of B") for note in notes) == 1
    assert [row["Depot"] for row in vehicle_rows(result)] == ["<b>Yard"] * 2
    assert "Depot" not in vehicle_rows(between_named_places(None, None))[0]


def test_a_proofs_tolerance_is_not_drawn_as_a_gap():
    result = result_of(on_a_line(), [(0,), (1,)], 25 * (1 - 1e-6), "optimal")
    low, high = progress_figure(result).layout.yaxis.range
    assert result.makespan - result.lower_bound < (high - low) / 1_000
