"""The matrix file that a vehicle in a fleet table names as its own."""

from typing import NamedTuple

from mdtsp.formats import recognition
from mdtsp.formats.contents import SECONDS_IN, Contents, Fields, Notes
from mdtsp.formats.documents.replies.reply import Reply
from mdtsp.formats.options import ReadOptions
from mdtsp.formats.tables.cells.words import keys_in, words_in
from mdtsp.formats.tables.vocabulary import MINUTES_IN
from mdtsp.problem import InputError
from mdtsp.problem.matrices import Matrix

KM_IN = {"m": 0.001, "km": 1.0, "mi": 1.609344}
TIME_WORDS = keys_in("time times duration durations dauer duree fahrzeit fahrzeiten zeitmatrix")
_LENGTH_UNITS = {
    **dict.fromkeys(("m", "meter", "meters", "metre", "metres"), "m"),
    **dict.fromkeys(("km", "kilometer", "kilometers", "kilometre", "kilometres"), "km"),
    **dict.fromkeys(("mi", "mile", "miles"), "mi"),
}


class Tables(NamedTuple):
    """At least one table. A matrix that does not say what it measures counts as distances."""

    places: list[Fields]  # by node: its `id`, its `node`, and any coordinates
    is_labelled: bool  # whether the ids are the file's names, rather than a count
    durations: Matrix | None = None
    distances: Matrix | None = None
    time_unit: str | None = None  # of SECONDS_IN, where the file tells
    distance_unit: str | None = None  # of KM_IN, where the file tells


def read_tables(data: bytes, notes: Notes) -> Tables:
    """The tables in any matrix file or reply. Only warnings are added to `notes`."""
    own = Notes()
    found = recognition.read_content(data, ReadOptions(), own)
    # A list of trips may have a column of times beside the distances that are read first.
    headings = own.guesses.get("measures", {})
    times = [column for column, heading in headings.items() if _meaning(heading)[0]]
    if times and len(headings) > 1:
        tables = _of_trips(data, headings, times[0], own := Notes())
    else:
        heading = next(iter(headings.values()), "")
        tables = _of_reply(found, own) if isinstance(found, Reply) else _of_matrix(found, heading)
    for warning in own.warnings:
        notes.warn(warning)
    return tables


def _of_reply(reply: Reply, notes: Notes) -> Tables:
    choice = ReadOptions(column={"distance": reply.measures[0].key})
    places = reply.contents(choice, False, notes).targets
    durations, distances = reply.durations, reply.distances
    return Tables(
        places,
        _is_labelled(places),
        durations.matrix if durations else None,
        distances.matrix if distances else None,
        durations.unit if durations else None,
        distances.unit if distances else None,
    )


def _of_trips(data: bytes, headings: dict[int, str], time_column: int, notes: Notes) -> Tables:
    def read(column: int) -> Tables:
        choice = ReadOptions(column={"distance": f"#{column + 1}"})
        return _of_matrix(recognition.read_content(data, choice, notes), headings[column])

    tables = read(time_column)
    for column, heading in headings.items():
        is_time, unit = _meaning(heading)
        if unit and not is_time:
            return tables._replace(distances=read(column).distances, distance_unit=unit)
    return tables


def _of_matrix(found: object, heading: str) -> Tables:
    if isinstance(found, Contents) and found.distances is not None:
        places = sorted([*found.depots, *found.targets], key=lambda place: place["node"])
        if [place["node"] for place in places] == list(range(len(found.distances))):
            is_time, unit = _meaning(heading)
            if is_time:
                return Tables(places, _is_labelled(places), found.distances, time_unit=unit)
            return Tables(places, _is_labelled(places), None, found.distances, None, unit)
    raise InputError(
        "this is not a matrix. Give a square table, a row for each trip, or the reply of a "
        "routing service."
    )


def _meaning(heading: str) -> tuple[bool, str | None]:
    """Whether a heading tells of times, and its unit. A bare "m" is metres."""
    words = words_in(heading)
    is_time = not TIME_WORDS.isdisjoint(words)
    for word in reversed(words):
        if word in _LENGTH_UNITS and not is_time:
            return False, _LENGTH_UNITS[word]
        if word in MINUTES_IN and (is_time or len(word) > 1 or len(words) == 1):
            seconds = round(60 * MINUTES_IN[word])
            if unit := next((name for name, own in SECONDS_IN.items() if own == seconds), None):
                return True, unit
    return is_time, None


def _is_labelled(places: list[Fields]) -> bool:
    ids = [place["id"] for place in places]
    return all(ids != [str(first + n) for n in range(len(ids))] for first in (0, 1))
