import json
from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Matrix

from polysub import InputError, locate
from polysub.dimension.family import table_family
from polysub.dimension.lower import largest_family
from polysub.geometry import search
from polysub.geometry.systems.relations import lies_in, signature_of, triples
from scripts.search.pool import conflicts, sparse_tables
from tests import oracles

FIVE = sparse_tables(5) + [(bundle,) for bundle in range(1, 31)]


def valuation_of(goods, weighted):
    """Minus a sum of tables, plus a function of |A| that is steep and concave enough for any such sum."""
    step = 2 * sum(weight for weight, _ in weighted) + 1
    return [
        step * sum(goods - n for n in range(bundle.bit_count()))
        - sum(weight for weight, support in weighted if bundle in support)
        for bundle in range(1 << goods)
    ]


def accepted(goods, supports):
    try:
        table_family(goods, supports)
    except InputError:
        return False
    return True


@given(st.lists(st.sampled_from(FIVE), min_size=2, max_size=2, unique=True))
@pytest.mark.slow
def test_two_tables_are_compatible_just_when_their_sum_is_a_substitute(pair):
    expected = oracles.substitute(valuation_of(5, [(1, support) for support in pair]))
    assert accepted(5, pair) == expected
    assert (len(next(conflicts(5, pair[:1], pair[1:], 1))) == 0) == expected


@given(st.sets(st.integers(1, 14), min_size=1, max_size=5))
def test_one_table_is_accepted_just_when_it_has_s3(support):
    assert accepted(4, [tuple(sorted(support))]) == oracles.substitute(valuation_of(4, [(1, support)]))


@pytest.mark.slow
def test_the_search_and_the_check_agree_on_every_pair_of_four_goods():
    pool = sparse_tables(4) + [(bundle,) for bundle in range(1, 15)]
    rows = [set(row.tolist()) for row in conflicts(4, pool, pool, len(pool))]
    for a, b in combinations(range(len(pool)), 2):
        assert (b in rows[a]) == (a in rows[b]) == (not accepted(4, [pool[a], pool[b]]))


@pytest.mark.parametrize("goods", range(3, 7))
def test_every_table_of_the_pool_has_s3(goods):
    assert all(accepted(goods, [support]) for support in sparse_tables(goods))


@given(st.permutations(FIVE))
def test_the_dimension_is_the_rank(pool):
    chosen = []
    for support in pool[:60]:
        chosen += [support] * accepted(5, [*chosen, support])
    columns = [[bundle in support for bundle in range(32)] for support in chosen]
    columns += [[bundle >> good & 1 for bundle in range(32)] for good in range(5)]
    columns += [[bundle.bit_count() == size for bundle in range(32)] for size in range(1, 6)]
    assert (
        table_family(5, chosen).dimension == Matrix([list(map(int, each)) for each in columns]).to_DM().rank()
    )


def test_tables_that_sum_to_a_trivial_direction_count_once_less():
    # The two caps less the two specks lower every single good alike.
    family = table_family(4, [(3,), (12,), (1, 2, 3), (4, 8, 12)])
    assert family.dimension == locate(family.member()).cell_dimension == 7 + 3


def test_specks_and_two_caps_span_every_largest_cell_of_six_goods():
    orbits = json.loads((Path(search.__file__).parent / "k6" / "larger-orbits.json").read_text())["orbits"]
    pool = [(bundle,) for bundle in range(1, 63)] + [each for each in sparse_tables(6) if len(each) == 3]
    signatures = {each: signature_of([-(b in each) for b in range(64)], triples(6)) for each in pool}
    families = [
        table_family(6, [each for each in pool if lies_in(signatures[each], orbit["signature"])])
        for orbit in orbits
        if orbit["dimension"] == 23
    ]
    assert [sorted(map(len, family.supports)) for family in families] == [[1] * 10 + [3] * 2] * 9


@pytest.mark.parametrize("goods", [5, 6, 7])
def test_any_weights_give_a_substitute_valuation(goods):
    supports = largest_family(goods)[0].supports
    assert oracles.substitute(valuation_of(goods, [(n * n % 7, each) for n, each in enumerate(supports)]))


@pytest.mark.parametrize(
    ("supports", "message"),
    [
        ([(0, 3)], "1 to 3 goods"),
        ([(15,)], "1 to 3 goods"),
        ([(3,), (5,)], "one swap"),
        ([(1,), (3,)], "two terms are lowered"),
        ([(1, 3)], "two terms are lowered"),
    ],
)
def test_a_refusal_names_the_cause(supports, message):
    with pytest.raises(InputError, match=message):
        table_family(4, supports)
