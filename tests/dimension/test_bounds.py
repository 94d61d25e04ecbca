import json
from pathlib import Path

import numpy as np
import pytest

from polysub import InputError, classify, locate
from polysub.dimension import dimension_bounds, dimension_table, stored
from polysub.dimension.lower import checked_family, lower_certificate
from polysub.speckled import lower_bounds
from polysub.verify import verify
from tests import oracles


def test_the_lower_bounds_reach_their_targets():
    lower = {bounds.goods: bounds.lower for bounds in dimension_table()}
    assert [lower[goods] for goods in range(1, 8)] == [1, 3, 6, 10, 15, 23, 33]
    targets = {8: 51, 9: 85, 12: 400, 16: 4200, 20: 52_000}
    assert all(lower[goods] >= target for goods, target in targets.items())
    for speckled in lower_bounds():
        assert lower[speckled.goods] >= speckled.best + (6 <= speckled.goods <= 23)


def test_the_sides_never_cross():
    assert all(bounds.lower <= bounds.upper < 2**bounds.goods for bounds in dimension_table())


@pytest.mark.parametrize("goods", [3, 4])
def test_the_lower_bound_is_the_largest_dimension_in_the_classification(goods):
    assert dimension_bounds(goods).lower == max(orbit.dimension for orbit in classify(goods).orbits)


@pytest.mark.parametrize(
    "goods", [pytest.param(n, marks=[pytest.mark.slow] * (n in (11, 12))) for n in range(1, 24)]
)
def test_the_verifier_accepts_every_stored_bound(goods):
    certificate = lower_certificate(goods)
    assert f"dimension {dimension_bounds(goods).lower}" in verify(certificate)
    assert (certificate["goods"], certificate["kind"]) == (goods, "cell" if goods <= 12 else "speckled")


@pytest.mark.parametrize("goods", range(1, 8))
def test_the_member_is_a_substitute_valuation_in_a_cell_of_that_dimension(goods):
    bounds = dimension_bounds(goods)
    assert oracles.substitute(list(bounds.member().values))
    assert locate(bounds.member()).cell_dimension == bounds.lower


@pytest.mark.parametrize("goods", [0, 25, -1, 2.0, True, "6", None])
@pytest.mark.parametrize("function", [dimension_bounds, dimension_table])
def test_the_number_of_goods_is_checked(function, goods):
    with pytest.raises(InputError, match="from 1 to 24"):
        function(goods)


def test_a_damaged_entry_is_refused():
    tables, code, partitioned = (json.loads(json.dumps(stored.stored_entries()[k])) for k in (9, 13, 17))
    tables["tables"][-1].pop()
    code["gaps"][300] += 1
    partitioned["colourings"][2][0] = partitioned["colourings"][2][0].replace("1", "0")
    for entry in (tables, code, partitioned):
        with pytest.raises(InputError, match=r"clash|lowered"):
            checked_family(entry)


def test_the_first_version_of_the_format_opens():
    listed = {"goods": 4, "gaps": [3, 9], "tables": [[1, 2, 3]]}
    assert stored.listed_entry(4, [12, 3], [(1, 2, 3)]) == listed
    assert checked_family(listed).dimension == 10
    # Two goods, then four: the weights 0 and 4 have one colour, and weight 2 has three.
    partitioned = {"goods": 6, "second": 4, "colourings": [["0..0", "0"], ["0120", "012210"]]}
    halves = [(0, 15), (3, 0), (0, 3), (3, 3), (0, 12), (3, 12), (1, 5), (1, 10), (2, 6), (2, 9)]
    assert np.array_equal(stored.specks_of(partitioned), sorted(low | high << 2 for low, high in halves))


def test_the_manual_shows_the_computed_bounds():
    manual = (Path(__file__).parents[2] / "docs/reference/results.md").read_text(encoding="utf-8")
    for b, s in zip(dimension_table()[2:], lower_bounds()[1:], strict=True):
        assert (
            f"| {b.goods} | {b.lower:,} | {b.upper:,} | {s.zchannel:,} | {s.even:,} | {s.paper:,} |" in manual
        )
        assert (b.lower_standing, b.upper_standing) == (
            "certified",
            "certified" if b.goods <= 8 else "proved",
        )
