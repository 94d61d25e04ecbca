"""Building what ``polysub.verify`` checks: ``certificates``, their ``branch_trees`` and ``multipliers``."""
