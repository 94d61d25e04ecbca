"""Assignment valuations (section 5 of the paper).

``matrices`` holds a weight matrix, and values a bundle by a ``matching``. ``monotone`` has the matrices with
a closed formula, and ``reduction`` strikes out needless entries. ``presentations`` goes the other way, from a
table to a matrix: it walks through the ``vertices`` of demand until it has the rows or meets one of the
``obstructions``. Up to four goods the matrix is one of four ``patterns``.
"""
