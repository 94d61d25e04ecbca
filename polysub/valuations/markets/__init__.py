"""Buyers at prices: ``demands``, optimal ``allocations``, Walrasian ``equilibria`` and ``auctions``.

``simplex`` finds the prices, or the proof that there are none.
"""
