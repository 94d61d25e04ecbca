"""Reading rows of cells.

``delimited`` and ``workbook`` give the rows. ``layout`` finds the table among them, ``tables`` reads it, and
``skipped`` makes sure that no data was passed over.
"""
