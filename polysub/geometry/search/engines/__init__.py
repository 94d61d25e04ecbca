"""The two engines, which share no code for cones so that each checks the other.

``cdd_engine`` is exact by construction. ``compiled_engine`` runs the same steps on machine integers, with the
kernels in ``compiled_search`` and ``double_description``.
"""

from collections.abc import Sequence
from importlib import import_module
from math import prod
from typing import Literal, Protocol, TypeAlias, cast

from polysub.geometry.polyhedra.cone import quotient
from polysub.geometry.polyhedra.span import Vector
from polysub.geometry.search.records import Records
from polysub.geometry.systems.symmetry import Digits, group
from polysub.geometry.systems.system import System

Engine: TypeAlias = Literal["cdd", "compiled"]

# pycddlib is quick up to the first number of orbits, and bearable up to the second in so many dimensions.
_QUICK, _BEARABLE, _DIMENSIONS = 100, 2000, 22


class Steps(Protocol):
    """What an engine's module does. ``cdd_engine`` describes each step."""

    def refine(
        self, system: System, parents: Digits, route: Sequence[int] = (), shared: Sequence[Digits] = ()
    ) -> Records: ...
    def rays(self, system: System, signature: str) -> list[Vector]: ...
    def least(self, system: System, digits: Digits) -> tuple[Digits, int]: ...


def named(engine: Engine) -> Steps:
    """An engine, imported only now because the compiled one loads numba."""
    return cast(Steps, import_module(f"{__name__}.{engine}_engine"))


def is_small(system: System, orbits: int = _BEARABLE) -> bool:
    """Whether pycddlib should take seconds at most, as it does on S_5.

    The guess is that each branching uses up two dimensions. Symmetry saves work only between stages.
    """
    dimension = quotient(system).dimension
    if dimension > _DIMENSIONS:
        return False
    choices = sorted((len(relation.branches) for relation in system.relations), reverse=True)
    return prod(choices[: dimension // 2]) <= orbits * (len(group(system)) if len(system.stages) > 2 else 1)


def is_quick(system: System) -> bool:
    """Whether pycddlib should take less time than starting workers or loading numba."""
    return is_small(system, _QUICK)


def quicker(system: System) -> Engine:
    """On a small system the compiled engine wins only if it need not be compiled first."""
    if is_quick(system):
        return "cdd"
    from polysub.geometry.search.engines.compiled_engine import is_cached

    return "cdd" if is_small(system) and not is_cached() else "compiled"
