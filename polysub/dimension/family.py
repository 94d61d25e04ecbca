"""A polyhedron spanned by compatible sparse tables. It lies in S_K: docs/proofs/lower-bounds.md."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, chain, combinations

from polysub.errors import InputError
from polysub.speckled.codes import checked_code
from polysub.valuations import Valuation
from polysub.valuations.bundles import bundle_text
from polysub.verify.verifier import cleared

# The bundles, as increasing bit masks, on which a sparse table is −1. It is 0 on the others.
Support = tuple[int, ...]


@dataclass(frozen=True)
class TableFamily:
    """The trivial directions, some specks of 2 to K − 1 goods, and further sparse tables.

    It is made by ``table_family``, so they are compatible and linearly independent.
    """

    goods: int
    specks: tuple[int, ...] = field(repr=False)
    tables: tuple[Support, ...] = field(repr=False)

    @property
    def dimension(self) -> int:
        return 2 * self.goods - 1 + len(self.specks) + len(self.tables)

    @property
    def supports(self) -> list[Support]:
        return [(speck,) for speck in self.specks] + list(self.tables)

    def member(self) -> Valuation:
        """The sum of the tables, plus a function of |A| that makes it increasing and submodular."""
        depths = [0] * (1 << self.goods)
        for bundle in chain.from_iterable(self.supports):
            depths[bundle] += 1
        # The tables lower a marginal value by at most the greatest depth, and a δ by at most twice that.
        step = 2 * max(depths) + 1
        concave = list(accumulate(range(step * self.goods, 0, -step), initial=0))
        return Valuation.from_values([concave[b.bit_count()] - depth for b, depth in enumerate(depths)])


def table_family(goods: int, supports: Iterable[Support]) -> TableFamily:
    """The family of some tables, refused unless each has S3 and all are compatible.

    A table that depends on the specks, the trivial directions and the tables before it is left out.

    >>> table_family(4, [(0b0011,), (0b1100,), (0b0001, 0b0010, 0b0011)]).dimension
    10
    """
    specks, tables = [], []
    for support in sorted(supports):
        if not all(0 < bundle < (1 << goods) - 1 for bundle in support):
            raise InputError(f"a table must lie on bundles of 1 to {goods - 1} goods, not on {support}")
        if len(support) == 1 and support[0].bit_count() >= 2:
            specks.append(support[0])
        else:
            tables.append(support)
    checked_code(goods, specks)
    _require_compatible(goods, set(specks), [set(table) for table in tables])
    columns = _independent_columns(goods, set(specks), tables)
    return TableFamily(
        goods, tuple(specks), tuple(table for n, table in enumerate(tables, 2 * goods - 1) if n in columns)
    )


def _require_compatible(goods: int, specks: set[int], tables: Sequence[set[int]]) -> None:
    """Only the triples that meet a table are read. On the others, specks that do not clash lower one term."""
    for i, j, k in combinations([1 << n for n in range(goods)], 3):
        kept: dict[int, list[tuple[int, int]]] = {}  # by base, the two terms that nothing may lower
        for table in tables:
            for base in {bundle & ~(i | j | k) for bundle in table}:
                terms = (base | i | j, base | k), (base | i | k, base | j), (base | j | k, base | i)
                depths = [(a in table) + (b in table) for a, b in terms]
                top = [term for term, depth in zip(terms, depths, strict=True) if depth == min(depths)]
                if len(top) == 1 or (
                    len(top) == 2 and (kept.setdefault(base, top) != top or specks.intersection(chain(*top)))
                ):
                    raise InputError(
                        f"two terms are lowered in the triple of {bundle_text(i | j | k)}"
                        f" over {bundle_text(base)}"
                    )


def _independent_columns(goods: int, specks: set[int], tables: Sequence[Support]) -> set[int]:
    """Of the K goods, the sizes 2 to K and the tables, those that are independent of the ones before them.

    The column of a speck clears its own row, so the rows are the bundles that are not specks.
    """
    pivots: dict[int, dict[int, int]] = {}
    for bundle in _rows_to_read(goods, specks, tables):
        row = {good: 1 for good in range(goods) if bundle >> good & 1}
        row |= {goods + len(row) - 2: 1} if len(row) >= 2 else {}
        row |= {n: 1 for n, table in enumerate(tables, 2 * goods - 1) if bundle in table}
        while row and min(row) in pivots:
            row = cleared(row, min(row), pivots[min(row)])
        if row:
            pivots[min(row)] = row
        if len(pivots) == 2 * goods - 1 + len(tables):
            break
    return set(pivots)


def _rows_to_read(goods: int, specks: set[int], tables: Sequence[Support]) -> Iterator[int]:
    """Every bundle that is not a speck, after a few that usually give the whole rank."""
    bits = [1 << n for n in range(goods)]
    first = (bit - 1 | other for bit in bits for other in bits)
    return (bundle for bundle in chain(first, *tables, range(1, 1 << goods)) if bundle not in specks)
