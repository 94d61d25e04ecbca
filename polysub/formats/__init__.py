"""Reading and writing files, and drawing pictures.

``reader`` finds a file's format. Each format's module turns it into ``listing.Listing``s, with the help of
``text``, ``numbers``, ``bundle_column``, ``bundle_styles`` and, for spreadsheets, ``layout``, ``skipped`` and
``tables``. ``listing`` then makes valuations of them. ``cddlib``, ``gfan``, ``latex`` and ``graphml`` only
write, and load on first use. ``plots`` needs matplotlib only when it draws.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from polysub.formats.options import ReadingWarning, ReadOptions
from polysub.formats.plots import plot_bounds, plot_cases, plot_delta, plot_polyhedra
from polysub.formats.reader import read, read_all
from polysub.formats.writer import write

if TYPE_CHECKING:
    from polysub.formats.cddlib import to_ext, to_ine
    from polysub.formats.gfan import to_gfan, to_gfan_input
    from polysub.formats.graphml import to_graphml
    from polysub.formats.latex import to_latex

__all__ = [
    "ReadOptions",
    "ReadingWarning",
    "plot_bounds",
    "plot_cases",
    "plot_delta",
    "plot_polyhedra",
    "read",
    "read_all",
    "to_ext",
    "to_gfan",
    "to_gfan_input",
    "to_graphml",
    "to_ine",
    "to_latex",
    "write",
]

_HOMES = {
    "to_ext": "cddlib",
    "to_gfan": "gfan",
    "to_gfan_input": "gfan",
    "to_graphml": "graphml",
    "to_ine": "cddlib",
    "to_latex": "latex",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _HOMES:
            return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
