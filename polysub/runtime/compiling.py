"""The one way to numba, which loads only when something is compiled.

Compiled functions release the GIL, and are kept on disk by ``cache``.
"""

from collections.abc import Callable
from functools import cache
from threading import Lock
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])

_unregistered: list[Callable[..., Any]] = []
_registering = Lock()


def helper(function: _Function) -> _Function:
    """Mark a function that kernels call. It stays plain Python, and is inlined where they are compiled."""
    _unregistered.append(function)
    return function


def compiled(function: _Function) -> _Function:
    """The compiled form of a plain function."""
    return cast(_Function, _dispatcher(function))


def kernel(function: _Function) -> _Function:
    """Always compile a function. It may allocate nothing, and must not divide by zero.

    Its module imports numba, so import that module only where it is used.
    """
    return cast(_Function, _dispatcher(function, _nrt=False, error_model="numpy"))


@cache
def _dispatcher(function: Callable[..., Any], **options: Any) -> Any:
    import numba
    from numba.extending import register_jitable

    from polysub.runtime.cache import attach

    with _registering:
        while _unregistered:
            # Without reference counts, passing an array costs no atomic operation for threads to fight over.
            register_jitable(_nrt=False, forceinline=True)(_unregistered.pop())
    dispatcher = numba.njit(nogil=True, **options)(function)
    attach(dispatcher)
    return dispatcher
