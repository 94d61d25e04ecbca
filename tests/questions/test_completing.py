import random
from fractions import Fraction

import pytest
import sympy

import polysub
from polysub import InputError, complete
from polysub.valuations import check_flag
from polysub.verify import verify
from scripts.benchmarks import z3_peer
from tests import oracles as definitions
from tests.questions import oracles

T = sympy.Symbol("t")


def with_gaps(seed, goods, share=0.4, **options):
    source = random.Random(seed)
    return [
        None if n and source.random() < share else x
        for n, x in enumerate(oracles.table(seed, goods, **options))
    ]


def mask(bundle):
    return sum(1 << good - 1 for good in bundle)


def by_classification(table):
    known = {n: x for n, x in enumerate(table) if x is not None}
    return oracles.least_distance(len(table).bit_length() - 1, known, "max") == 0


def by_z3(table):
    return z3_peer.solvable(z3_peer.script(len(table).bit_length() - 1, z3_peer.known(table)))


@pytest.mark.parametrize(
    ("goods", "completes", "seeds"), [(3, by_classification, 20), (4, by_classification, 4), (5, by_z3, 12)]
)
def test_completions_and_irreducible_conflicts(goods, completes, seeds):
    answers = set()
    for seed in range(seeds):
        found = complete(table := with_gaps(seed, goods, noise=seed % 2 * 2))
        answers.add(found.completes)
        if found:
            assert definitions.substitute(found.values)
            assert all(x in (None, y) for x, y in zip(table, found.values, strict=True))
            continue
        conflict = list(map(mask, found.conflict))
        assert found.irreducible and verify(found.certificate()).count(" = ") == len(conflict)
        for kept in conflict, *oracles.subsets_but_one(conflict):
            assert completes([x if n in (0, *kept) else None for n, x in enumerate(table)]) == (
                kept != conflict
            )
    assert answers == {True, False}


@pytest.mark.parametrize(("goods", "seed", "share"), [(3, 1, 0.5), (3, 2, 0.8), (4, 3, 0.5), (4, 4, 0.7)])
def test_ranges_agree_with_z3(goods, seed, share):
    table = with_gaps(seed, goods, share, noise=0, scale=20)
    for n, ends in enumerate(complete(table, ranges=True).ranges):
        if table[n] is not None:
            assert ends == (table[n], table[n])
            continue
        low, high = (
            z3_peer.least(z3_peer.script(goods, [*z3_peer.known(table), f"(= d (* {sign} v{n}))"]))
            for sign in ("1.0", "(- 1.0)")
        )
        assert ends == (low, None if high is None else -high)


def test_a_range_with_no_bound():
    assert complete([0, 5, None, None], ranges=True).ranges == ((0, 0), (5, 5), (0, None), (5, None))
    assert complete([1, *[None] * 5], 4, levels=2, ranges=True).ranges[1] == (None, None)


@pytest.mark.parametrize("scale", [Fraction(1, 10**30), 1, 10**30])
def test_a_tie_is_told_from_a_near_tie(scale):
    """Values of every size are in one table, since adding a linear function changes no answer."""
    base = [0, 5, 4, 8, 3, 6, None, None]
    table = [x and x * scale + 10**30 * (n & 1) for n, x in enumerate(base)]
    forced = 6 * scale
    assert complete(table, ranges=True).ranges[6] == (forced, forced)
    for error in Fraction(1, 10**31), Fraction(-1, 10**31):
        assert verify(complete([*table[:6], forced + error, None]).certificate())


def test_a_gap_of_one_in_a_hundred_million():
    known = {21: 93566247, 22: 94312636, 23: 117405916, 26: 92879251, 28: 92657488, 29: 115750769}
    assert polysub.is_substitute(complete({**known, 56: 90493424, 58: 114325362}, 6).valuation)


def test_half_a_table_of_eight_goods():
    table = with_gaps(1, 8, 0.5, noise=0, scale=1000)
    assert polysub.is_substitute(complete(table).valuation)


def test_levels_and_units():
    for convention, value in ("max", 9), ("min", 3):
        found = complete([0, 1, 4, 5, 2, None], 4, levels=2, convention=convention, ranges=True)
        assert found.ranges[5] == (value, value) and check_flag(found.valuation)
    assert complete({(1,): 4, (3,): 9}, units=[3], ranges=True).ranges[2] == (Fraction(13, 2), 8)
    found = complete({(1,): 4, (3,): 13}, units=[3])
    assert found.conflict == ((1,), (3,)) and "units [3]" in verify(found.certificate())


def test_parameters():
    root = sympy.sqrt(2)
    assert complete([0, 1, 1, T**2]).parameters == sympy.Interval(-root, -1) | sympy.Interval(1, root)
    assert complete([0, 5, 4, 8, 3, 6, T**3, 8]).parameters == sympy.FiniteSet(
        sympy.Poly(T**3 - 6).real_roots()[0]
    )
    assert complete([0, T, None, 2 * T - 1]).parameters == sympy.Interval(1, sympy.oo)
    assert not complete([0, T, -T - 1, None])


def test_parameters_agree_with_each_value():
    for seed in range(6):
        source, table = random.Random(seed), with_gaps(seed, 4, 0.4 * (seed % 2), noise=0)
        for n in source.sample(range(1, 16), 2):
            table[n] = (table[n] or 3) + source.choice([-1, 1, 2]) * T
        found = complete(table).parameters
        for t in (sympy.Rational(n, 2) for n in range(-5, 6)):
            at = [x.subs(T, t) if isinstance(x, sympy.Expr) else x for x in table]
            assert complete(at).completes == (t in found)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([1, 2, 3, None],), "empty bundle"),
        (([0, 2, 3],), "2\\^K"),
        (([0, "x", 3, None],), "v\\(1\\)"),
        (({(1,): 2},), "needs goods"),
        (({(1, 2): 2, (2, 1): 3}, 2), "twice"),
        (([0, T, sympy.Symbol("s"), 1],), "one parameter"),
        (([0, sympy.sin(T), 1, 1],), "not a polynomial"),
        (([0, T**2, None, 1],), "linear"),
        (([0] + [None] * 2047,), "limited to"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(InputError, match=words):
        complete(*arguments)
