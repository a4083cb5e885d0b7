"""Run a study, or reopen one, and compare its methods."""

from mdtsp.dashboard.compare_page.controls import show_controls
from mdtsp.dashboard.compare_page.findings import show_findings
from mdtsp.dashboard.frame import open_page

visitor = open_page("Compare")

show_controls(visitor)
show_findings(visitor)
