"""The words in a heading or a cell, spelt as the vocabulary spells them."""

import re
import unicodedata
from functools import cache, lru_cache

_WORD = re.compile(r"[^\W\d_]+|\d+")
# Chinese, Japanese and Korean put no spaces around an axis.
_UNSPACED_AXIS = re.compile("[纬緯经経經]度|[北南][纬緯]|[东東西][经経經]|[위경]도")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_UNACCENTED = str.maketrans({"ł": "l", "æ": "ae", "ø": "o", "đ": "d", "ı": "i"})
LONGEST_HEADING = 120


def words_in(heading: str) -> tuple[str, ...]:
    return _words(heading) if len(heading) <= LONGEST_HEADING else ()


@lru_cache(maxsize=4096)
def _words(heading: str) -> tuple[str, ...]:
    letters = unicodedata.normalize("NFKD", heading)
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    spaced = _HUMP.sub(" ", unicodedata.normalize("NFC", bare))
    spaced = _UNSPACED_AXIS.sub(r" \g<0> ", spaced)
    return tuple(_WORD.findall(spaced.lower().translate(_UNACCENTED)))


def key_of(heading: str) -> str:
    return "".join(words_in(heading))


@cache
def keys_in(text: str) -> frozenset[str]:
    """Of words between spaces, in their usual spelling."""
    return frozenset(map(key_of, text.split()))
