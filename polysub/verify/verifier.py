"""Check a polysub certificate. This file stands alone: ``python verifier.py CERTIFICATE.json``.

Status 0: valid, and the statement proved is printed. 1: rejected, with the rule that failed. 2: unreadable.

Goods are 1..K and a bundle is a bit mask (bit 0 is good 1). S_K is the set of nondecreasing substitute
valuations with v(∅) = 0. One theorem is taken on trust (Reijnierse, van Gellekom and Potters, 2002): a
nondecreasing v is a substitute valuation exactly when it is submodular and, for every triple (A; i<j<k),
the largest of the terms v(Aij) + v(Ak), v(Aik) + v(Aj), v(Ajk) + v(Ai) is attained twice (S3).

Other systems have other bundles and relations of three terms, which ``read_system`` builds or reads.

A row is an inequality "term a ≥ term b". Triple t has rows 6t to 6t + 5, in the order of PAIRS, so the
reverse of row r is r ^ 1. All arithmetic is exact. See docs/reference/certificates.md.

To trust one certificate, read the sections Reading and The entry points, and those of its kind:

    speckled          Speckled families, and ``rank``
    cell              Systems; Signatures, ranks and cells
    classification    the same two, and Classifications
    upper-bound       Systems; Upper bounds
    statement         Systems; Statements, and ``form``
"""

import json
import math
import sys
from collections import Counter
from collections.abc import Container, Iterable, Sequence
from fractions import Fraction
from functools import cache, lru_cache, reduce
from itertools import combinations, compress, groupby, product
from operator import eq, mul, or_
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

FORMAT = "polysub.certificate/1"
MAX_GOODS = {"speckled": 64, "cell": 12, "classification": 64, "upper-bound": 8, "statement": 16}
MAX_POINTS, MAX_DEPTH, MAX_TABLES = 1024, 200, 1 << 22
MAX_DIGITS = 100

PAIRS = ((0, 1), (1, 0), (0, 2), (2, 0), (1, 2), (2, 1))
# The rows of a triple that hold at a signature's digit: 0 is all tied, and 1 to 3 name the smaller term.
HOLDING = {"0": (0, 1, 2, 3, 4, 5), "1": (1, 3, 4, 5), "2": (0, 2, 3, 5), "3": (0, 1, 2, 4)}
# S3 on terms x, y, z means x = y ≥ z, or x = z > y, or y = z > x: the rows that hold, and the strict ones.
BRANCHES = ((HOLDING["3"], ()), (HOLDING["2"], (0, 5)), (HOLDING["1"], (1, 3)))

Term = tuple[int, int]  # (a, b) is v(a) + v(b)
Relabellings = dict[tuple[int, ...], list[int]]
Row = tuple[int, int, int, int]  # (a, b, c, d) is v(a) + v(b) − v(c) − v(d) ≥ 0


class Unreadable(ValueError):
    """Not a certificate: bad JSON, a wrong shape, an unknown version, or past a limit."""


class Rejected(ValueError):
    """A certificate that does not prove its claim. ``rule`` names the rule that failed."""

    def __init__(self, rule: str, reason: str) -> None:
        super().__init__(rule, reason)
        self.rule, self.reason = rule, reason

    def __str__(self) -> str:
        return f"rule {self.rule}: {self.reason}"


def require(condition: object, rule: str, reason: str) -> None:
    if not condition:
        raise Rejected(rule, reason)


# Reading


def load(contents: str | bytes) -> Any:
    """Parse JSON, refusing what two readers might take differently, and numbers too long to work with."""

    def inexact(text: str) -> NoReturn:
        raise ValueError(f"{text[:20]} is not an integer")

    def short(text: str) -> int:
        if len(text.lstrip("-")) > MAX_DIGITS:
            raise ValueError(f"a number has more than {MAX_DIGITS} digits")
        return int(text)

    def distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(result := dict(pairs)) < len(pairs):
            raise ValueError("an object repeats a key")
        return result

    try:
        return json.loads(
            contents, parse_int=short, parse_float=inexact, parse_constant=inexact, object_pairs_hook=distinct
        )
    except (ValueError, RecursionError) as error:
        raise Unreadable(f"not a certificate in JSON: {error}") from None


def fields(thing: Any, what: str, **kinds: type) -> list[Any]:
    """The values of an object that has exactly these keys, so that no claim in it goes unchecked."""
    if type(thing) is not dict or thing.keys() != kinds.keys():
        raise Unreadable(f"{what} must be an object with exactly the keys {', '.join(kinds)}")
    return [listed([thing[key]], kind, f"{key} in {what}")[0] for key, kind in kinds.items()]


def listed(things: Any, kind: type, what: str) -> list[Any]:
    """A list whose entries all have one type. A bool is not an int."""
    if type(things) is not list or not set(map(type, things)) <= {kind}:
        raise Unreadable(f"{what}: expected only values of type {kind.__name__}")
    if kind is int and things and max(max(things), -min(things)) >= 10**MAX_DIGITS:
        raise Unreadable(f"{what}: a number has more than {MAX_DIGITS} digits")
    return things


# Systems: S_K, a box of units, some levels, a matroid's bases, or relations that the certificate lists


class System(NamedTuple):
    """A table has a value per point. It solves the system if no term of a relation exceeds both others, and
    the rows in ``shape`` and those numbered in ``given`` hold."""

    members: str  # what a solution is, in words
    points: list[tuple[int, ...]]  # a quantity for each good
    labels: list[str]
    relations: list[list[Term]]
    rows: list[Row]  # six for each relation, and then two for each equation
    given: set[int]  # the equations, and for a positive part that each middle term is a largest one
    shape: list[Row]  # monotonicity and submodularity
    pointed: bool  # whether the first point is the empty bundle, and is worth 0


def read_points(goods: int, body: dict[str, Any], most: int) -> tuple[list[tuple[int, ...]], str]:
    """The bundles of a box, of some levels or of a list of bases, and what a solution on them is called."""
    words = "solution of the tropical three-term Plücker relations on"
    if "bases" in body:
        sets = [listed(basis, int, "a basis") for basis in listed(body.pop("bases"), list, "bases")]
        points = [tuple(int(good in each) for good in range(1, goods + 1)) for each in sets]
        sizes = {*map(sum, points), *map(len, sets)}
        if len(sizes) != 1 or not len(set(points)) == len(points) <= most:
            raise Unreadable(f"bases must be up to {most} different sets of goods, all of one size")
        return points, f"{words} the {len(sets)} listed bases among {goods} goods"
    if "levels" in body:
        levels = listed(body.pop("levels"), int, "levels")
        whole = levels and levels[0] >= 0 and levels == list(range(levels[0], goods + 1))[: len(levels)]
        if not whole or sum(math.comb(goods, size) for size in levels) > most:
            raise Unreadable(f"levels must be consecutive sizes from 0 to K, with {most} bundles at most")
        chosen = (each for size in levels for each in combinations(range(goods), size))
        points = [tuple(int(good in each) for good in range(goods)) for each in chosen]
        return points, f"{words} levels {levels} of {goods} goods"
    units = listed(body.pop("units", [1] * goods), int, "units")
    if len(units) != goods or min(units) < 1 or math.prod(n + 1 for n in units) > most:
        raise Unreadable(f"each good needs 1 or more units, and there may be {most} bundles")
    points = [point[::-1] for point in product(*(range(n + 1) for n in reversed(units)))]
    if max(units) == 1:
        return points, f"nondecreasing substitute valuation on {goods} goods"
    return points, f"nondecreasing strong substitutes valuation on units {units}"


def relations_among(points: list[tuple[int, ...]], pointed: bool) -> tuple[list[list[Term]], list[Row]]:
    """The triples and quadruples in order, less any term with a missing bundle; and a box's shape."""
    # A bundle is coded as a number, in a base so large that adding three goods causes no carry.
    units = [max(column) for column in zip(*points, strict=True)]
    radix = max(units) + 4
    steps = [radix**good for good in range(len(units))]
    at = {sum(map(mul, point, steps)): n for n, point in enumerate(points)}
    inside = ([s for x, s in zip(point, steps, strict=True) for _ in range(min(x, 2))] for point in points)
    bases = {code - i - j for code, own in zip(at, inside, strict=True) for i, j in combinations(own, 2)}
    shape = [(at[code + i], 0, at[code], 0) for code in at for i in steps if pointed and code + i in at]
    found, lowest = [], min(map(sum, points))
    for base in bases:
        held = [base // step % radix for step in steps]
        room = [s for s, x, n in zip(steps, held, units, strict=True) for _ in range(min(n - x, 2))]
        for i, j in sorted(set(combinations(room, 2))) if pointed else ():
            shape.append((at[base + i], at[base + j], at[base + i + j], at[base]))
        level = sum(held) + 2
        for size in (3,) if pointed else (4,) if level == lowest else (3, 4):
            for chosen in set(combinations(room, size)):
                i, j, k, m = (*chosen, 0)[:4]
                pairs = (i + j, k + m), (i + k, j + m), (i + m, j + k) if m else (j + k, i)
                terms = [(at[base + a], at[base + b]) for a, b in pairs if base + a in at and base + b in at]
                found.append((level, (base + sum(chosen)) * (level == lowest), size, base, chosen, terms))
    return [terms for *_, terms in sorted(found) if terms], shape


def read_system(goods: int, body: dict[str, Any], most: int = MAX_POINTS) -> System:
    """Take the keys that describe a system out of a certificate, and build it from the definitions."""
    pointed = body.keys().isdisjoint(("levels", "bases", "relations"))
    [positive] = listed([body.pop("positive", False) if "levels" in body else False], bool, "positive")
    if "relations" in body:
        points = [tuple(int(m == n) for m in range(goods)) for n in range(goods)]
        members, labels = "solution of the listed relations", [f"v({n + 1})" for n in range(goods)]
        flat = [listed(each, int, "a relation") for each in listed(body.pop("relations"), list, "relations")]
        if any(len(each) not in (4, 6) or not set(each) <= set(range(goods)) for each in flat):
            raise Unreadable("a relation must list four or six places in the table, two for each term")
        found, shape = [list(zip(each[::2], each[1::2], strict=True)) for each in flat], list[Row]()
    else:
        if goods > MAX_GOODS["statement"]:
            raise Unreadable(f"a system of bundles has at most {MAX_GOODS['statement']} goods")
        points, members = read_points(goods, body, most)
        found, shape = relations_among(points, pointed)
        spelt = (p if max(points[-1]) > 1 else compress(range(1, goods + 1), p) for p in points)
        labels = [f"v({','.join(map(str, each))})" for each in spelt]
    if any(len(terms) == 1 for terms in found):
        raise Unreadable("the bases are not those of a matroid")
    relations = [terms for terms in found if len(terms) == 3]
    rows = [terms[a] + terms[b] for terms in relations for a, b in PAIRS]
    rows += [terms[a] + terms[b] for terms in found if len(terms) == 2 for a, b in PAIRS[:2]]
    given = {r for r in range(len(rows)) if r >= 6 * len(relations) or (positive and PAIRS[r % 6][0] == 1)}
    return System("positive " * positive + members, points, labels, relations, rows, given, shape, pointed)


@cache
def all_rows(goods: int) -> list[Row]:
    """The rows of S_K."""
    return read_system(goods, {}).rows


# Signatures, ranks and cells


def rows_of(system: System, signature: str) -> set[int]:
    """The rows that a signature imposes. It may stop before the last relation."""
    fits = len(signature) <= len(system.relations) and set(signature) <= HOLDING.keys()
    require(fits, "signature", "a signature must have at most one digit, from 0 to 3, per triple")
    return {6 * triple + row for triple, digit in enumerate(signature) for row in HOLDING[digit]}


def cleared(vector: dict[int, int], column: int, pivot: dict[int, int]) -> dict[int, int]:
    """The combination of two sparse vectors that is zero in ``column``, in lowest terms."""
    result = {n: entry * pivot[column] for n, entry in vector.items()}
    for n, entry in pivot.items():
        result[n] = result.get(n, 0) - entry * vector[column]
    common = math.gcd(*result.values())
    return {n: entry // common for n, entry in result.items() if entry}


def rank(vectors: Iterable[dict[int, int]]) -> int:
    """The rank of sparse vectors with nonzero entries, by Gauss–Jordan elimination without fractions."""
    pivots: dict[int, dict[int, int]] = {}  # each is zero in the columns of all the others
    for vector in vectors:
        for column in vector.keys() & pivots.keys():
            vector = cleared(vector, column, pivots[column])
        if vector:
            column = max(vector)
            pivots = {n: cleared(old, column, vector) if column in old else old for n, old in pivots.items()}
            pivots[column] = vector
    return len(pivots)


def form(row: Row) -> dict[int, int]:
    """A row's nonzero coefficients."""
    a, b, c, d = row
    return {n: weight for n in sorted(row) if (weight := (n == a) + (n == b) - (n == c) - (n == d))}


def cell_dimension(system: System, signature: str, v: list[int]) -> int:
    """Check that v solves a system with exactly this signature, and return the dimension of its polyhedron.

    The polyhedron is cut out by the shape, the given rows and the signature's. Adding a strictly concave
    increasing function of |A| to v changes no row of a box and makes its shape strict. So only the rows that
    are equalities at v lower the dimension.
    """
    fits = len(v) == len(system.points) and not (system.pointed and v[0])
    require(fits, "table", "a table needs a value for each bundle, and 0 for the empty one")
    for a, b, c, d in (row for row in system.shape if v[row[0]] + v[row[1]] < v[row[2]] + v[row[3]]):
        require(b, "monotonicity", f"{system.labels[a]} is less than {system.labels[c]}")
        raise Rejected("submodularity", f"two goods are complements above {system.labels[d]}")
    holds = [v[a] + v[b] >= v[c] + v[d] for a, b, c, d in system.rows]
    patterns = [tuple(n for n in range(6) if holds[6 * t + n]) for t in range(len(system.relations))]
    require(set(patterns) <= set(HOLDING.values()), "s3", "a triple's largest term is attained only once")
    require(all(holds[r] for r in system.given), "given-row", "an equation fails, or a table is not positive")
    stated = [HOLDING.get(digit) for digit in signature]
    require(patterns == stated, "signature", "the stated signature is not the valuation's")
    equalities = (system.rows[r] for r in range(0, len(holds), 2) if holds[r] and holds[r ^ 1])
    return len(v) - system.pointed - rank(map(form, equalities))


def verify_cell(goods: int, body: dict[str, Any]) -> str:
    claimed, signature, denominator, numerators = fields(
        body, "the certificate", dimension=int, signature=str, denominator=int, numerators=list
    )
    require(denominator > 0, "table", "the denominator must be positive")
    found = cell_dimension(
        read_system(goods, {}, 1 << goods), signature, listed(numerators, int, "numerators")
    )
    require(claimed == found, "dimension", f"the cell has dimension {found}, not {claimed}")
    return (
        f"The valuation is a nondecreasing substitute valuation on {goods} goods. The polyhedron of its"
        f" signature contains it, lies in S_{goods} and has dimension {found}."
    )


# Speckled families: v(A) = Σ_{k∈A} (mu + α_k) − phi[|A|] − β_|A| − γ_A, with α, β and γ in [0, 1].
# There is a β_L for L = 2..K and a γ_A for each speck A. The others are 0.


def checked_levels(goods: int, specks: list[int]) -> list[list[int]]:
    """The specks by size, once it is known that S3 holds on the whole box.

    Two bundles from different terms of a triple differ by one swap or by one good. If no two specks do,
    then γ lowers at most one of three terms that are otherwise equal.
    """
    levels: list[list[int]] = [[] for _ in range(goods + 1)]
    for speck in specks:
        if not (0 <= speck < 1 << goods and 2 <= speck.bit_count() < goods):
            raise Rejected("speck-size", f"speck {speck} is not a bundle of 2 to K - 1 goods")
        levels[speck.bit_count()].append(speck)
    require(len(set(specks)) == len(specks), "speck-repeated", "a speck is listed twice")
    bits = [1 << n for n in range(goods)]
    for size in range(1, goods + 1):
        below = sorted(speck ^ bit for bit in bits for speck in levels[size] if speck & bit)
        for shared in compress(below, map(eq, below, below[1:])):
            raise Rejected("speck-swap", f"two specks are each bundle {shared} plus a good")
        for shared in set(levels[size - 1]).intersection(below):
            raise Rejected("speck-subset", f"one speck is speck {shared} plus a good")
    return levels


def verify_speckled(goods: int, body: dict[str, Any]) -> str:
    claimed, mu, phi, specks = fields(body, "the certificate", dimension=int, mu=int, phi=list, specks=list)
    listed(phi, int, "phi")
    require(len(phi) == goods + 1 and phi[0] == 0, "table", "phi must have K + 1 values, the first 0")
    levels = checked_levels(goods, listed(specks, int, "specks"))
    for size in range(1, goods + 1):
        # The least of v(Ai) − v(A) on the box where |Ai| = size, and of δ(i,j|A) where |Ai| = size < K.
        # At most one of Ai and Aj is a speck.
        beta, gamma = int(size >= 2), int(bool(levels[size]))
        rise = mu - phi[size] + phi[size - 1] - beta - gamma
        require(rise >= 0, "monotonicity", f"some member falls on reaching size {size}")
        bend = phi[size + 1] - 2 * phi[size] + phi[size - 1] - 2 * beta - gamma if size < goods else 0
        require(bend >= 0, "submodularity", f"some member is not submodular at size {size}")
    # The dimension is the rank of the map from the parameters to v. Each γ_A alone moves v(A) alone, so it
    # adds 1. The rank for α and β is at least that on any bundles that are not specks. Here those are the
    # single goods and one of each larger size (the two candidates differ by a swap).
    plain = [1 << n for n in range(goods)]
    for size in range(2, goods + 1):
        plain.append(min({2**size - 1, 3 * 2 ** (size - 1) - 1}.difference(levels[size])))
    vectors = [{n: 1 for n in range(goods) if bundle >> n & 1} for bundle in plain]
    found = len(specks) + rank(row | {goods + len(row): -1} if len(row) >= 2 else row for row in vectors)
    parameters = 2 * goods - 1 + len(specks)  # and no rank exceeds the number of columns
    require(claimed == found == parameters, "dimension", f"the family has dimension {found}, not {claimed}")
    return (
        f"Every member of the speckled family on {goods} goods with these {len(specks)} specks is a"
        f" nondecreasing substitute valuation. The family is a polyhedron of dimension {found} in S_{goods}."
    )


# Classifications


def relabellings(goods: int, system: System, generators: list[Any]) -> Relabellings:
    """The group of some symmetries. For each π in it, and each row r, the row that v satisfies just when
    A ↦ v(π(A)) satisfies r. Where several rows have the same two terms, the last one stands for them."""
    place = {point: n for n, point in enumerate(system.points)}

    def moved(to: Sequence[int]) -> tuple[list[Any], Any]:
        """The rows when point a is renamed to[a], and what a symmetry must keep."""
        rows = [(*sorted((to[a], to[b])), *sorted((to[c], to[d]))) for a, b, c, d in system.rows]
        relations = {frozenset(rows[6 * t : 6 * t + 6]) for t in range(len(system.relations))}
        return rows, (relations, {rows[r] for r in system.given})

    own, kept = moved(range(len(place)))
    number, steps = {row: r for r, row in enumerate(own)}, {}
    for images in generators:
        whole = sorted(listed(images, int, "a symmetry")) == list(range(1, goods + 1))
        require(whole, "permutation", "a symmetry must list each good once")
        sources = sorted(range(goods), key=images.__getitem__)
        to = [place.get(tuple(point[good] for good in sources), -1) for point in system.points]
        rows, image = moved(to)
        require(min(to) >= 0 and image == kept, "symmetry", f"{images} does not keep the system")
        steps[tuple(images)] = [number[row] for row in rows]
    waiting = [tuple(range(1, goods + 1))]
    tables = {waiting[0]: [number[row] for row in own]}
    for old in waiting:  # grows as it is read
        if len(tables) * (len(own) + goods) > MAX_TABLES:
            raise Unreadable(f"the order of the group, times the rows and goods, is limited to {MAX_TABLES}")
        for images, step in steps.items():
            if (new := tuple(images[good - 1] for good in old)) not in tables:
                tables[new] = [step[r] for r in tables[old]]
                waiting.append(new)
    return tables


def derive(system: System, step: Any, known: set[int]) -> None:
    """Check [row, scale, r1, λ1, r2, λ2, …], meaning scale·row = Σ λ·r over known rows, and learn it."""
    rows = system.rows
    if len(listed(step, int, "a derivation")) % 2 or not step:
        raise Unreadable("a derivation must be a list of rows, each followed by its multiplier")
    row, used = step[0], step[2::2]
    require(0 <= row < len(rows) and known.issuperset(used), "known-row", "a derivation uses an unknown row")
    require(min(step[1::2]) > 0, "multiplier", "every multiplier must be positive")
    total = [0] * len(system.points)
    for r, factor in zip(step[::2], [-step[1], *step[3::2]], strict=True):
        a, b, c, d = rows[r]
        total[a] += factor
        total[b] += factor
        total[c] -= factor
        total[d] -= factor
    require(not any(total), "combination", "the multiples of the known rows do not add up to the derived row")
    # A sum of equalities is an equality.
    known.update([row, row ^ 1] if all(r ^ 1 in known for r in used) else [row])


class Goal(NamedTuple):
    """A stage must lead every solution of the system, by a map of the group, to the rows of some target."""

    system: System
    group: Relabellings
    targets: list[set[int]]


def cover(goal: Goal, node: Any, known: set[int], strict: set[int], path: set[int]) -> None:
    """Check that the goal is met for the solutions that satisfy the known rows and the strict ones."""
    shape = next((key for key in ("branch", "inside") if type(node) is dict and key in node), "empty")
    extra = {"branch": {"children": list}, "inside": {"permutation": list}, "empty": {}}[shape]
    steps, number, *rest = fields(node, "a node", derive=list, **{shape: int}, **extra)
    for step in steps:
        derive(goal.system, step, known)
    if shape == "empty":
        require(number in strict and number ^ 1 in known, "empty", "no strict row is contradicted")
    elif shape == "inside":
        images = tuple(listed(rest[0], int, "a permutation"))
        require(images in goal.group, "permutation", "a leaf must list each good once, as the group allows")
        require(0 <= number < len(goal.targets), "target", "a leaf names a target that is not listed")
        needed = (goal.group[images][r] for r in goal.targets[number])
        require(known.issuperset(needed), "inside", "a row of the target is not known")
    else:
        new = 0 <= number < len(goal.system.relations) and number not in path
        require(new and len(rest[0]) == 3, "branch", "a node needs three children and a new triple")
        for child, (holding, positive) in zip(rest[0], BRANCHES, strict=True):
            more, stricter = ({6 * number + row for row in rows} for rows in (holding, positive))
            cover(goal, child, known | more, strict | stricter, path | {number})


def verify_complete(system: System, group: Relabellings, stages: list[Any], signatures: list[str]) -> None:
    """After each stage, every solution has a relabelling that satisfies one of the signatures reached."""
    reached = [""]
    for number, stage in enumerate(stages):
        targets, trees = fields(stage, "a stage", targets=list, trees=list)
        require(len(trees) == len(reached), "trees", "a stage needs a tree for each target of the one before")
        goal = Goal(system, group, [rows_of(system, target) for target in listed(targets, str, "targets")])
        for n, signature in enumerate(reached):
            try:
                cover(goal, trees[n], rows_of(system, signature) | system.given, set(), set())
            except Rejected as error:
                raise Rejected(error.rule, f"in stages[{number}].trees[{n}], {error.reason}") from None
        reached = targets
    require(set(reached) <= set(signatures), "complete", "a target of the last stage is not listed")


def verify_maximal(system: System, signatures: list[str], polyhedra: set[bytes]) -> None:
    """P lies in Q exactly when P's witness does, that is, when Q has no row that P lacks."""
    width, joined = 6 * len(system.relations), b"".join(polyhedra)
    having = [int(joined[r::width] or b"0", 2) for r in range(width)]  # a bit for each polyhedron with row r
    for signature in signatures:
        elsewhere = reduce(or_, (having[r] for r in set(range(width)) - rows_of(system, signature)), 0)
        require(elsewhere.bit_count() == len(polyhedra) - 1, "maximal", f"{signature} lies in another")


def verify_classification(goods: int, body: dict[str, Any]) -> str:
    substitutes = body.keys().isdisjoint(("units", "levels", "bases", "relations"))
    system, swaps = read_system(goods, body), [list(range(1, goods + 1)) for _ in range(goods - 1)]
    for n, swap in enumerate(swaps):
        swap[n : n + 2] = n + 2, n + 1
    generators = swaps if substitutes else listed(body.pop("symmetries", None), list, "symmetries")
    group = relabellings(goods, system, generators)
    claims = {"polyhedra": int, "orbits": int, "dimensions": dict, "orbit_sizes": dict}
    *counts, entries, stages = fields(body, "the certificate", **claims, representatives=list, stages=list)
    polyhedra: set[bytes] = set()  # each as the digit 1 or 0 for every row: does it hold on the polyhedron?
    signatures, dimensions, sizes = [], Counter[str](), Counter[str]()
    for entry in entries:
        signature, dimension, size, witness = fields(
            entry, "a representative", signature=str, dimension=int, orbit_size=int, witness=list
        )
        found = cell_dimension(system, signature, listed(witness, int, "a witness"))
        require(dimension == found, "dimension", f"{signature} has dimension {found}, not {dimension}")
        rows = rows_of(system, signature) | system.given
        flags = [b"01"[r in rows] for r in range(len(system.rows))]
        orbit = {bytes([flags[r] for r in table[: 6 * len(signature)]]) for table in group.values()}
        require(len(orbit) == size, "orbit-size", f"{signature} has {len(orbit)} relabellings, not {size}")
        require(polyhedra.isdisjoint(orbit), "orbit-repeated", f"the orbit of {signature} is listed twice")
        polyhedra |= orbit
        signatures.append(signature)
        dimensions[str(dimension)] += size
        sizes[str(size)] += 1
    verify_maximal(system, signatures, polyhedra)
    verify_complete(system, group, stages, signatures)
    listed([*counts[2].values(), *counts[3].values()], int, "dimensions and orbit_sizes")
    true = [len(polyhedra), len(signatures), dict(dimensions), dict(sizes)]
    require(counts == true, "counts", f"the orbits give the counts {true}")
    split = ", ".join(f"{dimensions[d]} of dimension {d}" for d in sorted(dimensions, key=int))
    whole = f"S_{goods}" if substitutes else f"The set of every {system.members}"
    order = "" if substitutes else f", under a group of order {len(group)}"
    return (
        f"{whole} is the union of the listed polyhedra and their relabellings, and none lies in another."
        f" Polyhedra: {len(polyhedra)} ({split}). Orbits: {len(signatures)}{order}."
    )


# Upper bounds. Equation e is row 2e with "=", modulo 2. W is any linear space of tables modulo 2 on which
# each triple has an equation that holds throughout. With the bundles ordered by size and then by mask, a
# bundle is *new* if it is the first nonzero entry of some table in W. So dim W is the number of new bundles.


class Lemma(NamedTuple):
    """No W has more than ``most`` new bundles of sizes ``low`` to ``high``."""

    low: int
    high: int
    most: int


# On the tables of W that vanish below some size, the floor, v(b) is the sum of v over the bundles sums[b].
# Those come before b, which is then not new, unless sums[b] is {b}.
Sums = list[frozenset[int]]


@cache
def blocks(goods: int, size: int) -> list[list[int]]:
    """The bundles of one size, grouped by their highest good."""
    bundles = (bundle for bundle in range(1 << goods) if bundle.bit_count() == size)
    return [list(block) for _, block in groupby(bundles, int.bit_length)]


@lru_cache(maxsize=1 << 20)
def most_apart(bundles: tuple[int, ...]) -> int:
    """How many of these bundles of one block can be new, given that no two new ones differ by a swap.

    Let Aim and Ajm be in one block, with highest good m. Then Aij and the smaller bundles come before both,
    so each equation of the triple (A; i,j,m) gives one of the two by bundles before it.
    """
    if not bundles:
        return 0
    apart = tuple(other for other in bundles if (other ^ bundles[0]).bit_count() > 2)
    return max(most_apart(bundles[1:]), 1 + most_apart(apart))


def most_new(counts: dict[int, int], lemmas: list[Lemma]) -> int:
    """The best bound on a range of sizes, from a count for each, in order, and from lemmas on parts of it."""
    best = {min(counts): 0}  # for the sizes below the key
    for size, count in counts.items():
        cited = (best[low] + most for low, high, most in lemmas if high == size and low in best)
        best[size + 1] = min([best[size] + count, *cited])
    return best[max(counts) + 1]


def at_most(goods: int, low: int, high: int, lemmas: list[Lemma], old: Container[int] = ()) -> int:
    """A bound on the new bundles of sizes ``low`` to ``high``, if those in ``old`` are not new."""
    counts = {
        size: sum(most_apart(tuple([b for b in block if b not in old])) for block in blocks(goods, size))
        for size in range(low, high + 1)
    }
    return most_new(counts, lemmas)


def residue(goods: int, equation: int, sums: Sums) -> frozenset[int]:
    """An equation's two sides, added up and written by the sums. If nothing is left, the equation holds."""
    require(0 <= 2 * equation < len(all_rows(goods)), "equation", "a step names no equation")
    a, b, c, d = all_rows(goods)[2 * equation]
    return sums[a] ^ sums[b] ^ sums[c] ^ sums[d]


def imposed(goods: int, equation: int, sums: Sums) -> Sums:
    """The sums once an equation has been solved for its last bundle."""
    left = residue(goods, equation, sums)
    last = max(left, key=lambda bundle: (bundle.bit_count(), bundle), default=None)
    return [each ^ left if last in each else each for each in sums]


def bundle_images(images: Iterable[int]) -> list[int]:
    """The image of each bundle, from those of the goods."""
    to = [0]
    for image in images:
        to += [bundle | 1 << (image - 1) for bundle in to]
    return to


def refute(
    goods: int,
    lemmas: list[Lemma],
    proof: list[Any],
    floor: int,
    sums: Sums,
    supposed: tuple[int, ...],
    failing: dict[int, tuple[int, ...]],
) -> None:
    """Check that no W with the ``supposed`` equations breaks the last lemma. The others are proved.

    Equations are about the tables of W that vanish below the floor. ``failing`` has those known to fail,
    each with the suppositions that refuted it. No relabelling of a W that breaks the lemma has them all.
    """
    if not proof or len(supposed) > 1 << goods:
        raise Unreadable("a proof must have an ending, and at most 2^K suppositions inside one another")
    failing, (*steps, ending) = dict(failing), proof
    for step in steps:
        if type(step) is list and step:
            case = (*supposed, *listed(step[:1], int, "a supposition"))
            refute(goods, lemmas, step[1:], floor, imposed(goods, step[0], sums), case, failing)
            failing[step[0]] = case
        elif type(step) is int:
            others = {step - step % 3 + n for n in range(3)} - {step}
            require(others <= failing.keys(), "forced", "another equation of the triple is not refuted")
            sums = imposed(goods, step, sums)
        else:
            [lower] = fields(step, "a step that is no equation and no supposition", floor=int)
            require(0 <= lower < floor, "floor", "the floor can only be lowered")
            # On more tables an equation that failed still fails, but one that held may not hold.
            floor, sums = lower, [frozenset([b] * (b.bit_count() >= lower)) for b in range(1 << goods)]
    if ending == "count":
        low, high, most = lemmas[-1]
        old = {b for b, each in enumerate(sums) if b not in each and b.bit_count() >= floor}
        found = at_most(goods, low, high, lemmas[:-1], old)
        require(found <= most, "count", f"a case leaves room for {found} new bundles, not {most}")
    elif type(ending) is int:
        holds = ending in failing and not residue(goods, ending, sums)
        require(holds, "contradiction", "an ending needs an equation that both holds and is refuted")
    else:
        like, images = fields(ending, "an ending that is no equation", like=int, permutation=list)
        whole = sorted(listed(images, int, "a permutation")) == list(range(1, goods + 1))
        require(whole, "permutation", "an ending must list each good once")
        moved = [sums[image] for image in bundle_images(images)]
        holds = like in failing and not any(residue(goods, equation, moved) for equation in failing[like])
        require(holds, "like", "a case is not a relabelling of one that is refuted")


def verify_upper_bound(goods: int, body: dict[str, Any]) -> str:
    claimed, entries = fields(body, "the certificate", dimension=int, lemmas=list)
    lemmas: list[Lemma] = []
    nothing = [frozenset[int]()] * (1 << goods)  # with the floor above K, every value is 0
    for number, entry in enumerate(entries):
        low, high, most, proof = fields(entry, "a lemma", low=int, high=int, most=int, proof=list)
        fresh = all((low, high) != (lemma.low, lemma.high) for lemma in lemmas)
        require(fresh and 1 <= low <= high <= goods, "sizes", "a lemma needs its own range within 1 to K")
        lemmas.append(Lemma(low, high, most))
        try:
            refute(goods, lemmas, proof, goods + 1, nothing, (), {})
        except Rejected as error:
            raise Rejected(error.rule, f"in lemmas[{number}], {error.reason}") from None
    found = at_most(goods, 1, goods, lemmas)  # v(∅) = 0, so from size 1
    require(claimed == found, "dimension", f"the lemmas give the bound {found}, not {claimed}")
    return f"No polyhedron in S_{goods} has a dimension above {found}."


# Statements. Each is proved by refuting its opposite: a list of clauses, each of which a solution would meet.


class Atom(NamedTuple):
    """constant + Σ coefficient·variable ≥ 0, or > 0 if ``strict``. The first variables are the table."""

    terms: tuple[tuple[int, int], ...]
    constant: Fraction | int = 0
    strict: bool = False

    def negated(self) -> "Atom":
        return Atom(tuple((n, -c) for n, c in self.terms), -self.constant, not self.strict)


def fraction(numbers: Any) -> Fraction | int:
    if len(listed(numbers, int, "a fraction")) != 2 or numbers[1] <= 0:
        raise Unreadable("a fraction must be a numerator and a positive denominator")
    return int(numbers[0]) if numbers[1] == 1 else Fraction(*numbers)


def read_atom(row: Any, variables: range, strict: bool = False) -> Atom:
    """From [numerator, denominator, variable, coefficient, variable, coefficient, …]."""
    used = listed(row, int, "a row")[2::2]
    if len(row) % 2 or used != sorted(set(used)) or not all(n in variables for n in used) or 0 in row[3::2]:
        raise Unreadable("a row must list known variables in order, each with a nonzero coefficient")
    return Atom(tuple(zip(used, row[3::2], strict=True)), fraction(row[:2]), strict)


def read_formula(thing: Any, system: System, negate: bool, depth: int = 0) -> tuple[Any, str]:
    """A formula, or its negation, as an Atom or as (all or any, parts); and the formula itself in words."""
    key = next(iter(thing), None) if type(thing) is dict else None
    if key not in ("and", "or", ">=", ">") or depth > MAX_DEPTH:
        raise Unreadable(f"a formula has the key and, or, >= or >, and is at most {MAX_DEPTH} deep")
    [inner] = fields(thing, "a formula", **{key: list})
    if key in ("and", "or"):
        parts = [read_formula(part, system, negate, depth + 1) for part in inner]
        text = f" {key} ".join(text for _, text in parts) or str(key == "and").lower()
        joined = all if (key == "and") != negate else any
        return (joined, [part for part, _ in parts]), f"({text})" if depth else text
    atom = read_atom(inner, range(system.pointed, len(system.labels)), key == ">")
    sides = []
    for side in atom, atom.negated():
        words = [f"{c}*" * (c > 1) + system.labels[n] for n, c in side.terms if c > 0]
        sides.append(" + ".join(words + [str(side.constant)] * (side.constant > 0)) or "0")
    return atom.negated() if negate else atom, f" {key} ".join(sides)


def possible(formula: Any, false: set[Atom]) -> bool:
    """Whether a formula can hold while these atoms fail."""
    if not isinstance(formula, Atom):
        return bool(formula[0](possible(part, false) for part in formula[1]))
    if formula.terms:
        return formula not in false
    return formula.constant > 0 if formula.strict else formula.constant >= 0


def read_statement(system: System, statement: dict[str, Any]) -> tuple[list[Any], str]:
    """The atoms and formulas that a counterexample would meet, and the statement in words."""
    size, first = len(system.labels), int(system.pointed)
    if "claim" in statement:
        given, claim = fields(statement, "a statement", given=list, claim=dict)
        parts = [read_formula(each, system, False) for each in given]
        opposite, text = read_formula(claim, system, True)
        those = "".join(f" {'and with' if n else 'with'} [{words}]" for n, (_, words) in enumerate(parts))
        return [*(part for part, _ in parts), opposite], f"Every {system.members}{those} satisfies {text}."
    keys = {"norm": str, "lower": list} if "norm" in statement else {"bundles": list}
    *rest, numerators, denominator = fields(
        statement, "a statement", **keys, numerators=list, denominator=int
    )
    w = [fraction([numerator, denominator]) for numerator in numerators]
    bundles = range(first, size) if "norm" in statement else listed(rest[0], int, "bundles")
    fits = len(w) == len(bundles) and all(first <= n < size for n in bundles)
    require(fits, "values", "there must be one value for each bundle, and none for the empty one of S_K")
    known = list(zip(bundles, w, strict=True))
    table = ", ".join(f"{system.labels[n]} = {x}" for n, x in known)
    if "norm" not in statement:
        return [
            Atom(((n, s),), -s * x) for n, x in known for s in (1, -1)
        ], f"No {system.members} has {table}."
    norm, lower = rest[0], fraction(rest[1])
    if norm == "max":
        atoms = [Atom(((n, s),), lower - s * x, True) for n, x in known for s in (1, -1)]
        near = f"|v(A) − w(A)| < {lower} for all A"
    elif norm == "sum":  # variable size + n is at least |v − w| at point n
        atoms = [Atom(((n, s), (size + n, 1)), -s * x) for n, x in known for s in (1, -1)]
        atoms.append(Atom(tuple((size + n, -1) for n in bundles), lower, True))
        near = f"Σ |v(A) − w(A)| < {lower}"
    elif norm == "ratio":
        require(min(w) >= 0, "ratio", "a ratio needs a table with no negative value")
        atoms = [Atom(((n, 1),), -x) for n, x in known] + [
            Atom(((n, -1),), lower * x, x > 0) for n, x in known
        ]
        near = f"w ≤ v ≤ α·w with 1 ≤ α < {lower}"
    else:
        raise Unreadable("the norm must be max, sum or ratio")
    atoms.append(Atom((), lower - (norm == "ratio"), True))  # no distance is below 0, and no ratio below 1
    return atoms, f"No {system.members} has {near}, where w is the table {table.replace('v', 'w')}."


def system_clauses(system: System) -> set[frozenset[Atom]]:
    """The shape and the given rows; and for each term of a relation, that another is at least as large."""

    def atom(row: Row) -> Atom:
        return Atom(tuple((n, weight) for n, weight in form(row).items() if n >= system.pointed))

    clauses = {frozenset([atom(row)]) for row in (*system.shape, *(system.rows[r] for r in system.given))}
    for terms in system.relations:
        for n, term in enumerate(terms):
            clauses.add(frozenset(atom(other + term) for other in terms[:n] + terms[n + 1 :]))
    return clauses


def check_sum(atoms: list[Atom], multipliers: list[int]) -> None:
    """Check that positive multiples of the atoms add up to a false comparison of two numbers."""
    fits = len(multipliers) == len(atoms) and min(multipliers, default=0) > 0
    require(fits, "multiplier", "a sum needs a positive multiplier for each literal")
    total, constant = Counter[int](), Fraction()
    for atom, multiplier in zip(atoms, multipliers, strict=True):
        constant += multiplier * atom.constant
        for n, coefficient in atom.terms:
            total[n] += multiplier * coefficient
    require(not any(total.values()), "cancel", "a variable is left in a sum")
    false = constant < 0 or (constant == 0 and any(atom.strict for atom in atoms))
    require(false, "absurd", "a sum is a true comparison")


def check_chain(false: set[int], facts: set[int], clauses: list[list[int]]) -> None:
    """With these literals false, each clause leaves one that must be true, until some clause leaves none."""
    failed = False
    for clause in clauses:
        left = {literal for literal in clause if literal not in false and -literal not in facts}
        require(len(left) <= 1, "unit", "a clause of a chain leaves a choice")
        false |= {-literal for literal in left}
        failed |= not left
    require(failed, "chain", "a chain reaches no contradiction")


def verify_statement(goods: int, body: dict[str, Any]) -> str:
    system = read_system(goods, body)
    statement, rows, steps = fields(body, "the certificate", statement=dict, rows=list, steps=list)
    opposite, words = read_statement(system, statement)
    axioms = system_clauses(system) | {frozenset([each]) for each in opposite if isinstance(each, Atom)}
    atoms = {n: read_atom(row, range(2 * len(system.labels))) for n, row in enumerate(rows, 1)}
    atoms |= {-n: atom.negated() for n, atom in atoms.items()}
    clauses: list[list[int]] = []
    facts: set[int] = set()  # the clauses of one literal
    for number, step in enumerate(steps):
        kind = next((key for key in ("sum", "chain") if type(step) is dict and key in step), "given")
        clause, *rest = fields(step, "a step", **{kind: list}, **({} if kind == "given" else {"by": list}))
        by = listed(rest[0], int, "by") if rest else []
        try:
            require(atoms.keys() >= set(listed(clause, int, "a clause")), "literal", "a literal has no row")
            if kind == "sum":
                check_sum([atoms[-literal] for literal in clause], by)
            elif kind == "chain":
                require(all(0 <= n < number for n in by), "earlier", "a chain cites no earlier step")
                check_chain(set(clause), facts, [clauses[n] for n in by])
            else:
                own = {atoms[literal] for literal in clause}
                known = frozenset(own) in axioms or not possible((all, opposite), own)
                require(known, "given", "a clause is neither the system's nor the statement's")
        except Rejected as error:
            raise Rejected(error.rule, f"in steps[{number}], {error.reason}") from None
        clauses.append(clause)
        facts.update(clause if len(clause) == 1 else ())
    require(clauses[-1:] == [[]], "unfinished", "the last step is not the empty clause")
    return words


# The entry points


def verify(certificate: Any) -> str:
    """The statement that a parsed certificate proves. Raises ``Rejected`` or ``Unreadable`` otherwise."""
    if type(certificate) is not dict or certificate.get("format") != FORMAT:
        raise Unreadable(f"not a certificate: expected an object whose format is {FORMAT}")
    body = {key: value for key, value in certificate.items() if key not in ("format", "kind", "goods")}
    kind, goods = certificate.get("kind"), certificate.get("goods")
    if type(kind) is not str or kind not in MAX_GOODS:
        raise Unreadable(f"kind must be one of {', '.join(MAX_GOODS)}")
    if type(goods) is not int or not 1 <= goods <= MAX_GOODS[kind]:
        raise Unreadable(f"goods must be a whole number from 1 to {MAX_GOODS[kind]} in a {kind} certificate")
    checks = verify_speckled, verify_cell, verify_classification, verify_upper_bound, verify_statement
    return dict(zip(MAX_GOODS, checks, strict=True))[kind](goods, body)


def main(arguments: list[str]) -> int:
    if len(arguments) != 1 or arguments[0] in ("-h", "--help"):
        print("usage: python verifier.py CERTIFICATE.json (or - for standard input)", file=sys.stderr)
        return 2
    try:
        try:
            contents = sys.stdin.buffer.read() if arguments[0] == "-" else Path(arguments[0]).read_bytes()
            status, report = 0, f"Valid. {verify(load(contents))}"
        except Rejected as error:
            status, report = 1, f"Rejected by {error}."
        print(report, flush=True)
    except Exception as error:  # left to Python, a fault would end with status 1, which is a verdict here
        print(f"{arguments[0]}: {str(error) or repr(error)}", file=sys.stderr)
        return 2 if isinstance(error, Unreadable | OSError) else 70
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
