"""Which legacy encoding a file is in, where nothing in it says so."""

import re
import unicodedata
from functools import lru_cache

from charset_normalizer import from_bytes

from mdtsp.formats.tables import vocabulary
from mdtsp.formats.tables.cells.words import words_in

_LATIN = ["cp1252", "cp1250", "cp1254", "cp1257", "cp850", "mac_roman", "iso8859_2"]
_ALPHABETS = ["cp1251", "cp1253"]
# Each of these standards puts its everyday characters together. The narrowest range comes first.
_EVERYDAY = {
    "cp949": (0xB0A1, 0xC8FE),
    "gb18030": (0xB0A1, 0xD7F9),
    "cp932": (0x8140, 0x9872),
    "big5": (0xA440, 0xC67E),
}
_EAST_ASIAN = ["cp932", "gb18030", "big5", "cp949"]
_RARE = ["euc_jp", "cp866", "koi8_r"]  # taken only on good evidence
_KANA = re.compile("[\u3041-\u30ff]{3}")
_PLAIN_SYLLABLE = re.compile(
    "HANGUL SYLLABLE [GNDRMBSJCKTPH]?(A|AE|EO|E|YEO|O|U|EU|I)(G|N|L|M|B|NG)?"
    "|HANGUL SYLLABLE [GRH]?(YA|YE|YO|YU|WA|WEO|OE|WI|YI)(G|N|L|NG)?"
)
_HEADINGS = vocabulary.NAME.union(vocabulary.SITE, *vocabulary.AXES.values())
_FOREIGN_RUN = re.compile(r"[^\x00-\x7f]+")
_HEAD_BYTES, _EVERYDAY_SHARE = 4_096, 0.8
# In the wrong code page, letters turn into symbols, or into capitals in the middle of a word.
_UNLIKE_WESTERN = re.compile(r"[a-zà-ÿ][À-ÖØ-ÞŠŽŸ‚ƒ„†‡ˆ‰‹˜›¡-©¯³¶¸¹¼-¿][a-zà-ÿ]|[£¥¯¹][a-zà-ÿ]")


def likeliest_code_page(sample: bytes, data: bytes) -> str:
    """`sample` holds the words of `data` that are not ASCII.

    A few names are too little for statistics alone, which often take German for Baltic, or
    Russian for Korean. So the script is settled first, and the commonest code page stands
    unless the text looks wrong in it.
    """
    if by_headings := _with_known_headings(data):
        return by_headings
    high = [byte for byte in sample if byte > 127]
    is_alphabet = sum(byte >= 0xC0 for byte in high) > 0.9 * len(high)
    if not is_alphabet and (by_characters := _with_everyday_characters(data)):
        return by_characters
    is_latin = len(high) < 0.55 * len(sample.replace(b" ", b"")) or len(high) < 6
    if is_latin and not _UNLIKE_WESTERN.search(sample.decode("cp1252", errors="replace")):
        family = _LATIN[:1] if _decodes(data, "cp1252") else _LATIN
    elif is_latin:
        family = _LATIN
    else:
        family = _ALPHABETS if is_alphabet else _EAST_ASIAN
    ranked = [match.encoding for match in from_bytes(sample, cp_isolation=family, threshold=0.5)]
    return next(name for name in (*ranked, *family, "latin-1") if _decodes(data, name))


def _with_known_headings(data: bytes) -> str | None:
    """Words such as 緯度, Широта or Długość come out only in the right code page."""

    def known_words(encoding: str) -> int:
        words = set(re.findall(r"[^\W\d_]+", data[:_HEAD_BYTES].decode(encoding, errors="ignore")))
        foreign = [word for word in words if len(word) > 1 and not word.isascii()]
        return sum(map(_is_a_heading, foreign))

    counts = {name: known_words(name) for name in (*_LATIN, *_ALPHABETS, *_EAST_ASIAN, *_RARE)}
    most = max(counts.values())
    best = [name for name in counts if counts[name] == most and _decodes(data, name)]
    return best[0] if most and len(best) == 1 else None


def _is_a_heading(word: str) -> bool:
    """In the wrong code page, short words in an alphabet come out by chance."""
    shortest = 2 if word[0] >= "\u3040" else 4
    return any(len(part) >= shortest and part in _HEADINGS for part in words_in(word))


def _with_everyday_characters(data: bytes) -> str | None:
    def share(encoding: str) -> float:
        runs = _FOREIGN_RUN.findall(data[: 16 * _HEAD_BYTES].decode(encoding, errors="ignore"))
        # An accent and the letter after it may make one character, but seldom two in a row.
        everyday = sum(_is_everyday(each, encoding) for run in runs if len(run) > 1 for each in run)
        return everyday / max(1, sum(map(len, runs)))

    # The Chinese standard has kana where this one does, but Chinese text has no use for them.
    if _decodes(data, "euc_jp") and _KANA.search(data.decode("euc_jp")):
        return "euc_jp"
    shares = {name: share(name) for name in _EVERYDAY if _decodes(data, name)}
    best = max(shares, key=shares.__getitem__, default=None)
    return best if best and shares[best] >= _EVERYDAY_SHARE else None


@lru_cache(maxsize=16_384)
def _is_everyday(character: str, encoding: str) -> bool:
    low, high = _EVERYDAY[encoding]
    code = character.encode(encoding, errors="ignore")
    if not low <= int.from_bytes(code) <= high:
        return False
    if encoding == "cp949" and not _PLAIN_SYLLABLE.fullmatch(unicodedata.name(character, "")):
        return False  # Chinese comes out as Korean too, but in syllables that are seldom used
    return encoding in ("cp932", "big5") or code[-1] >= 0xA1


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
