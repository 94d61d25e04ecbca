"""Local worker processes, for tasks that hold the GIL.

``multiprocessing`` would run the caller's script again under spawn, and refuses to start inside one of its
own pools. These workers are plain interpreters that import polysub and nothing of the caller's. They
exchange pickles with their parent over private pipes, and end as soon as those close.
"""

import os
import pickle
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from queue import SimpleQueue
from typing import Any

from polysub.errors import InputError
from polysub.runtime.threads import local_threads
from polysub.runtime.workers import Workers, finished

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


@contextmanager
def process_workers(jobs: int) -> Iterator[Workers]:
    """Processes that end with the block, or with this process. Functions and tasks must be picklable."""
    started: list[_Worker] = []
    idle: SimpleQueue[_Worker] = SimpleQueue()

    def call(function: Callable[[Any], Any], task: Any) -> Any:
        worker = idle.get()
        try:
            return worker.call(function, task)
        finally:
            idle.put(worker)

    with local_threads(jobs) as pool:
        try:
            for _ in range(jobs):
                started.append(_Worker())
                idle.put(started[-1])
            yield lambda function, tasks: finished(pool.submit, partial(call, function), tasks)
        finally:
            for worker in started:
                worker.stop()


class _Worker:
    def __init__(self) -> None:
        import subprocess

        command = [sys.executable, "-c", _START, *map(str, sys.path)]
        try:
            # A session of its own keeps it from the terminal's Ctrl-C, which is the parent's to handle.
            self._process: Any = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
            )
        except OSError as error:
            raise InputError(f"cannot start a worker process: {error.strerror}; use fewer --jobs") from None

    def call(self, function: Callable[[Any], Any], task: Any) -> Any:
        request = pickle.dumps((function, task))
        try:
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()
            succeeded, outcome = pickle.load(self._process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            if (status := self._process.wait()) < 0:
                raise InputError("a worker process was killed; if memory ran out, use fewer --jobs") from None
            raise InputError(f"a worker process ended with status {status}; try --jobs 1") from None
        if not succeeded:
            raise outcome
        return outcome

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                pipe.close()


def serve() -> None:
    """A worker's life: answer each request on the standard input, until the parent is gone."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # nothing that a task prints may mix with the answers
    requests: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        try:
            function, task = pickle.loads(requests.get())
            answer = pickle.dumps((True, function(task)))
        except Exception as error:
            error.add_note(traceback.format_exc())
            answer = pickle.dumps((False, error))
        try:
            answers.write(answer)
            answers.flush()
        except OSError:
            os._exit(1)
