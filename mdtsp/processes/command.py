"""A child's program that runs an executable, and takes it along when it is ended itself.

It sends each line that the executable prints, as text, and last its exit status, as a number.
Start it by its path, which is quicker than importing mdtsp.
"""

import subprocess

from mdtsp.processes.child_side import Parent, die_with_parent


def serve(parent: Parent, *command: str) -> None:
    import ctypes  # noqa: F401  # importing it between fork and exec could deadlock

    # Linux kills the executable with this process. Elsewhere its next line meets a broken pipe.
    process = subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
        preexec_fn=die_with_parent,
    )
    assert process.stdout
    for line in process.stdout:
        parent.send(line.strip())
    parent.send(process.wait())
