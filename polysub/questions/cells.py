"""The nearest member in one cell, by a linear program over the few values that its equalities leave free."""

from collections.abc import Iterable, Sequence

from polysub.geometry.polyhedra.span import Span
from polysub.geometry.systems.relations import Form
from polysub.questions.distances import Distance
from polysub.questions.search.clock import Clock
from polysub.questions.search.problem import Inequality, Problem
from polysub.questions.search.solver import Solver
from polysub.valuations.exact import Exact, exact, over_common_denominator


def nearest_in_cell(
    distance: Distance, guide: Sequence[Exact], lower: Exact, unit: Exact, clock: Clock
) -> list[Exact] | None:
    """The cell is that of the branches nearest to ``guide``. No member is nearer than ``lower``."""
    system, size = distance.space.system, distance.space.size
    heights, equalities, forms = over_common_denominator(guide)[0], list[Form](), list(system.shape)
    for relation in system.relations:
        sums = [heights[a] + heights[b] for a, b in relation.terms]
        equality, inequality = relation.branch(min(relation.branches, key=lambda digit: sums[digit - 1]))
        equalities.append(equality)
        forms.append(inequality)
    clock.look()
    span = Span.of(system).restricted(equalities)
    places = {bundle: n for n, bundle in enumerate(span.free)}
    # Each variable of the question, over those of the program: the free values, and then the extra ones.
    over = [{places[bundle]: c for bundle, c in each.items()} for each in span.combinations]
    over += ({len(places) + n: 1} for n in range(distance.extra))

    def reduced(terms: Iterable[tuple[int, int]]) -> dict[int, Exact]:
        weights: dict[int, Exact] = {}
        for variable, weight in terms:
            for n, c in over[variable].items():
                weights[n] = weights.get(n, 0) + weight * c
        return {n: weight for n, weight in weights.items() if weight}

    problem = Problem(len(places) + distance.extra)
    for terms in dict.fromkeys(
        frozenset(reduced(zip(form, (1, 1, -1, -1), strict=True)).items()) for form in forms
    ):
        problem.require(Inequality.of(dict(terms)))
    clock.look()
    for row in distance.rows():
        problem.require(Inequality.of(reduced(row.terms), row.constant, row.strict, row.slope))
    solver = Solver(problem, clock, [guide[bundle] for bundle in span.free])
    if not (point := solver.least(solver.units(), lower, unit)):
        return None
    return [exact(sum(c * point.values[n] for n, c in each.items())) for each in over[:size]]
