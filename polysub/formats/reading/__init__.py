"""From a file to valuations.

``reader`` finds the format, and ``options`` settle what the file leaves open. ``valuation_json``, ``sats``,
``cats``, ``npz`` and ``spreadsheets`` each turn a file into ``listing``s, some by way of ``lists``, ``bids``
or ``quantities``. ``building`` makes valuations of those, and ``advice`` has its hints. ``multi_unit`` and
``compact`` make the valuations of their own kinds.

They share ``text``, ``json_text``, ``archives``, ``numbers``, ``bundle_column``, ``bundle_styles`` and
``limits``. ``noise`` tells the rounding in a file from a real failure.
"""
