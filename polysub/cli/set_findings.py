"""What ``check`` says of a function on sets of goods: a table, a compact buyer, or some of the bundles."""

from dataclasses import asdict
from functools import partial
from typing import Any

import click

from polysub.cli.findings import TITLES, Finding, mention_nearest, print_conditions, violation_keys
from polysub.cli.noise import Noise, float_noise, size_text
from polysub.cli.output import print_table, progress
from polysub.valuations import Valuation, Verdict, check
from polysub.valuations.bundles import bundle_text, good_text, mask_of
from polysub.valuations.compact.base import Compact
from polysub.valuations.partial.concavity import check_concavity
from polysub.valuations.partial.exchange import Exchange, local_exchange
from polysub.valuations.partial.flags import check_flag
from polysub.valuations.partial.valuation import PartialValuation
from polysub.valuations.table import MAX_GOODS


def substitutes_finding(valuation: Valuation | Compact, without_monotonicity: bool) -> Finding:
    """It passes by the test for S_K, or by that for M♮-concavity."""
    verdict = check(valuation)
    noise = float_noise(valuation, verdict)
    document = {
        "substitute": verdict.substitute,
        "m_natural_concave": verdict.m_natural_concave,
        **violation_keys(verdict.violations),
        "prices": vars(verdict.prices) if verdict.prices else None,
        "names": valuation.names,
        "noise": {**asdict(noise), "hint": _hint(noise)} if noise else None,
    }
    counted = [v for v in verdict.violations if v.kind != "monotonicity" or not without_monotonicity]
    if without_monotonicity:
        document["exchange"] = _exchange_document(local_exchange(counted[0]) if counted else None)
    show = partial(_show_verdict, valuation.goods, valuation.names, verdict, noise, without_monotonicity)
    if not counted:
        return Finding(True, document, show)
    fails = "monotonicity alone" if verdict.m_natural_concave else TITLES[counted[0].kind]
    return Finding(False, document, show, fails, size_text(counted[0].gap))


def _show_verdict(
    goods: int,
    names: tuple[str, ...] | None,
    verdict: Verdict,
    noise: Noise | None,
    without_monotonicity: bool,
) -> None:
    if not without_monotonicity:
        click.echo(f"{verdict.summary}.")
    elif verdict:
        click.echo("M♮-concave, and nondecreasing: a substitute valuation.")
    elif verdict.m_natural_concave:
        click.echo("M♮-concave. It is not nondecreasing, and so is outside S_K.")
    else:
        click.echo("Not M♮-concave.")
    print_conditions((each, each.describe(names)) for each in verdict.violations)
    if prices := verdict.prices:
        kept = mask_of(good for good in prices.bundle if prices.p[good - 1] == prices.q[good - 1])
        click.echo(
            f"\n{bundle_text(mask_of(prices.bundle), names)} is demanded at prices p, but no bundle demanded"
            f" at q ≥ p keeps {bundle_text(kept, names)}, whose prices did not rise."
        )
        every = range(1, goods + 1)
        in_play = {*prices.bundle, *verdict.violations[0].goods} if goods > MAX_GOODS else set(every)
        rows = [(good_text(good, names), prices.p[good - 1], prices.q[good - 1]) for good in sorted(in_play)]
        rest = next((good for good in every if good not in in_play), None)
        rows += [("each other", prices.p[rest - 1], prices.q[rest - 1])] if rest else []
        print_table(("good", "p", "q"), rows)
    if noise:
        click.echo(f"\n{_hint(noise)}")
    if not verdict and not without_monotonicity:
        mention_nearest(1 << goods)


def _hint(noise: Noise) -> str:
    tiny = (
        f"No condition fails by more than {size_text(noise.gap)}, which may be floating-point noise. If every"
        " digit is meant, the verdict stands."
    )
    if noise.cured:
        return f"{tiny} Changed by --round {noise.places}, it is a substitute valuation."
    return (
        f"{tiny} --round {noise.places} does not cure it; polysub repair changes it to a"
        " substitute valuation."
    )


def concavity_finding(function: PartialValuation) -> Finding:
    """For a table with infeasible bundles, which is in S_K in no case."""
    exchange = check_concavity(function).exchange
    document: dict[str, Any] = {
        "substitute": False,
        "m_natural_concave": not exchange,
        "exchange": _exchange_document(exchange),
        "violation": None,
        "violations": [],
        "prices": None,
        "names": function.names,
        "noise": None,
    }
    feasible = f"{len(function.bundles):,} of its {1 << function.goods:,} bundles are feasible"
    headline = (
        f"Not M♮-concave; {feasible}." if exchange else f"M♮-concave. Only {feasible}, so it is outside S_K."
    )
    return _exchange_finding(function, exchange, document, headline)


def flag_finding(flag: PartialValuation) -> Finding:
    with progress() as bar:
        exchange = check_flag(flag, progress=bar).exchange
    document = {
        "valuated_flag": not exchange,
        "exchange": _exchange_document(exchange),
        "goods": flag.goods,
        "levels": flag.levels,
        "convention": flag.convention,
        "names": flag.names,
    }
    ranks = ", ".join(map(str, flag.levels))
    what = f"valuated matroid of rank {ranks}" if len(flag.levels) == 1 else f"valuated flag of ranks {ranks}"
    headline = f"{'Not a' if exchange else 'A'} {what} on {flag.goods} goods, under {flag.convention}."
    if exchange and len(flag.levels) > 1:
        low, high = len(exchange.first), len(exchange.second)
        headline += f" Level {low} is " + (
            "no valuated matroid." if low == high else f"no quotient of level {high}."
        )
    return _exchange_finding(flag, exchange, document, headline)


def _exchange_finding(
    function: PartialValuation, exchange: Exchange | None, document: dict[str, Any], headline: str
) -> Finding:
    if not exchange:
        return Finding(True, document, partial(click.echo, headline))
    text = f"{headline}\n{exchange.describe(function.names)}"
    by = "infinity" if exchange.gap is None else size_text(exchange.gap)
    return Finding(False, document, partial(click.echo, text), "exchange", by)


def _exchange_document(exchange: Exchange | None) -> dict[str, Any] | None:
    if not exchange:
        return None
    swaps = [{"good": good, "total": total} for good, total in exchange.swaps]
    return {**asdict(exchange), "swaps": swaps, "gap": exchange.gap}
