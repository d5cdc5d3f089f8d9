"""A survey's checkpoint: a folder with a file in `chunks/` for each finished task.

Every chunk says which method and options made it, and files each row under the digest of its
series. So a row can only be found by the same work, and no file depends on another.
"""

import collections
import contextlib
import functools
import json
import logging
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hurstbreak.analysis.survey_rows import Settings
from hurstbreak.analysis.survey_stored import digest
from hurstbreak.core.errors import InputError
from hurstbreak.core.text import counted
from hurstbreak.execution import versions
from hurstbreak.execution.output import write_whole
from hurstbreak.execution.resuming import LOCK, held_folder, require_format, saying_how_to_resume

logger = logging.getLogger("hurstbreak.survey")

FORMAT = 1
MANIFEST, CHUNKS, RESCUED = "survey-checkpoint.json", "chunks", "results.csv"
_CHUNK_NAMES = "[0-9a-f]" * len(digest()) + ".json"
# Rows are asked for in about the order in which they were saved.
_CHUNKS_IN_MEMORY = 256


@contextlib.contextmanager
def open_checkpoint(path: Any, settings: Settings) -> Iterator["Checkpoint | None"]:
    """Held against other runs. A folder that was made here goes again if it is left empty."""
    if path is None:
        yield None
        return
    if not isinstance(path, str | os.PathLike) or not os.fspath(path):
        raise InputError(f"checkpoint={path!r} cannot be used; give the path of a folder.")
    is_new, checkpoint = not os.path.lexists(path), None
    read = functools.partial(Checkpoint, settings=settings)
    try:
        with (
            held_folder(path, MANIFEST, "checkpoint", read) as checkpoint,
            saying_how_to_resume(checkpoint.advice),
        ):
            try:
                yield checkpoint
            finally:
                if is_new and checkpoint.is_empty():
                    checkpoint.discard()
    finally:
        if checkpoint is not None and checkpoint.discarded:
            with contextlib.suppress(OSError):  # files that are not ours keep the folder
                (checkpoint.path / LOCK).unlink(missing_ok=True)
                checkpoint.path.rmdir()


class Checkpoint:
    def __init__(self, path: Path, settings: Settings) -> None:
        self.path, self.discarded = path, False
        self._method = versions.method_version()
        self._options = {name: value and str(value) for name, value in vars(settings).items()}
        self._chunk = functools.lru_cache(_CHUNKS_IN_MEMORY)(self._read)
        self._has_warned = False
        self._check_manifest()
        (path / CHUNKS).mkdir(exist_ok=True)
        self.saved: dict[str, str] = {}
        """For the digest of each series that was finished before this run, its chunk's name."""
        self.finished = 0
        """How many of this run's series a later run would find here."""
        self._take_stock()
        self.had_work = not self.is_empty()

    def row(self, key: str) -> dict[str, Any] | None:
        chunk = self._chunk(self.saved[key]) if key in self.saved else None
        return None if chunk is None else dict(chunk["rows"][key])

    def save(self, rows: dict[str, dict[str, Any]]) -> None:
        """A chunk is named by its own digest, which shows a torn one: it needs no costly sync."""
        chunk = {"method": self._method, "options": self._options, "rows": rows}
        content = json.dumps(chunk, allow_nan=False).encode()
        try:
            (self.path / CHUNKS / f"{digest(content)}.json").write_bytes(content)
            self.finished += len(rows)
        except OSError as error:
            if not self._has_warned:
                self._has_warned = True
                logger.warning(
                    f"The checkpoint {self.path} cannot be written: {error.strerror}. The survey "
                    "goes on, but a stop would lose what is not saved."
                )

    def advice(self) -> str:
        if self.is_empty():
            return "No series had been saved."
        held = f"{self.finished:,} finished series" if self.finished else "the finished series"
        return f"{self.path} holds {held}; run the same survey again to resume."

    def is_empty(self) -> bool:
        return not any(self._files()) and not os.path.lexists(self.path / RESCUED)

    def discard(self) -> None:
        """Only our own files go, and the manifest last: a kill half way leaves a checkpoint."""
        self.discarded = True
        with contextlib.suppress(OSError):
            for file in [*self._files(), self.path / RESCUED]:
                file.unlink(missing_ok=True)
            (self.path / CHUNKS).rmdir()
            if {entry.name for entry in self.path.glob("[!.]*")} == {MANIFEST}:
                (self.path / MANIFEST).unlink()

    def _files(self) -> Iterator[Path]:
        yield from (self.path / CHUNKS).glob(_CHUNK_NAMES)

    def _check_manifest(self) -> None:
        try:
            found = json.loads((self.path / MANIFEST).read_bytes())["format"]
        except (FileNotFoundError, ValueError, TypeError, LookupError):  # new, or torn
            write_whole(self.path / MANIFEST, json.dumps({"format": FORMAT}))
        else:
            require_format(self.path, found, FORMAT)

    def _read(self, name: str) -> dict[str, Any] | None:
        with contextlib.suppress(OSError, ValueError, TypeError):
            content = (self.path / CHUNKS / name).read_bytes()
            if name == f"{digest(content)}.json":
                chunk = dict(json.loads(content))
                if all(isinstance(chunk.get(key), dict) for key in ("options", "rows")):
                    return chunk
        return None

    def _take_stock(self) -> None:
        unusable, torn = collections.Counter[str](), 0
        for file in self._files():
            if (chunk := self._read(file.name)) is None:
                torn += 1
                file.unlink(missing_ok=True)
            elif reason := self._difference(chunk):
                unusable[reason] += len(chunk["rows"])
            else:
                self.saved |= dict.fromkeys(chunk["rows"], file.name)
        if torn:
            logger.warning(f"{self.path} had {counted(torn, 'damaged chunk')}, to be done again.")
        for reason, count in unusable.items():
            self.tell_unused(count, reason)

    def tell_unused(self, count: int, reason: str) -> None:
        logger.warning(f"Not using {count:,} series in {self.path}, saved {reason}.")

    def _difference(self, chunk: dict[str, Any]) -> str | None:
        if chunk.get("method") != self._method:
            return "by another version of the method"
        then, now = chunk["options"], self._options
        changed = [name for name in now | then if then.get(name) != now.get(name)]
        were = ", ".join(f"{name} was {then.get(name) or 'not set'}" for name in changed)
        return f"with other options ({were})" if changed else None
