"""What the two zipped formats, xlsx and npz, share: opening an archive that may be damaged or too large."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from polysub.errors import InputError


@contextmanager
def damage_reported(what: str) -> Iterator[None]:
    """Wrap calls into another library's parser, which raises all kinds of exception on a damaged file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"not a readable {what}: {str(error)[:120] or type(error).__name__}") from None


def open_archive(data: bytes, limit: int) -> zipfile.ZipFile:
    """The archive, unless it unpacks to over ``limit`` bytes. No member yields more than it declares."""
    with damage_reported("zip archive"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    if (size := sum(member.file_size for member in archive.infolist())) > limit:
        raise InputError(f"the file unpacks to {size >> 20:,} MiB, and the limit is {limit >> 20:,} MiB")
    # zipfile unpacks the other methods without a bound, before it looks at the declared size.
    if any(member.compress_type > zipfile.ZIP_DEFLATED for member in archive.infolist()):
        raise InputError("the archive is compressed by a method other than deflate")
    return archive


def member_bytes(archive: zipfile.ZipFile, name: str) -> bytes:
    with archive.open(name) as member:
        return member.read(archive.getinfo(name).file_size + 1)
