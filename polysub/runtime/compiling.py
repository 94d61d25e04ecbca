"""The one way to numba, which loads only when something is compiled.

Compiled functions release the GIL, and are kept on disk by ``cache``.
"""

from collections.abc import Callable
from functools import cache
from threading import Lock
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Arrays = TypeVar("_Arrays", bound=tuple[Any, ...])

_unregistered: list[Callable[..., Any]] = []
_registering = Lock()


def helper(function: _Function) -> _Function:
    """Mark a function that kernels call. It stays plain Python, and is inlined where they are compiled."""
    _unregistered.append(function)
    return function


def bare(arrays: _Arrays) -> _Arrays:
    """In a kernel, a named tuple of flat arrays as bare pointers, with no ``len`` and no negative indices.

    An array is seven words and a pointer one, so helpers that pass a large state compile and run far faster.
    """
    return arrays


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
        _register_bare()
        while _unregistered:
            # Without reference counts, passing an array costs no atomic operation for threads to fight over.
            register_jitable(_nrt=False, forceinline=True)(_unregistered.pop())
    dispatcher = numba.njit(nogil=True, **options)(function)
    attach(dispatcher)
    return dispatcher


@cache
def _register_bare() -> None:
    from numba import types
    from numba.extending import lower_builtin, type_callable

    def typed(arrays: Any) -> Any:
        return types.BaseTuple.from_types([types.CPointer(a.dtype) for a in arrays], arrays.instance_class)

    def lowered(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointers = [
            context.make_array(kind)(context, builder, builder.extract_value(arguments[0], n)).data
            for n, kind in enumerate(signature.args[0])
        ]
        return context.make_tuple(builder, signature.return_type, pointers)

    type_callable(bare)(lambda context: typed)
    lower_builtin(bare, types.BaseNamedTuple)(lowered)
