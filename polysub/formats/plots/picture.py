"""The figure class, and the style that all pictures share."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePath
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from polysub.errors import InputError
from polysub.runtime.files import FilePath, write_atomically

# From Okabe and Ito's palette, whose colours stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"
GREY, INK = "#8c8c8c", "#1a1a1a"

_STYLE: dict[str, Any] = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.fonttype": "none",  # text stays text
    "svg.hashsalt": "polysub",
}
# No date or version, so that the same input gives the same bytes.
_METADATA: dict[str, dict[str, str | None]] = {
    "svg": {"Creator": "polysub", "Date": None},
    "pdf": {"Creator": "polysub", "Producer": None, "CreationDate": None},
    "png": {"Software": "polysub"},
}


@contextmanager
def styled() -> Iterator[None]:
    """Draw in our style alone, whatever the user's matplotlibrc says."""
    with matplotlib.style.context(["default", _STYLE]):
        yield


def picture_format(path: FilePath) -> str:
    kind = PurePath(path).suffix.lower()[1:]
    if kind not in _METADATA:
        raise InputError(f"{path}: a picture's name must end in .svg, .pdf or .png")
    return kind


class Picture(Figure):
    """A matplotlib figure that saves reproducibly, and shows itself in a notebook."""

    def save(self, path: FilePath) -> None:
        """Write SVG, PDF or PNG, by the extension."""
        write_atomically(path, self._rendered(picture_format(path)))

    def _rendered(self, kind: str) -> bytes:
        stream = io.BytesIO()
        with styled(), warnings.catch_warnings():
            if kind == "svg":  # the viewer's fonts draw it
                warnings.filterwarnings("ignore", "Glyph .* missing")
            self.savefig(stream, format=kind, dpi=300, bbox_inches="tight", metadata=_METADATA[kind])
        return stream.getvalue()

    def _repr_svg_(self) -> str:
        return self._rendered("svg").decode()
