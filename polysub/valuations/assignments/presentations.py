"""From a table to a weight matrix, or to the evidence that there is none. See docs/proofs/assignments.md."""

from dataclasses import dataclass
from numbers import Integral

from polysub.errors import InputError
from polysub.runtime.progress import Progress, silent
from polysub.valuations.assignments.matrices import Assignment, Matrix
from polysub.valuations.assignments.obstructions import Obstruction, find_obstruction
from polysub.valuations.assignments.patterns import PATTERN_GOODS, pattern_weights
from polysub.valuations.assignments.reduction import reduce_weights
from polysub.valuations.assignments.vertices import walk
from polysub.valuations.checks.substitutes import Violation, check
from polysub.valuations.display import brief
from polysub.valuations.exact import Exact, ratio
from polysub.valuations.valuation import Buyer, Valuation, as_valuation

MOST_GOODS_PRESENTED = 12


@brief
@dataclass(frozen=True)
class AssignmentVerdict:
    """The result of ``check_assignment``: true for an assignment valuation. Just one field is set.

    ``weights`` presents the valuation. ``violation`` shows that it is no nondecreasing substitute valuation,
    and ``obstruction`` that it is one which no matrix presents.
    """

    weights: Matrix | None = None
    obstruction: Obstruction | None = None
    violation: Violation | None = None

    def __bool__(self) -> bool:
        return self.weights is not None


def find_assignment(valuation: Buyer) -> Matrix | None:
    """The rows of a weight matrix that presents a valuation of up to 12 goods, or None if no matrix does.

    The matrix is checked against every value. Up to four goods it has the shape of the paper's matrices, and
    up to four rows. Beyond, it is that of ``check_assignment``.

    >>> find_assignment(Valuation.from_values([0, 5, 7, 9]))
    ((5, 7), (2, 0))
    """
    weights = check_assignment(valuation).weights
    if weights and valuation.goods <= PATTERN_GOODS:
        return pattern_weights(as_valuation(valuation))
    return weights


def check_assignment(valuation: Buyer, *, progress: Progress | None = None) -> AssignmentVerdict:
    """Decide whether a valuation of up to 12 goods is an assignment valuation, with the evidence.

    A matrix has at most K rows and K(K+1)/2 nonzero entries. It is checked against every value before it is
    returned, and an obstruction is checked against the table.

    >>> found = check_assignment(Valuation.from_values([0, 2, 2, 2, 2, 3, 3, 3, 2, 3, 3, 3, 2, 3, 3, 3]))
    >>> bool(found), found.obstruction.prices, found.obstruction.groups
    (False, (1, 1, 1, 1), ((1, 2), (3, 4), (0,)))
    """
    refuse_many_goods(valuation)
    table = as_valuation(valuation)
    if violation := check(table).violation:
        return AssignmentVerdict(violation=violation)
    found = presentation(table, progress or silent)
    if isinstance(found, Obstruction):
        if found.holds_for(table):
            return AssignmentVerdict(obstruction=found)
    elif Assignment(weights := reduce_weights(found)).valuation().values == table.values:
        return AssignmentVerdict(weights)
    raise AssertionError(f"the evidence {found} fails its check for {table.values}")


def refuse_many_goods(valuation: object) -> None:
    """Refuse a buyer past the limit, before its table is built."""
    if isinstance(goods := getattr(valuation, "goods", 0), Integral) and int(goods) > MOST_GOODS_PRESENTED:
        raise InputError(
            f"cannot decide whether a valuation of {goods} goods is an assignment valuation:"
            f" the limit is {MOST_GOODS_PRESENTED} goods"
        )


def presentation(valuation: Valuation, progress: Progress = silent) -> Matrix | Obstruction:
    """The first obstruction that the walk meets, or else each vertex as a row, β(∅) times."""
    denominator = valuation.values.denominator
    rows: list[tuple[Exact, ...]] = []
    for vertex in walk(valuation):
        if obstruction := find_obstruction(vertex, denominator):
            return obstruction
        rows += [tuple(ratio(price, denominator) for price in vertex.prices)] * vertex.shunning[0]
        progress("rows", min(len(rows), valuation.goods), valuation.goods)
    return tuple(rows)
