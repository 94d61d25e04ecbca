"""Text for other programs, which polysub does not read back: ``cddlib``, ``gfan``, ``latex``, ``graphml``.

``delta_graph`` is shared with the pictures.
"""
