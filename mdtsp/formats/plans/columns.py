"""Which column of a plan's table holds what: by its heading, and by the names that it holds."""

from mdtsp.formats.plans.builder import PlanBuilder
from mdtsp.formats.plans.names import Names
from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.escaping import name_in
from mdtsp.formats.tables.cells.numbers import is_number
from mdtsp.formats.tables.cells.words import key_of, keys_in, words_in
from mdtsp.formats.tables.columns.layout import list_of_columns
from mdtsp.formats.tables.table import Layout, Row, Table
from mdtsp.problem import InputError

_ROUTE = keys_in("route tour ruta rota tournée trasa")
_ORDER = keys_in(
    "order sequence seq position pos step rank visit_order stop_order stop_sequence "
    "reihenfolge ordre orden ordine ordem volgorde kolejność порядок"
)
# A number, but of the visit or of the target? What the column holds decides.
_ORDER_OR_NAME = keys_in("stop stopp halt arrêt parada visit no nr number stop_no stop_number")
_NAME = vocabulary.NAME | vocabulary.SITE | vocabulary.TARGET | vocabulary.IDENTIFIER
_SUFFIXES = ("", "id", "name", "no", "nr", "number")
_BY_HEADING = {
    "order": _ORDER,
    "kind": keys_in("kind type stop_type"),
    "sortie": keys_in("sortie trip flight sortie_no sortie_number"),
    **{axis: keys_in(axis) for axis in ("x", "y")},
    "lat": keys_in("lat latitude"),
    "lon": keys_in("lon lng longitude"),
}
_FIGURES = ("arrival", "departure", "distance", "spare")  # of a stop list, before any unit
_ROW_NUMBERS = keys_in("index unnamed_0 level_0") | {""}
_MOST_COLUMNS = 200


def plan_layout(table: Table, builder: PlanBuilder) -> Layout:
    """Its `columns` have "name", and "vehicle" unless the fleet is one."""
    if not table.head:
        raise InputError("it is empty.")
    header = _header(table, builder)
    layout = table.under(header)
    del layout.headings[_MOST_COLUMNS:]
    columns, keys = layout.columns, [key_of(heading) for heading in layout.headings]
    for index, heading in enumerate(layout.headings):
        first = next(iter(words_in(heading)), "")
        fields = [field for field, known in _BY_HEADING.items() if keys[index] in known]
        for field in fields or [first] * (first in _FIGURES):
            if field != "order" or _is_numeric(layout, index):
                columns.setdefault(field, index)
    if (vehicle := _vehicle_column(layout, keys, builder)) is not None:
        columns["vehicle"] = vehicle
    name = _name_column(layout, keys, builder)
    may_be_places = "order" not in columns and columns.keys() & {"x", "lat"}
    if name is None or (vehicle is None and (len(builder.instance.vehicles) > 1 or may_be_places)):
        found = f" Its columns are {list_of_columns(layout)}." if header else ""
        raise InputError(
            f"found no column of {'stops' if name is None else 'vehicles'}.{found} "
            'A plan has a row for each stop, with the columns "vehicle" and "stop".'
        )
    columns["name"] = name
    rest = [index for index in _free(layout) if _is_numeric(layout, index)]
    orders = [i for i in rest if keys[i] in _ORDER_OR_NAME or (not header and len(keys) == 3)]
    if orders:
        columns.setdefault("order", orders[0])
    return layout


def known_names(table: Table, builder: PlanBuilder) -> int:
    """How many of the first cells name a target or a vehicle, or head a plan's column."""
    cells = {cell for row in table.head for cell in row.cells[:_MOST_COLUMNS]}
    names = _matches(cells, builder.targets) + _matches(cells, builder.vehicles)
    return names + sum(map(_is_heading, cells))


def _header(table: Table, builder: PlanBuilder) -> Row | None:
    """The row that looks most like one, of those above the first that names something."""
    scores: list[tuple[int, int]] = []
    for row in table.head:
        cells = set(row.cells[:_MOST_COLUMNS])
        names = _matches(cells, builder.targets) + _matches(cells, builder.vehicles)
        headings = sum(map(_is_heading, cells))
        if headings >= 2 and headings > names:
            return row
        if names:
            break
        scores.append((row.filled, headings))
    if not scores or (len(scores) == len(table.head) and not max(scores)[1]):
        return None
    return table.head[scores.index(max(scores))]


def _is_heading(cell: str) -> bool:
    return _is_one_of(key_of(cell), vocabulary.VEHICLE, _ROUTE, _NAME, _ORDER, _ORDER_OR_NAME)


def _is_one_of(key: str, *vocabularies: frozenset[str]) -> bool:
    return any(key.removesuffix(end) in words for words in vocabularies for end in _SUFFIXES)


def _vehicle_column(layout: Layout, keys: list[str], builder: PlanBuilder) -> int | None:
    def likelihood(index: int) -> tuple[bool, bool, bool, float]:
        cells = layout.values(index)
        share = _matches(cells, builder.vehicles) / max(1, len(cells))
        is_vehicle = _is_one_of(keys[index], vocabulary.VEHICLE)
        is_headed = is_vehicle or _is_one_of(keys[index], _ROUTE)
        return is_headed, is_headed and share > 0, is_vehicle, share

    best = max(_free(layout), key=likelihood, default=None)
    if best is None or likelihood(best)[0]:
        return best
    if len(keys) > 1 and likelihood(best)[-1] and keys[best] not in _ORDER_OR_NAME:
        return best
    return 0 if len(keys) > 1 and not any(keys) else None


def _name_column(layout: Layout, keys: list[str], builder: PlanBuilder) -> int | None:
    counts = {i: _matches(set(layout.values(i)), builder.targets) for i in _free(layout)}

    def standing(index: int) -> int:
        """Order numbers and row numbers may match numbered targets by chance."""
        if keys[index] in _ROW_NUMBERS:
            return 0
        if keys[index] in _ORDER_OR_NAME:
            return 1 if _is_numeric(layout, index) else 3
        return 3 if _is_one_of(keys[index], _NAME) else 2

    most = max(counts.values(), default=0)
    likely = [i for i in counts if 2 * counts[i] >= most and (most or standing(i) in (1, 3))]
    if not likely and len(counts) == 1 and "vehicle" in layout.columns:
        likely = list(counts)
    return max(likely, key=lambda index: (standing(index), counts[index], index), default=None)


def _free(layout: Layout) -> list[int]:
    return [i for i in range(len(layout.headings)) if i not in layout.columns.values()]


def _is_numeric(layout: Layout, column: int) -> bool:
    cells = layout.values(column)
    return 2 * sum(map(is_number, cells)) > len(cells)


def _matches(cells: set[str] | list[str], names: Names) -> int:
    return sum(names.find(name_in(cell)) is not None for cell in cells if cell)
