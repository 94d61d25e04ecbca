"""The steps of a search, and among them those that a refutation needs."""

from array import array
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from polysub.questions.search.learning import CHAIN
from polysub.questions.search.problem import Problem

GIVEN = 2
MOST_ENTRIES = 20_000_000  # of four bytes each, and many times that once they are a certificate


class Step(NamedTuple):
    """A clause that is GIVEN, a SUM with its multipliers, or a CHAIN from other steps and earlier facts."""

    number: int
    kind: int
    literals: list[int]
    others: list[int]


class Record:
    """The log of a search. Its first steps are the problem's clauses. One that grows too long is dropped."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.entries = problem, 0
        self.large_multipliers: dict[int, list[int]] = {}
        self._pages: list[NDArray[Any]] = []

    @property
    def whole(self) -> bool:
        return self.entries <= MOST_ENTRIES

    def keep(self, page: NDArray[Any], more: int = 0) -> None:
        self.entries += len(page) + more
        if self.whole:
            self._pages.append(page.copy())
        else:
            self._pages.clear()
            self.large_multipliers.clear()

    def needed(self, facts: dict[int, int]) -> list[Step] | None:
        """The steps on which the last one rests. ``facts`` has the step that refutes a literal outright."""
        if not self.whole:
            return None
        log, ends = np.concatenate(self._pages).data, array("i")
        end = len(log)
        while end:
            ends.append(end - 3)
            end -= 3 + log[end - 3] + log[end - 2]
        ends.reverse()
        given, found = len(self.problem.ends), dict[int, Step]()

        def step(number: int) -> Step:
            if number < given:
                return Step(number, GIVEN, self.problem.clause(number), [])
            end = ends[number - given]
            middle = end - log[end + 1]
            others = self.large_multipliers.get(number) or log[middle:end].tolist()
            return Step(number, log[end + 2], log[middle - log[end] : middle].tolist(), others)

        waiting = [step(given + len(ends) - 1)]
        found[waiting[0].number] = waiting[0]
        while waiting:
            last = waiting.pop()
            for source in last.others if last.kind == CHAIN else ():
                literals = (found.get(source) or step(source)).literals
                for number in source, *(facts[n] for n in literals if n in facts):
                    if number < last.number and number not in found:
                        found[number] = step(number)
                        waiting.append(found[number])
        return sorted(found.values())
