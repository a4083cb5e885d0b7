"""Solve the current instance, and see, check and share the plan."""

from mdtsp.dashboard.shared.frame import open_page
from mdtsp.dashboard.solve_page.answer import show_answer
from mdtsp.dashboard.solve_page.controls import show_controls

visitor = open_page("Solve")
is_running = visitor.attempt is not None and visitor.attempt.is_running

show_controls(visitor, is_running)
show_answer(visitor, is_running)
