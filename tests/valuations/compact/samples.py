"""Small compact buyers of every family, full of ties, and drawn without the project's generator."""

from fractions import Fraction
from itertools import accumulate

from polysub.speckled import speckled_family
from polysub.valuations import Assignment, Valuation
from polysub.valuations.compact.bids import Bids
from polysub.valuations.compact.laminar import Laminar
from polysub.valuations.compact.speckled import Speckled

# Whole numbers, fractions, the edge of the compiled kernels, and big integers.
UNITS = [1, 1, 1, Fraction(1, 6), 2**53, 10**30]


def assignment(random, goods, unit=1):
    most = random.choice([2, 3 * goods + 3])
    return Assignment(
        [[unit * random.randint(0, most) for _ in range(goods)] for _ in range(random.randint(1, 4))]
    )


def laminar(random, goods, unit=1):
    groups = []
    for _ in range(2 * goods):
        group = set(random.sample(range(1, goods + 1), random.randint(0, goods)))
        if all(group <= other or other <= group or not group & other for other in groups):
            groups.append(group)
    steps = ([unit * random.randint(0, 4) for _ in range(random.randint(0, len(group)))] for group in groups)
    tables = [[0, *accumulate(sorted(each, reverse=True))] for each in steps]
    return Laminar(groups, tables, weights=[unit * random.randint(0, 2) for _ in range(goods)])


def speckled(random, goods, unit=1):
    weights = [unit * (3 * goods - 1 + random.randint(0, 1)) for _ in range(goods)]
    code = {
        "seed": random.randrange(1000),
        "grid": random.choice([1, 2, 7]),
        "residue": random.randint(0, goods),
    }
    return Speckled(weights, unit=unit, **code)


def listed_specks(random, goods, unit=1):
    return speckled_family(goods).member(seed=random.randrange(1000)) if goods > 1 else table(random, goods)


def bids(random, goods, unit=1):
    """A substitute's bids on a few of the goods."""
    own = random.sample(range(1, goods + 1), random.randint(1, min(goods, 4)))
    values = laminar(random, len(own), unit).valuation().values
    return Bids(goods, [([g for n, g in enumerate(own) if a >> n & 1], v) for a, v in enumerate(values)])


def table(random, goods, unit=1):
    return Valuation.from_values(map(laminar(random, goods, unit), range(1 << goods)))


FAMILIES = [assignment, laminar, speckled, listed_specks, bids, table]


def values_of(buyer):
    """The table, one call at a time."""
    return [buyer(bundle) for bundle in range(1 << buyer.goods)]


def minor(buyer, random, size):
    """The table of a few random goods, given a random bundle of the others."""
    goods = random.sample(range(1, buyer.goods + 1), buyer.goods)
    chosen, given = goods[:size], goods[size : size + random.choice([0, 3, random.randrange(buyer.goods)])]
    return minor_at(buyer, chosen, given)


def minor_at(buyer, chosen, given):
    parts = ([good for n, good in enumerate(chosen) if bundle >> n & 1] for bundle in range(1 << len(chosen)))
    values = [buyer([*given, *part]) for part in parts]
    return [value - values[0] for value in values]


def assert_refuted(bidder):
    """Check the prices from the bids: at prices of at least 0, the best payoff is that of some bid."""
    witness = bidder.verdict().prices

    def payoffs(prices, kept=()):
        bids = [((), 0), *bidder.bids]
        return max(value - sum(prices[good - 1] for good in {*goods, *kept}) for goods, value in bids)

    assert all(0 <= low <= high for low, high in zip(witness.p, witness.q, strict=True))
    assert bidder(witness.bundle) - sum(witness.p[good - 1] for good in witness.bundle) == payoffs(witness.p)
    kept = [good for good in witness.bundle if witness.p[good - 1] == witness.q[good - 1]]
    assert payoffs(witness.q, kept) < payoffs(witness.q)
