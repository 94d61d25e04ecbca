"""dim S_K, the largest dimension of a polyhedron in S_K. ``upper`` bounds it from above."""
