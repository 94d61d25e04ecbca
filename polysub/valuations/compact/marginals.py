"""How a market asks a buyer for values: by what one more good adds to the goods taken so far.

A family supplies two functions of (data, state, good), with goods counted from 0. ``gain`` is the marginal
value of a good that is not yet taken, and ``take`` adds the good and returns the same number. The state is
a list of integers, which are all 0 for the empty bundle. The two kernels here need nothing else.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

from polysub.runtime.kernels import Cells
from polysub.valuations.exact import Exact, exact

Step: TypeAlias = Callable[[Any, Cells, int], Any]


@dataclass(frozen=True)
class Marginals:
    """A buyer's marginal values, times some denominator.

    ``data`` holds flat sequences of integers, and the state has ``cells`` entries. No value of a bundle,
    and no amount in the data, exceeds ``bound``. Without one, the functions call Python, and never compile.
    If only some goods can add anything, they are listed in ``wanted``.
    """

    gain: Step
    take: Step
    data: tuple[Any, ...]
    cells: int
    bound: int | None
    wanted: list[int] | None = None


def by_values(value: Callable[[int], Exact], factor: int, strides: tuple[int, ...] = ()) -> Marginals:
    """The marginal values of any function of the bit mask, or with ``strides`` of the index in a box.

    The state is the bundle and its value.
    """

    def scaled(bundle: int) -> Exact:
        return exact(value(bundle) * factor)

    return Marginals(_gain, _take, (value if factor == 1 else scaled, strides), 2, None)


def _gain(data: Any, state: Cells, good: int) -> Any:
    return data[0](state[0] + (data[1][good] if data[1] else 1 << good)) - state[1]


def _take(data: Any, state: Cells, good: int) -> Any:
    gain = _gain(data, state, good)
    state[0] += data[1][good] if data[1] else 1 << good
    state[1] += gain
    return gain


@cache
def exchanges_for(gain: Step, take: Step) -> Callable[..., None]:
    """The kernel that lists a family's exchanges."""

    def exchanges(data: Any, state: Cells, held: Cells, others: Cells, table: Cells) -> None:
        """Fill ``Part.exchanges``, given the ``others``: the goods outside the bundle that can add to it."""
        width, whole = len(table) // (len(held) + 1), 0
        for released in range(len(held), -1, -1):
            for cell in range(len(state)):
                state[cell] = 0
            kept = 0
            for n in range(len(held)):
                if n != released:
                    kept += take(data, state, held[n])
            if released == len(held):
                whole = kept
            for cell in range(released * width, (released + 1) * width):
                table[cell] = kept - whole
            for n in range(len(others)):
                table[released * width + others[n]] += gain(data, state, others[n])

    return _named(exchanges, gain)


@cache
def greedy_for(gain: Step, take: Step) -> Callable[..., tuple[int, bool]]:
    """The kernel that finds a family's greedy demand."""

    def greedy(
        data: Any,
        state: Cells,
        types: Cells,
        held: Cells,
        asks: Cells,
        surplus: Cells,
        unsold: Cells,
        chosen: Cells,
    ) -> tuple[int, bool]:
        """Add the good of the greatest surplus, the first on a tie. List the unsold ones, and count them.

        ``surplus`` starts as an upper bound, and 0 for a held good. By submodularity it stays one, so it is
        brought up to date only where it might be the greatest. The work ends when no unsold good can follow.
        The second result says that no good at all is worth adding. Goods may share their ``types``.
        """
        for n in range(len(held)):
            take(data, state, types[held[n]])
        count, content = 0, True
        while True:
            best, most, wanted = 0, 0, False
            for good in range(len(asks)):
                if surplus[good] > most:
                    surplus[good] = gain(data, state, types[good]) - asks[good]
                    if surplus[good] > most:
                        best, most = good, surplus[good]
                wanted |= (surplus[good] > 0) & unsold[good]
            content &= not most
            if not wanted:
                return count, content
            take(data, state, types[best])
            surplus[best] = 0
            if unsold[best]:
                chosen[count] = best
                count += 1

    return _named(greedy, gain)


def _named(kernel: Callable[..., Any], gain: Step) -> Callable[..., Any]:
    """The cache on disk keeps one version under each name, so each family's kernel needs its own."""
    kernel.__name__ = kernel.__qualname__ = f"{kernel.__name__}_{gain.__module__.rpartition('.')[2]}"
    return kernel
