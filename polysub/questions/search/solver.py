"""The driver of the search, which takes over from the floats at every node that they cannot settle."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from polysub.questions.search import learning as ln
from polysub.questions.search import pivoting as p
from polysub.questions.search.clock import Clock
from polysub.questions.search.problem import Kind, Problem, sign_of
from polysub.questions.search.record import Record
from polysub.questions.search.simplex import Lemma, Point, Simplex
from polysub.valuations.exact import Exact, exact


class Solver:
    """A search that can be paused. Between calls its bound may fall, since every lemma then stays true."""

    def __init__(self, problem: Problem, clock: Clock, start: Sequence[Exact] | None = None) -> None:
        self.problem, self.clock, self.refuted = problem, clock, False
        self.simplex, self.record = Simplex(problem, clock, start), Record(problem)
        atoms, count = 2 * len(problem.forms), len(problem.ends)
        literals, ends = np.array(problem.literals), np.array(problem.ends)
        sizes = np.diff(ends, prepend=0)
        places = ends - sizes + ln.BODY * np.arange(count)
        used, room = len(literals) + ln.BODY * count, 16 * atoms + (1 << 16)
        arena = np.zeros(used + room, np.int32)
        arena[places + ln.SIZE], arena[places + ln.STEP] = sizes, np.arange(count)
        arena[np.arange(len(literals)) + ln.BODY * np.repeat(np.arange(1, count + 1), sizes)] = literals
        needed = np.array(problem.kinds) != Kind.TAUTOLOGY
        self._literals, self._sizes = literals[np.repeat(needed, sizes)], sizes[needed]
        self._firsts = np.cumsum(self._sizes) - self._sizes
        counts = np.zeros(ln.STOP, np.int64)
        counts[[ln.STEPS, ln.GIVEN, ln.USED, ln.DECISION, ln.CONFLICT]] = count, used, used, -1, -1
        choices = places[needed & (sizes > 1)].astype(np.int32)
        counts[[ln.FORMS, ln.CHOICES]] = len(problem.forms), len(choices)
        self.state = ln.Trail(
            truth=np.zeros(2 * atoms, np.int8),
            trail=np.zeros(atoms, np.int64),
            **{
                name: np.zeros(atoms + 2, np.int32)
                for name in ("firsts", "levels", "reasons", "facts", "marks")
            },
            arena=arena,
            watches=np.zeros(2 * atoms, np.int32),
            choices=choices,
            conflict=np.zeros(2 * atoms, np.int32),
            log=np.zeros(room, np.int32),
            activity=np.zeros(atoms // 2),
            guide=np.zeros(problem.width),
            sizes=np.array([1.0, 0]),
            counts=counts,
        )

    @property
    def conflicts(self) -> int:
        return int(self.state.counts[ln.CONFLICTS])

    def guide(self, values: Sequence[Exact]) -> None:
        """Of a clause's literals, try first the one that these values meet best."""
        self.state.guide[: len(values)] = self.simplex.in_floats(values)
        self.state.counts[ln.GUIDED] = 1

    def solve(self, work: float = math.inf) -> Point | None:
        """A solution, or None if there is none, which sets ``refuted``, or if the work is used up."""
        simplex, limit = self.simplex, self.simplex.work + work
        while not self.refuted and self.simplex.work < limit:
            s = self.state
            s.sizes[ln.FIRST_MARGIN] = simplex.first_margin
            outcome = simplex.slice_of(s)
            self.record.keep(s.log[: s.counts[ln.LOGGED]])
            s.counts[ln.LOGGED] = 0
            if outcome == ln.REFUTED:
                self.refuted = True
            elif outcome == ln.FULL:
                self.state = s._replace(arena=np.concatenate([s.arena, np.zeros_like(s.arena)]))
            elif outcome != p.PAUSED:
                outcome = p.INFEASIBLE if outcome == ln.DOUBTED else outcome
                found = simplex.settle(outcome, s.truth, s.trail[: s.counts[ln.LENGTH]])
                if isinstance(found, Lemma):
                    self._fail(found)
                elif found and not self._branch(found):
                    return found
        return None

    def _fail(self, lemma: Lemma) -> None:
        counts, clause = self.state.counts, [literal ^ 1 for literal in lemma.literals]
        self.state.conflict[: len(clause)] = clause
        counts[ln.CONFLICT], counts[ln.CONFLICT_STEP] = len(clause), counts[ln.STEPS]
        self.record.large_multipliers[int(counts[ln.STEPS])] = lemma.multipliers
        self.record.keep(np.array([*clause, len(clause), 0, ln.SUM], np.int32), more=10 * len(clause))
        counts[ln.STEPS] += 1

    def _branch(self, point: Point) -> bool:
        """Decide on a literal of a clause that the point violates, if there is such a clause."""
        if not len(self._firsts):
            return False
        violated = ~np.logical_or.reduceat(point.meets[self._literals], self._firsts)
        if not violated.any():
            return False
        s = self.state
        activity = np.add.reduceat(s.activity[self._literals >> 2], self._firsts)
        number = np.argmax(np.where(violated, activity, -1))
        clause = self._literals[self._firsts[number] :][: self._sizes[number]].tolist()
        options = (literal for literal in clause if not s.truth[literal])
        s.counts[ln.DECISION] = max(options, key=lambda n: self.problem.inequality(n).value(point.values))
        return True

    def cell(self, point: Point | None = None) -> list[int]:
        """The literal of each clause that the guide meets best, among those true at a solution if given."""
        floats = self.simplex.floats
        forms = np.add.reduceat(floats.weights * self.state.guide[floats.columns], floats.starts[:-1])
        forms += floats.constants
        scores = np.stack([forms, -forms, -forms, forms], axis=1).ravel()[self._literals]
        if point:
            scores[~point.meets[self._literals]] = -np.inf
        order = np.lexsort((-scores, np.repeat(np.arange(len(self._sizes)), self._sizes)))
        return list(dict.fromkeys(self._literals[order[self._firsts]].tolist()))

    def units(self) -> list[int]:
        """The literals that are clauses by themselves."""
        return list(self._literals[self._firsts[self._sizes == 1]].tolist())

    def least(
        self, cell: list[int], floor: Exact | None, unit: Exact | None = None, hint: Exact | None = None
    ) -> Point | None:
        """The point of a cell's closure with the least bound, at which the bound is left. None if none is.

        That bound is known to be at least ``floor``, and may be at least ``hint``. A lemma at too low a bound
        shows how far it must rise, which is Newton's method. With no floor, the cell's rays give the first.
        """
        simplex, closure = self.simplex, [literal ^ 3 if literal & 1 else literal for literal in cell]
        for bound in [floor] if hint is None else [hint, floor]:
            simplex.set_bound(-1 if bound is None else bound, unit, recession=bound is None)
            if isinstance(found := simplex.decide(closure), Lemma):
                break
        else:
            return None if floor is None or isinstance(found, Lemma) else found
        while isinstance(found, Lemma):
            pairs = zip(found.literals, found.multipliers, strict=True)
            forms = [(self.problem.forms[n >> 2], sign_of(n) * multiplier) for n, multiplier in pairs]
            if not (slope := sum(form.slope * factor for form, factor in forms)):
                return None
            simplex.set_bound(
                exact(Fraction(-sum(form.constant * factor for form, factor in forms)) / slope), unit
            )
            found = simplex.decide(closure)
        return found

    def facts(self) -> dict[int, int]:
        """The literals known to be false in every solution, each with the step that shows it."""
        s = self.state
        true = s.trail[: s.firsts[1] if s.counts[ln.LEVEL] else s.counts[ln.LENGTH]].tolist()
        return {literal ^ 1: int(s.facts[literal >> 1]) for literal in true}
