"""Forged evidence that no matrix exists. Each forgery breaks one condition of ``holds_for``, and no other."""

import random
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations

import pytest

from polysub import Valuation
from polysub.valuations import Assignment, Obstruction, check_assignment, demand
from polysub.valuations.assignments.obstructions import Term

CASE_TWO = Valuation.from_values([0, 2, 2, 2, 2, 3, 3, 3, 2, 3, 3, 3, 2, 3, 3, 3])
TRUE = check_assignment(CASE_TWO).obstruction


def counted(v, prices, groups):
    """Evidence whose numbers are all right, and the conditions that it breaks, from the definitions."""
    demanded = list(map(set, demand(v, prices)))

    def rank(group):
        return max(len(group & a) + (v.goods - len(a)) * (0 in group) for a in demanded)

    signs = Counter()
    for n in range(1, len(groups) + 1):
        for some in combinations(groups, n):
            signs[frozenset().union(*some)] -= (-1) ** n
    terms = tuple(Term(tuple(sorted(union)), rank(union), times) for union, times in signs.items() if times)
    evidence = Obstruction(prices, groups, terms, rank(set.intersection(*map(set, groups))))
    flaws = ["a good in every bundle"] * bool(set.intersection(*demanded))
    flaws += ["enough rows"] * (sum(term.times * term.rows for term in terms) >= evidence.needed)
    for term in terms:
        flaws += [
            "not cyclic" for good in term.options if good and rank({*term.options} - {good}) < term.rows
        ]
    return evidence, flaws


@pytest.mark.parametrize(
    "change",
    [
        {"prices": (1, 1, 1, 0)},
        {"prices": (1, 1, 1)},
        {"needed": 1},
        {"groups": TRUE.groups[:2]},
        {"groups": (), "terms": (), "needed": 1},
        {"terms": TRUE.terms[:-1]},
        {"terms": (replace(TRUE.terms[0], rows=0), *TRUE.terms[1:])},
    ],
    ids=lambda change: str(change)[:40],
)
def test_changed_evidence(change):
    assert TRUE.holds_for(CASE_TWO) and not replace(TRUE, **change).holds_for(CASE_TWO)


@pytest.mark.parametrize("place", range(3))
@pytest.mark.parametrize("order", [1, -1])
def test_an_option_that_is_no_good(place, order):
    groups = tuple((*group, 5)[::order] if n == place else group for n, group in enumerate(TRUE.groups))
    evidence, flaws = counted(CASE_TWO, TRUE.prices, groups)
    assert not flaws and not evidence.holds_for(CASE_TWO)


def rank_two(*pairs):
    """Eight goods, of which any two but these pairs are demanded at the prices 0."""
    return Valuation.from_function(lambda a: int(len(a) == 2 and tuple(sorted(a)) not in pairs), 8)


def test_a_need_that_is_understated():
    pairs = (1, 2), (3, 4), (5, 6), (7, 8)
    evidence, _ = counted(v := rank_two(*pairs), (0,) * 8, pairs)
    assert evidence.counted == -2 and evidence.holds_for(v) and not replace(evidence, needed=-1).holds_for(v)


@pytest.mark.parametrize("place", range(4))
def test_one_group_that_is_not_cyclic(place):
    pairs = (1, 2), (3, 4), (5, 6)
    evidence, flaws = counted(v := rank_two(*pairs), (0,) * 8, (*pairs[:place], (7, 8), *pairs[place:]))
    assert flaws == ["not cyclic"] * 2 and not evidence.holds_for(v)


def test_an_option_may_be_listed_twice():
    assert replace(TRUE, groups=tuple(group * 2 for group in TRUE.groups)).holds_for(CASE_TWO)


@pytest.mark.parametrize(
    ("weights", "prices", "groups", "flaw"),
    [
        ([[1, 1]], (1, 1), ((1, 2),), "enough rows"),
        ([[1, 1, 0, 1], [0, 0, 1, 1]], (1, 1, 1, 1), ((1, 2), (3,), (4,)), "not cyclic"),
        (
            [[2, 2, 0, 0, 0, 0, 1], [0, 0, 2, 2, 0, 0, 1], [0, 0, 0, 0, 2, 2, 1]],
            (2, 2, 2, 2, 2, 2, 0),
            ((1, 2), (3, 4), (5, 6)),
            "a good in every bundle",
        ),
    ],
)
def test_without_one_condition_a_matrix_would_be_refuted(weights, prices, groups, flaw):
    v = Assignment(weights).valuation()
    evidence, flaws = counted(v, prices, groups)
    assert set(flaws) == {flaw} and not evidence.holds_for(v)


@cache
def near_misses():
    """Three pairs of like goods in rank 2, with some bundles and options changed, and one flaw at most."""
    source, found = random.Random(1), []
    for _ in range(250):
        goods = source.sample(range(1, 7), 6)
        pairs = [set(goods[n : n + 2]) for n in (0, 2, 4)]
        chosen = [{a, b} for one, other in combinations(pairs, 2) for a in one for b in other]
        chosen = [*source.sample(chosen, source.randint(4, 12)), *[{*goods[:3]}] * (source.random() < 0.2)]
        v = Valuation.from_values([int({k for k in goods if a >> k - 1 & 1} in chosen) for a in range(64)])
        groups = tuple(tuple(pair ^ set(source.sample(range(7), source.random() < 0.2))) for pair in pairs)
        evidence, flaws = counted(v, (0,) * 6, groups)
        found += [(v, evidence, flaws)] * (len(flaws) <= 1)
    return found


def test_evidence_holds_just_when_it_has_no_flaw():
    assert len({tuple(flaws) for _, _, flaws in near_misses()}) == 3
    for v, evidence, flaws in near_misses():
        assert evidence.holds_for(v) == (not flaws)
