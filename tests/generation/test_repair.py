import random
import shutil
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from polysub import InputError, Valuation, is_substitute, repair
from polysub.generation import DISTRIBUTIONS, draw_nominal, phases, repair_literally, repair_report
from polysub.valuations.bundles import mask_of
from polysub.valuations.table import bundle_sizes
from tests.valuations.oracles import algorithm_one, largest_gaps, level
from tests.valuations.samples import (  # noqa: F401
    WIDTH_EDGES,
    force,
    near_substitutes,
    path,
    scaled,
    substitutes,
    tables,
)

every_path = pytest.mark.usefixtures("path")


def slow_example(m, goods=6):
    """The paper's example that needs about m sweeps. Any further goods interact with nothing."""
    theta = dict.fromkeys([0b111100, 0b110011, 0b001111], m) | dict.fromkeys(
        [0b000111, 0b010111, 0b100111], 1
    )
    return Valuation.from_interaction([theta.get(a & 63, 0) for a in range(2**goods)], [0] * goods)


def assert_as_the_paper(v):
    expected = algorithm_one(list(v.values))[0]
    for ordinary_sweeps in (None, 0, 1):
        assert repair_report(v, ordinary_sweeps=ordinary_sweeps).valuation.values == expected
    assert not largest_gaps(expected)


@every_path
@given(st.one_of(tables(), near_substitutes(4, 6)))
def test_repair_equals_the_papers_loops(v):
    assert_as_the_paper(v)


@every_path
@pytest.mark.parametrize(("goods", "distribution"), list(product([5, 6, 7], DISTRIBUTIONS)))
def test_repair_equals_the_papers_loops_on_nominal_draws(goods, distribution):
    for seed in range(4):
        assert_as_the_paper(draw_nominal(goods, seed, distribution=distribution, scale=10**seed))


@every_path
@pytest.mark.parametrize("top", [edge + past for edge in WIDTH_EDGES for past in (0, 1)])
def test_both_sides_of_every_width(top):
    # In Step 2 the last value falls to exactly -top, first by submodularity and then by S3.
    assert_as_the_paper(Valuation.from_values([0, -1, 1 - top, 0]))
    assert_as_the_paper(Valuation.from_values([0, 0, 0, 1 - top, -1, -1, 2 - top, 0]))
    assert_as_the_paper(Valuation.from_values([0, 1, 0, 1 - top, 0, 1 - top, 0, 0]))
    draw = random.Random(top)
    for largest in (top, top // 2, top // 5):
        assert_as_the_paper(Valuation.from_values([0, *draw.choices([-largest, 0, 1, largest], k=31)]))


@every_path
def test_literal_sweeps_are_the_papers():
    for v in (slow_example(9), *(draw_nominal(6, seed, scale=3) for seed in range(5))):
        report = repair_literally(v)
        assert (report.valuation.values, report.sweeps) == algorithm_one(list(v.values))


@given(substitutes(1, 7))
def test_a_substitute_comes_back_unchanged(v):
    report = repair_report(v)
    assert report.valuation == v and report.moved == report.largest_change == 0
    assert list(report.changes()) == [] and report.sweeps == dict.fromkeys(range(2, v.goods + 1), 1)


@given(tables(), st.sampled_from([Fraction(1, 7), 10**25]))
def test_repair_commutes_with_scaling(v, factor):
    assert repair(scaled(v, factor)) == scaled(repair(v), factor)


@given(tables())
def test_the_report_says_what_moved(v):
    report = repair_report(v)
    after, changes = report.valuation, list(report.changes())
    moved = {a: (v(a), after(a)) for a in range(len(v.values)) if v(a) != after(a)}
    assert {mask_of(change.bundle): (change.before, change.after) for change in changes} == moved
    sizes = [abs(change.after - change.before) for change in changes]
    assert sizes == sorted(sizes, reverse=True)
    assert (report.moved, report.largest_change) == (len(moved), max(sizes, default=0))
    assert report.theta_increase == [new - old for new, old in zip(after.theta, v.theta, strict=True)]
    assert report.mu_increase == tuple(new - old for new, old in zip(after.mu, v.mu, strict=True))
    assert min(report.theta_increase) == 0 <= min(report.mu_increase)
    assert f"{len(moved)} of {len(v.values)} values moved" in report._repr_html_()


@pytest.mark.parametrize("seed", range(6))
def test_each_level_is_the_least_possible_and_so_is_mu(seed):
    draw = random.Random(seed)
    nominal = [draw.randrange(a.bit_count() + 1) * (a.bit_count() > 1) for a in range(16)]
    v = repair(Valuation.from_interaction(nominal, [0] * 4))
    for size in (2, 3, 4):
        bundles, allowed = level(nominal, size), []
        for values in product(*(range(nominal[a], v.theta[a] + 2) for a in bundles)):
            theta = dict(enumerate(v.theta)) | dict(zip(bundles, values, strict=True))
            if holds_on_level(theta, size):
                allowed.append(values)
        assert tuple(map(min, zip(*allowed, strict=True))) == tuple(v.theta[a] for a in bundles) in allowed
    for good in range(4):
        lower = [mu - (n == good) for n, mu in enumerate(v.mu)]
        assert not is_substitute(Valuation.from_interaction(v.theta, lower))


def holds_on_level(theta, size):
    for a, i, j in product(level(range(16), size - 2), [1, 2, 4, 8], [1, 2, 4, 8]):
        if (a | i | j).bit_count() == size:
            sums = [
                min(theta[a | i | k] + theta[a | j], theta[a | j | k] + theta[a | i]) - theta[a | k]
                for k in (1, 2, 4, 8)
                if not k & (a | i | j)
            ]
            if theta[a | i | j] < max([theta[a | i] + theta[a | j] - theta[a], *sums]):
                return False
    return True


def test_the_papers_loops_need_m_sweeps_on_its_slow_example():
    assert [repair_literally(slow_example(m)).sweeps[4] for m in (10, 200)] == [11, 201]
    with pytest.raises(InputError, match="more than 50 sweeps at level 4"):
        repair_literally(slow_example(10**24), max_sweeps=50)


@every_path
@pytest.mark.parametrize("goods", [6, 8])
def test_the_work_on_the_slow_example_does_not_grow_with_m(goods):
    small, *large = (repair_report(slow_example(m, goods)) for m in (300, 10**4, 10**9, 10**17, 10**24))
    assert small.valuation == repair_literally(small.original).valuation
    assert small.strategy_rounds[4] > 0
    for report in large:
        assert report.sweeps == small.sweeps and is_substitute(report.valuation)
    assert {large[-1].valuation.theta[a] for a in level(range(64), 4)} == {10**24}


@every_path
def test_strategy_iteration_equals_the_papers_loops_on_slow_inputs():
    draw, rounds = random.Random(1), 0
    for _ in range(40):
        theta = [t * draw.randint(1, 3) + (t > 1) * draw.randrange(30) for t in slow_example(20, 7).theta]
        v = Valuation.from_interaction(theta, [0] * 7)
        report = repair_report(v, ordinary_sweeps=0)
        assert report.valuation == repair_literally(v).valuation
        rounds += report.strategy_rounds[4]
    assert rounds > 40


def test_the_report_is_the_same_on_every_path(monkeypatch):
    monkeypatch.setattr(phases, "_GOODS_WORTH_BLOCKS", 6)
    monkeypatch.setattr(phases, "_GOODS_WORTH_A_FOCUS", 6)
    v, reports = draw_nominal(9, seed=3), []
    for way in ("interpreted", "compiled", "threaded"):
        force(monkeypatch, way)
        reports.append((repair_report(v), repair_report(v, ordinary_sweeps=1)))
    assert reports[0] == reports[1] == reports[2]
    assert reports[0][0].valuation == reports[0][1].valuation == repair_literally(v).valuation


@pytest.mark.parametrize("seed", range(3))
def test_a_focus_saves_sweeps_and_changes_no_value(monkeypatch, seed):
    force(monkeypatch, "threaded")
    v = draw_nominal(13, seed=seed)
    plain = repair_report(v)
    monkeypatch.setattr(phases, "_GOODS_WORTH_BLOCKS", 6)
    monkeypatch.setattr(phases, "_GOODS_WORTH_A_FOCUS", 6)
    focused = repair_report(v)
    assert focused.valuation == plain.valuation
    assert 2 * sum(focused.sweeps.values()) < sum(plain.sweeps.values())


def test_blocks_that_may_run_at_once_share_no_value(monkeypatch):
    monkeypatch.setattr(phases, "_GOODS_WORTH_BLOCKS", 6)
    for size in range(3, 10):
        tops = np.flatnonzero(bundle_sizes(9) == size)
        batches = phases._batches(tops, 9)
        assert sorted(top for batch in batches for block in batch for top in block) == list(tops)
        for batch in batches:
            touched = [
                {top ^ 1 << n for top in block.tolist() for n in range(9) if top >> n & 1} for block in batch
            ]
            assert sum(map(len, touched)) == len(set().union(*touched))


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
@pytest.mark.parametrize(("goods", "distribution"), [(15, "generic"), (18, "uniform")])
def test_large_repairs_equal_the_loops_in_c(goods, distribution):
    from scripts.benchmarks.literal_loops import literal_check, literal_repair

    nominal = draw_nominal(goods, seed=1, distribution=distribution)
    theta, mu, _ = literal_repair(nominal.theta.numerators, np.array(nominal.mu))
    v = repair(nominal)
    assert v == Valuation.from_interaction(theta, mu)
    assert literal_check(v.values.numerators) and is_substitute(v)
    assert not literal_check(nominal.values.numerators) and not is_substitute(nominal)


def test_names_are_kept_and_progress_is_reported():
    calls = []
    v = repair(
        Valuation.from_function(lambda a: len(a) ** 2, list("xyz")), progress=lambda *c: calls.append(c)
    )
    assert v.names == ("x", "y", "z") and calls == [("levels", 1, 2), ("levels", 2, 2)]


@pytest.mark.parametrize("function", [repair, repair_report, repair_literally])
def test_only_a_valuation_is_accepted(function):
    with pytest.raises(InputError, match="expected a Valuation"):
        function(np.zeros(4))
