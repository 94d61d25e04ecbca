"""How a market asks a buyer for values: by what one more good adds to the goods taken so far.

A family supplies two functions of (data, state, good), with goods counted from 0. ``gain`` is the marginal
value of a good that is not yet taken, and ``take`` adds the good and returns the same number. The state is
a list of integers, which are all 0 for the empty bundle. The loops of ``markets`` need nothing else.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from polysub.runtime.kernels import Cells
from polysub.valuations.exact import Exact, exact

Step: TypeAlias = Callable[[Any, Cells, int], Any]


@dataclass(frozen=True)
class Marginals:
    """A buyer's marginal values, times some denominator.

    ``data`` holds flat sequences of integers, and the state has ``cells`` entries. No value of a bundle,
    and no amount in the data, exceeds ``bound``. Without one, the functions call Python, and never compile.
    """

    gain: Step
    take: Step
    data: tuple[Any, ...]
    cells: int
    bound: int | None


def by_values(value: Callable[[int], Exact], denominator: int) -> Marginals:
    """The marginal values of any function of the bit mask. The state is the bundle and its value."""

    def scaled(bundle: int) -> Exact:
        return exact(value(bundle) * denominator)

    return Marginals(_gain, _take, (value if denominator == 1 else scaled,), 2, None)


def _gain(data: Any, state: Cells, good: int) -> Any:
    return data[0](state[0] | 1 << good) - state[1]


def _take(data: Any, state: Cells, good: int) -> Any:
    gain = _gain(data, state, good)
    state[0] |= 1 << good
    state[1] += gain
    return gain
