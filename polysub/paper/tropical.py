"""Rays, and the counts that others have published for Dressians. None of this is in the paper."""

from collections.abc import Iterable, Iterator
from itertools import combinations, product
from operator import mul

import polysub
from polysub.geometry import System
from polysub.geometry.polyhedra.span import Vector, primitive
from polysub.paper import structure
from polysub.paper.claims import BEYOND, EXHAUSTIVE, PROOF, Finding, claim, verified
from polysub.runtime.cdd_backend import maximize

_ABSENT = "Not in the paper."


def rank_functions(goods: int) -> Iterator[Vector]:
    """Every matroid's, from the families of bases that have the exchange property."""
    bits, bundles = [1 << n for n in range(goods)], range(1 << goods)
    for size in range(goods + 1):
        level = list(map(sum, combinations(bits, size)))
        for bases in (set(each) for count in range(len(level)) for each in combinations(level, count + 1)):
            lost = ((a, b, i) for a, b in product(bases, bases) for i in bits if a & ~b & i)
            if all(any(a ^ i | j in bases for j in bits if b & ~a & j) for a, b, i in lost):
                yield tuple(max((bundle & basis).bit_count() for basis in bases) for bundle in bundles)


def separated(rays: Iterable[Vector], goods: int) -> Iterator[tuple[Vector, Vector]]:
    """The rays that are no positive sum of rank functions plus a linear function, each with its proof.

    That is a form which is negative on the ray, and on none of those functions.
    """
    linear = ([bundle >> n & 1 for bundle in range(1 << goods)] for n in range(goods))
    generators = {*rank_functions(goods), *(tuple(s * x for x in each) for each in linear for s in (1, -1))}
    for ray in (ray for ray in rays if ray not in generators):
        rows = [(1, *ray), *((0, *each) for each in sorted(generators))]
        form = primitive(maximize([-x for x in ray], rows)[1])
        if sum(map(mul, form, ray)) < 0 <= min(sum(map(mul, form, each)) for each in generators):
            yield ray, form


def _rays(goods: int, expected: tuple[int, int, int, int]) -> Finding:
    orbits, ranks = polysub.classify(goods).ray_orbits, set(rank_functions(goods))
    matroids = sum(size for ray, size in orbits.items() if ray in ranks)
    found = sum(orbits.values()), len(orbits), matroids, len(list(separated(orbits, goods)))
    text = "{} rays in {} orbits; {} rays are matroid rank functions, and {} orbits lie outside their cone"
    return Finding(text.format(*found), found == expected)


@claim(BEYOND, "Extreme rays for four goods", _ABSENT, EXHAUSTIVE)
def four_goods_rays() -> Finding:
    return _rays(4, (27, 8, 27, 0))


@claim(BEYOND, "Extreme rays for five goods", _ABSENT, EXHAUSTIVE)
def five_goods_rays() -> Finding:
    return _rays(5, (254, 22, 154, 3))


@claim(BEYOND, "Balkanski and Paes Leme: matroid rank functions do not generate S_5", _ABSENT, PROOF)
def not_from_matroids() -> Finding:
    """arXiv:1805.03726. Linear functions of either sign are allowed too."""
    rays = (ray for orbit in polysub.classify(5).orbits for ray in orbit.representative.rays)
    for ray, form in separated(rays, 5):
        text = f"by bit mask, the form {_packed(form)} separates the substitute {_packed(ray)} from them all"
        return Finding(text, polysub.is_substitute(polysub.Valuation.from_values(ray)))
    return Finding("no form separates a ray from them", False)


def _packed(vector: Vector) -> str:
    return f"({','.join(map(str, vector))})"


def _counts(expected: dict[System, dict[int, int]]) -> Finding:
    found = {system: polysub.classify(system).dimensions for system in expected}
    text = "; ".join(f"{system.name}: {structure.by_dimension(each)}" for system, each in found.items())
    return Finding(text, found == expected)


@claim(BEYOND, "The published f-vector of the Dressian Dr(3,6)", _ABSENT, EXHAUSTIVE)
def dressian_3_6() -> Finding:
    found = polysub.classify(System.on_levels(6, 3))
    text = f"{found.f_vector}, with {len(found.orbits)} orbits of maximal cones"
    return Finding(text, (found.f_vector, len(found.orbits)) == ((65, 535, 1350, 1005), 7))


@claim(BEYOND, "Dr(3,6), certified", _ABSENT, PROOF, heavy=True)
def dressian_3_6_certified() -> Finding:
    found = polysub.classify(System.on_levels(6, 3))
    certificate = polysub.geometry.classification_certificate(found)
    return verified("dressian-3-6", certificate, structure.by_dimension(found.dimensions), len(found) == 1005)


@claim(BEYOND, "Published counts of trees and of positive parts", _ABSENT, EXHAUSTIVE)
def small_dressians() -> Finding:
    on = System.on_levels
    return _counts({on(6, 2): {9: 105}, on(6, 3, True): {10: 48}, on(4, (1, 2, 3), True): {9: 13}})


@claim(BEYOND, "Published counts for seven and eight elements", _ABSENT, EXHAUSTIVE, heavy=True)
def large_dressians() -> Finding:
    on = System.on_levels
    return _counts({on(7, 3): {13: 211_155, 14: 30}, on(7, 3, True): {13: 693}, on(8, 3, True): {16: 13_612}})


@claim(BEYOND, "The published number of rays of Dr(3,8)", _ABSENT, EXHAUSTIVE, heavy=True)
def dressian_3_8() -> Finding:
    rays = polysub.classify(System.on_levels(8, 3)).ray_orbits
    return Finding(f"{sum(rays.values()):,} rays in {len(rays)} orbits", sum(rays.values()) == 15_470)
