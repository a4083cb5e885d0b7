"""JSON files."""

from mdtsp.formats.contents import Contents, Notes
from mdtsp.formats.json_text import parse_json
from mdtsp.formats.options import ReadOptions
from mdtsp.problem import Instance, Result, result


def read_json(text: str, options: ReadOptions, notes: Notes) -> Contents | Instance | Result:
    document = parse_json(text)
    if isinstance(document, dict) and document.get("format") == result.FORMAT:
        return Result.from_dict(document)
    return Instance.from_dict(document)
