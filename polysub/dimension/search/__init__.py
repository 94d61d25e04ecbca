"""The seeded search behind the stored lower bounds. Only ``scripts/search/lower_bounds.py`` runs it.

``annealing`` finds a heavy independent set. With it ``tables`` picks compatible tables from the ``pool``,
``codes`` finds Z-channel codes of middle length, and ``partitions`` builds the longer ones. ``plan`` says
which is run for each K. Every budget counts steps, not seconds, so a seed fixes the result.
"""
