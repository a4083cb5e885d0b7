"""The fields of an instance document, and readable errors for the ones that are wrong."""

from typing import Annotated, Any, Literal, NotRequired, TypeVar

from pydantic import (
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    TypeAdapter,
    ValidationError,
    with_config,
)
from pydantic_core import ErrorDetails
from typing_extensions import TypedDict

from mdtsp.problem.errors import InputError, quote, suggest
from mdtsp.problem.limits import LARGEST_NUMBER, MAX_TARGETS, MAX_VEHICLES

Checked = TypeVar("Checked")
Rounding = Literal["nearest", "up", "att"]
RoadUser = Literal["car", "bicycle", "foot"]
NO_UNKNOWN_FIELDS = ConfigDict(extra="forbid", allow_inf_nan=False)


def _whole_number_as_text(value: object) -> object:
    return str(value) if type(value) is int and abs(value) < 10**30 else value


Id = Annotated[str, Field(min_length=1, strict=True), BeforeValidator(_whole_number_as_text)]
Coordinate = Annotated[float, Field(strict=True, ge=-LARGEST_NUMBER, le=LARGEST_NUMBER)]
Duration = Annotated[float, Field(strict=True, ge=0, le=LARGEST_NUMBER)]


@with_config(NO_UNKNOWN_FIELDS)
class PositionFields(TypedDict, total=False):
    x: Coordinate
    y: Coordinate
    lat: Annotated[float, Field(strict=True, ge=-90, le=90)]
    lon: Annotated[float, Field(strict=True, ge=-180, le=180)]
    node: Annotated[int, Field(strict=True, ge=0)]


@with_config(NO_UNKNOWN_FIELDS)
class PlaceFields(PositionFields, total=False):
    name: Id


_BY_NAME = "additionalProperties"  # in a JSON schema, what a mapping holds
_UNION_TAGS = ("<word>", "<position>")
End = Annotated[
    Annotated[Literal["depot", "open"], Tag(_UNION_TAGS[0])]
    | Annotated[PlaceFields, Tag(_UNION_TAGS[1])],
    Discriminator(lambda end: _UNION_TAGS[isinstance(end, dict)]),
]


@with_config(NO_UNKNOWN_FIELDS)
class VehicleFields(TypedDict):
    id: Id
    depot: PlaceFields
    speed: NotRequired[Annotated[float, Field(strict=True, gt=0, le=LARGEST_NUMBER)]]
    end: NotRequired[End]
    max_time: NotRequired[Duration | None]
    profile: NotRequired[Id | None]
    endurance: NotRequired[Annotated[float, Field(strict=True, gt=0, le=LARGEST_NUMBER)] | None]
    turnaround: NotRequired[Duration]
    start_time: NotRequired[Duration]
    service_factor: NotRequired[Duration]
    max_targets: NotRequired[Annotated[int, Field(strict=True, ge=0, le=10**15)] | None]


@with_config(NO_UNKNOWN_FIELDS)
class TargetFields(PositionFields):
    id: Id
    vehicles: NotRequired[Annotated[list[Id], Field(min_length=1, fail_fast=True)] | None]
    service_time: NotRequired[Duration]


WindFields = with_config(NO_UNKNOWN_FIELDS)(
    TypedDict(  # type: ignore[operator]
        "WindFields",
        {"speed": Duration, "from": Annotated[float, Field(strict=True, ge=-360, le=360)]},
    )
)
Corners = Annotated[list[PositionFields], Field(min_length=1, fail_fast=True)]


@with_config(NO_UNKNOWN_FIELDS)
class ProfileFields(TypedDict, total=False):
    durations: Any
    distances: Any
    zones: Annotated[list[Corners], Field(fail_fast=True)]
    wind: WindFields  # type: ignore[valid-type]
    roads: RoadUser


@with_config(NO_UNKNOWN_FIELDS)
class UnitFields(TypedDict, total=False):
    time: Literal["s", "min", "h"]
    distance: Literal["m", "km", "mi"]


@with_config(NO_UNKNOWN_FIELDS)
class InstanceFields(TypedDict):
    format: NotRequired[str]
    version: NotRequired[int]
    name: NotRequired[Annotated[str, Field(max_length=1_000)]]
    vehicles: Annotated[
        list[VehicleFields], Field(min_length=1, max_length=MAX_VEHICLES, fail_fast=True)
    ]
    targets: Annotated[list[TargetFields], Field(max_length=MAX_TARGETS, fail_fast=True)]
    distances: NotRequired[Any]  # checked by NumPy, which is far quicker on nine million cells
    rounding: NotRequired[Rounding]
    profiles: NotRequired[Annotated[dict[Id, ProfileFields], Field(max_length=MAX_VEHICLES)]]
    units: NotRequired[UnitFields]


INSTANCE_SCHEMA = TypeAdapter(InstanceFields)


def check_header(document: object, format_name: str, newest_version: int) -> None:
    """Refuse another format, or a version that this release cannot know."""
    if not isinstance(document, dict):
        raise InputError(f"Expected a JSON object in the {format_name} format: {quote(document)}.")
    if document.get("format", format_name) != format_name:
        raise InputError(f'format: expected "{format_name}", not {quote(document["format"])}.')
    version = document.get("version", 1)
    if type(version) is not int or version < 1:
        raise InputError(f"version: expected a whole number from 1, not {quote(version)}.")
    if version > newest_version:
        raise InputError(
            f"version: the file has version {quote(version)}, which is newer than the "
            f"version {newest_version} that this mdtsp reads. Upgrade mdtsp."
        )


def validate(schema: TypeAdapter[Checked], document: object) -> Checked:
    """Check a document against its schema; the error names the first fault."""
    try:
        return schema.validate_python(document)
    except ValidationError as error:
        faults = error.errors(include_url=False)
        # A misspelt field is also a missing one; the misspelling is the more useful news.
        fault = next((each for each in faults if each["type"] == "extra_forbidden"), faults[0])
        path = [step for step in fault["loc"] if step not in _UNION_TAGS]
        raise InputError(f"{_place(document, path)}: {_cause(fault, path, schema)}") from None


def _place(document: Any, path: list[int | str]) -> str:
    place, owner = "", ""
    for step in path:
        place += f"[{step}]" if isinstance(step, int) else f".{step[:60]}"
        try:
            document = document[step]
        except (LookupError, TypeError):
            break
        if isinstance(document, dict) and "id" in document:
            owner = f" (id {quote(document['id'])})"
    return place.lstrip(".") + owner


def _cause(fault: ErrorDetails, path: list[int | str], schema: TypeAdapter[Any]) -> str:
    limits = fault.get("ctx", {})
    match fault["type"]:
        case "extra_forbidden":
            known = _fields_beside(path, schema)
            return f"unknown field.{suggest(path[-1], known)} Known fields: {', '.join(known)}."
        case "missing":
            return "this field is missing. Add it."
        case "too_long":
            return f"more than the limit of {limits['max_length']:,}. Split the instance."
        case "too_short" | "string_too_short":
            return "must not be empty."
        case "dict_type":
            return f"must be an object with named fields, not {quote(fault['input'])}."
    requirement = fault["msg"].replace("Input should", "must")
    return f"{requirement}, not {quote(fault['input'])}."


def _fields_beside(path: list[int | str], schema: TypeAdapter[Any]) -> list[str]:
    """The names allowed in the object that holds the path's last step."""
    root = schema.json_schema()

    def as_object(node: dict[str, Any]) -> dict[str, Any]:
        while "properties" not in node and _BY_NAME not in node:
            if "$ref" in node:
                node = root["$defs"][node["$ref"].rpartition("/")[2]]
            elif "items" in node:
                node = node["items"]
            else:
                choices = node.get("oneOf") or node["anyOf"]
                node = next(choice for choice in choices if "$ref" in choice or "items" in choice)
        return node

    node = root
    for step in path[:-1]:
        if isinstance(step, str):
            node = as_object(node["properties"][step] if "properties" in node else node[_BY_NAME])
    return list(node["properties"])
