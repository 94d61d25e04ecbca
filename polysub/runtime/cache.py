"""Compiled code on disk. No state of this cache may change or prevent an answer.

numba's own has an index that processes race to write, no checksum, and no eye for what a function calls.
Here an entry is one file, written atomically and named by all that its code depends on. It starts with a
digest of that name and its contents. An entry that cannot be read or written is compiled instead.
"""

import hashlib
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import caching, serialize

from polysub.runtime.files import write_atomically

_DIGEST_BYTES = hashlib.sha256().digest_size


def attach(dispatcher: Any) -> None:
    """Keep a dispatcher's code on disk, if the compiler is on and there is a folder for it."""
    with suppress(Exception):
        dispatcher._cache = _Cache(dispatcher)


def is_cached(dispatcher: Any) -> bool:
    """Whether a function seems to be compiled already, in this process or on disk."""
    cache = getattr(dispatcher, "_cache", None)
    with suppress(OSError):
        return isinstance(cache, _Cache) and bool(dispatcher.signatures or cache.entries(cache.version))
    return False


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    """numba still chooses the folder, and packs the code."""

    def __init__(self, dispatcher: Any) -> None:
        super().__init__(dispatcher.py_func)
        self._dispatcher = dispatcher
        self._stem = f"{Path(self._py_func.__code__.co_filename).stem}.{self._py_func.__name__}"
        self._stem += f".{sys.implementation.cache_tag}"

    @cached_property
    def version(self) -> str:
        """It is taken at the first call, when every name that the function uses is defined."""
        return _short([numba.__version__, np.__version__, sys.version, *_parts(self._dispatcher, set())])

    def entries(self, version: str = "*") -> list[Path]:
        return list(Path(self.cache_path).glob(f"{self._stem}.{version}.*.kernel"))

    def _path(self, signature: Any, codegen: Any) -> Path:
        target = _short([signature, codegen.magic_tuple(), numba.config.BOUNDSCHECK])
        return Path(self.cache_path, f"{self._stem}.{self.version}.{target}.kernel")

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with suppress(Exception):
            path = self._path(signature, context.codegen())
            contents = path.read_bytes() if path.is_file() else b""
            body = contents[_DIGEST_BYTES:]
            if contents == _sealed(path, body):
                return self._impl.rebuild(context, pickle.loads(body))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            if self._impl.check_cachable(result):
                path = self._path(signature, result.codegen)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.unlink(missing_ok=True)  # whatever stands there was of no use
                write_atomically(path, _sealed(path, serialize.dumps(self._impl.reduce(result))))
                for stale in set(self.entries()) - set(self.entries(self.version)):
                    stale.unlink()


def _sealed(path: Path, body: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + body).digest() + body


def _short(parts: list[Any]) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def _parts(thing: Any, seen: set[Any], names: tuple[str, ...] = ()) -> Iterator[Any]:
    """All that numba builds into a function: its code, and every function and constant that this names."""
    if hasattr(thing, "py_func"):
        yield sorted(thing.targetoptions.items())
        thing = thing.py_func
    if isinstance(thing, FunctionType):
        yield thing.__module__, thing.__qualname__
        if thing not in seen:
            seen.add(thing)
            codes = list(_codes(thing.__code__))
            names = tuple(name for code in codes for name in code.co_names)
            for code in codes:
                constants = [each for each in code.co_consts if not isinstance(each, CodeType)]
                yield code.co_code, code.co_argcount, code.co_names, code.co_varnames, constants
            used = [thing.__globals__.get(name) for name in names]
            used += [*(thing.__defaults__ or ()), *(cell.cell_contents for cell in thing.__closure__ or ())]
            for each in used:
                yield from _parts(each, seen, names)
    elif isinstance(thing, ModuleType):
        yield thing.__name__
        if thing not in (np, numba) and (thing, names) not in seen:  # their versions stand for them
            seen.add((thing, names))
            for name in names:
                yield from _parts(vars(thing).get(name), seen, names)
    elif isinstance(thing, np.ndarray):
        yield thing.dtype, thing.shape, thing.tobytes()
    else:
        yield thing, getattr(thing, "_fields", None)


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)
