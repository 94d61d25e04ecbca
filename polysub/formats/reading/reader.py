"""The one way in: open the container, decide its layout, and build the buyers."""

import os
import warnings
from functools import partial
from typing import IO, TYPE_CHECKING, Any, TypeAlias, Unpack

from polysub.errors import InputError
from polysub.formats.kinds import AnyValuation
from polysub.formats.reading.buyers import Market, market_of
from polysub.formats.reading.containers.archives import Arrays
from polysub.formats.reading.containers.opening import Bidding, Container, opened
from polysub.formats.reading.containers.trees import Tree
from polysub.formats.reading.decision import Account, attempt, decide
from polysub.formats.reading.layouts import arrays, cats, sheets, trees
from polysub.formats.reading.listing import Entry
from polysub.formats.reading.options import Hints, Purpose, ReadingWarning, ReadOptions, checked
from polysub.runtime.files import FilePath

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "FilePath | IO[Any] | DataFrame"


def read_all(file: Source, **options: Unpack[ReadOptions]) -> list[AnyValuation]:
    """Every valuation in a file, given by its path or as an open stream, or in a pandas DataFrame.

    Each is a ``Valuation``, unless the file holds multi-unit valuations, compact buyers, or more than tables
    could hold. With ``levels``, ``bases`` or ``sparse``, or with ``infeasible`` and a value of -inf, it is a
    ``PartialValuation``.

    The options are those of the command line: see ``ReadOptions``. A file that is faulty or ambiguous
    raises ``InputError``, with the place and the option that settles it.
    """
    return _market(file, options, "tables").buyers


def read(file: Source, **options: Unpack[ReadOptions]) -> AnyValuation:
    """The single valuation in a file, or the one that ``bidder`` picks. See ``read_all``.

    >>> import io
    >>> read(io.StringIO("Bundle;Value\\npear;7,5\\napple;5\\n"), fill=True).values
    (0, 5, Fraction(15, 2), Fraction(15, 2))
    """
    found: AnyValuation = _market(file, options, "tables", single=True).buyers[0]
    return found


def read_market(file: Source, **options: Unpack[ReadOptions]) -> tuple[list[AnyValuation], list[str | None]]:
    """``read_all``, with additive buyers kept compact, and each bidder's name or None."""
    market = _market(file, options, "market")
    return market.buyers, market.names


def _market(file: Source, options: ReadOptions, purpose: Purpose, single: bool = False) -> Market:
    account = account_of(file, options, purpose, single)
    for message in account.said():  # a note is often the reason for a refusal
        warnings.warn(message, ReadingWarning, stacklevel=3)
    if isinstance(market := account.result, Market):
        return market
    raise InputError(f"{os.fspath(file)}: {market}" if isinstance(file, str | os.PathLike) else str(market))


def account_of(file: Source, options: ReadOptions, purpose: Purpose, single: bool) -> Account:
    """How a file is read. The account's result is a ``Market``, or the ``InputError`` that refuses it."""
    (hints, finish), progress = checked(options, purpose, single), options.get("progress")
    outer = attempt(partial(opened, file, options.get("format"), options.get("encoding"), progress))
    if not outer.fits:
        return outer
    account = decide(lambda: market_of(_entries(outer.result, hints), finish))
    account.notes = outer.notes | account.notes
    return account


def _entries(container: Container, hints: Hints) -> list[Entry]:
    if isinstance(container, Tree):
        return trees.entries(container, hints)
    if isinstance(container, Arrays):
        return arrays.entries(container, hints)
    if isinstance(container, Bidding):
        return cats.entries(container, hints)
    return sheets.entries(container, hints)
