"""Plotly figures of instances and results. They read well on light and on dark pages."""

# Plotly takes pandas from sys.modules, even when another thread has only half imported it.
import pandas  # noqa: F401
