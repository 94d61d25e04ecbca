"""Building what ``polysub.verify`` checks.

``certificates`` has those of cells and of classifications, with their ``branch_trees`` and ``multipliers``.
"""
