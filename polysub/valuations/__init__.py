"""The kinds of valuation, one protocol for them, and their tests.

A ``valuation`` is a ``table`` of ``exact`` numbers, indexed by ``bundles``. ``checks`` tests it, and
``families`` and ``operators`` make new ones. ``partial`` has functions with infeasible bundles or on some
levels, ``multiunit`` those on quantities, ``assignments`` weight matrices, and ``compact`` the other buyers
that hold no table. Every kind is a ``buyer`` on a ``box``, and answers a market as one of the ``bidders``.
``labels`` has the names of goods, and ``display`` is how results look.

The names of ``polysub.markets`` are offered here too. They load on first use, as that layer lies above this.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from polysub.valuations.assignments.matrices import Assignment
from polysub.valuations.assignments.monotone import (
    WeightFailure,
    WeightVerdict,
    check_monotone_weights,
    check_triangular_weights,
    complete_weights,
    monotone_value,
)
from polysub.valuations.assignments.obstructions import Obstruction
from polysub.valuations.assignments.presentations import AssignmentVerdict, check_assignment, find_assignment
from polysub.valuations.assignments.reduction import reduce_weights
from polysub.valuations.checks.levels import extend_level, satisfies_f4, satisfies_s3
from polysub.valuations.checks.substitutes import PriceWitness, Verdict, Violation, check, is_substitute
from polysub.valuations.compact.assumed import AssumedSubstitute
from polysub.valuations.compact.bids import Bids
from polysub.valuations.compact.laminar import Laminar
from polysub.valuations.compact.speckled import Speckled
from polysub.valuations.families import additively_concave, linear, matroid_rank, single_unit
from polysub.valuations.operators import aggregate, condition, restrict, satiate
from polysub.valuations.partial.concavity import check_concavity
from polysub.valuations.partial.exchange import Exchange, ExchangeVerdict
from polysub.valuations.partial.extension import extend_flag
from polysub.valuations.partial.flags import check_flag
from polysub.valuations.partial.valuation import PartialValuation
from polysub.valuations.table import MAX_GOODS
from polysub.valuations.valuation import Buyer, Valuation, as_valuation

if TYPE_CHECKING:
    from polysub.markets import (
        Allocation,
        AuctionOutcome,
        Equilibrium,
        Share,
        ascending_auction,
        demand,
        greedy_demand,
        indirect_utility,
        optimal_allocation,
        vcg_payments,
        walrasian_equilibrium,
    )
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module("polysub.markets"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


__all__ = [
    "MAX_GOODS",
    "Allocation",
    "Assignment",
    "AssignmentVerdict",
    "AssumedSubstitute",
    "AuctionOutcome",
    "Bids",
    "Buyer",
    "Equilibrium",
    "Exchange",
    "ExchangeVerdict",
    "Laminar",
    "Obstruction",
    "PartialValuation",
    "PriceWitness",
    "Share",
    "Speckled",
    "Valuation",
    "Verdict",
    "Violation",
    "WeightFailure",
    "WeightVerdict",
    "additively_concave",
    "aggregate",
    "as_valuation",
    "ascending_auction",
    "check",
    "check_assignment",
    "check_concavity",
    "check_flag",
    "check_monotone_weights",
    "check_triangular_weights",
    "complete_weights",
    "condition",
    "demand",
    "extend_flag",
    "extend_level",
    "find_assignment",
    "greedy_demand",
    "indirect_utility",
    "is_substitute",
    "linear",
    "matroid_rank",
    "monotone_value",
    "optimal_allocation",
    "reduce_weights",
    "restrict",
    "satiate",
    "satisfies_f4",
    "satisfies_s3",
    "single_unit",
    "vcg_payments",
    "walrasian_equilibrium",
]
