"""Slow oracles, written straight from the definitions. They take plain lists and use nothing of polysub."""


def bits(bundle):
    return [1 << n for n in range(bundle.bit_length()) if bundle >> n & 1]


def nondecreasing(v):
    return all(v[a] <= v[b] for a in range(len(v)) for b in range(len(v)) if a & b == a)


def m_natural_concave(v):
    """The M♮ exchange axiom of Murota and Shioura."""
    return all(
        any(v[x] + v[y] <= v[x ^ i | j] + v[(y | i) ^ j] for j in [0, *bits(y & ~x)])
        for x in range(len(v))
        for y in range(len(v))
        for i in bits(x & ~y)
    )


def substitute(v):
    return v[0] == 0 and nondecreasing(v) and m_natural_concave(v)


def demanded(v, prices):
    payoffs = [value - sum(p for n, p in enumerate(prices) if a >> n & 1) for a, value in enumerate(v)]
    best = max(payoffs)
    return [a for a, payoff in enumerate(payoffs) if payoff == best]


def breaks_the_definition(v, p, q, goods):
    """Whether prices p ≤ q and a bundle (goods numbered from 1) refute Kelso and Crawford's condition."""
    bundle = sum(1 << (good - 1) for good in goods)
    kept = sum(1 << (good - 1) for good in goods if p[good - 1] == q[good - 1])
    return (
        all(0 <= low <= high for low, high in zip(p, q, strict=True))
        and bundle in demanded(v, p)
        and not any(a & kept == kept for a in demanded(v, q))
    )
