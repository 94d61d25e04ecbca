"""The reading options, checked, and parted by the stage that uses them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, TypeAlias, TypedDict

from polysub.errors import InputError, shown, whole_number
from polysub.runtime.progress import Progress
from polysub.valuations.box import Box
from polysub.valuations.compact.base import MAX_COMPACT_GOODS
from polysub.valuations.exact import MAX_DIGITS, Exact, positive
from polysub.valuations.partial.orders import MAX_LEVEL_GOODS, ORDERS, checked_levels
from polysub.valuations.partial.valuation import CONVENTIONS
from polysub.valuations.table import MAX_GOODS
from polysub.valuations.valuation import checked_names

FORMATS = ("json", "csv", "tsv", "xlsx", "npz", "cats")
EXTENSIONS = {f".{name}": name for name in FORMATS} | {".jsonl": "json", ".ndjson": "json"}
SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " ", "none": ""}
CHOICES = {
    "format": FORMATS,
    "decimal": ("point", "comma"),
    "bundles": ("numbers", "digits", "names", "words", "letters", "bits", "binary", "mask", "counts"),
    "order": ORDERS,
    "convention": CONVENTIONS,
    "separator": tuple(SEPARATORS),
    "totals": ("row", "column", "both", "none"),
    "layout": ("rows", "titles", "lists", "pairs", "grid"),
}
_PER_GOOD = ("additive", "unit_demand", "weights")
# Of the options in each group, only one may be given.
_EXCLUSIVE = (
    *((*_PER_GOOD, other) for other in ("order", "levels", "sparse", "bases")),
    *(("units", other) for other in (*_PER_GOOD, "order", "levels", "sparse", "bases")),
    *(("fill", other) for other in ("levels", "sparse", "bases")),
)

# "tables" expands additive buyers where the limits allow, and "test" keeps even a few bids as they are.
Purpose: TypeAlias = Literal["tables", "market", "test", "incomplete"]


class ReadingWarning(UserWarning):
    """The reader followed a convention that the file could not confirm, or left a part of it unread."""


class ReadOptions(TypedDict, total=False):
    """The keyword options of ``read`` and ``read_all``. Each is the command-line option of the same name."""

    format: str | None  # --from
    encoding: str | None
    sheet: str | None
    separator: str | None
    transpose: bool | None
    layout: str | None
    header: bool | None
    totals: str | None
    decimal: str | None
    bundles: str | None
    goods: int | Sequence[str] | None
    column: str | Sequence[str]
    bidder_column: str | None
    order: str | None
    additive: bool
    unit_demand: bool
    weights: bool
    levels: int | Sequence[int] | None
    convention: str | None
    units: Sequence[int] | None
    bases: bool
    ignore_count: bool
    bidder: int | None
    multiply: Exact | str
    scale: Exact | str  # the older name of multiply
    round: int | None
    fill: bool
    sparse: bool
    normalize: bool
    infeasible: bool  # check --without-monotonicity
    progress: Progress | None


@dataclass(frozen=True)
class Hints:
    """What the user, or the file itself, says about the layout."""

    sheet: str | None = None
    separator: str | None = None
    transpose: bool | None = None
    layout: str | None = None
    header: bool | None = None
    totals: str | None = None
    decimal: str | None = None
    bundles: str | None = None
    goods: int | None = None
    names: tuple[str, ...] | None = None
    column: tuple[str, ...] = ()
    bidder_column: str | None = None
    order: str | None = None
    per_good: str = ""  # the option by which there is one value per good
    levels: tuple[int, ...] | None = None
    convention: str | None = None
    units: tuple[int, ...] | None = None
    bases: bool = False
    ignore_count: bool = False
    gaps: str = ""  # "fill", "sparse" or "unknown", where a missing bundle would not show up as a fault
    one_bidder: bool = False  # so the others' faults do not matter

    OF_SETS = ("--additive", "--unit-demand", "--weights", "--order", "--levels", "--sparse")

    @property
    def explains_lists(self) -> bool:
        return bool(self.order or self.per_good or self.levels or self.units)

    @property
    def matroid(self) -> dict[str, Any]:
        """What a listing keeps of these."""
        return {"levels": self.levels, "convention": self.convention}

    @property
    def most_goods(self) -> int:
        """The limit on the goods in a file that spells out its bundles."""
        return MAX_LEVEL_GOODS if self.per_good or self.levels or self.bases else MAX_GOODS

    def stating(self, **stated: Any) -> "Hints":
        """With what a file states. An option that contradicts it is refused."""
        stated = {key: value for key, value in stated.items() if value is not None}
        for key, value in stated.items():
            if getattr(self, key) not in (None, value):
                text = ",".join(map(str, value)) if isinstance(value, tuple) else value
                option = "goods" if key == "names" else key
                raise InputError(f"the file states the {key} {text}, and --{option} differs")
        return replace(self, **stated) if stated else self

    def refuse_for(self, holds: str, *allowed: str) -> None:
        """Refuse the options that say what a file holds, where it says that itself."""
        given = {
            "--order": self.order not in (None, "mask"),
            self.per_good: self.per_good,
            "--levels": self.levels,
            "--bases": self.bases,
            "--sparse": self.gaps == "sparse",
            "--transpose": self.transpose,
        }
        if option := next((option for option in given if given[option] and option not in allowed), None):
            raise InputError(f"{option} does not apply: the file {holds}")


@dataclass(frozen=True)
class Finish:
    """What to make of the values, once the layout is known."""

    purpose: Purpose
    single: bool
    bidder: int | None = None
    goods: int | None = None
    names: tuple[str, ...] | None = None
    units: tuple[int, ...] | None = None
    per_good: str = ""
    multiply: Exact = 1
    round: int | None = None
    gaps: str = ""
    normalize: bool = False
    infeasible: bool = False


def checked(options: ReadOptions, purpose: Purpose, single: bool) -> tuple[Hints, Finish]:
    if unknown := sorted(options.keys() - ReadOptions.__annotations__.keys()):
        raise TypeError(f"there is no reading option {unknown[0]!r}")
    given: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
    for key, choices in CHOICES.items():
        one_of(given.get(key), choices, "the format" if key == "format" else f"--{key}")
    if isinstance(goods := given.get("goods"), Sequence):
        given |= {"names": checked_names(goods, len(goods)), "goods": len(goods)}
    for key, least, most in (
        ("goods", 1, MAX_COMPACT_GOODS),
        ("bidder", 1, None),
        ("round", 0, MAX_DIGITS - 1),
    ):
        if key in given:
            given[key] = whole_number(given[key], f"--{key}", least, most)
    if "levels" in given:
        given["levels"] = checked_levels(given["levels"])
    if "units" in given:
        given["units"] = Box.of(given["units"]).units
    spelt = {key: "--" + key.replace("_", "-") for key in given if given[key]}
    for group in _EXCLUSIVE:
        if len(both := [spelt[key] for key in group if key in spelt]) > 1:
            raise InputError(f"{both[0]} and {both[1]} exclude each other")
    gaps = next((key for key in ("fill", "sparse") if key in spelt), "")
    if purpose == "incomplete" and gaps:
        raise InputError(f"--{gaps} would leave no value unknown")
    column = given.get("column", ())
    given |= {
        "column": (column,) if isinstance(column, str) else tuple(column),
        "multiply": positive(given.get("multiply", given.get("scale", 1)), "--multiply"),
        "per_good": next((spelt[key] for key in _PER_GOOD if key in spelt), ""),
        "gaps": "unknown" if purpose == "incomplete" else gaps,
        "one_bidder": "bidder" in given,
        "purpose": purpose,
        "single": single,
    }
    hints, finish = ({f.name: given[f.name] for f in fields(k) if f.name in given} for k in (Hints, Finish))
    return Hints(**hints), Finish(**finish)


def one_of(choice: str | None, choices: Sequence[str], what: str) -> str | None:
    if choice is not None and choice not in choices:
        raise InputError(f"{what} must be one of {', '.join(choices)}, not {shown(choice)}")
    return choice
