"""The one search behind every question: has a set of clauses over linear inequalities a solution?

``problem`` holds the clauses. ``pivoting`` is a simplex method, with one source for floats and rationals, and
``learning`` the search that branches on clauses and learns from conflicts. ``simplex`` and ``solver`` drive
the two, and settle in rationals whatever floats leave in doubt. ``record`` keeps the steps of a refutation,
and ``kernel`` decides when to compile.
"""
