"""The affine dimension of a speckled family, three ways. None of them assumes that it is 2K − 1 + |C|.

A member is v(A) = Σ_{k∈A} (3K − 1 + α_k) − φ(|A|) − β_|A| − γ_A. The parameters fill a box, so the dimension
is the rank of the matrix with a row for each bundle and a column for each parameter.
"""

from collections.abc import Collection, Iterator
from itertools import chain, combinations
from operator import mul

from polysub.errors import whole_number
from polysub.verify.verifier import rank

# The cross-checks work on all 2^K bundles.
MAX_CROSS_CHECK = 8


def least_mu(goods: int) -> int:
    """The constant in μ_k = 3K − 1 + α_k."""
    return 3 * goods - 1


def phi(size: int) -> int:
    """φ(L) = 3L(L − 1)/2, whose second difference outweighs anything that β and γ can do."""
    return 3 * size * (size - 1) // 2


def affine_dimension(goods: int, specks: Collection[int]) -> int:
    """The rank, by eliminating the specks first.

    The column of γ_A is zero outside the row of A, so it clears that row and adds 1 to the rank. What is
    left is the rank of the columns of α and β on the bundles that are not specks. A few of those rows
    usually reach the number of columns, and only if they do not are the others read.
    """
    taken = set(specks)
    levels = [
        (bundle for bundle in _bundles(goods, size) if bundle not in taken) for size in range(1, goods + 1)
    ]
    rows = [_row(goods, bundle) for bundle in chain(levels[0], (next(level, 0) for level in levels[1:]))]
    found = rank(rows)
    if found < 2 * goods - 1:
        found = rank(chain(rows, (_row(goods, bundle) for bundle in chain(*levels))))
    return len(taken) + found


def _bundles(goods: int, size: int) -> Iterator[int]:
    return map(sum, combinations([1 << bit for bit in range(goods)], size))


def _row(goods: int, bundle: int) -> dict[int, int]:
    """The coefficients in v(A) of α_1..α_K and then β_2..β_K."""
    row = {bit: 1 for bit in range(goods) if bundle >> bit & 1}
    if len(row) >= 2:
        row[goods + len(row) - 2] = -1
    return row


def dimension_by_sympy(goods: int, specks: Collection[int]) -> int:
    """SymPy's rank of the whole matrix."""
    from sympy import QQ
    from sympy.polys.matrices import DomainMatrix

    _refuse_if_large(goods)
    matrix = [
        [_row(goods, bundle).get(n, 0) for n in range(2 * goods - 1)]
        + [-(bundle == speck) for speck in specks]
        for bundle in range(1 << goods)
    ]
    return int(DomainMatrix.from_list(matrix, QQ).rank())


def dimension_by_cdd(goods: int, specks: Collection[int]) -> int:
    """The rank of the rays that pycddlib finds for ``inequalities`` at the member with all parameters 0.

    A polytope has the dimension of its cone at any of its points, and that cone is far cheaper to enumerate.
    """
    from polysub.geometry.polyhedra import backend

    _refuse_if_large(goods)
    corner = [1, *(b.bit_count() * least_mu(goods) - phi(b.bit_count()) for b in range(1, 1 << goods))]
    tight = [row[1:] for row in inequalities(goods, specks) if sum(map(mul, row, corner)) == 0]
    lines, rays = backend.generators(tight, (1 << goods) - 1)
    return rank({n: entry for n, entry in enumerate(ray) if entry} for ray in lines + rays)


def inequalities(goods: int, specks: Collection[int]) -> list[tuple[int, ...]]:
    """The family's H-representation: rows (b, a…) that mean b + Σ a_A·v(A) ≥ 0, over the bundles A ≠ ∅."""

    def excess(bundle: int) -> list[int]:
        """θ(A) − φ(|A|), which is β_|A| + γ_A."""
        row = [-phi(bundle.bit_count())] + [
            int(b.bit_count() == 1 and b & bundle > 0) for b in range(1, 1 << goods)
        ]
        row[bundle] -= 1
        return row

    # Each of these affine forms of v runs from 0 to its limit.
    ranges = [
        ([-least_mu(goods), *(int(b == 1 << bit) for b in range(1, 1 << goods))], 1) for bit in range(goods)
    ]
    for size in range(2, goods + 1):
        plain = next(bundle for bundle in _bundles(goods, size) if bundle not in specks)
        beta = excess(plain)
        ranges.append((beta, 1))
        for bundle in _bundles(goods, size):
            if bundle != plain:
                ranges.append(
                    ([a - b for a, b in zip(excess(bundle), beta, strict=True)], int(bundle in specks))
                )
    return [
        row for form, limit in ranges for row in (tuple(form), (limit - form[0], *(-a for a in form[1:])))
    ]


def _refuse_if_large(goods: int) -> None:
    whole_number(goods, "the number of goods in a cross-check", 2, MAX_CROSS_CHECK)
