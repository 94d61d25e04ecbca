"""Files and pictures.

``reading`` turns a file into valuations, and ``writing`` goes back; ``kinds`` names their types.
``exports`` writes for other programs, and loads on first use. ``plots`` needs matplotlib
only when it draws.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from polysub.formats.plots import plot_bounds, plot_cases, plot_delta, plot_polyhedra
from polysub.formats.reading.options import ReadingWarning, ReadOptions
from polysub.formats.reading.reader import read, read_all, read_market
from polysub.formats.writing.writer import write

if TYPE_CHECKING:
    from polysub.formats.exports.cddlib import to_ext, to_ine
    from polysub.formats.exports.gfan import to_gfan, to_gfan_input
    from polysub.formats.exports.graphml import to_graphml
    from polysub.formats.exports.latex import to_latex

__all__ = [
    "ReadOptions",
    "ReadingWarning",
    "plot_bounds",
    "plot_cases",
    "plot_delta",
    "plot_polyhedra",
    "read",
    "read_all",
    "read_market",
    "to_ext",
    "to_gfan",
    "to_gfan_input",
    "to_graphml",
    "to_ine",
    "to_latex",
    "write",
]

_HOMES = {
    "to_ext": "exports.cddlib",
    "to_gfan": "exports.gfan",
    "to_gfan_input": "exports.gfan",
    "to_graphml": "exports.graphml",
    "to_ine": "exports.cddlib",
    "to_latex": "exports.latex",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _HOMES:
            return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
