"""A computer on which child processes hang."""

_HOOK = """
import sys, threading

class Hang:
    def find_spec(self, name, *_):
        if name == {module!r}:
            threading.Event().wait()

if sys.orig_argv[2:] and sys.orig_argv[2].endswith("child_side.py"):
    sys.meta_path.insert(0, Hang())
"""


def hanging_at(module, folder):
    """A folder that, once on Python's path, makes children deadlock when they import `module`."""
    (folder / "sitecustomize.py").write_text(_HOOK.format(module=module))
    return folder
