"""numba's cache of compiled code, made unable to stop a run: it only ever saves time."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core.caching import CompileResultCacheImpl, FunctionCache, NullCache
from numba.core.serialize import dumps


class _CheckedEntries(CompileResultCacheImpl):
    """Entries with a digest, because damage inside machine code would otherwise be loaded and run."""

    def get_filename_base(self, fullname: str, abiflags: str) -> str:
        return super().get_filename_base(f"{fullname}.checked", abiflags)  # apart from entries in numba's own form

    def reduce(self, compiled: Any) -> tuple[bytes, bytes]:
        content = dumps(super().reduce(compiled))
        return hashlib.sha256(content).digest(), content

    def rebuild(self, target_context: Any, entry: tuple[bytes, bytes]) -> Any:
        digest, content = entry
        if hashlib.sha256(content).digest() != digest:
            raise ValueError("The compiled code is damaged.")
        return super().rebuild(target_context, pickle.loads(content))


class _ForgivingCache(FunctionCache):
    _impl_class = _CheckedEntries

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(signature, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()  # an empty index, so that what is compiled next can be saved
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # a full disk, a folder no longer writable, or damage that cannot be cleared
            super().save_overload(signature, compiled)


def cache_for(function: Callable) -> Any:
    """A cache on disk, or none where numba finds no folder that it can write."""
    try:
        return _ForgivingCache(function)
    except (RuntimeError, OSError):
        return NullCache()
