"""The home page: what the problem is, and a way in."""

from mdtsp.dashboard.home_page import show_introduction, show_ways_in
from mdtsp.dashboard.shared.frame import open_page, show_if_preparing

visitor = open_page("Home")

show_introduction(visitor)
show_if_preparing(visitor)
show_ways_in()
