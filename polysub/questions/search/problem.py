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
from itertools import pairwise
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from polysub.geometry import System
from polysub.geometry.systems.relations import Form, Relation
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
        [number] = self.numbers([Inequality(terms, constant, False, slope)])
        return (4 * number + 2 * flipped) ^ 3 * strict

    def numbers(self, forms: Sequence[Inequality]) -> list[int]:
        """Those of weak inequalities whose first coefficient is positive. New ones are added."""
        known, numbers = self._numbers, list[int]()
        for form in forms:
            numbers.append(number := known.setdefault(form, len(self.forms)))
            if number == len(self.forms):
                self.forms.append(form)
                for variable, weight in form.terms:
                    self.columns.append(variable)
                    self.weights.append(weight)
                self.starts.append(len(self.columns))
                if form.constant or form.slope:
                    self.inhomogeneous.append(number)
                self.add((4 * number, 4 * number + 2), Kind.TAUTOLOGY)
        return numbers

    def inequality(self, literal: int) -> Inequality:
        form = self.forms[literal >> 2]
        return (form if sign_of(literal) > 0 else form.negated())._replace(strict=bool(literal & 1))

    def add(self, literals: Iterable[int], kind: Kind) -> None:
        self.literals.extend(literals)
        self.ends.append(len(self.literals))
        self.kinds.append(kind)

    def add_all(self, clauses: NDArray[Any], kind: Kind) -> None:
        """Add a clause for each row."""
        count, size = clauses.shape
        self.ends.extend(range(len(self.literals) + size, len(self.literals) + count * size + 1, size))
        self.literals.frombytes(clauses.astype(np.intc).tobytes())
        self.kinds.frombytes(bytes([kind]) * count)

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


def axioms(system: System, upto: Kind = Kind.RELATION, extra: int = 0) -> Problem:
    """The conditions of a system, through one kind of them, with room for ``extra`` variables."""
    return _axioms(system, upto, extra).copy()


@lru_cache(maxsize=8)
def _axioms(system: System, upto: Kind, extra: int) -> Problem:
    problem, goods = Problem(len(system.points) + extra), system.goods
    for kind, rows in (Kind.MONOTONICITY, system.shape[:goods]), (Kind.SUBMODULARITY, system.shape[goods:]):
        _add_shape(problem, rows if kind <= upto else (), system.pointed, kind)
    _add_relations(problem, system.relations if upto == Kind.RELATION else (), system.pointed)
    return problem


def _add_shape(problem: Problem, rows: Sequence[Form], pointed: bool, kind: Kind) -> None:
    """Require each form v(a) + v(b) − v(c) − v(d) to be ≥ 0."""
    problem.add_all(_differences(problem, np.array(rows, int).reshape(-1, 4), pointed)[:, None], kind)


def _add_relations(problem: Problem, relations: Sequence[Relation], pointed: bool) -> None:
    """Require that no term be above both others. A tautology says that their order is transitive."""
    # With one branch the other two terms are the same, and the relation is one inequality.
    single = [each.branch(each.branches[0])[1] for each in relations if len(each.branches) == 1]
    _add_shape(problem, single, pointed, Kind.RELATION)
    terms = np.array([each.terms for each in relations if len(each.branches) > 1], int).reshape(-1, 3, 2)
    pairs = terms[:, [0, 1, 0, 2, 1, 2]].reshape(-1, 4)
    xy, xz, yz = _differences(problem, pairs, pointed).reshape(-1, 3).T
    yx, zx, zy = xy ^ 2, xz ^ 2, yz ^ 2  # each says that its first term is at least its second
    problem.add_all(np.stack([yx, zx, xy, zy, xz, yz], axis=1).reshape(-1, 2), Kind.RELATION)
    chains = (xy, yz, xz), (xz, zy, xy), (yx, xz, yz), (yz, zx, yx), (zx, xy, zy), (zy, yx, zx)
    literals = np.stack([n for a, b, c in chains for n in (a ^ 1, b ^ 1, c)], axis=1)
    problem.add_all(literals.reshape(-1, 3), Kind.TAUTOLOGY)


def _differences(problem: Problem, rows: NDArray[Any], pointed: bool) -> NDArray[Any]:
    """The literal of each v(a) + v(b) ≥ v(c) + v(d). Where the system is pointed, v(∅) is left out."""
    order = np.argsort(rows, axis=1)
    columns, weights = np.take_along_axis(rows, order, axis=1), np.array([1, 1, -1, -1])[order]
    for k in 1, 2, 3:  # a repeated coordinate gets its whole weight in its last place
        same = columns[:, k] == columns[:, k - 1]
        weights[same, k] += weights[same, k - 1]
        weights[same, k - 1] = 0
    weights[columns < pointed] = 0
    flipped = weights[np.arange(len(rows)), np.argmax(weights != 0, axis=1)] < 0
    weights[flipped] *= -1
    pairs = list(zip(columns[weights != 0].tolist(), weights[weights != 0].tolist(), strict=True))
    stops = np.cumsum(np.count_nonzero(weights, axis=1)).tolist()
    forms = [Inequality(tuple(pairs[start:stop])) for start, stop in pairwise([0, *stops])]
    return np.asarray(4 * np.array(problem.numbers(forms), int) + 2 * flipped)
