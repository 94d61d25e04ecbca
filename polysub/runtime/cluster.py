"""The workers of a Dask cluster, checked before and while they are used."""

import pickle
import pkgutil
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from polysub.errors import InputError
from polysub.runtime.workers import Workers, finished
from polysub.version import __version__

_CONNECT_SECONDS = 10
# The question is put through the standard library, so that a machine without polysub can answer it.
_ASK_VERSION = (pkgutil.resolve_name, "polysub:__version__")


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    """The workers of a Dask scheduler, which hands a lost worker's tasks to the others."""
    from concurrent.futures import CancelledError

    with _connected(address) as client:
        from distributed import KilledWorker

        try:
            watch = _Watch(client, address)
            watch()
            pool = client.get_executor(pure=False)
            yield partial(finished, lambda *call: pool.submit(pickle.loads, _sealed(*call)), watch=watch)
        except Exception as error:
            if client.status != "running" or isinstance(error, OSError):
                raise InputError(f"the connection to the Dask scheduler at {address} was lost") from None
            if isinstance(error, CancelledError | KilledWorker):
                raise InputError(f"the cluster at {address} gave up on a task: {error!r}") from None
            if isinstance(error, ImportError):
                raise InputError(f"a worker of the cluster at {address} lacks a module: {error}") from None
            raise


def _sealed(function: Callable[[Any], Any], task: Any) -> bytes:
    """A call that runs when it is unpickled.

    A worker dies in silence of a task that it cannot unpickle on arrival, but reports one that fails to run.
    """

    class Call:
        def __reduce__(self) -> tuple[Any, ...]:
            return function, (task,)

    return pickle.dumps(Call())


def _connected(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask: in the checkout, run pip install ".[cluster]"') from None

    class Connection(distributed.Client):  # type: ignore[misc]
        def __del__(self) -> None:
            """Dask's own would wait for a client that never started, and then print a traceback."""

    try:
        theirs = _dask_version(address)
    except (OSError, ValueError, TypeError, AssertionError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    try:
        return Connection(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        if theirs == distributed.__version__:
            raise InputError(f"the Dask scheduler at {address} refused the connection: {error}") from None
        raise InputError(
            f"the scheduler at {address} has Dask {theirs}, which does not work with this machine's"
            f" {distributed.__version__}: install the same version on both"
        ) from None


def _dask_version(address: str) -> str:
    """The one question that schedulers of every age answer."""
    import asyncio
    from concurrent.futures import ThreadPoolExecutor

    from distributed import Security, rpc

    async def ask() -> Any:
        arguments = Security().get_connection_args("client")
        async with rpc(address, timeout=_CONNECT_SECONDS, connection_args=arguments) as scheduler:
            return await asyncio.wait_for(scheduler.versions(), 2 * _CONNECT_SECONDS)

    pool = ThreadPoolExecutor(1)  # a notebook already runs an event loop in this thread
    try:
        return str(pool.submit(asyncio.run, ask()).result()["packages"]["distributed"])
    finally:
        pool.shutdown(wait=False)


class _Watch:
    """Checks the scheduler, and then each worker as it joins."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._checked: set[str] = set()
        self._waiting = False
        try:
            answer = client.run_on_scheduler(*_ASK_VERSION)
        except (ImportError, AttributeError) as error:
            answer = error
        _require_polysub(f"the Dask scheduler at {address}", answer)

    def __call__(self) -> None:
        present = set(self._client.nthreads())
        if not present and not self._waiting:
            warnings.warn(f"waiting for workers: the scheduler at {self._address} has none", stacklevel=1)
        self._waiting = not present
        if new := sorted(present - self._checked):
            for worker, answer in self._client.run(*_ASK_VERSION, workers=new, on_error="return").items():
                if not isinstance(answer, OSError):  # one that has just left is the scheduler's to replace
                    _require_polysub(f"the Dask worker at {worker}", answer)
                    self._checked.add(worker)


def _require_polysub(machine: str, answer: object) -> None:
    if answer != __version__:
        fault = (
            f"cannot import polysub ({answer})" if isinstance(answer, Exception) else f"has polysub {answer}"
        )
        raise InputError(f"{machine} {fault}: install polysub {__version__} there")
