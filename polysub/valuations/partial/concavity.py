"""M♮-concavity with infeasible bundles, reduced to the substitutes test (docs/proofs/exchange.md)."""

import numpy as np

from polysub.errors import InputError
from polysub.valuations.bundles import mask_of
from polysub.valuations.checks.substitutes import check
from polysub.valuations.partial.exchange import ExchangeVerdict, failing_exchange
from polysub.valuations.partial.orders import sizes_of
from polysub.valuations.partial.valuation import PartialValuation, as_partial, heights_of
from polysub.valuations.table import (
    MAX_GOODS,
    Integers,
    Table,
    bundle_sizes,
    halves,
    integer_type,
    refuse_if_huge,
)
from polysub.valuations.valuation import Buyer, Valuation


def check_concavity(function: PartialValuation | Buyer) -> ExchangeVerdict:
    """Test M♮-concavity, for up to 24 goods: the substitutes property without monotonicity.

    The feasible bundles are tested too. Under the min convention this tests M♮-convexity.

    >>> bool(check_concavity(PartialValuation.from_values([0, 3, 4, "-inf"])))
    True
    >>> print(check_concavity(PartialValuation.from_values([0, "-inf", 4, 9])).exchange.describe())
    v({1,2}) + v({}) = 9, and no exchange of good 1 does as well:
      for nothing: v({2}) + v({1}) is infeasible
    """
    partial = as_partial(function)
    if partial.goods > MAX_GOODS:
        raise InputError(f"M♮-concavity is tested on up to {MAX_GOODS} goods, not {partial.goods}")
    found = concavity_failure(partial.goods, partial.bundles, heights_of(partial))
    return ExchangeVerdict(found and failing_exchange(partial, *found, alone=True))


def concavity_failure(goods: int, bundles: Integers, heights: Integers) -> tuple[int, int, int] | None:
    """The bundles X and Y and the good i of a failing exchange, for heights from 0 on the feasible bundles.

    With a penalty M above twice their range, g(A) = max over feasible B of f(B) − M·|A Δ B| is finite, and is
    M♮-concave just when f is. Adding M·|A| makes it nondecreasing.
    """
    penalty = 2 * int(heights.max()) + 1
    bound = penalty * (2 * goods + 3)
    refuse_if_huge(bound, 1 << goods)
    kind = integer_type(bound)
    table = np.full(1 << goods, -penalty * (goods + 1), dtype=kind)
    table[bundles] = heights
    for bit in range(goods):
        without, with_good = halves(table, bit)
        np.maximum(without, with_good - penalty, out=without)
        np.maximum(with_good, without - penalty, out=with_good)
    table += bundle_sizes(goods).astype(kind) * penalty - table[0]
    violation = check(Valuation(Table(table))).violation
    if violation is None:
        return None

    def source(bundle: int) -> int:
        """The feasible bundle that gives g its value."""
        distances = sizes_of(bundles ^ bundle).astype(kind)
        return int(bundles[np.argmax(heights.astype(kind) - distances * penalty)])

    base, chosen = mask_of(violation.bundle), violation.goods
    return source(base | mask_of(chosen[:2])), source(base | mask_of(chosen[2:])), chosen[0]
