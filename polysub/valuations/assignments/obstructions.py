"""Evidence that no matrix presents a valuation: a count of rows that cannot come out right."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from operator import and_

import numpy as np

from polysub.valuations.assignments.vertices import Vertex
from polysub.valuations.bundles import good_text, mask_of, members
from polysub.valuations.exact import Exact, ratio
from polysub.valuations.table import halves, integer_type, linear_table
from polysub.valuations.valuation import Valuation

NOTHING = 0
_FAMILIES_TRIED = 8


@dataclass(frozen=True)
class Term:
    """So many ``rows`` of K have a favourite among ``options``. They count ``times`` in the sum."""

    options: tuple[int, ...]
    rows: int
    times: int


@dataclass(frozen=True)
class Obstruction:
    """Prices whose demand set no weight matrix has. Options are goods' numbers, and 0 for taking nothing.

    No good is in every demanded bundle, so each row of a matrix would get one of its favourite options. The
    rows with a favourite in every one of the ``groups`` are counted by inclusion and exclusion, in ``terms``.
    They are fewer than ``needed``, the most that a demanded bundle takes from the groups' common options.
    """

    prices: tuple[Exact, ...]
    groups: tuple[tuple[int, ...], ...]
    terms: tuple[Term, ...]
    needed: int

    @property
    def counted(self) -> int:
        """How many rows would have a favourite in every group."""
        return sum(term.times * term.rows for term in self.terms)

    @property
    def common(self) -> tuple[int, ...]:
        """The options that lie in every group."""
        return tuple(option for option in self.groups[0] if all(option in group for group in self.groups))

    def holds_for(self, valuation: Valuation) -> bool:
        """Recheck every statement from the table alone, without the search that found it."""
        goods = valuation.goods
        options = [option for group in self.groups for option in group]
        if len(self.prices) != goods or not options or not set(options) <= set(range(goods + 1)):
            return False
        payoffs = valuation.values.minus(linear_table(self.prices)).numerators
        demanded = [set(members(bundle)) for bundle in np.flatnonzero(payoffs == payoffs.max()).tolist()]

        def most(group: set[int]) -> int:
            return max(
                len(bundle & group) + (goods - len(bundle)) * (NOTHING in group) for bundle in demanded
            )

        def is_spare(group: set[int]) -> bool:
            return all(most(group - {good}) == most(group) for good in group - {NOTHING})

        unions = _inclusion_exclusion(mask_of(option + 1 for option in set(group)) for group in self.groups)
        due = [({number - 1 for number in members(union)}, times) for union, times in unions.items()]
        return (
            not set.intersection(*demanded)
            and all(is_spare(union) for union, _ in due)
            and Counter(self.terms) == Counter(Term(tuple(sorted(u)), most(u), times) for u, times in due)
            and self.counted < self.needed == most(set(self.common))
        )


def options_text(options: Iterable[int], names: tuple[str, ...] | None = None) -> str:
    """A group as a person reads it: ``1, 2 or nothing``."""
    *others, last = (good_text(k, names) if k else "nothing" for k in sorted(options, key=lambda k: not k))
    return f"{', '.join(others)} or {last}" if others else last


def find_obstruction(vertex: Vertex, denominator: int) -> Obstruction | None:
    """Evidence with few groups, unless β ≥ 0 on every group, which makes the matroid transversal."""
    own = np.zeros(len(vertex.rank), integer_type(sum(map(abs, vertex.shunning.values()))))
    own[list(vertex.shunning)] = list(vertex.shunning.values())
    above = own.copy()
    for bit in range(vertex.goods + 1):
        without, with_option = halves(above, bit)
        without += with_option
    failing = np.flatnonzero(above - own > vertex.goods - vertex.rank).tolist()
    if not failing:
        return None
    families = (_needed_groups(vertex, group) for group in failing[-_FAMILIES_TRIED:])
    groups = min(families, key=lambda family: (len(family), sum(map(int.bit_count, family))))

    def options(group: int) -> tuple[int, ...]:
        return tuple(sorted(number % (vertex.goods + 1) for number in members(group)))

    terms = sorted(_inclusion_exclusion(groups).items(), key=lambda t: (t[0] not in groups, t[1] > 0, t[0]))
    return Obstruction(
        tuple(ratio(price, denominator) for price in vertex.prices),
        tuple(map(options, groups)),
        tuple(Term(options(union), int(vertex.rank[union]), times) for union, times in terms),
        int(vertex.rank[reduce(and_, groups)]),
    )


def _needed_groups(vertex: Vertex, failing: int) -> list[int]:
    """The least cyclic flats above a group with β < 0, less those that the contradiction can do without."""
    above = [flat for flat in vertex.shunning if flat & failing == failing != flat]
    groups = sorted(flat for flat in above if not any(other & flat == other != flat for other in above))
    for group in groups[::-1]:
        fewer = [other for other in groups if other != group]
        counted = sum(times * int(vertex.rank[u]) for u, times in _inclusion_exclusion(fewer).items())
        if fewer and counted < vertex.rank[reduce(and_, fewer)]:
            groups = fewer
    return groups


def _inclusion_exclusion(groups: Iterable[int]) -> dict[int, int]:
    """Each union of groups, with the total of its signs: + for an odd number of groups, and − for an even."""
    times: Counter[int] = Counter()
    for group in groups:
        for union, sign in list(times.items()):
            times[union | group] -= sign
        times[group] += 1
    return {union: sign for union, sign in times.items() if sign}
