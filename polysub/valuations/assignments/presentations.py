"""Which valuations of at most four goods are assignment valuations. docs/valuations.md has the proof."""

from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product

from polysub.errors import InputError
from polysub.valuations.assignments.matrices import Assignment, Matrix
from polysub.valuations.checks.substitutes import is_substitute
from polysub.valuations.exact import Exact, exact
from polysub.valuations.valuation import Valuation, checked_valuation

_GOODS = "ijkl"

# One string per row. "k|il" puts v(ikl) − v(il) in the column of k, and the other entries are 0.
_PATTERNS = (
    ("i| j| k| l|", "i|l j|l k|l", "j|il k|il", "k|ijl"),  # the paper's W: Case 1, but for 1i
    ("i| j| k| l|", "i|j j|k k|l", "i|jk j|kl", "i|jkl"),  # the paper's W': Case 1i
    ("i| k| l|j", "j| l| k|i", "k|ij l|ij", "k|ijl"),  # Case 2 with a = 0: the main subcase
    ("i| k| l|j", "j| l| k|i", "i|jl k|jl", "i|jkl"),  # Case 2 with a = 0: the other subcases
)


def find_assignment(valuation: Valuation) -> Matrix | None:
    """The rows of a weight matrix that presents the valuation, or None if no matrix does.

    The matrix is checked against every value before it is returned. Above four goods this cannot decide,
    and raises ``InputError``.

    >>> find_assignment(Valuation.from_values([0, 5, 7, 9]))
    ((5, 7), (2, 0))
    """
    goods = checked_valuation(valuation).goods
    if goods > len(_GOODS):
        raise InputError(
            f"cannot decide whether a valuation of {goods} goods is an assignment valuation:"
            f" the limit is {len(_GOODS)} goods"
        )
    if not is_substitute(valuation) or _is_obstructed(valuation):
        return None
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


def _is_obstructed(valuation: Valuation) -> bool:
    """Case 2 with 0 < a < min(b, c): every δ is positive, and no good has the least δ with all others."""
    goods = range(1, valuation.goods + 1)
    deltas = {pair: valuation.delta(*pair) for pair in combinations(goods, 2)}
    a = min(deltas.values(), default=0)
    return a > 0 and not any(all(deltas[pair] == a for pair in deltas if good in pair) for good in goods)


def _row(entries: str, bits: dict[str, int], v: Sequence[Exact]) -> tuple[Exact, ...]:
    row: list[Exact] = [0] * len(bits)
    for entry in entries.split():
        good, given = entry.split("|")
        base = sum(1 << bits[other] for other in given)
        row[bits[good]] = exact(v[base | 1 << bits[good]] - v[base])
    return tuple(row)
