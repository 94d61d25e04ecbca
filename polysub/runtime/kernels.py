"""Running one loop in two ways: compiled on machine integers, or interpreted on Python's big integers.

A kernel is a plain function of flat integer sequences. Compiled, it gets NumPy arrays of any width and
computes in 64 bits. Interpreted, it gets lists, so nothing can overflow.
"""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from polysub.runtime import compiling
from polysub.runtime.threads import default_threads, mapper

# An array when compiled, a list when interpreted.
Cells: TypeAlias = Any

# A kernel adds or subtracts at most eight entries, so 64 bits hold every result on entries up to this.
WORD_BOUND = (1 << 60) - 1

# The interpreter takes about as long over this many inner steps as numba takes to start.
_STEPS_WORTH_COMPILING = 2_000_000
STEPS_WORTH_THREADS = 1_000_000

_Function = TypeVar("_Function", bound=Callable[..., Any])
_steps_asked = 0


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
    return compiling.compiled(kernel) if compiled else kernel


def cells(integers: NDArray[Any], compiled: bool) -> Cells:
    """An array in the form that ``runner(kernel, compiled)`` takes."""
    return integers if compiled else integers.tolist()


def integers_of(table: Cells) -> NDArray[Any]:
    """The inverse of ``cells``."""
    return np.array(table, dtype=object) if isinstance(table, list) else cast(NDArray[Any], table)


def thread_count(compiled: bool, steps: int) -> int:
    """How many threads a job gets: ``NUMBA_NUM_THREADS`` or every core, if it is large and compiled."""
    return default_threads() if compiled and steps >= STEPS_WORTH_THREADS else 1


def scan(
    kernel: Callable[..., Any], table: NDArray[Any], bound: int, steps: int, *more: int, bundles: int = 0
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
