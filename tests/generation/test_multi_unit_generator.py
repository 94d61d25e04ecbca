import hashlib
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from polysub import InputError, generate, repair
from polysub.generation import DISTRIBUTIONS, generate_multi_unit, repair_literally, repair_report
from polysub.generation.lots import draw_lots
from polysub.valuations.box import Box
from polysub.valuations.multiunit import (
    MultiUnitValuation,
    check_multi_unit,
    concave_envelope,
    is_strong_substitute,
)
from tests.valuations.multiunit import oracles
from tests.valuations.oracles import algorithm_one
from tests.valuations.samples import path  # noqa: F401

every_path = pytest.mark.usefixtures("path")


def noisy(units, seed, noise, curvature):
    source = random.Random(seed)
    return MultiUnitValuation.from_function(
        lambda x: any(x) * source.randint(0, noise) - curvature * sum(x) ** 2, units
    )


@given(oracles.valuations())
def test_repair_equals_the_papers_loops_with_a_good_per_unit(v):
    expected = algorithm_one(list(v.valuation().values))[0]
    for ordinary_sweeps in (None, 0):
        assert repair_report(v, ordinary_sweeps=ordinary_sweeps).valuation.valuation().values == expected


@every_path
@pytest.mark.parametrize("units", [(4, 3, 3), (2, 2, 2, 2), (5, 4), (1, 3, 1, 2, 1)])
@pytest.mark.slow
def test_repair_equals_that_of_the_table_where_the_sweeps_do_the_work(units):
    rounds = 0
    for seed, noise in enumerate([30_000, 300, 10**6, 10**5]):  # the first outgrows 16 bits on the way
        v = noisy(units, seed, noise, noise * (seed % 2))
        expected = repair(v.valuation())
        for ordinary_sweeps in (None, 0, 1):
            report = repair_report(v, ordinary_sweeps=ordinary_sweeps)
            assert report.valuation.valuation() == expected
            rounds += sum(report.strategy_rounds.values())
    assert rounds


def test_the_slow_example_takes_few_sweeps_on_a_box():
    m = 10**24
    theta = {0b111100: m, 0b110011: m, 0b001111: m, 0b000111: 1, 0b010111: 1, 0b100111: 1}
    v = MultiUnitValuation.from_values([1] * 6, [-theta.get(bundle, 0) for bundle in range(64)])
    report = repair_report(v)
    assert report.valuation.valuation() == repair(v.valuation())
    assert 0 < report.strategy_rounds[4] < report.sweeps[4] < 20


def test_a_report_speaks_of_quantities():
    v = MultiUnitValuation.from_values([2, 1], [0, 2, 4, 4, 4, 4], ["oak", "elm"])
    report = repair_report(v)
    assert report.valuation == MultiUnitValuation.from_values([2, 1], [0, 2, 2, 4, 4, 4], ["oak", "elm"])
    assert [(c.bundle, c.before, c.after) for c in report.changes()] == [((2, 0), 4, 2)]
    assert (report.mu_increase, report.theta_increase) == ((0, 0), (0, 0, 2, 0, 0, 0))
    assert "<td>(2,0)</td>" in report._repr_html_()
    assert repair_literally(v).valuation == report.valuation


@pytest.mark.parametrize("distribution", DISTRIBUTIONS)
def test_draws_are_strong_and_single_units_give_the_draws_of_k_goods(distribution):
    for seed in range(5):
        options = {"distribution": distribution, "scale": 10**seed, "denominator": seed + 1, "index": seed}
        v = generate_multi_unit([3, 2, 2], seed, **options)
        assert is_strong_substitute(v) and repair(v) == v
        assert generate_multi_unit([1] * 4, seed, **options).valuation() == generate(4, seed, **options)


def test_mu_and_names_are_per_type():
    v = generate_multi_unit([2, 2], 1, scale=1, mu=[100, 200], names=["oak", "elm"])
    assert (v({"oak": 1}), v({"elm": 1})) == (100, 200)


@given(
    st.sampled_from([*oracles.SMALL_BOXES, (5, 3)]),
    st.integers(0, 999),
    st.sampled_from(DISTRIBUTIONS),
    st.sampled_from([1, 3, 10**6]),
)
@pytest.mark.slow
def test_weak_draws_pass_the_edge_test(units, seed, distribution, scale):
    v, concave = (
        generate_multi_unit(units, seed, weak=True, concave=concave, distribution=distribution, scale=scale)
        for concave in (False, True)
    )
    assert oracles.weak(v) and concave.values == (oracles.envelope(v) or v.values)
    for verdict in map(check_multi_unit, (v, concave)):
        assert verdict.weak and "monotonicity" not in [found.kind for found in verdict.violations]


@pytest.mark.parametrize("concave", [False, True])
def test_most_weak_draws_are_not_strong(concave):
    drawn = [generate_multi_unit([3, 2, 2], seed, weak=True, concave=concave) for seed in range(30)]
    assert sum(map(is_strong_substitute, drawn)) <= 3


@pytest.mark.parametrize("units", [(1,), (2,), (2, 2), (1, 1, 2), (9,) * 6, (5000, 3), (2,) * 12, (1,) * 24])
def test_lots_hold_every_unit_and_stay_few(units):
    lots = draw_lots("key", Box(units))
    assert [sum(size for k, size in lots if k == kind) for kind in range(len(units))] == list(units)
    assert len(lots) <= max(16, len(units)) and min(size for _, size in lots) >= 1


def test_the_weak_substitute_that_no_lots_give():
    v = MultiUnitValuation.from_values([2, 1], [0, 3, 4, 4, 4, 4])
    assert oracles.weak(v) and concave_envelope(v) == v
    assert [2, -1] in map(list, oracles.edge_directions(v)) and oracles.demanded(v, [2, 9]) == [(1, 0)]


def test_a_seed_fixes_the_draws():
    ways = [{}, {"weak": True}, {"weak": True, "concave": True}]
    text = repr([generate_multi_unit([4, 3, 2], seed, **way).values for way in ways for seed in range(5)])
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "70d8351e1da75973"


@pytest.mark.parametrize(
    ("units", "options", "message"),
    [
        ([2, 2], {"distribution": "volume"}, "for distinct goods"),
        ([2, 2], {"distribution": "flat"}, "must be one of"),
        ([2, 2], {"weak": True, "mu": [1, 1]}, "μ cannot be given"),
        ([2, 2], {"mu": [1]}, "2 types but 1 numbers"),
        ([2, 2], {"scale": 0}, "the scale"),
        ([9] * 6, {"weak": True, "concave": True}, "concave output is limited to boxes of 10,000"),
        ([9] * 8, {}, "limited to 16,777,216 bundles"),
        ([2000], {"distribution": "sum"}, "limited to 1,000 units"),
    ],
)
def test_bad_requests_are_named(units, options, message):
    with pytest.raises(InputError, match=message):
        generate_multi_unit(units, 1, **options)
