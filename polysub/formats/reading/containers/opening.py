"""Finding a file's container. The contents decide where they can, since a file's name is often wrong."""

import os
import re
import sys
from pathlib import PurePath
from typing import Any, TypeAlias

from polysub.errors import InputError, shown
from polysub.formats.reading.containers import trees
from polysub.formats.reading.containers.archives import NPY_MAGIC, Arrays
from polysub.formats.reading.containers.grid import Grid, of_frame
from polysub.formats.reading.containers.text import Text, decode
from polysub.formats.reading.containers.workbook import Workbook
from polysub.formats.reading.limits import MAX_FILE_BYTES
from polysub.formats.reading.options import EXTENSIONS
from polysub.runtime.progress import Progress

_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password: save it as xlsx or csv",
    b"\x1f\x8b": "compressed with gzip: unpack it, or pipe it through zcat",
    b"%PDF": "a PDF, not a table",
    b"\x80\x04\x95": "a pickle, which polysub never opens",
    b"\x80\x05\x95": "a pickle, which polysub never opens",
}
# A table with no header may begin with a bracket too, as in "{1},5" or "[1, 2];9".
_CELLS = r"(?: *[,;\t|]| +[-\d]\S*\n| .*\n\w)"
_JSON = re.compile(r'\s*(?://|/\*|\{\s*["\'“][^\n]*?:|\{\s*["}]\s*$|\[(?![^\[\]\n]*\]' + _CELLS + "))")


class Bidding(Text):
    """Text in the form of a CATS file."""


Container: TypeAlias = Text | trees.Tree | Workbook | Arrays | Grid


def opened(file: Any, format: str | None, encoding: str | None, progress: Progress | None) -> Container:
    if (pandas := sys.modules.get("pandas")) and isinstance(file, pandas.DataFrame | pandas.Series):
        return of_frame(pandas.DataFrame(file))
    data = _contents(file)
    if isinstance(data, str):
        if format in ("xlsx", "npz"):
            raise InputError(f"{format} must be read from a binary stream")
        data, encoding = data.encode(errors="surrogatepass"), "utf-8"
    for magic, what in _UNREAD.items():
        if data.startswith(magic):
            raise InputError(f"the file is {what}")
    zipped = data.startswith(b"PK\x03\x04")
    if zipped and b"opendocument" in data[:100]:
        raise InputError("the file is an OpenDocument one: save it as xlsx or csv")
    arrays = data.startswith(NPY_MAGIC) or (zipped and b".npy" in data[:300])
    if (format := format or ("npz" if arrays else "xlsx" if zipped else None)) in ("npz", "xlsx"):
        return Arrays(data) if format == "npz" else Workbook(data, progress)
    name = os.fspath(file) if isinstance(file, str | os.PathLike) else str(getattr(file, "name", ""))
    return _of_text(decode(data, encoding), format, EXTENSIONS.get(PurePath(name).suffix.lower()), progress)


def _contents(file: Any) -> bytes | str:
    too_large = InputError(f"the file is larger than the limit of {MAX_FILE_BYTES >> 20:,} MiB")
    if isinstance(file, str | os.PathLike):
        try:
            if os.path.getsize(file) > MAX_FILE_BYTES:
                raise too_large
            with open(file, "rb") as stream:
                return _contents(stream)
        except OSError as error:
            raise InputError(f"cannot read it: {error.strerror or error}") from None
    if not hasattr(file, "read"):
        raise InputError(f"expected a data frame, a path or an open stream, not {shown(file)}")
    parts, size = [], 0
    while part := file.read(1 << 24):
        parts.append(part)
        if (size := size + len(part)) > MAX_FILE_BYTES:
            raise too_large
    return "".join(parts) if parts and isinstance(parts[0], str) else b"".join(parts)


def _of_text(text: str, format: str | None, suggested: str | None, progress: Progress | None) -> Container:
    if text.isspace():
        raise InputError("the file is empty")
    if text.startswith("<?xml"):
        if "polymake" in text[:4096]:
            raise InputError("the file is polymake's old XML: load it in polymake 4, and save it, as JSON")
        raise InputError("the file is XML: save it as csv, xlsx or JSON")
    if format in (None, "json") and (lists := trees.braced(text)):
        return trees.parse(Text(lists, progress))
    kind = format or ("json" if _JSON.match(text[:4096]) else suggested)
    if kind == "json":
        return trees.parse(Text(text, progress))
    head = re.sub(r"(?m)^%.*\n", "", text[: 1 << 22])[:65536]
    counts = (re.search(rf"(?im)^[ \t]*{word}[ \t]+[0-9]+[ \t]*(?:%|$)", head) for word in ("goods", "bids"))
    return (Bidding if kind == "cats" or (not format and all(counts)) else Text)(text, progress)
