"""Assignment valuations (section 5 of the paper).

``matrices`` holds a weight matrix, and values a bundle by a ``matching``. ``monotone`` has the matrices with
a closed formula. ``presentations`` goes the other way, from a table to a matrix.
"""
