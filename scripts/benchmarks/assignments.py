"""Time the recognition of assignment valuations as K grows, beside pycddlib's list of the vertices.

The matrices have K(K+1)/2 entries that matter. The valuations that are refused come from ``generate``.
"""

import random
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from polysub import Valuation, generate
from polysub.runtime.cdd_backend import Point, generators
from polysub.valuations import Assignment, check_assignment
from polysub.valuations.assignments.vertices import walk

_MOST_GOODS_FOR_CDD = 7


def vertices_by_cdd(valuation: Valuation) -> list[Point]:
    """The prices at the vertices of {(p, u): u + p·A ≥ v(A)}, as numerators."""
    goods, values = valuation.goods, valuation.values.numerators.tolist()
    rows = [(-value, *(a >> bit & 1 for bit in range(goods)), 1) for a, value in enumerate(values)]
    return [point[:goods] for point in generators(rows, goods + 1).points]


def timed(job: Callable[[Valuation], Any], valuation: Valuation) -> tuple[float, Any]:
    """The CPU time of a job, and its result."""
    start = time.process_time()
    result = job(valuation)
    return time.process_time() - start, result


def main() -> None:
    noise = partial(random.Random(1).randrange, 10**6)
    print("| K | vertices | yes (s) | no (s) | pycddlib (s) | pycddlib ÷ yes |")
    print("|--:|--:|--:|--:|--:|--:|")
    for goods in (6, 7, 8, 9, 10, 12):
        v = Assignment(
            [[10**8 * (goods - i) + noise() for _ in range(goods)] for i in range(goods)]
        ).valuation()
        (yes, presented), (no, refused) = (timed(check_assignment, u) for u in (v, generate(goods, seed=1)))
        if not presented or refused:
            raise SystemExit(f"an unexpected verdict for {goods} goods")
        walked = sorted(vertex.prices for vertex in walk(v))
        cells = [str(goods), f"{len(walked):,}", f"{yes:.3f}", f"{no:.3f}", "", ""]
        if goods <= _MOST_GOODS_FOR_CDD:
            seconds, listed = timed(vertices_by_cdd, v)
            if sorted(listed) != walked:
                raise SystemExit(f"the walk and pycddlib disagree for {goods} goods")
            cells[4:] = f"{seconds:.2f}", f"{seconds / yes:.0f}"
        print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
