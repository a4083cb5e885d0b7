"""Files in and out: bytes become an instance, and results become bytes.

The way in is `reading`. It has `decoding` make text of the bytes, and `recognition` choose a reader
in `tables`, `documents` (JSON), `maps`, `missions` or `research`. Each reader returns `contents`,
which `fleet` joins with the `options` and any `zones`.

A plan that was made elsewhere comes in through `plans`.

The way out is `exports`, over `writers` and `missions`.
"""

from mdtsp.formats.exports import EXPORTS, INSTANCE_EXPORTS, Export, exports_for, file_stem
from mdtsp.formats.files import write_atomically
from mdtsp.formats.reading import Reading, read, read_bytes, read_file, read_result

__all__ = [
    "EXPORTS",
    "INSTANCE_EXPORTS",
    "Export",
    "Reading",
    "exports_for",
    "file_stem",
    "read",
    "read_bytes",
    "read_file",
    "read_result",
    "write_atomically",
]
