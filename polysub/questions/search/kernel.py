"""When the search runs compiled. That takes a second to load, and far longer the first time."""

from collections.abc import Callable
from typing import Any

from polysub.questions.search import learning
from polysub.questions.search.clock import Clock
from polysub.runtime import compiling
from polysub.runtime.kernels import worth_compiling

_STEPS_PER_WORK = 2  # of other kernels, when interpreted
_WORK_BEFORE_COMPILING = 4_000_000  # a few seconds
_SECONDS_TO_COMPILE = 10  # a search with less time than this left does not start to

_interpreted, _ready = 0, False


def compiled_run(work: int, clock: Clock, compile_now: Callable[[Any], object]) -> Any:
    """``learning.run`` compiled, or None while the interpreter should do a slice of about so much work."""
    global _interpreted, _ready
    if not _ready:
        _interpreted += work
        if not worth_compiling(0, _STEPS_PER_WORK * work):
            return None
        from polysub.runtime.cache import is_cached

        if not is_cached(run := compiling.kernel(learning.run)):
            if _interpreted < _WORK_BEFORE_COMPILING or clock.left < _SECONDS_TO_COMPILE:
                return None
            with clock.stopped_for("compiling the search, once"):
                compile_now(run)
        _ready = True
    return compiling.kernel(learning.run)
