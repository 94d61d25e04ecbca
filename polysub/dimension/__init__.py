"""dim S_K, the largest dimension of a polyhedron in S_K, from both sides (docs/guide/dimension.md).

``bounds`` joins the two sides. ``upper`` has the upper bounds and their proofs. ``lower`` has the largest
polyhedra at hand: a ``family`` of compatible tables or a speckled one, which ``stored`` loads.
"""

from polysub.dimension.bounds import DimensionBounds, dimension_bounds, dimension_table

__all__ = ["DimensionBounds", "dimension_bounds", "dimension_table"]
