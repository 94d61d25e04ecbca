"""Random markets of compact buyers who compete for the goods (docs/reference/buyers.md)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from polysub.errors import InputError, shown, whole_number
from polysub.generation.generating import DEFAULT_SCALE, fresh_seed
from polysub.generation.randomness import uniform_integers
from polysub.markets.limits import MAX_MARKET_GOODS, refuse_large_market
from polysub.valuations.assignments.matrices import Assignment
from polysub.valuations.compact.laminar import Laminar
from polysub.valuations.compact.speckled import MAX_GRID, Speckled
from polysub.valuations.table import refuse_if_huge
from polysub.valuations.valuation import count_and_names

FAMILIES = ("assignment", "laminar", "speckled", "mixed")

# A laminar buyer cuts a category into at most so many parts.
_BRANCHES = 8


@dataclass(frozen=True)
class _Market:
    """What the buyers share: a ``common`` value for each good, and about how many goods each can ``use``."""

    common: list[int]
    scale: int
    use: int
    names: tuple[str, ...] | None

    def values(self, key: str, noise: int, rows: int = 1) -> list[list[int]]:
        """Rows of the common values, plus private ones from 0 to ``noise``."""
        private = uniform_integers(key, noise, rows * len(self.common)).reshape(rows, -1).tolist()
        return [[a + b for a, b in zip(self.common, row, strict=True)] for row in private]


def generate_market(
    goods: int | Sequence[str],
    seed: int | None = None,
    *,
    family: str = "assignment",
    count: int = 1,
    scale: int = DEFAULT_SCALE,
    rows: int | None = None,
) -> list[Assignment | Laminar | Speckled]:
    """Draw ``count`` buyers of one market, each a substitute valuation by construction, with whole values.

    :param goods: K, up to 4,096, or the goods' names.
    :param seed: fixes the output on every platform. Without one, every call draws afresh.
    :param family: "assignment", "laminar", "speckled", or "mixed" for those three in turn.
    :param scale: the range of a buyer's private value for a good.
    :param rows: how many goods an assignment buyer can use, or a laminar buyer has a bonus for. By default
        1.5·K/count, so that together the buyers want more goods than there are.

    >>> generate_market(3, seed=1, count=3, scale=10)[0].weights
    ((10, 5, 15), (8, 8, 10))
    """
    return list(draw_buyers(goods, seed, family=family, count=count, scale=scale, rows=rows))


def draw_buyers(
    goods: int | Sequence[str], seed: int | None, *, family: str, count: int, scale: int, rows: int | None
) -> Iterator[Assignment | Laminar | Speckled]:
    """The buyers of ``generate_market``, one at a time. Bad arguments are refused before the first."""
    size, names = count_and_names(goods, MAX_MARKET_GOODS)
    if not isinstance(family, str) or family not in FAMILIES:
        raise InputError(f"the family must be one of {', '.join(FAMILIES)}, not {shown(family)}")
    count, scale = whole_number(count, "the number of buyers", 1), whole_number(scale, "the scale", 1)
    if rows is not None and family == "speckled":
        raise InputError("a speckled buyer has no rows")
    use = min(size, -(-3 * size // (2 * count))) if rows is None else whole_number(rows, "the rows", 1, size)
    matrices = count if family == "assignment" else -(-count // 3) if family == "mixed" else 0
    refuse_large_market(size, count + matrices * (use - 1))
    refuse_if_huge(4 * size * scale, count + matrices * (use - 1))
    key = f"polysub/market/{fresh_seed() if seed is None else whole_number(seed, 'the seed', 0):x}"
    floor = -(-scale // 4)
    common = [floor + value for value in uniform_integers(f"{key}/common", floor, size).tolist()]
    market = _Market(common, scale, use, names)
    kinds = list(_DRAWS) if family == "mixed" else [family]
    return (_DRAWS[kinds[n % len(kinds)]](market, f"{key}/{n:x}") for n in range(count))


def _assignment(market: _Market, key: str) -> Assignment:
    return Assignment(market.values(f"{key}/assignment", market.scale, market.use), names=market.names)


def _laminar(market: _Market, key: str) -> Laminar:
    """Cut the goods into runs, and cut those again. Each run has a bonus that falls with every good taken."""
    goods = len(market.common)
    runs, levels = [range(1, goods + 1)], [1]
    for number, run in enumerate(runs):  # which grows as it is read
        if len(run) > 3:
            cuts = uniform_integers(f"{key}/cuts/{number}", len(run) - 2, min(_BRANCHES - 1, len(run) // 3))
            ends = [0, *sorted({cut + 1 for cut in cuts.tolist()}), len(run)]
            parts = [run[start:stop] for start, stop in pairwise(ends) if stop - start > 1]
            runs += parts
            levels += [levels[number] + 1] * len(parts)
    tables = []
    for number, (run, level) in enumerate(zip(runs, levels, strict=True)):
        most, wanted = max(1, market.scale >> level + 2), min(len(run), 1 + market.use * len(run) // goods)
        bonuses = uniform_integers(f"{key}/bonus/{number}", most, wanted).tolist()
        tables.append([0, *accumulate(sorted(bonuses, reverse=True))])
    weights = market.values(f"{key}/laminar", market.scale - market.scale // 16)[0]
    return Laminar(runs, tables, weights=weights, names=market.names)


def _speckled(market: _Market, key: str) -> Speckled:
    """The unit is the largest that the least common value allows. Below 1, every weight is lifted instead."""
    floor, needed = -(-market.scale // 4), 3 * len(market.common) - 1
    grid = min(max(1, floor // needed), MAX_GRID)
    lift = max(0, needed - floor)
    weights = [lift + value for value in market.values(f"{key}/speckled", market.scale)[0]]
    seed = int(uniform_integers(f"{key}/specks", 2**53 - 1, 1)[0])  # which any reader of JSON keeps whole
    return Speckled(
        weights, seed=seed, unit=grid * max(1, floor // needed // grid), grid=grid, names=market.names
    )


_DRAWS: dict[str, Callable[[_Market, str], Assignment | Laminar | Speckled]] = {
    "assignment": _assignment,
    "laminar": _laminar,
    "speckled": _speckled,
}
