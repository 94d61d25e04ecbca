"""Where shards run: in this process, in local processes, or on a Dask cluster."""

import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from polysub.errors import InputError
from polysub.geometry.search.records import Records
from polysub.geometry.search.shards import Engine, Shard
from polysub.version import __version__

if TYPE_CHECKING:
    from concurrent.futures import Executor

_CONNECT_SECONDS = 10


def results(
    shards: Sequence[Shard], engine: Engine, pool: "Executor | None"
) -> Iterator[tuple[Shard, Records]]:
    """Each shard with its result, in the order in which they finish."""
    if pool is None:
        yield from ((shard, shard.run(engine)) for shard in shards)
        return
    from concurrent.futures import BrokenExecutor, as_completed

    try:
        pending = {pool.submit(shard.run, engine, __version__): shard for shard in shards}
        for future in as_completed(pending):
            yield pending.pop(future), future.result()
    except BrokenExecutor:
        raise InputError("a worker process was killed; if memory ran out, use fewer --jobs") from None


@contextmanager
def local_processes(jobs: int) -> Iterator["Executor"]:
    """A pool whose workers end as soon as the block does, or as soon as this process is killed."""
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    # A forked worker starts at once, and has the compiled kernels if this process has loaded them.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    stopped, stop = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, context, initializer=_watch_parent, initargs=(stopped,))
    with stopped, stop:
        try:
            yield pool
        except BaseException:
            stop.send_bytes(b"stop")
            raise
        finally:
            pool.shutdown(cancel_futures=True)


def _watch_parent(stopped: Any) -> None:
    from multiprocessing import connection, parent_process

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    parent: Any = parent_process()

    def watch() -> None:
        connection.wait([stopped, parent.sentinel])
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def cluster(address: str) -> Iterator["Executor"]:
    """The workers of a Dask scheduler, which hands a lost worker's shards to the others."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError('--scheduler needs Dask: in the checkout, run pip install ".[cluster]"') from None
    from concurrent.futures import CancelledError

    class Connection(Client):  # type: ignore[misc]
        def __del__(self) -> None:
            """Dask's own would wait for a client that never started, and then print a traceback."""

    try:
        client = Connection(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            yield client.get_executor(pure=False)
        except Exception as error:
            if client.status != "running":
                raise InputError(f"the connection to the Dask scheduler at {address} was lost") from None
            if isinstance(error, CancelledError | KilledWorker):
                raise InputError(f"the cluster at {address} gave up on a shard: {error!r}") from None
            raise
