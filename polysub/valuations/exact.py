"""Exact numbers: reading them without rounding, and writing them without loss."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import Any, TypeAlias

from polysub.errors import InputError, shown
from polysub.valuations.labels import by_label

Exact: TypeAlias = int | Fraction

# Below the 4,300 digits that Python prints, with room for the sums and prices in a report.
MAX_DIGITS = 4000
TOO_LARGE: int = 10**MAX_DIGITS

_SHORT_PLACES = 6
_FRACTION = re.compile(r"([+-]?[0-9]+)\s*/\s*([0-9]+)")
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")


def ratio(numerator: int, denominator: int) -> Exact:
    """The quotient, as an int where it is whole."""
    whole, rest = divmod(numerator, denominator)
    return Fraction(numerator, denominator) if rest else whole


def exact(value: object) -> Exact:
    """The exact value of an integer, fraction, decimal, string or float.

    A float stands for its shortest decimal form. NaN, infinity and booleans are refused.

    >>> exact("15/2"), exact(0.1), exact("1e3")
    (Fraction(15, 2), Fraction(1, 10), 1000)
    """
    if type(value) is int:
        return value
    if isinstance(value, str):
        return _parse(value.strip())
    if not isinstance(value, bool):
        if isinstance(value, Integral):
            return int(value)
        if isinstance(value, Rational):
            return ratio(int(value.numerator), int(value.denominator))
        if isinstance(value, Real | Decimal):
            return _parse(str(value))
    raise InputError(f"{shown(value)} is not a number")


def positive(value: object, what: str) -> Exact:
    """A caller's number, refused unless it is above 0."""
    try:
        number = exact(value)
    except InputError as error:
        raise InputError(f"{what}: {error}") from None
    if number <= 0:
        raise InputError(f"{what} must be positive, not {shown(value)}")
    return number


def listed(things: object, what: str) -> list[Any]:
    """A caller's list, tuple, array or iterator, refused if it is text or has no order."""
    if not isinstance(things, str | bytes | Mapping | Set) and isinstance(things, Iterable):
        with suppress(TypeError):  # an array with no axes
            things = iter(things)
        if isinstance(things, Iterator):
            return list(things)
    raise InputError(f"{what} must be a list, not {shown(things)}")


def exact_list(
    values: object,
    what: str,
    goods: int | None = None,
    *,
    signed: bool = True,
    names: Sequence[str] | None = None,
    noun: str = "good",
) -> list[Exact]:
    """A caller's list of numbers: one per good if ``goods`` is given, and none negative unless ``signed``.

    A Series or a dict goes by its labels, among them the goods' ``names``.
    """
    numbers = []
    for position, value in enumerate(listed(by_label(values, what, names, noun), what), 1):
        try:
            numbers.append(exact(value))
            if not signed and numbers[-1] < 0:
                raise InputError(f"{number_text(numbers[-1])} is negative")
        except InputError as error:
            raise InputError(f"{what}, entry {position}: {error}") from None
    if goods is not None and len(numbers) != goods:
        raise InputError(f"{what}: there are {goods} {noun}s but {len(numbers)} numbers")
    return numbers


def over_common_denominator(numbers: Sequence[Exact]) -> tuple[list[int], int]:
    """Whole numerators, and the least denominator that they share."""
    denominator = math.lcm(*{number.denominator for number in numbers})
    return [number.numerator * (denominator // number.denominator) for number in numbers], denominator


def _parse(text: str) -> Exact:
    if match := _FRACTION.fullmatch(text):
        if max(len(match[1].lstrip("+-")), len(match[2])) > MAX_DIGITS:
            raise _too_long(text)
        if not int(match[2]):
            raise InputError(f"{shown(text)} divides by zero")
        return ratio(int(match[1]), int(match[2]))
    if match := _DECIMAL.fullmatch(text):
        sign, whole, decimals, exponent = match.groups("")
        if len(exponent) > 12:
            raise _too_long(text)
        shift = int(exponent or 0) - len(decimals)
        if max(len(whole + decimals) + max(shift, 0), -shift) > MAX_DIGITS:
            raise _too_long(text)
        digits = int(sign + whole + decimals)
        return ratio(digits * 10 ** max(shift, 0), 10 ** max(-shift, 0))
    raise InputError(f"{shown(text)} is not a number")


def _too_long(text: str) -> InputError:
    return InputError(f"{shown(text)} has more than {MAX_DIGITS} digits")


def to_json(number: Exact) -> int | str:
    """A JSON number for an integer, and a string such as "15/2" for any other rational."""
    return number.numerator if number.denominator == 1 else str(number)


def _decimal_places(denominator: int) -> int | None:
    """How many decimal places write every multiple of 1/denominator, or None if no allowed number does."""
    twos = (denominator & -denominator).bit_length() - 1
    rest, fives = denominator >> twos, 0
    while rest % 5 == 0:
        rest, fives = rest // 5, fives + 1
    return max(twos, fives) if rest == 1 and max(twos, fives) < MAX_DIGITS else None


def decimal_text(number: Exact) -> str | None:
    """The number as a decimal, or None if it has no exact one within the limit on digits.

    >>> decimal_text(exact("-1/8")), decimal_text(exact("1/3"))
    ('-0.125', None)
    """
    if number.denominator == 1:
        return str(number)
    places = _decimal_places(number.denominator)
    if places is None:
        return None
    whole, rest = divmod(abs(number.numerator) * 10**places // number.denominator, 10**places)
    if len(str(whole)) + places > MAX_DIGITS:
        return None
    return f"{'-' if number < 0 else ''}{whole}.{rest:0{places}}"


def number_text(number: Exact) -> str:
    """A number as a person reads it, and still exactly: a decimal where that is short, or else a fraction.

    >>> number_text(exact("3149/100")), number_text(exact("1/3")), number_text(exact("1/1024"))
    ('31.49', '1/3', '1/1024')
    """
    fraction, decimal = str(number), decimal_text(number)
    if decimal and (len(decimal.partition(".")[2]) <= _SHORT_PLACES or len(decimal) <= len(fraction)):
        return decimal
    return fraction
