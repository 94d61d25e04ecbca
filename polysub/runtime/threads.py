"""Sharing compiled work among short-lived threads, which is safe under fork and with concurrent callers."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeAlias

from polysub.errors import InputError, shown

if TYPE_CHECKING:
    from concurrent.futures import Executor

Mapper: TypeAlias = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]


def available_cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def default_threads() -> int:
    """``NUMBA_NUM_THREADS``, or one per core."""
    if asked := os.environ.get("NUMBA_NUM_THREADS"):
        if not asked.strip().isdecimal() or int(asked) < 1:
            raise InputError(f"NUMBA_NUM_THREADS must be a positive whole number, not {shown(asked)}")
        return int(asked)
    return available_cores()


@contextmanager
def local_threads(threads: int) -> Iterator["Executor"]:
    """A pool that drops its waiting tasks when the block ends."""
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(threads)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def mapper(threads: int) -> Iterator[Mapper]:
    """A ``map`` that runs on so many threads, and keeps its results in order."""
    if threads == 1:
        yield map
    else:
        with local_threads(threads) as pool:
            yield pool.map
