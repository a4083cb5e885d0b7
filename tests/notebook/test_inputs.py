"""Instances from arrays and DataFrames."""

import warnings

import numpy as np
import pandas as pd
import pytest

import mdtsp

from_arrays = mdtsp.Instance.from_arrays
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
POINTS = np.array([[3, 4], [6, 8], [0, 1]])


def test_arrays_give_the_instance_that_a_document_would():
    instance = from_arrays(
        POINTS,
        (0, 0),
        speeds=np.array([1, 2], dtype=np.float32),
        names=np.array([7, 8, 9]),
        service_time=pd.Series([0, 1.5, 0]),
        allowed=[[True, True], [False, True], [True, True]],
        end=["open", (1, 1)],
        max_time=[np.inf, 50],
        max_targets=np.array([2.0, 3.0]),
        endurance=[None, 30],
    )
    depot = {"x": 0, "y": 0}
    second = {"speed": 2, "end": {"x": 1, "y": 1}, "max_time": 50, "endurance": 30}
    assert instance == mdtsp.Instance.from_dict(
        {
            "vehicles": [
                {"id": "v1", "depot": depot, "end": "open", "max_targets": 2},
                {"id": "v2", "depot": depot, "max_targets": 3, **second},
            ],
            "targets": [
                {"id": "7", "x": 3, "y": 4},
                {"id": "8", "x": 6, "y": 8, "service_time": 1.5, "vehicles": ["v2"]},
                {"id": "9", "x": 0, "y": 1},
            ],
        }
    )


@pytest.mark.parametrize(
    ("depots", "fields", "fleet"),
    [
        ([[0, 0], [5, 5]], {}, [(0, 1), (5, 1)]),
        ([[0, 0], [5, 5]], {"speeds": 3}, [(0, 3), (5, 3)]),
        ([[5, 5]], {"speeds": [1, 2]}, [(5, 1), (5, 2)]),
        ([5, 0], {"vehicles": 2}, [(5, 1), (5, 1)]),
    ],
)
def test_one_value_serves_all_vehicles(depots, fields, fleet):
    instance = from_arrays([], depots, **fields)
    assert [(own.depot.x, own.speed) for own in instance.vehicles] == fleet


def test_arrays_on_the_globe_and_in_a_matrix():
    frame = pd.DataFrame({"Longitude": [13.0], "Latitude": [53.0]})
    a_degree = pytest.approx(2 * 111.195, abs=0.01)
    assert mdtsp.evaluate(from_arrays(frame, (52, 13), 60), [[0]]).makespan == a_degree
    instance = from_arrays([[53, 13]], (52, 13), 60, coordinates="geographic")
    assert mdtsp.evaluate(instance, [[0]]).makespan == a_degree
    distances = np.array([[0, 1, 2], [3, 0, 4], [5, np.inf, 0]])
    assert mdtsp.evaluate(from_arrays([1, 2], 0, distances=distances), [[0, 1]]).makespan == 10


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"targets": POINTS.T}, "Transpose"),
        ({"targets": [[1, 2], [3]]}, "rows of x and y"),
        ({"targets": [[1, 2], [3, np.nan]]}, r"targets\[1\]"),
        ({"targets": POINTS * 1j}, "as numbers"),
        ({"depots": []}, "at least one"),
        ({"depots": POINTS, "speeds": [1, 2]}, "speeds: 2 for 3 vehicles"),
        ({"speeds": [1, 0]}, "speed"),
        ({"speeds": []}, "speeds: 0"),
        ({"speeds": [[1, 2]]}, "flat list"),
        ({"names": ["a"]}, "names: 1 for 3"),
        ({"names": ["a", "b", "a"]}, '"a"'),
        ({"allowed": [[1], [0], [1]]}, r"allowed\[1\]"),
        ({"service_times": 1}, 'Did you mean "service_time"'),
        ({"endurance": np.timedelta64(5, "m")}, "plain numbers"),
    ],
)
def test_bad_arrays(arguments, message):
    with pytest.raises(mdtsp.InputError, match=message):
        from_arrays(**{"targets": POINTS, "depots": (0, 0), **arguments})


@pytest.fixture
def sites():
    return pd.DataFrame(
        {
            "name": ["Yard", "007", "=Lock"],
            "lat": [52.5, 52.51, 52.52],
            "lon": [13.4, 13.41, 13.42],
            "service_time": [np.nan, 1.5, 4],
        }
    )


@pytest.mark.parametrize(
    "changed",
    [
        lambda frame: frame,
        lambda frame: frame.set_index("name"),
        lambda frame: frame.set_index("name", drop=False),
        lambda frame: frame.set_index("name").rename_axis(None),
        lambda frame: frame.set_index(["lat", "lon"]),
        lambda frame: frame.set_axis([9, 4, 4]),
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.astype(object),
        lambda frame: frame.astype({"lat": "float32", "lon": "Float32", "name": "category"}),
        lambda frame: frame.assign(service_time=pd.to_timedelta(frame.service_time, unit="min")),
        lambda frame: frame.assign(seen=pd.Timestamp("2024-05-01", tz="UTC")),
    ],
)
def test_a_frame_reads_as_its_file_does(sites, changed, tmp_path):
    sites.to_csv(tmp_path / "sites.csv", index=False)
    expected = mdtsp.read(tmp_path / "sites.csv", depot="Yard", speeds=[30, 15])
    instance = mdtsp.read(changed(sites), depot="Yard", speeds=[30, 15])
    assert (instance.targets, instance.vehicles) == (expected.targets, expected.vehicles)
    assert [(t.id, t.service_time) for t in instance.targets] == [("007", 1.5), ("=Lock", 4)]


def test_a_bad_row_of_a_frame_is_named_or_skipped(sites):
    sites.loc[1, "lon"] = np.nan
    with pytest.raises(mdtsp.InputError, match=r'DataFrame, row 2 \("007"\)'):
        mdtsp.read(sites, depot="Yard")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert len(mdtsp.read(sites, depot="Yard", skip_bad_rows=True).targets) == 1
    assert "Skipped row 2" in str(caught[0].message)
    for empty in (pd.DataFrame(), sites[:0]):
        with pytest.raises(mdtsp.InputError, match="DataFrame"):
            mdtsp.read(empty)


@pytest.mark.parametrize("labels", [None, ["A", "B", "C"], [10, 20, 30]])
def test_a_frame_may_be_a_matrix(labels):
    distances = [[0, 1.125, 2], [3, 0, 4], [5, np.inf, 0]]
    instance = mdtsp.read(pd.DataFrame(distances, labels, labels))
    assert instance.distances.tolist() == distances
    assert [target.id for target in instance.targets] == [*map(str, labels or "123")][1:]


def test_a_frame_may_be_the_fleet(sites):
    fleet = pd.DataFrame(
        {"depot": "Yard", "speed": [54, 30], "endurance": pd.to_timedelta(["1500.6s", None])},
        index=["Drone", "Van"],
    )
    instance = mdtsp.read(sites.assign(vehicles=[None, ["Van"], ("Van", "Drone")]), fleet=fleet)
    assert [(v.id, v.speed, v.endurance) for v in instance.vehicles] == [
        ("Drone", 54, pytest.approx(25.01)),
        ("Van", 30, None),
    ]
    assert [target.vehicles for target in instance.targets] == [("Van",), ("Van", "Drone")]
