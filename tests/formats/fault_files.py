"""Small files, each of a kind that people really have and that was once read wrongly."""

from pathlib import Path


def fault(path):
    return (Path(__file__).with_name("faults") / path).read_bytes()
