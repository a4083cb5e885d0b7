"""Bring, generate or pick an instance; see it; edit it; take it away."""

import streamlit as st

from mdtsp.dashboard.frame import open_page
from mdtsp.dashboard.instance_page.current import show_current
from mdtsp.dashboard.instance_page.editor import editor_of
from mdtsp.dashboard.instance_page.generator import follow_link, show_generator, update_link
from mdtsp.dashboard.instance_page.preview import show_preview
from mdtsp.dashboard.instance_page.sample_list import show_samples
from mdtsp.dashboard.instance_page.tables import show_tables
from mdtsp.dashboard.instance_page.upload import show_upload

editor = editor_of(open_page("Instance"))
st.title("Instance")
st.caption("The places to visit, and the vehicles that share them.")
follow_link(editor)

sources, picture = st.columns([2, 3], gap="large")
upload_tab, generate_tab, samples_tab = sources.tabs(
    ["Upload", "Generate", "Samples"], key="source", on_change="rerun"
)
with upload_tab:
    preview = show_upload()
with generate_tab:
    show_generator(editor)
with samples_tab:
    show_samples(editor)

if preview and upload_tab.open:
    with picture:
        show_preview(editor, preview)
else:
    show_tables(editor)  # first, so that the picture follows an edit
    with picture:
        show_current(editor)
update_link(editor)
