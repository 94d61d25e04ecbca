"""From a file to valuations.

``reader`` finds the format, and ``options`` settle what the file leaves open. ``valuation_json``, ``cats``,
``npz`` and ``spreadsheets`` each turn a file into ``listing``s, of which valuations are made. They share
``text``, ``archives``, ``numbers``, ``bundle_column``, ``bundle_styles`` and ``limits``. ``noise`` tells the
rounding in a file from a real failure.
"""
