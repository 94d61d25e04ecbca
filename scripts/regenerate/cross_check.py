"""Check a saved classification by routes other than the one that computed it. Status 1 if one disagrees."""

import argparse
import random
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations

import numpy as np
from sympy import ZZ, multiplicity
from sympy.polys.matrices import DomainMatrix

import polysub
from polysub.generation import DISTRIBUTIONS
from polysub.geometry import Classification, Polyhedron, System, load_classification
from polysub.geometry.polyhedra.branching import larger_cell, maximal_around
from polysub.geometry.polyhedra.cone import Cone
from polysub.geometry.search import engines, records
from polysub.geometry.search.shards import plan
from polysub.geometry.systems import symmetry
from polysub.geometry.systems.relations import evaluate, signature_of
from polysub.valuations.exact import Exact

Finding = tuple[str, bool]
Draw = Callable[[int], Sequence[Exact]]


def shards_on_cdd(found: Classification, count: int, seed: int) -> Iterator[Finding]:
    """Redo random shards of each stage on pycddlib. It must find what they did, and nothing unlisted."""
    source, system = random.Random(seed), found.system
    listed = polysub.classify(system.stages[0])._records
    for level in range(2, len(system.stages) + 1):
        shards = plan(system, level, listed, "compiled")
        last = level == len(system.stages)
        listed = found._records if last else records.merge([shard.run("compiled") for shard in shards])
        chosen = source.sample(shards, min(count, len(shards)))
        redone = records.merge([shard.run("cdd") for shard in chosen])
        agree = len(records.merge([redone, *(shard.run("compiled") for shard in chosen)])) == len(redone)
        agree &= len(records.merge([listed, redone])) == len(listed)
        yield (
            f"stage {level}: pycddlib redid {len(chosen)} of {len(shards)} shards, {len(redone):,} orbits",
            agree,
        )


def closed_under_duality(found: Classification) -> Iterator[Finding]:
    """The search does not use this symmetry, so a lost orbit would show unless its dual was lost too."""
    system, layout, engine = found.system, records.layout(found.system), engines.named("compiled")
    number = {point: n for n, point in enumerate(system.points)}
    top = [max(column) for column in zip(*system.points, strict=True)]
    complements = [tuple(n - x for n, x in zip(top, point, strict=True)) for point in system.points]
    if set(complements) != set(number):
        return
    dual, parts, fixed = symmetry.action_of(system, [number[each] for each in complements]), [], 0
    for chunk in records.chunks(found._records):
        digits = layout.digits(chunk)
        mirrored = np.ascontiguousarray(symmetry.applied(dual, digits)[..., 0])
        least = np.array([engine.least(system, row)[0] for row in mirrored])
        fixed += int(np.all(least == digits, axis=1).sum())
        parts.append(layout.pack(least, layout.dimensions(chunk), layout.sizes(chunk)))
    text = f"complementing maps the {len(found.orbits):,} orbits onto themselves, fixing {fixed:,}"
    yield text, np.array_equal(records.merge(parts), found._records)


def neighbours_are_listed(found: Classification, count: int, seed: int) -> Finding:
    """pycddlib finds the maximal cones around each facet of some random orbits, with no group or stages."""
    system, around = found.system, set[str]()
    chosen = random.Random(seed).sample(found.orbits, min(count, len(found.orbits)))
    for orbit in chosen:
        cone = Cone.of_signature(system, orbit.signature)
        for form in cone.facets:
            rays = [ray for ray in cone.rays if not evaluate(form, ray)]
            inside = [sum(ray[n] for ray in rays) for n in range(len(system.points))]
            around.update(maximal_around(system, signature_of(inside, system.relations)))
    listed = sum(Polyhedron(found.goods, each, system) in found for each in around)
    text = f"{listed:,} of the {len(around):,} cones on a facet of {len(chosen):,} random orbits are listed"
    return text, listed == len(around)


def drawn_are_listed(found: Classification, name: str, draw: Draw, count: int) -> Finding:
    """Climb from each table's cell to a maximal one, which must be listed and must hold it."""
    system, listed, interior = found.system, 0, 0
    for table in map(draw, range(count)):
        signature = own = signature_of(table, system.relations)
        while larger := larger_cell(system, signature):
            signature = larger
        polyhedron = Polyhedron(found.goods, signature, system)
        listed += polyhedron in found and table in polyhedron
        interior += signature == own
    return f"{listed:,} of {count:,} {name} are covered, {interior:,} of them interior", listed == count


def generated(system: System, distribution: str, seed: int) -> list[Exact]:
    """A substitute valuation, on the system's bundles."""
    valuation = polysub.generate(system.goods, seed=seed, distribution=distribution)
    return [valuation([good for good, x in enumerate(point, 1) if x]) for point in system.points]


def minors(system: System, seed: int) -> list[Exact]:
    """Minus the 2-adic or 3-adic valuations of a random matrix's minors. Its columns are nearly dependent."""
    source, rank = random.Random(seed), sum(system.points[0])
    prime = source.choice((2, 3))
    while True:
        columns: list[list[int]] = []
        for _ in range(system.goods):
            column = [source.randint(1, 10**6) * prime ** source.randint(0, 30) for _ in range(rank)]
            for other in source.sample(columns, min(len(columns), source.randrange(rank))):
                factor = source.randint(1, 10**6) * prime ** source.randint(0, 10)
                column = [a + factor * b for a, b in zip(column, other, strict=True)]
            columns.append(column)
        found = [DomainMatrix.from_list(list(chosen), ZZ).det() for chosen in combinations(columns, rank)]
        if all(found):
            return [-multiplicity(prime, int(minor)) for minor in found]


def paving(system: System, seed: int) -> list[Exact]:
    """Random losses on bundles of which no two are a swap apart. Many of these have no matrix."""
    source, chosen = random.Random(seed), list[tuple[int, ...]]()
    for point in source.sample(system.points, len(system.points)):
        if all(sum(a != b for a, b in zip(point, other, strict=True)) > 2 for other in chosen):
            chosen.append(point)
    return [-source.randint(1, 10**6) * (point in chosen) for point in system.points]


def findings(found: Classification, shards: int, valuations: int, seed: int) -> Iterator[Finding]:
    """Every check. The paper's distributions give degenerate valuations, which are slow, so they get 2%."""
    system = found.system
    yield from closed_under_duality(found)
    if system.kind == "substitutes":
        for number, name in enumerate(DISTRIBUTIONS):
            count = valuations // 50 if number else valuations
            yield drawn_are_listed(found, f"{name} valuations", partial(generated, system, name), count)
    elif len(system.description.get("levels", ())) == 1 and not system.description["positive"]:
        draws = {
            "levels of generated valuations": partial(generated, system, DISTRIBUTIONS[0]),
            "valuations of minors": partial(minors, system),
            "sparse paving valuations": partial(paving, system),
        }
        yield from (drawn_are_listed(found, name, draw, valuations) for name, draw in draws.items())
    yield neighbours_are_listed(found, valuations // 10, seed)
    yield from shards_on_cdd(found, shards, seed) if shards else ()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="written by polysub classify --output FOLDER")
    parser.add_argument("--shards", type=int, default=3, help="per stage")
    parser.add_argument("--valuations", type=int, default=10_000, help="of each kind")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    failures = 0
    for text, agrees in findings(
        load_classification(options.folder), options.shards, options.valuations, options.seed
    ):
        print("agrees   " if agrees else "DISAGREES", text, flush=True)
        failures += not agrees
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
