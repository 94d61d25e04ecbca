import json
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from polysub import InputError, Valuation, check, generate, is_substitute
from tests import oracles
from tests.valuations.oracles import largest_gaps
from tests.valuations.samples import WIDTH_EDGES, force, near_substitutes, path, substitutes, tables  # noqa: F401

pytestmark = pytest.mark.usefixtures("path")


def assert_right(v):
    values, verdict = list(v.values), check(v)
    assert is_substitute(v) is bool(verdict) is oracles.substitute(values)
    assert {violation.kind: violation.gap for violation in verdict.violations} == largest_gaps(values)
    if verdict or not oracles.nondecreasing(values):
        assert verdict.prices is None
    else:
        assert oracles.breaks_the_definition(
            values, verdict.prices.p, verdict.prices.q, verdict.prices.bundle
        )
    return verdict


@settings(max_examples=3 * settings.default.max_examples)
@given(st.one_of(tables(), substitutes(), near_substitutes(3), near_substitutes(5, 6)))
def test_the_verdict_agrees_with_the_exchange_axiom(v):
    assert_right(v)


def test_every_small_table_of_three_goods():
    verdicts = [assert_right(Valuation.from_values([0, *rest])) for rest in product(range(3), repeat=7)]
    assert any(verdicts) and not all(verdicts)


def test_any_one_value_out_of_place_is_found():
    values = list(generate(6, seed=2, scale=3).values)
    kinds = set()
    for bundle, step in product(range(1, 64), (-1, 1)):
        moved = [value + step * (a == bundle) for a, value in enumerate(values)]
        kinds.add(tuple(largest_gaps(moved)))
        assert is_substitute(Valuation.from_values(moved)) is not bool(largest_gaps(moved))
    assert {(), ("s3",)} <= kinds


@pytest.mark.parametrize("top", [edge + past for edge in WIDTH_EDGES for past in (0, 1)])
def test_both_sides_of_every_width(top):
    assert assert_right(Valuation.from_values([0] + [top] * 15))
    assert not assert_right(Valuation.from_values([0, top, top, top, top - 1, top, top, top - 1]))
    assert not assert_right(Valuation.from_values([0, top - 1, top - 1, top, top - 1, top - 1, top - 1, top]))
    for signs in [(1, -1, 1, -1, 1, -1, 1), (-1, -1, 1, 1, -1, -1, 1), (1, 1, -1, -1, 1, 1, -1)]:
        assert not assert_right(Valuation.from_values([0, *(top * sign for sign in signs)]))


def test_a_failure_by_rounding_reports_its_true_size():
    assert check(Valuation.from_values([0, 0.1, 0.2, 0.1 + 0.2])).violation.gap == Fraction(4, 10**17)


def test_ties_are_broken_alike_on_every_path(monkeypatch):
    values = list(generate(8, seed=1, scale=1).values)
    v = Valuation.from_values([value + 40 * (a % 37 == 36) for a, value in enumerate(values)])
    here = check(v)
    force(monkeypatch, "threaded")
    assert len(here.violations) == 3 and check(v) == here


def test_published_valuations(reference):
    published = [json.loads(line) for line in (reference / "valuations.jsonl").read_text().splitlines()]
    assert published
    for entry in published:
        assert bool(check(Valuation.from_values(entry["values"]))) is entry["substitute"], entry["name"]


@pytest.mark.parametrize("function", [check, is_substitute])
def test_only_a_valuation_is_accepted(function):
    with pytest.raises(InputError, match=r"expected a Valuation, not \[0, 1\]"):
        function([0, 1])


def test_the_notebook_display_has_the_evidence():
    assert "A substitute valuation" in check(Valuation.from_values([0, 1]))._repr_html_()
    html = check(Valuation.from_values([0, 0, 0, 3]))._repr_html_()
    assert "fails by 3" in html and "{1,2} is demanded at p" in html
