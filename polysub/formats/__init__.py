"""Reading and writing files."""

from polysub.formats.options import ReadingWarning, ReadOptions
from polysub.formats.reader import read, read_all
from polysub.formats.writer import write

__all__ = ["ReadOptions", "ReadingWarning", "read", "read_all", "write"]
