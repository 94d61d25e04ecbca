"""Slow oracles for single valuations and Algorithm 1. They take plain lists and use nothing of polysub."""

from itertools import combinations, permutations, product

from tests.oracles import bits


def outside(v, bundle):
    return bits(len(v) - 1 - bundle)


def level(v, size):
    return [a for a in range(len(v)) if a.bit_count() == size]


def largest_gaps(v):
    """The most by which each kind of local condition fails, for the kinds that do."""
    everywhere = range(len(v))
    gaps = {
        "monotonicity": [v[a] - v[a | i] for a in everywhere for i in outside(v, a)],
        "submodularity": [
            v[a | i | j] + v[a] - v[a | i] - v[a | j]
            for a in everywhere
            for i, j in combinations(outside(v, a), 2)
        ],
        "s3": [
            v[a | i | j] + v[a | k] - max(v[a | i | k] + v[a | j], v[a | j | k] + v[a | i])
            for a in everywhere
            for i, j, k in permutations(outside(v, a), 3)
        ],
    }
    return {kind: max(found) for kind, found in gaps.items() if max(found, default=0) > 0}


def s3(v, size):
    return all(
        v[a | i | j] + v[a | k] <= max(v[a | i | k] + v[a | j], v[a | j | k] + v[a | i])
        for a in level(v, size - 2)
        for i, j, k in permutations(outside(v, a), 3)
    )


def f4(v, size):
    return all(
        v[a | i | j] + v[a | k | m] <= max(v[a | i | k] + v[a | j | m], v[a | i | m] + v[a | j | k])
        for a in level(v, size - 2)
        for i, j, k, m in permutations(outside(v, a), 4)
    )


def algorithm_one(v):
    """Steps 2 and 3 as printed, but for the sign in Step 3. Returns the values and the sweeps per level."""
    goods = bits(len(v) - 1)
    mu = {k: v[k] for k in goods}
    theta = [sum(mu[k] for k in bits(a)) - v[a] for a in range(len(v))]
    sweeps = {}
    for size in range(2, len(goods) + 1):
        pairs = [(a, i, j) for a in level(v, size - 2) for i, j in combinations(outside(v, a), 2)]
        for a, i, j in pairs:
            theta[a | i | j] = max(theta[a | i | j], theta[a | i] + theta[a | j] - theta[a])
        sweeps[size], before = 0, None
        while before != theta:
            sweeps[size], before = sweeps[size] + 1, list(theta)
            for a, i, j in pairs:
                for k in outside(v, a | i | j):
                    least = min(theta[a | i | k] + theta[a | j], theta[a | j | k] + theta[a | i])
                    theta[a | i | j] = max(theta[a | i | j], least - theta[a | k])
    for k in goods:
        mu[k] = max(mu[k], *(theta[a | k] - theta[a] for a in range(len(v)) if not a & k))
    return [sum(mu[k] for k in bits(a)) - theta[a] for a in range(len(v))], sweeps


def assignment_value(weights, bundle):
    """Try every way to give each row a good of the bundle, or none."""
    if not weights:
        return 0
    first, *rest = weights
    taken = (first[k.bit_length() - 1] + assignment_value(rest, bundle - k) for k in bits(bundle))
    return max([assignment_value(rest, bundle), *taken])


def assignment_values(weights):
    return [assignment_value(weights, bundle) for bundle in range(1 << len(weights[0]))]


def best_welfare(tables):
    """Try every way to give each good to a buyer, or to none."""
    goods = bits(len(tables[0]) - 1)
    return max(
        sum(
            v[sum(k for k, owner in zip(goods, owners, strict=True) if owner == n)]
            for n, v in enumerate(tables)
        )
        for owners in product(range(len(tables) + 1), repeat=len(goods))
    )
