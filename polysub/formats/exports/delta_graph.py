"""A valuation's δ graph at one bundle, for pictures and for GraphML."""

from dataclasses import dataclass
from itertools import combinations

from polysub.errors import InputError
from polysub.valuations import Valuation, check
from polysub.valuations.bundles import BundleLike, as_bundle, bundle_text, mask_of, members
from polysub.valuations.exact import Exact


@dataclass(frozen=True)
class DeltaGraph:
    """δ(i,j|A) for each pair i < j of the ``goods`` outside A = ``given``.

    ``violated`` is the triangle whose least δ is furthest below the other two, if S3 fails at A.
    """

    given: int
    goods: tuple[int, ...]
    deltas: dict[tuple[int, int], Exact]
    violated: tuple[int, ...] | None

    def in_violation(self, pair: tuple[int, int]) -> bool:
        return set(pair) <= set(self.violated or ())


def delta_graph(valuation: Valuation, given: BundleLike | None) -> DeltaGraph:
    """By default A is where S3 fails worst, or else submodularity, and the empty bundle if neither does."""
    if given is None:
        faults = [fault for fault in check(valuation).violations if fault.kind != "monotonicity"]
        given = mask_of(faults[-1].bundle) if faults else 0
    base = as_bundle(given, valuation.goods, valuation.names)
    goods = members(len(valuation.values) - 1 - base)
    if len(goods) < 2:
        raise InputError(f"a δ graph needs two goods outside {bundle_text(base, valuation.names)}")
    deltas = {(i, j): valuation.delta(i, j, base) for i, j in combinations(goods, 2)}

    def gap(triangle: tuple[int, ...]) -> Exact:
        least, second, _ = sorted(deltas[pair] for pair in combinations(triangle, 2))
        return second - least

    worst = max(combinations(goods, 3), key=gap, default=None)
    return DeltaGraph(base, goods, deltas, worst if worst and gap(worst) else None)
