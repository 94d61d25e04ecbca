"""An exact polyhedral toolkit for (gross) substitute valuations.

The public names are those in ``__all__`` here and in the ``__all__`` of each subpackage. They load on
first use, so that a command pays only for what it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from polysub.version import __version__ as __version__

if TYPE_CHECKING:
    from polysub.errors import InputError
    from polysub.generation import generate, repair
    from polysub.geometry import classify, locate
    from polysub.questions import complete, nearest, prove
    from polysub.valuations import Valuation, check, find_assignment, is_substitute

__all__ = [
    "InputError",
    "Valuation",
    "check",
    "classify",
    "complete",
    "find_assignment",
    "generate",
    "is_substitute",
    "locate",
    "nearest",
    "prove",
    "repair",
]

_HOMES = {
    "InputError": "errors",
    "Valuation": "valuations",
    "check": "valuations",
    "classify": "geometry",
    "complete": "questions",
    "find_assignment": "valuations",
    "generate": "generation",
    "is_substitute": "valuations",
    "locate": "geometry",
    "nearest": "questions",
    "prove": "questions",
    "repair": "generation",
}
_SUBPACKAGES = (
    "dimension",
    "formats",
    "generation",
    "geometry",
    "markets",
    "paper",
    "questions",
    "speckled",
    "valuations",
    "verify",
)

if not TYPE_CHECKING:  # hidden, or type checkers would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name in _SUBPACKAGES:
            return import_module(f"polysub.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'polysub' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"polysub.{_HOMES[name]}"), name)
        return value


def __dir__() -> list[str]:
    return [*__all__, *_SUBPACKAGES, "__version__"]
