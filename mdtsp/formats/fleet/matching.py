"""Which row of a vehicle's own matrix belongs to which place: by label, or else by order."""

import numpy as np

from mdtsp.formats.contents import Contents, Fields, Notes
from mdtsp.formats.fleet.matrix_file import Tables
from mdtsp.formats.fleet.nodes import coordinates_of, homes_of
from mdtsp.problem.errors import InputError, counted, listed, quote, suggest
from mdtsp.problem.travel.straight import great_circle

_SAME_PLACE_KM = 0.5  # a service moves each place to the nearest road


def rows_by_node(
    tables: Tables,
    vehicles: list[Fields],
    document: Fields,
    size: int,
    contents: Contents,
    notes: Notes,
) -> np.ndarray:
    """For each of `size` nodes, its row; -1 where there is none, and these vehicles need none."""
    in_file = _in_file_order(contents)
    names = {vehicle["id"] for vehicle in vehicles}
    homes = [_named_home(v, key, at, in_file) for v in vehicles for key, at in homes_of(v)]
    targets = document["targets"]
    needed = [*homes, *(t for t in targets if names.intersection(t.get("vehicles", names)))]
    labels = [str(place["id"]) for place in tables.places]
    if _goes_by_label(labels, tables, in_file, notes):
        row_of = _by_label(labels, needed, [*homes, *targets])
        notes.understood.append("by name")
    else:
        row_of = _by_order(len(labels), homes, targets, in_file, notes)
        _warn_of_other_places(tables, row_of, needed, notes)
        notes.understood.append("in the places' order")
    rows = np.full(size, -1)
    rows[list(row_of)] = list(row_of.values())
    return rows


def _in_file_order(contents: Contents) -> list[Fields]:
    places = list(contents.targets)
    rows = [*contents.depot_rows, *range(len(contents.depots) - len(contents.depot_rows))]
    for row, depot in zip(rows, contents.depots, strict=True):
        places.insert(row, depot)
    if all("node" in place for place in places):
        places.sort(key=lambda place: place["node"])
    return places


def _named_home(vehicle: Fields, key: str, position: Fields, in_file: list[Fields]) -> Fields:
    """With the `id` and the `index` of the file's place that it is, if it is one."""
    here, name = coordinates_of(position), position.get("name")
    same = [
        index
        for index, place in enumerate(in_file)
        if coordinates_of(place) == here and place.get("node") in (None, position["node"])
    ]
    index = next((each for each in same if in_file[each]["id"] == name), same[0] if same else None)
    name = name or (f"{key} of {vehicle['id']}" if index is None else in_file[index]["id"])
    return {**position, "id": name, "index": index}


def _goes_by_label(labels: list[str], tables: Tables, in_file: list[Fields], notes: Notes) -> bool:
    ids = [str(place["id"]) for place in in_file]
    if tables.is_labelled:
        if set(map(str.casefold, labels)).isdisjoint(map(str.casefold, ids)):
            notes.warn(f"None of its names, such as {quote(labels[0])}, is the name of a place.")
            return False
        return True
    is_shuffled = ids != labels and sorted(ids) == sorted(labels) and "lat" not in tables.places[0]
    if is_shuffled:
        notes.warn(
            f"Took its first row for the place {quote(labels[0])}, and so on by number, although "
            "the places stand in another order. To be sure, give it the places' names."
        )
    return is_shuffled


def _by_label(labels: list[str], needed: list[Fields], places: list[Fields]) -> dict[int, int]:
    known = {label.casefold(): row for row, label in enumerate(labels)}
    known |= {label: row for row, label in enumerate(labels)}

    def row_of(place: Fields) -> int | None:
        return known.get(place["id"], known.get(str(place["id"]).casefold()))

    if missing := list(dict.fromkeys(place["id"] for place in needed if row_of(place) is None)):
        raise InputError(
            f"it has no row for {listed([*map(quote, missing)])}.{suggest(missing[0], labels)} "
            "Give it a row and a column for each place, under the same name."
        )
    return {place["node"]: row for place in places if (row := row_of(place)) is not None}


def _by_order(
    count: int, homes: list[Fields], targets: list[Fields], in_file: list[Fields], notes: Notes
) -> dict[int, int]:
    """Depots and ends that are not in the file come first."""
    added = list(dict.fromkeys(home["node"] for home in homes if home["index"] is None))
    if count != len(added) + len(in_file):
        more = f", and {len(added)} more for depots and ends that are not among them"
        raise InputError(
            f"the matrix is {count:,} by {count:,}, but the file has "
            f"{counted(len(in_file), 'place')}{more if added else ''}. Give it a row and a column "
            "for each, in the same order or under their names."
        )
    if added:
        notes.warn("Took the depots and ends that are not among the places to come first in it.")
    target_ids = {target["id"] for target in targets}
    home_rows = {home["index"] for home in homes}
    by_id = {
        place["id"]: index
        for index, place in sorted(enumerate(in_file), key=lambda each: each[0] not in home_rows)
        if place["id"] in target_ids
    }
    indices = {target["node"]: by_id[target["id"]] for target in targets}
    indices |= {home["node"]: home["index"] for home in homes if home["index"] is not None}
    shifted = {node: index + len(added) for node, index in indices.items()}
    return shifted | {node: row for row, node in enumerate(added)}


def _warn_of_other_places(
    tables: Tables, row_of: dict[int, int], places: list[Fields], notes: Notes
) -> None:
    if not all("lat" in place for place in (*tables.places, *places)):
        return
    theirs = [tables.places[row_of[place["node"]]] for place in places]
    km = great_circle(
        *(np.array([(p["lon"], p["lat"]) for p in side]) for side in (places, theirs))
    )
    if km.max() > _SAME_PLACE_KM:
        notes.warn(
            f"The row that was taken for {quote(places[km.argmax()]['id'])} is of a place "
            f"{km.max():,.1f} km away. Check that it has the same places, in the same order."
        )
