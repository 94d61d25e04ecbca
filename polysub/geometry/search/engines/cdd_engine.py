"""The steps of a classification, on pycddlib. The method is set out in docs/proofs/polyhedra.md."""

from collections.abc import Sequence

from polysub.geometry.polyhedra.branching import is_maximal, leaves
from polysub.geometry.polyhedra.cone import Cone, lineality
from polysub.geometry.polyhedra.span import Vector
from polysub.geometry.search import records
from polysub.geometry.systems.relations import TIED, lies_in, signature_of
from polysub.geometry.systems.symmetry import Digits, stack, to_digits, to_signatures
from polysub.geometry.systems.symmetry import least as least
from polysub.geometry.systems.system import System


def refine(
    system: System, parents: Digits, route: Sequence[int] = (), shared: Sequence[Digits] = ()
) -> records.Records:
    """The orbits of a system's maximal cones that lie over the cones ``parents``, of the stage before.

    At its n-th branching the search takes only branch ``route[n]``, as long as the route lasts. What lies
    over the faces ``shared[n]`` of parent n may be left out. As the reference, this engine keeps it.
    """
    found: dict[str, tuple[int, int]] = {}
    seen = set()
    for parent in to_signatures(parents):
        siblings: list[str] = []
        for cone in leaves(Cone.of_signature(system, parent), system.relations[len(parent) :], route):
            signature = signature_of(cone.interior, system.relations)
            if TIED in signature and any(lies_in(signature, other) for other in reversed(siblings)):
                continue  # the quick way to see that most faces are not maximal
            siblings.append(signature)
            digits, size = least(system, to_digits(signature))
            (first,) = to_signatures(digits[None])
            if first not in seen and is_maximal(system, first):
                found[first] = cone.dimension + lineality(system).dimension, size
            seen.add(first)
    dimensions, sizes = ([entry[n] for entry in found.values()] for n in (0, 1))
    return records.layout(system).pack(stack(found, len(system.relations)), dimensions, sizes)


def rays(system: System, signature: str) -> list[Vector]:
    """The extreme rays of a signature's cone, modulo the lineality space."""
    return Cone.of_signature(system, signature).extreme_rays
