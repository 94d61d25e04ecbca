"""How to read a file, where the file does not say."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypedDict

from polysub.errors import InputError, shown, whole_number
from polysub.formats.reading.numbers import Scaled
from polysub.runtime.progress import Progress
from polysub.valuations.exact import MAX_DIGITS, Exact, positive
from polysub.valuations.table import MAX_GOODS
from polysub.valuations.valuation import checked_names

FORMATS = ("json", "csv", "tsv", "xlsx", "npz", "cats")
EXTENSIONS = {f".{name}": name for name in FORMATS} | {".jsonl": "json", ".ndjson": "json"}
BUNDLE_STYLES = ("numbers", "digits", "names", "words", "letters", "bits", "binary", "mask")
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
    scale: Exact | str
    round: int | None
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
    progress: Progress | None = None

    @classmethod
    def of(cls, given: ReadOptions) -> "Options":
        if unknown := sorted(given.keys() - ReadOptions.__annotations__.keys()):
            raise TypeError(f"there is no reading option {unknown[0]!r}")
        goods, column = given.get("goods"), given.get("column", ())
        bidder, places = given.get("bidder"), given.get("round")
        names = checked_names(goods, len(goods)) if isinstance(goods, Sequence) else None
        count = goods if names is None else len(names)
        return cls(
            format=one_of(given.get("format"), FORMATS, "the format"),
            encoding=given.get("encoding"),
            decimal=one_of(given.get("decimal"), DECIMAL_MARKS, "--decimal"),
            bundles=one_of(given.get("bundles"), BUNDLE_STYLES, "--bundles"),
            goods=None if count is None else whole_number(count, "the number of goods", 1, MAX_GOODS),
            names=names,
            sheet=given.get("sheet"),
            columns=(column,) if isinstance(column, str) else tuple(column),
            bidder=None if bidder is None else whole_number(bidder, "--bidder", 1),
            fill=given.get("fill", False),
            normalize=given.get("normalize", False),
            scale=positive(given.get("scale", 1), "--scale"),
            round=None if places is None else whole_number(places, "--round", 0, MAX_DIGITS - 1),
            progress=given.get("progress"),
        )

    def adjusted(self, values: Scaled) -> Scaled:
        """The values after --scale and --round."""
        values = values.times(self.scale)
        return values if self.round is None else values.rounded(self.round)


def one_of(choice: str | None, choices: Sequence[str], what: str) -> str | None:
    if choice is not None and choice not in choices:
        raise InputError(f"{what} must be one of {', '.join(choices)}, not {shown(choice)}")
    return choice
