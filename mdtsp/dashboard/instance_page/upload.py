"""Taking a file or pasted text, and the fleet to go with it."""

from typing import Any

import streamlit as st

from mdtsp.dashboard.instance_page.corrections import chosen_options, show_corrections
from mdtsp.dashboard.instance_page.source import Preview, Source
from mdtsp.formats.contents import Contents
from mdtsp.formats.tables.kinds.saved_instance import TEMPLATE
from mdtsp.problem.limits import MAX_VEHICLES

_SUGGESTED_KMH = "40"
_MOST_DEPOTS_OFFERED = 5_000


def show_upload() -> Preview | None:
    """Return the preview of what was given, if anything was."""
    source = _ask_for_source()
    if source is None:
        return None
    options = chosen_options(source)
    preview = source.parsed(options)
    with st.container():
        fleet = _ask_for_fleet(source, preview.parsed.contents) if preview.parsed else {}
    preview = source.with_fleet(options, fleet)
    show_corrections(source, options, preview)
    return preview


def clear_upload() -> None:
    st.session_state["upload_round"] = st.session_state.get("upload_round", 0) + 1


def _ask_for_source() -> Source | None:
    turn = st.session_state.get("upload_round", 0)  # a new key is the only way to empty an uploader
    file = st.file_uploader("A file of places, or a saved result", key=f"upload-{turn}")
    if file:
        identity, name = file.file_id, file.name
    else:
        st.caption(
            "A spreadsheet (CSV, xlsx), a map file (GeoJSON, GPX, KML), a distance matrix, or a "
            "research file (TSPLIB, VRPLIB, Cordeau). You see a preview first."
        )
        example = "name, latitude, longitude\nYard, 52.550, 13.389\nLock, 52.512, 13.335"
        identity = st.text_area("Or paste a table", placeholder=example, key=f"paste-{turn}")
        name = "pasted table"
        with st.container(horizontal=True):
            st.button("Preview")  # leaving the text area is what sends the text
            st.download_button(
                "Download a template", TEMPLATE, "template.csv", "text/csv", on_click="ignore"
            )
    if not identity.strip():
        st.session_state.pop("upload", None)
        return None
    source: Source | None = st.session_state.get("upload")
    if source is None or source.identity != identity:
        data = file.getvalue() if file else identity.encode(errors="replace")
        source = st.session_state["upload"] = Source(identity, name, data)
    return source


def _ask_for_fleet(source: Source, contents: Contents) -> dict[str, Any]:
    """The options that give a fleet. Whatever is left empty stays as the file has it."""
    places = [*contents.depots, *contents.targets]
    is_geographic = contents.distances is None and "lat" in places[0]
    has_speeds = any("speed" in vehicle for vehicle in contents.vehicles)
    title = "Change the file's fleet" if contents.vehicles else "Fleet"
    with st.expander(title, expanded=not contents.vehicles or (is_geographic and not has_speeds)):
        depots = st.multiselect(
            "Depots",
            list(dict.fromkeys(place["id"] for place in places[:_MOST_DEPOTS_OFFERED])),
            key=source.key("depots"),
            placeholder="As in the file" if contents.depots else "The first place",
            accept_new_options=len(places) > _MOST_DEPOTS_OFFERED,
            help="Vehicles are dealt to the depots in turn. A depot is no longer a target.",
        )
        left, right = st.columns(2)
        vehicles = left.number_input(
            "Vehicles",
            min_value=1,
            max_value=MAX_VEHICLES,
            value=None,
            key=source.key("vehicles"),
            placeholder="As in the file" if contents.vehicles else "One at each depot",
        )
        speeds = right.text_input(
            "Speeds (km/h)" if is_geographic else "Speeds",
            _SUGGESTED_KMH if is_geographic and not has_speeds else "",
            key=source.key(f"speeds-{is_geographic}-{has_speeds}"),
            placeholder="As in the file" if has_speeds else "1",
            help="One for all vehicles, or one for each, as in 40, 40, 25.5.",
        )
        with st.popover("Or use a fleet file", type="tertiary"):
            file = st.file_uploader(
                "A row for each vehicle, with name, depot and speed", key=source.key("fleet")
            )
        if file:
            st.caption("The fleet file now gives the vehicles and their speeds.")
            return {"depot": depots, "fleet": file.getvalue()}
    return {"depot": depots, "vehicles": vehicles, "speeds": speeds.strip() or None}
