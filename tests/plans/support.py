"""Small instances whose times can be worked out by hand, and a stop list to edit."""

import csv
import io

import pytest

import mdtsp
from mdtsp.formats import EXPORTS


def on_a_line(names=("a", "b", "c", "d"), **fleet):
    """Targets at x = 1, 2, …, and vehicles at x = 0, by name with their other fields."""
    return mdtsp.Instance.from_dict(
        {
            "vehicles": [
                {"id": name, "depot": {"x": 0, "y": 0}, **own}
                for name, own in (fleet or {"Van": {}, "Bike": {"speed": 0.5}}).items()
            ],
            "targets": [{"id": name, "x": x, "y": 0} for x, name in enumerate(names, 1)],
        }
    )


def orders(result):
    return {route.vehicle: list(route.targets) for route in result.routes}


def faults_of(instance, plan):
    with pytest.raises(mdtsp.InputError) as caught:
        mdtsp.evaluate(instance, plan)
    assert all(fault in str(caught.value) for fault in caught.value.faults)
    return list(caught.value.faults)


def rows_of(result):
    return list(csv.DictReader(io.StringIO(EXPORTS[".csv"].write(result).decode("utf-8-sig"))))


def as_csv(rows, separator=","):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), delimiter=separator)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def scored(instance, rows):
    return mdtsp.evaluate(instance, as_csv(rows).encode())
