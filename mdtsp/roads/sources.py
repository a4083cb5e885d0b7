"""Reading what `--roads` and MDTSP_ROADS say: one source, or one for each kind of travel."""

import os
import re
from collections.abc import Collection
from pathlib import Path
from typing import get_args

from mdtsp.problem.errors import InputError
from mdtsp.problem.schema import RoadUser
from mdtsp.roads.cache import cache_warnings
from mdtsp.roads.engine import Source
from mdtsp.roads.extract import Extract
from mdtsp.roads.server import Server

SourceText = str | os.PathLike[str]
"""A path object is always one extract, whatever its name: use it for a file from a stranger."""

_KIND = "|".join(get_args(RoadUser))
_ANY_KIND = ""
_LOOKS_LIKE_ADDRESS = re.compile(r"://|^https?:|^[^/\\]+:\d+(/|$)|^[^/\\]+:[^\\]*@", re.IGNORECASE)


def sources_for(kinds: Collection[str], text: SourceText) -> tuple[dict[str, Source], list[str]]:
    """The source of each kind, and warnings."""
    given = _by_kind(text)
    chosen = {kind: given.get(kind) or given.get(_ANY_KIND) for kind in kinds}
    opened: dict[Server | Path, Source] = {}
    sources = {}
    for kind, each in chosen.items():
        if each is None:
            raise InputError(
                f"The roads have no source for travel by {kind}. Add {kind}=SOURCE after a comma, "
                "or change how the vehicles travel."
            )
        if each not in opened:
            opened[each] = Extract.at(each) if isinstance(each, Path) else each
        sources[kind] = opened[each]
    warnings = cache_warnings() if any(isinstance(each, Path) for each in opened) else []
    for server in (each for each in opened if isinstance(each, Server)):
        served = [kind for kind in kinds if chosen[kind] == server]
        is_named_for_it = served[0] in given
        if len(served) > 1 or not (served == ["car"] or is_named_for_it):
            warnings.append(
                "An OSRM server knows one kind of travel, usually by car, whichever is asked for. "
                f"The times by {' and '.join(served)} all come from {server.name}. Name a server "
                "for each kind, as in car=ADDRESS,bicycle=ADDRESS,foot=ADDRESS, or give an extract."
            )
    return sources, warnings


def describe_source(text: SourceText) -> str:
    """The source, fit to show: no password, key or folder. It contacts and opens nothing."""
    given = _by_kind(text).items()
    return ", ".join(f"{each.name} for {kind}" if kind else each.name for kind, each in given)


def _by_kind(text: SourceText) -> dict[str, Server | Path]:
    if not isinstance(text, str):
        return {_ANY_KIND: Path(text)}
    given: dict[str, Server | Path] = {}
    # Not at every comma, which a file's name or a key may hold.
    for item in re.split(r",(?=\s*[A-Za-z]+=)", text):
        named = re.fullmatch(r"\s*([A-Za-z]+)=(.*)", item, re.DOTALL)
        if named is None or os.path.isfile(item):
            kind, own = _ANY_KIND, item.strip()
        elif re.fullmatch(_KIND, kind := named[1].lower()):
            own = named[2].strip()
        else:
            raise InputError(
                f'The roads name a source for "{kind[:20]}". Name one for car, bicycle or foot, '
                "as in car=ADDRESS,foot=ADDRESS."
            )
        if kind in given or not own:
            raise InputError(
                f"The roads need one source{kind and f' for {kind}'}. Give an OpenStreetMap "
                "extract, or the address of an OSRM server."
            )
        is_address = _LOOKS_LIKE_ADDRESS.search(own)
        given[kind] = Server.at(own) if is_address else Path(os.path.expanduser(own))
    return given
