"""Which legacy encoding a file is in, where nothing in it says so."""

import re

from charset_normalizer import from_bytes

_LATIN = ["cp1252", "cp1250", "cp1254", "cp1257", "cp850", "mac_roman", "iso8859_2"]
_ALPHABETS = ["cp1251", "cp1253"]
_EAST_ASIAN = ["cp932", "gb18030", "big5", "cp949"]
# In the wrong code page, letters turn into symbols, or into capitals in the middle of a word.
_UNLIKE_WESTERN = re.compile(r"[a-zà-ÿ][À-ÖØ-ÞŠŽŸ‚ƒ„†‡ˆ‰‹˜›¡-©¯³¶¸¹¼-¿][a-zà-ÿ]|[£¥¯¹][a-zà-ÿ]")


def likeliest_code_page(sample: bytes, data: bytes) -> str:
    """`sample` holds the words of `data` that are not ASCII.

    A few names are too little for statistics alone, which often take German for Baltic, or
    Russian for Korean. So the script is settled first, and the commonest code page stands
    unless the text looks wrong in it.
    """
    high = [byte for byte in sample if byte > 127]
    is_latin = len(high) < 0.55 * len(sample.replace(b" ", b"")) or len(high) < 6
    if is_latin and not _UNLIKE_WESTERN.search(sample.decode("cp1252", errors="replace")):
        family = _LATIN[:1] if _decodes(data, "cp1252") else _LATIN
    elif is_latin:
        family = _LATIN
    else:
        family = _ALPHABETS if sum(byte >= 0xC0 for byte in high) > 0.9 * len(high) else _EAST_ASIAN
    ranked = [match.encoding for match in from_bytes(sample, cp_isolation=family, threshold=0.5)]
    return next(name for name in (*ranked, *family, "latin-1") if _decodes(data, name))


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
