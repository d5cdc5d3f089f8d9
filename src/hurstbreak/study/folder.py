"""A study's folder: `manifest.json`, a file in `cells/` for each finished block, `results.csv`."""

import contextlib
import json
import logging
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from hurstbreak.core.errors import InputError
from hurstbreak.execution.output import csv_text, write_whole
from hurstbreak.execution.resuming import held_folder, require_format, saying_how_to_resume
from hurstbreak.execution.versions import versions
from hurstbreak.study.captured import captured, has_users_code
from hurstbreak.study.design import Design
from hurstbreak.study.fingerprint import describe
from hurstbreak.study.tally import Tally

logger = logging.getLogger("hurstbreak.study")

FORMAT = 1
MANIFEST, RESULTS, CELLS = "manifest.json", "results.csv", "cells"
_REQUIRED = {"name": str, "reps": int, "seed": int, "cells": list, "versions": dict}
_OPTIONAL = {"captured": dict, "resumed_with": list}


@contextlib.contextmanager
def open_folder(
    path: str | os.PathLike[str], design: Design, reps: int, seed: int
) -> Iterator["Folder"]:
    """The folder, made or checked, and held against other runs until the block ends."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"out={path!r} cannot be used; give the path of a folder.")
    advice = f"{path} holds the finished blocks; run the same study again to resume."
    with (
        held_folder(path, MANIFEST, "study", lambda p: Folder(p, design, reps, seed)) as folder,
        saying_how_to_resume(lambda: advice),
    ):
        try:
            yield folder
        finally:
            folder.forget_working_state()


class Folder:
    def __init__(self, path: Path, design: Design, reps: int, seed: int) -> None:
        self.path, self._design = path, design
        self._names = [set(names) for names in design.cells.values()]
        self._has_saved = False
        self.manifest = _manifest(design, reps, seed)
        self._captured_at_start = self.manifest["captured"]
        if (path / MANIFEST).exists():
            stored = read_manifest(path)
            grown = bool(design.published) and _has_grown(stored["cells"], self.manifest["cells"])
            stored |= {"cells": self.manifest["cells"]} if grown else {}
            self._require_same(stored)
            self.manifest = stored
            if grown:
                self._write_manifest()
            for note in provenance_notes(stored):
                logger.warning(note)
            if "captured" not in stored and has_users_code(self._captured_at_start):
                logger.warning(
                    f"{path} has no record of the lists, dicts and objects that your functions "
                    "use. If you have changed any since, choose another folder."
                )
        else:
            self._write_manifest()
        (path / CELLS).mkdir(exist_ok=True)

    def saved_blocks(self) -> set[tuple[int, int]]:
        """Each as its scenario's number and first replication. A damaged one is run again."""
        saved = set()
        for file in (self.path / CELLS).glob("*-*.json"):
            try:
                number, first = map(int, file.stem.split("-"))
                tallies = self.load(number, first)
                if set(tallies) == self._names[number] and all(
                    tally.is_sound() for tally in tallies.values()
                ):
                    saved.add((number, first))
            except (OSError, ValueError, TypeError, AttributeError, IndexError):
                continue
        return saved

    def load(self, number: int, first: int) -> dict[str, Tally]:
        stored = json.loads(self._block(number, first).read_bytes())
        return {name: Tally(**fields) for name, fields in stored.items()}

    def save(self, number: int, first: int, tallies: dict[str, Tally]) -> None:
        if not self._has_saved:
            self._has_saved = True
            if versions() not in _writers(self.manifest):
                self.manifest.setdefault("resumed_with", []).append(versions())
                self.manifest.setdefault("captured", self._captured_at_start)
                self._write_manifest()
            self.forget_working_state()
        write_whole(self._block(number, first), json.dumps(tallies, default=vars))

    def finish(self, table: pd.DataFrame) -> None:
        write_whole(self.path / RESULTS, csv_text(table))

    def forget_working_state(self) -> None:
        """What a method changes as it runs, such as a cache or a counter, is not an option."""
        before, now = self._captured_at_start, _captured(self._design)
        stored = self.manifest.get("captured", {})
        kept = {key: digest for key, digest in stored.items() if now.get(key) == before.get(key)}
        if kept != stored:
            self.manifest["captured"] = kept
            self._write_manifest()

    def _write_manifest(self) -> None:
        write_whole(self.path / MANIFEST, json.dumps(self.manifest, indent=1))

    def _block(self, number: int, first: int) -> Path:
        return self.path / CELLS / f"{number}-{first}.json"

    def _require_same(self, stored: dict[str, Any]) -> None:
        if difference := _difference(stored, self.manifest):
            raise InputError(
                f"{self.path} holds another study ({stored['name']!r}, with {difference}). It "
                "was left as it is; choose another folder."
            )


def _has_grown(stored: list[Any], wanted: list[Any]) -> bool:
    """A paper's design may gain scenarios at its end, and methods. Its other blocks still hold."""
    return (
        0 < len(stored) <= len(wanted)
        and stored != wanted
        and all(
            isinstance(old, dict)
            and old.get("scenario") == new["scenario"]
            and all(method in new["methods"] for method in old.get("methods", [None]))
            for old, new in zip(stored, wanted, strict=False)
        )
    )


def _difference(stored: dict[str, Any], wanted: dict[str, Any]) -> str | None:
    if stored["cells"] != wanted["cells"]:
        return "other scenarios or methods"
    for key, digest in stored.get("captured", {}).items():
        if wanted["captured"].get(key) != digest:
            return f"methods defined otherwise: {key} has changed"
    if not (stored.get("captured") and wanted["captured"]) and (
        stored.get("methods") != wanted["methods"]
    ):
        return "methods defined otherwise"
    return next((f"{k} = {stored[k]}" for k in ("reps", "seed") if stored[k] != wanted[k]), None)


def read_manifest(folder: Path) -> dict[str, Any]:
    unreadable = InputError(f"{folder} has no readable {MANIFEST}; choose another folder.")
    try:
        manifest = dict(json.loads((folder / MANIFEST).read_bytes()))
    except (OSError, ValueError, TypeError) as error:
        raise unreadable from error
    require_format(folder, manifest.get("format"), FORMAT)
    kinds = _REQUIRED | {key: kind for key, kind in _OPTIONAL.items() if key in manifest}
    if not all(isinstance(manifest.get(key), kind) for key, kind in kinds.items()) or not all(
        isinstance(writer, dict) for writer in _writers(manifest)
    ):
        raise unreadable
    return manifest


def provenance_notes(manifest: dict[str, Any]) -> tuple[str, ...]:
    """A sentence for each other set of versions that has computed cells of this folder."""
    now, notes = versions(), []
    for writer in _writers(manifest):
        if other := [name for name in now if writer.get(name) != now[name]]:
            then, here = (", ".join(f"{n} {v.get(n)}" for n in other) for v in (writer, now))
            notes.append(
                f"This study holds cells computed with another version ({then}; this is {here}). "
                "They are kept; run it in a new folder for numbers from this version alone."
            )
    return tuple(notes)


def _writers(manifest: dict[str, Any]) -> list[dict[str, str]]:
    return [manifest["versions"], *manifest.get("resumed_with", ())]


def _captured(design: Design) -> dict[str, str]:
    # A paper's methods are fixed by their names.
    return {} if design.published else captured(design.methods)


def _manifest(design: Design, reps: int, seed: int) -> dict[str, Any]:
    manifest = {
        "format": FORMAT,
        "name": design.name,
        "reps": reps,
        "seed": seed,
        "versions": versions(),
        "methods": None if design.published else describe(design.methods),
        "captured": _captured(design),
        "cells": [{"scenario": s.to_dict(), "methods": m} for s, m in design.cells.items()],
    }
    return dict(json.loads(json.dumps(manifest)))
