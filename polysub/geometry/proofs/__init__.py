"""Building what ``polysub.verify`` checks.

``certificates`` has those of cells and of classifications, with their ``branch_trees`` and ``multipliers``.
``lemmas`` proves the parts of an upper bound on the dimension.
"""
