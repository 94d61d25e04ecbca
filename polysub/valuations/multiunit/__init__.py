"""Valuations of several units of each type of good (section 7 of the paper).

A ``valuation`` has a value for every bundle of a box of quantities. ``strong`` is the local test. ``weak``
looks for an edge of the upper ``hull`` that shows two types to be complements, and ``wording`` for a tie that
the paper's definition forbids. ``verdict`` runs these tests. The names for markets load on first use from
``polysub.markets``, which lies above this layer.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from polysub.valuations.multiunit.hull import concave_envelope
from polysub.valuations.multiunit.strong import MultiUnitViolation, is_strong_substitute
from polysub.valuations.multiunit.valuation import MultiUnitValuation
from polysub.valuations.multiunit.verdict import MultiUnitVerdict, check_multi_unit, is_weak_substitute
from polysub.valuations.multiunit.weak import DemandFall
from polysub.valuations.multiunit.wording import DemandTie

if TYPE_CHECKING:
    from polysub.markets.multi_unit import MultiUnitEquilibrium, multi_unit_demand, multi_unit_equilibrium
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module("polysub.markets.multi_unit"), name)


__all__ = [
    "DemandFall",
    "DemandTie",
    "MultiUnitEquilibrium",
    "MultiUnitValuation",
    "MultiUnitVerdict",
    "MultiUnitViolation",
    "check_multi_unit",
    "concave_envelope",
    "is_strong_substitute",
    "is_weak_substitute",
    "multi_unit_demand",
    "multi_unit_equilibrium",
]
