"""The values that Step 2 changes: their width, their levels, and running a kernel on them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np

from polysub.generation import loops
from polysub.runtime import kernels
from polysub.runtime.kernels import Cells, cells, integers_of, runner
from polysub.runtime.progress import Progress
from polysub.runtime.threads import Mapper, mapper
from polysub.valuations.box import Box
from polysub.valuations.checks.loops import shape_of
from polysub.valuations.table import Integers, Table, bundle_sizes, integer_type

NO_CHOICES = np.zeros(0, dtype=np.int32)


@dataclass(frozen=True)
class Effort:
    """What a phase took: its sweeps, and how many of them were rounds of strategy iteration."""

    sweeps: int
    rounds: int = 0


class _TooNarrow(Exception):
    """A value does not fit the integers in use."""


class Work:
    """The table that the phases change, in one width of integer. Each unit of its box is one of ``goods``."""

    def __init__(self, table: Table, box: Box, bound: int, steps: int) -> None:
        self.goods = sum(box.units)
        self.compiled = kernels.worth_compiling(bound, steps)
        kind = integer_type(bound)
        self.v = cells(table.numerators.astype(kind), self.compiled)
        # Python compares its integers with minus infinity exactly, and the floor enters no sum.
        self.floor = -min(int(np.iinfo(kind).max), kernels.WORD_BOUND) if self.compiled else -np.inf
        self.threads = kernels.thread_count(self.compiled, steps)
        self.each: Mapper = map
        self.box = box
        self.level = _levels_of(box)
        self.shape = shape_of(box)

    @cached_property
    def by_place(self) -> Cells:
        """The strides, as ``loops.evaluate`` looks them up."""
        strides = np.zeros(loops.PLACES, np.int64)
        strides[(1 << np.arange(self.box.types)) % loops.PLACES] = self.box.strides
        return cells(strides, self.compiled)

    def run(self, kernel: Callable[..., int], parts: list[Integers], *more: Cells, threaded: bool) -> int:
        """The total of a kernel's counts over lists of bundles, no two of which touch the same value."""
        call = partial(runner(kernel, self.compiled), self.v, self.floor)
        each: Mapper = self.each if threaded else map
        counts = list(each(lambda part: call(cells(part, self.compiled), *more), parts))
        if loops.OVERFLOW in counts:
            raise _TooNarrow
        return int(sum(counts))


class Sweeper:
    """Runs a kernel over batches of blocks to and fro, which carries a change both ways.

    That saves about a third of the sweeps.
    """

    def __init__(self, work: Work, kernel: Callable[..., int], order: list[list[Integers]]) -> None:
        self._run, self._order = partial(work.run, kernel), order
        self._next: list[list[Integers]] = []

    def sweep(self, *more: Cells, threaded: bool = False) -> int:
        """How many values the next sweep lowers."""
        order = self._order
        lowered = sum(self._run(batch, *more, threaded=threaded) for batch in order)
        if lowered:
            self._order = self._next or [[block[::-1].copy() for block in batch] for batch in reversed(order)]
            self._next = order
        return lowered


def _levels_of(box: Box) -> Callable[[int], Integers]:
    """The bundles of each size, in increasing order. A table's few, large levels are found one at a time."""
    if not box.binary:
        return [*box.levels(), np.zeros(0, dtype=np.intp)].__getitem__
    sizes = bundle_sizes(box.types)
    return lru_cache(maxsize=1)(lambda size: np.flatnonzero(sizes == size))


def step_two(
    table: Table, box: Box, phase: Callable[[Work, int], Effort], steps: int, progress: Progress | None
) -> tuple[Table, dict[int, Effort]]:
    """Run the phases L = 2 to K in the narrowest integers that hold every value written."""
    bound = table.bound
    while True:
        work, efforts = Work(table, box, bound, steps), {}
        try:
            with mapper(work.threads) as work.each:
                for level in range(2, work.goods + 1):
                    efforts[level] = phase(work, level)
                    if progress:
                        progress("levels", level - 1, work.goods - 1)
        except _TooNarrow:
            bound = 1 - int(work.floor)
        else:
            return type(table)(integers_of(work.v), table.denominator), efforts
