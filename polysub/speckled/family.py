"""A speckled family and its members. docs/proofs/speckled.md proves that they are substitutes."""

import hashlib
import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from polysub.errors import InputError, shown, whole_number
from polysub.speckled import dimension
from polysub.speckled.codes import built_in_code, checked_code
from polysub.speckled.dimension import least_mu, phi
from polysub.speckled.words import checked_goods
from polysub.valuations.bundles import BundleLike, as_bundle, bundle_text, members
from polysub.valuations.compact.base import Compact
from polysub.valuations.exact import TOO_LARGE, Exact, exact, ratio
from polysub.valuations.table import MAX_TABLE_BITS, Table, bundle_sizes, integer_type, subset_sums
from polysub.verify.verifier import FORMAT

_SEEDED_DENOMINATOR = 1000


@dataclass(frozen=True, init=False)
class SpeckledFamily:
    """The valuations v(A) = Σ_{k∈A} (3K − 1 + α_k) − φ(|A|) − β_|A| − γ_A, with every parameter in [0, 1].

    Here φ(L) = 3L(L − 1)/2, β_0 = β_1 = 0, and γ_A = 0 unless A is one of the ``specks``. They may be given
    as bit masks or as lists of goods, and are kept as increasing bit masks. A code with a clash is refused.

    >>> SpeckledFamily(4, [(1, 2), (3, 4)]).dimension
    9
    """

    goods: int
    specks: tuple[int, ...]

    def __init__(self, goods: int, specks: Iterable[BundleLike]) -> None:
        object.__setattr__(self, "goods", checked_goods(goods))
        object.__setattr__(self, "specks", tuple(checked_code(self.goods, specks).tolist()))

    def __repr__(self) -> str:
        return f"<SpeckledFamily on {self.goods} goods with {len(self.specks):,} specks>"

    @cached_property
    def dimension(self) -> int:
        """The affine dimension, as the exact rank of the map from parameters to valuations."""
        return dimension.affine_dimension(self.goods, self.specks)

    @property
    def levels(self) -> dict[int, int]:
        """The number of specks of each size that has any."""
        return dict(sorted(Counter(map(int.bit_count, self.specks)).items()))

    def cross_check(self) -> dict[str, int]:
        """The dimension by SymPy's rank and by pycddlib on ``inequalities()``, for up to 8 goods."""
        return {
            "sympy": dimension.dimension_by_sympy(self.goods, self.specks),
            "pycddlib": dimension.dimension_by_cdd(self.goods, self.specks),
        }

    def inequalities(self) -> list[tuple[int, ...]]:
        """Rows (b, a…) that mean b + Σ a_A·v(A) ≥ 0, with a_A at the bit mask of A, for up to 10 goods."""
        whole_number(self.goods, "the number of goods in an H-representation", 2, 10)
        return dimension.inequalities(self.goods, self.specks)

    def member(
        self,
        *,
        alpha: Iterable[object] | None = None,
        beta: Iterable[object] | None = None,
        gamma: Iterable[object] | Mapping[Any, object] | None = None,
        seed: int | None = None,
    ) -> "SpeckledValuation":
        """The member with parameters α_1..α_K, β_2..β_K and γ.

        ``gamma`` is a list in the order of ``specks``, or a dict from specks to numbers. Parameters that are
        not given are 0, or with a ``seed`` are drawn from 1/1000, …, 999/1000, the same on every machine.
        """
        if seed is not None:
            seed = whole_number(seed, "the seed", 0, 2**128)
        return SpeckledValuation(
            self,
            _parameters("alpha", alpha, self.goods, seed),
            _parameters("beta", beta, self.goods - 1, seed),
            self._gamma_of(gamma, seed)
            if isinstance(gamma, Mapping)
            else _parameters("gamma", gamma, len(self.specks), seed),
        )

    def _gamma_of(self, given: Mapping[Any, object], seed: int | None) -> tuple[Exact, ...]:
        gamma = list(_parameters("gamma", None, len(self.specks), seed))
        seen = set()
        for key, value in given.items():
            bundle = as_bundle(key, self.goods)
            position = _position(self.specks, bundle)
            if position is None or bundle in seen:
                raise InputError(
                    f"gamma: {bundle_text(bundle)} is {'given twice' if bundle in seen else 'not a speck'}"
                )
            seen.add(bundle)
            gamma[position] = _in_unit_interval(f"gamma of {bundle_text(bundle)}", value)
        return tuple(gamma)

    def certificate(self) -> dict[str, Any]:
        """A certificate that the family lies in S_K and has its dimension."""
        return {
            "format": FORMAT,
            "kind": "speckled",
            "goods": self.goods,
            "dimension": self.dimension,
            "mu": least_mu(self.goods),
            "phi": [phi(size) for size in range(self.goods + 1)],
            "specks": list(self.specks),
        }


@dataclass(frozen=True)
class SpeckledValuation(Compact):
    """One member of a family, as made by ``SpeckledFamily.member``. It holds no table of values.

    >>> v = SpeckledFamily(3, [(1, 2)]).member(gamma=["1/2"])
    >>> v([1, 2]), v([1, 3])
    (Fraction(25, 2), 13)
    """

    family: SpeckledFamily
    alpha: tuple[Exact, ...]
    beta: tuple[Exact, ...]
    gamma: tuple[Exact, ...] = field(repr=False)

    @property
    def goods(self) -> int:
        """K, the number of goods."""
        return self.family.goods

    def _numbers(self) -> Iterable[Exact]:
        return (*self.alpha, *self.beta, *self.gamma)

    def _value(self, mask: int) -> Exact:
        position = _position(self.family.specks, mask)
        speck = 0 if position is None else self.gamma[position]
        alpha = sum(self.alpha[good - 1] for good in members(mask))
        return exact(alpha + self._by_size(mask.bit_count()) - speck)

    def _by_size(self, size: int) -> Exact:
        return size * least_mu(self.family.goods) - phi(size) - (self.beta[size - 2] if size >= 2 else 0)

    def _table(self) -> Table:
        goods, scale = self.goods, 1
        for denominator in {number.denominator for number in self._numbers()}:
            scale = math.lcm(scale, denominator)
            if scale >= TOO_LARGE or scale.bit_length() << goods > MAX_TABLE_BITS:
                raise InputError(
                    "the common denominator of the parameters is too large for a table of values"
                )

        def scaled(numbers: Iterable[Exact]) -> list[int]:
            return [number.numerator * (scale // number.denominator) for number in numbers]

        kind = integer_type(3 * goods * goods * scale)  # every partial sum is from 0 to K·max μ
        values = subset_sums(scaled(self.alpha), kind)
        by_size = np.array(scaled(map(self._by_size, range(goods + 1))), kind)
        values += by_size[bundle_sizes(goods)]
        values[np.array(self.family.specks, np.intp)] -= np.array(scaled(self.gamma), kind)
        return Table(values, scale)


def speckled_family(goods: int, *, family: str = "zchannel") -> SpeckledFamily:
    """The largest family at hand for 2 to 26 goods. ``"even"`` is the paper's construction.

    >>> speckled_family(8).dimension
    49
    """
    goods = checked_goods(goods)
    return SpeckledFamily(goods, built_in_code(goods, family))


def _position(specks: tuple[int, ...], bundle: int) -> int | None:
    position = bisect_left(specks, bundle)
    return position if specks[position : position + 1] == (bundle,) else None


def _parameters(name: str, given: Iterable[object] | None, count: int, seed: int | None) -> tuple[Exact, ...]:
    if given is None:
        return (0,) * count if seed is None else _drawn(f"{name} {seed}", count)
    if isinstance(given, str | bytes | Mapping | set | frozenset) or not isinstance(given, Iterable):
        raise InputError(f"{name} must be a list of {count:,} numbers, not {shown(given)}")
    listed = list(islice(given, count + 1))
    if len(listed) != count:
        raise InputError(
            f"{name} must have {count:,} numbers, but has {len(listed) if len(listed) < count else 'more'}"
        )
    return tuple(_in_unit_interval(f"{name}[{index}]", value) for index, value in enumerate(listed))


def _drawn(stream: str, count: int) -> tuple[Exact, ...]:
    # A hash, because NumPy does not promise that its generators keep their streams between releases.
    draws = np.frombuffer(hashlib.shake_128(stream.encode()).digest(8 * count), "<u8")
    choices = [ratio(numerator, _SEEDED_DENOMINATOR) for numerator in range(1, _SEEDED_DENOMINATOR)]
    return tuple(map(choices.__getitem__, (draws % len(choices)).tolist()))


def _in_unit_interval(name: str, value: object) -> Exact:
    try:
        number = exact(value)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if not 0 <= number <= 1:
        raise InputError(f"{name} must be from 0 to 1, not {shown(value)}")
    return number
