"""Replies that hold an error, or a promise, in place of a matrix."""

from typing import Any

from mdtsp.problem.errors import InputError

_LONGEST_MESSAGE = 400
# A document with any other field that holds something is more than an error.
_FIELDS_OF_ERRORS = {
    *("code", "message", "error", "error_code", "error_message", "status", "status_code"),
    *("hints", "info", "data_version", "timestamp", "path", "details", "error_detail"),
}
_SOME_SERVICE = "a routing service"
_SUCCESS = ("ok", "200", "0", "success")


def refuse_failure(document: Any) -> None:
    match document:
        case [*_, {"error": {"message": _}} as last] if len(last) == 1:  # it may end a stream
            refuse_failure(last)
        case {"status": "waiting" | "processing", **rest} if rest.keys() <= {
            "waiting_time_in_queue",
            "processing_time",
        }:
            raise _unfinished()
        case {"job_id": _} if len(document) == 1:
            raise _unfinished()
        case dict() if all(
            key in _FIELDS_OF_ERRORS or _is_empty(own) for key, own in document.items()
        ):
            if error := _error_in(document):
                raise error


def failure(service: str, words: str) -> InputError:
    return InputError(
        f"this is an error from {service}, not a matrix. It says {words}. "
        "Correct the request, and ask again."
    )


def in_its_words(message: Any, code: Any = None) -> str:
    """Quoted on one line, with nothing that a terminal would act on."""
    text = ": ".join(str(part) for part in (code, message) if isinstance(part, str | int) and part)
    printable = (letter if letter.isprintable() else " " for letter in text[:_LONGEST_MESSAGE])
    return f'"{" ".join("".join(printable).split())}{"…" * (len(text) > _LONGEST_MESSAGE)}"'


def _error_in(document: dict[str, Any]) -> InputError | None:
    match document:
        case {"error": {"status": str(code), "message": message}}:
            return failure("Google", in_its_words(message, code))
        case {"error": {"code": code, "message": message}, "info": _}:
            return failure("openrouteservice", in_its_words(message, code))
        case {"error": message, "error_code": code}:
            return failure("Valhalla", in_its_words(message, code))
        case {"error": {"message": str(message)} | str(message)} if message:
            return failure(_SOME_SERVICE, in_its_words(message))
        case {"message": message, "hints": _}:
            return failure("GraphHopper", in_its_words(message))
        case {"status": str(code), "rows": []} | {"status": str(code), "error_message": _} if (
            code != "OK"
        ):
            return failure("Google", in_its_words(document.get("error_message"), code))
        case {"code": code} if str(code).lower() in _SUCCESS:
            return None
        case {"code": str(code)}:
            return failure("OSRM or Mapbox", in_its_words(document.get("message"), code))
        case {"message": str(message)} if message:
            return failure(_SOME_SERVICE, in_its_words(message))
    return None


def _is_empty(value: Any) -> bool:
    return value is None or (isinstance(value, list | dict | str) and not value)


def _unfinished() -> InputError:
    return InputError(
        "this is GraphHopper's word that it is still at work, not a matrix. Fetch the job's "
        'solution again, until its status is "finished".'
    )
