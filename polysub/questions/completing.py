"""Is there a substitute valuation with some known values, and what can the others be?"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from polysub.errors import InputError
from polysub.geometry import System
from polysub.questions.folding import to_named
from polysub.questions.refutations import Refutation, certificate, values_document
from polysub.questions.search.clock import Clock, OutOfTime
from polysub.questions.search.problem import Inequality, Kind, axioms
from polysub.questions.search.simplex import Point
from polysub.questions.search.solver import Solver
from polysub.questions.spaces import Member, Space
from polysub.questions.tables import as_numbers, read_table
from polysub.runtime.progress import Progress
from polysub.valuations.exact import Exact

Range: TypeAlias = tuple[Exact | None, Exact | None]


@dataclass(frozen=True)
class Completion:
    """Whether a table ``completes``, or None if the time ran out.

    A yes has a ``valuation`` with the known values, and its ``values`` as a list. If asked for and found in
    time, ``ranges`` has the least and greatest value of each bundle in any completion, with None for no
    bound. A no has a ``conflict``: known bundles, as goods or quantities, whose values no member has
    together. It is ``irreducible`` unless the time ran out: without any one of them the rest complete. For a
    table in a SymPy symbol, ``parameters`` is the set of real values at which it completes.
    """

    completes: bool | None
    valuation: Member | None = None
    values: tuple[Exact, ...] | None = None
    ranges: tuple[Range, ...] | None = None
    conflict: tuple[tuple[int, ...], ...] | None = None
    irreducible: bool | None = None
    parameters: Any = None
    _evidence: tuple[Space, dict[int, Exact], Refutation] | None = field(
        default=None, repr=False, compare=False
    )

    def __bool__(self) -> bool:
        if self.completes is None:
            raise InputError("the time ran out, so it is not known whether the table completes")
        return self.completes

    def certificate(self) -> dict[str, Any]:
        """A proof that the values of the conflict have no completion, which ``polysub.verify`` checks."""
        if not self._evidence:
            raise InputError("only a table of numbers with no completion has a certificate")
        space, known, refutation = self._evidence
        statement = {"bundles": list(known), **values_document(list(known.values()))}
        return certificate(space.system, statement, refutation)


def complete(
    table: object,
    goods: int | Sequence[str] | None = None,
    *,
    ranges: bool = False,
    levels: int | Iterable[int] | None = None,
    units: Iterable[int] | None = None,
    convention: str = "max",
    time: object = None,
    progress: Progress | None = None,
) -> Completion:
    """Fill in the unknown values of a table so that it is a substitute valuation, or show that none do.

    The table is a list by bit mask with None for an unknown, or a dict of the known values by bundle, which
    needs ``goods``. With ``levels`` it is to be a valuated matroid or flag, listed by size, and with
    ``units`` a strong substitutes valuation on a box. ``time`` is a limit in seconds.

    >>> complete([0, 5, 7, None], ranges=True).ranges[0b11]
    (7, 12)
    >>> complete({(1,): 5, (2,): 7, (3,): 1, (1, 2): 13}, 3).conflict
    ((1,), (2,), (1, 2))
    """
    clock = Clock(time, progress)
    space, entries = read_table(table, goods, levels, units, convention)
    try:
        if any(getattr(value, "free_symbols", None) for value in entries.values()):
            from polysub.questions.parameters import parameter_set

            if ranges:
                raise InputError("ranges are for a table of numbers: give the parameter a value")
            parameters = parameter_set(space, entries, clock)
            return Completion(not parameters.is_empty, parameters=parameters)
        known = as_numbers(space, entries)
        solver = _solver(space.system, known, clock)
        point = solver.solve()
    except OutOfTime:
        return Completion(None)
    if not point:
        return _conflict(space, known, Refutation.of(solver), clock)
    values = point.values
    with suppress(OutOfTime):  # a vertex of the cell, which has no trace of the search's margin
        if isinstance(vertex := solver.simplex.decide(solver.cell(point)), Point):
            values = vertex.values
    if not space.solves(values) or any(values[n] != value for n, value in known.items()):
        raise RuntimeError("the search gave a false completion")
    completion = Completion(True, space.member(values), tuple(space.sign * value for value in values))
    with suppress(OutOfTime):
        return replace(completion, ranges=_ranges(space, known, solver, values)) if ranges else completion
    return completion


def _solver(system: System, known: Mapping[int, Exact], clock: Clock) -> Solver:
    problem = axioms(system)
    for n, value in known.items():
        problem.require(Inequality(((n, 1),), -value))
        problem.require(Inequality(((n, -1),), value))
    solver = Solver(problem, clock, [known.get(n, 0) for n in range(problem.width)])
    for n, value in known.items():
        solver.simplex.pin(n, problem.literal(Inequality(((n, 1),), -value)) >> 2)
    return solver


def _conflict(space: Space, known: dict[int, Exact], refutation: Refutation, clock: Clock) -> Completion:
    """Leave out each bundle in turn. Where the rest still conflict, go on with those that the proof uses."""

    def used(refutation: Refutation) -> list[int]:
        problem = refutation.problem
        clauses = (problem.clause(n) for n in refutation.premises() if problem.kinds[n] == Kind.HYPOTHESIS)
        return sorted({refutation.inequality(literal).terms[0][0] for (literal,) in clauses})

    conflict, needed, clock.stage = used(refutation), set[int](), "shrinking the conflict"
    with suppress(OutOfTime):
        while untried := [n for n in conflict if n not in needed]:
            fold = to_named(space, rest := [n for n in conflict if n != untried[-1]])
            if (solver := _solver(fold.system, {fold.small[n]: known[n] for n in rest}, clock)).solve():
                needed.add(untried[-1])
            else:
                conflict = used(refutation := Refutation.of(solver, fold.whole))
    return Completion(
        False,
        conflict=tuple(map(space.spelt, conflict)),
        irreducible=needed.issuperset(conflict),
        _evidence=(space, {n: known[n] for n in conflict}, refutation),
    )


def _ranges(space: Space, known: dict[int, Exact], first: Solver, values: list[Exact]) -> tuple[Range, ...]:
    """Drive each unknown down, and then up, from the best value that any completion so far has had."""
    # What the first search learnt for certain follows from the known values, so every later one may use it.
    problem, given = first.problem.copy(), set(first.units())
    for false in first.facts():
        if false ^ 1 not in given:
            problem.add([false ^ 1], Kind.HYPOTHESIS)
    least: dict[tuple[int, int], Exact | None] = {
        (n, s): s * x for n, x in enumerate(values) for s in (1, -1)
    }
    unknown = [n for n in space.free if n not in known]
    for done, n in enumerate(unknown):
        first.clock.stage = f"ranges, {done} of {len(unknown)} done"
        for sign in 1, -1:
            bounded = problem.copy()
            bounded.require(Inequality(((n, -sign),), strict=True, slope=1))
            solver = Solver(bounded, first.clock, first.simplex.start)
            solver.simplex.resume(first.simplex)
            solver.guide(values)
            while (bound := least[n, sign]) is not None:
                solver.simplex.set_bound(bound)
                if not (point := solver.solve()):
                    break
                if not (point := solver.least(solver.cell(point), None)):
                    least[n, sign] = None
                    break
                for (m, s), best in least.items():
                    least[m, s] = None if best is None else min(best, s * point.values[m])
    ends = ((least[n, space.sign], least[n, -space.sign]) for n in range(space.size))
    return tuple((low, None if high is None else -high) for low, high in ends)
