"""From valuations to a file that ``reading`` takes back.

``writer`` picks the format: ``valuation_json``, ``cats``, ``npz``, or ``rows`` of cells as ``delimited`` text
or a ``workbook``. ``names`` refuses what XML cannot hold.
"""
