"""The bytes of a file or of standard input, unpacked, and their text."""

import codecs
import gzip
import io
import os
import sys
import zlib
from pathlib import Path

from hurstbreak.core.errors import InputError
from hurstbreak.files import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_DATA = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"BZh9": "compressed with bzip2",
    b"\xfd7zXZ": "compressed with xz",
    b"\x89HDF": "an HDF5 or NetCDF file",
    b"CDF\x01": "a NetCDF file",
    b"<!doctype html": "a web page, perhaps from a failed download",
    b"<html": "a web page, perhaps from a failed download",
}
_FORMATS = "Give delimited text, an Excel workbook, Parquet or .npy, with gzip or without."


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """The path "-" is standard input."""
    try:
        if str(path) == "-":
            data = sys.stdin.buffer.read(limits.MOST_BYTES + 1)
        else:
            limits.require_bytes(size := Path(path).stat().st_size)
            with Path(path).open("rb") as file:
                data = file.read(size or limits.MOST_BYTES + 1)  # a pipe has no size
    except FileNotFoundError as error:
        raise InputError("The file was not found; check its name and folder.") from error
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}. Check the path.") from error
    limits.require_bytes(len(data))
    data = _gunzip(data) if data.startswith(b"\x1f\x8b") else data
    if not data or data.isspace():
        raise InputError("The file is empty; download or export it again.")
    return data


def _gunzip(packed: bytes) -> bytes:
    try:
        # Measured before it is kept: the size that a gzip file states need not be true.
        with gzip.open(io.BytesIO(packed)) as file:
            size = 0
            while chunk := file.read(2**22):
                size += len(chunk)
                limits.require_bytes(size)
        return gzip.decompress(packed)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError("The gzip data are damaged or cut short; download them again.") from error


def decode(data: bytes) -> str:
    """Text with "\\n" for every line end."""
    for start, kind in _NOT_DATA.items():
        if data[:100].lstrip().lower().startswith(start.lower()):
            raise InputError(f"The file is {kind}. {_FORMATS}")
    text = _decode(data).lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"The file is not text, or is damaged. {_FORMATS}")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    head = data[:2000]
    if head.count(0) > len(head) / 3:
        order = "le" if head[1::2].count(0) > head[::2].count(0) else "be"
        return data.decode(f"utf-16-{order}", "replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        text = data.decode(errors="replace")
    # Legacy text is hardly ever valid UTF-8 by chance, so a few stray bytes do not make it legacy.
    damaged, beyond_ascii = text.count("\ufffd"), len(text) - len(text.encode("ascii", "ignore"))
    return text if 2 * damaged <= beyond_ascii else data.decode(_legacy_encoding(data), "replace")


def _legacy_encoding(data: bytes) -> str:
    """Western text has its accented letters one or two at a time; other scripts come in runs."""
    lines = b"\n".join(line for line in data[:200_000].splitlines() if not line.isascii())
    if b"\x01" * 4 not in lines.translate(bytes(128) + b"\x01" * 128):
        return "cp1252"
    from charset_normalizer import from_bytes

    usual = ["cp1251", "cp932", "gb18030", "cp949", "big5", "cp1253", "koi8_r", "cp1252"]
    best = from_bytes(lines, cp_isolation=usual).best()
    return best.encoding if best else "cp1252"
