"""The values of one SymPy symbol at which a table completes."""

from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Any

import sympy

from polysub.errors import InputError, shown
from polysub.questions.search.clock import Clock
from polysub.questions.search.problem import Inequality, Kind, axioms
from polysub.questions.search.solver import Solver
from polysub.questions.spaces import Space
from polysub.valuations.exact import Exact, exact

MOST_DEGREE = 20


def parameter_set(space: Space, entries: Mapping[int, Any], clock: Clock) -> Any:
    """A SymPy set of real numbers. Entries are polynomials, and linear ones if some value is unknown."""
    symbols = {symbol for value in entries.values() for symbol in getattr(value, "free_symbols", ())}
    if len(symbols) > 1:
        raise InputError(f"a table may have one parameter, not {', '.join(sorted(map(str, symbols)))}")
    (symbol,) = symbols
    table = {n: _polynomial(value, symbol, space.label(n)) * space.sign for n, value in entries.items()}
    if space.system.pointed and not table.pop(0, sympy.S.Zero).is_zero:
        raise InputError(f"the empty bundle must be worth 0, not {shown(entries[0])}")
    if len(table) == len(space.free):
        return _by_signs(space, table, symbol, clock)
    for n in (n for n, polynomial in table.items() if polynomial.degree() > 1):
        raise InputError(
            f"{space.label(n)}: where some values are unknown, the others must be linear in {symbol}"
        )
    return _by_cells(space, table, clock)


def _polynomial(value: Any, symbol: Any, place: str) -> Any:
    try:
        if not isinstance(value, sympy.Expr):
            return sympy.Poly(sympy.Rational(exact(value)), symbol, domain="QQ")
        value = value.xreplace({x: sympy.Rational(exact(float(x))) for x in value.atoms(sympy.Float)})
        if _degree(value) <= MOST_DEGREE:
            return sympy.Poly(value, symbol, domain="QQ")
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    except sympy.polys.polyerrors.BasePolynomialError:
        pass
    raise InputError(
        f"{place}: {shown(value)} is not a polynomial in {symbol} with rational coefficients and a degree"
        f" of at most {MOST_DEGREE}"
    )


def _degree(value: Any) -> int:
    """A bound on the degree, found without expanding."""
    if value.is_Pow and value.exp.is_Integer:
        return _degree(value.base) * abs(int(value.exp))
    degrees = list(map(_degree, value.args))
    return sum(degrees) if value.is_Mul else max(degrees, default=int(value.is_Symbol))


def _by_signs(space: Space, table: dict[int, Any], symbol: Any, clock: Clock) -> Any:
    """No form changes sign between two neighbours among the forms' roots, so one point decides there."""
    problem, zero = axioms(space.system), sympy.Poly(0, symbol, domain="QQ")
    forms, vanishing = [zero] * problem.width, dict[Any, set[Any]]()
    for form in problem.forms[problem.width :]:
        clock.look()
        forms.append(sum((table[n] * weight for n, weight in form.terms), zero))
    for polynomial in set(forms) - {zero}:
        clock.look()
        for root in polynomial.sqf_part().real_roots():
            vanishing.setdefault(root, set()).add(polynomial)
    roots = sorted(vanishing)
    clauses = {
        tuple((forms[n >> 2], -1 if n & 2 else 1) for n in problem.clause(number))
        for number, kind in enumerate(problem.kinds)
        if kind != Kind.TAUTOLOGY
    }

    def solves(at: Any, zeros: set[Any]) -> bool:
        clock.look()
        return all(any(p in zeros or sign * p.eval(at) >= 0 for p, sign in clause) for clause in clauses)

    pieces = []
    for low, high in pairwise([-sympy.oo, *roots, sympy.oo]):
        if solves(inside := _between(low, high), set()):
            pieces.append(sympy.Interval(low, high))  # the conditions are closed
        elif high in vanishing and solves(inside, vanishing[high]):
            pieces.append(sympy.FiniteSet(high))
    return sympy.Union(*pieces)


def _between(low: Any, high: Any) -> Any:
    """A rational number strictly between two algebraic numbers or infinities."""
    if low.is_infinite or high.is_infinite:
        return 0 if low == -high else sympy.floor(high) - 1 if low.is_infinite else sympy.ceiling(low) + 1
    digits = 15
    while not low < (middle := sympy.Rational(((low + high) / 2).evalf(digits))) < high:
        digits *= 2
    return middle


def _by_cells(space: Space, table: dict[int, Any], clock: Clock) -> Any:
    """Find a completion outside the intervals so far, and add the interval of its whole cell."""
    problem, t = axioms(space.system, extra=1), space.size
    for n, polynomial in table.items():
        constant, slope = exact(polynomial.nth(0)), exact(polynomial.nth(1))
        for sign in 1, -1:
            problem.require(Inequality.of({n: sign, t: -sign * slope}, -sign * constant))
    objectives = {sign: problem.literal(Inequality(((t, -sign),), slope=1)) for sign in (1, -1)}
    found = sympy.S.EmptySet
    while True:
        solver = Solver(problem, clock)
        if not (point := solver.solve()):
            return found
        ends: dict[int, Exact] = {}  # the least of t and of −t
        for sign, objective in objectives.items():
            if solver.least([*solver.cell(point), objective], None):
                ends[sign] = solver.simplex.bound
        low, high = (
            sign * sympy.Rational(Fraction(ends[sign])) if sign in ends else -sign * sympy.oo
            for sign in (1, -1)
        )
        found |= sympy.Interval(low, high)
        problem = problem.copy()
        problem.require(*(Inequality(((t, -sign),), end, True) for sign, end in ends.items()))
