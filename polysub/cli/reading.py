"""The one way in for every command that takes a valuation."""

import sys
from collections.abc import Callable
from typing import Any, BinaryIO, TypeVar, cast

import click

from polysub.cli.options import Renamed, count_or_names, whole_numbers
from polysub.cli.output import progress
from polysub.errors import InputError
from polysub.formats.kinds import AnyValuation, Incomplete, WholeValuation, refuse_many_tables
from polysub.formats.reading.buyers import Market
from polysub.formats.reading.decision import Account
from polysub.formats.reading.options import CHOICES, Purpose, ReadOptions
from polysub.formats.reading.reader import account_of
from polysub.valuations import Valuation
from polysub.valuations.compact.bids import Bids
from polysub.valuations.partial.extension import extend_flag
from polysub.valuations.partial.valuation import PartialValuation

_Command = TypeVar("_Command", bound=Callable[..., Any])


def _count_or_names(context: click.Context, parameter: click.Parameter, text: str | None) -> object:
    return None if text is None else count_or_names(text)


def _choice(name: str, help: str, **more: Any) -> Callable[[Any], Any]:
    return click.option(f"--{name}", type=click.Choice(CHOICES[name]), help=help, **more)


_OPTIONS = (
    click.option("--bidder", type=int, metavar="N", help="Take only the file's Nth valuation, from 1."),
    _choice(
        "order",
        "The order of a list of values: mask (1, 2, 12, 3, ...), size (1, 2, 3, 4, 12, 13, 14, 23, ...) or"
        " size-colex (1, 2, 3, 4, 12, 13, 23, 14, ...).",
    ),
    click.option("--additive", is_flag=True, help="The file has one value per good, and a row per bidder."),
    click.option("--unit-demand", is_flag=True, help="As --additive, but a bundle is worth its best good."),
    click.option("--weights", is_flag=True, help="The file is one buyer's weight matrix, a column per good."),
    click.option(
        "--levels",
        callback=whole_numbers,
        metavar="L,...",
        help="The file has only the bundles of these sizes: a valuated matroid, or a flag. A list needs"
        " --goods. A command that needs a table takes an extension to S_K.",
    ),
    _choice("convention", 'For --levels. No basis is "-inf" under max, the default, and "inf" under min.'),
    click.option(
        "--units", callback=whole_numbers, metavar="N,...", help="The box of a list or of quantities."
    ),
    click.option("--bases", is_flag=True, help="The file lists the bases of a matroid, which are worth 0."),
    click.option("--sparse", is_flag=True, help="Bundles that are not listed are infeasible, or no bases."),
    click.option("--fill", is_flag=True, help="The rows are XOR bids: a gap gets the best value inside it."),
    click.option("--normalize", "--normalise", "normalize", is_flag=True, help="Subtract v({}) from all."),
    click.option("--round", type=int, metavar="PLACES", help="Round values to so many decimal places."),
    click.option(
        "--multiply",
        "--scale",
        "multiply",
        cls=Renamed,
        metavar="FACTOR",
        help="Multiply values, and then round.",
    ),
    click.option(
        "--goods", callback=_count_or_names, metavar="K|A,B,...", help="The goods' number, or names in order."
    ),
    click.option("--transpose/--no-transpose", default=None, help="Exchange rows and columns first."),
    click.option("--column", multiple=True, metavar="TITLE", help="The column of values; once per bidder."),
    click.option("--bidder-column", metavar="TITLE", help="The column that names the bidders, or none."),
    click.option("--header/--no-header", default=None, help="Whether the first row holds titles or counts."),
    _choice("totals", "Which of a sheet's row and column of sums are totals, to be left out."),
    _choice("layout", "A sheet's layout, where several fit.", metavar="NAME"),
    _choice(
        "bundles",
        "How goods 1 and 2 of three are spelt: numbers (1 2), digits (12), names (a b+c), words (ab c),"
        " letters (ab), bits (110), binary (011) or mask (3). counts: a column of quantities per type.",
        metavar="STYLE",
    ),
    _choice("separator", "What stands between the cells of a line."),
    _choice("decimal", "A table's decimal mark."),
    click.option(
        "--from", "format", type=click.Choice(CHOICES["format"]), help="The format, if it is not detected."
    ),
    click.option("--encoding", metavar="NAME", help="The code page of a text file, such as cp1251."),
    click.option("--sheet", metavar="NAME", help="The workbook's sheet."),
    click.option("--ignore-count", is_flag=True, help="Read a file whose first lines miscount its rows."),
)


given_option = click.option(
    "--bundle",
    "--given",
    "given",
    cls=Renamed,
    metavar="GOODS",
    help="The bundle A of δ(i,j|A), such as 1,3 or apple or {}. By default, where a condition fails.",
)


def given_bundle(text: str | None, valuation: Valuation) -> list[int | str] | None:
    """The goods in the text of --bundle. A name goes before a number."""
    names = valuation.names or ()
    if text is None or text in names:
        return None if text is None else [text]
    words = filter(None, map(str.strip, text.strip("{}").replace("+", ",").split(",")))
    return [
        int(word) if word not in names and word.isdecimal() and len(word) < 20 else word for word in words
    ]


def reading_options(command: _Command) -> _Command:
    """Add the options that say how to read a file. The command collects them as ``**reading``."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def read_one(file: str, reading: dict[str, Any]) -> Valuation:
    """The table of the single valuation in ``file``, where ``-`` is standard input."""
    return as_table(read_any_one(file, reading), file)


def read_all(file: str, reading: dict[str, Any]) -> list[Valuation]:
    """The table of every valuation in ``file``."""
    valuations = read_any(file, reading)
    refuse_many_tables(valuations)
    return [as_table(valuation, file) for valuation in valuations]


def read_any_one(file: str, reading: dict[str, Any]) -> WholeValuation:
    """The single valuation in ``file``, of whatever kind. Levels are extended to a valuation in S_K."""
    return read_market(file, reading, "tables", single=True)[0][0]


def read_any(file: str, reading: dict[str, Any]) -> list[WholeValuation]:
    """Every valuation in ``file``, of whatever kind. Levels are extended to a valuation in S_K."""
    return read_market(file, reading, "tables")[0]


def read_market(
    file: str,
    reading: dict[str, Any],
    purpose: Purpose = "market",
    single: bool = False,
    refuse: Callable[[Any], None] = lambda read: None,
) -> tuple[list[WholeValuation], list[str | None]]:
    """``read_any``, with additive buyers kept compact, and each bidder's name or None.

    Extending levels takes long, so ``refuse`` first sees what was read, and may raise for a command's limit.
    """
    market = _read(file, reading, purpose, single)
    for buyer in market.buyers:
        refuse(buyer)
    refuse_many_tables([each for each in market.buyers if isinstance(each, PartialValuation)])
    return [_whole(valuation, file, reading) for valuation in market.buyers], market.names


def read_incomplete(file: str, reading: dict[str, Any]) -> Incomplete:
    """The known values of the single valuation in ``file``. A null, a blank or a missing row is unknown."""
    found: Incomplete = _read(file, reading, "incomplete", single=True).buyers[0]
    return found


def read_to_test(file: str, reading: dict[str, Any]) -> list[AnyValuation]:
    """Every valuation as the file has it. Bids stay bids wherever they are quicker to test than a table."""
    return read_market_to_test(file, reading)[0]


def read_market_to_test(file: str, reading: dict[str, Any]) -> tuple[list[AnyValuation], list[str | None]]:
    """``read_to_test``, and the bidders' names."""
    market = _read(file, reading, "test")
    return market.buyers, market.names


def _whole(valuation: AnyValuation, file: str, reading: dict[str, Any]) -> WholeValuation:
    if not isinstance(valuation, PartialValuation):
        return valuation
    try:
        if reading.get("sparse") and not reading.get("levels") and not reading.get("bases"):
            raise InputError("only check --without-monotonicity takes a table with infeasible bundles")
        table = extend_flag(valuation)
    except InputError as error:
        raise InputError(f"{_name(file)}: {error}") from None
    done = "negated and extended" if valuation.convention == "min" else "extended"
    every = set(range(1, valuation.goods)) <= set(valuation.levels)
    choice = "" if every else "; another extension may lie in another cell"
    say(file, f"the values are {done} to a valuation in S_K, with a constant added to each level{choice}")
    return table


def as_table(valuation: WholeValuation, file: str) -> Valuation:
    """A valuation of any kind as a table, with a note where that is more than another way to store it."""
    if isinstance(valuation, Valuation):
        return valuation
    try:
        table = valuation.valuation()
    except InputError as error:
        own = "; convert --bidder N gives the table on a bidder's own goods" * isinstance(valuation, Bids)
        raise InputError(f"{_name(file)}: {error}{own}") from None
    if valuation.box.counted:
        say(file, "each unit of a multi-unit valuation is taken as a good of its own")
    return table


def say(file: str, message: str) -> None:
    """Print a note on how a file was read, once in a command."""
    line, context = f"polysub: {_name(file)}: note: {message}", click.get_current_context(silent=True)
    said = context.meta.setdefault("polysub.notes", set()) if context else set()
    if line not in said:
        said.add(line)
        click.echo(line, err=True)


def _name(file: str) -> str:
    return "standard input" if file == "-" else file


def read_account(file: str, reading: dict[str, Any], purpose: Purpose, single: bool = False) -> Account:
    """How ``file`` is read, with its notes printed. They are often the reason for a refusal."""
    with progress() as report:
        options = cast(ReadOptions, {**reading, "progress": report})
        account = account_of(standard_input() if file == "-" else file, options, purpose, single)
    for message in account.said():
        say(file, message)
    if not isinstance(account.result, Market):
        account.result = InputError(f"{_name(file)}: {account.result}")
    return account


def _read(file: str, reading: dict[str, Any], purpose: Purpose, single: bool = False) -> Market:
    if isinstance(result := read_account(file, reading, purpose, single).result, Market):
        return result
    raise result


def standard_input() -> BinaryIO:
    """The stream that ``-`` stands for."""
    if sys.stdin is None:
        raise InputError("standard input is closed")
    return sys.stdin.buffer
