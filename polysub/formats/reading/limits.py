"""What a file may ask of the reader. The limits on goods and digits belong to ``Valuation`` itself."""

from polysub.errors import InputError
from polysub.valuations.table import MAX_GOODS, MAX_TABLE_BITS

MAX_FILE_BYTES = 1 << 30
MAX_WORKBOOK_BYTES = 1 << 29  # unpacked
MAX_WORKBOOK_CELLS = 1 << 26
MAX_NESTING = 100
MAX_COLUMNS = 256
MAX_CELLS = 1 << 29  # counting the blanks that pad short rows
# A few bids can stand for a table of 2^24 values, so the size of a file does not bound its valuations.
MAX_VALUES = 1 << 28


def refuse_many_goods(goods: int) -> None:
    if goods > MAX_GOODS:
        raise InputError(f"there are {goods:,} goods, and the limit is {MAX_GOODS}")


def refuse_many_bits(bits: int) -> None:
    if bits > MAX_TABLE_BITS:
        raise InputError(f"written out in full the values need more than {MAX_TABLE_BITS >> 33} GiB")
