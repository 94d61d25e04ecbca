"""When a search must stop, and how it says that it is still running."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from polysub.runtime.progress import Progress
from polysub.valuations.exact import positive


class OutOfTime(Exception):
    """The time that the caller allowed is over."""


class Clock:
    """A deadline that searches share, and the ``stage`` that they report."""

    def __init__(self, seconds: object = None, progress: Progress | None = None) -> None:
        unlimited = seconds is None or seconds == math.inf
        self.seconds = math.inf if unlimited else float(min(positive(seconds, "the time"), 10**9))
        self.stage = "searching"
        self._progress, self._began, self._told = progress, time.monotonic(), 0

    @property
    def left(self) -> float:
        return self.seconds - (time.monotonic() - self._began)

    def stop(self) -> None:
        """End the searches on other threads."""
        self.seconds = -1

    @contextmanager
    def stopped_for(self, stage: str) -> Iterator[None]:
        """Report a step that cannot be cut short, and leave it out of the time."""
        began = time.monotonic()
        if self._progress:
            self._progress(stage, self._told, 0)
        yield
        self._began += time.monotonic() - began

    def look(self) -> None:
        """Raise ``OutOfTime``, or report once a second: the seconds used, and those allowed or 0."""
        used = time.monotonic() - self._began
        if used > self.seconds:
            raise OutOfTime
        if self._progress and int(used) > self._told:
            self._told = int(used)
            self._progress(self.stage, self._told, 0 if self.seconds == math.inf else math.ceil(self.seconds))
