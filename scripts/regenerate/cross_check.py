"""Check a saved classification by routes other than the one that computed it. Status 1 if one disagrees."""

import argparse
import random
import sys
from collections.abc import Iterator
from math import factorial

import numpy as np

import polysub
from polysub.generation import DISTRIBUTIONS
from polysub.geometry import Classification, Polyhedron, load_classification
from polysub.geometry.polyhedra import symmetry
from polysub.geometry.polyhedra.branching import larger_cell
from polysub.geometry.search import records
from polysub.geometry.search.engines.compiled_search import canonical_form
from polysub.geometry.search.shards import plan
from polysub.geometry.systems.relations import signature_of, triples

Finding = tuple[str, bool]


def shards_on_cdd(found: Classification, count: int, seed: int) -> Iterator[Finding]:
    """Redo random shards of every level on pycddlib. Those of the last level must also be in the list."""
    source = random.Random(seed)
    for level in range(2, found.through_level + 1):
        parents = polysub.classify(found.goods, through_level=level - 1, engine="compiled")._records
        shards = plan(found.goods, level, parents)
        chosen = source.sample(shards, min(count, len(shards)))
        results = [shard.run("cdd") for shard in chosen]
        agree = all(np.array_equal(s.run("compiled"), r) for s, r in zip(chosen, results, strict=True))
        redone = records.merge(results)
        if level == found.through_level:
            agree &= len(records.merge([found._records, redone])) == len(found.orbits)
        yield (
            f"level {level}: pycddlib redid {len(chosen)} of {len(shards)} shards, {len(redone):,} orbits",
            agree,
        )


def closed_under_complement(found: Classification) -> Finding:
    """The search does not use this symmetry, so a lost orbit would show unless its mirror was lost too."""
    relabel, mirror = symmetry.relabellings(found.goods), symmetry.complementing(found.goods)
    length, survivors = len(triples(found.goods)), np.zeros(factorial(found.goods), np.int64)
    parts, fixed = [], 0
    for chunk in records.chunks(found._records):
        digits = records.digits_of(chunk, length)
        mirrored = np.ascontiguousarray(mirror.digit[np.arange(length), 0, digits[:, mirror.source[:, 0]]])
        least = np.zeros_like(digits)
        for row, out in zip(mirrored, least, strict=True):
            canonical_form(relabel, row, survivors, out)
        fixed += int(np.all(least == digits, axis=1).sum())
        parts.append(records.pack(least, records.dimensions_of(chunk), records.sizes_of(chunk)))
    text = f"complementing maps the {len(found.orbits):,} orbits onto themselves, fixing {fixed:,}"
    return text, np.array_equal(records.merge(parts), found._records)


def generated_are_listed(found: Classification, distribution: str, count: int) -> Finding:
    """Climb from each valuation's cell to a maximal one, which must be listed and must hold it."""
    listed = interior = 0
    for seed in range(count):
        valuation = polysub.generate(found.goods, seed=seed, distribution=distribution)
        signature = own = signature_of(valuation.values[:], triples(found.goods))
        while larger := larger_cell(found.goods, found.through_level, signature):
            signature = larger
        polyhedron = Polyhedron(found.goods, signature)
        listed += polyhedron in found and valuation in polyhedron
        interior += signature == own
    text = f"{listed:,} of {count:,} {distribution} valuations are covered, {interior:,} of them interior"
    return text, listed == count


def findings(found: Classification, shards: int, valuations: int, seed: int) -> Iterator[Finding]:
    """Every check. The paper's distributions give degenerate valuations, which are slow, so they get 2%."""
    yield closed_under_complement(found)
    for number, distribution in enumerate(DISTRIBUTIONS):
        yield generated_are_listed(found, distribution, valuations // 50 if number else valuations)
    yield from shards_on_cdd(found, shards, seed)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="written by polysub classify K --output FOLDER")
    parser.add_argument("--shards", type=int, default=3, help="per level")
    parser.add_argument("--valuations", type=int, default=10_000)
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
