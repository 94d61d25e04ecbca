"""The folder of a run in progress: its settings, its lock and its finished shards."""

import hashlib
import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from polysub.errors import InputError
from polysub.geometry.search import records
from polysub.geometry.search.records import Records
from polysub.geometry.search.shards import Shard
from polysub.geometry.search.storage import FORMAT, MANIFEST, header, read_header
from polysub.geometry.systems.system import System
from polysub.runtime.files import PARTIAL_SUFFIX, FilePath, write_atomically

RUN_FORMAT = "polysub.run"
SHARD_FORMAT = b"polysub.shard/1\n"

_RUN, _SHARDS, _LOCK = "run.json", "shards", ".lock"
_LOCK_SECONDS = 1  # long enough for a killed run to end


@dataclass(frozen=True)
class Checkpoint:
    """A folder that this process has locked. A shard's file is its format line, a digest, and its records."""

    folder: Path

    def load(self, shard: Shard) -> Records | None:
        """The saved result, or None if it is missing, damaged, or the result of another shard."""
        try:
            contents = self._path(shard).read_bytes()
        except FileNotFoundError:
            return None
        body = contents[len(_prefix(shard, b"")) :]
        if not contents.startswith(_prefix(shard, body)):
            return None
        return np.frombuffer(body, np.uint8).reshape(-1, records.layout(shard.stage).width)

    def save(self, shard: Shard, result: Records) -> None:
        """Keep a finished shard."""
        (self.folder / _SHARDS).mkdir(exist_ok=True)
        body = result.tobytes()
        write_atomically(self._path(shard), _prefix(shard, body) + body)

    def _path(self, shard: Shard) -> Path:
        return self.folder / _SHARDS / f"{shard.level}-{shard.number:04}.bin"


def _prefix(shard: Shard, body: bytes) -> bytes:
    return SHARD_FORMAT + hashlib.sha256(shard.fingerprint + body).digest()


@contextmanager
def claim(path: FilePath, system: System) -> Iterator[Checkpoint]:
    """Lock a folder for one run. A block that ends normally has saved its result, so the shards go."""
    from filelock import FileLock, Timeout

    folder = Path(path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _refuse_foreign(folder, system)  # before the lock file is put among someone else's files
        lock = FileLock(folder / _LOCK).acquire(timeout=_LOCK_SECONDS)
    except Timeout:
        raise InputError(f"{folder} is in use by another run") from None
    except OSError as error:
        raise InputError(f"cannot use {folder} as the output folder: {error.strerror}") from None
    with lock:
        _refuse_foreign(folder, system)
        for leftover in folder.glob(f".*{PARTIAL_SUFFIX}"):
            leftover.unlink()
        write_atomically(folder / _RUN, json.dumps(header(RUN_FORMAT, system)) + "\n")
        yield Checkpoint(folder)
        shutil.rmtree(folder / _SHARDS, ignore_errors=True)
        (folder / _RUN).unlink()
        with suppress(OSError):  # Windows cannot remove an open file
            (folder / _LOCK).unlink()


def _refuse_foreign(folder: Path, system: System) -> None:
    marks = [folder / name for name in (MANIFEST, _RUN) if (folder / name).exists()]
    if not marks and any(not entry.name.startswith(".") for entry in folder.iterdir()):
        raise InputError(f"{folder} holds files that are not a classification; choose a new or empty folder")
    for mark in marks:
        found, _ = read_header(mark, RUN_FORMAT if mark.name == _RUN else FORMAT)
        if found != system:
            ours = "this one" if found.title == system.title else system.title
            raise InputError(
                f"{folder} belongs to a run for {found.title}, not {ours}; choose another folder"
            )
