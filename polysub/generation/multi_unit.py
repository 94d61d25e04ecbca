"""Random multi-unit valuations: strong substitutes by Algorithm 1 on the box, and weak ones from lots."""

from collections.abc import Iterable, Sequence

from polysub.errors import InputError
from polysub.generation.distributions import named
from polysub.generation.generating import DEFAULT_SCALE, fresh_seed, generate, grid_of, key_of
from polysub.generation.lots import best_fit, draw_lots
from polysub.generation.repairing import repair
from polysub.runtime.progress import Progress
from polysub.valuations.box import Box, Entries
from polysub.valuations.exact import exact_list, ratio
from polysub.valuations.labels import checked_names
from polysub.valuations.multiunit import MultiUnitValuation, concave_envelope
from polysub.valuations.multiunit.hull import refuse_large_hull

# The sum distribution makes a draw for each pair of a level and a unit.
_MOST_UNITS_SUMMED = 1000


def generate_multi_unit(
    units: Iterable[int],
    seed: int | None = None,
    *,
    index: int = 0,
    weak: bool = False,
    concave: bool = False,
    distribution: str = "generic",
    scale: int = DEFAULT_SCALE,
    denominator: int = 1,
    mu: Iterable[object] | None = None,
    names: Sequence[str] | None = None,
    progress: Progress | None = None,
) -> MultiUnitValuation:
    """A random strong substitute on a box, or a weak one. The other arguments are those of ``generate``.

    :param units: how many units there are of each type.
    :param weak: draw a weak substitute, which meets the paper's wording and is seldom a strong one.
    :param concave: return the concave envelope. A strong substitute is concave already. That of a weak one
        keeps its submodular indirect utility, but may break the paper's wording.
    :param mu: your own μ_o, a number per type, for a strong substitute.
    :param names: a name per type.

    >>> generate_multi_unit([2, 1], seed=1, scale=10).values
    (0, 151, 257, 125, 231, 306)
    """
    box = Box.of(units)
    seed = fresh_seed() if seed is None else seed
    labels, key = checked_names(names, box.types, "type"), key_of(seed, index)
    if distribution == "volume":
        raise InputError("the volume distribution is for distinct goods, and not for several units of a type")
    drawn, grid = named(distribution), grid_of(scale, denominator, box.size)
    if weak:
        if mu is not None:
            raise InputError("a weak substitute is drawn on random lots of units, so μ cannot be given")
        if concave:
            refuse_large_hull(box, "concave output")
        lots = draw_lots(key, box)
        on_lots = generate(
            len(lots),
            seed,
            index=index,
            distribution=distribution,
            scale=scale,
            denominator=denominator,
            progress=progress,
        )
        valuation = MultiUnitValuation(box.units, best_fit(box, lots, on_lots.values), labels)
        return concave_envelope(valuation) if concave else valuation

    goods = sum(box.units)
    if distribution == "sum" and goods > _MOST_UNITS_SUMMED:
        raise InputError(f"the sum distribution is limited to {_MOST_UNITS_SUMMED:,} units, not {goods:,}")
    if mu is None:
        mu = [ratio(each, int(denominator)) for each in drawn.mu(key, goods, grid)[: box.types]]
    linear = box.linear(exact_list(mu, "μ", box.types, names=labels, noun="type"))
    theta = Entries(drawn.theta(key, box.levels(), box.size, grid), int(denominator))
    return repair(MultiUnitValuation(box.units, linear.minus(theta), labels), progress=progress)
