"""Taking a file or pasted text, and the fleet to go with it."""

import secrets
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from mdtsp.dashboard.editing.source import Preview, Source
from mdtsp.dashboard.instance_page.choices import choice, control_key, suggesting_key
from mdtsp.dashboard.instance_page.corrections import chosen_options, show_corrections
from mdtsp.dashboard.text import plain
from mdtsp.dashboard.visitor import Visitor
from mdtsp.formats.contents import Contents
from mdtsp.formats.tables.kinds.saved_instance import TEMPLATE
from mdtsp.problem.limits import MAX_VEHICLES

_SUGGESTED_KMH = "40"
_MOST_DEPOTS_OFFERED = 5_000
_PASTED = "pasted table"


def show_upload(visitor: Visitor) -> tuple[Source, Preview] | None:
    """Return what was given and how it reads, if anything was."""
    _ask_for_source(visitor)
    if (source := visitor.upload) is None:
        return None
    with st.container(key="reading"):
        options = chosen_options(source)
        preview = source.parsed(options)
        with st.container():
            fleet = _ask_for_fleet(source, preview.parsed.contents) if preview.parsed else {}
        preview = source.with_fleet(options, fleet)
        show_corrections(source, options, preview)
    return source, preview


def clear_upload(visitor: Visitor) -> None:
    _renew("paste")
    visitor.upload = None


def _ask_for_source(visitor: Visitor) -> None:
    if file := _arrived("upload"):
        _renew("paste")
        visitor.upload = Source(*file)
        _empty_uploader("upload")
    with st.container(key="uploader"):
        st.file_uploader("A file of places, or a saved result", key=_key("upload"))
    source = visitor.upload
    if source and not source.is_pasted:
        st.container(key="file_name").markdown(f":material/draft: **{plain(source.name)}**")
        return
    st.caption(
        "A spreadsheet (CSV, xlsx, xls, ods), a map file (GeoJSON, GPX, KML), a distance matrix, "
        "or a research file (TSPLIB, VRPLIB, Cordeau). You see a preview first."
    )
    example = "name, latitude, longitude\nYard, 52.550, 13.389\nLock, 52.512, 13.335"
    st.session_state.setdefault(_key("paste"), source.data.decode() if source else "")
    text = st.text_area("Or paste a table", placeholder=example, key=_key("paste"))
    with st.container(horizontal=True):
        st.button("Preview")  # leaving the text area is what sends the text
        st.download_button(
            "Download a template", TEMPLATE, "template.csv", "text/csv", on_click="ignore"
        )
    data = text.encode(errors="replace")
    if not text.strip():
        visitor.upload = None
    elif source is None:
        visitor.upload = Source(_PASTED, data, is_pasted=True)
    elif source.data != data:
        visitor.upload = source.corrected(data)


def _key(widget: str) -> str:
    return f"{widget}-{st.session_state.get(f'{widget}_suffix', 0)}"


def _renew(widget: str) -> None:
    """A new key is the only way to empty an uploader."""
    st.session_state[f"{widget}_suffix"] = secrets.token_hex(4)


def _arrived(uploader: str) -> tuple[str, bytes] | None:
    file = st.session_state.get(_key(uploader))
    return (file.name, file.getvalue()) if file else None


def _empty_uploader(uploader: str) -> None:
    """Whatever it shows after this is newer than the file that is held, as style.css assumes."""
    file, context = st.session_state[_key(uploader)], get_script_run_ctx()
    _renew(uploader)
    if context:
        context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)  # type: ignore[attr-defined]


def _ask_for_fleet(source: Source, contents: Contents) -> dict[str, Any]:
    """The options that give a fleet. Whatever is left empty stays as the file has it."""
    is_geographic = contents.distances is None and "lat" in (contents.depots or contents.targets)[0]
    has_speeds = any("speed" in vehicle for vehicle in contents.vehicles)
    title = "Change the file's fleet" if contents.vehicles else "Fleet"
    with st.expander(title, expanded=not contents.vehicles or (is_geographic and not has_speeds)):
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
        suggested = _SUGGESTED_KMH if is_geographic and not has_speeds else ""
        speeds = right.text_input(
            "Speeds (km/h)" if is_geographic else "Speeds",
            key=suggesting_key(source, "speeds", suggested),
            placeholder="As in the file" if has_speeds else "1",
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
    if file := _arrived("fleet"):
        source.fleet_file = file[1]
        _empty_uploader("fleet")
    if source.fleet_file is None:
        with st.popover("Or use a fleet file", type="tertiary"):
            label = "A row for each vehicle, with name, depot and speed"
            st.file_uploader(label, key=_key("fleet"))
    else:
        st.caption("The fleet file now gives the vehicles and their speeds.")
        st.button("Remove the fleet file", on_click=setattr, args=(source, "fleet_file", None))
