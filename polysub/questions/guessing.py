"""A table that nearly solves a system and lies near a given one, in floats. It only guides the exact search.

This is the alternating direction method of multipliers. Each relation, each row of the shape and the norm get
their own copy of the values, for which the best move is plain. A least-squares step reconciles the copies.
The relations are not convex, so the weight of agreement grows slowly, as in annealing.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from polysub.geometry import System
from polysub.questions.search.clock import Clock
from polysub.valuations.exact import Exact, exact, over_common_denominator

_Floats: TypeAlias = NDArray[np.float64]

_SIGNS = np.array([1, 1, -1, -1])
_FAR = 1 << 20  # in units of the largest violation
_FINE = 1 << 32
_FIRST_PULL, _LAST_PULL = 3.0, 0.0003  # of the norm, in the same units
_SETTLING, _QUENCH = 100, 0.8  # last rounds, in which the pull fades quickly and the relations are met
_MONOTONE_WEIGHT = 30.0  # those rows are few, and each has a whole table to move


class Guesser:
    """The conditions of a system, as they stand at a table. ``violation`` is the largest, exactly."""

    def __init__(self, system: System, table: Sequence[Exact], norm: str) -> None:
        self.system, self.table, self.norm = system, table, norm
        numerators, denominator = over_common_denominator(table)
        w = np.array(numerators, dtype=object)
        self.terms = np.array([r.terms for r in system.relations], dtype=int).reshape(-1, 3, 2).T.copy()
        self.rows = np.array(system.shape, dtype=int).reshape(-1, 4).T.copy()
        sums, shape = w[self.terms].sum(axis=0), _SIGNS.astype(object) @ w[self.rows]
        sums -= sums.max(axis=0)
        worst = max([0, *-np.sort(sums, axis=0)[1], *-shape])
        self.violation, unit = exact(Fraction(worst, denominator)), worst or 1
        self.sums, self.shape = (
            (x.clip(-_FAR * unit, _FAR * unit) / unit).astype(float) for x in (sums, shape)
        )
        self.widths = (w / (max(w) or 1)).astype(float) + 1e-9 if norm == "ratio" else np.ones(len(w))
        self.widths /= self.widths.mean()

    def guess(self, rounds: int, clock: Clock) -> list[Exact]:
        """The guess after so many rounds. More of them give a better one, as a rule."""
        size, terms, rows = len(self.table), self.terms, self.rows
        weights = np.where(np.arange(rows.shape[1]) < self.system.goods, _MONOTONE_WEIGHT, 0.25)
        inverse, own = self._normal_inverse(weights)
        moves, norm_debt = np.zeros(size), np.zeros(size)
        debts, shape_debts = np.zeros_like(self.sums), np.zeros_like(self.shape)
        pull = _FIRST_PULL
        for done in range(rounds + _SETTLING):
            clock.look()
            cooling = (_LAST_PULL / _FIRST_PULL) ** (1 / rounds) if done < rounds else _QUENCH
            pull *= cooling
            sums = moves[terms[0]] + moves[terms[1]]
            wanted = sums + self.sums + debts
            low = wanted.min(axis=0)
            lowest = wanted == low
            lowest[1] &= ~lowest[0]
            lowest[2] &= ~(lowest[0] | lowest[1])
            new = np.where(lowest, 0, wanted - (wanted.sum(axis=0) - low) / 2)  # the two largest meet halfway
            pushes = sums + debts - 2 * new
            pushes -= pushes.mean(axis=0)
            debts = new * cooling
            slack = _SIGNS @ moves[rows] + self.shape + shape_debts
            shape_debts = np.minimum(slack, 0) * cooling
            near = self._drawn_in(moves + norm_debt, pull)
            norm_debt += moves - near
            right = own * (near - norm_debt)
            right += np.bincount(terms[0].ravel(), pushes.ravel(), size)
            right += np.bincount(terms[1].ravel(), pushes.ravel(), size)
            right += np.bincount(
                rows.ravel(), np.outer(_SIGNS, (abs(slack) - self.shape) * weights).ravel(), size
            )
            moves = inverse @ right
            norm_debt *= cooling
        steps = np.rint(np.nan_to_num(moves).clip(-_FAR, _FAR) * _FINE).astype(int).tolist()
        return [
            exact(w + Fraction(step, _FINE) * self.violation)
            for w, step in zip(self.table, steps, strict=True)
        ]

    def _normal_inverse(self, weights: _Floats) -> tuple[_Floats, float]:
        """The inverse matrix of the least-squares step, and the weight in it of the norm's copy."""
        size = len(self.table)
        normal: NDArray[Any] = np.zeros((size, size))
        for a, first in enumerate(self.terms.reshape(6, -1)):
            for b, second in enumerate(self.terms.reshape(6, -1)):
                np.add.at(normal, (first, second), (a % 3 == b % 3) - 1 / 3)
        for first, a in zip(self.rows, _SIGNS, strict=True):
            for second, b in zip(self.rows, _SIGNS, strict=True):
                np.add.at(normal, (first, second), a * b * weights)
        own, free = float(np.median(normal.diagonal())) / 10 + 0.1, slice(int(self.system.pointed), size)
        inverse = np.zeros((size, size))
        inverse[free, free] = np.linalg.inv((normal + own * np.eye(size))[free, free])
        return inverse, own

    def _drawn_in(self, moves: _Floats, pull: float) -> _Floats:
        """The proximal step of the norm."""
        if self.norm == "sum":
            return np.asarray(moves - moves.clip(-pull, pull))
        sizes = abs(moves) if self.norm == "max" else moves.clip(0)
        order = np.argsort(-sizes / self.widths)
        widths = self.widths[order]
        levels = (np.cumsum(widths * sizes[order]) - pull * len(moves) / 10) / np.cumsum(widths**2)
        drawn: _Floats = np.sign(moves) * np.minimum(sizes, max(levels.max(), 0) * self.widths)
        return drawn
