"""Random questions, and their answers by linear programming with pycddlib on each polyhedron of S_K."""

import operator
import random
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations
from typing import NamedTuple

import polysub
from polysub.runtime.cdd_backend import maximize
from scripts.benchmarks import z3_peer

COMPARISONS = {
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
    "=": operator.eq,
    "!=": operator.ne,
}

# ``classify(5).ray_orbits``, which takes too long to repeat here. A ray has a digit for each bundle.
RAYS_OF_FIVE = """
00000000000000001111111111111111 00000000111111111111111111111111 00001111111111111111111111111111
00001111111122221111222222222222 00111111111111111111111111111111 00111111112222221122222222222222
00111122112222221122222222222222 00111122112222331122223322333333 01111111111111111111111111111111
01111111122222221222222222222222 01111222122212221222222222222222 01111222122222221222222222222222
01111222122223331222233323333333 01121222122222221222222222222222 01121222122323331223233322333333
01121222122323331223233323333333 01121222223333332233333333333333 01121223122323331223233323333333
01121223122323341223233423343444 01121223233334442333344434444444 01122333233334442333344434444444
02232334244445552444455545555555
""".split()  # noqa: SIM905


class Written(NamedTuple):
    """One expression in polysub's words, in SMT-LIB, and as a function of a table."""

    text: str
    smt: str
    at: object


def listed(bundle):
    return ",".join(str(good + 1) for good in range(bundle.bit_length()) if bundle >> good & 1)


def quantity(source, goods):
    a, bits = source.randrange(1 << goods), [1 << good for good in range(goods)]
    i, j = source.sample(bits, 2)
    base = a & ~i & ~j
    delta = f"delta({listed(i)},{listed(j)}|{listed(base)})", [base | i, base | j], [base | i | j, base]
    theta = f"theta({listed(a)})", [bit for bit in bits if bit & a], [a]
    text, plus, minus = source.choice(
        [(f"v({listed(a)})", [a], []), (f"mu({listed(i)})", [i], []), theta, delta, delta]
    )
    smt = f"(- {z3_peer.total(plus)} {z3_peer.total(minus)})"
    return Written(text, smt, lambda v: sum(v[n] for n in plus) - sum(v[n] for n in minus))


def expression(source, goods, depth):
    kind = source.choice(["+", "-", "*", "max", "min", "leaf"]) if depth else "leaf"
    number = Fraction(source.randint(-2, 4), source.choice([1, 1, 2, 3]))
    if kind == "leaf":
        constant = Written(str(number), z3_peer.number(number), lambda v: number)
        return constant if source.random() < 0.15 else quantity(source, goods)
    a, b = (expression(source, goods, depth - 1) for _ in range(2))
    if kind == "*":
        return Written(
            f"{number}*({a.text})", f"(* {z3_peer.number(number)} {a.smt})", lambda v: number * a.at(v)
        )
    join = {"+": operator.add, "-": operator.sub, "max": max, "min": min}[kind]
    if kind in "+-":
        text, smt = f"{a.text} {kind} ({b.text})", f"({kind} {a.smt} {b.smt})"
    else:
        text = f"{kind}({a.text}, {b.text})"
        smt = f"(ite ({'>' if kind == 'max' else '<'} {a.smt} {b.smt}) {a.smt} {b.smt})"
    return Written(text, smt, lambda v: join(a.at(v), b.at(v)))


def claim(source, goods, depth=2):
    kind = source.choice(["or", "or", "and", "not", "leaf", "leaf"]) if depth else "leaf"
    if kind == "leaf":
        a, b = (expression(source, goods, source.randint(0, 2)) for _ in range(2))
        sign = source.choice(list(COMPARISONS))
        smt = f"({sign.replace('!=', 'distinct')} {a.smt} {b.smt})"
        return Written(f"{a.text} {sign} {b.text}", smt, lambda v: COMPARISONS[sign](a.at(v), b.at(v)))
    a, b = (claim(source, goods, depth - 1) for _ in range(2))
    if kind == "not":
        return Written(f"not ({a.text})", f"(not {a.smt})", lambda v: not a.at(v))
    join = any if kind == "or" else all
    return Written(
        f"({a.text}) {kind} ({b.text})", f"({kind} {a.smt} {b.smt})", lambda v: join([a.at(v), b.at(v)])
    )


def table(seed, goods, noise=2, scale=3):
    """A substitute valuation with small values, and so with ties, of which some are then moved."""
    source, values = (
        random.Random(seed),
        polysub.generate(goods, seed, scale=scale, distribution="uniform").values,
    )
    return [0, *(max(x + source.choice([0, source.randint(-noise, noise)]), 1) for x in values[1:])]


def distance(v, w, norm):
    if norm == "ratio":
        assert all(x >= y and (y or not x) for x, y in zip(v, w, strict=True))
        return max([1, *(Fraction(x) / y for x, y in zip(v, w, strict=True) if y)])
    return (max if norm == "max" else sum)(abs(x - y) for x, y in zip(v, w, strict=True))


@cache
def cones(goods):
    """The extreme rays of each maximal polyhedron."""
    return [polyhedron.rays for polyhedron in polysub.classify(goods)]


def all_rays(goods):
    if goods < 5:
        return {ray for rays in cones(goods) for ray in rays}
    moves = [
        [sum(1 << to for good, to in enumerate(order) if a >> good & 1) for a in range(32)]
        for order in permutations(range(5))
    ]
    return {tuple(int(ray[a]) for a in move) for ray in RAYS_OF_FIVE for move in moves}


def least_distance(goods, known, norm):
    """From some known values to S_K. The variables are a weight for each ray, and bounds on the changes."""
    bounds, found = len(known) if norm == "sum" else 1, []
    for rays in cones(goods):
        width = len(rays) + bounds
        rows = [(0, *(int(m == n) for m in range(width))) for n in range(width)]
        for place, (bundle, w) in enumerate(known.items()):
            v, slack = [ray[bundle] for ray in rays], [int(n == place % bounds) for n in range(bounds)]
            below, above = ([0], [w]) if norm == "ratio" else (slack, slack)
            rows += [(-w, *v, *below), (0 if norm == "ratio" else w, *(-x for x in v), *above)]
        found.append(-maximize([0] * len(rays) + [-1] * bounds, rows)[0])
    return min(found)


def subsets_but_one(things):
    return combinations(things, len(things) - 1)
