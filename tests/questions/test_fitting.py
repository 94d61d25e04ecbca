import random
from fractions import Fraction

import pytest

import polysub
from polysub import InputError, Valuation, nearest
from polysub.questions.distances import NORMS
from polysub.questions.search.clock import Clock
from polysub.questions.spaces import Space
from polysub.valuations import check_flag
from polysub.valuations.multiunit import MultiUnitValuation
from polysub.verify import verify
from scripts.benchmarks import questions, z3_peer
from tests import oracles as definitions
from tests.questions import oracles


def checked(table, norm, **options):
    """A fit whose valuation, distance and lower bound are each confirmed."""
    fit = nearest(table, norm, **options)
    assert polysub.is_substitute(fit.valuation) and fit.valuation.values == fit.values
    assert fit.lower <= fit.distance == oracles.distance(fit.values, table, norm)
    assert f"< {fit.lower}" in verify(fit.certificate())
    return fit


@pytest.mark.parametrize("norm", NORMS)
def test_optima_are_those_of_the_classification(norm):
    for goods, seed in [(2, 0), *((3, seed) for seed in range(10)), (4, 1)]:
        fit = checked(table := oracles.table(seed, goods, noise=4), norm)
        assert definitions.substitute(fit.values)
        assert fit.optimal and fit.distance == oracles.least_distance(goods, dict(enumerate(table)), norm)


@pytest.mark.parametrize("norm", NORMS)
def test_optima_agree_with_z3(norm):
    for goods, seed in (4, 2), (4, 3), (4 if norm == "sum" else 5, 4):
        fit = checked(table := oracles.table(seed, goods, noise=6, scale=10), norm)
        assert fit.optimal and fit.distance == z3_peer.least(
            z3_peer.script(goods, z3_peer.within(table, norm))
        )


@pytest.mark.parametrize("norm", NORMS)
def test_values_of_every_size_in_one_table(norm):
    source = random.Random(5)
    for _ in range(6):
        table = [
            0,
            *(source.randint(1, 3) * Fraction(10) ** source.choice([-30, 0, 0, 30]) for _ in range(7)),
        ]
        fit = nearest(table, norm)
        assert definitions.substitute(fit.values) and fit.optimal
        assert fit.distance == oracles.least_distance(3, dict(enumerate(table)), norm)


def test_tiny_noise_on_huge_values():
    table = oracles.table(1, 5)
    linear = [10**30 * n for n in range(32)]
    plain = nearest([x + 100 * n for n, x in enumerate(table)], "sum").distance
    assert (
        checked([Fraction(x, 10**30) + y for x, y in zip(table, linear, strict=True)], "sum").distance
        * 10**30
        == plain
    )


@pytest.mark.slow
def test_six_goods():
    assert checked(questions.noisy(6, 1), "max").distance == Fraction(37, 8)  # as z3 finds in the benchmark


@pytest.mark.parametrize("norm", ["max", "sum"])
def test_with_no_time_it_is_no_worse_than_repair(norm):
    fit = checked(table := questions.noisy(7, 1), norm, time=1e-9)
    assert not fit.optimal
    assert fit.distance <= oracles.distance(polysub.repair(Valuation.from_values(table)).values, table, norm)


@pytest.mark.parametrize("norm", NORMS)
@pytest.mark.parametrize(
    "system", [{"goods": 4}, {"units": [3, 2, 1]}, {"goods": 5, "levels": [1, 2, 3]}], ids=str
)
def test_the_bound_that_needs_no_search_is_certified(norm, system):
    source, size = random.Random(6), Space.of(**{"goods": None, **system}).size
    for _ in range(10):
        table = [int("levels" in system), *(Fraction(source.randint(1, 30), 3) for _ in range(size - 1))]
        fit = nearest(table, norm, time=1e-9, **system)
        assert fit.lower > (norm == "ratio") and f"< {fit.lower}" in verify(fit.certificate())


@pytest.mark.parametrize("norm", NORMS)
@pytest.mark.slow
def test_ctrl_c_keeps_the_best_so_far(norm, monkeypatch):
    for looks in 0, 3, 12:
        left = iter(range(looks))

        def look(clock, left=left):
            if next(left, None) is None:
                raise KeyboardInterrupt

        monkeypatch.setattr(Clock, "look", look)
        fit = checked(questions.noisy(5, 3), norm)
        assert fit.interrupted or (looks and fit.optimal)


def test_a_substitute_stays():
    v = polysub.generate(["a", "b", "c"], 1)
    assert [(fit.valuation, fit.distance) for fit in (nearest(v), nearest(v, "ratio"))] == [(v, 0), (v, 1)]


def test_zeros_under_ratio():
    assert checked([0, 0, 2, 1], "ratio").values == (0, 0, 2, 2)
    for table, words in ([0, 0, 0, 1], "no ratio will do"), ([0, -1, 1, 1], "negative"):
        with pytest.raises(InputError, match=words):
            nearest(table, "ratio")


def test_levels_and_units():
    for convention, distance in ("max", Fraction(1, 4)), ("min", Fraction(1, 2)):
        fit = nearest([0, 0, 0, 1, 3, 4], goods=4, levels=2, convention=convention)
        assert fit.distance == distance and check_flag(fit.valuation) and verify(fit.certificate())
    fit = nearest(MultiUnitValuation.from_values([2], [0, 1, 5]))
    assert fit.values == (0, 2, 4) and verify(fit.certificate())


def test_refusals():
    for arguments, words in [(([0, 1, 1, None],), "complete is for"), (([0, 1], "square"), "the norm")]:
        with pytest.raises(InputError, match=words):
            nearest(*arguments)
