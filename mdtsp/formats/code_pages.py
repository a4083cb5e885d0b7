"""Which legacy encoding a file is in, where nothing in it says so."""

import re

from charset_normalizer import from_bytes

_OTHERS = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp850", "mac_roman", "iso8859_2"]
_EAST_ASIAN = ["cp932", "gb18030", "big5", "cp949"]
# In the wrong code page, letters turn into symbols, or into long runs of accented letters.
_UNLIKE_WESTERN = re.compile(
    r"[À-ÖØ-öø-ÿ]{4}|[a-zà-ÿ][À-ÖØ-ÞŠŽŸ‚ƒ„†‡ˆ‰‹˜›¡-\xa9¯¶¸¹¼-¿][a-zà-ÿ]|[a-z]³[a-z]|[£¥¯¹][a-zà-ÿ]"
)


def likeliest_code_page(sample: bytes, data: bytes) -> str:
    """`sample` holds the words of `data` that are not ASCII.

    A few names are too little for statistics, which often take Western text for Baltic or
    Turkish. So the commonest code page stands unless the text looks wrong in it.
    """
    if _decodes(data, "cp1252") and not _UNLIKE_WESTERN.search(sample.decode("cp1252")):
        return "cp1252"
    matches = from_bytes(sample, cp_isolation=["cp1252", *_OTHERS, *_EAST_ASIAN], threshold=0.5)
    candidates = [match.encoding for match in matches]
    return next(name for name in (*candidates, "cp1252", "latin-1") if _decodes(data, name))


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
