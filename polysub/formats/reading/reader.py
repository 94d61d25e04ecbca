"""The one way in: find a file's format, read it, and apply the options."""

import os
import re
from pathlib import PurePath
from typing import IO, Any, Unpack

from polysub.errors import InputError, shown
from polysub.formats.reading.limits import MAX_FILE_BYTES, MAX_VALUES
from polysub.formats.reading.listing import Listing, valuation_of
from polysub.formats.reading.options import EXTENSIONS, Options, ReadOptions
from polysub.formats.reading.text import decode
from polysub.formats.reading.valuation_json import read_json
from polysub.runtime.files import FilePath
from polysub.valuations import Valuation

_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password: save it as xlsx or csv",
    b"\x1f\x8b": "compressed with gzip: unpack it, or pipe it through zcat",
    b"%PDF": "a PDF, not a table",
    b"\x80\x04\x95": "a pickle, which polysub never opens",
    b"\x80\x05\x95": "a pickle, which polysub never opens",
}
# A table with no header may begin with a bracket too, as in "{1},5" or "[1, 2];9".
_JSON = re.compile(r'\s*(?://|/\*|\{\s*["\'“][^\n]*?:|\{\s*["}]\s*$|\[(?![^\[\]\n]*\] *[,;\t]))')


def read_all(file: FilePath | IO[Any], **options: Unpack[ReadOptions]) -> list[Valuation]:
    """Every valuation in a file, given by its path or as an open stream, in any format that polysub reads.

    The options are those of the command line: see ``ReadOptions``. A file that is faulty or ambiguous
    raises ``InputError``, with the place and the option that settles it.
    """
    return _read(file, Options.of(options), single=False)


def read(file: FilePath | IO[Any], **options: Unpack[ReadOptions]) -> Valuation:
    """The single valuation in a file, or the one that ``bidder`` picks. See ``read_all``.

    >>> import io
    >>> read(io.StringIO("Bundle;Value\\npear;7,5\\napple;5\\n"), fill=True).values
    (0, 5, Fraction(15, 2), Fraction(15, 2))
    """
    return _read(file, Options.of(options), single=True)[0]


def _read(file: FilePath | IO[Any], options: Options, single: bool) -> list[Valuation]:
    is_path = isinstance(file, str | os.PathLike)
    name = os.fspath(file) if isinstance(file, str | os.PathLike) else str(getattr(file, "name", ""))
    try:
        listings = _chosen(
            _listings(_contents(file), PurePath(name).suffix.lower(), options), options, single
        )
        return [_labelled(listing, options) for listing in listings]
    except InputError as error:
        raise InputError(f"{name}: {error}" if is_path else str(error)) from None


def _contents(file: FilePath | IO[Any]) -> bytes | str:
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
        raise InputError(f"expected a path or an open stream, not {shown(file)}")
    parts, size = [], 0
    while part := file.read(1 << 24):
        parts.append(part)
        if (size := size + len(part)) > MAX_FILE_BYTES:
            raise too_large
    return "".join(parts) if parts and isinstance(parts[0], str) else b"".join(parts)


def _listings(data: bytes | str, extension: str, options: Options) -> list[Listing]:
    """The contents decide the format where they can, since a file's name is often wrong."""
    if isinstance(data, str):
        return _text_listings(decode(data.encode(errors="surrogatepass"), "utf-8"), extension, options)
    for magic, what in _UNREAD.items():
        if data.startswith(magic):
            raise InputError(f"the file is {what}")
    zipped = data.startswith(b"PK\x03\x04")
    if zipped and b"opendocument" in data[:100]:
        raise InputError("the file is an OpenDocument one: save it as xlsx or csv")
    arrays = data.startswith(b"\x93NUMPY") or (zipped and b".npy" in data[:300])
    kind = options.format or ("npz" if arrays else "xlsx" if zipped else None)
    if kind == "npz":
        from polysub.formats.reading.npz import read_npz

        return read_npz(data)
    if kind == "xlsx":
        from polysub.formats.reading.spreadsheets.workbook import read_workbook

        return read_workbook(data, options)
    return _text_listings(decode(data, options.encoding), extension, options)


def _text_listings(text: str, extension: str, options: Options) -> list[Listing]:
    if text.isspace():
        raise InputError("the file is empty")
    if options.format in ("xlsx", "npz"):
        raise InputError(f"{options.format} must be read from a binary stream")
    kind = options.format or ("json" if _JSON.match(text[:4096]) else EXTENSIONS.get(extension))
    if kind == "json":
        return read_json(text, options)
    from polysub.formats.reading.cats import looks_like_cats, read_cats
    from polysub.formats.reading.spreadsheets.delimited import read_delimited

    if kind == "cats" or (not options.format and looks_like_cats(text)):
        return read_cats(text, options)
    return read_delimited(text, options)


def _chosen(listings: list[Listing], options: Options, single: bool) -> list[Listing]:
    count = len(listings)
    if not count:
        raise InputError("the file holds no valuation")
    if options.bidder:
        if options.bidder > count:
            raise InputError(f"--bidder is {options.bidder}, but the file's last valuation is number {count}")
        return [listings[options.bidder - 1]]
    if single and count > 1:
        raise InputError(f"the file holds {count:,} valuations: pick one with --bidder, from 1 to {count}")
    # Big integers are counted by their length in machine words.
    size = sum(listing.words << listing.goods for listing in listings)
    if count > 1 and size > MAX_VALUES:
        raise InputError(
            f"the {count:,} valuations pass the limit of {MAX_VALUES:,} values in all: pick one with --bidder"
        )
    return listings


def _labelled(listing: Listing, options: Options) -> Valuation:
    try:
        return valuation_of(listing, options)
    except InputError as error:
        raise InputError(f"{listing.label}: {error}" if listing.label else str(error)) from None
