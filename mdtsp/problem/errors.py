"""The error for bad input, and the phrases that its messages share."""

from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from itertools import islice
from typing import Any

_LONGEST_QUOTE = 60
_MOST_CANDIDATES = 2_000  # a suggestion is not worth a slow error


class InputError(ValueError):
    """Bad input. The message gives the place, the cause and the way out."""


def quote(value: object) -> str:
    """Show a user's value in a message, shortened."""
    if isinstance(value, dict | list | tuple):
        return "an object" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    text = shortened(str(value))
    return f'"{text}"' if isinstance(value, str) else text


def shortened(text: str) -> str:
    text = text.encode(errors="replace").decode()
    return text[:_LONGEST_QUOTE] + "…" if len(text) > _LONGEST_QUOTE else text


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str], most: int = 5) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def entry_place(section: str, index: int, entry: Mapping[str, Any], field: str = "") -> str:
    """Where a vehicle's or a target's field stands in a document."""
    return f"{section}[{index}]{field} (id {quote(entry['id'])})"


def suggest(word: object, known: Iterable[str]) -> str:
    """Return ' Did you mean "…"?' for the nearest known word, or nothing."""
    by_lower = {name.lower(): name for name in islice(known, _MOST_CANDIDATES)}
    matches = get_close_matches(str(word).lower()[:_LONGEST_QUOTE], by_lower, n=1, cutoff=0.55)
    return f" Did you mean {quote(by_lower[matches[0]])}?" if matches else ""
