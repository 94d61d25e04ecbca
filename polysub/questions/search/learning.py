"""The search: branch on a clause that the point violates, and learn a clause from every conflict.

This is conflict-driven clause learning, with the simplex method to find the conflicts. A lemma is used only
once it is certified in integers, and the rest is logic, so floats can make the search slow but never wrong.
Whatever they leave in doubt goes back to the caller, and so does every point that seems to be a solution.
"""

from typing import Any, NamedTuple

import numpy as np

from polysub.questions.search.pivoting import (
    FEASIBLE,
    LEMMA,
    MARGIN,
    PAUSED,
    STALLED,
    TOLERANCE,
    WORK,
    WORK_LIMIT,
    Integers,
    Tableau,
    certify,
    check,
    freedom,
    random_number,
    value_at,
)
from polysub.runtime.compiling import bare, helper
from polysub.runtime.kernels import Cells

# How ``run`` ends, beside FEASIBLE, PAUSED and STALLED. FULL asks for more room in the arena.
DOUBTED, REFUTED, FULL = 4, 5, 6

# The places in ``Trail.counts``. The caller may set DECISION to a literal, or put a clause in ``conflict``.
LENGTH, HEAD, LEVEL, CONFLICTS, RESTART, RESTARTS, STEPS, LOGGED, GIVEN, USED = range(10)
DECISION, CONFLICT, CONFLICT_STEP, REBUILD, GUIDED, FORMS, CHOICES, STOP = range(10, 18)
# The places in ``Trail.sizes``.
BUMP, FIRST_MARGIN = range(2)

# A clause in the arena has these fields. Its first two literals are watched, in lists linked by NEXT.
SIZE, STEP, GLUE, LAST_USE, NEXT, BODY = 0, 1, 2, 3, 4, 6
# A step in the log is its literals, its multipliers or the steps that it follows from, the two counts, and:
SUM, CHAIN = 0, 1

_IN_CLAUSE, _IMPLIED, _RESOLVED = 1, 2, 4
_CONFLICTS_PER_RESTART, _CONFLICTS_PER_REDUCTION, _LASTING_GLUE = 100, 2000, 3
_DECAY = 0.95  # of the activities, at each conflict
_MEASURED = 1000  # violated clauses whose distance a choice measures along the free directions


class Trail(NamedTuple):
    """The state of a search. An *atom* is a literal and its negation, numbered ``literal >> 1``."""

    truth: Cells  # of each literal: 1, −1, or 0 while it is open
    trail: Cells  # the true literals, in order
    firsts: Cells  # where each level starts in the trail
    levels: Cells  # of each atom
    reasons: Cells  # the clause that forced each atom, or −1
    facts: Cells  # for an atom of level 0, the step that proves it
    marks: Cells
    arena: Cells  # the clauses
    watches: Cells
    choices: Cells  # the clauses that a solution must be seen to meet
    conflict: Cells  # literals that are all false
    log: Cells
    activity: Cells  # of each form, in recent conflicts
    guide: Cells  # a point near which to look
    sizes: Cells
    counts: Cells

    @classmethod
    def of(cls, truth: Cells, trail: Cells) -> "Trail":
        """A state that has just these literals, and no clauses."""
        counts, spare, floats = np.zeros(STOP, np.int64), np.zeros(64, np.int32), np.zeros(2)
        counts[[LENGTH, HEAD, DECISION, CONFLICT, REBUILD]] = len(trail), len(trail), -1, -1, 1
        return cls._make([truth, trail, *[spare] * 10, floats, floats, floats, counts])


@helper
def assign(s: Trail, literal: Any, reason: Any) -> None:
    atom = literal >> 1
    s.truth[literal], s.truth[literal ^ 1] = 1, -1
    s.levels[atom], s.reasons[atom] = s.counts[LEVEL], reason
    s.trail[s.counts[LENGTH]] = literal
    s.counts[LENGTH] += 1


@helper
def backtrack(s: Trail, level: Any) -> None:
    if level < s.counts[LEVEL]:
        for k in range(s.firsts[level + 1], s.counts[LENGTH]):
            s.truth[s.trail[k]] = s.truth[s.trail[k] ^ 1] = 0
        s.counts[LENGTH] = s.counts[HEAD] = s.firsts[level + 1]
        s.counts[LEVEL] = level


@helper
def write(s: Trail, number: Any) -> None:
    s.log[s.counts[LOGGED]] = number
    s.counts[LOGGED] += 1


@helper
def end_step(s: Trail, literals: Any, others: Any, kind: Any) -> Any:
    write(s, literals)
    write(s, others)
    write(s, kind)
    s.counts[STEPS] += 1
    return s.counts[STEPS] - 1


@helper
def watch(s: Trail, clause: Any) -> None:
    for side in range(2):
        literal = s.arena[clause + BODY + side]
        s.arena[clause + NEXT + side] = s.watches[literal]
        s.watches[literal] = 2 * clause + side


@helper
def fail(s: Trail, clause: Any) -> None:
    s.counts[CONFLICT], s.counts[CONFLICT_STEP] = s.arena[clause + SIZE], s.arena[clause + STEP]
    s.arena[clause + LAST_USE] = s.counts[CONFLICTS]
    for k in range(s.arena[clause + SIZE]):
        s.conflict[k] = s.arena[clause + BODY + k]


@helper
def propagate(s: Trail) -> Any:
    """Make true every literal that is the last hope of a clause, until a clause fails. Gives the work."""
    arena, truth, work = s.arena, s.truth, 0
    while s.counts[HEAD] < s.counts[LENGTH]:
        false = s.trail[s.counts[HEAD]] ^ 1
        s.counts[HEAD] += 1
        link, before = s.watches[false], -1
        while link >= 0:
            clause, side = link >> 1, link & 1
            following, other = arena[clause + NEXT + side], arena[clause + BODY + 1 - side]
            work += 8
            spare = -1
            if truth[other] <= 0:
                for k in range(clause + BODY + 2, clause + BODY + arena[clause + SIZE]):
                    if truth[arena[k]] >= 0:
                        spare = k
                        break
                if spare < 0 and truth[other] < 0:
                    fail(s, clause)
                    return work
                if spare < 0:
                    assign(s, other, clause)
                    if s.counts[LEVEL] == 0:
                        write(s, other)
                        write(s, arena[clause + STEP])
                        s.facts[other >> 1] = end_step(s, 1, 1, CHAIN)
            if spare < 0:
                before = clause + NEXT + side
            else:
                literal = arena[spare]
                arena[clause + BODY + side], arena[spare] = literal, false
                arena[clause + NEXT + side], s.watches[literal] = s.watches[literal], link
                if before < 0:
                    s.watches[false] = following
                else:
                    arena[before] = following
            link = following
    return work


@helper
def rebuild(s: Trail) -> None:
    """At level 0, drop the learnt clauses that have been of no use lately, and watch the others anew."""
    arena, old, new = s.arena, 0, 0
    for literal in range(4 * s.counts[FORMS]):
        s.watches[literal] = -1
    while old < s.counts[USED]:
        size = arena[old + SIZE]
        recent = s.counts[CONFLICTS] - arena[old + LAST_USE] <= _CONFLICTS_PER_REDUCTION
        if old < s.counts[GIVEN] or arena[old + GLUE] <= _LASTING_GLUE or recent:
            for k in range(BODY + size):
                arena[new + k] = arena[old + k]
            if size >= 2:
                watch(s, new)
            elif size == 0 or s.truth[arena[new + BODY]] < 0:
                fail(s, new)
            elif s.truth[arena[new + BODY]] == 0:
                assign(s, arena[new + BODY], -1)
                s.facts[arena[new + BODY] >> 1] = arena[new + STEP]
            new += BODY + size
        old += BODY + size
    s.counts[USED], s.counts[HEAD] = new, 0
    s.counts[REBUILD] = s.counts[CONFLICTS] + _CONFLICTS_PER_REDUCTION


@helper
def note(s: Trail, literal: Any) -> Any:
    """Bring a false literal into the clause that is being learnt. Gives 1 if it is new, on the last level."""
    atom = literal >> 1
    if s.marks[atom] or s.levels[atom] == 0:
        return 0
    s.marks[atom] = _IN_CLAUSE
    s.activity[atom >> 1] += s.sizes[BUMP]
    return 1 if s.levels[atom] == s.counts[LEVEL] else 0


@helper
def resolve(s: Trail) -> Any:
    """Mark a clause that follows from the conflict, and has one literal on the last level. Gives its place.

    A literal that the others imply is resolved away too.
    """
    arena, marks, waiting, last = s.arena, s.marks, 0, s.counts[LENGTH]
    for k in range(s.counts[CONFLICT]):
        waiting += note(s, s.conflict[k])
    while True:
        last -= 1
        atom = s.trail[last] >> 1
        if marks[atom]:
            if waiting == 1:
                break
            marks[atom], clause = _RESOLVED, s.reasons[atom]
            waiting -= 1
            for k in range(clause + BODY, clause + BODY + arena[clause + SIZE]):
                waiting += note(s, arena[k])
    low, high = s.firsts[1], s.firsts[s.counts[LEVEL]]
    for place in range(low, high):
        atom = s.trail[place] >> 1
        clause = s.reasons[atom]
        if clause >= 0:
            implied = True
            for k in range(clause + BODY, clause + BODY + arena[clause + SIZE]):
                other = arena[k] >> 1
                if other != atom and marks[other] == 0 and s.levels[other] > 0:
                    implied = False
                    break
            if implied:
                marks[atom] |= _IMPLIED
    for place in range(high - 1, low - 1, -1):
        atom = s.trail[place] >> 1
        if marks[atom] == _IN_CLAUSE | _IMPLIED:
            marks[atom], clause = _RESOLVED, s.reasons[atom]
            for k in range(clause + BODY, clause + BODY + arena[clause + SIZE]):
                if marks[arena[k] >> 1] == _IMPLIED:
                    marks[arena[k] >> 1] |= _IN_CLAUSE
    return last


@helper
def learn(s: Trail) -> None:
    """Log and store the clause that a conflict teaches, and go back to the level on which it forces."""
    last = resolve(s)
    arena, clause, size, glue, level, steps = s.arena, s.counts[USED], 0, 0, -1, 1
    for place in range(last, s.firsts[1] - 1, -1):
        atom = s.trail[place] >> 1
        if s.marks[atom] == _IN_CLAUSE:
            arena[clause + BODY + size] = s.trail[place] ^ 1
            write(s, s.trail[place] ^ 1)
            size += 1
            if s.levels[atom] != level:
                glue, level = glue + 1, s.levels[atom]
    for place in range(s.firsts[1], s.counts[LENGTH]):
        atom = s.trail[place] >> 1
        if s.marks[atom] == _RESOLVED:
            write(s, arena[s.reasons[atom] + STEP])
            arena[s.reasons[atom] + LAST_USE] = s.counts[CONFLICTS]
            steps += 1
        s.marks[atom] = 0
    write(s, s.counts[CONFLICT_STEP])
    step, forced = end_step(s, size, steps, CHAIN), arena[clause + BODY]
    if size == 1:
        backtrack(s, 0)
        s.facts[forced >> 1] = step
        assign(s, forced, -1)
    else:
        arena[clause + SIZE], arena[clause + STEP] = size, step
        arena[clause + GLUE], arena[clause + LAST_USE] = glue, s.counts[CONFLICTS]
        s.counts[USED] += BODY + size
        watch(s, clause)
        backtrack(s, s.levels[arena[clause + BODY + 1] >> 1])
        assign(s, forced, clause)
    s.counts[CONFLICTS] += 1
    s.sizes[BUMP] /= _DECAY
    if s.sizes[BUMP] > 1e100:
        s.sizes[BUMP] *= 1e-100
        for form in range(s.counts[FORMS]):
            s.activity[form] *= 1e-100


@helper
def signed_value(t: Tableau, literal: Any, point: Cells) -> Any:
    value = value_at(t, literal >> 2, point)
    return value if literal & 3 == 0 or literal & 3 == 3 else -value


@helper
def choose(s: Trail, t: Tableau) -> Any:
    """An open literal of the most active clause that the point violates, or −1 if it violates none."""
    arena, best, most, work = s.arena, -1, -1.0, 0
    skip = random_number(t)
    tries = _MEASURED
    for number in range(s.counts[CHOICES]):
        first = s.choices[(number + skip) % s.counts[CHOICES]] + BODY
        stop, score = first + arena[first - BODY + SIZE], 0.0
        for k in range(first, stop):
            if s.truth[arena[k]] > 0:
                score = -2.0
                break
            score += s.activity[arena[k] >> 2]
        if score < 0:
            continue
        gap = 1e30
        for k in range(first, stop):
            if s.truth[arena[k]] == 0:
                work += 8
                value = signed_value(t, arena[k], t.point)
                if value > (t.sizes[TOLERANCE] if arena[k] & 1 else -t.sizes[TOLERANCE]):
                    gap = -1.0
                    break
                gap = min(gap, abs(value))
        if gap < 0:
            continue
        score = score / s.sizes[BUMP] + 1e-3
        nearest, liking, product = -1, 0.0, 1.0
        for k in range(first, stop):
            if s.truth[arena[k]] == 0:
                value = signed_value(t, arena[k], t.point)
                if tries > 0 and t.counts[WORK] < t.counts[WORK_LIMIT] + 100_000:
                    ways = freedom(t, arena[k])
                    if ways < 1e-9 and value < -t.sizes[TOLERANCE]:
                        return arena[k]
                    value /= (ways + 1e-9) ** 0.5
                product = min(product, abs(value)) if nearest >= 0 else abs(value)
                if s.counts[GUIDED]:
                    value = signed_value(t, arena[k], s.guide) + value / 1024
                if nearest < 0 or value > liking:
                    nearest, liking = arena[k], value
        tries -= 1
        score *= (product + 1e-9) ** 2
        if score > most:
            best, most = nearest, score
    t.counts[WORK] += work + 4 * s.counts[CHOICES]
    return best


@helper
def luby(number: Any) -> Any:
    """The sequence 1, 1, 2, 1, 1, 2, 4, 1, …, from ``number`` = 1."""
    while True:
        power = 1
        while 2 * power <= number:
            power *= 2
        if number == 2 * power - 1:
            return power
        number -= power - 1


def run(state: Trail, tableau: Tableau, integers: Integers, alone: bool) -> Any:
    """Search until the work is used up, the log or the arena is full, or there is something to tell.

    Under ``alone`` there is just the ``check`` of the trail, which is then not compiled a second time.
    """
    s, t, exact = bare(state), bare(tableau), bare(integers)
    counts, room = s.counts, 16 * s.counts[FORMS] + 64  # no round adds more than that to either
    while True:
        if counts[USED] + room > len(state.arena):
            return FULL
        if counts[LOGGED] + room > len(state.log) or t.counts[WORK] >= t.counts[WORK_LIMIT]:
            return PAUSED
        if counts[CONFLICT] >= 0:
            level = 0
            for k in range(counts[CONFLICT]):
                level = max(level, s.levels[s.conflict[k] >> 1])
            if level == 0:
                write(s, counts[CONFLICT_STEP])
                end_step(s, 0, 1, CHAIN)
                return REFUTED
            backtrack(s, level)
            t.counts[WORK] += 8 * (counts[LENGTH] - s.firsts[1])
            learn(s)
            counts[CONFLICT] = -1
            if counts[CONFLICTS] >= counts[RESTART]:
                counts[RESTARTS] += 1
                counts[RESTART] = counts[CONFLICTS] + _CONFLICTS_PER_RESTART * luby(counts[RESTARTS])
                backtrack(s, 0)
                t.sizes[MARGIN] = s.sizes[FIRST_MARGIN]
        if counts[DECISION] >= 0:
            counts[LEVEL] += 1
            s.firsts[counts[LEVEL]] = counts[LENGTH]
            assign(s, counts[DECISION], -1)
            counts[DECISION] = -1
        if counts[LEVEL] == 0 and counts[CONFLICTS] >= counts[REBUILD]:
            rebuild(s)
        if counts[CONFLICT] < 0:
            t.counts[WORK] += propagate(s)
        if counts[CONFLICT] >= 0:
            continue
        outcome = check(t, s.truth, s.trail, counts[LENGTH])
        if alone or outcome in (PAUSED, STALLED):
            return outcome
        if outcome == FEASIBLE:
            counts[DECISION] = choose(s, t)
            if counts[DECISION] < 0:
                return FEASIBLE
        elif certify(t, exact, s.truth, s.levels):
            size = t.counts[LEMMA]
            for k in range(size):
                s.conflict[k] = t.lemma[k] ^ 1
                write(s, s.conflict[k])
            for k in range(size):
                write(s, exact.multipliers[k])
            counts[CONFLICT], counts[CONFLICT_STEP] = size, end_step(s, size, size, SUM)
        else:
            return DOUBTED
