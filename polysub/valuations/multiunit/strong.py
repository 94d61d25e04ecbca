"""Strong substitutes: the local test on the box, where the goods of a condition may repeat a type."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement
from operator import attrgetter, itemgetter
from typing import Any

import numpy as np

from polysub.runtime.kernels import Cells, scan
from polysub.valuations.box import Quantities, quantities_text
from polysub.valuations.checks.substitutes import KINDS, Kind
from polysub.valuations.exact import Exact, exact, number_text
from polysub.valuations.multiunit.loops import all_hold, worst_gaps
from polysub.valuations.multiunit.valuation import MultiUnitValuation, checked_multi_unit

# For each term of a condition, which of its goods i, j, k each of the term's bundles adds to x.
_TERMS: dict[Kind, tuple[tuple[tuple[int, ...], ...], ...]] = {
    "monotonicity": (((),), ((0,),)),
    "submodularity": (((0, 1), ()), ((0,), (1,))),
    "s3": (((0, 1), (2,)), ((0, 2), (1,)), ((1, 2), (0,))),
}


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
        return exact(self.terms[0] - max(self.terms[1:]))

    def describe(self) -> str:
        """The failing condition, with its bundles and numbers."""
        sums = (
            " + ".join(f"v{quantities_text(bundle)}" for bundle in term)
            for term in _term_bundles(self.kind, self.bundle, self.types)
        )
        terms = (f"{text} = {number_text(value)}" for text, value in zip(sums, self.terms, strict=True))
        first, *others = dict.fromkeys(terms)  # with a repeated type, two terms of S3 are the same
        return f"{first} exceeds {' and '.join(others)}"


def is_strong_substitute(valuation: MultiUnitValuation) -> bool:
    """Whether it is a nondecreasing substitute valuation when every unit is a good with its own price."""
    return all(_scan(all_hold, checked_multi_unit(valuation), 3 * len(valuation.units)))


def worst_violations(valuation: MultiUnitValuation) -> Iterator[MultiUnitViolation]:
    """The largest gap of each kind that fails. Ties go to the first bundle of all the units involved."""
    found = list(_scan(worst_gaps, valuation, (len(valuation.units) + 2) ** 3 // 8))
    for number, kind in enumerate(KINDS):
        gap, top = max((span[2 * number : 2 * number + 2] for span in found), key=itemgetter(0))
        if gap:
            yield max(_conditions(valuation, kind, valuation.box.quantities(top)), key=attrgetter("gap"))


def _scan(kernel: Callable[..., Any], valuation: MultiUnitValuation, steps_each: int) -> Iterator[Any]:
    box, table = valuation.box, valuation.values
    shape: list[Cells] = [np.array(box.strides), box.present()]
    return scan(kernel, table.numerators, table.bound, steps_each * box.size, *shape)


def _moved(bundle: Quantities, types: tuple[int, ...], sign: int) -> Quantities:
    return tuple(count + sign * types.count(k) for k, count in enumerate(bundle, 1))


def _term_bundles(kind: Kind, base: Quantities, types: tuple[int, ...]) -> list[list[Quantities]]:
    return [[_moved(base, tuple(types[n] for n in added), 1) for added in term] for term in _TERMS[kind]]


def _conditions(valuation: MultiUnitValuation, kind: Kind, top: Quantities) -> Iterator[MultiUnitViolation]:
    """Every condition of one kind whose units, with x, make up ``top``, whether or not it fails."""
    for chosen in combinations_with_replacement(range(1, len(top) + 1), KINDS.index(kind) + 1):
        base = _moved(top, chosen, -1)
        if min(base) < 0:
            continue
        for turn in range(3 if kind == "s3" else 1):
            types = chosen[turn:] + chosen[:turn]
            terms = tuple(exact(sum(map(valuation, term))) for term in _term_bundles(kind, base, types))
            yield MultiUnitViolation(kind, base, types, terms)
