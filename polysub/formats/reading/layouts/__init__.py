"""What the parts of a grid or a tree may mean. Each layout gives an ``Entry`` for every bidder.

``sheets`` finds one of the ``tables`` in a grid, and lists its possible layouts: ``rows`` and ``columns`` for
a row per bundle, ``matrices`` for a row per bidder, and ``squares`` for a value in each crossing. ``trees``
does so for JSON. ``compact``, ``foreign``, ``sats``, ``cats`` and ``arrays`` are for files that state their
layout. All share the words in ``titles``, ``lists``, and ``bundles`` in their ``spellings``.
"""
