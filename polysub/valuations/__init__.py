"""Valuations, and what buyers do with them.

A ``valuation`` is a ``table`` of ``exact`` numbers, indexed by ``bundles``. ``checks`` tests it, and
``families`` and ``operators`` make new ones. ``assignments`` has weight matrices, and ``markets`` has demand,
allocations, equilibria and auctions. ``display`` is how results look in a notebook.
"""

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
from polysub.valuations.families import additively_concave, linear, matroid_rank, single_unit
from polysub.valuations.markets.allocations import Allocation, optimal_allocation
from polysub.valuations.markets.auctions import AuctionOutcome, ascending_auction
from polysub.valuations.markets.demands import demand, greedy_demand, indirect_utility
from polysub.valuations.markets.equilibria import Equilibrium, Share, walrasian_equilibrium
from polysub.valuations.operators import aggregate, condition, restrict, satiate
from polysub.valuations.table import MAX_GOODS
from polysub.valuations.valuation import Valuation

__all__ = [
    "MAX_GOODS",
    "Allocation",
    "Assignment",
    "AssignmentVerdict",
    "AuctionOutcome",
    "Equilibrium",
    "Obstruction",
    "PriceWitness",
    "Share",
    "Valuation",
    "Verdict",
    "Violation",
    "WeightFailure",
    "WeightVerdict",
    "additively_concave",
    "aggregate",
    "ascending_auction",
    "check",
    "check_assignment",
    "check_monotone_weights",
    "check_triangular_weights",
    "complete_weights",
    "condition",
    "demand",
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
    "walrasian_equilibrium",
]
