"""The seeded searches behind the stored bounds. What they find is checked, and not trusted.

``annealing`` finds a heavy independent set. With it ``codes`` finds codes, as unions of ``orbits`` of
``groups`` or from ``partitions``, and ``tables`` picks compatible tables from the ``pool``.
``lower_bounds`` runs the two. ``upper_bounds`` proves ``lemmas``, on the kernels of ``binary_spaces``.

Every budget counts steps, not seconds, so a seed fixes the result.
"""
