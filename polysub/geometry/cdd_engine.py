"""The step that refines a cone, on pycddlib. The method is set out in docs/classification.md."""

from collections.abc import Iterator, Sequence

from polysub.geometry import records
from polysub.geometry.cone import Cone
from polysub.geometry.span import Span
from polysub.geometry.symmetry import Digits, orbit, stack, to_signatures
from polysub.geometry.triples import (
    TIED,
    Form,
    Triple,
    evaluate,
    free_bundles,
    omitted_dimensions,
    signature_of,
    triples,
)

# The branches x = y ≥ z, x = z > y and y = z > x, which partition the solutions of S3 on a triple.
_HALF_OPEN = ((3, False), (2, True), (1, True))


def refine(goods: int, level: int, parents: Digits, route: Sequence[int] = ()) -> records.Records:
    """The orbits of the maximal cones through ``level`` that lie over the cones ``parents``.

    At its n-th branching the search takes only branch ``route[n]``, as long as the route lasts.
    """
    imposed = triples(goods, level)
    found: dict[str, tuple[int, int]] = {}
    seen = set()
    for parent in to_signatures(parents):
        for cone in leaves(Cone.of_signature(goods, level, parent), imposed[len(parent) :], route):
            relabelled = orbit(goods, signature_of(cone.interior, imposed))
            least = relabelled[0]
            if least not in seen and is_maximal(goods, level, least):
                found[least] = cone.dimension + omitted_dimensions(goods, level), len(relabelled)
            seen.add(least)
    dimensions, sizes = ([entry[n] for entry in found.values()] for n in (0, 1))
    return records.pack(stack(found, len(imposed)), dimensions, sizes)


def leaves(
    cone: Cone, pending: Sequence[Triple], route: Sequence[int] = (), strict: tuple[Form, ...] = ()
) -> Iterator[Cone]:
    """The closures of the non-empty parts into which the branches of ``pending`` cut a cone.

    The forms in ``strict`` must be positive on a part, not merely ≥ 0.
    """
    position = next((n for n, triple in enumerate(pending) if not _in_one_branch(cone, triple)), None)
    if position is None:
        yield cone
        return
    for smaller, is_strict in [_HALF_OPEN[route[0]]] if route else _HALF_OPEN:
        equality, inequality = pending[position].branch(smaller)
        child = cone.cut([equality], [inequality])
        positive = (*strict, inequality) if is_strict else strict
        if all(evaluate(form, child.interior) for form in positive):
            yield from leaves(child, pending[position + 1 :], route[1:], positive)


def _in_one_branch(cone: Cone, triple: Triple) -> bool:
    return any(
        not any(evaluate(equality, line) or evaluate(inequality, line) for line in cone.lines)
        and not any(evaluate(equality, ray) or evaluate(inequality, ray) < 0 for ray in cone.rays)
        for equality, inequality in map(triple.branch, (1, 2, 3))
    )


def star(goods: int, level: int, signature: str) -> tuple[Span, list[Triple]]:
    """The directions that keep the equality of every untied triple, and the tied triples."""
    marked = list(zip(triples(goods, level), signature, strict=True))
    kept = (triple.branch(int(digit))[0] for triple, digit in marked if digit != TIED)
    span = Span.of(goods, free_bundles(goods, level)).restricted(kept)
    return span, [triple for triple, digit in marked if digit == TIED]


def is_maximal(goods: int, level: int, signature: str) -> bool:
    """Whether the cone of a signature lies in no other: no direction in its star opens a tied triple."""
    if TIED not in signature:
        return True
    span, tied = star(goods, level, signature)
    return not any(leaf.rays for leaf in leaves(Cone(span), tied))
