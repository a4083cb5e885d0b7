"""Bring, generate or pick an instance; see it; edit it; take it away."""

import streamlit as st

from mdtsp.dashboard.instance_page.current import show_current
from mdtsp.dashboard.instance_page.edit_tabs import show_edit_tabs
from mdtsp.dashboard.instance_page.generator import follow_link, show_generator, update_link
from mdtsp.dashboard.instance_page.preview import show_preview
from mdtsp.dashboard.instance_page.sample_list import show_samples
from mdtsp.dashboard.instance_page.upload import show_upload
from mdtsp.dashboard.shared.frame import open_page

visitor = open_page("Instance")
st.title("Instance")
st.caption(
    "The places to visit, and the vehicles that share them: direct or on roads, with any "
    "batteries, no-fly zones and wind."
)
with st.container():
    follow_link()

sources, picture = st.columns([2, 3], gap="large")
upload_tab, generate_tab, samples_tab = sources.tabs(
    ["Upload", "Generate", "Samples"], key="source", on_change="rerun"
)
with upload_tab:
    upload = show_upload(visitor)
with generate_tab:
    show_generator(visitor)
with samples_tab:
    show_samples(visitor)

if upload and upload_tab.open:
    with picture:
        show_preview(visitor, *upload)
else:
    with picture:
        show_current(visitor.editor)
    show_edit_tabs(visitor)
update_link(visitor)
