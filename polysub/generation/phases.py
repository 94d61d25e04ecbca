"""Step 2 of Algorithm 1, one phase per level, on the integer numerators of v = μ_o·A − θ."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import count, pairwise

import numpy as np

from polysub.errors import InputError
from polysub.generation import loops
from polysub.generation.strategies import evaluate
from polysub.runtime import kernels
from polysub.runtime.kernels import Cells, cells, integers_of, runner
from polysub.runtime.progress import Progress
from polysub.runtime.threads import Mapper, mapper
from polysub.valuations.bundles import members
from polysub.valuations.table import Integers, Table, bundle_sizes, integer_type, magnitude

# From this many goods on, the last few goods split a level into blocks for threads to share.
_GOODS_WORTH_BLOCKS = 18
_BLOCK_GOODS = 5


@dataclass(frozen=True)
class Effort:
    """What a phase took: its sweeps, and how many of them were rounds of strategy iteration."""

    sweeps: int
    rounds: int = 0


class _TooNarrow(Exception):
    """A value does not fit the integers in use."""


class Work:
    """The table that the phases change, in one width of integer."""

    def __init__(self, table: Table, bound: int, steps: int) -> None:
        self.goods = len(table).bit_length() - 1
        self.compiled = kernels.worth_compiling(bound, steps)
        kind = integer_type(bound)
        self.v = cells(table.numerators.astype(kind), self.compiled)
        # Python compares its integers with minus infinity exactly, and the floor enters no sum.
        self.floor = -min(int(np.iinfo(kind).max), kernels.WORD_BOUND) if self.compiled else -np.inf
        self.threads = kernels.thread_count(self.compiled, steps)
        self.each: Mapper = map
        self._sizes = bundle_sizes(self.goods)

    def level(self, size: int) -> Integers:
        """The bundles of one size, in increasing order."""
        return np.flatnonzero(self._sizes == size)

    def run(self, kernel: Callable[..., int], parts: list[Integers], *more: Cells, threaded: bool) -> int:
        """The total of a kernel's counts over lists of bundles, no two of which touch the same value."""
        call = partial(runner(kernel, self.compiled), self.v, self.floor)
        each: Mapper = self.each if threaded else map
        counts = list(each(lambda part: call(cells(part, self.compiled), *more), parts))
        if loops.OVERFLOW in counts:
            raise _TooNarrow
        return int(sum(counts))

    def store(self, values: Integers) -> None:
        """Replace the table."""
        if -magnitude(values) < self.floor:
            raise _TooNarrow
        self.v[:] = cells(values, self.compiled)


def step_two(
    table: Table, phase: Callable[[Work, int], Effort], steps: int, progress: Progress | None
) -> tuple[Table, dict[int, Effort]]:
    """Run the phases L = 2 to K in the narrowest integers that hold every value written."""
    bound = table.bound
    while True:
        work, efforts = Work(table, bound, steps), {}
        try:
            with mapper(work.threads) as work.each:
                for level in range(2, work.goods + 1):
                    efforts[level] = phase(work, level)
                    if progress:
                        progress("levels", level - 1, work.goods - 1)
        except _TooNarrow:
            bound = 1 - int(work.floor)
        else:
            return Table(integers_of(work.v), table.denominator), efforts


def fast_phase(work: Work, level: int, ordinary_sweeps: int) -> Effort:
    """Ordinary sweeps up to a limit, then strategy iteration, which ends in a time bounded by K alone."""
    bundles = work.level(level)
    threaded = work.threads > 1 and len(bundles) * level > kernels.STEPS_WORTH_THREADS // 4
    parts = np.array_split(bundles, work.threads) if threaded else [bundles]
    work.run(loops.make_submodular, parts, threaded=threaded)

    order = _batches(work.level(level + 1), work.goods)
    settled, choices = bytearray(len(work.v)), np.zeros(0, dtype=np.int32)
    for sweeps in count(1):
        if sweeps > ordinary_sweeps:
            settled = bytearray(len(work.v))
            choices = choices if len(choices) else np.zeros(len(work.v), dtype=np.int32)
        lowered = sum(work.run(loops.sweep, batch, settled, choices, threaded=threaded) for batch in order)
        if not lowered:
            break
        threaded = threaded and lowered > len(bundles) // 256
        if len(choices):
            work.store(evaluate(integers_of(work.v), choices))
        elif lowered > len(bundles) // 2:  # so much is moving that a record of what is settled cannot pay
            settled = bytearray()
        elif not settled:
            settled = bytearray(len(work.v))
        # Sweeping to and fro carries a change both ways, and saves about a third of the sweeps.
        order = [[block[::-1].copy() for block in batch] for batch in reversed(order)]
    return Effort(sweeps, max(0, sweeps - 1 - ordinary_sweeps))


def _batches(tops: Integers, goods: int) -> list[list[Integers]]:
    """A level cut into batches of blocks. The blocks of a batch may run in any order, or at once.

    A block holds the bundles that agree on the last t goods. Two bundles share a value on the level below
    only if they differ by one swap. Number those t goods 1 to t: then the two lie in one block, or their
    sums over those goods differ modulo t + 1. That sum picks the batch.
    """
    if goods < _GOODS_WORTH_BLOCKS:
        return [[tops]]
    cuts = np.searchsorted(tops, np.arange((1 << _BLOCK_GOODS) + 1) << goods - _BLOCK_GOODS)
    batches: list[list[Integers]] = [[] for _ in range(_BLOCK_GOODS + 1)]
    for pattern, (start, stop) in enumerate(pairwise(cuts)):
        batches[sum(members(pattern)) % len(batches)].append(tops[start:stop])
    return [sorted(batch, key=len, reverse=True) for batch in batches]


def literal_phase(work: Work, level: int, max_sweeps: int) -> Effort:
    """A phase exactly as the paper has it."""
    bases = [work.level(level - 2)]
    work.run(loops.literal_pass, bases, threaded=False)
    for sweeps in range(1, max_sweeps + 1):
        if not work.run(loops.literal_sweep, bases, threaded=False):
            return Effort(sweeps)
    raise InputError(
        f"the paper's loops need more than {max_sweeps:,} sweeps at level {level};"
        " repair gives the same result without them"
    )
