"""The three distances from a table: measured, and as inequalities."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from polysub.errors import InputError
from polysub.questions.search.problem import Inequality
from polysub.questions.spaces import Space
from polysub.valuations.exact import Exact, exact

NORMS = ("max", "sum", "ratio")


@dataclass(frozen=True)
class Distance:
    """How far values are from ``table`` under ``norm``."""

    space: Space
    table: list[Exact]
    norm: str

    @property
    def zero(self) -> int:
        """That of the table itself."""
        return int(self.norm == "ratio")

    @property
    def extra(self) -> int:
        """How many variables ``rows`` adds. For the sum, variable size + n is at least |v − w| at n."""
        return self.space.size * (self.norm == "sum")

    def of(self, values: Sequence[Exact]) -> Exact:
        pairs = list(zip(values, self.table, strict=False))
        if self.norm == "ratio":
            sizes: list[Exact] = [1, *(Fraction(v) / w for v, w in pairs if w)]
        else:
            sizes = [max(v - w, w - v) for v, w in pairs]
        return exact(sum(sizes) if self.norm == "sum" else max(sizes))

    def row(self, n: int, sign: int) -> Inequality:
        """The bound on the value at n from below, or for the sign −1 from above."""
        w = self.table[n]
        if self.norm == "max":
            return Inequality(((n, sign),), -sign * w, True, 1)
        if self.norm == "sum":
            return Inequality(((n, sign), (self.space.size + n, 1)), -sign * w)
        return Inequality(((n, 1),), -w) if sign > 0 else Inequality(((n, -1),), 0, w > 0, w)

    def rows(self) -> list[Inequality]:
        """That the distance is below the bound of a search. For the sum, the last row adds up."""
        free = self.space.free
        total = Inequality(tuple((self.space.size + n, -1) for n in free), 0, True, 1)
        return [self.row(n, sign) for n in free for sign in (1, -1)] + [total] * (self.norm == "sum")

    def plain_member(self) -> list[Exact]:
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
