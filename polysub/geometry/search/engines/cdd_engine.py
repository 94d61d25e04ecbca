"""The step that refines a cone, on pycddlib. The method is set out in docs/proofs/polyhedra.md."""

from collections.abc import Sequence

from polysub.geometry.polyhedra.branching import is_maximal, leaves
from polysub.geometry.polyhedra.cone import Cone
from polysub.geometry.polyhedra.symmetry import Digits, orbit, stack, to_signatures
from polysub.geometry.search import records
from polysub.geometry.systems.relations import (
    TIED,
    lies_in,
    omitted_dimensions,
    signature_of,
    triples,
)


def refine(goods: int, level: int, parents: Digits, route: Sequence[int] = ()) -> records.Records:
    """The orbits of the maximal cones through ``level`` that lie over the cones ``parents``.

    At its n-th branching the search takes only branch ``route[n]``, as long as the route lasts.
    """
    imposed = triples(goods, level)
    found: dict[str, tuple[int, int]] = {}
    seen = set()
    for parent in to_signatures(parents):
        siblings: list[str] = []
        for cone in leaves(Cone.of_signature(goods, level, parent), imposed[len(parent) :], route):
            signature = signature_of(cone.interior, imposed)
            if TIED in signature and any(lies_in(signature, other) for other in reversed(siblings)):
                continue  # the quick way to see that most faces are not maximal
            siblings.append(signature)
            relabelled = orbit(goods, signature)
            least = relabelled[0]
            if least not in seen and is_maximal(goods, level, least):
                found[least] = cone.dimension + omitted_dimensions(goods, level), len(relabelled)
            seen.add(least)
    dimensions, sizes = ([entry[n] for entry in found.values()] for n in (0, 1))
    return records.pack(stack(found, len(imposed)), dimensions, sizes)
