"""Reading rows of cells.

``delimited`` and ``workbook`` give the rows, the second with ``sheet_xml`` and ``appearance`` for what a
workbook hides. ``grids`` reads a sheet with a valuation in each row. In any other, ``layout`` and ``counts``
find the table, ``tables`` reads it, and ``skipped`` makes sure that no data was passed over. ``cells`` is
about single cells.
"""
