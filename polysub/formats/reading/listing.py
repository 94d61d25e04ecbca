"""What every format's adapter hands over: an ``Entry`` for each valuation, which loads as a ``Listing``."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from polysub.errors import InputError, shown
from polysub.formats.kinds import AnyValuation
from polysub.formats.reading.numbers import Place, Scaled, scaled
from polysub.formats.reading.options import Options
from polysub.valuations.exact import Exact, exact, number_text, ratio
from polysub.valuations.partial.valuation import infinite_under
from polysub.valuations.table import Integers, magnitude

# What says which bundle a value belongs to. The file may spell out bundles, make bids, or state that it goes
# by bit mask. An option may give the order. In the last three cases nothing does, and bit masks are assumed.
Source: TypeAlias = Literal["bundles", "bids", "masks", "option", "list", "bare list", "row numbers"]


@dataclass(frozen=True)
class Values:
    """A file's values. Those at the positions ``infeasible`` are infinite, and stand as 0 in ``numbers``."""

    numbers: Scaled
    infeasible: tuple[int, ...] = ()

    def __len__(self) -> int:
        return len(self.numbers.numerators)

    def text(self, n: int) -> str:
        number = ratio(int(self.numbers.numerators[n]), self.numbers.denominator)
        return "infeasible" if n in self.infeasible else number_text(number)


@dataclass(frozen=True)
class Listing:
    """One bidder's values, and the bit mask of each one's bundle.

    ``bundles`` is None for all 2^K in order, and under --additive for all single goods in order.
    """

    goods: int
    names: tuple[str, ...] | None
    values: Values
    place: Place
    bundles: Integers | None
    source: Source

    @property
    def words(self) -> int:
        """The length of the longest numerator, in machine words."""
        return magnitude(self.values.numbers.numerators).bit_length() // 64 + 1


@dataclass(frozen=True)
class Deferred:
    """A valuation that is no function on sets with a table: ``what`` it is, and its ``size`` in values."""

    build: Callable[[], AnyValuation]
    what: str
    size: int = 0


@dataclass(frozen=True)
class Entry:
    """One of a file's valuations. It is loaded only if chosen, so that a fault in it spoils no other."""

    load: Callable[[], Listing | Deferred]
    label: str = ""
    name: str | None = None


def read_values(
    entries: Sequence[Any], place: Place, options: Options, parse: Callable[[Any], Exact] = exact
) -> Values:
    """The exact values of ints and strings, among which an infinity may mark an infeasible bundle."""
    if options.incomplete:
        unknown = tuple(n for n, entry in enumerate(entries) if entry in (None, ""))
        return Values(scaled(["0" if e in (None, "") else e for e in entries], place, parse), unknown)
    try:
        return Values(scaled(entries, place, parse))
    except InputError:
        marks = {n: mark for n, entry in enumerate(entries) if (mark := infinite_under(entry))}
        if not marks:
            raise
    for n, mark in marks.items():
        if mark != options.convention or not options.allows_infeasible:
            raise InputError(f"{place(n)}: {shown(entries[n])} is not a number{_advice(mark, options)}")
    finite = ["0" if n in marks else entry for n, entry in enumerate(entries)]
    return Values(scaled(finite, place, parse), tuple(marks))


def _advice(mark: str, options: Options) -> str:
    if options.additive:
        return ""
    if options.levels:
        return f"; it marks a bundle that is no basis under --convention {mark}, not {options.convention}"
    if mark == "max":
        return "; if it marks an infeasible bundle, test the table with check --without-monotonicity"
    return "; an infeasible bundle is -inf, except under --levels with --convention min"


def finite_numbers(values: Values, place: Place) -> Scaled:
    """The values of a kind of valuation that has no infeasible bundles."""
    if values.infeasible:
        raise InputError(f"{place(values.infeasible[0])}: a value of this kind of valuation must be finite")
    return values.numbers


def feasible(values: Values) -> Integers:
    """Whether each value is finite."""
    kept = np.ones(len(values), dtype=bool)
    kept[list(values.infeasible)] = False
    return kept
