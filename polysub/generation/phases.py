"""Step 2 of Algorithm 1, one phase per level, on the integer numerators of v = μ_o·A − θ."""

from itertools import count, pairwise

import numpy as np

from polysub.errors import InputError
from polysub.generation import loops
from polysub.generation.focus import Focus
from polysub.generation.work import NO_CHOICES, Effort, Sweeper, Work
from polysub.runtime import kernels
from polysub.runtime.kernels import cells
from polysub.valuations.bundles import members
from polysub.valuations.table import Integers

# From this many goods on, the last few goods split a level into blocks for threads to share.
_GOODS_WORTH_BLOCKS = 18
_BLOCK_GOODS = 5
_GOODS_WORTH_A_FOCUS = 21
_SAMPLE = 64


def fast_phase(work: Work, level: int, ordinary_sweeps: int) -> Effort:
    """Ordinary sweeps up to a limit, then strategy iteration, which ends in a time bounded by K alone."""
    bundles = work.level(level)
    threaded = work.threads > 1 and len(bundles) * level > kernels.STEPS_WORTH_THREADS // 4
    parts = np.array_split(bundles, work.threads) if threaded else [bundles]
    work.run(loops.make_submodular, parts, *work.shape, threaded=threaded)

    large = work.box.binary and work.goods >= _GOODS_WORTH_BLOCKS
    tops = work.level(level + 1)
    sweeper = Sweeper(work, loops.sweep, _batches(tops, work.goods) if large else [[tops]])
    moving = large and ordinary_sweeps > 0 and _is_moving(work, tops)
    focus = Focus(work, bundles) if moving and work.goods >= _GOODS_WORTH_A_FOCUS else None
    settled, choices, lowered = bytearray(), NO_CHOICES, len(bundles)
    for sweeps in count(1):
        if sweeps > ordinary_sweeps:
            settled = bytearray(len(work.v))
            if not len(choices):
                choices = cells(np.zeros(len(work.v), dtype=np.int32), work.compiled)
        elif lowered > len(bundles) // 2:
            if focus:
                focus.settle()
            # A record of what is settled cannot pay while most values move. A focus leaves that to one sweep.
            hopeful = sweeps == 2 if focus else sweeps == 1 and not moving
            settled = bytearray(len(work.v) if hopeful else 0)
        elif not settled:
            settled = bytearray(len(work.v))
        lowered = sweeper.sweep(settled, choices, *work.shape, threaded=threaded)
        if not lowered:
            break
        threaded = threaded and (lowered > len(bundles) // 256 or not settled)
        if len(choices):
            work.run(loops.evaluate, [bundles], choices, work.by_place, threaded=False)
    return Effort(sweeps, max(0, sweeps - 1 - ordinary_sweeps))


def _is_moving(work: Work, tops: Integers) -> bool:
    """Whether sweeping a few bundles from all over a level lowers many values."""
    sample = tops[:: len(tops) // _SAMPLE + 1].copy()
    lowered = work.run(loops.sweep, [sample], bytearray(), NO_CHOICES, *work.shape, threaded=False)
    return lowered > len(sample) // 2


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
