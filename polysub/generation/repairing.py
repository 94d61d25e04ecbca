"""Steps 2 and 3 of Algorithm 1: the deterministic part, which turns any valuation into a substitute."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Generic, TypeVar, overload

import numpy as np

from polysub.errors import whole_number
from polysub.generation.phases import fast_phase, literal_phase
from polysub.generation.work import Effort, Work, step_two
from polysub.runtime.progress import Progress
from polysub.valuations.box import Box
from polysub.valuations.display import brief, html_table
from polysub.valuations.exact import Exact, exact, number_text, ratio
from polysub.valuations.multiunit.valuation import MultiUnitValuation
from polysub.valuations.table import Table
from polysub.valuations.valuation import Buyer, Valuation, as_tabulated

_Repaired = TypeVar("_Repaired", Valuation, MultiUnitValuation)


@dataclass(frozen=True)
class Change:
    """A bundle whose value a repair moved: its goods, or for a multi-unit valuation its quantities."""

    bundle: tuple[int, ...]
    before: Exact
    after: Exact


@brief
@dataclass(frozen=True)
class RepairReport(Generic[_Repaired]):
    """A repaired ``valuation``, what moved from the ``original``, and the work it took.

    ``sweeps`` maps each level L = 2 to K to its number of sweeps, counting the last, which changes nothing.
    ``strategy_rounds`` says how many of them were rounds of strategy iteration.
    """

    original: _Repaired
    valuation: _Repaired
    sweeps: dict[int, int]
    strategy_rounds: dict[int, int]

    @cached_property
    def difference(self) -> Table:
        """The new value less the old, indexed as the values are."""
        return self.valuation.values.minus(self.original.values)

    @cached_property
    def theta_increase(self) -> Table:
        """θ − θ_o, the work of Step 2, indexed as the values are. No entry is negative."""
        rise = self.original.box.linear(self.mu_increase).minus(self.difference)
        return type(self.difference)(rise.numerators, rise.denominator)

    @property
    def mu_increase(self) -> tuple[Exact, ...]:
        """μ − μ_o, the work of Step 3, for each good or type. No entry is negative."""
        return tuple(self.difference[stride] for stride in self.original.box.strides)

    @property
    def moved(self) -> int:
        """How many bundles changed in value."""
        return int(np.count_nonzero(self.difference.numerators))

    @property
    def largest_change(self) -> Exact:
        """The most that any value moved, up or down."""
        return ratio(self.difference.bound, self.difference.denominator)

    def changes(self) -> Iterator[Change]:
        """The bundles that changed in value, the largest change first, and then in their order."""
        difference = self.difference.numerators
        moved = np.flatnonzero(difference)
        spell = self.original.box.spell
        for bundle in map(int, moved[np.argsort(-abs(difference[moved]), kind="stable")]):
            yield Change(spell(bundle), self.original.values[bundle], self.valuation.values[bundle])

    def _repr_html_(self) -> str:
        rows = (
            (change_text(c, self.original), c.before, c.after, c.after - c.before) for c in self.changes()
        )
        largest = number_text(self.largest_change)
        title = f"{self.moved:,} of {len(self.difference):,} values moved, by at most {largest}"
        return html_table(("bundle", "before", "after", "change"), rows, title, total=self.moved)


def change_text(change: Change, valuation: Valuation | MultiUnitValuation) -> str:
    """A change's bundle, as a person reads it."""
    return valuation.box.text(change.bundle, valuation.names)


@overload
def repair(valuation: MultiUnitValuation, *, progress: Progress | None = None) -> MultiUnitValuation: ...
@overload
def repair(valuation: Buyer, *, progress: Progress | None = None) -> Valuation: ...
def repair(valuation: Any, *, progress: Progress | None = None) -> Any:
    """The substitute valuation that Steps 2 and 3 of Algorithm 1 make from a valuation's θ and μ.

    Level by level, θ rises to the least function that is supermodular and satisfies S3. Then μ rises just
    enough to make v nondecreasing. A substitute valuation comes back unchanged. A multi-unit valuation is
    repaired on its box, to the strong substitute that the table with a good per unit would give.

    >>> repair(Valuation.from_values([0, 1, 1, 3])).values
    (0, 1, 1, 2)
    """
    return repair_report(valuation, progress=progress).valuation


def repair_report(
    valuation: Buyer | MultiUnitValuation,
    *,
    ordinary_sweeps: int | None = None,
    progress: Progress | None = None,
) -> RepairReport[Any]:
    """``repair``, with what moved and the sweeps that it took.

    A level switches to strategy iteration after ``ordinary_sweeps`` sweeps: by default twice the number of
    goods, or of units. The repaired valuation is the same for every choice.

    >>> report = repair_report(Valuation.from_values([0, 1, 1, 3]))
    >>> list(report.changes())
    [Change(bundle=(1, 2), before=3, after=2)]
    """
    given = as_tabulated(valuation)
    box = given.box
    limit = (
        2 * sum(box.units) if ordinary_sweeps is None else whole_number(ordinary_sweeps, "ordinary_sweeps", 0)
    )
    return _repair(given, partial(fast_phase, ordinary_sweeps=limit), 8 * box.types * box.size, progress)


def repair_literally(
    valuation: Buyer | MultiUnitValuation, *, max_sweeps: int = 100_000, progress: Progress | None = None
) -> RepairReport[Any]:
    """The same repair by the paper's own loops, for the sake of their ``sweeps``.

    A sweep takes the bundles A by bit mask, then i < j, then k, each in increasing order. The number of
    sweeps can grow with the values, so a level that needs more than ``max_sweeps`` is an ``InputError``.
    For a multi-unit valuation they run on the table with a good per unit.
    """
    given: Any = as_tabulated(valuation)
    if given.box.counted:
        report = repair_literally(given.valuation(), max_sweeps=max_sweeps, progress=progress)
        types = [k for k, n in enumerate(given.units) for _ in range(n)]
        values = MultiUnitValuation.from_valuation(report.valuation, types).values
        return replace(report, original=given, valuation=replace(given, values=values))
    goods = given.goods
    phase = partial(literal_phase, max_sweeps=whole_number(max_sweeps, "max_sweeps", 1))
    return _repair(given, phase, goods**3 << goods >> 2, progress)


def _repair(
    valuation: Any, phase: Callable[[Work, int], Effort], steps: int, progress: Progress | None
) -> RepairReport[Any]:
    table, efforts = step_two(valuation.values, valuation.box, phase, steps, progress)
    return RepairReport(
        valuation,
        replace(valuation, values=_step_three(table, valuation.box)),
        {level: effort.sweeps for level, effort in efforts.items()},
        {level: effort.rounds for level, effort in efforts.items()},
    )


def _step_three(v: Table, box: Box) -> Table:
    """Raise μ until v is nondecreasing. By submodularity a good adds least when it comes last."""
    deficits = [exact(min(0, v[-1] - v[-1 - stride])) for stride in box.strides]
    return v.minus(box.linear(deficits)) if any(deficits) else v
