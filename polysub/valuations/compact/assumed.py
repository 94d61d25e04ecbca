"""A user's own function as a buyer."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from polysub.errors import InputError
from polysub.valuations.bundles import bundle_text, members
from polysub.valuations.buyer import BaseBuyer
from polysub.valuations.checks.substitutes import Verdict, check
from polysub.valuations.compact.base import MAX_COMPACT_GOODS, Compact
from polysub.valuations.exact import Exact, exact
from polysub.valuations.table import MAX_GOODS
from polysub.valuations.valuation import (
    Buyer,
    checked_buyer,
    checked_names,
    count_and_names,
    refuse_unless_callable,
)


@dataclass(frozen=True, init=False, repr=False)
class AssumedSubstitute(Compact):
    """A function of the bundle, which markets ASSUME to be a nondecreasing substitute and do not check.

    If it is not one, demands, allocations, prices and payments may be wrong with no sign of it. As in
    ``Valuation.from_function``, the bundle is a frozenset of goods' numbers, or of names if given.

    >>> v = AssumedSubstitute(lambda bundle: min(len(bundle), 2), 1000)
    >>> v([5, 50, 500])
    2
    """

    function: Callable[[frozenset[Any]], object]
    names: tuple[str, ...] | None
    _goods: int
    assumed = True

    def __init__(self, function: Callable[[frozenset[Any]], object], goods: int | Sequence[str]) -> None:
        refuse_unless_callable(function)
        count, names = count_and_names(goods, MAX_COMPACT_GOODS)
        vars(self).update(function=function, names=names, _goods=count)
        if empty := self._value(0):
            raise InputError(f"the empty bundle must be worth 0, not {empty}")

    def __repr__(self) -> str:
        return f"<AssumedSubstitute on {self.goods:,} goods>"

    @property
    def goods(self) -> int:
        """K, the number of goods."""
        return self._goods

    def verdict(self) -> Verdict:
        """What ``check`` finds on the table. Nothing is assumed here."""
        if self.goods > MAX_GOODS:
            raise InputError(
                f"a function can be tested only through its table, for up to {MAX_GOODS} goods,"
                f" not {self.goods:,}"
            )
        return check(self.valuation())

    def _numbers(self) -> Iterable[Exact]:
        return ()  # no denominator is known, so markets keep this buyer's values as fractions

    def _value(self, bundle: int) -> Exact:
        goods, names = members(bundle), self.names
        value = self.function(frozenset(names[good - 1] for good in goods) if names else frozenset(goods))
        try:
            return exact(value)
        except InputError as error:
            raise InputError(f"bundle {bundle_text(bundle, names)}: {error}") from None


# What markets take: any ``Buyer``, or a multi-unit valuation.
AnyBuyer: TypeAlias = Buyer | BaseBuyer


def known(thing: object) -> BaseBuyer:
    """A caller's buyer. One of the caller's own making is assumed to be a substitute."""
    if isinstance(thing, BaseBuyer):
        return thing
    buyer = checked_buyer(thing)
    names = checked_names(getattr(buyer, "names", None), buyer.goods)
    number = {name: n for n, name in enumerate(names or (), 1)}
    return AssumedSubstitute(lambda a: buyer(sorted(number.get(x, x) for x in a)), names or buyer.goods)
