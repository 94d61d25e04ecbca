"""Step 2 of Algorithm 1, one phase per level, on the integer numerators of v = μ_o·A − θ."""

from itertools import combinations, count, pairwise

import numpy as np

from polysub.errors import InputError
from polysub.generation import loops
from polysub.generation.work import Effort, Work
from polysub.runtime import kernels
from polysub.runtime.kernels import Cells, cells, integers_of
from polysub.valuations.bundles import members
from polysub.valuations.table import Integers

# From this many goods on, a level has a focus, and its last few goods split it into blocks for threads.
_GOODS_WORTH_BLOCKS = 18
_BLOCK_GOODS = 5
_SAMPLE = 64
_TOPS_WORTH_BLOCKS = 60_000
_LOCAL_SWEEPS_PER_GOOD = 8
_NO_CHOICES = np.zeros(0, dtype=np.int32)


def fast_phase(work: Work, level: int, ordinary_sweeps: int) -> Effort:
    """Ordinary sweeps up to a limit, then strategy iteration, which ends in a time bounded by K alone."""
    bundles = work.level(level)
    threaded = work.threads > 1 and len(bundles) * level > kernels.STEPS_WORTH_THREADS // 4
    parts = np.array_split(bundles, work.threads) if threaded else [bundles]
    work.run(work.loops.make_submodular, parts, threaded=threaded)

    large = not work.box and work.goods >= _GOODS_WORTH_BLOCKS
    tops = work.level(level + 1)
    sweeper, focus = _Sweeper(work, tops, in_blocks=large), None
    if large and ordinary_sweeps:
        sample = tops[:: len(tops) // _SAMPLE + 1].copy()
        if work.run(loops.sweep, [sample], bytearray(), _NO_CHOICES, threaded=False) > len(sample) // 2:
            focus = _Focus(work, bundles)
    settled, choices, lowered = bytearray(), _NO_CHOICES, len(bundles)
    for sweeps in count(1):
        if sweeps > ordinary_sweeps:
            settled = bytearray(len(work.v))
            if not len(choices):
                choices = cells(np.zeros(len(work.v), dtype=np.int32), work.compiled)
        elif lowered > len(bundles) // 2:
            if focus:
                focus.settle()
            # A record of what is settled cannot pay while most values move, as they do after a focus.
            settled = bytearray(len(work.v) if sweeps == (2 if focus else 1) else 0)
        elif not settled:
            settled = bytearray(len(work.v))
        lowered = sweeper.sweep(settled, choices, threaded)
        if not lowered:
            break
        threaded = threaded and (lowered > len(bundles) // 256 or not settled)
        if len(choices):
            work.run(work.loops.evaluate, [bundles], choices, threaded=False)
    return Effort(sweeps, max(0, sweeps - 1 - ordinary_sweeps))


class _Sweeper:
    """Sweeps some bundles to and fro, which carries a change both ways and saves a third of the sweeps."""

    def __init__(self, work: Work, tops: Integers, in_blocks: bool) -> None:
        self._work = work
        self._order = _batches(tops, work.goods) if in_blocks else [[tops]]
        self._next: list[list[Integers]] = []

    def sweep(self, settled: bytearray, choices: Cells, threaded: bool) -> int:
        """How many values the next sweep lowers."""
        order = self._order
        lowered = sum(
            self._work.run(self._work.loops.sweep, part, settled, choices, threaded=threaded)
            for part in order
        )
        if lowered:
            self._order = self._next or [[block[::-1].copy() for block in batch] for batch in reversed(order)]
            self._next = order
        return lowered


class _Focus:
    """A few low values drag a whole level down, a little in each sweep.

    Nearly all of that fall shows within three swaps of them. So their neighbourhood is swept until it rests,
    and then one sweep of the level spreads the result.
    """

    def __init__(self, work: Work, bundles: Integers) -> None:
        self._work, self._bundles = work, bundles
        self._start = integers_of(work.v)[bundles]
        self._visited: set[int] = set()

    def settle(self) -> None:
        """Sweep around the low values, unless they are many or have all had their turn."""
        work, centres = self._work, self._centres()
        if len(centres) > 2 * work.goods or centres <= self._visited:
            return
        self._visited |= centres
        tops = np.sort(np.concatenate([_tops_near(centre, work.goods) for centre in centres]))
        large = len(tops) >= _TOPS_WORTH_BLOCKS
        sweeper = _Sweeper(work, tops[np.diff(tops, prepend=-1) > 0], in_blocks=large)
        for _ in range(_LOCAL_SWEEPS_PER_GOOD * work.goods):
            if not sweeper.sweep(bytearray(), _NO_CHOICES, threaded=large):
                break

    def _centres(self) -> set[int]:
        """At first, where each good adds least. After a sweep, the values that have not fallen."""
        work, bundles = self._work, self._bundles
        if self._visited:
            return set(bundles[integers_of(work.v)[bundles] == self._start][: 2 * work.goods + 1].tolist())
        lowest = cells(np.zeros(work.goods, np.int64), work.compiled)
        work.run(loops.find_lowest, [bundles], lowest, threaded=False)
        return set(map(int, lowest))


def _tops_near(centre: int, goods: int) -> Integers:
    """The bundles, one larger than ``centre``, that lack at most two of its goods."""

    def subsets(bundle: int, size: int) -> Integers:
        return np.fromiter(map(sum, combinations([1 << k - 1 for k in members(bundle)], size)), np.int64)

    outside = (1 << goods) - 1 ^ centre
    changes = [np.bitwise_or.outer(subsets(centre, n), subsets(outside, n + 1)).ravel() for n in range(3)]
    near: Integers = np.concatenate(changes) ^ centre
    return near


def _batches(tops: Integers, goods: int) -> list[list[Integers]]:
    """A level cut into batches of blocks. The blocks of a batch may run in any order, or at once.

    A block holds the bundles that agree on the last t goods. Two bundles share a value on the level below
    only if they differ by one swap. Number those t goods 1 to t: then the two lie in one block, or their
    sums over those goods differ modulo t + 1. That sum picks the batch.
    """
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
