"""The way of travel that a cell names."""

from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.words import key_of, words_in


def travel_mode(cell: str) -> str | None:
    """Also of "delivery van", but not of "car or bike"."""
    for words in ([key_of(cell)], words_in(cell)):
        modes = [mode for mode, known in vocabulary.TRAVEL.items() if known.intersection(words)]
        if len(modes) == 1:
            return modes[0]
    return None
