"""Numba kernels that load numba, and compile, only when first called."""

import contextlib
import functools
import logging
import pickle
import threading
import zlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])

logger = logging.getLogger("hurstbreak.compile")

# Reordering sums lets loops vectorise. NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "nsz", "arcp"}
_LOADING = threading.RLock()  # two threads that import numba at once can deadlock


class _Kernel:
    def __init__(self, function: Callable[..., Any], fastmath: set[str], **options: bool) -> None:
        functools.update_wrapper(self, function)
        self._function = function
        self._options = {"fastmath": fastmath, "no_cfunc_wrapper": True, **options}
        self._call: Callable[..., Any] = self._first_call

    @functools.cached_property
    def _dispatcher(self) -> Any:
        import numba

        options = {"nogil": True, "error_model": "numpy", **self._options}
        try:
            dispatcher = numba.njit(cache=True, **options)(self._function)
        except RuntimeError:  # no writable place for the cache
            return numba.njit(**options)(self._function)
        with contextlib.suppress(AttributeError):  # numba has no public hook for this
            dispatcher._cache._cache_file = _CheckedCache(dispatcher._cache._cache_file)
        return dispatcher

    @property
    def _numba_type_(self) -> Any:
        # How numba types this object when another kernel calls it.
        return self._dispatcher._numba_type_

    def __call__(self, *args: Any) -> Any:
        return self._call(*args)

    def _first_call(self, *args: Any) -> Any:
        with _LOADING:
            dispatcher = self._dispatcher
        from numba.core import event

        with event.install_listener("numba:compile", _compilation_listener()):
            result = dispatcher(*args)
        self._call = dispatcher
        return result


class _CheckedCache:
    """Numba's files for one kernel. An entry that is damaged counts as absent, and is rebuilt.

    Damaged machine code would crash the process, so each entry has a checksum. It holds its key
    too, since two processes that compile at once can give two entries the same file.
    """

    def __init__(self, files: Any) -> None:
        self._files = files

    def __getattr__(self, name: str) -> Any:
        return getattr(self._files, name)

    def load(self, key: Any) -> Any:
        with contextlib.suppress(Exception):  # unpickling damaged bytes can raise anything
            checksum, entry = self._files.load(key)
            if zlib.crc32(entry) == checksum:
                stored_key, compiled = pickle.loads(entry)
                return compiled if stored_key == key else None
        return None

    def save(self, key: Any, compiled: Any) -> None:
        from numba.core.serialize import dumps

        entry = dumps((key, compiled))
        checked = zlib.crc32(entry), entry
        try:
            self._files.save(key, checked)
        except Exception:  # the index is damaged, or the disk is full or read-only
            with contextlib.suppress(OSError):
                self._files.flush()
                self._files.save(key, checked)


def _compilation_listener() -> Any:
    from numba.core import event

    def announce(_self: object, _event: object) -> None:
        logger.info("Compiling numerical routines; this happens once and is then cached.")

    hooks = {"on_start": announce, "on_end": lambda _self, _event: None}
    return type("Announcer", (event.Listener,), hooks)()


def kernel(function: F) -> F:
    """Compile with numba on first use. Kernels that call each other must share a file,
    because numba's cache notices changes to the caller's file only."""
    return cast(F, _Kernel(function, _FAST_MATH))


def lean_kernel(function: F) -> F:
    """A kernel that makes no arrays. With no references to count, it compiles much sooner."""
    return cast(F, _Kernel(function, _FAST_MATH, _nrt=False))


def finite_kernel(function: F) -> F:
    """A kernel that never meets NaN or infinity, so its minima and maxima vectorise too."""
    return cast(F, _Kernel(function, _FAST_MATH | {"nnan", "ninf"}))
