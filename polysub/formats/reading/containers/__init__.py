"""From bytes to a grid of cells or a tree, with no thought of what they mean.

``opening`` finds the container. ``text`` and ``workbook`` give a ``grid``, as a data frame does. ``trees``
parses JSON, and ``archives`` opens NumPy's files.
"""
