"""Run a study, or reopen one, and compare its methods."""

import streamlit as st

from mdtsp.dashboard.compare_page.controls import show_controls
from mdtsp.dashboard.compare_page.findings import show_findings
from mdtsp.dashboard.shared.frame import open_page
from mdtsp.dashboard.shared.unfinished import show_not_in_use

visitor = open_page("Compare")

with st.container():
    show_not_in_use(visitor, "A study of your instance takes it as it was before them.")
show_controls(visitor)
show_findings(visitor)
