"""A valuation as a positive sum of extreme rays."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from polysub.errors import InputError
from polysub.geometry.polyhedra.span import Span, Vector, primitive
from polysub.geometry.polyhedra.tables import valuation_of
from polysub.geometry.systems.relations import Form, constraints, evaluate, signature_of
from polysub.geometry.systems.system import System
from polysub.valuations.exact import Exact, exact


def into_rays(system: System, table: Sequence[Exact], names: Sequence[str] | None) -> list[tuple[Exact, Any]]:
    """Carathéodory's method, in the cell of a table that solves a pointed system.

    It takes a ray of the smallest face that holds the rest, and subtracts as much of it as the face allows.
    That makes the face smaller, so there are no more rays than the cell has dimensions.
    """
    if not system.pointed:
        raise InputError(f"the cones of {system.name} hold lines; extend the function to a valuation first")
    equalities, inequalities = constraints(system.relations, signature_of(table, system.relations))
    span, forms = Span.of(system).restricted(equalities), [*inequalities, *system.shape]
    parts = []
    while any(table):
        span, forms = _face(span, forms, table)
        ray = _a_ray(span, forms, primitive(table))
        weight, table = _moved(forms, table, ray)
        parts.append((ray, exact(weight)))
    return [(weight, valuation_of(system, ray, names)) for ray, weight in sorted(parts)]


def _face(span: Span, forms: list[Form], table: Sequence[Exact]) -> tuple[Span, list[Form]]:
    """The span of the smallest face that holds a table, and one form for each distinct row on it."""
    span = span.restricted(form for form in forms if not evaluate(form, table))
    return span, list({span.coordinates(form): form for form in forms if evaluate(form, table)}.values())


def _a_ray(span: Span, forms: list[Form], point: Vector) -> Vector:
    """Walk from a point to the boundary of its face, until the face is a ray."""
    while span.dimension > 1:
        step = next(each for each in span.basis if point not in (each, tuple(-x for x in each)))
        if not any(evaluate(form, step) > 0 for form in forms):
            step = tuple(-x for x in step)
        point = primitive(_moved(forms, point, step)[1])
        span, forms = _face(span, forms, point)
    return point


def _moved(forms: list[Form], table: Sequence[Exact], step: Vector) -> tuple[Fraction, list[Exact]]:
    """The largest t for which table − t·step keeps every form ≥ 0, and that point."""
    most = min(Fraction(evaluate(form, table), fall) for form in forms if (fall := evaluate(form, step)) > 0)
    return most, [value - most * entry for value, entry in zip(table, step, strict=True)]
