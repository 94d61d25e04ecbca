"""What ``auction`` says of a market, of sets or of quantities."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import click

from polysub.cli.output import print_table
from polysub.markets import AuctionOutcome, Equilibrium
from polysub.markets.market import Market
from polysub.valuations.bundles import good_text
from polysub.valuations.exact import Exact, number_text
from polysub.valuations.table import MAX_GOODS

# How much of a market too large for a table of values is printed for a person.
_ROWS_SHOWN = 10
_GOODS_SHOWN = 3


@dataclass(frozen=True)
class Report:
    """A market's results. The auction and the VCG payments may have been skipped."""

    market: Market
    equilibrium: Equilibrium
    outcome: AuctionOutcome | None
    vcg: Sequence[Exact] | None

    def document(self) -> dict[str, Any]:
        """The answer under --json."""
        market, outcome, found = self.market, self.outcome, self.equilibrium
        best = found.allocation
        shares = [asdict(share) for share in found.shares]
        for share in shares if market.bidders else ():
            share["bidder"] = best.bidders and best.bidders[share["buyer"] - 1]
        return {
            **({"units": market.supply} if market.counted else {"goods": market.box.types}),
            "names": market.names,
            "substitutes": market.substitutes,
            "increment": outcome and outcome.increment,
            "rounds": outcome and outcome.rounds,
            "allocation": outcome and outcome.allocation.bundles,
            "values": outcome and outcome.allocation.values,
            "payments": outcome and outcome.payments,
            "prices": outcome and outcome.prices,
            "welfare": outcome and outcome.allocation.welfare,
            "optimum": best.welfare,
            "bound": outcome.bound if outcome and all(market.substitutes) else None,
            "equilibrium": {
                "exists": bool(found),
                "allocation": best.bundles,
                **({"values": best.values} if market.counted else {}),
                "prices": found.prices,
                "shares": shares,
                "greatest_prices": found.greatest_prices,
            },
            "vcg": self.vcg,
            "bidders": market.bidders,
            "reserve": market.reserve,
            "supply": market.supply,
            "unsold": best.unsold,
        }

    def show(self) -> None:
        """The answer for people."""
        if outcome := self.outcome:
            increment = number_text(outcome.increment)
            click.echo(f"Ascending auction with increment {increment}. Rounds: {outcome.rounds:,}.\n")
        self._print_columns(self._buyers())
        click.echo()
        self._print_columns(self._goods())
        self._print_findings()

    @property
    def _brief(self) -> bool:
        return self.market.box.types > MAX_GOODS

    def _buyers(self) -> dict[str, Sequence[object]]:
        market, outcome, best = self.market, self.outcome, self.equilibrium.allocation
        numbers = range(len(market.buyers))
        columns: dict[str, Sequence[object]] = {
            "buyer": [str(best.label(n + 1)) if best.bidders else n + 1 for n in numbers],
            "strong " * market.counted + "substitute": list(map(self._standing, numbers)),
        }
        if outcome:
            columns["wins"] = list(map(self._text, outcome.allocation.bundles))
            columns["value"], columns["pays"] = outcome.allocation.values, outcome.payments
        columns["optimal quantities" if market.counted else "optimal bundle"] = list(
            map(self._text, best.bundles)
        )
        if not outcome:
            columns["value"] = best.values
        if self.vcg:
            columns["VCG payment"] = self.vcg
        return columns

    def _goods(self) -> dict[str, Sequence[object]]:
        market, found = self.market, self.equilibrium
        types, several = range(1, market.box.types + 1), set(market.supply) != {1}
        columns: dict[str, Sequence[object]] = {market.box.noun: [good_text(k, market.names) for k in types]}
        if market.counted or several:
            columns["units"] = market.supply
        if any(market.reserve):
            columns["reserve"] = market.reserve
        if self.outcome:
            columns["lowest " * (max(market.supply) > 1) + "auction price"] = self.outcome.prices
        if found.greatest_prices:
            columns["least Walrasian price"] = found.prices or ()
            columns["greatest"] = ["no limit" if price is None else price for price in found.greatest_prices]
        else:
            columns["Walrasian price"] = found.prices or ["none"] * len(types)
        if any(unsold := found.allocation.unsold):
            columns["unsold at the optimum"] = unsold
        return columns

    def _standing(self, buyer: int) -> str:
        """A table that decreases may have the substitutes property all the same, so it gets no plain no."""
        if self.market.substitutes[buyer]:
            return "yes"
        table = self.market.buyers[buyer].tabulated()
        table.box.maximise_below(disposing := table.values.numerators.copy())
        return "no" if (disposing == table.values.numerators).all() else "not monotone"

    def _text(self, bundle: Sequence[int]) -> str:
        if self._brief and len(bundle) > _GOODS_SHOWN:
            return f"{len(bundle):,} goods"
        return self.equilibrium.allocation.text(bundle)

    def _print_columns(self, columns: dict[str, Sequence[object]]) -> None:
        rows = list(zip(*columns.values(), strict=True))
        shown = rows[:_ROWS_SHOWN] if self._brief else rows
        print_table(list(columns), shown)
        if len(shown) < len(rows):
            click.echo(f"and {len(rows) - len(shown):,} more, which --json lists")

    def _print_findings(self) -> None:
        market, found, best = self.market, self.equilibrium, self.equilibrium.allocation
        optimum = best.welfare
        if outcome := self.outcome:
            welfare = outcome.allocation.welfare
            click.echo(
                f"\nWelfare {number_text(welfare)} against an optimum of {number_text(optimum)}:"
                f" a loss of {number_text(optimum - welfare)}."
            )
            promise = "For substitutes the loss is"
            if not all(market.substitutes):
                promise = "Were all substitutes, the loss would be"
            goods = "K times the increment" if set(market.supply) == {1} else "an increment for each unit"
            click.echo(f"{promise} at most {goods}, which is {number_text(outcome.bound)}.")
        else:
            click.echo(f"\nThe optimal welfare is {number_text(optimum)}.")
        if any(market.reserve):
            rule = " For VCG, the seller is one more buyer with those values." * bool(self.vcg)
            click.echo(f"Welfare counts what is unsold at its reserve.{rule}")
        if (fractional := found.fractional_welfare) is not None:
            click.echo(
                "\nNo Walrasian equilibrium exists, because these fractions of bundles reach welfare"
                f" {number_text(fractional)}, above the optimum."
            )
            rows = [(best.label(s.buyer), best.text(s.bundle), s.weight, s.value) for s in found.shares]
            print_table(("buyer", "quantities" if market.counted else "bundle", "weight", "value"), rows)
