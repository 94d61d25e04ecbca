"""A short refutation, told as a proof by cases."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from polysub.questions.refutations import Refutation
from polysub.questions.search.clock import Clock
from polysub.questions.search.learning import SUM
from polysub.questions.search.problem import Kind
from polysub.questions.search.simplex import Lemma, Point, Simplex
from polysub.questions.spaces import Space
from polysub.valuations.exact import number_text

MOST_CASES, MOST_LINES = 16, 120
_MOST_LEMMAS, _MOST_SPLITS, _CANDIDATES, _MOST_WORK = 100, 48, 8, 200_000_000


@dataclass(frozen=True)
class Proof:
    """A proof by contradiction, in so many ``cases``, as plain ``text`` and as ``latex``."""

    cases: int
    text: str
    latex: str

    def __str__(self) -> str:
        return self.text


class _Split(NamedTuple):
    """A clause, with a proof for each of its literals."""

    clause: int
    cases: list[tuple[int, "_Split | Lemma"]]


class _TooLong(Exception):
    pass


def proof_by_cases(space: Space, refutation: Refutation, assumed: dict[int, str]) -> Proof | None:
    """The proof, if it is short. ``assumed`` says in words where each clause of the question comes from."""
    if refutation.steps is None or sum(step.kind == SUM for step in refutation.steps) > _MOST_LEMMAS:
        return None
    teller = _Teller(space, refutation, assumed)
    try:
        tree = teller.tree(list(teller.reasons))
    except _TooLong:
        return None
    lines = list(teller.lines(tree, "", teller.reasons, latex=False))
    if len(lines) > MOST_LINES or _leaves(tree) > MOST_CASES:
        return None
    teller.space = replace(space, names=None)  # numbers need no escaping
    opening = "The goods are numbered in their order. " * bool(space.names and not space.counted) + _OPENING
    latex = [r"\begin{proof}", opening, *teller.lines(tree, "", teller.reasons, latex=True), r"\end{proof}"]
    return Proof(_leaves(tree), "\n".join([_OPENING, *lines]), "\n".join(latex))


_OPENING = "Suppose that the claim fails."


def _leaves(tree: _Split | Lemma) -> int:
    return 1 if isinstance(tree, Lemma) else sum(_leaves(case) for _, case in tree.cases)


def _uses(tree: _Split | Lemma, literal: int) -> bool:
    if isinstance(tree, Lemma):
        return literal in tree.literals or (literal & 1 == 1 and literal ^ 3 in tree.literals)
    return any(_uses(case, literal) for _, case in tree.cases)


class _Teller:
    """A search with no learning, among the clauses that the refutation used."""

    def __init__(self, space: Space, refutation: Refutation, assumed: dict[int, str]) -> None:
        self.space, self.refutation, self.assumed, self.splits = space, refutation, assumed, 0
        self.simplex = Simplex(refutation.problem, Clock())
        self.clauses = {number: refutation.problem.clause(number) for number in refutation.premises()}
        self.reasons = {c[0]: self.source(number) for number, c in self.clauses.items() if len(c) == 1}

    def source(self, clause: int) -> str:
        kind = Kind(self.refutation.problem.kinds[clause])
        if kind == Kind.RELATION:
            return "S3" if self.space.system.pointed else "a three-term relation"
        return self.assumed.get(clause) or kind.name.lower()

    def tree(self, literals: list[int], found: Point | Lemma | None = None) -> _Split | Lemma:
        """Split on the violated clause that leaves the fewest cases open."""
        found = found or self.simplex.decide(literals)
        if isinstance(found, Lemma):
            return found
        self.splits += 1
        if self.splits > _MOST_SPLITS or self.simplex.work > _MOST_WORK:
            raise _TooLong
        violated = [n for n, clause in self.clauses.items() if not found.meets[clause].any()]
        trials = []
        for number in sorted(violated, key=lambda n: len(self.clauses[n]))[:_CANDIDATES]:
            if len(self.clauses[number]) <= MOST_CASES:
                ends = [self.simplex.decide([*literals, literal]) for literal in self.clauses[number]]
                length = sum(len(end.literals) for end in ends if isinstance(end, Lemma))
                trials.append((sum(isinstance(end, Point) for end in ends), length, number, ends))
        if not trials:
            raise _TooLong
        *_, number, ends = min(trials)
        cases = []
        for literal, end in zip(self.clauses[number], ends, strict=True):
            cases.append((literal, case := self.tree([*literals, literal], end)))
            if not _uses(case, literal):
                return case
        return _Split(number, cases)

    def lines(self, tree: _Split | Lemma, name: str, reasons: dict[int, str], latex: bool) -> Iterator[str]:
        indent = "" if latex else "  " * (name.count(".") + bool(name))
        if isinstance(tree, Lemma):
            yield from (indent + line for line in self.sum(tree, reasons, latex))
            return
        source = self.source(tree.clause).replace("the claim fails", "that supposition")
        if not tree.cases:
            yield f"{indent}No numbers satisfy {source}."
            return
        yield f"{indent}By {source}, one of these {len(tree.cases)} cases holds."
        for number, (literal, case) in enumerate(tree.cases, 1):
            inner, text = f"{name}.{number}".lstrip("."), self.written(literal, latex)
            yield f"\n\\emph{{Case {inner}:}} ${text}$." if latex else f"{indent}Case {inner}: {text}."
            yield from self.lines(case, inner, {**reasons, literal: f"case {inner}"}, latex)

    def sum(self, lemma: Lemma, reasons: dict[int, str], latex: bool) -> Iterator[str]:
        literals = [
            n ^ 3 if n ^ 3 in reasons and (n not in reasons or n & 1 == 0) else n for n in lemma.literals
        ]
        rows = [
            (m, self.written(n, latex), reasons[n]) for n, m in zip(literals, lemma.multipliers, strict=True)
        ]
        pairs = zip(literals, lemma.multipliers, strict=True)
        total = -sum(multiplier * self.refutation.inequality(n).constant for n, multiplier in pairs)
        false = f"0 {'>' if any(n & 1 for n in literals) else '>='} {number_text(total)}"
        if latex:
            yield f"These add up to ${_mathematics(false)}$, which is false:"
            yield r"\begin{align*}"
            yield " \\\\\n".join(rf"  {m} \times{{}} & {text} && \text{{({why})}}" for m, text, why in rows)
            yield r"\end{align*}"
        else:
            yield f"These add up to {false}, which is false:"
            widths = [max(len(str(row[n])) for row in rows) for n in range(2)]
            yield from (f"  {m:>{widths[0]}} × {text:<{widths[1]}}  ({why})" for m, text, why in rows)

    def written(self, literal: int, latex: bool) -> str:
        text = self.space.text(self.refutation.inequality(literal))
        return _mathematics(text) if latex else text


def _mathematics(text: str) -> str:
    return re.sub(r"(\d+)/(\d+)", r"\\tfrac{\1}{\2}", text).replace(">=", r"\ge").replace("*", r"\,")
