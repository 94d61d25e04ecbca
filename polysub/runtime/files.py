"""Writing a file so that it holds either its old contents or all of the new ones."""

import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TypeAlias

from polysub.errors import InputError

FilePath: TypeAlias = str | os.PathLike[str]

PARTIAL_SUFFIX = ".partial"

# A temporary name keeps this much of the real one. Most file systems allow 255 bytes, and some 143.
_NAME_BYTES = 100
_MOST_LINKS = 40
_DESCRIPTOR = re.compile(r"/(?:dev|proc/(?P<process>\d+)(?:/task/\d+)?)/fd/(?P<number>\d+)")


@contextmanager
def atomic_writer(path: FilePath) -> Iterator[BinaryIO]:
    """A binary stream whose contents replace ``path`` when the block ends without an error.

    A device, a pipe or a name for an open descriptor, such as /dev/stdout, is written to and not replaced.
    """
    try:
        if (direct := _direct_stream(path)) is not None:
            with direct:
                yield direct
            return
        target = Path(os.path.realpath(path))  # write through a symbolic link, not over it
        stem = os.fsencode(target.name)[:_NAME_BYTES].decode(sys.getfilesystemencoding(), "ignore")
        partial = target.with_name(f".{stem}.{os.urandom(4).hex()}{PARTIAL_SUFFIX}")
        try:
            with open(partial, "xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                partial.chmod(stat.S_IMODE(target.stat().st_mode))
            os.replace(partial, target)
        finally:
            partial.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror or error}") from error


class _Unseekable(io.FileIO):
    """An archive's writer goes back to patch its headers if it can, which appending would garble."""

    def seekable(self) -> bool:
        return False


def _direct_stream(path: FilePath) -> BinaryIO | None:
    name = os.fspath(path)
    for _ in range(_MOST_LINKS):  # one at a time: the last link leads from a descriptor to its file
        name = os.path.join(os.path.realpath(os.path.dirname(name)), os.path.basename(name))
        if found := _DESCRIPTOR.fullmatch(name):
            if found["process"] not in (None, str(os.getpid())):
                return io.BufferedWriter(_Unseekable(name, "ab"))
            for stream in filter(None, (sys.stdout, sys.stderr)):
                stream.flush()
            return io.BufferedWriter(_Unseekable(int(found["number"]), "wb", closefd=False))
        if not os.path.islink(name):
            break
        name = os.path.join(os.path.dirname(name), os.readlink(name))
    if os.path.exists(path) and not os.path.isfile(path):
        return open(path, "wb")  # which refuses a folder
    return None


def write_atomically(path: FilePath, contents: str | bytes) -> None:
    """Replace ``path`` by ``contents``. Text is written as UTF-8, with its line ends unchanged."""
    with atomic_writer(path) as stream:
        stream.write(contents.encode() if isinstance(contents, str) else contents)
