"""Showing users' text as typed."""

import re
from collections.abc import Iterable

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit turns these into icons, links, arrows and dashes even when they are escaped.
_REWRITTEN = re.compile(
    r":(?=[\w+/-]+:|//)|www(?=\.)|@(?=\w)|(?<!\S)(?:-(?=[->])|<(?=[-=])|[>~](?==))", re.IGNORECASE
)
_INVISIBLE = "\N{ZERO WIDTH SPACE}"


def plain(text: object) -> str:
    """Escape text for any Streamlit element that reads Markdown: labels, captions, errors."""
    line = " ".join(str(text).split())
    return _PUNCTUATION.sub(r"\\\g<0>", _REWRITTEN.sub(rf"\g<0>{_INVISIBLE}", line))


def bullets(texts: Iterable[str]) -> str:
    return "\n".join(f"- {plain(text)}" for text in texts)
