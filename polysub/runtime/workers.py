"""Independent tasks, whose results are taken as they finish."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

from polysub.runtime.threads import local_threads

if TYPE_CHECKING:
    from concurrent.futures import Future

# Called with a function and its tasks, it gives each task with its result, in any order.
Workers: TypeAlias = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[tuple[Any, Any]]]

MOST_JOBS = 1024
_WATCH_SECONDS = 0.5


def in_this_thread(function: Callable[[Any], Any], tasks: Iterable[Any]) -> Iterator[tuple[Any, Any]]:
    """No workers at all."""
    return ((task, function(task)) for task in tasks)


@contextmanager
def thread_workers(jobs: int) -> Iterator[Workers]:
    """Threads, for tasks that release the GIL."""
    with local_threads(jobs) as pool:
        yield partial(finished, pool.submit)


def finished(
    submit: Callable[..., "Future[Any]"],
    function: Callable[[Any], Any],
    tasks: Iterable[Any],
    watch: Callable[[], None] = lambda: None,
) -> Iterator[tuple[Any, Any]]:
    """``Workers`` on an executor's ``submit``. ``watch`` is called whenever the results pause."""
    from queue import Empty, SimpleQueue

    done: SimpleQueue[Any] = SimpleQueue()
    pending = {submit(function, task): task for task in tasks}
    for future in pending:
        future.add_done_callback(done.put)
    while pending:
        try:
            future = done.get(timeout=_WATCH_SECONDS)
        except Empty:
            watch()
        else:
            yield pending.pop(future), future.result()
