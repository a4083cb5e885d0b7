"""Settings that come from environment variables."""

from collections.abc import Mapping

from mdtsp.problem.errors import InputError, quote


def whole_number_variable(environment: Mapping[str, str], name: str) -> int | None:
    if not (text := environment.get(name, "").strip()):
        return None
    if not text.isdecimal() or len(text) > 9 or int(text) < 1:
        raise InputError(f"{name}: must be a whole number from 1, not {quote(text)}.")
    return int(text)
