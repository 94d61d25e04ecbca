"""Functions with infeasible bundles, or on a few sizes of bundle: valuated matroids and their flags.

``orders`` says which bundle each entry of a list belongs to, and ``valuation`` is the type. ``concavity``
tests M♮-concavity and ``flags`` tests levels, by their ``links`` or their ``relations``. The evidence for a
no is an ``exchange``. ``extension`` goes from a finite flag to a valuation in S_K.
"""
