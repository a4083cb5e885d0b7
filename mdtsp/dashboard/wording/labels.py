"""What the pages call the controls for the options of `mdtsp.read`, and say of the methods."""

from mdtsp.charts.words import SHIFT_LABELS
from mdtsp.solvers.methods import METHODS

METHODS_HELP = "\n".join(f"- **{name}**: {method.summary}" for name, method in METHODS.items())
SHIFTS_TAB = "Batteries and shifts"
CORRECTIONS = "Correct the reading"
FILE_OPTIONS = {
    "format": "Format",
    "sheet": "Sheet",
    "encoding": "Encoding",
    "separator": "Separator",
    "decimal": "Decimal mark",
    "header_row": "Header row",
}
OPTIONS = FILE_OPTIONS | {
    "coordinates": "Coordinates",
    "crs": "Coordinate system",
    "centres": "Use the centres of polygons",
    "rounding": "Rounding",
    "depot": "Depots",
    "depot_at": "Depot elsewhere",
    "vehicles": "Vehicles",
    "speeds": "Speeds",
    "fleet": "a fleet file",
    "travel": "Travel",
    "roads": "Roads",
    "zones": "No-fly zones and wind",
    "clearance": "Clearance",
    **SHIFT_LABELS,
    "service_time": "Service time",
    "zero_is_no_way": "Take 0 between two places as no way",
    "skip_bad_rows": "Skip bad rows",
    "column": CORRECTIONS,
}
