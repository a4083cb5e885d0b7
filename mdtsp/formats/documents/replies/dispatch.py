"""Which service a reply comes from."""

from typing import Any

import numpy as np

from mdtsp.formats.contents import Notes
from mdtsp.formats.documents.replies import google, open_services
from mdtsp.formats.documents.replies.failures import refuse_failure
from mdtsp.formats.documents.replies.reply import Reply


def read_reply(document: Any, notes: Notes) -> Reply | None:
    """The reply, if the document bears the marks of one. A service's error is raised."""
    refuse_failure(document)
    match document:
        case {"sources_to_targets": _}:
            return open_services.read_valhalla(document)
        case {"rows": [{"elements": _}, *_]}:
            return google.read_distance_matrix(document, notes)
        case {"solution": {"times": _} | {"distances": _}} if "routes" not in document["solution"]:
            return open_services.read_graphhopper(document["solution"])
        case list() if google.is_route_matrix(document):
            return google.read_route_matrix(document, notes)
    return None


def read_unsigned_reply(document: dict[str, Any], notes: Notes) -> Reply | None:
    """Tables under names that other files use too, and so are looked for after those."""
    match document:
        case {"times": [[*_], *_] | np.ndarray()} if "durations" not in document:
            return open_services.read_graphhopper(document)
        case {"distances": _, "info": {"copyrights": _}}:
            return open_services.read_graphhopper(document)
        case {"durations": _} | {"distances": _}:
            return open_services.read_osrm(document, notes)
    return None
