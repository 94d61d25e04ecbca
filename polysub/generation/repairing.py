"""Steps 2 and 3 of Algorithm 1: the deterministic part, which turns any valuation into a substitute."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from polysub.errors import whole_number
from polysub.generation.phases import Effort, Work, fast_phase, literal_phase, step_two
from polysub.runtime.progress import Progress
from polysub.valuations.bundles import bundle_text, mask_of, members
from polysub.valuations.display import html_table
from polysub.valuations.exact import Exact, exact, ratio
from polysub.valuations.table import Table, linear_table
from polysub.valuations.valuation import Valuation, checked_valuation


@dataclass(frozen=True)
class Change:
    """A bundle whose value a repair moved."""

    bundle: tuple[int, ...]
    before: Exact
    after: Exact


@dataclass(frozen=True)
class RepairReport:
    """A repaired ``valuation``, what moved from the ``original``, and the work it took.

    ``sweeps`` maps each level L = 2 to K to its number of sweeps, counting the last, which changes nothing.
    ``strategy_rounds`` says how many of them were rounds of strategy iteration.
    """

    original: Valuation
    valuation: Valuation
    sweeps: dict[int, int]
    strategy_rounds: dict[int, int]

    @cached_property
    def difference(self) -> Table:
        """The new value less the old, indexed by bit mask."""
        return self.valuation.values.minus(self.original.values)

    @cached_property
    def theta_increase(self) -> Table:
        """θ − θ_o, the work of Step 2, indexed by bit mask. No entry is negative."""
        return linear_table(self.mu_increase).minus(self.difference)

    @property
    def mu_increase(self) -> tuple[Exact, ...]:
        """μ − μ_o, the work of Step 3, for goods 1 to K. No entry is negative."""
        return tuple(self.difference[1 << bit] for bit in range(self.original.goods))

    @property
    def moved(self) -> int:
        """How many bundles changed in value."""
        return int(np.count_nonzero(self.difference.numerators))

    @property
    def largest_change(self) -> Exact:
        """The most that any value moved, up or down."""
        return ratio(self.difference.bound, self.difference.denominator)

    def changes(self) -> Iterator[Change]:
        """The bundles that changed in value, the largest change first, and then by bit mask."""
        difference = self.difference.numerators
        moved = np.flatnonzero(difference)
        for bundle in map(int, moved[np.argsort(-abs(difference[moved]), kind="stable")]):
            yield Change(members(bundle), self.original.values[bundle], self.valuation.values[bundle])

    def _repr_html_(self) -> str:
        names = self.original.names
        rows = (
            (bundle_text(mask_of(c.bundle), names), c.before, c.after, c.after - c.before)
            for c in self.changes()
        )
        title = f"{self.moved:,} of {len(self.difference):,} values moved, by at most {self.largest_change}"
        return html_table(("bundle", "before", "after", "change"), rows, title, total=self.moved)


def repair(valuation: Valuation, *, progress: Progress | None = None) -> Valuation:
    """The substitute valuation that Steps 2 and 3 of Algorithm 1 make from a valuation's θ and μ.

    Level by level, θ rises to the least function that is supermodular and satisfies S3. Then μ rises just
    enough to make v nondecreasing. A substitute valuation comes back unchanged.

    >>> repair(Valuation.from_values([0, 1, 1, 3])).values
    (0, 1, 1, 2)
    """
    return repair_report(valuation, progress=progress).valuation


def repair_report(
    valuation: Valuation, *, ordinary_sweeps: int | None = None, progress: Progress | None = None
) -> RepairReport:
    """``repair``, with what moved and the sweeps that it took.

    A level switches to strategy iteration after ``ordinary_sweeps`` sweeps, 2K by default. The repaired
    valuation is the same for every choice.

    >>> report = repair_report(Valuation.from_values([0, 1, 1, 3]))
    >>> list(report.changes())
    [Change(bundle=(1, 2), before=3, after=2)]
    """
    goods = checked_valuation(valuation).goods
    limit = 2 * goods if ordinary_sweeps is None else whole_number(ordinary_sweeps, "ordinary_sweeps", 0)
    return _repair(valuation, partial(fast_phase, ordinary_sweeps=limit), 8 * goods << goods, progress)


def repair_literally(
    valuation: Valuation, *, max_sweeps: int = 100_000, progress: Progress | None = None
) -> RepairReport:
    """The same repair by the paper's own loops, for the sake of their ``sweeps``.

    A sweep takes the bundles A by bit mask, then i < j, then k, each in increasing order. The number of
    sweeps can grow with the values, so a level that needs more than ``max_sweeps`` is an ``InputError``.
    """
    goods = checked_valuation(valuation).goods
    phase = partial(literal_phase, max_sweeps=whole_number(max_sweeps, "max_sweeps", 1))
    return _repair(valuation, phase, goods**3 << goods >> 2, progress)


def _repair(
    valuation: Valuation, phase: Callable[[Work, int], Effort], steps: int, progress: Progress | None
) -> RepairReport:
    table, efforts = step_two(valuation.values, phase, steps, progress)
    return RepairReport(
        valuation,
        Valuation(_step_three(table), valuation.names),
        {level: effort.sweeps for level, effort in efforts.items()},
        {level: effort.rounds for level, effort in efforts.items()},
    )


def _step_three(v: Table) -> Table:
    """Raise μ until v is nondecreasing. By submodularity a good adds least when it comes last."""
    everything = len(v) - 1
    deficits = [
        exact(min(0, v[everything] - v[everything ^ 1 << bit])) for bit in range(everything.bit_length())
    ]
    return v.minus(linear_table(deficits)) if any(deficits) else v
