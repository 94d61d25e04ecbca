"""The search for the proof of one lemma of an upper bound (docs/reference/certificates.md).

It supposes one equation of a triple after another, depth first, and writes down each step that it takes. A
case ends when too few bundles can still be new, or when it is a relabelling of one that has been refuted.
Nothing rests on this code: the verifier checks every step.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from polysub.geometry.systems.relations import triple_count
from polysub.verify.verifier import Lemma, blocks, most_apart, most_new
from scripts.search import binary_spaces
from scripts.search.binary_spaces import Space, Trail


class NoProof(Exception):
    """The triples of a lemma's sizes leave room for more new bundles than it allows."""


@dataclass
class _Case:
    space: Space
    floor: int
    free: list[tuple[int, ...]]  # per block, the bundles that may still be new
    seen: int  # how many of the trail's refutations ``space`` has met

    def copy(self) -> "_Case":
        return _Case(Space._make(array.copy() for array in self.space), self.floor, self.free[:], self.seen)


def prove(goods: int, lemma: Lemma, floor: int, earlier: list[Lemma], tick: Callable[[], None]) -> list[Any]:
    """The proof of a lemma, which may cite ``earlier`` ones. Raises ``NoProof`` if it finds none.

    It looks first at the tables that vanish below size ``floor``. ``tick`` is called at each case, and may
    raise to end the search.
    """
    return _Search(goods, lemma, earlier, tick).proof(floor)


@lru_cache(maxsize=1 << 16)
def _needed(free: tuple[int, ...]) -> list[int]:
    """The bundles of a block without which fewer can be new."""
    return [b for n, b in enumerate(free) if most_apart(free[:n] + free[n + 1 :]) < most_apart(free)]


class _Search:
    def __init__(self, goods: int, lemma: Lemma, earlier: list[Lemma], tick: Callable[[], None]) -> None:
        self._goods, self._lemma, self._earlier, self._tick = goods, lemma, earlier, tick
        first, stop = triple_count(goods, lemma.low - 1), triple_count(goods, lemma.high)
        self._offset, self._count = 3 * first, 3 * (stop - first)
        self._equations = binary_spaces.equations_of(goods, first, stop)
        self._order = sorted(range(1 << goods), key=int.bit_count)
        self._place = np.argsort(self._order)
        self._words = -(-len(self._order) // 64)
        self._survey = binary_spaces.new_survey(self._count, self._words)
        self._sizes = range(lemma.low, lemma.high + 1)
        self._blocks = [tuple(block) for size in self._sizes for block in blocks(goods, size)]
        self._block_of = {bundle: n for n, block in enumerate(self._blocks) for bundle in block}
        self._trail = Trail._make(np.zeros(self._count + 1, np.int64) for _ in range(3))
        self._depth = 0
        self._failing: dict[int, None] = {}  # the equations that the verifier knows to fail, in order
        self._tight: dict[tuple[int, ...], list[int] | None] = {}

    def proof(self, floor: int) -> list[Any]:
        excluded_by = np.full(self._count, -1, np.int32)
        held = np.zeros(self._equations.moved.shape[1], np.uint8)
        return [{"floor": floor}, *self._refute(self._new_case(floor, excluded_by, held))]

    def _new_case(self, floor: int, excluded_by: Any, held: Any) -> _Case:
        sums = np.zeros((len(self._order), self._words), np.uint64)
        for place, bundle in enumerate(self._order):
            sums[bundle, place // 64] = (bundle.bit_count() >= floor) << place % 64
        return _Case(Space(sums, excluded_by, held), floor, self._blocks[:], 0)

    def _refute(self, case: _Case) -> list[Any]:
        """The steps that refute a case, which they use up."""
        steps: list[Any] = []
        while (needed := self._needed_places(case)) is not None:
            self._tick()
            clash = binary_spaces.inspect(
                self._equations, case.space, self._trail, self._depth, case.seen, self._survey
            )
            case.seen = int(self._trail.ends[self._depth])
            if clash >= 0:
                return [*steps, self._contradiction(case, clash)]
            triple = binary_spaces.best_triple(self._equations, self._survey, needed)
            last = self._survey.last
            if triple < 0:
                if case.floor == self._lemma.low:
                    raise NoProof
                # Only what fails on these tables says anything about the others, so refute all that can be.
                steps += self._exclude(case, self._endings(case, np.flatnonzero(last >= 0).tolist(), needed))
                steps.append({"floor": self._lemma.low})
                case = self._with_lower_floor(case)
                continue
            endings = self._endings(case, range(3 * triple, 3 * triple + 3), needed)
            # An open equation comes last. There it is forced, so a relabelling need not keep it.
            *others, final = sorted(endings, key=lambda e: (endings[e] is None, -last[e]))
            steps += self._exclude(case, {equation: endings[equation] for equation in others})
            steps.append(self._offset + final)
            if endings[final] is not None:
                return [*steps, endings[final]]
            self._impose(case, final)
        return [*steps, "count"]

    def _exclude(self, case: _Case, endings: dict[int, Any]) -> list[Any]:
        """Suppose each of some equations and refute it, by its ending if it has one."""
        steps, ends = [], self._trail.ends
        for equation, ending in endings.items():
            if equation in self._failing:
                continue
            rest = self._suppose(case, equation) if ending is None else [ending]
            steps.append([self._offset + equation, *rest])
            self._failing[equation] = None
            if ending in (None, "count"):  # any other has had its images excluded already
                self._trail.refuted[ends[self._depth]] = equation
                ends[self._depth] += 1
        return steps

    def _suppose(self, case: _Case, equation: int) -> list[Any]:
        inner, known = case.copy(), len(self._failing)
        self._impose(inner, equation)
        self._trail.supposed[self._depth] = equation
        self._trail.ends[self._depth + 1] = self._trail.ends[self._depth]
        self._depth += 1
        steps = self._refute(inner)
        self._depth -= 1
        while len(self._failing) > known:
            self._failing.popitem()
        return steps

    def _impose(self, case: _Case, equation: int) -> None:
        place = binary_spaces.impose(self._equations, case.space.sums, equation, self._survey.residues)
        bundle = self._order[place]
        block = self._block_of[bundle]
        case.free[block] = tuple(other for other in case.free[block] if other != bundle)

    def _with_lower_floor(self, case: _Case) -> _Case:
        """Go on with more tables. The suppositions need not hold on them, so only the identity is kept."""
        case.space.excluded_by[list(self._failing)] = 0  # never read: these are cited by their own numbers
        lower = self._new_case(self._lemma.low, case.space.excluded_by, np.array([self._depth], np.uint8))
        lower.seen = case.seen
        return lower

    def _needed_places(self, case: _Case) -> Any:
        """The places whose loss would end the case by counting, or None if the count ends it already."""
        counts = dict.fromkeys(self._sizes, 0)
        for block, free in zip(self._blocks, case.free, strict=True):
            counts[block[0].bit_count()] += most_apart(free)
        if (key := tuple(counts.values())) not in self._tight:
            fewer = [size for size in counts if self._is_few(counts | {size: counts[size] - 1})]
            self._tight[key] = None if self._is_few(counts) else fewer
        if (tight := self._tight[key]) is None:
            return None
        needed = np.zeros(len(self._order), np.bool_)
        bundles = [b for free in case.free if free and free[0].bit_count() in tight for b in _needed(free)]
        needed[self._place[bundles]] = True
        return needed

    def _is_few(self, counts: dict[int, int]) -> bool:
        return most_new(counts, self._earlier) <= self._lemma.most

    def _endings(self, case: _Case, equations: Iterable[int], needed: Any) -> dict[int, Any]:
        """For each equation, what ends the case as soon as it holds, or None if it is open."""
        endings: dict[int, Any] = dict.fromkeys(equations)
        for equation in endings:
            if needed[self._survey.last[equation]]:
                endings[equation] = "count"
            elif (twin := int(self._survey.twin[equation])) >= 0:
                endings[equation] = self._contradiction(case, twin)
        return endings

    def _contradiction(self, case: _Case, equation: int) -> Any:
        """The ending for a case in which an excluded equation holds."""
        if equation in self._failing:
            return self._offset + equation
        refutation, permutation = divmod(
            int(case.space.excluded_by[equation]), self._equations.moved.shape[1]
        )
        images = [int(self._equations.moved[1 << n, permutation]).bit_length() for n in range(self._goods)]
        return {"like": self._offset + int(self._trail.refuted[refutation]), "permutation": images}
