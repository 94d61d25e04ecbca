"""Writing a file so that it holds either its old contents or all of the new ones."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TypeAlias

from polysub.errors import InputError

FilePath: TypeAlias = str | os.PathLike[str]

PARTIAL_SUFFIX = ".partial"


@contextmanager
def atomic_writer(path: FilePath) -> Iterator[BinaryIO]:
    """A binary stream whose contents replace ``path`` when the block ends without an error."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe cannot be replaced, and a folder is refused by open().
            with open(path, "wb") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))  # write through a symbolic link, not over it
        partial = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}{PARTIAL_SUFFIX}")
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


def write_atomically(path: FilePath, contents: str | bytes) -> None:
    """Replace ``path`` by ``contents``. Text is written as UTF-8, with its line ends unchanged."""
    with atomic_writer(path) as stream:
        stream.write(contents.encode() if isinstance(contents, str) else contents)
