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
from polysub.questions.guessing import Guesser
from polysub.questions.refutations import Refutation, certificate, values_document
from polysub.questions.search.clock import Clock, OutOfTime
from polysub.questions.search.problem import Inequality, Problem, axioms
from polysub.questions.search.simplex import Point
from polysub.questions.search.solver import Solver
from polysub.questions.spaces import Member, Space
from polysub.questions.tables import as_numbers, read_table
from polysub.runtime.progress import Progress
from polysub.runtime.threads import default_threads, mapper
from polysub.valuations.exact import Exact, exact

NORMS = ("max", "sum", "ratio")

_FIRST_WORK, _MOST_WORK = 150_000_000, 1_500_000_000
_GUESS_FROM, _BOUND_FIRST_FROM = 64, 256  # bundles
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
    search, interrupted = _Search(space, [known.get(n, 0) for n in range(space.size)], norm, clock), False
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
    def __init__(self, space: Space, table: list[Exact], norm: str, clock: Clock) -> None:
        self.space, self.table, self.norm, self.clock = space, table, norm, clock
        self.guesser, self.zero = Guesser(space.system, table, norm), int(norm == "ratio")
        self.lower: tuple[Exact, Refutation | None] = self.zero, None
        self.best = self.measured(self.plain())
        self.offer(table)
        self.rounds, self.guide = _FIRST_ROUNDS, table
        self.probe: Solver | None = None

    def plain(self) -> list[Exact]:
        """Some member at a finite distance: a constant on the bundles that may be worth anything."""
        space, table, points = self.space, self.table, self.space.system.points
        if self.norm != "ratio":
            return [0 if space.system.pointed else sorted(table)[space.size // 2]] * space.size
        if space.sign < 0 or min(table) < 0 or (not space.system.pointed and not min(table)):
            kind = "no negative value" if space.system.pointed else "positive values, in the max convention"
            raise InputError(f"the ratio needs a table with {kind}")
        idle = {good for n in space.free if not table[n] for good, x in enumerate(points[n]) if x}
        worthless = [all(good in idle or not x for good, x in enumerate(point)) for point in points]
        for n in (n for n in space.free if worthless[n] and table[n] and space.system.pointed):
            raise InputError(
                f"no ratio will do: {space.label(n)} is positive, but each good in it is in a bundle worth 0"
            )
        return [0 if zero and space.system.pointed else max(table) for zero in worthless]

    def measured(self, values: Sequence[Exact]) -> _Best:
        pairs = list(zip(values, self.table, strict=False))
        if self.norm == "ratio":
            sizes: list[Exact] = [1, *(Fraction(v) / w for v, w in pairs if w)]
        else:
            sizes = [max(v - w, w - v) for v, w in pairs]
        distance = sum(sizes) if self.norm == "sum" else max(sizes)
        return _Best(exact(distance), [exact(v) for v, _ in pairs])

    def offer(self, values: list[Exact]) -> None:
        """Keep what ``repair`` makes of some values, if that is the best so far."""
        if not self.space.solves(values):
            if not self.space.system.pointed:
                return
            try:
                values = list(repair(self.space.member(values)).values)
            except InputError:  # too many digits
                return
        if self.norm == "ratio":
            if any(bool(v) != bool(w) or v < 0 for v, w in zip(values, self.table, strict=True)):
                return
            factor = max((Fraction(w) / v for v, w in zip(values, self.table, strict=True) if v), default=1)
            values = [factor * v for v in values]
        self.keep(values)

    def keep(self, values: Sequence[Exact]) -> None:
        if (found := self.measured(values)).distance < self.best.distance:
            self.best = found

    @cached_property
    def problem(self) -> Problem:
        """That the distance is below the bound. For the sum, variable size + n is at least |v − w| at n."""
        size, free = self.space.size, self.space.free
        problem = axioms(self.space.system, extra=size * (self.norm == "sum"))
        for n, w in ((n, self.table[n]) for n in free):
            for sign in 1, -1:
                if self.norm == "max":
                    problem.require(Inequality(((n, sign),), -sign * w, True, 1))
                elif self.norm == "sum":
                    problem.require(Inequality(((n, sign), (size + n, 1)), -sign * w))
                else:
                    problem.require(
                        Inequality(((n, 1),), -w) if sign > 0 else Inequality(((n, -1),), 0, w > 0, w)
                    )
        if self.norm == "sum":
            problem.require(Inequality(tuple((size + n, -1) for n in free), 0, True, 1))
        return problem

    @cached_property
    def floor(self) -> Exact:
        """A distance that the largest violation rules out going below, as it has weights of 4 in all."""
        scale = {"max": 4, "sum": 2, "ratio": 2 * max(self.table)}[self.norm]
        return exact(self.zero + Fraction(self.guesser.violation) / scale)

    def run(self) -> None:
        if self.best.distance == self.zero:
            return
        if self.space.size >= _GUESS_FROM:
            self.guess()
        main, work = Solver(self.problem, self.clock, self.table), _FIRST_WORK
        if self.space.size >= _BOUND_FIRST_FROM:
            self.apply(self.bound_below(work, self.floor))
        polished = None
        with mapper(min(default_threads(), 2)) as each:
            try:
                while self.lower[0] < self.best.distance:
                    self.clock.stage = (
                        f"distance from {short_text(self.lower[0])} to {short_text(self.best.distance)}"
                    )
                    if polished is not self.best and self.space.size >= _GUESS_FROM:
                        self.aim(main, self.best.distance)
                        self.keep(self.polish(main, main.simplex.point_at(self.best.values)))
                    polished = self.best
                    if work == _FIRST_WORK:
                        self.improve(main, work)
                    else:
                        self.both(each, main, work)
                    work = min(work * 3 // 2, _MOST_WORK)
            finally:
                self.clock.stop()

    def both(self, each: Any, main: Solver, work: int) -> None:
        """Only ``improve`` changes the best while the two run, so their pace decides nothing."""
        lower, upper = max(self.lower[0], self.floor), self.best.distance
        if self.probe and lower < self.probe.simplex.bound <= upper:
            upper = self.probe.simplex.bound
        else:
            self.probe = None
        jobs: list[Callable[[], Any]] = [
            lambda: self.improve(main, work),
            lambda: self.bound_below(work // 2, _simple_between(lower, upper)),
        ]
        _, found = each(lambda job: job(), jobs)
        self.apply(found)
        if self.lower[0] < self.best.distance and self.rounds <= min(
            _MOST_ROUNDS, work // self.space.size // 300
        ):
            self.guess()

    def guess(self) -> None:
        self.guide = self.guesser.guess(self.rounds, self.clock)
        self.rounds *= 3
        self.offer(self.guide)

    def aim(self, solver: Solver, bound: Exact) -> None:
        solver.simplex.set_bound(bound, self.guesser.violation)
        solver.guide(self.guide)

    def polish(self, solver: Solver, point: Point) -> list[Exact]:
        """The best point in the cell of a solution, which often is not much better."""
        cell, floor = solver.cell(point), self.floor
        distance = self.measured(point.values).distance
        hint = _simple_between(_simple_between(floor, distance), distance)
        found = solver.least(cell, floor, self.guesser.violation, hint)
        return (found or point).values

    def improve(self, solver: Solver, work: int) -> None:
        limit = solver.simplex.work + work
        while solver.simplex.work < limit and self.best.distance > self.lower[0]:
            self.aim(solver, self.best.distance)
            if point := solver.solve(limit - solver.simplex.work):
                self.keep(point.values)
                self.keep(self.polish(solver, point))
            elif solver.refuted:
                self.lower = self.best.distance, Refutation(solver)

    def bound_below(self, work: int, bound: Exact) -> Refutation | list[Exact] | None:
        """Try to refute a bound, which for a probe that goes on is below its last one."""
        probe = self.probe or Solver(self.problem, self.clock, self.table)
        self.aim(probe, bound)
        point = probe.solve(work)
        self.probe = None if point or probe.refuted else probe
        return self.polish(probe, point) if point else Refutation(probe) if probe.refuted else None

    def apply(self, found: Refutation | list[Exact] | None) -> None:
        if isinstance(found, list):
            self.keep(found)
        elif found and found.bound > self.lower[0]:
            self.lower = found.bound, found


def _simple_between(low: Exact, high: Exact) -> Exact:
    """A number near the middle, with few digits."""
    if low >= high:
        return high
    gap = Fraction(high - low)
    step = Fraction(2) ** (gap.numerator.bit_length() - gap.denominator.bit_length() - 3)
    return exact(math.ceil(Fraction(low + high) / 2 / step) * step)


def short_text(number: Exact) -> str:
    return f"{Decimal(number.numerator) / number.denominator:.4g}"
