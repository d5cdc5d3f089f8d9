"""Files that are written whole or not at all, and CSV that a spreadsheet will not run."""

import contextlib
import os
import re
import shutil
import uuid
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from hurstbreak.core.errors import InputError

# Many spreadsheets split on semicolons or tabs, so a cell can also begin after one of those.
_CELL_START = r"(?:^|(?<=[;\t\r\n]))"
_FORMULA = r'(?=[\s"]*[=+\-@]|[\t\r])'
_UNGUARDED, _GUARD = re.compile(_CELL_START + _FORMULA), re.compile(f"{_CELL_START}'{_FORMULA}")
_FIELD = re.compile(r'("[^"]*")+|[^,\n]+')


def write_whole(path: str | os.PathLike[str], content: str | bytes) -> None:
    data = content.encode(errors="replace") if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    draft = _draft_of(target)
    with _unwritable_refused(path):
        if _is_special(Path(path)):
            Path(path).write_bytes(data)
            return
        try:
            with draft.open("wb") as file:
                if target.exists():  # before the content, which may be private
                    shutil.copymode(target, draft)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def require_writable(path: Path) -> None:
    """Try the first steps of `write_whole`, and leave nothing behind."""
    with _unwritable_refused(path):
        with contextlib.suppress(FileNotFoundError):
            path.stat()  # fails if the name is too long
        if not _is_special(path):
            draft = _draft_of(Path(os.path.realpath(path)))
            try:
                draft.write_bytes(b"\n")  # an empty file would fit on a full disk
            finally:
                draft.unlink(missing_ok=True)


def _draft_of(target: Path) -> Path:
    return target.with_name(f".{uuid.uuid4().hex}.part")


def _is_special(path: Path) -> bool:
    """A device or a pipe, which must never be replaced."""
    return path.exists() and not path.is_file()


@contextlib.contextmanager
def _unwritable_refused(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror}. Choose another place."
        ) from error


def plain_text(cell: str) -> str:
    """A cell of `csv_text`, as it was."""
    return _GUARD.sub("", cell)


def csv_text(table: pd.DataFrame) -> str:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""

    def inert(cell: object) -> object:
        return _UNGUARDED.sub("'", cell) if isinstance(cell, str) else cell

    safe = table.rename(columns=inert)
    for name in safe.columns[[dtype.kind == "O" for dtype in safe.dtypes]]:
        safe[name] = safe[name].map(inert)
    text = str(safe.to_csv(index=False, lineterminator="\n"))
    return _FIELD.sub(_quoted, text) if ";" in text or "\t" in text else text


def _quoted(field: re.Match[str]) -> str:
    splittable = not field[1] and (";" in field[0] or "\t" in field[0])
    return f'"{field[0]}"' if splittable else field[0]
