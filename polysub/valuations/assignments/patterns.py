"""The shapes of matrix that present the assignment valuations of four goods (docs/proofs/assignments.md)."""

from collections.abc import Iterator, Sequence
from itertools import permutations, product

from polysub.valuations.assignments.matrices import Assignment, Matrix
from polysub.valuations.exact import Exact, exact
from polysub.valuations.valuation import Valuation

_GOODS = "ijkl"
PATTERN_GOODS = len(_GOODS)

# One string per row. "k|il" puts v(ikl) − v(il) in the column of k, and the other entries are 0.
_PATTERNS = (
    ("i| j| k| l|", "i|l j|l k|l", "j|il k|il", "k|ijl"),  # the paper's W: Case 1, but for 1i
    ("i| j| k| l|", "i|j j|k k|l", "i|jk j|kl", "i|jkl"),  # the paper's W': Case 1i
    ("i| k| l|j", "j| l| k|i", "k|ij l|ij", "k|ijl"),  # Case 2 with a = 0: the main subcase
    ("i| k| l|j", "j| l| k|i", "i|jl k|jl", "i|jkl"),  # Case 2 with a = 0: the other subcases
)


def pattern_weights(valuation: Valuation) -> Matrix:
    """The first pattern that presents an assignment valuation of K ≤ 4 goods, without its zero rows."""
    for weights in candidates(valuation):
        if Assignment(weights).valuation().values == valuation.values:
            return tuple(row for row in weights if any(row)) or weights[:1]
    raise AssertionError(f"no pattern presents {valuation.values}, although one must")


def candidates(valuation: Valuation) -> Iterator[Matrix]:
    """Each pattern under each order of the goods. Every entry is linear in the valuation."""
    goods = valuation.goods
    v = list(valuation.values) * (1 << len(_GOODS) - goods)  # any further goods are worthless
    for pattern, order in product(_PATTERNS, permutations(range(len(_GOODS)))):
        yield tuple(_row(entries, dict(zip(_GOODS, order, strict=True)), v)[:goods] for entries in pattern)


def _row(entries: str, bits: dict[str, int], v: Sequence[Exact]) -> tuple[Exact, ...]:
    row: list[Exact] = [0] * len(bits)
    for entry in entries.split():
        good, given = entry.split("|")
        base = sum(1 << bits[other] for other in given)
        row[bits[good]] = exact(v[base | 1 << bits[good]] - v[base])
    return tuple(row)
