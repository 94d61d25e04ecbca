"""Buyers that hold no table of values, and so may have thousands of goods.

``base`` is what they share. ``laminar`` and ``speckled`` are substitutes by construction, as an
``Assignment`` is. ``bids`` has a bidder's XOR bids, and ``bid_conditions`` tests them. ``assumed`` wraps a
user's function. ``marginals`` is how a market asks any of them for values.
"""
