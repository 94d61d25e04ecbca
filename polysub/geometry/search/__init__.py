"""The classification: all the maximal polyhedra.

``levels`` drives it. It cuts each level into ``shards``, which workers run on one of the ``engines`` and
``checkpoint`` keeps. The result is a ``classification`` of packed ``records``, with its ``storage`` and its
``adjacency`` graph. ``estimate`` samples the size of a search that is too large to run.
"""
