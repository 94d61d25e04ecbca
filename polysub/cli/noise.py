"""Telling floating-point noise from a real failure of the substitutes test."""

from dataclasses import dataclass
from decimal import ROUND_UP, Context, Decimal
from fractions import Fraction

from polysub.formats.reading.numbers import Scaled
from polysub.valuations import Valuation, Verdict, is_substitute
from polysub.valuations.compact.base import Compact
from polysub.valuations.compact.bids import Bids
from polysub.valuations.exact import Exact, number_text
from polysub.valuations.table import Table

# Relative to the largest value. Single precision, with its seven digits, errs by less.
_TINY = Fraction(1, 10**6)
_DIGITS_TRUSTED = 12  # of a double's 16


@dataclass(frozen=True)
class Noise:
    """The largest gap, the decimal places to round to, and whether that gives a substitute valuation."""

    gap: Exact
    places: int
    cured: bool


def float_noise(valuation: Valuation | Compact, verdict: Verdict) -> Noise | None:
    """What rounding would do, for a table or bids whose every failure is tiny. The verdict itself stands."""
    if verdict or not isinstance(valuation, Valuation | Bids):
        return None
    gap = max(violation.gap for violation in verdict.violations)
    if isinstance(valuation, Bids):
        largest = Fraction(max(value for _, value in valuation.bids))
    else:
        largest = Fraction(valuation.values.bound, valuation.values.denominator)
    if not 0 < gap <= min(_TINY * largest, Fraction(1, 100)):
        return None
    # The step of the rounding is ten times the gap or more, and ignores digits that a double lacks.
    places = max(
        0, min(-_three_digits(gap).adjusted() - 2, _DIGITS_TRUSTED - 1 - _three_digits(largest).adjusted())
    )
    return Noise(gap, places, is_substitute(_rounded(valuation, places)))


def _rounded(valuation: Valuation | Bids, places: int) -> Valuation | Bids:
    if isinstance(valuation, Bids):
        return Bids(valuation.goods, [(bundle, round(value, places)) for bundle, value in valuation.bids])
    rounded = Scaled(valuation.values.numerators, valuation.values.denominator).rounded(places)
    return Valuation(Table(rounded.numerators, rounded.denominator))


def _three_digits(number: Exact) -> Decimal:
    context = Context(prec=3, rounding=ROUND_UP)
    return context.divide(Decimal(number.numerator), Decimal(number.denominator)).normalize(context)


def size_text(gap: Exact) -> str:
    """A gap as a person can take it in: exactly, or if it is minute, rounded up to three digits.

    >>> size_text(Fraction(1, 3)), size_text(Fraction(4, 10**17)), size_text(Fraction(1, 3 * 10**9))
    ('1/3', '4e-17', 'about 3.34e-10')
    """
    if gap * 10**4 >= 1:
        return number_text(gap)
    short = _three_digits(gap)
    return f"{short:e}" if Fraction(short) == gap else f"about {short:e}"
