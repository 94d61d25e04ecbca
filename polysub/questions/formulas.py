"""What a claim means: linear sums, their maxima and minima, and comparisons joined by ``and`` and ``or``."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import NamedTuple, TypeAlias

from polysub.errors import InputError
from polysub.questions.search.problem import Inequality
from polysub.valuations.exact import TOO_LARGE, Exact, exact

MOST_CASES = 10_000  # of the inequalities in a claim, and of its clauses, which may hold ten times as many
MOST_DEPTH = 40


class Linear(NamedTuple):
    """A constant, and a weight for some coordinates."""

    weights: Mapping[int, Exact]
    constant: Exact = 0


@dataclass(frozen=True)
class Extreme:
    """The largest of some expressions, or the smallest. It has ``pieces`` linear ones in all."""

    largest: bool
    parts: tuple["Expression", ...]
    pieces: int
    depth: int


Expression: TypeAlias = Linear | Extreme


class Junction(NamedTuple):
    """That ``every`` part holds, or else that some part does."""

    every: bool
    parts: tuple["Formula", ...]


Formula: TypeAlias = Inequality | Junction


class Comparison(NamedTuple):
    """One comparison as the user wrote it, kept to work out its sides at a counterexample."""

    left_text: str
    left: Expression
    operator: str
    right_text: str
    right: Expression


class Claim(NamedTuple):
    text: str
    formula: Formula
    comparisons: tuple[Comparison, ...]


def pieces(expression: Expression) -> int:
    return expression.pieces if isinstance(expression, Extreme) else 1


def refuse_many(count: int) -> None:
    if count > MOST_CASES:
        raise InputError(f"written out in cases, a claim is limited to {MOST_CASES:,} inequalities")


def _linear(weights: Mapping[int, Exact], constant: Exact) -> Linear:
    if any(max(abs(x.numerator), x.denominator) >= TOO_LARGE for x in (constant, *weights.values())):
        raise InputError("a number grows past the limit on digits")
    return Linear({n: exact(weight) for n, weight in weights.items() if weight}, exact(constant))


def extreme(largest: bool, parts: Sequence[Expression]) -> Expression:
    """A maximum or a minimum."""
    if all(isinstance(part, Linear) and not part.weights for part in parts):
        return Linear({}, (max if largest else min)(evaluated(part, ()) for part in parts))
    flat: list[Expression] = []
    for part in parts:
        flat += part.parts if isinstance(part, Extreme) and part.largest == largest else [part]
    refuse_many(count := sum(map(pieces, flat)))
    depth = 1 + max(part.depth if isinstance(part, Extreme) else 0 for part in flat)
    if depth > MOST_DEPTH:
        raise InputError(f"a claim is limited to {MOST_DEPTH} levels of nesting")
    return Extreme(largest, tuple(flat), count, depth) if len(flat) > 1 else flat[0]


def added(first: Expression, second: Expression) -> Expression:
    """A sum, which is taken inside every maximum and minimum."""
    refuse_many(pieces(first) * pieces(second))
    if isinstance(first, Extreme):
        return extreme(first.largest, [added(part, second) for part in first.parts])
    if isinstance(second, Extreme):
        return added(second, first)
    changed = _linear({n: first.weights.get(n, 0) + w for n, w in second.weights.items()}, 0).weights
    kept = {n: weight for n, weight in first.weights.items() if n not in second.weights}
    return Linear({**kept, **changed}, _linear({}, first.constant + second.constant).constant)


def scaled(expression: Expression, factor: Exact) -> Expression:
    if isinstance(expression, Extreme):
        return extreme(expression.largest == (factor > 0), [scaled(p, factor) for p in expression.parts])
    return _linear(
        {n: weight * factor for n, weight in expression.weights.items()}, expression.constant * factor
    )


def evaluated(expression: Expression, values: Sequence[Exact]) -> Exact:
    if isinstance(expression, Extreme):
        return (max if expression.largest else min)(evaluated(part, values) for part in expression.parts)
    return exact(expression.constant + sum(weight * values[n] for n, weight in expression.weights.items()))


def joined(every: bool, parts: Sequence[Formula]) -> Formula:
    """The parts under ``and`` if ``every``, and otherwise under ``or``."""
    flat: list[Formula] = []
    for part in parts:
        flat += part.parts if isinstance(part, Junction) and part.every == every else [part]
    return flat[0] if len(flat) == 1 else Junction(every, tuple(flat))


def compared(left: Expression, operator: str, right: Expression) -> Formula:
    """The meaning of <, <=, =, !=, >= or >."""
    if operator in ("=", "!="):
        both = ("<=", ">=") if operator == "=" else ("<", ">")
        return joined(operator == "=", [compared(left, each, right) for each in both])
    if operator[0] == "<":
        left, right = right, left
    return _positive(added(left, scaled(right, -1)), strict=len(operator) == 1)


def _positive(expression: Expression, strict: bool) -> Formula:
    if isinstance(expression, Linear):
        return Inequality.of(expression.weights, expression.constant, strict)
    return joined(not expression.largest, [_positive(part, strict) for part in expression.parts])


def negated(formula: Formula) -> Formula:
    if isinstance(formula, Inequality):
        return formula.negated()
    return Junction(not formula.every, tuple(map(negated, formula.parts)))


def holds(formula: Formula, values: Sequence[Exact]) -> bool:
    if isinstance(formula, Inequality):
        return formula.holds(values)
    return (all if formula.every else any)(holds(part, values) for part in formula.parts)


def inequalities(formula: Formula) -> Iterator[Inequality]:
    if isinstance(formula, Inequality):
        yield formula
    else:
        for part in formula.parts:
            yield from inequalities(part)


def clauses(formula: Formula) -> list[tuple[Inequality, ...]]:
    """Choices of inequalities. The formula holds just where one of each choice does."""
    if isinstance(formula, Inequality):
        return [(formula,)]
    found: list[list[tuple[Inequality, ...]]] = []
    for part in formula.parts:
        found.append(clauses(part))
        refuse_many((sum if formula.every else prod)(map(len, found)))
    if formula.every:
        return [clause for part in found for clause in part]
    count = prod(map(len, found))
    refuse_many(sum(sum(map(len, part)) * (count // len(part)) for part in found if part) // 10)
    return [tuple(dict.fromkeys(each for clause in chosen for each in clause)) for chosen in product(*found)]
