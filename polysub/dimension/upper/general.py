"""How much one more good can add to dim S_K. docs/proofs/upper-bounds.md has the proof."""

from functools import cache


@cache
def johnson_bound(goods: int, size: int) -> int:
    """No more bundles of this size can be chosen with no two differing by a swap.

    >>> johnson_bound(7, 3), johnson_bound(16, 4)
    (7, 140)
    """
    if size <= 1 or size >= goods - 1:
        return 1
    return min(
        goods * johnson_bound(goods - 1, size - 1) // size,
        goods * johnson_bound(goods - 1, size) // (goods - size),
    )


def most_added(good: int) -> int:
    """An upper bound on dim S_K − dim S_(K−1), for K = ``good``.

    >>> [most_added(good) for good in range(1, 8)]
    [1, 2, 3, 4, 6, 8, 14]
    """
    return sum(johnson_bound(good - 1, size) for size in range(good))
