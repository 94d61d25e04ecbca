"""From a file to buyers, in three stages, which ``reader`` runs.

``containers`` give a grid of cells or a tree, and know nothing of valuations. ``layouts`` say what its parts
may mean, as a ``listing`` of bundles and ``numbers`` for each bidder. ``buyers`` builds those, or gives
``advice``. Each stage gets only its own ``options``. Where several readings are possible, ``decision`` tries
them all.
"""
