"""Buyers at prices, for sets and quantities alike: ``demands``, optimal ``allocations``, Walrasian
``equilibria``, VCG ``payments`` and ascending ``auctions``. They take a ``market`` within the ``limits``.

Substitutes trade along ``chains``, in the kernel of ``loops``, or in small markets in ``rounds``. Other
buyers are held as tables, and take an ``aggregation``. ``pricing`` finds their prices by the ``simplex``
method, or the proof that there are none.
"""

from polysub.markets.allocations import Allocation, optimal_allocation
from polysub.markets.auctions import AuctionOutcome, ascending_auction
from polysub.markets.demands import demand, greedy_demand, indirect_utility
from polysub.markets.equilibria import Equilibrium, Share, walrasian_equilibrium
from polysub.markets.payments import vcg_payments

__all__ = [
    "Allocation",
    "AuctionOutcome",
    "Equilibrium",
    "Share",
    "ascending_auction",
    "demand",
    "greedy_demand",
    "indirect_utility",
    "optimal_allocation",
    "vcg_payments",
    "walrasian_equilibrium",
]
