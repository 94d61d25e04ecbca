"""Does a claim hold for every substitute valuation that meets some hypotheses?"""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from polysub.errors import InputError
from polysub.questions import formulas
from polysub.questions.cases import Proof, proof_by_cases
from polysub.questions.folding import Fold, to_named, to_twins
from polysub.questions.formulas import Claim
from polysub.questions.parsing import read_claim
from polysub.questions.refutations import Refutation, certificate, formula_document
from polysub.questions.search.clock import Clock, OutOfTime
from polysub.questions.search.problem import Inequality, Kind, Problem, axioms
from polysub.questions.search.simplex import Point
from polysub.questions.search.solver import Solver
from polysub.questions.spaces import Member, Space
from polysub.runtime.progress import Progress
from polysub.valuations.exact import Exact, over_common_denominator

MOST_HYPOTHESES = 2_000

_Clauses: TypeAlias = list[tuple[str, tuple[Inequality, ...]]]  # each after its source, in words

_WEAKER = {
    Kind.MONOTONICITY: "monotonicity and submodularity",
    Kind.SUBMODULARITY: "submodularity",
    Kind.HYPOTHESIS: "arithmetic",
}
_WORK_ON_TWINS, _WORK_ON_INTEGERS = 200_000_000, 40_000_000
_SMALL, _GRIDS = 12, (3, 12)
_TWINS_FROM = 64  # bundles


class Sides(NamedTuple):
    """A comparison of the claim, with the value of each side at the counterexample."""

    left: str
    left_value: Exact
    operator: str
    right: str
    right_value: Exact


@dataclass(frozen=True)
class Decision:
    """Whether a claim ``holds``, or None if the time ran out.

    A no has a ``counterexample``, with its ``values`` as a list, and the claim's ``sides`` there. A yes is
    ``vacuous`` if nothing meets the hypotheses (None if the time ran out on that). ``suffices`` names what it
    was proved from, if that is less than S3: "monotonicity and submodularity", "submodularity" or
    "arithmetic".
    """

    holds: bool | None
    counterexample: Member | None = None
    values: tuple[Exact, ...] | None = None
    sides: tuple[Sides, ...] = ()
    vacuous: bool | None = False
    suffices: str | None = None
    named: tuple[int, ...] = field(default=(), repr=False)  # the places in ``values`` that the question uses
    _evidence: "_Evidence | None" = field(default=None, repr=False, compare=False)

    def __bool__(self) -> bool:
        if self.holds is None:
            raise InputError("the time ran out, so the claim is neither proved nor refuted")
        return self.holds

    @cached_property
    def proof(self) -> Proof | None:
        """A proof by cases that a person can read, if the claim holds and a short one is found."""
        found = self._evidence
        return proof_by_cases(found.space, found.refutation, found.sources) if found else None

    def certificate(self) -> dict[str, Any]:
        """A proof of the claim that ``polysub.verify`` checks."""
        if not self._evidence:
            raise InputError("only a claim that holds has a certificate")
        space, (*given, claim), refutation, _ = self._evidence
        hypotheses = [formula_document(each.formula) for each in given]
        statement = {"given": hypotheses, "claim": formula_document(claim.formula)}
        return certificate(space.system, statement, refutation)


class _Evidence(NamedTuple):
    space: Space
    claims: list[Claim]
    refutation: Refutation
    sources: dict[int, str]


def prove(
    goods: int | Sequence[str] | None,
    claim: object,
    given: object = (),
    *,
    levels: int | Iterable[int] | None = None,
    units: Iterable[int] | None = None,
    convention: str = "max",
    time: object = None,
    progress: Progress | None = None,
) -> Decision:
    """Decide a claim about every substitute valuation on some goods that meets the hypotheses ``given``.

    A claim is text or a SymPy relation. With ``levels`` it is about valuated matroids or flags, and with
    ``units`` about strong substitutes on a box. ``time`` is a limit in seconds.

    >>> prove(3, "v(1,2) + v(3) <= max(v(1,3) + v(2), v(2,3) + v(1))").holds
    True
    >>> prove(3, "delta(1,2|3) <= delta(1,2)").counterexample.values
    (0, 1, 1, 2, 1, 2, 2, 2)
    """
    clock, space = Clock(time, progress), Space.of(goods, levels, units, convention)
    listed = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if len(listed) > MOST_HYPOTHESES:
        raise InputError(f"a claim is limited to {MOST_HYPOTHESES:,} hypotheses")
    claims, clauses = list[Claim](), _Clauses()
    for number, each in enumerate(listed, 1):
        claims.append(read_claim(each, space, source := f"hypothesis {number}"))
        clauses += ((source, clause) for clause in formulas.clauses(claims[-1].formula))
        formulas.refuse_many(len(clauses))
    claims.append(read_claim(claim, space))
    opposite = [("the claim fails", each) for each in formulas.clauses(formulas.negated(claims[-1].formula))]
    named = sorted({n for _, clause in clauses + opposite for each in clause for n, _ in each.terms})
    fold, twins = to_named(space, named), to_twins(space, named)
    attempts = [(twins, _WORK_ON_TWINS)] if twins and len(fold.system.points) >= _TWINS_FROM else []
    try:
        for each, work in [*attempts, (fold, math.inf)]:
            problem, sources = _problem(each, clauses + opposite)
            if point := (solver := Solver(problem, clock)).solve(work):
                values = each.unfolded(_in_small_integers(solver, point, each))
                return replace(_refuted(space, claims, values), named=tuple(named))
    except OutOfTime:
        return Decision(None, vacuous=None)
    evidence = _Evidence(space, claims, Refutation.of(solver, fold.whole), sources)
    decision = Decision(True, vacuous=None, _evidence=evidence)
    with suppress(OutOfTime):
        vacuous = bool(clauses) and not Solver(_problem(fold, clauses)[0], clock).solve()
        decision = replace(decision, vacuous=vacuous)
        for kind in _WEAKER if space.system.pointed else [Kind.HYPOTHESIS]:
            problem, sources = _problem(fold, clauses + opposite, kind)
            if (solver := Solver(problem, clock)).solve():
                break
            evidence = _Evidence(space, claims, Refutation.of(solver, fold.whole), sources)
            decision = replace(decision, suffices=_WEAKER[kind], _evidence=evidence)
    return decision


def _problem(fold: Fold, clauses: _Clauses, upto: Kind = Kind.RELATION) -> tuple[Problem, dict[int, str]]:
    problem, sources = axioms(fold.system, upto), dict[int, str]()
    for source, clause in clauses:
        problem.require(*map(fold.folded, clause))
        sources[len(problem.kinds) - 1] = sources.get(len(problem.kinds) - 1, source)
    return problem, {
        n: source for n, source in sources.items() if n >= 0 and problem.kinds[n] == Kind.HYPOTHESIS
    }


def _refuted(space: Space, claims: list[Claim], values: list[Exact]) -> Decision:
    *given, claim = (formulas.holds(each.formula, values) for each in claims)
    if claim or not all(given) or not space.solves(values):
        raise RuntimeError("the search gave a false counterexample")
    sides = tuple(
        Sides(
            left_text,
            formulas.evaluated(left, values),
            operator,
            right_text,
            formulas.evaluated(right, values),
        )
        for left_text, left, operator, right_text, right in claims[-1].comparisons
    )
    return Decision(False, space.member(values), tuple(space.sign * value for value in values), sides)


def _in_small_integers(solver: Solver, point: Point, fold: Fold) -> list[Exact]:
    """A solution that is easier on the eye: the least in its cell, or else one on a small grid."""
    problem, values = solver.problem, point.values
    free = range(fold.system.pointed, problem.width)
    with suppress(OutOfTime):
        values = _least_in_cell(solver, point, free)
        if not problem.inhomogeneous:
            numerators = over_common_denominator(values)[0]
            values = [x // (math.gcd(*numerators) or 1) for x in numerators]
        whole = all(value.denominator == 1 for value in values)
        if not whole or not -_SMALL <= min(values) <= max(values) <= _SMALL:
            grids = [[range(size + 1)] * problem.width for size in _GRIDS]
            grids += [] if whole else [[range(math.floor(x) - 2, math.ceil(x) + 3) for x in values]]
            for grid in grids:
                if found := Solver(_on_grid(problem, free, grid), solver.clock).solve(_WORK_ON_INTEGERS):
                    return found.values
    return values


def _least_in_cell(solver: Solver, point: Point, free: range) -> list[Exact]:
    """The solution of a cell with the least values, among those that meet each strict inequality by 1."""
    solver.guide(point.values)
    cell = [solver.problem.inequality(literal) for literal in solver.cell(point)]
    gaps = [each.value(point.values) for each in cell if each.strict]
    for margin in 1, min(gaps, default=1):
        problem = Problem(solver.problem.width)
        for each in cell:
            problem.require(Inequality(each.terms, each.constant - margin * each.strict))
        if free.start:
            problem.require(Inequality(tuple((n, -1) for n in free), slope=1))
        for n in () if free.start else free:
            problem.require(Inequality(((n, 1),), slope=1))
            problem.require(Inequality(((n, -1),), slope=1))
        if found := (least := Solver(problem, solver.clock)).least(least.units(), 0):
            return found.values
    return point.values


def _on_grid(problem: Problem, free: range, grid: list[range]) -> Problem:
    problem = problem.copy()
    for n in free:
        problem.require(Inequality(((n, 1),), -grid[n][0]))
        problem.require(Inequality(((n, -1),), grid[n][-1]))
        for value in grid[n][1:]:
            problem.require(Inequality(((n, 1),), -value), Inequality(((n, -1),), value - 1))
    return problem
