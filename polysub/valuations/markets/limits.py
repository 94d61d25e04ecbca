"""How large a market may be. Its equilibrium keeps a number for each good and each other good or buyer."""

from polysub.errors import InputError

MAX_MARKET_GOODS = 4096
MAX_MARKET_CELLS = 1 << 25


def refuse_large_market(goods: int, parts: int) -> None:
    """Refuse a market of so many ``parts``: its buyers, with each row of a weight matrix counted as one."""
    if goods > MAX_MARKET_GOODS:
        raise InputError(f"a market is limited to {MAX_MARKET_GOODS:,} goods, not {goods:,}")
    if goods * parts > MAX_MARKET_CELLS:
        raise InputError(
            f"a market of {goods:,} goods is limited to {MAX_MARKET_CELLS // goods:,} buyers, not {parts:,},"
            " where each row of a weight matrix counts as a buyer"
        )
