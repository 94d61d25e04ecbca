"""A search that found no solution, and the certificate that says so (docs/reference/certificates.md)."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any

from polysub.errors import InputError
from polysub.geometry import System
from polysub.questions.formulas import Formula
from polysub.questions.search.learning import CHAIN
from polysub.questions.search.problem import Inequality, Kind, Problem
from polysub.questions.search.record import GIVEN, Step
from polysub.questions.search.simplex import multipliers
from polysub.questions.search.solver import Solver
from polysub.valuations.exact import Exact, over_common_denominator
from polysub.verify.verifier import FORMAT, MAX_DIGITS


class Refutation:
    """That a problem has no solution at ``bound``. Its variable n is the question's ``whole[n]``."""

    def __init__(
        self,
        problem: Problem,
        bound: Exact,
        find_steps: Callable[[], list[Step] | None],
        whole: Sequence[int] | None = None,
    ) -> None:
        self.problem, self.bound, self._find_steps = problem, bound, find_steps
        self.whole = whole or range(problem.width)

    @classmethod
    def of(cls, solver: Solver, whole: Sequence[int] | None = None) -> "Refutation":
        """What is kept of a refuted search."""
        return cls(solver.problem, solver.simplex.bound, partial(solver.record.needed, solver.facts()), whole)

    @cached_property
    def steps(self) -> list[Step] | None:
        """Those that are needed, unless there were too many to keep."""
        return self._find_steps()

    def premises(self) -> list[int]:
        """The clauses of the problem that may have been used, but for the tautologies."""
        kinds, steps = self.problem.kinds, self.steps
        used = range(len(kinds)) if steps is None else (step.number for step in steps if step.kind == GIVEN)
        return [number for number in used if kinds[number] != Kind.TAUTOLOGY]

    def inequality(self, literal: int) -> Inequality:
        """A literal on the question's own variables, at the last bound."""
        terms, constant, strict, slope = self.problem.inequality(literal)
        moved = tuple((self.whole[n], weight) for n, weight in terms)
        return Inequality(moved, constant + slope * self.bound, strict)

    def body(self) -> dict[str, Any]:
        """The rows and the steps of a certificate."""
        if self.steps is None:
            raise InputError("the search was too long to keep as a certificate")
        atoms: dict[int, int] = {}
        places = {step.number: place for place, step in enumerate(self.steps)}
        steps: list[dict[str, Any]] = []
        for number, kind, literals, others in self.steps:
            clause = [atoms.setdefault(n >> 1, len(atoms) + 1) * (-1 if n & 1 else 1) for n in literals]
            if kind == CHAIN:
                steps.append({"chain": clause, "by": [places[other] for other in others]})
            elif kind == GIVEN and self.problem.kinds[number] != Kind.TAUTOLOGY:
                steps.append({"given": clause})
            else:
                steps.append({"sum": clause, "by": others or multipliers(self.problem, literals)})
        return {"rows": [_row(self.inequality(2 * atom)) for atom in atoms], "steps": steps}


def certificate(system: System, statement: dict[str, Any], refutation: Refutation | None) -> dict[str, Any]:
    """With no refutation, the statement's opposite must be false on its face."""
    body = refutation.body() if refutation else {"rows": [], "steps": [{"given": []}]}
    described = {
        key: value for key, value in system.description.items() if key in ("goods", "levels", "units")
    }
    _refuse_long([statement, body["rows"], [step["by"] for step in body["steps"] if "sum" in step]])
    return {"format": FORMAT, "kind": "statement", **described, "statement": statement, **body}


def formula_document(formula: Formula) -> dict[str, Any]:
    if isinstance(formula, Inequality):
        return {">" if formula.strict else ">=": _row(formula)}
    return {"and" if formula.every else "or": list(map(formula_document, formula.parts))}


def values_document(values: Sequence[Exact]) -> dict[str, Any]:
    numerators, denominator = over_common_denominator(values)
    return {"numerators": numerators, "denominator": denominator}


def _row(inequality: Inequality) -> list[int]:
    constant = inequality.constant
    return [constant.numerator, constant.denominator, *(x for term in inequality.terms for x in term)]


def _refuse_long(thing: object, limit: int = 10**MAX_DIGITS) -> None:
    if isinstance(thing, int) and abs(thing) >= limit:
        raise InputError(f"a certificate's numbers are limited to {MAX_DIGITS} digits")
    for part in thing.values() if isinstance(thing, dict) else thing if isinstance(thing, list) else ():
        _refuse_long(part)
