"""Taking a file or pasted text."""

import streamlit as st

from mdtsp.dashboard.editing.source import Preview, Source
from mdtsp.dashboard.instance_page.corrections import chosen_options, show_corrections
from mdtsp.dashboard.instance_page.upload_fleet import ask_for_fleet
from mdtsp.dashboard.shared.uploaders import arrived, empty, key_of, renew
from mdtsp.dashboard.state.visitor import Visitor
from mdtsp.dashboard.wording.text import plain
from mdtsp.formats.tables.kinds.saved_instance import TEMPLATE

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
            if preview.parsed:
                preview = ask_for_fleet(visitor, source, preview.parsed.contents, options)
        show_corrections(source, options, preview)
    return source, preview


def clear_upload(visitor: Visitor) -> None:
    renew("paste")
    visitor.upload = None


def _ask_for_source(visitor: Visitor) -> None:
    for file in arrived("upload"):
        renew("paste")
        visitor.upload = Source(*file)
        empty("upload")
    with st.container(key="uploader"):
        st.file_uploader("A file of places, or a saved result", key=key_of("upload"))
    source = visitor.upload
    if source and not source.is_pasted:
        st.container(key="file_name").markdown(f":material/draft: **{plain(source.name)}**")
        return
    st.caption(
        "A spreadsheet (CSV, xlsx, xls, ods), a map file (GeoJSON, GPX, KML), a distance matrix, "
        "a routing service's reply, or a research file (TSPLIB, VRPLIB, Cordeau)."
    )
    example = "name, latitude, longitude\nYard, 52.550, 13.389\nLock, 52.512, 13.335"
    st.session_state.setdefault(key_of("paste"), source.data.decode() if source else "")
    text = st.text_area("Or paste a table", placeholder=example, key=key_of("paste"))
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
