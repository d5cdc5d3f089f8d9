"""Bytes to text."""

import codecs
import re

from hurstbreak.core.errors import InputError
from hurstbreak.files.foreign import FORMATS
from hurstbreak.files.hints import option

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SNIFFED_BYTES, _SNIFFED_WORDS = 200_000, 200
_WESTERN = "äöüß àâçéèêëîïôùûœ áéíñóúü àáâãçéêíóôõú àèéìòù åäöé æøåé áðéíóúýþæö"
_CYRILLIC = "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ"
# The letters beyond ASCII that each language of a code page uses, the commonest page first.
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž",
    "cp1254": "çğıöşüİ",
    "cp1251": _CYRILLIC,
    "cp1253": "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ",
    "koi8_r": _CYRILLIC,
    "cp866": _CYRILLIC,
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
}
_EAST_ASIAN = ["cp932", "gb18030", "cp949", "big5"]
_SYMBOLS = "°µ²³¹ºª€£¥§±×·–—‘’“”„«»‰©®™№…½¼¾\xa0"  # noqa: RUF001
# What a wrong code page makes: a capital or a symbol inside a word, three accents in a row, two
# scripts in one word, and letters in places where their languages never have them.
_GARBLED = re.compile(
    r"[a-zß-ÿа-яά-ώ][À-ÖØ-ÞА-ЯΑ-Ω]|[^\W\d][³¹£¥±¾½¼§][^\W\d]|[À-ÖØ-öø-ž]{4}|\b[À-ÖØ-öø-ž]{2,}\b"
    r"|[A-Za-z][Ά-ӿ]|[Ά-ӿ][A-Za-z]|[ùòì][a-z]|[a-zðý]þ|\bð|ς\w|\b[ьыъ]"
)


def decode(data: bytes, encoding: str | None) -> tuple[str, str | None]:
    """Text with "\\n" for every line end, and its encoding if that was a guess."""
    text, guess = _detected(data) if encoding is None else (_as_told(data, encoding), None)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"The file is not text, or is damaged. {FORMATS}")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text, guess


def _as_told(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding).encode(errors="replace").decode()
    except UnicodeError as error:
        raise InputError(
            f"The file is not in {option('encoding', encoding)}. Name another, or leave it out."
        ) from error


def _detected(data: bytes) -> tuple[str, str | None]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace"), None
    head = data[:2000]
    if head.count(0) > len(head) / 3:
        order = "le" if head[1::2].count(0) > head[::2].count(0) else "be"
        return data.decode(f"utf-16-{order}", "replace"), None
    try:
        return data.decode(), None
    except UnicodeDecodeError:
        text = data.decode(errors="replace")
    # Legacy text is hardly ever valid UTF-8 by chance, so a few stray bytes do not make it legacy.
    damaged, beyond_ascii = text.count("\ufffd"), len(text) - len(text.encode("ascii", "ignore"))
    if 2 * damaged <= beyond_ascii and not re.search("[\u0180-\u036f\u0500-\u07ff]", text[:2000]):
        return text, None
    guess = _legacy_encoding(data)
    return data.decode(guess, "replace"), guess


def _legacy_encoding(data: bytes) -> str:
    """The code page under which the words look like those of one language.

    A header has too few words for charset-normalizer's statistics to tell alphabets apart.
    """
    words = dict.fromkeys(re.findall(rb"[^\s,;\"]+", data[:_SNIFFED_BYTES]))
    sample = b" ".join([word for word in words if not word.isascii()][:_SNIFFED_WORDS])
    faults = {page: _faults(sample.decode(page, "replace"), page) for page in _ALPHABETS}
    best = min(faults, key=faults.__getitem__)
    if not faults[best]:
        return best
    from charset_normalizer import from_bytes

    for page in _EAST_ASIAN:
        if _is_everyday(sample.decode(page, "replace"), page):
            return page
    found = from_bytes(sample, cp_isolation=[best, *_EAST_ASIAN]).best()
    in_runs = re.search(rb"[\x80-\xff]{4}", sample)
    return found.encoding if found and in_runs else best


def _faults(text: str, page: str) -> int:
    letters = [c for c in text if not c.isascii() and c not in _SYMBOLS]
    strangers = min(
        sum(c not in alphabet and c.lower() not in alphabet for c in letters)
        for alphabet in _ALPHABETS[page].split()
    )
    return strangers + len(_GARBLED.findall(text))


def _is_everyday(text: str, page: str) -> bool:
    """Whether the characters are all in the everyday part of an East Asian code page."""
    last_lead = {"cp932": 0x98, "gb18030": 0xD7, "cp949": 0xC8, "big5": 0xC6}[page]
    codes = [c.encode(page, "replace") for c in text if not c.isascii()]
    if page in ("gb18030", "cp949") and any(min(code) < 0xA1 for code in codes):
        return False
    # Korean read as Chinese has no character past the last Hangul syllable.
    korean = page == "gb18030" and len(codes) > 2 and all(0xB0 <= c[0] <= 0xC8 for c in codes)
    return not korean and len(codes) > 1 and all(len(c) == 2 and c[0] <= last_lead for c in codes)
