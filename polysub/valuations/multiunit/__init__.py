"""Valuations of several units of each type of good (section 7 of the paper).

A ``valuation`` has a value for every bundle of a box of quantities. ``strong`` is the local test, on the
kernels in ``loops``. ``weak`` looks for an edge of the upper ``hull`` that shows two types to be complements,
and ``wording`` for a tie that the paper's definition forbids.
``verdict`` runs these tests. ``allocations`` shares out the units, and ``markets`` has demand and
equilibria at one price per type.
"""

from polysub.valuations.multiunit.hull import concave_envelope
from polysub.valuations.multiunit.markets import (
    MultiUnitEquilibrium,
    multi_unit_demand,
    multi_unit_equilibrium,
)
from polysub.valuations.multiunit.strong import MultiUnitViolation, is_strong_substitute
from polysub.valuations.multiunit.valuation import MultiUnitValuation
from polysub.valuations.multiunit.verdict import MultiUnitVerdict, check_multi_unit, is_weak_substitute
from polysub.valuations.multiunit.weak import DemandFall
from polysub.valuations.multiunit.wording import DemandTie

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
