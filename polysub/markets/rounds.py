"""The optimum among substitutes on a few types, when every buyer has room for the whole supply.

``Chains`` is quicker, but may choose another of several optima. Saved results for tables depend on this
choice, and a compact buyer gets what its table would.
"""

from collections.abc import Sequence
from typing import TypeAlias

from polysub.valuations.bidders import Bidder, arrays_of

# A buyer takes a unit of one type, and releases a unit of another or none.
_Trade: TypeAlias = tuple[int, int, int | None]
# For each type that a buyer may release, or none, what it gains by each type in return.
_Offers: TypeAlias = list[tuple[int | None, list[int]]]


def in_rounds(bidders: Sequence[Bidder]) -> list[dict[int, int]]:
    """Each buyer's units of each type. They come in one by one, each by a best chain of fewest trades."""
    units = bidders[0].box.units
    held: list[dict[int, int]] = [{} for _ in bidders]

    def offers_of(buyer: int) -> _Offers:
        own = held[buyer] = {k: count for k, count in sorted(held[buyer].items()) if count}
        *swaps, additions = bidders[buyer].exchanges(*arrays_of(own)).tolist()
        return [(None, additions), *zip(own, swaps, strict=True)]

    def best_chain(new: int) -> tuple[_Trade, ...]:
        """Bellman–Ford over the type in hand, in rounds, so that of equal chains the shortest is kept."""
        best: dict[int | None, tuple[int, tuple[_Trade, ...]]] = {new: (0, ())}
        improved = dict(best)
        while improved:
            frontier, improved = improved, {}
            for taken, (gain, chain) in frontier.items():
                for buyer, own in enumerate(held):
                    if taken is None or own.get(taken) == units[taken]:
                        continue
                    for released, gains in offers[buyer]:
                        if released not in best or gain + gains[taken] > best[released][0]:
                            longer = gain + gains[taken], (*chain, (buyer, taken, released))
                            best[released] = improved[released] = longer
        return best[None][1]

    offers = list(map(offers_of, range(len(bidders))))
    for new in (k for k, count in enumerate(units) for _ in range(count)):
        chain = best_chain(new)
        for buyer, taken, released in chain:
            held[buyer][taken] = held[buyer].get(taken, 0) + 1
            if released is not None:
                held[buyer][released] -= 1
        for buyer in {trade[0] for trade in chain}:
            offers[buyer] = offers_of(buyer)
    return held
