"""Studies: instances × methods × seeds, run in parallel, saved as they go, and summarised."""

from mdtsp.study.design import Study
from mdtsp.study.instances import files, grid, paper
from mdtsp.study.results import Results
from mdtsp.study.running import load, run

__all__ = ["Results", "Study", "files", "grid", "load", "paper", "run"]
