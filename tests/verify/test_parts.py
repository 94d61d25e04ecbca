"""The verifier's small functions, each against its definition."""

import random
from functools import cache
from itertools import combinations, permutations, product

from sympy import Matrix

from polysub.verify import verifier
from polysub.verify.verifier import Lemma


@cache
def matrices():
    source = random.Random(1)
    shapes = product(range(1, 6), range(1, 6), ([-2, 0, 1, 2, 3], [0, 0, 1, -1]))
    drawn = [[source.choices(entries, k=width) for _ in range(height)] for height, width, entries in shapes]
    drawn += [[*rows, [2 * a - 3 * b for a, b in zip(rows[0], rows[-1], strict=True)]] for rows in drawn]
    return [(rows, Matrix(rows).rank()) for rows in drawn]


def test_the_rank_is_sympys():
    for rows, rank in matrices():
        assert verifier.rank({n: entry for n, entry in enumerate(row) if entry} for row in rows) == rank


def test_cleared_vectors_are_in_lowest_terms():
    assert verifier.cleared({0: 2, 1: 4, 2: 8}, 0, {0: 2, 1: 2}) == {1: 1, 2: 4}


def test_the_image_of_each_bundle():
    for images in permutations((1, 2, 3)):
        moved = [sum(1 << image - 1 for n, image in enumerate(images) if a >> n & 1) for a in range(8)]
        assert verifier.bundle_images(images) == moved


def test_blocks_share_a_size_and_a_highest_good():
    blocks = [verifier.blocks(3, size) for size in range(4)]
    assert blocks == [[[0]], [[1], [2], [4]], [[3], [5, 6]], [[7]]]


@cache
def families():
    """Bundles of one size, and the most of them with no two a swap apart."""
    source, bundles = random.Random(1), [a for a in range(64) if a.bit_count() == 3]
    drawn = [tuple(source.sample(bundles, n % 7)) for n in range(70)]

    def most(family):
        subsets = (some for n in range(len(family) + 1) for some in combinations(family, n))
        return max(len(s) for s in subsets if all((a & b).bit_count() < 2 for a, b in combinations(s, 2)))

    return [(family, most(family)) for family in drawn]


def test_the_most_bundles_with_no_two_a_swap_apart():
    assert all(verifier.most_apart(family) == most for family, most in families())


def test_a_lemma_stands_in_for_just_its_own_sizes():
    counts, ranges = (
        {2: 10, 3: 100, 4: 1000},
        [(low, high) for high in range(1, 6) for low in range(1, high + 1)],
    )
    for low, high in ranges:
        rest = sum(count for size, count in counts.items() if not low <= size <= high)
        assert verifier.most_new(counts, [Lemma(low, high, 1)]) == (
            rest + 1 if 2 <= low <= high <= 4 else 1110
        )
    assert verifier.most_new(counts, [Lemma(2, 3, 5), Lemma(3, 4, 1), Lemma(2, 2, 2), Lemma(4, 4, 3)]) == 3


def test_an_equation_is_the_sum_of_its_four_bundles():
    sums = [frozenset([bundle]) for bundle in range(8)]
    assert [verifier.residue(3, e, sums) for e in range(3)] == [{3, 4, 5, 2}, {3, 4, 6, 1}, {5, 2, 6, 1}]
