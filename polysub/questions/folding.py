"""Smaller systems on which a question about some bundles can be asked."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from polysub.geometry import System
from polysub.questions.search.problem import Inequality
from polysub.questions.spaces import Space
from polysub.valuations.box import Box
from polysub.valuations.exact import Exact


class Fold(NamedTuple):
    """If u solves ``system``, then n ↦ u[small[n]] solves the question's. ``whole`` may lead back."""

    system: System
    small: Sequence[int]
    whole: Sequence[int] | None = None

    def folded(self, inequality: Inequality) -> Inequality:
        weights: dict[int, Exact] = {}
        for n, weight in inequality.terms:
            weights[self.small[n]] = weights.get(self.small[n], 0) + weight
        return Inequality.of(weights, inequality.constant, inequality.strict)

    def unfolded(self, values: Sequence[Exact]) -> list[Exact]:
        return [values[n] for n in self.small]


def to_named(space: Space, named: Iterable[int]) -> Fold:
    """The least box around the named coordinates, on which the question has the same answer.

    A member is still one on a smaller box, and extends from there with the further units worth nothing.
    """
    system = space.system
    if not system.pointed:
        return Fold(system, range(space.size), range(space.size))
    caps = [max(column) for column in zip(*(system.points[n] for n in {*named} or {1}), strict=True)]
    box = Box(tuple(filter(None, caps)))
    small = [
        box.index(min(x, cap) for x, cap in zip(point, caps, strict=True) if cap) for point in system.points
    ]
    return Fold(System.on_box(box.units), small, [small.index(n) for n in range(box.size)])


def to_twins(space: Space, named: Iterable[int]) -> Fold | None:
    """The valuations that treat alike the goods that the named bundles never part, if there are such goods.

    These are the strong substitutes on a box. They may hold a solution, but to have none proves nothing.
    """
    system, twins = space.system, dict[tuple[int, ...], list[int]]()
    for good, column in enumerate(zip(*(system.points[n] for n in named), strict=True)):
        if any(column):
            twins.setdefault(column, []).append(good)
    if system.kind != "substitutes" or all(len(goods) == 1 for goods in twins.values()):
        return None
    box = Box(tuple(map(len, twins.values())))
    counts = ([sum(point[good] for good in goods) for goods in twins.values()] for point in system.points)
    return Fold(System.on_box(box.units), list(map(box.index, counts)))
