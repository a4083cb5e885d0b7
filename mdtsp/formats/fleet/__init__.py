"""From a file's places, a fleet and the options to an instance document: see `assembly.py`."""
