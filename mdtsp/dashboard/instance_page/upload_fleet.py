"""The fleet that goes with an upload. Whatever is left empty stays as the file has it."""

from typing import Any

import streamlit as st

from mdtsp.dashboard.editing.profiles import ROAD_USERS
from mdtsp.dashboard.editing.source import Preview, Source
from mdtsp.dashboard.instance_page.choices import choice, control_key, suggesting_key
from mdtsp.dashboard.instance_page.roads import ask_for_street_map
from mdtsp.dashboard.shared.uploaders import arrived, empty, key_of
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.labels import OPTIONS
from mdtsp.dashboard.wording.text import plain
from mdtsp.formats.contents import SECONDS_IN, Contents
from mdtsp.problem.errors import listed
from mdtsp.problem.limits import MAX_VEHICLES

_SUGGESTED_KMH = "40"
_MOST_DEPOTS_OFFERED = 5_000
_MOST_NAMED_FILES = 20
_LACKS_FILE = "did not come with the table"
_TRAVEL = {"direct": "Direct"} | ROAD_USERS
_ONE_OR_EACH = "One for all vehicles, or one for each, as in 20, 35."
_TIMES = {
    "endurance": (
        "One battery",
        f"A battery, or a working day. A vehicle then returns, and goes out again. {_ONE_OR_EACH}",
    ),
    "turnaround": ("Battery swap", f"The time at the depot between sorties. {_ONE_OR_EACH}"),
    "service_time": ("At each target", "For the targets to which the file gives none."),
}


def ask_for_fleet(
    visitor: Visitor, source: Source, contents: Contents, options: dict[str, Any]
) -> Preview:
    """Show the controls, and return how the file reads with them and with these options."""
    if files := arrived("named_files"):
        source.named_files = dict([*source.named_files.items(), *files][-_MOST_NAMED_FILES:])
        empty("named_files")
    fleet = _ask_for_vehicles(source, contents)
    named_files = st.container()
    fleet |= _ask_for_batteries(source, source.parsed_for(options, fleet))
    fleet |= {"travel": choice(source, "travel"), "uploads": source.named_files}
    preview = source.with_fleet(options, fleet)
    with named_files:
        _ask_for_named_files(source, preview)
    if contents.is_geographic or fleet["travel"]:
        _ask_for_roads(visitor, source, preview)
    return preview


def _ask_for_batteries(source: Source, preview: Preview) -> dict[str, Any]:
    seconds = preview.parsed.contents.seconds_in_unit if preview.parsed else None
    unit = next((f" ({name})" for name, size in SECONDS_IN.items() if size == seconds), "")
    typed = {}
    with st.expander("Batteries and service time"):
        for column, (name, (example, hint)) in zip(st.columns(3), _TIMES.items(), strict=True):
            key, label = control_key(source, f"all-{name}"), OPTIONS[name] + unit
            text = column.text_input(label, key=key, placeholder=example, help=hint)
            typed[name] = text.strip() or None
        st.caption("Shifts, no-fly zones and wind are under Edit, once the instance is in use.")
    return typed


def _ask_for_roads(visitor: Visitor, source: Source, preview: Preview) -> None:
    if preview.road_users:  # it then stays open, since the visitor is at work in it
        source.choices["had_roads"] = True
    with st.expander("Roads", expanded="had_roads" in source.choices):
        st.segmented_control(
            "Travel",
            list(_TRAVEL),
            format_func=_TRAVEL.__getitem__,
            key=control_key(source, "travel"),
            help="For all vehicles, whatever the file says. Later, under Edit, each can differ.",
        )
        if preview.road_users:
            ask_for_street_map(visitor, is_for_upload=True)


def _ask_for_named_files(source: Source, preview: Preview) -> None:
    if source.named_files or _LACKS_FILE in (preview.error or ""):
        st.file_uploader(
            "The files of matrices or zones that the fleet names",
            accept_multiple_files=True,
            key=key_of("named_files"),
        )
    if source.named_files:
        st.caption(f"Uploaded: {plain(listed(list(source.named_files), _MOST_NAMED_FILES))}.")


def _ask_for_vehicles(source: Source, contents: Contents) -> dict[str, Any]:
    is_geographic = contents.is_geographic
    has_speeds = any("speed" in vehicle for vehicle in contents.vehicles)
    is_timed = any("durations" in own for own in contents.profiles.values())
    needs_speeds = is_geographic and not (has_speeds or is_timed)
    title = "Change the file's fleet" if contents.vehicles else "Fleet"
    with st.expander(title, expanded=not contents.vehicles or needs_speeds):
        depots = _ask_for_depots(source, contents, is_geographic)
        left, right = st.columns(2)
        vehicles = left.number_input(
            "Vehicles",
            min_value=1,
            max_value=MAX_VEHICLES,
            value=None,
            key=control_key(source, "vehicles"),
            placeholder="As in the file" if contents.vehicles else "One at each depot",
        )
        is_on_roads = choice(source, "travel") in ROAD_USERS
        suggested = _SUGGESTED_KMH if needs_speeds and not is_on_roads else ""
        as_given = "As in the file" if has_speeds or is_timed else "1"
        speeds = right.text_input(
            "Speeds (km/h)" if is_geographic else "Speeds",
            key=suggesting_key(source, "speeds", suggested),
            placeholder="From the roads" if is_on_roads else as_given,
            help="One for all vehicles, or one for each, as in 40, 40, 25.5.",
        )
        _ask_for_fleet_file(source)
    if source.fleet_file is not None:
        return depots | {"fleet": source.fleet_file}
    return depots | {"vehicles": vehicles, "speeds": speeds.strip() or None}


def _ask_for_depots(source: Source, contents: Contents, is_geographic: bool) -> dict[str, Any]:
    places = [*contents.depots, *contents.targets]
    offered = [place["id"] for place in places[:_MOST_DEPOTS_OFFERED]]
    has_coordinates = bool((choice(source, "depot_at") or "").strip())
    default = "As in the file" if contents.depots else "The first place"
    names = st.multiselect(
        "Depots",
        # A chosen name that the file no longer has stays, and the reader then says so.
        list(dict.fromkeys([*offered, *(choice(source, "depot") or ())])),
        key=control_key(source, "depot"),
        placeholder="Only as given below" if has_coordinates else default,
        accept_new_options=len(places) > _MOST_DEPOTS_OFFERED,
        help="Vehicles are dealt to the depots in turn. A depot is no longer a target.",
    )
    if contents.distances is not None:
        return {"depot": names}
    positions = st.text_input(
        "Depot elsewhere",
        key=control_key(source, "depot_at"),
        placeholder="latitude, longitude" if is_geographic else "x, y",
        help="The coordinates of a depot that is not in the file. Put | between several.",
    )
    # Not at semicolons, which part two coordinates that have decimal commas.
    return {"depot": names, "depot_at": [own for own in positions.split("|") if own.strip()]}


def _ask_for_fleet_file(source: Source) -> None:
    for file in arrived("fleet"):
        source.fleet_file = file[1]
        empty("fleet")
    if source.fleet_file is None:
        with st.popover("Or use a fleet file", type="tertiary"):
            label = "A row for each vehicle, with name, depot and speed"
            st.file_uploader(label, key=key_of("fleet"))
    else:
        st.caption("The fleet file now gives the vehicles and their speeds.")
        st.button("Remove the fleet file", on_click=setattr, args=(source, "fleet_file", None))
