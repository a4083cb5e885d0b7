"""Solves and other long jobs, in worker processes. Nothing here imports Streamlit."""

from mdtsp.dashboard.jobs.job import Job, Outcome
from mdtsp.dashboard.jobs.pool import Pool, shared_pool
from mdtsp.dashboard.jobs.work import Task, Work

__all__ = ["Job", "Outcome", "Pool", "Task", "Work", "shared_pool"]
