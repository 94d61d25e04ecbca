"""The one way in: find a file's format, read it, and apply the options."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePath
from typing import IO, Any, Unpack

from polysub.errors import InputError, shown
from polysub.formats.kinds import AnyValuation, refuse_many_values
from polysub.formats.reading.building import incomplete_of, size_of, valuation_of
from polysub.formats.reading.limits import MAX_FILE_BYTES
from polysub.formats.reading.listing import Entry
from polysub.formats.reading.options import EXTENSIONS, Options, ReadOptions
from polysub.formats.reading.text import decode
from polysub.formats.reading.valuation_json import read_json
from polysub.runtime.files import FilePath

_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password: save it as xlsx or csv",
    b"\x1f\x8b": "compressed with gzip: unpack it, or pipe it through zcat",
    b"%PDF": "a PDF, not a table",
    b"\x80\x04\x95": "a pickle, which polysub never opens",
    b"\x80\x05\x95": "a pickle, which polysub never opens",
}
# A table with no header may begin with a bracket too, as in "{1},5" or "[1, 2];9".
_JSON = re.compile(r'\s*(?://|/\*|\{\s*["\'“][^\n]*?:|\{\s*["}]\s*$|\[(?![^\[\]\n]*\] *[,;\t]))')


def read_all(file: FilePath | IO[Any], **options: Unpack[ReadOptions]) -> list[AnyValuation]:
    """Every valuation in a file, given by its path or as an open stream, in any format that polysub reads.

    Each is a ``Valuation``, unless the file holds multi-unit valuations, compact buyers, or bids on more than
    24 goods. With ``levels`` or ``sparse``, or with ``infeasible`` and a value of -inf, it is a
    ``PartialValuation``.

    The options are those of the command line: see ``ReadOptions``. A file that is faulty or ambiguous
    raises ``InputError``, with the place and the option that settles it.
    """
    return read_with(file, Options.of(options), single=False)[0]


def read_market(
    file: FilePath | IO[Any], **options: Unpack[ReadOptions]
) -> tuple[list[AnyValuation], list[str | None]]:
    """Every valuation in a file, and each bidder's name, or None where the file gives none."""
    return read_with(file, Options.of(options), single=False)


def read(file: FilePath | IO[Any], **options: Unpack[ReadOptions]) -> AnyValuation:
    """The single valuation in a file, or the one that ``bidder`` picks. See ``read_all``.

    >>> import io
    >>> read(io.StringIO("Bundle;Value\\npear;7,5\\napple;5\\n"), fill=True).values
    (0, 5, Fraction(15, 2), Fraction(15, 2))
    """
    found: AnyValuation = read_with(file, Options.of(options), single=True)[0][0]
    return found


def read_with(file: FilePath | IO[Any], options: Options, single: bool) -> tuple[list[Any], list[str | None]]:
    """``read_market``, with options that are already checked."""
    is_path = isinstance(file, str | os.PathLike)
    name = os.fspath(file) if isinstance(file, str | os.PathLike) else str(getattr(file, "name", ""))
    try:
        entries = _entries(_contents(file), PurePath(name).suffix.lower(), options)
        numbered = all(entry.name == str(n) for n, entry in enumerate(entries, 1))
        entries = _chosen(entries, options, single)
        names = [None if numbered else entry.name for entry in entries]
        if options.incomplete:
            return [incomplete_of(entries[0].load(), options)], names
        return _valuations(entries, options), names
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


def _entries(data: bytes | str, extension: str, options: Options) -> list[Entry]:
    """The contents decide the format where they can, since a file's name is often wrong."""
    if isinstance(data, str):
        return _text_entries(decode(data.encode(errors="surrogatepass"), "utf-8"), extension, options)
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

        return read_npz(data, options)
    if kind == "xlsx":
        from polysub.formats.reading.spreadsheets.workbook import read_workbook

        return read_workbook(data, options)
    return _text_entries(decode(data, options.encoding), extension, options)


def _text_entries(text: str, extension: str, options: Options) -> list[Entry]:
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


def _chosen(entries: list[Entry], options: Options, single: bool) -> list[Entry]:
    count = len(entries)
    if not count:
        raise InputError("the file holds no valuation")
    if options.bidder:
        if options.bidder > count:
            raise InputError(f"--bidder is {options.bidder}, but the file's last valuation is number {count}")
        return [entries[options.bidder - 1]]
    if single and count > 1:
        for entry in entries:  # a fault may be the reason that there seem to be several
            with _labelled(entry, several=True):
                entry.load()
        raise InputError(f"the file holds {count:,} valuations: pick one with --bidder, from 1 to {count}")
    return entries


def _valuations(entries: list[Entry], options: Options) -> list[AnyValuation]:
    """All are loaded before any is built, so that a market past the limit is refused before it takes room."""
    listings, size, several = [], 0, len(entries) > 1
    for entry in entries:
        with _labelled(entry, several):
            listings.append(entry.load())
        size += size_of(listings[-1], options)
        if len(listings) > 1:
            refuse_many_values(size, len(entries))
    valuations = []
    for entry, listing in zip(entries, listings, strict=True):
        with _labelled(entry, several):
            valuations.append(valuation_of(listing, options))
    return valuations


@contextmanager
def _labelled(entry: Entry, several: bool) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        label = f"{entry.label}: " if entry.label else ""
        raise InputError(f"{label}{error}{' (--bidder N reads one valuation alone)' * several}") from None
