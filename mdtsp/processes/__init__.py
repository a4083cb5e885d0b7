"""Starting, talking to and ending child processes.

A child's program is a module with a function `serve(parent, *arguments)`. The two sides exchange
pickled messages, whose meaning is their own affair. Unlike `multiprocessing`, this never runs the
caller's script again, and no child outlives its parent.
"""

from mdtsp.processes.child_side import Parent
from mdtsp.processes.parent_side import Child, ChildError, ChildStalledError, stall_seconds

__all__ = ["Child", "ChildError", "ChildStalledError", "Parent", "stall_seconds"]
