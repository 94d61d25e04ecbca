"""The same questions put to z3, in SMT-LIB. Variable ``vN`` is the value at bit mask N."""

import math
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations

import z3

from polysub.valuations.exact import Exact


def number(value: Exact) -> str:
    return f"(/ {value.numerator}.0 {value.denominator}.0)" if value >= 0 else f"(- {number(-value)})"


def total(bundles: Iterable[int]) -> str:
    return f"(+ 0.0 {' '.join(f'v{bundle}' for bundle in bundles)})"


def substitutes(goods: int) -> Iterator[str]:
    """The local test, as the same clauses that polysub's search starts from."""
    bits, full = [1 << good for good in range(goods)], (1 << goods) - 1
    yield "(= v0 0.0)"
    yield from (f"(>= v{full} v{full - i})" for i in bits)
    for a in range(full + 1):
        outside = [i for i in bits if not a & i]
        for i, j in combinations(outside, 2):
            yield f"(>= {total([a | i, a | j])} {total([a | i | j, a])})"
        for i, j, k in combinations(outside, 3):
            x, y, z = (total([a | (i | j | k) - one, a | one]) for one in (i, j, k))
            yield from (f"(or (<= {p} {q}) (<= {p} {r}))" for p, q, r in ((x, y, z), (y, x, z), (z, x, y)))


def known(table: Sequence[Exact | None]) -> list[str]:
    return [f"(= v{n} {number(w)})" for n, w in enumerate(table) if w is not None]


def within(table: Sequence[Exact], norm: str) -> list[str]:
    """That the distance from a table is at most ``d``."""
    entries = [(n, number(w)) for n, w in enumerate(table)]
    if norm == "ratio":
        return ["(>= d 1.0)", *(f"(<= {w} v{n} (* {w} d))" for n, w in entries)]
    if norm == "max":
        return [f"(<= (- d) (- v{n} {w}) d)" for n, w in entries]
    each = [f"(<= (- e{n}) (- v{n} {w}) e{n})" for n, w in entries]
    return [*each, f"(>= d (+ {' '.join(f'e{n}' for n, _ in entries)}))"]


def script(goods: int, conditions: Iterable[str]) -> str:
    names = ["d", *(f"{letter}{n}" for letter in "ve" for n in range(1 << goods))]
    lines = [f"(declare-const {name} Real)" for name in names]
    return "\n".join(lines + [f"(assert {each})" for each in (*substitutes(goods), *conditions)])


def solvable(text: str, seconds: float = math.inf) -> bool:
    """Whether a script has a solution. Raises ``TimeoutError`` after so many CPU seconds."""
    solver = z3.SolverFor("QF_LRA", ctx=z3.Context())
    solver.from_string(text)
    return _check(solver, seconds)


def least(text: str, seconds: float = math.inf) -> Fraction | None:
    """The least ``d`` in a script that has a solution, or None if there is no bound."""
    solver = z3.Optimize(ctx=z3.Context())
    solver.from_string(text)
    objective = solver.minimize(z3.Real("d", solver.ctx))
    if not _check(solver, seconds):
        raise ValueError("the script has no solution")
    infinite, finite, _ = (Fraction(str(part)) for part in objective.lower_values())
    return None if infinite else finite


def _check(solver: z3.Solver | z3.Optimize, seconds: float) -> bool:
    done, deadline = threading.Event(), time.process_time() + seconds

    def watch() -> None:  # z3's own timeout is on the wall clock
        while not done.wait(0.2):
            if time.process_time() > deadline:
                solver.ctx.interrupt()

    threading.Thread(target=watch, daemon=True).start()
    try:
        result = solver.check()
    except z3.Z3Exception:
        if time.process_time() <= deadline:
            raise
        result = z3.unknown
    finally:
        done.set()
    if result == z3.unknown:
        raise TimeoutError
    return bool(result == z3.sat)
