"""The seeded search behind the stored codes. It is not public: ``scripts/search/codes.py`` runs it.

``tabu`` finds a heavy independent set in the graph of orbits that ``unions`` makes, and ``groups`` draws the
permutation groups. ``orbits`` builds codes as unions of orbits, and ``products`` joins two ``colourings``.
Every budget counts steps, not seconds, so a seed fixes the result. Nothing found here is trusted: a code is
checked whenever it is loaded.
"""
