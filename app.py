"""The home page."""

from mdtsp.dashboard.frame import open_page

open_page("Home")
