"""Linear programs over the forms of a problem: floats find a basis, and rationals decide."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq, fmpz_mat
from numpy.typing import NDArray

from polysub.questions.search import learning as ln
from polysub.questions.search import pivoting as p
from polysub.questions.search.clock import Clock
from polysub.questions.search.kernel import compiled_run
from polysub.questions.search.problem import Problem, sign_of
from polysub.valuations.exact import Exact, over_common_denominator, ratio

_FLOAT_SIZES = (2.0**-10, 1e-9, 1e-6, 1e-7, 1e-9)  # in the order of ``Tableau.sizes``
_LARGEST_FLOAT = 1 << 12  # a constant further out than this many units guides no better for being right
_SMALL_WEIGHT = 1 << 20
_NEVER = 1 << 62
_VECTORS = ("held", "point", "duals", "rises", "falls", "row")
_CANDIDATES = 8  # the violated literals among which a pivot takes the steepest
_QUICK_INVERSE = 256  # a larger basis is reached by pivots, between which the clock can stop the search
_COMPILED_SLICE, _INTERPRETED_SLICE = 20_000_000, 20_000  # the work between two looks at the clock


@dataclass(frozen=True)
class Lemma:
    """Literals whose sum, with these positive multipliers, is a false comparison of numbers."""

    literals: list[int]
    multipliers: list[int]


@dataclass(frozen=True)
class Point:
    """Exact values of the variables, and for each literal whether it holds there."""

    values: list[Exact]
    meets: NDArray[np.bool_]


def multipliers(problem: Problem, literals: Sequence[int]) -> list[int]:
    """Whole numbers with which the literals' terms add up to 0, or none."""
    forms = [problem.forms[literal >> 2].terms for literal in literals]
    places = {variable: n for n, variable in enumerate({v for terms in forms for v, _ in terms})}
    matrix = fmpz_mat(len(places), len(literals))
    for k, (literal, terms) in enumerate(zip(literals, forms, strict=True)):
        for variable, weight in terms:
            matrix[places[variable], k] = sign_of(literal) * weight
    kernel, nullity = matrix.nullspace()
    found = [int(kernel[k, 0]) for k in range(len(literals))] if nullity else []
    common = math.gcd(*found) * (-1 if found and found[0] < 0 else 1)
    return [multiplier // common for multiplier in found]


class Simplex:
    """The two tableaux of a problem.

    Floats see the variables less ``start``, in units of ``unit``. So they keep their precision for the
    differences that matter, however large the values are.
    """

    def __init__(self, problem: Problem, clock: Clock, start: Sequence[Exact] | None = None) -> None:
        self.problem, self.clock = problem, clock
        width, forms = problem.width, len(problem.forms)
        self.start = [*(start or ()), *[0] * (width - len(start or ()))]
        self._starts, self._columns = np.array(problem.starts), np.array(problem.columns)
        self._weights = np.array(problem.weights, dtype=object)
        # Each form's value at the start, and its slope, as numerators over one denominator.
        own = [problem.forms[number] for number in problem.inhomogeneous]
        numbers = [*self.start, *(form.constant for form in own), *(form.slope for form in own)]
        numerators, self._own_denominator = over_common_denominator(numbers)
        self._own, self._slopes = self._terms_at(numerators), np.zeros(forms, dtype=object)
        self._own[:width] = 0
        self._own[problem.inhomogeneous] += np.array(numerators[width : width + len(own)], dtype=object)
        self._slopes[problem.inhomogeneous] = numerators[width + len(own) :]
        # Floats get a form with large coefficients divided by the largest, and ``certify`` does not get it.
        self._divisors = np.ones(forms, dtype=object)
        if max(problem.weights) > _SMALL_WEIGHT or min(problem.weights) < -_SMALL_WEIGHT:
            largest = np.maximum.reduceat(abs(self._weights), self._starts[:-1])
            self._divisors = np.where(largest > _SMALL_WEIGHT, largest, 1)
            weights = (self._weights / np.repeat(self._divisors, np.diff(self._starts))).astype(float)
        else:
            weights = self._weights.astype(float)
        self.floats = p.Tableau(
            starts=self._starts.astype(np.uint32),
            columns=self._columns.astype(np.uint32),
            weights=weights,
            constants=np.zeros(forms),
            basis=np.arange(width),
            slots=np.where(np.arange(forms) < width, np.arange(forms), -1),
            inverse=np.eye(width, width + 1).ravel(),
            **{name: np.zeros(width) for name in _VECTORS},
            support=np.zeros(width, np.uint32),
            suspects=np.zeros(2 * forms, np.int64),
            wanted=np.zeros(width, np.int64),
            lemma=np.zeros(width + 1, np.int64),
            multipliers=np.zeros(width + 1),
            sizes=np.array(_FLOAT_SIZES),
            counts=np.zeros(p.COUNTS, np.int64),
        )
        self.floats.counts[[p.SEED, p.PATIENCE, p.WIDTH, p.CANDIDATES]] = (
            1,
            200 * width + 1000,
            width,
            _CANDIDATES,
        )
        self.integers = p.Integers(
            weights.astype(np.int64), *(np.zeros(n, np.int64) for n in (2 * forms, width, width + 1))
        )
        self._owed = 25 * len(self._weights)  # the work that the next slice is expected to take
        self._retried, self.work = False, 0  # searches share time by work, so that results repeat
        self.set_bound(0)

    def _terms_at(self, numerators: Sequence[int]) -> NDArray[Any]:
        products = self._weights * np.array(numerators, dtype=object)[self._columns]
        return np.add.reduceat(products, self._starts[:-1])

    def set_bound(self, bound: Exact, unit: Exact | None = None, *, recession: bool = False) -> None:
        """Give B a value. For ``recession`` every other constant is taken as 0."""
        self.bound, self._denominator = bound, self._own_denominator * bound.denominator
        constants = self._own * (0 if recession else bound.denominator) + self._slopes * bound.numerator
        self._constants, self._origin = constants, [0] * len(self.start) if recession else self.start
        # The unit, as a numerator over the denominator of the constants.
        size = math.ceil(unit * self._denominator) if unit else np.max(abs(constants) // self._divisors)
        size = size or self._denominator
        self.unit, limit = ratio(size, self._denominator), size * _LARGEST_FLOAT
        self.first_margin = _FLOAT_SIZES[p.MARGIN] if constants.any() else 1.0
        self.floats.sizes[p.MARGIN], self.floats.counts[p.PIVOTS] = self.first_margin, 0
        self.floats.constants[:] = np.clip(constants // self._divisors, -limit, limit) / size
        self.floats.sizes[p.TOLERANCE] = _FLOAT_SIZES[p.TOLERANCE]
        self.floats.held[:] = self.floats.point[:] = 0
        shift = max(min(np.max(abs(constants)), limit).bit_length() - p.MOST_CEILING.bit_length() + 1, 0)
        for side, signed in enumerate((constants, -constants)):
            ceilings = np.clip(-(-signed >> shift), -p.MOST_CEILING, p.MOST_CEILING + 1)
            self.integers.ceilings[side::2] = np.where(self._divisors == 1, ceilings, p.MOST_CEILING + 1)

    def pin(self, variable: int, form: int) -> None:
        """Before any search, put in the basis a form that fixes a variable, which is then seen as fixed."""
        self.floats.basis[variable], self.floats.slots[[variable, form]] = form, (-1, variable)

    def resume(self, other: "Simplex") -> None:
        """Start from the basis of a problem that this one extends."""
        self.floats.basis[:], self.floats.inverse[:] = other.floats.basis, other.floats.inverse
        self.floats.slots[: len(other.floats.slots)] = other.floats.slots

    def in_floats(self, values: Sequence[Exact]) -> list[float]:
        """A point as the floats see it."""
        far = _LARGEST_FLOAT
        moves = (
            Fraction(value - start) / self.unit for value, start in zip(values, self.start, strict=False)
        )
        return [float(move) if abs(move) < far else far if move > 0 else -far for move in moves]

    def slice_of(self, state: ln.Trail, alone: bool = False) -> int:
        """Run a kernel on the floats for a moment, compiled once that is worth it."""
        self.clock.look()
        counts = self.floats.counts
        arguments, before = (state, self.floats, self.integers, alone), int(counts[p.WORK])
        counts[p.WORK_LIMIT] = before  # with no work allowed, a call only compiles
        run = compiled_run(self._owed, self.clock, lambda run: run(*arguments))
        counts[p.WORK_LIMIT] = before + (_COMPILED_SLICE if run else _INTERPRETED_SLICE)
        with np.errstate(all="ignore"):
            outcome = int((run or ln.run)(*arguments))
        self._owed = int(counts[p.WORK]) - before
        self.work += self._owed
        return outcome

    def decide(self, literals: Iterable[int]) -> Point | Lemma:
        """A point that meets all the literals, or a lemma among them and their weak forms."""
        given = dict.fromkeys(literals)
        trail = np.array([*given, *(n ^ 3 for n in given if n & 1 and n ^ 3 not in given)], dtype=np.int64)
        truth = np.zeros(4 * len(self.problem.forms), np.int8)
        truth[trail] = 1
        for literal in trail[truth[trail ^ 1] > 0].tolist():
            return Lemma([literal, literal ^ 1], [1, 1])
        self.floats.counts[p.PIVOTS], found, state = 0, None, ln.Trail.of(truth, trail)
        while found is None:
            if (outcome := self.slice_of(state, alone=True)) != p.PAUSED:
                found = self.settle(outcome, truth, trail)
        return found

    def settle(self, outcome: int, truth: NDArray[Any], trail: NDArray[Any]) -> Point | Lemma | None:
        """The exact answer for literals on which the floats ended with ``outcome``; None to run them again.

        Where they were wrong they get a second try, on a fresh inverse.
        """
        retry, self._retried = not self._retried and self.floats.counts[p.AGE] > 0, False
        if outcome == p.FEASIBLE:
            point = self._vertex(truth)
            if point and point.meets[trail].all():
                return point
        elif outcome == p.INFEASIBLE:
            literals = self.floats.lemma[: self.floats.counts[p.LEMMA]].tolist()
            if lemma := self._lemma(literals, multipliers(self.problem, literals), truth):
                return lemma
            if self.floats.sizes[p.MARGIN] and any(truth[literal ^ 3] > 0 for literal in literals):
                # The room may be too narrow for floats. They go on with no margin, until that misleads them.
                self.floats.sizes[p.MARGIN] = 0
                return None
        self.floats.sizes[p.TOLERANCE] = _FLOAT_SIZES[p.TOLERANCE]
        if retry:
            self.floats.counts[p.AGE], self._retried = p.OLD, True
            return None
        if isinstance(found := self._exactly(truth, trail), Lemma):
            self.floats.sizes[p.MARGIN] = self.floats.sizes[p.MARGIN] or self.first_margin
        return found

    def _lemma(self, literals: list[int], multipliers: list[int], truth: NDArray[Any]) -> Lemma | None:
        if not multipliers or min(multipliers) <= 0:
            return None
        pairs = zip(literals, multipliers, strict=True)
        constant = sum(sign_of(n) * multiplier * self._constants[n >> 2] for n, multiplier in pairs)
        strict = next((literal for literal in literals if truth[literal ^ 3] > 0), None)
        if constant == 0 and strict is not None:
            return Lemma([n ^ 3 if n == strict else n for n in literals], multipliers)
        return Lemma(literals, multipliers) if constant < 0 else None

    def _vertex(self, truth: NDArray[Any]) -> Point | None:
        """The exact point of the floats' basis."""
        width, basis = self.problem.width, self.floats.basis.tolist()
        margin = Fraction(self.floats.sizes[p.MARGIN]) * self.unit * self._denominator
        sides = fmpz_mat(width, 1)
        for slot, form in enumerate(basis):
            side = (int(truth[4 * form + 3] > 0) - int(truth[4 * form + 1] > 0)) * self._divisors[form]
            sides[slot, 0] = side * margin.numerator - self._constants[form] * margin.denominator
        try:
            moves, denominator = self._matrix(basis).solve(sides).numer_denom()
        except ZeroDivisionError:
            return None
        return self._point(list(map(int, moves.entries())), int(denominator) * margin.denominator)

    def _matrix(self, basis: list[int]) -> Any:
        matrix = fmpz_mat(len(basis), len(basis))
        for slot, form in enumerate(basis):
            for variable, weight in self.problem.forms[form].terms:
                matrix[slot, variable] = weight
        return matrix

    def _point(self, moves: list[int], denominator: int) -> Point:
        """The point that lies moves/denominator from the start, in the units of ``_constants``."""
        values = self._terms_at(moves) + self._constants * denominator
        above, below = values > 0, values < 0
        whole = denominator * self._denominator
        point = [start + ratio(move, whole) for start, move in zip(self._origin, moves, strict=True)]
        meets = np.stack([~below, below, ~above, above], axis=1).ravel()
        return Point([ratio(x.numerator, x.denominator) for x in point], meets)

    @cached_property
    def _rationals(self) -> p.Tableau:
        width, forms = self.problem.width, len(self.problem.forms)
        inverse = [fmpq(0)] * (width * (width + 1))
        inverse[:: width + 2] = [fmpq(1)] * width
        counts = [0] * p.COUNTS
        counts[p.SEED], counts[p.PATIENCE], counts[p.RECKONED], counts[p.WIDTH] = 1, _NEVER, _NEVER, width
        return p.Tableau(
            starts=list(self.problem.starts),
            columns=list(self.problem.columns),
            weights=list(map(fmpq, self._weights)),
            constants=[],
            basis=list(range(width)),
            slots=[*range(width), *[-1] * (forms - width)],
            inverse=inverse,
            **{name: [0] * width for name in (*_VECTORS, "support", "wanted")},
            suspects=[0] * (2 * forms),
            lemma=[0] * (width + 1),
            multipliers=[0] * (width + 1),
            sizes=[0] * len(_FLOAT_SIZES),
            counts=counts,
        )

    def _exactly(self, truth: NDArray[Any], trail: NDArray[Any]) -> Point | Lemma:
        """The simplex method in rationals, from the floats' basis."""
        t = self._rationals
        t.constants[:], t.wanted[:] = map(fmpq, self._constants), self.floats.basis.tolist()
        t.sizes[p.MARGIN] = fmpq(math.ceil(self.unit * self._denominator))
        if len(t.basis) <= _QUICK_INVERSE and len(set(t.wanted) - set(t.basis)) > len(t.basis) // 16:
            with suppress(ZeroDivisionError):
                t.inverse[:] = [x for row in self._matrix(t.wanted).inv().tolist() for x in (*row, 0)]
                t.basis[:], t.slots[:] = t.wanted, self.floats.slots.tolist()
        t.counts[p.WORK_LIMIT] = 0
        while t.counts[p.WORK] >= t.counts[p.WORK_LIMIT]:
            self._grant(t)
            p.adopt(t)
        t.counts[p.PIVOTS], outcome, listed = 0, p.PAUSED, (truth.tolist(), trail.tolist(), len(trail))
        while outcome == p.PAUSED:
            self._grant(t)
            outcome = p.check(t, *listed)
        if outcome == p.FEASIBLE:
            values = [Fraction(int(x.numerator), int(x.denominator)) for x in t.point]
            return self._point(*over_common_denominator(values))
        literals = t.lemma[: t.counts[p.LEMMA]]
        lemma = self._lemma(literals, multipliers(self.problem, literals), truth)
        if lemma is None:
            raise RuntimeError("the exact simplex method gave a false lemma")
        return lemma

    def _grant(self, t: p.Tableau) -> None:
        self.clock.look()
        self.work += _COMPILED_SLICE // 10
        t.counts[p.WORK_LIMIT] = t.counts[p.WORK] + 5 * _INTERPRETED_SLICE
