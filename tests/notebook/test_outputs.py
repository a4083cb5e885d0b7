"""Writing, drawing and showing results, also in a real kernel."""

import json
import os
from pathlib import Path

import nbclient
import nbformat
import pandas as pd
import pytest
from typer.testing import CliRunner

import mdtsp
from mdtsp.cli import main

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def result():
    instance = mdtsp.Instance.from_arrays(
        [[52.51, 13.4], [52.5, 13.42], [52.49, 13.4]],
        (52.5, 13.4),
        speeds=[50, 40],
        coordinates="geographic",
        names=["Mast", MARKUP, "Lock"],
        vehicles=["<b>A</b>", "B"],
        endurance=[20, None],
        name=MARKUP,
    )
    return mdtsp.evaluate(instance, [[[0], [1]], [2]])


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("suffix", ["json", "csv", "geojson", "gpx", "kml", "plan", "litchi.csv"])
def test_write_gives_the_files_of_the_command(result, suffix, tmp_path):
    for folder in ("python", "command"):
        (tmp_path / folder).mkdir()
    (saved,) = mdtsp.write(result, tmp_path / "result.json")
    written = mdtsp.write(result, tmp_path / "python" / f"site.{suffix}", altitude=[60, None])
    output = tmp_path / "command" / f"site.{suffix}"
    CliRunner().invoke(main, ["export", str(saved), "-o", str(output), "--altitude", "60,none"])
    expected = {path.name: path.read_bytes() for path in output.parent.iterdir()}
    assert {path.name: path.read_bytes() for path in written} == expected
    assert len(written) == (2 if suffix in ("plan", "litchi.csv") else 1)


def test_write_warns_of_missions_and_prints_nothing(result, tmp_path, capsys):
    with pytest.warns(UserWarning) as caught:
        mdtsp.write(result, tmp_path / "site.zip", altitude=60)
    assert caught[0].filename == __file__
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_a_written_instance_reads_back(result, suffix, tmp_path):
    (path,) = mdtsp.write(result.instance, tmp_path / f"site.{suffix}")
    assert mdtsp.read(path) == result.instance


def test_what_cannot_be_written_leaves_no_file(result, tmp_path):
    impossible = mdtsp.solve(mdtsp.Instance.from_arrays([[9, 9]], (0, 0), max_time=1), "search")
    for subject, name, message in [
        (result, "site.plan", "needs the height"),
        (result, "site.pdf", "cannot write .pdf"),
        (result, "nowhere/site.csv", "cannot write it"),
        (result.instance, "site.gpx", "cannot write .gpx"),
        (impossible, "site.csv", "no plan"),
        ("site.csv", "site.csv", "a result or an instance"),
    ]:
        with pytest.raises(mdtsp.InputError, match=message):
            mdtsp.write(subject, tmp_path / name)
    assert list(tmp_path.iterdir()) == []
    assert impossible.stops().empty and "arrival" in impossible.stops()
    assert "impossible" in mdtsp.plot(impossible).layout.title.text
    assert "<table" not in impossible._repr_html_()


def test_stops_are_the_stop_list(result, tmp_path):
    (path,) = mdtsp.write(result, tmp_path / "stops.csv")
    stops = result.stops()
    pd.testing.assert_frame_equal(stops, pd.read_csv(path), check_dtype=False)
    assert stops.arrival_min.max() == pytest.approx(result.makespan)
    assert stops.kind.tolist()[:5] == ["depot", "target", "return", "target", "end"]


def test_plot_draws_each_route_and_keeps_names_as_text(result):
    figure = mdtsp.plot(result)
    lines = [trace for trace in figure.data if trace.mode == "lines"]
    assert list(lines[1].y)[:3] == [52.5, 52.49, 52.5]
    assert "<img" not in str(figure.to_dict())
    assert not [trace for trace in mdtsp.plot(result.instance).data if trace.mode == "lines"]
    with pytest.raises(mdtsp.InputError, match="a result or an instance"):
        mdtsp.plot(result.routes)


def test_large_results_show_briefly():
    instance = mdtsp.generate(5000, [1] * 200)
    result = mdtsp.evaluate(instance, [range(first, 5000, 200) for first in range(200)])
    assert len(repr(result)) < 100 and len(repr(instance)) < 120
    assert len(result._repr_html_()) < 10_000 and "180 more" in result._repr_html_()


def test_a_notebook_from_frame_to_file(tmp_path):
    cells = [
        f"""import mdtsp, pandas as pd
frame = pd.DataFrame({{"name": ["Yard", "{MARKUP}", "$a$"], "x": [0, 3, -6], "y": [0, 4, 8]}})
instance = mdtsp.read(frame, depot="Yard", speeds=[1, 2])
instance""",
        "result = mdtsp.solve(instance, 'search', iterations=50, threads=1)\nresult",
        "mdtsp.evaluate(instance, result.stops()).stops()",
        "mdtsp.plot(result)",
        "mdtsp.write(result, 'stops.xlsx')",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    own = {name: str(tmp_path) for name in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR")}
    environment = os.environ | own | {"PYTHONPATH": str(Path(mdtsp.__file__).parent.parent)}
    client = nbclient.NotebookClient(notebook, timeout=500, kernel_name="python3")
    client.execute(cwd=tmp_path, env=environment)

    assert not [out for cell in notebook.cells for out in cell.outputs if "data" not in out]
    instance, result, stops, figure, _ = (cell.outputs[-1].data for cell in notebook.cells)
    assert "2 targets, 2 vehicles" in instance["text/plain"]
    assert "makespan 10" in result["text/plain"]
    assert "<table" in result["text/html"] and "&lt;img" in result["text/html"]
    assert "<img" not in result["text/html"] + stops["text/html"]
    assert "makespan 10" in json.dumps(figure["application/vnd.plotly.v1+json"])
    assert pd.read_excel(tmp_path / "stops.xlsx", engine="calamine").arrival.max() == 10


def test_a_plan_with_no_bound_is_titled_by_whose_it_is():
    instance = mdtsp.Instance.from_arrays([[3, 4]], [[0, 0]], [1])
    title = mdtsp.plot(mdtsp.evaluate(instance, [[0]])).layout.title.text
    assert title.endswith(": given plan, makespan 10.00 time units")
