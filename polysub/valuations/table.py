"""A number for every bundle, held exactly as integers over one common denominator."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from itertools import islice
from typing import Any, Self, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from polysub.errors import InputError, shown
from polysub.valuations.bundles import bundle_text
from polysub.valuations.display import brief
from polysub.valuations.exact import MAX_DIGITS, TOO_LARGE, Exact, exact, over_common_denominator, ratio
from polysub.valuations.labels import by_bundle, by_label, is_pandas

# Signed machine integers, or Python's big integers in an array of objects.
Integers: TypeAlias = NDArray[Any]

MAX_GOODS = 24
MAX_TABLE_BITS = 1 << 33
_CHUNK = 1 << 16
_MACHINE_TYPES = tuple(map(np.dtype, (np.int8, np.int16, np.int32, np.int64)))


def integer_type(bound: int) -> np.dtype[Any]:
    """The narrowest array type that holds every integer of absolute value at most ``bound``."""
    for kind in _MACHINE_TYPES:
        if bound < 1 << 8 * kind.itemsize - 1:
            return kind
    return np.dtype(object)


def magnitude(integers: Integers) -> int:
    """The largest absolute value in an array."""
    return max(int(integers.max()), -int(integers.min()))


def goods_for_length(length: int) -> int:
    """K, for a table of 2^K entries."""
    if length > 1 << MAX_GOODS:
        raise InputError(f"a table of values is limited to {MAX_GOODS} goods, which is 2^{MAX_GOODS} values")
    if length < 2 or length & (length - 1):
        raise InputError(
            f"K goods need 2^K values (2, 4, 8, 16, ...), one per bundle, but there are {length}"
        )
    return length.bit_length() - 1


@brief
class Table(Sequence[Exact]):
    """An immutable sequence of 2^K exact numbers, indexed by bit mask.

    It is kept in lowest terms and in the narrowest type, so equal tables hold equal arrays. Arithmetic on
    ``numerators`` must first widen them to ``integer_type`` of a bound on its results.
    """

    __slots__ = ("_bound", "_denominator", "_numerators")

    def __init__(self, numerators: Integers, denominator: int = 1) -> None:
        self._check_length(len(numerators))
        common = denominator
        for start in range(0, len(numerators), _CHUNK):
            if common == 1:
                break
            common = math.gcd(common, *numerators[start : start + _CHUNK].tolist())
        bound = magnitude(numerators)
        if common > 1 and bound:
            numerators = numerators.astype(integer_type(bound), copy=False) // common
        self._bound = bound // common
        self._denominator = denominator // common
        refuse_if_huge(max(self._bound, self._denominator), len(numerators))
        self._numerators = numerators.astype(integer_type(self._bound), order="C")  # always a copy
        self._numerators.flags.writeable = False

    @staticmethod
    def _check_length(length: int) -> None:
        goods_for_length(length)

    @staticmethod
    def _place(index: int) -> str:
        return f"values[{index}], for bundle {bundle_text(index)}"

    @classmethod
    def of(cls, values: Iterable[object]) -> Self:
        """The table of a caller's numbers, each read by ``exact``."""
        if isinstance(values, cls):
            return values
        if is_pandas(values):
            values = _by_index(values)
        if isinstance(values, np.ndarray):
            if values.ndim != 1:
                raise InputError(f"the values must be a flat array, not one of shape {values.shape}")
            cls._check_length(len(values))
            if not hasattr(values, "mask"):
                if values.dtype.kind in "iu":
                    return cls(np.asarray(values))
                if values.dtype.kind == "f" and _are_small_whole_numbers(values):
                    return cls(np.asarray(values, dtype=np.int64))
        if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
            raise InputError(f"the values must be a list of numbers, not {shown(values)}")
        entries = list(islice(values, (1 << MAX_GOODS) + 1))
        cls._check_length(len(entries))
        numbers: list[Exact] = []
        try:
            numbers.extend(map(exact, entries))
        except InputError as error:
            raise InputError(f"{cls._place(len(numbers))}: {error}") from None
        denominator = 1
        for other in {number.denominator for number in numbers}:
            denominator = math.lcm(denominator, other)
            refuse_if_huge(denominator, len(numbers))
        if denominator > 1:
            numbers = [number.numerator * (denominator // number.denominator) for number in numbers]
        return cls(np.array(numbers, dtype=object), denominator)

    @property
    def numerators(self) -> Integers:
        """The entries times ``denominator``, as a read-only array."""
        return self._numerators.view()

    @property
    def denominator(self) -> int:
        """The least common denominator of the entries."""
        return self._denominator

    @property
    def bound(self) -> int:
        """The largest absolute value among ``numerators``."""
        return self._bound

    def bound_over(self, denominator: int) -> int:
        """``bound``, for the entries times a multiple of ``denominator``."""
        return self._bound * (denominator // self._denominator)

    def over(self, denominator: int, bound: int) -> Integers:
        """A new array of the entries times a multiple of ``denominator``, with room up to ``bound``."""
        bound = max(bound, self.bound_over(denominator))
        refuse_if_huge(bound >> 64, len(self))  # working room may exceed a result's limit a little
        scaled = self._numerators.astype(integer_type(bound))
        if self._bound and denominator != self._denominator:
            scaled *= denominator // self._denominator
        return scaled

    def minus(self, other: "Table") -> Self:
        """The entrywise difference from a table of the same length."""
        denominator = math.lcm(self._denominator, other._denominator)
        difference = self.over(denominator, self.bound_over(denominator) + other.bound_over(denominator))
        difference -= other.over(denominator, 0)
        return type(self)(difference, denominator)

    def times(self, factor: Exact) -> Self:
        """Every entry times a number."""
        wide = self.over(self._denominator, max(1, self._bound) * abs(factor.numerator))
        return type(self)(wide * factor.numerator, self._denominator * factor.denominator)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Integers:
        """A new array of int64, or of ints and Fractions where that would lose something."""
        if copy is False:
            raise ValueError("the values cannot be made an array without a copy")
        plain = self._denominator == 1 and self._numerators.dtype != object
        entries = self._numerators.astype(np.int64) if plain else np.array(self[:], dtype=object)
        return entries if dtype is None else entries.astype(dtype)

    def __len__(self) -> int:
        return len(self._numerators)

    @overload
    def __getitem__(self, index: int) -> Exact: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Exact, ...]: ...
    def __getitem__(self, index: int | slice) -> Exact | tuple[Exact, ...]:
        if not isinstance(index, slice):
            return ratio(int(self._numerators[index]), self._denominator)
        entries = self._numerators[index].tolist()
        return tuple(entries if self._denominator == 1 else (ratio(n, self._denominator) for n in entries))

    def __iter__(self) -> Iterator[Exact]:
        for start in range(0, len(self), _CHUNK):
            yield from self[start : start + _CHUNK]

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Table):
            return self._denominator == other._denominator and np.array_equal(
                self._numerators, other._numerators
            )
        if isinstance(other, list | tuple):
            return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))
        return NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self))  # a table equals the tuple of its entries

    def __reduce__(self) -> tuple[type["Table"], tuple[Integers, int]]:
        return type(self), (self._numerators, self._denominator)


def _by_index(series: Any) -> Iterable[object]:
    """The entries of a Series, whose labels must be their indices in the table."""
    if by_bundle(series) is not None:
        raise InputError(
            "the labels of this Series must count its entries; for its order, pass series.tolist()"
        )
    in_order = np.array_equal(series.index, np.arange(len(series)))
    entries: Iterable[object] = series.to_numpy() if in_order else by_label(series, "the values")
    return entries


def _are_small_whole_numbers(floats: NDArray[Any]) -> bool:
    """Whether each float is an integer, and small enough to equal its shortest decimal form."""
    limit = 2.0 ** min(np.finfo(floats.dtype).nmant, 52)
    return bool((abs(floats) <= limit).all() and (np.trunc(floats) == floats).all())


def refuse_if_huge(number: int, length: int) -> None:
    """Refuse a table of so many entries of this size, before it is built."""
    if number >= TOO_LARGE:
        raise InputError(f"over their common denominator the values need more than {MAX_DIGITS} digits")
    if number.bit_length() * length > MAX_TABLE_BITS:
        raise InputError(
            f"over their common denominator the values need more than {MAX_TABLE_BITS >> 33} GiB in all"
        )


def subset_sums(weights: Sequence[int], kind: np.dtype[Any]) -> Integers:
    """The sum of ``weights`` over every bundle. The caller checks that ``kind`` holds the sums."""
    sums = np.zeros(1 << len(weights), dtype=kind)
    for bit, weight in enumerate(weights):
        np.add(sums[: 1 << bit], np.array(weight, dtype=kind), out=sums[1 << bit : 2 << bit])
    return sums


def linear_table(weights: Sequence[Exact]) -> Table:
    """The table of A ↦ weights·A."""
    numerators, denominator = over_common_denominator(weights)
    bound = sum(map(abs, numerators))
    refuse_if_huge(max(bound, denominator), 1 << len(weights))
    return Table(subset_sums(numerators, integer_type(bound)), denominator)


def bundle_sizes(goods: int) -> Integers:
    """|A|, for every bundle."""
    return subset_sums([1] * goods, np.dtype(np.int8))


def halves(integers: Integers, bit: int) -> tuple[Integers, Integers]:
    """Views of the entries for the bundles A without a good, and for the same bundles with it."""
    paired = integers.reshape(-1, 2, 1 << bit)
    return paired[:, 0], paired[:, 1]


def maximise_over_subsets(integers: Integers) -> None:
    """Replace each entry by the largest entry among the subsets of its bundle."""
    for bit in range(len(integers).bit_length() - 1):
        without, with_good = halves(integers, bit)
        np.maximum(with_good, without, out=with_good)
