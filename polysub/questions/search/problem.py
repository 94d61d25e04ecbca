"""A problem is a list of clauses, and a clause is a choice among linear inequalities.

Form f has four *literals*: 4f is f ≥ 0, 4f + 1 is f < 0, 4f + 2 is f ≤ 0 and 4f + 3 is f > 0. So ``n ^ 1``
is the negation of literal n, an odd literal is strict, and ``n ^ 3`` is n with its strictness changed.
"""

import math
from array import array
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from enum import IntEnum
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, Self, TypeAlias

from polysub.geometry import System
from polysub.valuations.exact import Exact, exact

Terms: TypeAlias = tuple[tuple[int, int], ...]  # variables in increasing order, each with its coefficient


class Inequality(NamedTuple):
    """terms + constant + slope·B is ≥ 0, or > 0 if ``strict``. B is the bound that a search drives down."""

    terms: Terms
    constant: Exact = 0
    strict: bool = False
    slope: Exact = 0

    @classmethod
    def of(
        cls, weights: Mapping[int, Exact], constant: Exact = 0, strict: bool = False, slope: Exact = 0
    ) -> Self:
        """The same inequality, with whole coefficients that have no common factor."""
        kept = sorted((variable, weight) for variable, weight in weights.items() if weight)
        up = math.lcm(*(weight.denominator for _, weight in kept))
        down = math.gcd(*(int(weight * up) for _, weight in kept)) or 1
        if up != down:
            constant, slope = exact(Fraction(constant * up, down)), exact(Fraction(slope * up, down))
        return cls(tuple((n, int(weight * up) // down) for n, weight in kept), constant, strict, slope)

    def negated(self) -> "Inequality":
        terms = tuple((variable, -weight) for variable, weight in self.terms)
        return Inequality(terms, -self.constant, not self.strict, -self.slope)

    def value(self, point: Sequence[Exact]) -> Exact:
        return sum(weight * point[variable] for variable, weight in self.terms) + self.constant

    def holds(self, point: Sequence[Exact]) -> bool:
        return self.value(point) > 0 if self.strict else self.value(point) >= 0


class Kind(IntEnum):
    """Where a clause comes from. A ``TAUTOLOGY`` holds at every point, and only spares the search work."""

    TAUTOLOGY = 0
    HYPOTHESIS = 1
    SUBMODULARITY = 2
    MONOTONICITY = 3
    RELATION = 4


def sign_of(literal: int) -> int:
    """1 if the literal bounds its form from below, and −1 if from above."""
    return 1 if literal & 3 in (0, 3) else -1


class Problem:
    """Clauses over ``width`` variables. Form n, for n below ``width``, is variable n less its start."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.forms = [Inequality(((n, 1),)) for n in range(width)]
        self.literals, self.ends, self.kinds = array("i"), array("i"), array("b")
        # The forms again, flat, so that a search starts without a loop over them.
        self.starts, self.columns = array("i", range(width + 1)), array("i", range(width))
        self.weights = [1] * width
        self.inhomogeneous: list[int] = []
        self._numbers: dict[Inequality, int] = {}

    def copy(self) -> "Problem":
        other = copy(self)
        vars(other).update((name, copy(value)) for name, value in vars(self).items())
        return other

    def literal(self, inequality: Inequality) -> int:
        """The literal of an inequality, whose form is added if it is new."""
        terms, constant, strict, slope = inequality
        flipped = terms[0][1] < 0
        if flipped:
            terms, constant, slope = tuple([(n, -weight) for n, weight in terms]), -constant, -slope
        form = Inequality(terms, constant, False, slope)
        number = self._numbers.setdefault(form, len(self.forms))
        if number == len(self.forms):
            self.forms.append(form)
            for variable, weight in terms:
                self.columns.append(variable)
                self.weights.append(weight)
            self.starts.append(len(self.columns))
            if constant or slope:
                self.inhomogeneous.append(number)
            self.add((4 * number, 4 * number + 2), Kind.TAUTOLOGY)
        return (4 * number + 2 * flipped) ^ 3 * strict

    def inequality(self, literal: int) -> Inequality:
        form = self.forms[literal >> 2]
        return (form if sign_of(literal) > 0 else form.negated())._replace(strict=bool(literal & 1))

    def add(self, literals: Iterable[int], kind: Kind) -> None:
        self.literals.extend(literals)
        self.ends.append(len(self.literals))
        self.kinds.append(kind)

    def add_all(self, literals: list[int], size: int, kind: Kind) -> None:
        """Add clauses of one size."""
        self.ends.extend(range(len(self.literals) + size, len(self.literals) + len(literals) + 1, size))
        self.literals.extend(literals)
        self.kinds.extend([kind] * (len(literals) // size))

    def require(self, *options: Inequality, kind: Kind = Kind.HYPOTHESIS) -> None:
        """Add the clause that one of the options holds."""
        kept: dict[int, None] = {}
        if any(not option.terms and option.holds(()) for option in options):
            return
        for option in options:
            if option.terms:
                kept[self.literal(option)] = None
        if len(kept) < 2 or not any(literal ^ 1 in kept for literal in kept):
            self.add(kept, kind)

    def clause(self, number: int) -> list[int]:
        return list(self.literals[self.ends[number - 1] if number else 0 : self.ends[number]])


def difference(system: System, larger: Sequence[int], smaller: Sequence[int]) -> Inequality:
    """That one sum of coordinates is at least another. Where the system is pointed, v(∅) is left out."""
    weights: dict[int, int] = {}
    for sign, side in (1, larger), (-1, smaller):
        for n in side:
            if n or not system.pointed:
                weights[n] = weights.get(n, 0) + sign
    return Inequality(tuple(sorted(item for item in weights.items() if item[1])))


def axioms(system: System, upto: Kind = Kind.RELATION, extra: int = 0) -> Problem:
    """The conditions of a system, through one kind of them, with room for ``extra`` variables."""
    return _axioms(system, upto, extra).copy()


@lru_cache(maxsize=8)
def _axioms(system: System, upto: Kind, extra: int) -> Problem:
    problem = Problem(len(system.points) + extra)
    for number, form in enumerate(system.shape):
        kind = Kind.MONOTONICITY if number < system.goods else Kind.SUBMODULARITY
        if kind <= upto:
            problem.require(difference(system, form[:2], form[2:]), kind=kind)
    for relation in system.relations if upto == Kind.RELATION else ():
        terms = relation.terms
        if len(relation.branches) == 1:  # the other two terms are the same
            smaller = relation.branches[0]
            problem.require(difference(system, terms[smaller % 3], terms[smaller - 1]), kind=Kind.RELATION)
            continue
        xy, xz, yz = (
            problem.literal(difference(system, terms[a], terms[b])) for a, b in ((0, 1), (0, 2), (1, 2))
        )
        yx, zx, zy = xy ^ 2, xz ^ 2, yz ^ 2  # each says that its first term is at least its second
        # No term is above both others. The order of the terms is transitive.
        problem.add_all([yx, zx, xy, zy, xz, yz], 2, Kind.RELATION)
        chains = (xy, yz, xz), (xz, zy, xy), (yx, xz, yz), (yz, zx, yx), (zx, xy, zy), (zy, yx, zx)
        problem.add_all([n for a, b, c in chains for n in (a ^ 1, b ^ 1, c)], 3, Kind.TAUTOLOGY)
    return problem
