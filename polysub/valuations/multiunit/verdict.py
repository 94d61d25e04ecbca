"""Both tests of a multi-unit valuation, with the evidence for each failure."""

from dataclasses import dataclass
from itertools import count

from polysub.valuations.display import html_table
from polysub.valuations.multiunit.hull import MAX_HULL_ENTRIES
from polysub.valuations.multiunit.strong import MultiUnitViolation, is_strong_substitute, worst_violations
from polysub.valuations.multiunit.valuation import MultiUnitValuation
from polysub.valuations.multiunit.weak import DemandFall, demand_fall
from polysub.valuations.multiunit.wording import DemandTie, demand_tie


@dataclass(frozen=True)
class MultiUnitVerdict:
    """The result of ``check_multi_unit``: true for a strong substitute.

    ``violations`` has the largest gap of each kind of local condition that fails, as in a ``Verdict``.
    ``prices`` is set where ``weak`` is False. ``weak`` is None where the box is too large to decide it.

    ``weak`` asks for a submodular indirect utility, and ``literal`` for the paper's wording, which is more.
    ``literal`` is None unless it was asked for or follows from the rest. ``tie`` is set if it alone fails.
    """

    violations: tuple[MultiUnitViolation, ...]
    weak: bool | None
    prices: DemandFall | None = None
    literal: bool | None = None
    tie: DemandTie | None = None

    @property
    def strong(self) -> bool:
        return not self.violations

    @property
    def summary(self) -> str:
        """What was decided, in a sentence without its full stop.

        Without monotonicity, a valuation that fails may still meet a definition at all nonnegative prices,
        so it is not said to be no substitute.
        """
        failing = [violation.kind for violation in self.violations]
        if not failing:
            return "A strong substitute valuation, and so a weak one"
        if failing == ["monotonicity"]:
            return "Not nondecreasing, but M♮-concave: it has the strong and the weak substitutes property"
        falls = "monotonicity" in failing
        strong = "Not nondecreasing, nor M♮-concave" if falls else "Not a strong substitute valuation"
        if self.weak is None:
            return f"{strong}. Weak substitutes are not decided past {MAX_HULL_ENTRIES:,} bundles"
        if falls:
            return f"{strong}. Over all real prices it is {'' if self.weak else 'not '}a weak substitute"
        if self.weak:
            return "A weak substitute valuation, but not a strong one"
        return "Neither a strong nor a weak substitute valuation"

    def __bool__(self) -> bool:
        return self.strong

    def _repr_html_(self) -> str:
        rows = [(str(violation.kind), violation.describe()) for violation in self.violations]
        rows += [("weak substitutes", self.prices.describe())] if self.prices else []
        rows += [("the paper's wording", self.tie.describe())] if self.tie else []
        html = html_table(("fails", "because"), rows, self.summary)
        if shown := self.prices or self.tie:
            html += html_table(("type", "p", "q"), zip(count(1), shown.p, shown.q))
        return html


def check_multi_unit(valuation: MultiUnitValuation, *, literal: bool = False) -> MultiUnitVerdict:
    """Test for strong and for weak substitutes, and return the evidence for any failure.

    :param literal: also decide the paper's wording of weak substitutes, which can take much longer.

    >>> verdict = check_multi_unit(MultiUnitValuation.from_values([2, 1], [0, 2, 4, 4, 4, 4]))
    >>> verdict.strong, verdict.weak
    (False, True)
    >>> verdict.violations[0].describe()
    'v(2,0) + v(0,1) = 8 exceeds v(1,1) + v(1,0) = 6'
    """
    return verdict_of(valuation, weak_needed=literal, literal=literal)


def is_weak_substitute(valuation: MultiUnitValuation, *, literal: bool = False) -> bool:
    """Whether the indirect utility, at one price per type, is submodular.

    A box that is too large to decide this is an ``InputError``.

    :param literal: ask for the paper's wording instead, which implies it. Whichever bundle is demanded, when
        some prices rise, a bundle is demanded that keeps its units of the other types.
    """
    verdict = verdict_of(valuation, weak_needed=True, literal=literal)
    return bool(verdict.literal if literal else verdict.weak)


def verdict_of(
    valuation: MultiUnitValuation, *, weak_needed: bool, literal: bool = False
) -> MultiUnitVerdict:
    """Both verdicts. A box too large for the weak test is refused if that verdict is needed."""
    violations = () if is_strong_substitute(valuation) else tuple(worst_violations(valuation))
    failing = {violation.kind for violation in violations}
    # The edges of an M♮-concave function move one unit, or swap two; and one type has no complement.
    if failing <= {"monotonicity"} or len(valuation.units) == 1:
        return MultiUnitVerdict(violations, True, literal=True)
    if valuation.box.size > MAX_HULL_ENTRIES and not weak_needed:
        return MultiUnitVerdict(violations, None)
    nondecreasing = "monotonicity" not in failing
    if prices := demand_fall(valuation, nondecreasing):
        return MultiUnitVerdict(violations, False, prices, literal=False)
    if not literal:
        return MultiUnitVerdict(violations, True)
    tie = demand_tie(valuation, nondecreasing)
    return MultiUnitVerdict(violations, True, literal=tie is None, tie=tie)
