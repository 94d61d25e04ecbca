"""A lower bound on a table's distance that needs no search, from the conditions that it fails.

The worst condition gives one alone. Under the sum, conditions that share no bundle add theirs up.
"""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from polysub.geometry.systems.relations import Form
from polysub.questions.distances import Distance
from polysub.questions.refutations import Refutation
from polysub.questions.search.learning import CHAIN, SUM
from polysub.questions.search.problem import Inequality, Problem
from polysub.questions.search.record import GIVEN, Step
from polysub.valuations.exact import Exact, exact, over_common_denominator, ratio

_DERIVED = 1 << 30  # the steps that are not given are numbered from here


class _Failure(NamedTuple):
    """A member has one of the ``forms`` ≥ 0. That takes a distance of ``bound`` on their bundles."""

    bound: Exact
    forms: tuple[Form, ...]


def floor(distance: Distance) -> Refutation:
    """For a table that is no member. The steps are written only if a certificate is asked for."""
    space = distance.space
    if distance.norm == "sum":
        chosen, used = [], set[int]()
        for failure in sorted(
            _failures(distance), key=lambda each: -each.bound / len(_bundles(distance, each))
        ):
            if used.isdisjoint(bundles := _bundles(distance, failure)):
                chosen.append(failure)
                used.update(bundles)
    else:
        chosen = [max(_failures(distance))]
    problem = Problem(space.size + distance.extra)
    return Refutation(
        problem, exact(sum(each.bound for each in chosen)), partial(_steps, distance, chosen, problem)
    )


def _failures(distance: Distance) -> Iterator[_Failure]:
    system, (w, denominator) = distance.space.system, over_common_denominator(distance.table)
    weight = (4 if distance.norm == "max" else _most_weight(distance)) * denominator

    def bound(larger: int, smaller: int) -> Exact:
        return ratio(larger, smaller) if distance.norm == "ratio" else ratio(larger - smaller, weight)

    for a, b, c, d in system.shape:
        if w[c] + w[d] > w[a] + w[b]:
            yield _Failure(bound(w[c] + w[d], w[a] + w[b]), ((a, b, c, d),))
    for relation in system.relations:
        (_, third), (smaller, second), (larger, first) = sorted(
            (w[t[0]] + w[t[1]], t) for t in relation.terms
        )
        if larger > smaller:
            yield _Failure(bound(larger, smaller), ((*second, *first), (*third, *first)))


def _most_weight(distance: Distance) -> int:
    """The weights of a form add up to at most 4, and only in a box may one of them be 2."""
    return 2 if distance.space.system.kind == "units" else 1


def _bundles(distance: Distance, failure: _Failure) -> list[int]:
    return sorted({n for form in failure.forms for n in form if n in distance.space.free})


def _steps(distance: Distance, failures: list[_Failure], problem: Problem) -> list[Step]:
    """Each form of a failure, with the rows of the distance, adds up to a false comparison."""
    space, summed, most = distance.space, distance.norm == "sum", _most_weight(distance)
    given: dict[tuple[int, ...], int] = {}
    derived: list[tuple[int, list[int], list[int]]] = []

    def give(*options: Inequality) -> int:
        if (clause := tuple(dict.fromkeys(map(problem.literal, options)))) not in given:
            problem.require(*options)
            given[clause] = len(problem.ends) - 1
        return given[clause]

    def derive(kind: int, literals: list[int], others: list[int]) -> int:
        derived.append((kind, literals, others))
        return _DERIVED + len(derived)

    def add_up(rows: list[tuple[Inequality, int]], others: list[tuple[Inequality, int]]) -> int:
        for row, multiplier in rows:
            if multiplier:
                give(row)
        kept = [(problem.literal(row) ^ 1, multiplier) for row, multiplier in rows + others if multiplier]
        return derive(SUM, [literal for literal, _ in kept], [multiplier for _, multiplier in kept])

    shares, rest = list[tuple[Inequality, int]](), set(space.free)
    for failure in failures:
        bundles, options, sums = _bundles(distance, failure), [], []
        share = Inequality(tuple((space.size + n, 1) for n in bundles), -failure.bound)
        for a, b, c, d in failure.forms:
            counts = Counter((a, b))
            counts.subtract((c, d))
            options.append(option := Inequality.of({n: counts[n] for n in bundles}))
            if summed:
                rows = [(distance.row(n, s), most - s * counts[n]) for n in bundles for s in (1, -1)]
                sums.append(add_up(rows, [(option, 2), (share.negated(), 2 * most)]))
            else:
                rows = [(distance.row(n, -1 if x > 0 else 1), abs(x)) for n, x in option.terms]
                sums.append(add_up(rows, [(option, 1)]))
        derive(CHAIN, [problem.literal(share)] if summed else [], [*sums, give(*options)])
        shares.append((share, 2))
        rest.difference_update(bundles)
    if summed:
        rows = [(distance.row(n, sign), 1) for n in rest for sign in (1, -1)]
        derive(CHAIN, [], [add_up([*rows, (distance.rows()[-1], 2)], shares)])
    steps = [Step(number, GIVEN, list(clause), []) for clause, number in given.items()]
    return steps + [Step(number, *each) for number, each in enumerate(derived, _DERIVED + 1)]
