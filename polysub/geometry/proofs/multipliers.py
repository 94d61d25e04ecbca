"""Exact multipliers that derive a row from known rows, for the certificates' branch trees.

Rows are numbered as in docs/reference/certificates.md.
A derivation is ``[row, scale, r1, λ1, r2, λ2, …]``, and says
that scale·row = Σ λ·r. Equalities are eliminated first, so a linear program is small and seldom needed.
"""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from polysub.geometry.polyhedra import backend
from polysub.geometry.polyhedra.span import Vector, primitive
from polysub.valuations.exact import Exact
from polysub.verify.verifier import cleared

# A form together with its origin: the entries at bundles b ≥ 0 equal the sum of entry[~r] times row r.
Tracked: TypeAlias = dict[int, int]


class Residues:
    """The rows modulo a growing list of equalities, each reduced only when it is asked for."""

    def __init__(self, rows: Sequence[Tracked], parent: "Residues | None" = None, equality: int = 0) -> None:
        self._rows, self._parent = rows, parent
        self._reduced: dict[int, Tracked] = {}
        if parent is not None:
            vector = parent[equality]
            self._column = max(vector)
            # A positive pivot keeps a row's own coefficient positive, and so keeps the row's direction.
            self._pivot = parent[equality if vector[self._column] > 0 else equality ^ 1]

    def __getitem__(self, row: int) -> Tracked:
        if self._parent is None:
            return self._rows[row]
        if row not in self._reduced:
            vector = self._parent[row]
            self._reduced[row] = (
                cleared(vector, self._column, self._pivot) if self._column in vector else vector
            )
        return self._reduced[row]

    def vanishes(self, row: int) -> bool:
        return max(self[row], default=-1) < 0

    def modulo(self, equality: int) -> "Residues":
        """The residues once a row and its reverse are both known."""
        return self if self.vanishes(equality) else Residues(self._rows, self, equality)

    def derivation(self, row: int, inequalities: Iterable[int]) -> list[int]:
        """A derivation of ``row``, which must follow from the equalities and ``inequalities``."""
        total: dict[int, Exact] = dict(self[row])
        for other, factor in self._nonnegative_combination(row, inequalities):
            for key, entry in self[other].items():
                total[key] = total.get(key, 0) - factor * entry
        # Now Σ total[~r]·r = 0. An equality with the wrong sign is its reverse with the right one.
        scale = total.pop(~row)
        used = {~key if entry < 0 else ~key ^ 1: max(entry, -entry) for key, entry in total.items() if entry}
        numbers = primitive([scale, *used.values()])
        return [n for pair in zip([row, *used], numbers, strict=True) for n in pair]

    def _nonnegative_combination(self, row: int, inequalities: Iterable[int]) -> list[tuple[int, Exact]]:
        """Factors λ > 0 with residue(row) = Σ λ·residue(r)."""
        if self.vanishes(row):
            return []
        live = [other for other in inequalities if not self.vanishes(other)]
        bundles = sorted({key for other in (row, *live) for key in self[other] if key >= 0})
        wanted = tuple(self[row].get(bundle, 0) for bundle in bundles)
        columns: dict[Vector, int] = {}
        for other in live:
            columns.setdefault(tuple(self[other].get(bundle, 0) for bundle in bundles), other)
        if wanted in columns:
            return [(columns[wanted], 1)]
        factors = backend.nonnegative_solution(list(columns), wanted)
        return [(other, factor) for other, factor in zip(columns.values(), factors, strict=True) if factor]
