"""Cutting a cone into the branches of its relations, and the star of a cell."""

from collections.abc import Iterator, Sequence

from polysub.geometry.polyhedra.cone import Cone, quotient
from polysub.geometry.polyhedra.span import Span
from polysub.geometry.systems.relations import TIED, Form, Relation, evaluate, lies_in, signature_of
from polysub.geometry.systems.system import System


def leaves(
    cone: Cone, pending: Sequence[Relation], route: Sequence[int] = (), strict: tuple[Form, ...] = ()
) -> Iterator[Cone]:
    """The closures of the non-empty parts into which the branches of ``pending`` cut a cone.

    The half-open branches y = z > x, x = z > y and x = y ≥ z partition the solutions of a relation; the
    last branch that it allows is the closed one. In this order a face tends to come soon after a larger cone
    that holds it. The forms in ``strict`` must be positive on a part, not merely ≥ 0.
    """
    position = next((n for n, relation in enumerate(pending) if not _in_one_branch(cone, relation)), None)
    if position is None:
        yield cone
        return
    relation = pending[position]
    for smaller in relation.branches:
        if route and smaller != route[0]:
            continue
        equality, inequality = relation.branch(smaller)
        child = cone.cut([equality], [inequality])
        positive = strict if smaller == relation.branches[-1] else (*strict, inequality)
        if all(evaluate(form, child.interior) for form in positive):
            yield from leaves(child, pending[position + 1 :], route[1:], positive)


def _in_one_branch(cone: Cone, relation: Relation) -> bool:
    return any(
        not any(evaluate(equality, line) or evaluate(inequality, line) for line in cone.lines)
        and not any(evaluate(equality, ray) or evaluate(inequality, ray) < 0 for ray in cone.rays)
        for equality, inequality in map(relation.branch, relation.branches)
    )


def star(system: System, signature: str) -> tuple[Span, list[Relation]]:
    """The directions that keep the equality of every untied relation, and the tied relations."""
    marked = list(zip(system.relations, signature, strict=True))
    kept = (relation.branch(int(digit))[0] for relation, digit in marked if digit != TIED)
    span = quotient(system).restricted(kept)
    return span, [relation for relation, digit in marked if digit == TIED]


def larger_cell(system: System, signature: str) -> str | None:
    """The signature of a cone that strictly holds this one, if a direction in its star opens a tie."""
    if TIED in signature:
        span, tied = star(system, signature)
        for leaf in leaves(Cone(span), tied):
            if leaf.rays:
                return _opened(signature, leaf, tied)
    return None


def is_maximal(system: System, signature: str) -> bool:
    """Whether the cone of a signature lies in no other."""
    return larger_cell(system, signature) is None


def maximal_around(system: System, signature: str) -> list[str]:
    """The signatures of the maximal cones that hold this one: the maximal leaves of its star."""
    if TIED not in signature:
        return [signature]
    span, tied = star(system, signature)
    found = {_opened(signature, leaf, tied) for leaf in leaves(Cone(span), tied)}
    return [
        one for one in found if TIED not in one or not any(lies_in(one, other) for other in found - {one})
    ]


def _opened(signature: str, leaf: Cone, tied: Sequence[Relation]) -> str:
    """The signature after a small step into a leaf of the star."""
    opened = iter(signature_of(leaf.interior, tied))
    return "".join(next(opened) if digit == TIED else digit for digit in signature)
