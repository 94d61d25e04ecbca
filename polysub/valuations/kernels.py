"""Running one loop in two ways: compiled on machine integers, or interpreted on Python's big integers.

A kernel is a plain function of flat integer sequences. Compiled, it gets NumPy arrays of any width and
computes in 64 bits. Interpreted, it gets lists, so nothing can overflow. Compiled kernels release the GIL
and share the work through short-lived threads, which is safe under fork and with concurrent callers.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np

from polysub.errors import InputError, shown
from polysub.valuations.jobs import available_cores
from polysub.valuations.table import Integers

# An array when compiled, a list when interpreted.
Cells: TypeAlias = Any
Mapper: TypeAlias = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]

# A kernel adds or subtracts at most eight entries, so 64 bits hold every result on entries up to this.
WORD_BOUND = (1 << 60) - 1

# The interpreter takes about as long over this many inner steps as numba takes to start.
_STEPS_WORTH_COMPILING = 2_000_000
STEPS_WORTH_THREADS = 1_000_000

_Function = TypeVar("_Function", bound=Callable[..., Any])
_helpers: list[Callable[..., Any]] = []
_steps_asked = 0


def helper(function: _Function) -> _Function:
    """Mark a function that kernels call."""
    _helpers.append(function)
    return function


def worth_compiling(bound: int, steps: int) -> bool:
    """Whether to compile a job of about ``steps`` inner steps on entries of size at most ``bound``.

    Steps add up over the life of the process: one small job never waits for numba, and a long run of
    small jobs does not stay in the interpreter.
    """
    global _steps_asked
    if bound > WORD_BOUND:
        return False
    _steps_asked += steps
    if _steps_asked <= _STEPS_WORTH_COMPILING:
        return False
    import numba

    # With NUMBA_DISABLE_JIT, a "compiled" kernel would add in NumPy's narrow types, and overflow.
    return not numba.config.DISABLE_JIT


def runner(kernel: _Function, compiled: bool) -> _Function:
    """The kernel, in the form asked for."""
    return cast(_Function, _compile(kernel)) if compiled else kernel


def cells(integers: Integers, compiled: bool) -> Cells:
    """An array in the form that ``runner(kernel, compiled)`` takes."""
    return integers if compiled else integers.tolist()


def integers_of(table: Cells) -> Integers:
    """The inverse of ``cells``."""
    return np.array(table, dtype=object) if isinstance(table, list) else cast(Integers, table)


@cache
def _compile(kernel: Callable[..., Any]) -> Any:
    import numba
    from numba.extending import register_jitable

    for function in _helpers:
        _register(function, register_jitable)
    try:
        return numba.njit(nogil=True, cache=True)(kernel)
    except RuntimeError:  # no folder to keep the cache in
        return numba.njit(nogil=True)(kernel)


@cache
def _register(function: Callable[..., Any], register_jitable: Any) -> None:
    # Without reference counting, passing an array costs no atomic operation for threads to fight over.
    register_jitable(_nrt=False, forceinline=True)(function)


def thread_count(compiled: bool, steps: int) -> int:
    """How many threads a job gets: ``NUMBA_NUM_THREADS`` or every core, if it is large and compiled."""
    if not compiled or steps < STEPS_WORTH_THREADS:
        return 1
    if asked := os.environ.get("NUMBA_NUM_THREADS"):
        if not asked.strip().isdecimal() or int(asked) < 1:
            raise InputError(f"NUMBA_NUM_THREADS must be a positive whole number, not {shown(asked)}")
        return int(asked)
    return available_cores()


@contextmanager
def mapper(threads: int) -> Iterator[Mapper]:
    """A ``map`` that runs on so many threads, and keeps its results in order."""
    if threads == 1:
        yield map
        return
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(threads)
    try:
        yield pool.map
    finally:
        pool.shutdown(cancel_futures=True)


def scan(
    kernel: Callable[..., Any], table: Integers, bound: int, steps: int, *more: int, bundles: int = 0
) -> Iterator[Any]:
    """The results, in order, of ``kernel(table, start, stop, *more)`` on ranges that cover the bundles.

    There is one bundle per entry, unless ``bundles`` says otherwise. The ranges are short, to balance the
    threads and to let Ctrl-C through.
    """
    compiled = worth_compiling(bound, steps)
    run, entries = runner(kernel, compiled), cells(table, compiled)
    length = bundles or len(table)
    size = max(1, length // max(1, min(steps // STEPS_WORTH_THREADS, 1024)))
    with mapper(thread_count(compiled, steps)) as each:
        yield from each(
            lambda start: run(entries, start, min(start + size, length), *more), range(0, length, size)
        )
