"""The step that refines a cone, on pycddlib. The method is set out in docs/mathematics.md."""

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


def leaves(
    cone: Cone, pending: Sequence[Triple], route: Sequence[int] = (), strict: tuple[Form, ...] = ()
) -> Iterator[Cone]:
    """The closures of the non-empty parts into which the branches of ``pending`` cut a cone.

    The half-open branches y = z > x, x = z > y and x = y ≥ z partition the solutions of S3 on a triple.
    In this order a face tends to come soon after a larger cone that holds it. The forms in ``strict`` must
    be positive on a part, not merely ≥ 0.
    """
    position = next((n for n, triple in enumerate(pending) if not _in_one_branch(cone, triple)), None)
    if position is None:
        yield cone
        return
    for smaller in route[:1] or (1, 2, 3):
        equality, inequality = pending[position].branch(smaller)
        child = cone.cut([equality], [inequality])
        positive = strict if smaller == 3 else (*strict, inequality)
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


def larger_cell(goods: int, level: int, signature: str) -> str | None:
    """The signature of a cone that strictly holds this one, if a direction in its star opens a tie."""
    if TIED in signature:
        span, tied = star(goods, level, signature)
        for leaf in leaves(Cone(span), tied):
            if leaf.rays:
                opened = iter(signature_of(leaf.interior, tied))
                return "".join(next(opened) if digit == TIED else digit for digit in signature)
    return None


def is_maximal(goods: int, level: int, signature: str) -> bool:
    """Whether the cone of a signature lies in no other."""
    return larger_cell(goods, level, signature) is None
