"""Strong substitutes: the local test on the box, where the goods of a condition may repeat a type."""

from collections.abc import Iterator
from dataclasses import dataclass

from polysub.valuations.box import Quantities, quantities_text
from polysub.valuations.checks.local import (
    Kind,
    condition_text,
    counts_as_substitute,
    gap_of,
    worst_conditions,
)
from polysub.valuations.exact import Exact
from polysub.valuations.multiunit.valuation import MultiUnitValuation, checked_multi_unit


@dataclass(frozen=True)
class MultiUnitViolation:
    """One local condition that fails, at the quantities ``bundle`` and one more unit of each of ``types``.

    Types are numbered from 1 and may repeat. ``terms`` are those of a ``Violation``: the first exceeds all
    the others, which the condition forbids.
    """

    kind: Kind
    bundle: Quantities
    types: tuple[int, ...]
    terms: tuple[Exact, ...]

    @property
    def gap(self) -> Exact:
        """By how much the condition fails."""
        return gap_of(self.terms)

    def describe(self) -> str:
        """The failing condition, with its bundles and numbers."""

        def value_text(more: list[int]) -> str:
            return "v" + quantities_text(count + more.count(k) for k, count in enumerate(self.bundle, 1))

        return condition_text(self.kind, self.types, self.terms, value_text)


def is_strong_substitute(valuation: MultiUnitValuation) -> bool:
    """Whether it is a nondecreasing substitute valuation when every unit is a good with its own price."""
    return counts_as_substitute(checked_multi_unit(valuation))


def worst_violations(valuation: MultiUnitValuation) -> Iterator[MultiUnitViolation]:
    """The largest gap of each kind that fails. Ties go to the first bundle of all the units involved."""
    return (MultiUnitViolation(*condition) for condition in worst_conditions(valuation))
