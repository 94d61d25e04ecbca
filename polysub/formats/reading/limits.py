"""What a file may ask of the reader. The limits on goods and digits belong to ``Valuation`` itself."""

from polysub.errors import InputError
from polysub.valuations.table import MAX_GOODS, MAX_TABLE_BITS

MAX_FILE_BYTES = 1 << 30
MAX_WORKBOOK_BYTES = 1 << 29  # unpacked
MAX_WORKBOOK_CELLS = 1 << 26
MAX_MERGED_CELLS = 1 << 22  # with those that array formulas fill
MAX_NESTING = 100
MAX_COLUMNS = 256
MAX_CELLS = 1 << 29  # counting the blanks that pad short rows
MAX_VALUATIONS = 1 << 20  # in an array or a sheet that has a row for each


def refuse_many_goods(goods: int, most: int = MAX_GOODS) -> None:
    if goods > most:
        raise InputError(f"there are {goods:,} goods, and the limit is {most:,}")


def refuse_many_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(f"the table has more than the limit of {MAX_CELLS:,} cells")


def refuse_many_bits(bits: int) -> None:
    if bits > MAX_TABLE_BITS:
        raise InputError(f"written out in full the values need more than {MAX_TABLE_BITS >> 33} GiB")
