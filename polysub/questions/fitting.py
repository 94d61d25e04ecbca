"""Which substitute valuation is nearest to a table?

The search asks for a valuation nearer than the best so far, and moves each one that it finds to the best
point of its cell. When there is none, the best is optimal. Beside it a second search asks for less, to prove
a lower bound in case the first does not end.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from polysub.errors import InputError, shown
from polysub.generation import repair
from polysub.questions.cells import nearest_in_cell
from polysub.questions.distances import NORMS, Distance
from polysub.questions.floors import floor
from polysub.questions.guessing import Guesser
from polysub.questions.refutations import Refutation, certificate, values_document
from polysub.questions.search.clock import Clock, OutOfTime
from polysub.questions.search.problem import Problem, axioms
from polysub.questions.search.simplex import Point
from polysub.questions.search.solver import Solver
from polysub.questions.spaces import Member, Space
from polysub.questions.tables import as_numbers, read_table
from polysub.runtime.progress import Progress
from polysub.runtime.threads import Mapper, default_threads, mapper
from polysub.valuations.exact import Exact, exact

_FIRST_WORK, _MOST_WORK = 150_000_000, 1_500_000_000
_GUESS_FROM = 64  # bundles
_FIRST_ROUNDS, _MOST_ROUNDS = 150, 10_000


@dataclass(frozen=True)
class Fit:
    """A ``valuation`` with its ``values`` as a list, and its ``distance`` from the ``table`` under ``norm``.

    No valuation is nearer than ``lower``. The two are equal, and the fit is ``optimal``, unless the time ran
    out or the search was ``interrupted``.
    """

    valuation: Member
    values: tuple[Exact, ...]
    table: tuple[Exact, ...]
    norm: str
    distance: Exact
    lower: Exact
    interrupted: bool
    _evidence: tuple[Space, Refutation | None] = field(repr=False, compare=False)

    @property
    def optimal(self) -> bool:
        return self.lower == self.distance

    def certificate(self) -> dict[str, Any]:
        """A proof of the bound ``lower``, which ``polysub.verify`` checks."""
        space, refutation = self._evidence
        bound = {"norm": self.norm, "lower": [self.lower.numerator, self.lower.denominator]}
        statement = {**bound, **values_document([space.sign * self.table[n] for n in space.free])}
        return certificate(space.system, statement, refutation)


def nearest(
    table: object,
    norm: str = "max",
    *,
    goods: int | Sequence[str] | None = None,
    levels: int | Iterable[int] | None = None,
    units: Iterable[int] | None = None,
    convention: str = "max",
    time: object = None,
    progress: Progress | None = None,
) -> Fit:
    """The substitute valuation v nearest to a table w: a valuation, or a list or dict as for ``complete``.

    The distance is the ``"max"`` or the ``"sum"`` of |v − w|, or under ``"ratio"`` the least α with
    w ≤ v ≤ α·w. After ``time`` seconds, or at Ctrl-C, the result is the best so far, which is never further
    than that of ``repair``.

    >>> fit = nearest([0, 1, 1, 5])
    >>> fit.values, fit.distance, fit.optimal
    ((0, 2, 2, 4), 1, True)
    """
    if norm not in NORMS:
        raise InputError(f"the norm must be max, sum or ratio, not {shown(norm)}")
    clock = Clock(time, progress)
    space, entries = read_table(table, goods, levels, units, convention)
    known = as_numbers(space, entries)
    for n in (n for n in space.free if n not in known):
        raise InputError(f"{space.label(n)} has no value; complete is for a table with unknowns")
    search = _Search(Distance(space, [known.get(n, 0) for n in range(space.size)], norm), clock)
    interrupted = False
    try:
        search.run()
    except (OutOfTime, KeyboardInterrupt) as stop:
        interrupted = isinstance(stop, KeyboardInterrupt)
    (distance, values), (lower, refutation) = search.best, search.lower
    if not space.solves(values) or lower > distance:
        raise RuntimeError("the search gave a false fit")
    v, w = (tuple(space.sign * value for value in each) for each in (values, search.table))
    return Fit(space.member(values), v, w, norm, distance, lower, interrupted, (space, refutation))


class _Best(NamedTuple):
    distance: Exact
    values: list[Exact]


class _Search:
    def __init__(self, distance: Distance, clock: Clock) -> None:
        self.distance, self.space, self.table, self.clock = distance, distance.space, distance.table, clock
        self.guesser = Guesser(self.space.system, self.table, distance.norm)
        self.lower: tuple[Exact, Refutation | None] = distance.zero, None
        plain = distance.plain_member()
        self.best = _Best(distance.of(plain), plain)
        self.offer(self.table)
        self.rounds, self.guide = _FIRST_ROUNDS, self.table
        self.probe: Solver | None = None

    @property
    def unfinished(self) -> bool:
        return self.lower[0] < self.best.distance

    def offer(self, values: list[Exact]) -> None:
        """Keep what ``repair`` makes of some values, if that is the best so far."""
        if not self.space.solves(values):
            if not self.space.system.pointed:
                return
            try:
                values = list(repair(self.space.member(values)).values)
            except InputError:  # too many digits
                return
        if self.distance.norm == "ratio":
            if any(bool(v) != bool(w) or v < 0 for v, w in zip(values, self.table, strict=True)):
                return
            factor = max((Fraction(w) / v for v, w in zip(values, self.table, strict=True) if v), default=1)
            values = [factor * v for v in values]
        self.keep(values)

    def keep(self, values: Sequence[Exact]) -> None:
        if (distance := self.distance.of(values)) <= self.best.distance:
            self.best = _Best(distance, list(map(exact, values[: self.space.size])))
            self.tell()

    def apply(self, found: Refutation | list[Exact] | None) -> None:
        if isinstance(found, list):
            self.keep(found)
        elif found and found.bound > self.lower[0]:
            self.lower = found.bound, found
            self.tell()

    def tell(self) -> None:
        self.clock.stage = f"distance from {short_text(self.lower[0])} to {short_text(self.best.distance)}"

    @cached_property
    def problem(self) -> Problem:
        problem = axioms(self.space.system, extra=self.distance.extra)
        for row in self.distance.rows():
            problem.require(row)
        return problem

    def run(self) -> None:
        if self.unfinished:
            self.apply(floor(self.distance))
        if self.unfinished and self.space.size >= _GUESS_FROM:
            self.guess()
        if not self.unfinished:
            return
        main, work = Solver(self.problem, self.clock, self.table), _FIRST_WORK
        self.improve(main, work)
        with mapper(min(default_threads(), 2)) as each:
            try:
                while self.unfinished:
                    self.both(each, main, work := min(work * 3 // 2, _MOST_WORK))
                    if self.unfinished and self.rounds <= min(_MOST_ROUNDS, work // self.space.size // 300):
                        self.guess()
            finally:
                self.clock.stop()

    def both(self, each: Mapper, main: Solver, work: int) -> None:
        """The probe reads nothing that ``improve`` changes, so their pace decides nothing."""
        lower, upper = self.lower[0], self.best.distance
        if self.probe and lower < self.probe.simplex.bound <= upper:
            upper = self.probe.simplex.bound
        else:
            self.probe = None
        jobs: list[Callable[[], Any]] = [
            lambda: self.improve(main, work),
            lambda: self.bound_below(work // 2, lower, _simple_between(lower, upper)),
        ]
        _, found = each(lambda job: job(), jobs)
        self.apply(found)

    def guess(self) -> None:
        """A repaired guess has the floats' digits. The best point of its cell has few, and is no further."""
        self.guide, before = self.guesser.guess(self.rounds, self.clock), self.best
        self.rounds *= 3
        self.offer(self.guide)
        repaired = self.best
        for values in self.guide, repaired.values:
            if values is self.guide or self.best is repaired is not before:
                found = nearest_in_cell(
                    self.distance, values, self.lower[0], self.guesser.violation, self.clock
                )
                self.apply(found)

    def aim(self, solver: Solver, bound: Exact) -> None:
        solver.simplex.set_bound(bound, self.guesser.violation)
        solver.guide(self.guide)

    def polish(self, solver: Solver, point: Point, lower: Exact) -> list[Exact]:
        """The best point in the cell of a solution, which often is not much better."""
        distance = self.distance.of(point.values)
        hint = _simple_between(_simple_between(lower, distance), distance)
        return (solver.least(solver.cell(point), lower, self.guesser.violation, hint) or point).values

    def improve(self, solver: Solver, work: int) -> None:
        limit = solver.simplex.work + work
        while solver.simplex.work < limit and self.unfinished:
            self.aim(solver, self.best.distance)
            if point := solver.solve(limit - solver.simplex.work):
                self.keep(point.values)
                self.keep(self.polish(solver, point, self.lower[0]))
            elif solver.refuted:
                self.apply(Refutation.of(solver))
        if not self.unfinished:
            self.clock.stop()

    def bound_below(self, work: int, lower: Exact, bound: Exact) -> Refutation | list[Exact] | None:
        """Try to refute a bound, which for a probe that goes on is below its last one."""
        probe = self.probe or Solver(self.problem, self.clock, self.table)
        self.aim(probe, bound)
        point = probe.solve(work)
        self.probe = None if point or probe.refuted else probe
        return self.polish(probe, point, lower) if point else Refutation.of(probe) if probe.refuted else None


def _simple_between(low: Exact, high: Exact) -> Exact:
    """A number near the middle, with few digits."""
    if low >= high:
        return high
    gap = Fraction(high - low)
    step = Fraction(2) ** (gap.numerator.bit_length() - gap.denominator.bit_length() - 3)
    return exact(math.ceil(Fraction(low + high) / 2 / step) * step)


def short_text(number: Exact) -> str:
    return f"{Decimal(number.numerator) / number.denominator:.4g}"
