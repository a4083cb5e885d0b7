"""Plotly figures of instances and results. They read well on light and on dark pages."""
