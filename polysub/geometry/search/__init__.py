"""The classification: all the maximal polyhedra.

``levels`` drives it. It cuts each stage into ``shards``, which workers run on one of the ``engines`` and
``checkpoint`` keeps. The result is a ``classification`` of packed ``records``, with its ``storage`` and its
``adjacency`` graph. ``fan`` has their faces and rays, and ``estimate`` samples the size of a search.
"""
