"""Solving in worker processes. Nothing here imports Streamlit."""

from mdtsp.dashboard.jobs.job import Job, Outcome, Task
from mdtsp.dashboard.jobs.pool import Pool, shared_pool

__all__ = ["Job", "Outcome", "Pool", "Task", "shared_pool"]
