"""Pictures, drawn with matplotlib. Floating point places the ink; every number shown was computed exactly."""

import os
import sys
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from polysub.errors import InputError
from polysub.valuations import Buyer, as_valuation
from polysub.valuations.bundles import BundleLike

if TYPE_CHECKING:
    from polysub.formats.plots.picture import Picture


def require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise InputError('pictures need matplotlib: in the checkout, run pip install ".[plot]"')
    try:
        import_module("matplotlib")
    except ValueError:
        # A notebook hands its backend down to programs that may lack it. Pictures need none.
        if (backend := os.environ.pop("MPLBACKEND", None)) is None:
            raise
        for name in [name for name in sys.modules if name.startswith("matplotlib.")]:
            del sys.modules[name]
        try:
            import_module("matplotlib")
        finally:
            os.environ["MPLBACKEND"] = backend


def plot_delta(valuation: Buyer, *, given: BundleLike | None = None) -> "Picture":
    """The complete graph on the goods outside A = ``given``, with δ(i,j|A) on each edge.

    S3 says that in every triangle the least δ occurs twice. The triangle that fails worst is shaded, and a
    negative δ is dashed. By default A is where S3 fails worst, or else submodularity, or else is empty.
    """
    require_matplotlib()
    from polysub.formats.plots.delta import draw_delta

    return draw_delta(as_valuation(valuation), given)


def plot_cases() -> "Picture":
    """The paper's figure of Cases 1 and 2, drawn from a point inside the main subcase of each."""
    require_matplotlib()
    from polysub.formats.plots.delta import draw_cases

    return draw_cases()


def plot_polyhedra() -> "Picture":
    """The maximal polyhedra of S_4, coloured by case and joined where they share a facet.

    The five subcases of one case and labelling (i,j,k,l) share a disc, with the main one in the middle.
    """
    require_matplotlib()
    from polysub.formats.plots.polyhedra import draw_polyhedra

    return draw_polyhedra()


def plot_bounds(*, up_to: int = 24) -> "Picture":
    """Against K: the best bounds on dim S_K, those from speckled and assignment valuations, and 2^K.

    The second panel shows the bounds as multiples of 2^K/K, which a log scale would hide.
    """
    require_matplotlib()
    from polysub.formats.plots.bounds import draw_bounds

    return draw_bounds(up_to)
