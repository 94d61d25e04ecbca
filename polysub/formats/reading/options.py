"""How to read a file, where the file does not say."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypedDict

from polysub.errors import InputError, shown, whole_number
from polysub.formats.reading.numbers import Scaled
from polysub.runtime.progress import Progress
from polysub.valuations.compact.base import MAX_COMPACT_GOODS
from polysub.valuations.exact import MAX_DIGITS, Exact, positive
from polysub.valuations.partial.orders import MAX_LEVEL_GOODS, ORDERS, checked_levels
from polysub.valuations.partial.valuation import CONVENTIONS
from polysub.valuations.table import MAX_GOODS
from polysub.valuations.valuation import checked_names

FORMATS = ("json", "csv", "tsv", "xlsx", "npz", "cats")
EXTENSIONS = {f".{name}": name for name in FORMATS} | {".jsonl": "json", ".ndjson": "json"}
BUNDLE_STYLES = ("numbers", "digits", "names", "words", "letters", "bits", "binary", "mask", "counts")
DECIMAL_MARKS = ("point", "comma")


class ReadingWarning(UserWarning):
    """The reader followed a convention that the file could not confirm."""


def note(message: str) -> None:
    warnings.warn(message, ReadingWarning, stacklevel=2)


class ReadOptions(TypedDict, total=False):
    """The keyword options of ``read`` and ``read_all``. Each is the command-line option of the same name."""

    format: str | None  # --from
    encoding: str | None
    decimal: str | None
    bundles: str | None
    goods: int | Sequence[str] | None
    sheet: str | None
    column: str | Sequence[str]
    bidder: int | None
    fill: bool
    normalize: bool
    multiply: Exact | str
    scale: Exact | str  # the older name of multiply
    round: int | None
    order: str | None
    additive: bool
    levels: int | Sequence[int] | None
    convention: str | None
    infeasible: bool  # check --without-monotonicity
    sparse: bool
    bases: bool
    ignore_count: bool
    progress: Progress | None


@dataclass(frozen=True)
class Options:
    """``ReadOptions``, checked."""

    format: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    bundles: str | None = None
    goods: int | None = None
    names: tuple[str, ...] | None = None
    sheet: str | None = None
    columns: tuple[str, ...] = ()
    bidder: int | None = None
    fill: bool = False
    normalize: bool = False
    scale: Exact = 1
    round: int | None = None
    order: str | None = None
    additive: bool = False
    levels: tuple[int, ...] | None = None
    convention: str = "max"
    infeasible: bool = False
    sparse: bool = False
    bases: bool = False
    incomplete: bool = False
    ignore_count: bool = False
    progress: Progress | None = None
    only_to_test: bool = False  # so that a few bids need not become a large table

    def __post_init__(self) -> None:
        clashes = {
            "--additive and --order": self.additive and self.order,
            "--additive and --levels": self.additive and self.levels,
            "--additive and --sparse": self.additive and self.sparse,
            "--fill and --levels": self.fill and self.levels,
            "--fill and --sparse": self.fill and self.sparse,
        }
        for pair, given in clashes.items():
            if given:
                raise InputError(f"{pair} exclude each other")
        if self.convention == "min" and not self.levels:
            raise InputError("--convention min needs --levels")

    @classmethod
    def of(cls, given: ReadOptions) -> "Options":
        if unknown := sorted(given.keys() - ReadOptions.__annotations__.keys()):
            raise TypeError(f"there is no reading option {unknown[0]!r}")
        goods, column = given.get("goods"), given.get("column", ())
        bidder, places = given.get("bidder"), given.get("round")
        levels = given.get("levels")
        names = checked_names(goods, len(goods)) if isinstance(goods, Sequence) else None
        count = goods if names is None else len(names)
        return cls(
            format=one_of(given.get("format"), FORMATS, "the format"),
            encoding=given.get("encoding"),
            decimal=one_of(given.get("decimal"), DECIMAL_MARKS, "--decimal"),
            bundles=one_of(given.get("bundles"), BUNDLE_STYLES, "--bundles"),
            goods=None if count is None else whole_number(count, "the number of goods", 1, MAX_COMPACT_GOODS),
            names=names,
            sheet=given.get("sheet"),
            columns=(column,) if isinstance(column, str) else tuple(column),
            bidder=None if bidder is None else whole_number(bidder, "--bidder", 1),
            fill=given.get("fill", False),
            normalize=given.get("normalize", False),
            scale=positive(given.get("multiply", given.get("scale", 1)), "--multiply"),
            round=None if places is None else whole_number(places, "--round", 0, MAX_DIGITS - 1),
            order=one_of(given.get("order"), ORDERS, "--order"),
            additive=given.get("additive", False),
            levels=None if levels is None else checked_levels(levels),
            convention=one_of(given.get("convention"), CONVENTIONS, "--convention") or "max",
            infeasible=given.get("infeasible", False),
            sparse=given.get("sparse", False),
            bases=given.get("bases", False),
            ignore_count=given.get("ignore_count", False),
            progress=given.get("progress"),
        )

    @property
    def allows_infeasible(self) -> bool:
        return bool(self.infeasible or self.levels or self.sparse) and not self.additive

    @property
    def says_what_a_list_holds(self) -> bool:
        return bool(self.order or self.additive or self.levels)

    @property
    def sizes(self) -> tuple[int, ...] | None:
        """The sizes of the bundles that the file lists, where it does not list all."""
        return (1,) if self.additive else self.levels

    @property
    def most_goods(self) -> int:
        """The limit on the goods in a file that spells out its bundles."""
        return MAX_LEVEL_GOODS if self.sizes else MAX_GOODS

    def names_for(self, goods: int, names: tuple[str, ...] | None) -> tuple[str, ...] | None:
        """The names of a valuation's goods, refused unless --goods agrees with what the file has."""
        if self.goods not in (None, goods):
            raise InputError(f"--goods gives {self.goods} goods, but the file has {goods}")
        if self.names and names not in (None, self.names):
            raise InputError(f"the file names its goods {', '.join(names or ())}, and --goods differs")
        return checked_names(self.names or names, goods)

    def adjusted(self, values: Scaled) -> Scaled:
        """The values after --scale and --round."""
        values = values.times(self.scale)
        return values if self.round is None else values.rounded(self.round)


def one_of(choice: str | None, choices: Sequence[str], what: str) -> str | None:
    if choice is not None and choice not in choices:
        raise InputError(f"{what} must be one of {', '.join(choices)}, not {shown(choice)}")
    return choice
