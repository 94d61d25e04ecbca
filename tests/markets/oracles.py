"""Markets by brute force. A buyer is a dict from quantities to whole values."""

from itertools import product
from operator import mul


def cost(prices, bundle):
    return sum(map(mul, prices, bundle))


def left(supply, bundles):
    return [n - sum(counts) for n, *counts in zip(supply, *bundles, strict=True)]


def optimum(buyers, supply, reserve):
    """The greatest welfare of all allocations, with what is unsold at its reserve."""
    return max(
        sum(v[x] for v, x in zip(buyers, bundles, strict=True)) + cost(reserve, left(supply, bundles))
        for bundles in product(*buyers)
        if min(left(supply, bundles)) >= 0
    )


def demanded(v, prices):
    best = max(value - cost(prices, x) for x, value in v.items())
    return [x for x, value in v.items() if value - cost(prices, x) == best]


def clears(bundles, prices, supply, reserve):
    """Whether the bundles fit in the supply, and whatever is left costs just its reserve."""
    goods = zip(left(supply, bundles), prices, reserve, strict=True)
    return all(n >= 0 and p >= r and (p == r or not n) for n, p, r in goods)


def walrasian_prices(buyers, supply, reserve, ceiling):
    """All whole prices up to a ceiling at which some demanded bundles clear the market."""
    return [
        prices
        for prices in product(*(range(r, ceiling + 1) for r in reserve))
        if any(
            clears(each, prices, supply, reserve) for each in product(*(demanded(v, prices) for v in buyers))
        )
    ]
