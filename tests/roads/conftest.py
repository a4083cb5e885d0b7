import pytest

from tests.roads.town import town, town_server  # noqa: F401


@pytest.fixture(params=["town", "town_server"])
def source(request):
    """The town's roads, from the embedded engine and from `osrm-routed`."""
    return request.getfixturevalue(request.param)


@pytest.fixture
def empty_cache(town, tmp_path, monkeypatch):  # noqa: F811
    monkeypatch.setenv("MDTSP_ROADS_CACHE", str(tmp_path))
    return tmp_path / "mdtsp" / "roads"
