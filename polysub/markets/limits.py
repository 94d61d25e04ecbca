"""How large a market may be. Its equilibrium keeps a number for each good and each holder or buyer."""

from collections.abc import Iterator
from contextlib import contextmanager

from polysub.errors import InputError

MAX_MARKET_GOODS = 4096
MAX_MARKET_CELLS = 1 << 25
# Each unit that a buyer has room for takes a chain of trades.
MAX_MARKET_UNITS = 1_000_000
MAX_SUPPLY = 10**18
# A buyer of a few bytes can stand for a table of 2^24 values.
MAX_EXPANDED_VALUES = 1 << 28


def refuse_large_market(goods: int, parts: int, holdings: int = 0) -> None:
    """Refuse a market of so many ``parts``: its buyers, with each row of a weight matrix counted as one.

    ``holdings`` is the most pairs of a buyer and a good that it holds.
    """
    if goods > MAX_MARKET_GOODS:
        raise InputError(f"a market is limited to {MAX_MARKET_GOODS:,} goods, not {goods:,}")
    if goods * parts > MAX_MARKET_CELLS:
        raise InputError(
            f"a market of {goods:,} goods is limited to {MAX_MARKET_CELLS // goods:,} buyers, not {parts:,},"
            " where each row of a weight matrix counts as a buyer"
        )
    if goods * holdings > MAX_MARKET_CELLS:
        raise InputError(
            f"a market of {goods:,} goods is limited to a supply of {MAX_MARKET_CELLS // goods:,} units in"
            f" all, not {holdings:,}"
        )


def refuse_expansion(bundles: int, buyers: int) -> None:
    """Refuse to make a table for each of so many buyers."""
    if buyers * bundles > MAX_EXPANDED_VALUES:
        raise InputError(
            f"each buyer needs a table, and for {bundles:,} bundles at most"
            f" {MAX_EXPANDED_VALUES // bundles:,} are made, not {buyers:,}"
        )


@contextmanager
def for_want_of_substitutes() -> Iterator[None]:
    """Say why a market has met a limit on tables."""
    try:
        yield
    except InputError as error:
        raise InputError(f"not every buyer has a nondecreasing substitute valuation, and {error}") from None
