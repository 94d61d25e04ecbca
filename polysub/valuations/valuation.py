"""The ``Valuation``: an immutable, exact value for every bundle (section 2 of the paper).

It is one kind of ``Buyer``, and ``as_valuation`` turns every other kind into it.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol, runtime_checkable

from polysub.errors import InputError, shown, whole_number
from polysub.valuations.box import Box, sets_of
from polysub.valuations.bundles import BundleLike, as_bundle, as_good, bundle_text, members
from polysub.valuations.buyer import BaseBuyer, Tabulated
from polysub.valuations.display import brief, html_table
from polysub.valuations.exact import Exact, exact, exact_list
from polysub.valuations.labels import by_bundle, common_names, names_in
from polysub.valuations.labels import checked_names as checked_names
from polysub.valuations.table import MAX_GOODS, Table, linear_table


@runtime_checkable
class Buyer(Protocol):
    """Anything that gives a bundle's value: a ``Valuation``, a compact buyer, or an object of your own."""

    @property
    def goods(self) -> int:
        """K, the number of goods."""

    def __call__(self, bundle: list[int], /) -> object:
        """The value of the goods with these numbers, which run from 1 to K. No goods are worth 0."""


@brief
@dataclass(frozen=True)
class Valuation(Tabulated):
    """A function v on the bundles of K goods with v(∅) = 0. It need not be a substitute valuation.

    >>> v = Valuation.from_values([0, 5, "15/2", 9], names=["apple", "pear"])
    >>> v.values[0b10], v(["apple", "pear"]), v.delta(1, 2)
    (Fraction(15, 2), 9, Fraction(7, 2))
    """

    values: Table
    names: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", Table.of(self.values))
        if self.values[0] != 0:
            raise InputError(f"the empty bundle must be worth 0, not {self.values[0]}")
        object.__setattr__(self, "names", checked_names(self.names, self.goods))

    @classmethod
    def from_values(cls, values: Iterable[object], names: Sequence[str] | None = None) -> "Valuation":
        """From 2^K ints, Fractions, strings or floats, or a NumPy array, indexed by bit mask.

        A pandas Series goes by its labels, which are bit masks or bundles.
        """
        if (entries := by_bundle(values)) is not None:
            try:
                return cls.from_dict(entries, None if names is None else list(names))
            except InputError as error:
                raise InputError(
                    f"{error}. A Series goes by its labels; for its order, pass series.tolist()"
                ) from None
        table = Table.of(values)
        return cls(table, checked_names(names, len(table).bit_length() - 1))

    @classmethod
    def from_function(
        cls, function: Callable[[frozenset[Any]], object], goods: int | Sequence[str]
    ) -> "Valuation":
        """From a function of the bundle, which is a frozenset of goods' numbers, or names if given.

        >>> Valuation.from_function(lambda bundle: min(len(bundle), 1), 2).values
        (0, 1, 1, 1)
        """
        refuse_unless_callable(function)
        count, names = count_and_names(goods)
        labels: Sequence[object] = names or range(1, count + 1)
        bundles = (frozenset(labels[good - 1] for good in members(mask)) for mask in range(1 << count))
        return cls.from_values(map(function, bundles), names)

    @classmethod
    def from_dict(cls, values: Mapping[Any, object], goods: int | Sequence[str] | None = None) -> "Valuation":
        """From a value for every bundle; the empty one may be left out.

        A key is a tuple or frozenset of goods' numbers or names, or one name. Unless ``goods`` lists the
        names, they are numbered in order of appearance (alphabetically inside a frozenset).

        >>> Valuation.from_dict({"x": 5, "y": 7, ("x", "y"): 9}).values
        (0, 5, 7, 9)
        """
        if not isinstance(values := by_bundle(values) or values, Mapping):
            raise InputError(f"the values must be a dict from bundles to numbers, not {shown(values)}")
        keys = [_goods_in_key(key) for key in values]
        if goods is None:
            seen = list(dict.fromkeys(good for key in keys for good in key))
            named = any(isinstance(good, str) for good in seen)
            goods = seen if named else max((as_good(good, MAX_GOODS) for good in seen), default=0)
        count, names = count_and_names(goods)
        table: dict[int, Exact] = {}
        for key, value in zip(keys, values.values(), strict=True):
            bundle = as_bundle(key, count, names)
            try:
                number = exact(value)
            except InputError as error:
                raise InputError(f"bundle {bundle_text(bundle, names)}: {error}") from None
            if table.setdefault(bundle, number) != number:
                raise InputError(f"bundle {bundle_text(bundle, names)} is both {table[bundle]} and {number}")
        table.setdefault(0, 0)
        if len(table) < 1 << count:
            missing = next(bundle for bundle in range(1 << count) if bundle not in table)
            raise InputError(f"bundle {bundle_text(missing, names)} has no value")
        return cls.from_values((table[bundle] for bundle in range(1 << count)), names)

    @classmethod
    def from_interaction(
        cls, theta: Iterable[object], mu: Iterable[object], names: Sequence[str] | None = None
    ) -> "Valuation":
        """v(A) = μ·A − θ(A), from θ indexed by bit mask and μ for goods 1 to K.

        >>> Valuation.from_interaction([0, 0, 0, 3], [5, 7]).values
        (0, 5, 7, 9)
        """
        table = Table.of(theta)
        goods = len(table).bit_length() - 1
        for bundle in (0, *(1 << bit for bit in range(goods))):
            if table[bundle]:
                raise InputError(
                    f"θ must be 0 on the empty bundle and on single goods,"
                    f" but θ({bundle_text(bundle)}) = {table[bundle]}"
                )
        names = checked_names(names_in(mu, names), goods)
        return cls.from_values(linear_table(exact_list(mu, "μ", goods, names=names)).minus(table), names)

    @property
    def goods(self) -> int:
        """K, the number of goods."""
        return len(self.values).bit_length() - 1

    @property
    def box(self) -> Box:
        return sets_of(self.goods)

    def __call__(self, bundle: BundleLike) -> Exact:
        """v(A), for a bit mask or for goods given by number or name."""
        return self.values[as_bundle(bundle, self.goods, self.names)]

    @property
    def mu(self) -> tuple[Exact, ...]:
        """μ(k) = v({k}), for goods 1 to K."""
        return tuple(self.values[1 << bit] for bit in range(self.goods))

    @cached_property
    def theta(self) -> Table:
        """The interaction function θ(A) = μ·A − v(A), indexed by bit mask."""
        return linear_table(self.mu).minus(self.values)

    def delta(self, i: int | str, j: int | str, given: BundleLike = 0) -> Exact:
        """δ(i,j|A) = v(Ai) + v(Aj) − v(Aij) − v(A), for two goods outside the bundle A = ``given``."""
        base = as_bundle(given, self.goods, self.names)
        first, second = (1 << as_good(good, self.goods, self.names) - 1 for good in (i, j))
        if first == second or base & (first | second):
            raise InputError(f"δ needs two different goods outside {bundle_text(base, self.names)}")
        v = self.values
        return exact(v[base | first] + v[base | second] - v[base | first | second] - v[base])

    def _repr_html_(self) -> str:
        rows = ((bundle_text(bundle, self.names), value) for bundle, value in enumerate(self.values))
        return html_table(("bundle", "value"), rows, total=len(self.values))


class NotCallableError(InputError, TypeError):
    """Programs catch this under either name."""


def refuse_unless_callable(function: object) -> None:
    if not callable(function):
        raise NotCallableError(f"expected a function of the bundle, not {shown(function)}")


def checked_buyer(thing: object) -> Buyer:
    """A caller's argument, refused unless it is a ``Buyer``."""
    if not isinstance(thing, Valuation | Buyer) or isinstance(thing, type):
        if isinstance(thing, BaseBuyer):
            raise InputError(
                "a multi-unit valuation has its own functions, in polysub.valuations.multiunit;"
                " its valuation() is the table with a good per unit"
            )
        raise InputError(
            f"expected a Valuation, not {shown(thing)}: see Valuation.from_values"
            + (", or for a function Valuation.from_function and AssumedSubstitute" if callable(thing) else "")
        )
    whole_number(thing.goods, "the number of goods", 1)
    return thing


def as_valuation(thing: object) -> Valuation:
    """The table of any ``Buyer``, refused past 24 goods.

    >>> from polysub.valuations import Assignment
    >>> as_valuation(Assignment([[5, 7]])).values
    (0, 5, 7, 7)
    """
    if isinstance(thing, Valuation):
        return thing
    buyer = checked_buyer(thing)
    refuse_table(buyer.goods)
    if callable(expand := getattr(buyer, "valuation", None)) and isinstance(table := expand(), Valuation):
        return table
    values = (buyer(list(members(bundle))) for bundle in range(1 << buyer.goods))
    return Valuation.from_values(values, getattr(buyer, "names", None))


def refuse_table(goods: int) -> None:
    """Refuse to list the values of a buyer with too many goods."""
    if goods > MAX_GOODS:
        raise InputError(f"a table of values is limited to {MAX_GOODS} goods, not {goods:,}")


def as_tabulated(thing: object) -> Tabulated:
    """The table of any buyer on its own bundles, which for a multi-unit one are quantities."""
    return thing.tabulated() if isinstance(thing, BaseBuyer) else as_valuation(thing)


def same_goods(valuations: Iterable[Buyer]) -> tuple[tuple[Buyer, ...], tuple[str, ...] | None]:
    """One or more buyers, refused unless they agree on the goods, and the goods' names if any has them."""
    listed = tuple(map(checked_buyer, valuations))
    return listed, common_names(listed, [buyer.goods for buyer in listed])


def count_and_names(goods: int | Sequence[str], most: int = MAX_GOODS) -> tuple[int, tuple[str, ...] | None]:
    """K and the names, from a caller's number of goods or list of names."""
    names = goods if isinstance(goods, Sequence) else None
    count = whole_number(goods if names is None else len(names), "the number of goods", 1, most)
    return count, checked_names(names, count)


def _goods_in_key(key: object) -> list[Any]:
    if isinstance(key, str):
        return [key] if key else []
    if isinstance(key, frozenset):
        return sorted(key, key=str)
    if isinstance(key, tuple):
        return list(key)
    raise InputError(
        f"the key {shown(key)} is not a bundle: write its goods as a tuple, such as (1,) or (1, 2)"
    )
