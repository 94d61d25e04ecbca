"""A dual simplex method that decides whether the true literals have a common solution.

It is compiled on floats, and interpreted on rationals with every tolerance 0. The basis is one form for each
variable, and the point is where those forms are 0, or at the *margin* if a strict literal bounds them. Only
the inverse of the basis is stored. A form has few terms, so its row of the tableau is cheap to make, and a
pivot touches only the directions on which that row is not 0. Taking a literal back costs nothing.
"""

from typing import Any, NamedTuple

import numpy as np

from polysub.runtime.compiling import helper
from polysub.runtime.kernels import Cells

FEASIBLE, INFEASIBLE, PAUSED, STALLED = range(4)

# The places in ``Tableau.sizes``.
MARGIN, TOLERANCE, MOST_TOLERANCE, LEAST_PIVOT, DUST = range(5)
# The places in ``Tableau.counts``. PIVOTS counts those of an unfinished check, and AGE those of the inverse.
WORK, WORK_LIMIT, SEED, PIVOTS, PATIENCE, AGE, LEMMA, RECKONED, WIDTH, CANDIDATES, COUNTS = range(11)
OLD = 1 << 40  # an age at which the inverse is made anew at once

# Multipliers that add up to at most MOST_WEIGHT, times numbers of at most MOST_CEILING, fit in 64 bits.
MOST_WEIGHT, MOST_CEILING = 1 << 22, 1 << 40
_DENOMINATOR = 840.0


class Tableau(NamedTuple):
    starts: Cells  # of each form's terms
    columns: Cells
    weights: Cells
    constants: Cells
    basis: Cells  # the form in each slot
    slots: Cells  # the slot of each form, or −1
    held: Cells  # the value of each slot's terms at the point
    inverse: Cells  # for each slot, the direction that raises its form by 1 and keeps the others
    point: Cells
    duals: Cells
    rises: Cells  # for each slot, 1 if its form may rise
    falls: Cells
    row: Cells  # a form, as a combination of those in the basis
    support: Cells
    suspects: Cells  # the literals that the last full scan found violated
    wanted: Cells  # a basis for ``adopt``
    lemma: Cells  # literals that have no common solution
    multipliers: Cells
    sizes: Cells
    counts: Cells


@helper
def random_number(t: Tableau) -> Any:
    """From 0 to 2^15 − 1."""
    t.counts[SEED] = (t.counts[SEED] * 1103515245 + 12345) & 0x7FFFFFFF
    return int(t.counts[SEED] >> 16)


@helper
def value_at(t: Tableau, form: Any, point: Cells) -> Any:
    total = t.constants[form]
    for k in range(t.starts[form], t.starts[form + 1]):
        total += t.weights[k] * point[t.columns[k]]
    return total


@helper
def express(t: Tableau, form: Any) -> None:
    """Fill ``row``."""
    n, row, inverse = t.counts[WIDTH], t.row, t.inverse
    for slot in range(n):
        row[slot] = 0
    for k in range(t.starts[form], t.starts[form + 1]):
        weight, first = t.weights[k], t.columns[k] * (n + 1)
        for slot in range(n):
            row[slot] += weight * inverse[first + slot]


@helper
def cleaned(entry: Any, dust: Any) -> Any:
    """Entries are nearly always simple fractions. Rounding to those keeps errors from compounding."""
    if dust > 0:
        simple = np.rint(entry * _DENOMINATOR) / _DENOMINATOR
        return simple if abs(entry - simple) < dust else entry
    return entry


@helper
def pivot(t: Tableau, slot: Any, form: Any) -> None:
    """Put in a slot the form that ``row`` expresses. The point stays, so ``held`` is left to the caller."""
    n, inverse, row, support, dust = t.counts[WIDTH], t.inverse, t.row, t.support, t.sizes[DUST]
    size, work, divisor = 0, 8 * n, row[slot]
    for other in range(n):
        support[size] = other
        size += abs(row[other]) > dust
    for first in range(0, n * (n + 1), n + 1):
        if inverse[first + slot] != 0:
            factor = cleaned(inverse[first + slot] / divisor, dust)
            if dust > 0 and 4 * size > n:  # a loop over every slot is done four at a time
                work += n // 2
                for other in range(n):
                    inverse[first + other] = cleaned(inverse[first + other] - factor * row[other], dust)
            else:
                work += 2 * size
                for k in range(size):
                    other = support[k]
                    inverse[first + other] = cleaned(inverse[first + other] - factor * row[other], dust)
            inverse[first + slot] = factor
    t.slots[t.basis[slot]] = -1
    t.basis[slot], t.slots[form] = form, slot
    t.counts[WORK] += work
    t.counts[AGE] += 1


@helper
def adopt(t: Tableau) -> None:
    """Pivot to the basis ``wanted``, as far as its forms are independent, or until the work is used up."""
    n = t.counts[WIDTH]
    for slot in range(n):
        t.duals[slot] = t.held[slot] = t.point[slot] = 0
    for k in range(n):  # the duals mark the slots that are settled
        if t.slots[t.wanted[k]] >= 0:
            t.duals[t.slots[t.wanted[k]]] = 1
    for k in range(n):
        if t.slots[t.wanted[k]] < 0 and (t.sizes[DUST] > 0 or t.counts[WORK] < t.counts[WORK_LIMIT]):
            express(t, t.wanted[k])
            best, largest = -1, t.sizes[LEAST_PIVOT]
            for slot in range(n):
                if t.duals[slot] == 0 and abs(t.row[slot]) > largest:
                    best, largest = slot, abs(t.row[slot])
            if best >= 0:
                pivot(t, best, t.wanted[k])
                t.duals[best] = 1


@helper
def refresh(t: Tableau) -> None:
    """Invert the basis anew, which clears the rounding errors. Each form keeps its dual."""
    n = t.counts[WIDTH]
    for k in range(n * (n + 1)):
        t.inverse[k] = 0
    for slot in range(n):
        t.wanted[slot], t.multipliers[slot] = t.basis[slot], t.duals[slot]
        t.slots[t.basis[slot]] = -1
    for slot in range(n):
        t.basis[slot] = t.slots[slot] = slot
        t.inverse[slot * (n + 2)] = 1
    adopt(t)
    for slot in range(n):
        t.duals[slot] = 0
    for k in range(n):
        if t.slots[t.wanted[k]] >= 0:
            t.duals[t.slots[t.wanted[k]]] = t.multipliers[k]
    t.counts[AGE] = t.counts[RECKONED] = 0


@helper
def target(t: Tableau, truth: Cells, form: Any) -> Any:
    """The value of a form's terms while it is in the basis."""
    if truth[4 * form + 3] > 0:
        return t.sizes[MARGIN] - t.constants[form]
    if truth[4 * form + 1] > 0:
        return -t.sizes[MARGIN] - t.constants[form]
    return -t.constants[form]


@helper
def move(t: Tableau, slot: Any, step: Any) -> None:
    n, point, inverse = t.counts[WIDTH], t.point, t.inverse
    for column in range(n):
        point[column] += step * inverse[column * (n + 1) + slot]


@helper
def place(t: Tableau, truth: Cells) -> None:
    """Bring the point, and the ways that each slot may move, in line with the literals."""
    for slot in range(t.counts[WIDTH]):
        form = t.basis[slot]
        t.rises[slot], t.falls[slot] = int(truth[4 * form + 2] <= 0), int(truth[4 * form] <= 0)
        goal = target(t, truth, form)
        if goal != t.held[slot]:
            move(t, slot, goal - t.held[slot])
            t.held[slot] = goal
            t.counts[WORK] += t.counts[WIDTH]


@helper
def error(t: Tableau) -> Any:
    """How far rounding has taken the forms of the basis from their values."""
    worst = t.sizes[DUST] * 0
    for slot in range(t.counts[WIDTH]):
        form = t.basis[slot]
        worst = max(worst, abs(value_at(t, form, t.point) - t.constants[form] - t.held[slot]))
    return worst


@helper
def slack(t: Tableau, truth: Cells, literal: Any) -> Any:
    """By how much the point meets a weak literal, less the margin if its strict form is true too."""
    value = value_at(t, literal >> 2, t.point)
    if literal & 2:
        value = -value
    return value - t.sizes[MARGIN] if truth[literal ^ 3] > 0 else value


@helper
def freedom(t: Tableau, literal: Any) -> Any:
    """The squared length of the part of a literal's row along which it can rise. At 0 no pivot helps it."""
    express(t, literal >> 2)
    total, row, sign = t.sizes[DUST] * 0, t.row, 1 if literal & 3 == 0 or literal & 3 == 3 else -1
    for slot in range(t.counts[WIDTH]):
        entry = sign * row[slot]
        total += entry * entry * (t.rises[slot] if entry > 0 else t.falls[slot])
    t.counts[WORK] += 2 * t.counts[WIDTH]
    return total


@helper
def fresh_dual(t: Tableau, truth: Cells, form: Any) -> Any:
    """Any objective will do for which the basis is optimal. A random one has no ties to cycle on."""
    size = 32768 + random_number(t)
    return size if truth[4 * form] > 0 else -size if truth[4 * form + 2] > 0 else 0


@helper
def gather(t: Tableau, truth: Cells, literal: Any, gap: Any) -> bool:
    """Fill ``lemma`` with weak literals, from a violated one that no pivot can help.

    If only rounding is to blame the tolerance grows instead, and if only the margin is then that shrinks. In
    both cases the result is False.
    """
    sign = -1 if literal & 2 else 1
    t.lemma[0], t.multipliers[0], size = literal, 1, 1
    room, strict = sign * t.constants[literal >> 2], t.sizes[DUST] * 0
    if truth[literal ^ 3] > 0:
        strict += 1
    for slot in range(t.counts[WIDTH]):
        entry, form = sign * t.row[slot], t.basis[slot]
        if abs(entry) > t.sizes[LEAST_PIVOT]:
            t.lemma[size], t.multipliers[size] = 4 * form + (2 if entry > 0 else 0), abs(entry)
            room -= entry * t.constants[form]
            if truth[t.lemma[size] ^ 3] > 0:
                strict += abs(entry)
            size += 1
    t.counts[LEMMA] = size
    if gap < 2 * (room - strict * t.sizes[MARGIN]) and -gap < t.sizes[MOST_TOLERANCE]:
        t.sizes[TOLERANCE] = -2 * gap
        return False
    if not 16 * strict * t.sizes[TOLERANCE] < room < strict * t.sizes[MARGIN]:
        return True
    while strict * t.sizes[MARGIN] > room:
        t.sizes[MARGIN] /= 2
    return False


@helper
def check(t: Tableau, truth: Cells, trail: Cells, length: Any) -> Any:
    """Move the point until it meets the first ``length`` literals of the trail, or find a lemma.

    ``truth`` is positive at just those literals, and with a strict literal they have the weak one. After
    PAUSED, a call with the same literals carries on.
    """
    n, counts, suspects, moved = t.counts[WIDTH], t.counts, 0, True
    while True:
        anew = counts[AGE] >= counts[RECKONED]
        if anew:  # the point drifts, so it is made again from the basis
            counts[RECKONED] = counts[AGE] + 16 + n // 4
            for slot in range(n):
                t.held[slot] = t.point[slot] = 0
        if moved or anew:
            place(t, truth)
            moved = False
        if counts[AGE] >= OLD or (anew and counts[AGE] > n and error(t) > t.sizes[DUST]):
            refresh(t)
            continue
        # The suspects are tried first, and the whole trail only when none of them is violated any more.
        worst, violated, kept = -t.sizes[TOLERANCE], -1, 0
        for k in range(suspects):
            literal = t.suspects[k]
            gap = slack(t, truth, literal)
            if gap < -t.sizes[TOLERANCE] and t.slots[literal >> 2] < 0:
                t.suspects[kept] = literal
                kept += 1
                if gap < worst:
                    worst, violated = gap, literal
        counts[WORK] += 8 * suspects
        if violated < 0:
            counts[WORK] += 6 * length
            for k in range(length):
                literal = trail[k]
                if literal & 1 == 0 and t.slots[literal >> 2] < 0:
                    gap = slack(t, truth, literal)
                    if gap < -t.sizes[TOLERANCE]:
                        t.suspects[kept] = literal
                        kept += 1
                        if gap < worst:
                            worst, violated = gap, literal
        suspects = kept
        if violated < 0 or counts[PIVOTS] > counts[PATIENCE]:
            counts[PIVOTS] = 0
            return FEASIBLE if violated < 0 else STALLED
        if counts[PIVOTS] == 0:
            for slot in range(n):
                t.duals[slot] = fresh_dual(t, truth, t.basis[slot])
        steepest, tries = -worst * 0, min(suspects, counts[CANDIDATES])
        skip = random_number(t)
        for k in range(tries + 1 if tries > 1 else 0):
            literal = violated if k == 0 else t.suspects[(skip + k * (suspects // tries)) % suspects]
            gap, ways = slack(t, truth, literal), freedom(t, literal)
            if ways <= t.sizes[DUST]:
                worst, violated = gap, literal
                break
            if gap * gap > steepest * ways:
                steepest, worst, violated = gap * gap / ways, gap, literal
        form, sign = violated >> 2, -1 if violated & 2 else 1
        express(t, form)
        best, least = -1, worst
        for slot in range(n):
            entry = sign * t.row[slot]
            if abs(entry) > t.sizes[LEAST_PIVOT] and (t.rises[slot] if entry > 0 else t.falls[slot]) > 0:
                ratio = t.duals[slot] / entry
                if best < 0 or ratio < least or (ratio == least and abs(entry) > abs(t.row[best])):
                    best, least = slot, ratio
        if best < 0:
            if gather(t, truth, violated, worst):
                counts[PIVOTS] = 0
                return INFEASIBLE
            moved = True
            continue
        if least > 0:
            for slot in range(n):
                t.duals[slot] -= least * sign * t.row[slot]
        t.duals[best] = least * sign if least > 0 else fresh_dual(t, truth, form)
        pivot(t, best, form)
        move(t, best, -sign * worst)
        t.held[best] = target(t, truth, form)
        t.rises[best], t.falls[best] = int(truth[4 * form + 2] <= 0), int(truth[4 * form] <= 0)
        counts[PIVOTS] += 1
        if counts[WORK] >= counts[WORK_LIMIT]:
            return PAUSED


class Integers(NamedTuple):
    """The forms in machine integers, on which a lemma that floats suggest is checked exactly."""

    weights: Cells
    ceilings: Cells  # for each weak literal, halved: at least its constant, on a scale that all share
    totals: Cells
    multipliers: Cells


@helper
def denominator_of(number: Any) -> Any:
    """That of the first convergent that is close to a positive float, or one that is too large."""
    rest, earlier, last = number - int(number), 0, 1
    while last <= MOST_WEIGHT and abs(number * last - int(number * last + 0.5)) > 1e-6:
        if rest < 1e-9:
            return MOST_WEIGHT + 1
        rest = 1 / rest
        earlier, last = last, int(rest) * last + earlier
        rest -= int(rest)
    return last


@helper
def certify(t: Tableau, exact: Integers, truth: Cells, levels: Cells) -> bool:
    """Whether whole multipliers prove the lemma. If its sum is 0 ≥ 0, its earliest strict literal is used."""
    size, scale, weight, constant = t.counts[LEMMA], 1, 0, 0
    for k in range(size):
        if not 0 < t.multipliers[k] * scale <= MOST_WEIGHT:
            return False
        scale *= denominator_of(t.multipliers[k] * scale)
        if scale > MOST_WEIGHT:
            return False
    for column in range(t.counts[WIDTH]):
        exact.totals[column] = 0
    earliest = -1
    for k in range(size):
        literal, multiplier = t.lemma[k], int(t.multipliers[k] * scale + 0.5)
        weight += multiplier
        if multiplier <= 0 or weight > MOST_WEIGHT or exact.ceilings[literal >> 1] > MOST_CEILING:
            return False
        exact.multipliers[k] = multiplier
        constant += multiplier * exact.ceilings[literal >> 1]
        for j in range(t.starts[literal >> 2], t.starts[(literal >> 2) + 1]):
            exact.totals[t.columns[j]] += (-multiplier if literal & 2 else multiplier) * exact.weights[j]
        if truth[literal ^ 3] > 0 and (
            earliest < 0 or levels[(literal ^ 3) >> 1] < levels[(t.lemma[earliest] ^ 3) >> 1]
        ):
            earliest = k
    for column in range(t.counts[WIDTH]):
        if exact.totals[column] != 0:
            return False
    if constant == 0 and earliest >= 0:
        t.lemma[earliest] ^= 3
        return True
    return constant < 0
