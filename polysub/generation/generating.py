"""Algorithm 1 whole: draw a nominal valuation, and repair it."""

import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np

from polysub.errors import InputError, whole_number
from polysub.generation import volume
from polysub.generation.distributions import NAMED, named
from polysub.generation.repairing import repair
from polysub.runtime.progress import Progress
from polysub.valuations.bundles import bundle_text
from polysub.valuations.exact import exact_list, ratio
from polysub.valuations.multiunit.valuation import numbered_types
from polysub.valuations.table import Integers, Table, bundle_sizes, refuse_if_huge
from polysub.valuations.valuation import Valuation, count_and_names

# The nominal distributions, which take every K and every option. "volume" does neither.
DISTRIBUTIONS = tuple(NAMED)
DEFAULT_SCALE = 10**6

# 2^K numbers indexed by bit mask, or a function of a frozenset of goods.
Interaction: TypeAlias = Iterable[object] | Callable[[frozenset[Any]], object]


def generate(
    goods: int | Sequence[str],
    seed: int | None = None,
    *,
    index: int = 0,
    distribution: str = "generic",
    scale: int = DEFAULT_SCALE,
    denominator: int = 1,
    types: Sequence[Hashable] | None = None,
    theta: Interaction | None = None,
    mu: Iterable[object] | None = None,
    progress: Progress | None = None,
) -> Valuation:
    """A random substitute valuation, by Algorithm 1 of the paper.

    :param goods: K, from 1 to 24, or the goods' names.
    :param seed: fixes the output on every platform. Without one, every call draws afresh.
    :param index: which of the seed's independent draws to make, from 0.
    :param distribution: of θ_o and μ_o: "generic", or the paper's "uniform" or "sum". For K ≤ 6, "volume"
        draws uniformly from the substitute valuations with v(all) = ``scale``, and needs no repair.
    :param scale: the m of the distributions.
    :param denominator: draw multiples of 1/denominator instead of integers.
    :param types: a label per good. The result is invariant under swapping goods with equal labels.
    :param theta: your own θ_o, in place of a random one: a table, or a function of the bundle.
    :param mu: your own μ_o, in place of a random one.

    >>> generate(2, seed=1, scale=10).values
    (0, 111, 85, 152)
    """
    nominal = draw_nominal(
        goods,
        seed,
        index=index,
        distribution=distribution,
        scale=scale,
        denominator=denominator,
        types=types,
        theta=theta,
        mu=mu,
    )
    return nominal if distribution == "volume" else repair(nominal, progress=progress)


def draw_nominal(
    goods: int | Sequence[str],
    seed: int | None = None,
    *,
    index: int = 0,
    distribution: str = "generic",
    scale: int = DEFAULT_SCALE,
    denominator: int = 1,
    types: Sequence[Hashable] | None = None,
    theta: Interaction | None = None,
    mu: Iterable[object] | None = None,
) -> Valuation:
    """Step 1 alone: the nominal valuation μ_o·A − θ_o(A) that ``generate`` repairs, given these arguments."""
    count, names = count_and_names(goods)
    key = key_of(seed, index)
    if distribution == "volume":
        unusable = {
            "types": types,
            "theta": theta,
            "mu": mu,
            "a denominator": None if denominator == 1 else 0,
        }
        if given := [name for name, value in unusable.items() if value is not None]:
            raise InputError(
                f"the volume distribution is fixed by K and the scale, so it cannot take {given[0]}"
            )
        return Valuation(volume.draw(key, count, grid_of(scale, 1, 1 << count)), names)
    drawn, grid = named(distribution), grid_of(scale, denominator, 1 << count)
    leaders = _leaders(types, count)
    standard = slice(None) if types is None else _standard_bundles(leaders)

    if theta is None:
        theta = Table(drawn.theta(key, _levels(count), 1 << count, grid)[standard], int(denominator))
    else:
        theta = Valuation.from_function(theta, names or count).values if callable(theta) else Table.of(theta)
        if len(theta) != 1 << count:
            raise InputError(f"θ needs {1 << count} values for {count} goods, but has {len(theta)}")
    if mu is None:
        own = drawn.mu(key, count, grid)
        mu = [ratio(own[leader], int(denominator)) for leader in leaders]
    nominal = Valuation.from_interaction(theta, exact_list(mu, "μ", count, names=names), names)
    if isinstance(standard, np.ndarray):
        _refuse_unless_invariant(nominal, standard)
    return nominal


def fresh_seed() -> int:
    """A seed from the operating system."""
    return int.from_bytes(os.urandom(8))


def key_of(seed: int | None, index: int) -> str:
    """The text from which all the random bits of one draw come."""
    seed = fresh_seed() if seed is None else whole_number(seed, "the seed", 0)
    return f"polysub/{seed:x}/{whole_number(index, 'the index', 0):x}"


def grid_of(scale: int, denominator: int, length: int) -> int:
    """The m of the distributions in steps of 1/denominator, for a table of this length."""
    grid = whole_number(denominator, "the denominator", 1) * whole_number(scale, "the scale", 1)
    refuse_if_huge(grid, length)
    return grid


def _levels(goods: int) -> Iterator[Integers]:
    sizes = bundle_sizes(goods)
    return (np.flatnonzero(sizes == size) for size in range(goods + 1))


def _leaders(types: Sequence[Hashable] | None, goods: int) -> list[int]:
    """For each good, the first good of its type, both counted from 0."""
    type_of = numbered_types(range(goods) if types is None else types, goods)[0]
    return list(map(type_of.index, type_of))


def _standard_bundles(leaders: list[int]) -> Integers:
    """For every bundle, the one with as many goods of each type that takes the first of each type."""
    standard = np.zeros(1 << len(leaders), dtype=np.int32)
    for bit, leader in enumerate(leaders):
        same_type = sum(1 << good for good, other in enumerate(leaders) if other == leader)
        unused = same_type & ~standard[: 1 << bit]
        standard[1 << bit : 2 << bit] = standard[: 1 << bit] | unused & -unused
    return standard


def _refuse_unless_invariant(nominal: Valuation, standard: Integers) -> None:
    differs = nominal.values.numerators != nominal.values.numerators[standard]
    if differs.any():
        bundle = int(differs.argmax())
        one, other = (bundle_text(mask, nominal.names) for mask in (int(standard[bundle]), bundle))
        raise InputError(
            f"{'μ' if bundle.bit_count() == 1 else 'θ'} differs between {one} and {other},"
            " which hold goods of the same types"
        )
