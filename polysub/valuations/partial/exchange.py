"""A failing exchange: the evidence that a function is not M♮-concave, or not a valuated flag."""

from dataclasses import dataclass

from polysub.valuations.bundles import bundle_text, good_text, mask_of, members
from polysub.valuations.checks.substitutes import Violation
from polysub.valuations.display import brief, html_table
from polysub.valuations.exact import Exact, exact, number_text
from polysub.valuations.partial.valuation import PartialValuation


@brief
@dataclass(frozen=True)
class Exchange:
    """Feasible bundles X = ``first`` and Y = ``second``, and a ``good`` i of X − Y that cannot move to Y.

    ``total`` is v(X) + v(Y). ``swaps`` has each good j that Y may give in return, with
    v(X − i + j) + v(Y + i − j), or with None if one of these is infeasible. For M♮-concavity j may also be
    None, for nothing in return. Every sum is below ``total``, or above it under the min convention.
    """

    first: tuple[int, ...]
    second: tuple[int, ...]
    good: int
    total: Exact
    swaps: tuple[tuple[int | None, Exact | None], ...]

    @property
    def gap(self) -> Exact | None:
        """By how much the best swap falls short, or None if every swap is infeasible."""
        return min((exact(abs(self.total - s)) for _, s in self.swaps if s is not None), default=None)

    def describe(self, names: tuple[str, ...] | None = None) -> str:
        """The two bundles, and then a line for each swap."""
        first, second, moved = mask_of(self.first), mask_of(self.second), 1 << self.good - 1

        def pair(change: int, total: Exact | None) -> str:
            terms = " + ".join(f"v({bundle_text(bundle ^ change, names)})" for bundle in (first, second))
            return f"{terms} {'is infeasible' if total is None else '= ' + number_text(total)}"

        lines = [
            f"{pair(0, self.total)}, and no exchange of good {good_text(self.good, names)} does as well:"
        ]
        for good, total in self.swaps:
            change, back = (moved | 1 << good - 1, good_text(good, names)) if good else (moved, "nothing")
            lines.append(f"  for {back}: {pair(change, total)}")
        return "\n".join(lines)


@brief
@dataclass(frozen=True)
class ExchangeVerdict:
    """The result of ``check_concavity`` or ``check_flag``: true if no ``exchange`` fails."""

    exchange: Exchange | None

    def __bool__(self) -> bool:
        return self.exchange is None

    def _repr_html_(self) -> str:
        lines = self.exchange.describe().splitlines() if self.exchange else []
        return html_table([f"The exchange axiom {'holds' if self else 'fails'}"], zip(lines))


def failing_exchange(function: PartialValuation, first: int, second: int, good: int, alone: bool) -> Exchange:
    """The evidence, worked out afresh from the values. With ``alone`` the good may move for nothing."""

    def total(change: int) -> Exact | None:
        one, other = function(first ^ change), function(second ^ change)
        return None if one is None or other is None else exact(one + other)

    moved, sign, before = 1 << good - 1, 1 if function.convention == "max" else -1, total(0)
    swaps: list[tuple[int | None, Exact | None]] = [(None, total(moved))] * alone
    swaps += [(back, total(moved | 1 << back - 1)) for back in members(second & ~first)]
    if (
        before is None
        or not moved & first & ~second
        or any(after is not None and sign * after >= sign * before for _, after in swaps)
    ):
        raise AssertionError("the exchange that was found does not fail")
    return Exchange(members(first), members(second), good, before, tuple(swaps))


def local_exchange(violation: Violation) -> Exchange:
    """A failure of submodularity or S3 as an exchange: good i cannot leave Aij for A, or for Ak."""
    base, (i, j, *k), terms = violation.bundle, violation.goods, violation.terms
    swaps = tuple(zip((None, *k), terms[1:], strict=True))
    return Exchange(tuple(sorted((*base, i, j))), tuple(sorted((*base, *k))), i, terms[0], swaps)
