import math
import random
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from polysub import InputError, Valuation, check, classify, generate, locate
from polysub.valuations import is_substitute, satisfies_f4
from polysub.valuations.partial import flags, relations
from polysub.valuations.partial.concavity import check_concavity
from polysub.valuations.partial.extension import extend_flag
from polysub.valuations.partial.flags import check_flag
from polysub.valuations.partial.orders import bundles_in_order
from polysub.valuations.partial.valuation import PartialValuation
from tests.valuations.samples import force


def can_move(f, x, y, i, alone):
    """The exchange axiom at one place, for a dict from frozensets to values."""
    returns = [{j} for j in y - x] + [set()] * alone
    pairs = [(x - {i} | j, (y | {i}) - j) for j in returns]
    return any(a in f and b in f and f[a] + f[b] >= f[x] + f[y] for a, b in pairs)


def concave(f):
    return all(can_move(f, x, y, i, True) for x in f for y in f for i in x - y)


def flag(f):
    return all(can_move(f, x, y, i, False) for x in f for y in f if len(x) <= len(y) for i in x - y)


def agrees(verdict, f, oracle):
    if exchange := verdict.exchange:
        x, y = frozenset(exchange.first), frozenset(exchange.second)
        assert exchange.good in x - y and (oracle is concave or len(x) <= len(y))
        assert not can_move(f, x, y, exchange.good, oracle is concave)
    return bool(verdict) == oracle(f)


def subsets(goods, levels):
    return [frozenset(c) for level in levels for c in combinations(range(1, goods + 1), level)]


def minors(source, goods, levels, prime=2):
    """The flag of a random matrix's leading rows: minus the p-adic order of each minor that is not 0."""
    entries = [0, 1, 1, 2, 3, 4, 6, 8] if prime == 2 else range(1, 10**6)
    rows = [
        [source.choice(entries) * prime ** source.randrange(3) for _ in range(goods)] for _ in range(goods)
    ]
    determinants = {frozenset(): 1}
    for bundle in subsets(goods, range(1, max(levels) + 1)):
        terms = [rows[len(bundle) - 1][k - 1] * determinants[bundle - {k}] for k in sorted(bundle)]
        determinants[bundle] = sum(terms[::2]) - sum(terms[1::2])
    found = {b: d for b, d in determinants.items() if d and len(b) in levels}
    return {b: -next(n for n in range(999) if d % prime ** (n + 1)) for b, d in found.items()}


def near_flags(seed, count):
    source = random.Random(seed)
    for _ in range(count):
        goods = source.randint(2, 6)
        levels = sorted(source.sample(range(goods + 1), source.randint(1, 3)))
        f = minors(source, goods, levels)
        for _ in range(source.choice([0, 1, 1, 2])):
            bundle = source.choice(subsets(goods, levels))
            f[bundle] = f.get(bundle, 0) + source.choice([-1, 1])
            if source.random() < 0.4:
                del f[bundle]
        scale = source.choice([1, 1, 21, Fraction(1, 3), 2**58, 10**30])
        if f:
            yield goods, {bundle: value * scale for bundle, value in f.items()}


def by(method, monkeypatch):
    monkeypatch.setattr(flags, "_table_is_quicker", lambda part, run: method == "table")
    monkeypatch.setattr(flags, "_by_links", lambda *_: method.endswith("links"))
    force(monkeypatch, "compiled" if method.startswith("compiled") else "interpreted")


@pytest.mark.parametrize("method", ["relations", "table", "links", "compiled links"])
def test_flags_against_the_definition(method, monkeypatch):
    by(method, monkeypatch)
    answers = []
    for goods, f in near_flags(1, 300):
        verdict = check_flag(PartialValuation.from_dict(f, goods))
        assert agrees(verdict, f, flag)
        negated = {bundle: -value for bundle, value in f.items()}
        assert agrees(check_flag(PartialValuation.from_dict(negated, goods, convention="min")), f, flag)
        answers.append(bool(verdict))
    assert 50 < sum(answers) < len(answers) - 50


def test_concavity_against_the_definition():
    answers = []
    for goods, f in near_flags(2, 400):
        steep = max(map(abs, f.values()))
        f = {bundle: value - steep * len(bundle) ** 2 for bundle, value in f.items()}
        answers.append(bool(verdict := check_concavity(PartialValuation.from_dict(f, goods))))
        assert agrees(verdict, f, concave)
    assert 50 < sum(answers) < len(answers) - 50


def test_every_domain_on_three_goods():
    bundles = subsets(3, range(4))
    for size in range(1, 9):
        for domain in combinations(bundles, size):
            f = dict.fromkeys(domain, 0)
            assert agrees(check_concavity(PartialValuation.from_dict(f, 3)), f, concave)
            assert agrees(check_flag(PartialValuation.from_dict(f, 3)), f, flag)


@given(st.lists(st.integers(-3, 3), min_size=7, max_size=7))
def test_a_finite_table_is_concave_when_only_monotonicity_fails(values):
    valuation = Valuation.from_values([0, *values])
    assert bool(check_concavity(valuation)) == check(valuation).m_natural_concave


@given(st.lists(st.sampled_from([0, 0, 0, 0, 0, -1]), min_size=31, max_size=31), st.sampled_from([2, 3]))
def test_a_finite_level_is_a_valuated_matroid_when_f4_holds(values, level):
    valuation = Valuation.from_values([0, *values])
    assert bool(check_flag(valuation, level)) == satisfies_f4(valuation, level)


def test_two_disjoint_bases_pass_every_three_term_relation_and_fail():
    two = PartialValuation.from_dict({(1, 2, 3): 0, (4, 5, 6): 0}, 6)
    for verdict in (check_flag(two), check_concavity(two)):
        assert {verdict.exchange.first, verdict.exchange.second} == {(1, 2, 3), (4, 5, 6)}
        assert verdict.exchange.gap is None


@pytest.mark.parametrize(("goods", "level"), [(30, 3), (30, 27), (70, 2), (14, 7)])
def test_one_level_needs_no_table(goods, level):
    """The best matching of three rows, or its dual, or a separable concave function."""
    source = random.Random(goods)
    rank = min(level, goods - level)
    rows = [[source.randrange(99) for _ in range(goods)] for _ in range(rank)]

    def value(bundle):
        if rank > 3:
            return -(sum(k % 2 for k in bundle) ** 2)
        return max(sum(map(list.__getitem__, rows, each)) for each in permutations(bundle))

    values = list(map(value, combinations(range(goods), rank)))[:: 1 if rank == level else -1]
    assert check_flag(PartialValuation.from_values(values, goods, levels=level))
    values[len(values) // 2] += 1000
    values[-1] -= 1000
    values[-2] += 500
    assert not check_flag(PartialValuation.from_values(values, goods, levels=level))


def test_links_on_any_families_of_bases(monkeypatch):
    """Many of these pass the four-point condition on their own level, and fail further down."""
    by("links", monkeypatch)
    source, answers = random.Random(4), []
    for _ in range(400):
        goods = source.randint(4, 8)
        bundles = subsets(goods, [source.randint(2, goods - 2)])
        count = source.choice([2, 3, 4, 6, len(bundles) - 1, len(bundles) - 3])
        f = dict.fromkeys(source.sample(bundles, count), 0)
        answers.append(bool(verdict := check_flag(PartialValuation.from_dict(f, goods))))
        assert agrees(verdict, f, flag)
    assert 50 < sum(answers) < 350


def test_quotients_of_unrelated_valuated_matroids(monkeypatch):
    by("links", monkeypatch)
    source, answers = random.Random(5), []
    for seed in range(200):
        goods = source.randint(3, 7)
        low, high = sorted(source.sample(range(1, goods), 2))
        f = minors(random.Random(seed), goods, [low]) | minors(random.Random(seed + seed % 2), goods, [high])
        if f:
            answers.append(bool(verdict := check_flag(PartialValuation.from_dict(f, goods))))
            assert agrees(verdict, f, flag)
    assert 50 < sum(answers) < 150


def test_many_goods_need_no_relations_until_a_failure_is_near(monkeypatch):
    source, sizes = random.Random(6), []
    test = flags.relation_failures
    monkeypatch.setattr(
        flags, "relation_failures", lambda low, *rest: sizes.append(len(low[0])) or test(low, *rest)
    )
    weights = [source.randrange(999) for _ in range(66)]
    f = {b: sum(weights[k - 1] for k in b) - sum(k % 2 for k in b) ** 2 for b in subsets(65, [2, 3])}
    assert check_flag(PartialValuation.from_dict(f, 65)) and max(sizes, default=0) <= math.comb(65, 2)
    f[frozenset([63, 64, 65])] += 10
    exchange = check_flag(PartialValuation.from_dict(f, 65), 3).exchange
    assert not can_move(f, frozenset(exchange.first), frozenset(exchange.second), exchange.good, False)
    assert sizes[-1] == 6


def test_past_its_limits_the_test_refuses_before_any_level_is_tested(monkeypatch):
    monkeypatch.setattr(flags, "MAX_ENTRIES", 1500)
    monkeypatch.setattr(relations, "MAX_TERMS", 100)
    monkeypatch.setattr(flags, "_level", lambda *_: pytest.fail("the work began"))
    with pytest.raises(InputError, match=r"level 3 needs either up to 12,180 entries, .* limit is 100$"):
        check_flag(PartialValuation.from_values([0] * (30 + 4060), 30, levels=[1, 3]))


@pytest.mark.parametrize("goods", range(1, 7))
def test_orders(goods):
    def masks(key):
        return [sum(1 << k - 1 for k in b) for b in sorted(subsets(goods, range(goods + 1)), key=key)]

    expected = {
        "size": masks(lambda b: (len(b), sorted(b))),
        "size-colex": masks(lambda b: (len(b), sorted(b, reverse=True))),
        "mask": list(range(1 << goods)),
    }
    for order, listed in expected.items():
        assert bundles_in_order(goods, order).tolist() == listed
        for levels in map(set, combinations_with_replacement(range(goods + 1), 2)):
            some = [mask for mask in listed if mask.bit_count() in levels]
            assert bundles_in_order(goods, order, sorted(levels)).tolist() == some


def extends(valuation, f, sign=1):
    shifts = {(len(bundle), valuation(bundle) - sign * value) for bundle, value in f.items()}
    return is_substitute(valuation) and len(shifts) == len(set(map(len, f)))


def test_every_choice_of_levels_extends():
    source = random.Random(3)
    for _ in range(60):
        goods = source.randint(1, 7)
        levels = sorted(source.sample(range(goods + 1), source.randint(1, min(3, goods))))
        if source.random() < 0.5:
            f = minors(source, goods, levels, prime=3)
        else:
            whole = generate(goods, seed=source.randrange(999))
            f = {bundle: whole(bundle) for bundle in subsets(goods, levels)}
        sign, scale = source.choice([1, -1]), source.choice([1, Fraction(2, 7), 10**25])
        f = {bundle: sign * scale * value for bundle, value in f.items()}
        given = PartialValuation.from_dict(f, goods, convention="max" if sign > 0 else "min")
        assert extends(extend_flag(given), f, sign)


def test_a_valuation_in_s_k_is_its_own_extension():
    assert extend_flag(valuation := generate(5, seed=1)) == valuation


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda P: P.from_values([1, 2, 3], levels=2), "number of goods"),
        (lambda P: P.from_values([1, 2, 3], 4, levels=2), "6 bundles of size 2, but there are 3"),
        (lambda P: P.from_values([1] * 6, 3, levels=[2, 1]), "increasing"),
        (lambda P: P.from_values([1, 2, 3]), "2\\^K values, but there are 3"),
        (lambda P: P.from_values([0, 1], order="lex"), "the order must be"),
        (lambda P: P.from_values([0, 1], convention="tropical"), "max or min"),
        (lambda P: P.from_values([0, math.inf]), r"bundle \{1\}: .* under the min convention"),
        (lambda P: P.from_values([0, math.nan]), "not a number"),
        (lambda P: P.from_values(["-inf", -math.inf]), "no bundle is feasible"),
        (lambda P: P.from_values([1, 1, "-inf"], 2, levels=[1, 2]), "no bundle of size 2"),
        (lambda P: P.from_dict({(1, 2): 0, (2, 1): 1}, 2), "twice"),
        (lambda P: P.from_dict({3: 0}, 2), "as a tuple"),
        (lambda P: check(P.from_values([0, "-inf"])), "check_concavity or check_flag"),
        (lambda P: check_flag([0, 1]), "expected a PartialValuation"),
        (lambda P: check_concavity(P.from_dict({(1,): 0}, 25)), "up to 24"),
        (lambda P: extend_flag(P.from_values([0] * 25, 25, levels=1)), "up to 24"),
        (lambda P: extend_flag(P.from_values([0] * 26, 13, levels=[1, 12])), "up to 12"),
        (lambda P: extend_flag(P.from_values([0, "-inf"], 2, levels=1)), "1 infeasible bundle"),
        (lambda P: extend_flag(P.from_values([1, 0, 0, 0, 0, 0], 4, levels=2)), "not a valuated matroid"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call(PartialValuation)


def test_with_every_bundle_feasible_it_is_a_table():
    assert PartialValuation.from_values([0, "1/2"]).valuation() == Valuation.from_values([0, "1/2"])


def test_equal_functions_are_equal():
    by_size = PartialValuation.from_values(["1/2", 4, "-inf"], ["a", "b"], order="size")
    assert by_size == PartialValuation.from_dict({(): 0, "b": 4, "a": 0.5}, ["a", "b"])
    assert by_size != PartialValuation.from_values([0, "1/2", 4, "-inf"])


def test_the_78_cones_of_corey_and_olarte_land_in_the_75_polyhedra(reference):
    text = (reference / "public" / "Fl_123_4_lex.trop").read_text()
    sections = {part.split()[0]: part.splitlines()[1:] for part in text.split("\n\n") if part.strip()}
    rays, cones = (
        [
            [int(word) for word in line.partition("#")[0].strip().strip("{}").split()]
            for line in sections[name]
        ]
        for name in ("RAYS", "MAXIMAL_CONES")
    )
    signatures = []
    for cone in cones:
        inside = [
            sum(weight * rays[ray][n] for weight, ray in zip((1, 3, 7), cone, strict=True)) for n in range(14)
        ]
        found = locate(extend_flag(PartialValuation.from_values(inside, 4, levels=[1, 2, 3])))
        assert found.maximal
        signatures.append(found.signature)
    assert len(signatures) == 78
    assert set(signatures) == {polyhedron.signature for polyhedron in classify(4).polyhedra}
    assert len(set(signatures)) == 75
