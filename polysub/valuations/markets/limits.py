"""How large a market may be. Its equilibrium keeps a number for each good and each other good or buyer."""

from collections.abc import Iterator
from contextlib import contextmanager

from polysub.errors import InputError

MAX_MARKET_GOODS = 4096
MAX_MARKET_CELLS = 1 << 25
# A buyer of a few bytes can stand for a table of 2^24 values.
MAX_EXPANDED_VALUES = 1 << 28


def refuse_large_market(goods: int, parts: int) -> None:
    """Refuse a market of so many ``parts``: its buyers, with each row of a weight matrix counted as one."""
    if goods > MAX_MARKET_GOODS:
        raise InputError(f"a market is limited to {MAX_MARKET_GOODS:,} goods, not {goods:,}")
    if goods * parts > MAX_MARKET_CELLS:
        raise InputError(
            f"a market of {goods:,} goods is limited to {MAX_MARKET_CELLS // goods:,} buyers, not {parts:,},"
            " where each row of a weight matrix counts as a buyer"
        )


def refuse_expansion(goods: int, buyers: int) -> None:
    """Refuse to make a table for each of so many buyers."""
    if buyers << goods > MAX_EXPANDED_VALUES:
        raise InputError(
            f"each buyer needs a table, and for {goods} goods at most {MAX_EXPANDED_VALUES >> goods:,}"
            f" are made, not {buyers:,}"
        )


@contextmanager
def for_want_of_substitutes() -> Iterator[None]:
    """Say why a market has met a limit on tables."""
    try:
        yield
    except InputError as error:
        raise InputError(f"not every buyer has a nondecreasing substitute valuation, and {error}") from None
