"""Section 2's Fact: each condition reads the same in v, in θ and in δ."""

import random
from collections.abc import Iterator, Sequence
from itertools import combinations

import polysub
from polysub import valuations
from polysub.paper.claims import SAMPLED, SEED, Finding, claim, samples, tally
from polysub.valuations import Valuation
from polysub.valuations.exact import Exact


def _tables_of_every_kind() -> Iterator[Valuation]:
    """Substitutes, and the same with one value moved by 1."""
    source = random.Random(SEED)
    for v in samples(range(3, 6), 12):
        moved, step = source.randrange(1, len(v.values)), source.choice((-1, 1))
        yield v
        yield Valuation.from_values(value + step * (bundle == moved) for bundle, value in enumerate(v.values))


def _outside(v: Valuation, count: int) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Each bundle A, with each choice of so many goods outside it, as bits."""
    for base in range(len(v.values)):
        yield from ((base, bits) for bits in combinations(_bits(len(v.values) - 1 ^ base), count))


def _bits(bundle: int) -> list[int]:
    return [1 << bit for bit in range(bundle.bit_length()) if bundle >> bit & 1]


def _delta(v: Valuation, base: int, i: int, j: int) -> Exact:
    return v.delta(i.bit_length(), j.bit_length(), base)


def _equivalent(verdicts: list[set[bool]], what: str) -> Finding:
    """Each table's verdicts must agree, and both answers must occur."""
    agreeing = tally([len(each) == 1 for each in verdicts], what)
    true = sum(each == {True} for each in verdicts)
    return Finding(f"{agreeing.computed}, {true} as true", agreeing.holds and 0 < true < len(verdicts))


@claim("§2", "Fact (a)", "v is submodular, θ is supermodular and δ is nonnegative, all or none.", SAMPLED)
def fact_a() -> Finding:
    def is_submodular(f: Sequence[Exact]) -> bool:
        return all(f[a | b] + f[a & b] <= f[a] + f[b] for a, b in combinations(range(len(f)), 2))

    verdicts = [
        {
            is_submodular(v.values[:]),
            is_submodular([-entry for entry in v.theta]),
            all(_delta(v, base, *pair) >= 0 for base, pair in _outside(v, 2)),
        }
        for v in _tables_of_every_kind()
    ]
    return _equivalent(verdicts, "tables agree")


@claim("§2", "Fact (b)", "v is nondecreasing exactly when each μ(k) ≥ every θ(Ak) − θ(A).", SAMPLED)
def fact_b() -> Finding:
    verdicts = [
        {
            all(v.values[base] <= v.values[base | k] for base, (k,) in _outside(v, 1)),
            all(
                v.mu[k.bit_length() - 1] >= v.theta[base | k] - v.theta[base] for base, (k,) in _outside(v, 1)
            ),
        }
        for v in _tables_of_every_kind()
    ]
    return _equivalent(verdicts, "tables agree")


def _s3_three_ways(v: Valuation, level: int) -> tuple[bool, bool, bool]:
    def double_minimum(*three: Exact) -> bool:
        return three.count(min(three)) > 1

    theta, in_theta, in_delta = v.theta[:], True, True
    for a, (i, j, k) in _outside(v, 3):
        if a.bit_count() == level - 2:
            turns = ((i, j, k), (i, k, j), (j, k, i))
            in_theta &= double_minimum(*(theta[a | x | y] + theta[a | z] for x, y, z in turns))
            in_delta &= double_minimum(*(_delta(v, a, x, y) for x, y, _ in turns))
    return valuations.satisfies_s3(v, level), in_theta, in_delta


@claim("§2", "Fact (c)", "On each level, S3 for v, for θ and for δ are equivalent.", SAMPLED)
def fact_c() -> Finding:
    levels = ((v, level) for v in _tables_of_every_kind() for level in range(2, v.goods))
    return _equivalent([set(_s3_three_ways(*at)) for at in levels], "levels agree")


@claim("§2", "Fact (d)", "S3 for v, for θ and for δ are equivalent.", SAMPLED)
def fact_d() -> Finding:
    verdicts = []
    for v in _tables_of_every_kind():
        ways = zip(*(_s3_three_ways(v, level) for level in range(2, v.goods)), strict=True)
        verdicts.append({*map(all, ways), all(each.kind != "s3" for each in polysub.check(v).violations)})
    return _equivalent(verdicts, "tables agree")
