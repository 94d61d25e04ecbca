"""The local conditions of a table on any box: whether they all hold, and the worst failure of each kind."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations_with_replacement
from operator import itemgetter
from typing import Literal, TypeAlias

from polysub.runtime.kernels import scan
from polysub.valuations.buyer import BaseBuyer, Tabulated
from polysub.valuations.checks.loops import all_hold, shape_of, worst_gaps
from polysub.valuations.exact import Exact, exact, number_text

Kind = Literal["monotonicity", "submodularity", "s3"]
KINDS: tuple[Kind, ...] = ("monotonicity", "submodularity", "s3")

# Its kind, its bundle as the box spells it, its goods or types numbered from 1, and its terms.
Condition: TypeAlias = tuple[Kind, tuple[int, ...], tuple[int, ...], tuple[Exact, ...]]

# For each term of a condition, which of its goods i, j, k each of the term's bundles adds to A.
_TERMS: dict[Kind, tuple[tuple[tuple[int, ...], ...], ...]] = {
    "monotonicity": (((),), ((0,),)),
    "submodularity": (((0, 1), ()), ((0,), (1,))),
    "s3": (((0, 1), (2,)), ((0, 2), (1,)), ((1, 2), (0,))),
}


def counts_as_substitute(buyer: BaseBuyer) -> bool:
    """Whether a buyer is a nondecreasing (strong) substitute: by construction, by assumption, or by test."""
    if (known := buyer.known_substitute()) is not None:
        return known
    box, table = buyer.box, buyer.tabulated().values
    steps = (1 if box.binary else 3) * box.types * len(table)
    return all(scan(all_hold, table.numerators, table.bound, steps, *shape_of(box)))


def worst_conditions(buyer: Tabulated) -> Iterator[Condition]:
    """The largest gap of each kind that fails. Ties go to the first bundle of all the units involved."""
    box, table = buyer.box, buyer.values
    steps = (box.types**3 if box.binary else 2 * (box.types + 2) ** 3) * len(table) // 16
    found = list(scan(worst_gaps, table.numerators, table.bound, steps, *shape_of(box)))
    for number, kind in enumerate(KINDS):
        gap, top = max((span[2 * number : 2 * number + 2] for span in found), key=itemgetter(0))
        if gap:
            yield max(_conditions(buyer, kind, top), key=lambda condition: gap_of(condition[3]))


def _conditions(buyer: Tabulated, kind: Kind, top: int) -> Iterator[Condition]:
    """Every condition of one kind whose units, with A, make up ``top``, whether or not it fails."""
    box, value = buyer.box, cache(buyer.at)
    counts = box.contents(top)
    for chosen in combinations_with_replacement(counts, KINDS.index(kind) + 1):
        if any(chosen.count(k) > counts[k] for k in chosen):
            continue
        base = top - sum(map(box.stride, chosen))
        for turn in range(3 if kind == "s3" else 1):
            types = chosen[turn:] + chosen[:turn]
            steps = list(map(box.stride, types))
            terms = (sum(value(base + sum(steps[n] for n in more)) for more in term) for term in _TERMS[kind])
            yield kind, box.spell(base), tuple(k + 1 for k in types), tuple(map(exact, terms))


def gap_of(terms: Sequence[Exact]) -> Exact:
    """By how much the first term exceeds the others."""
    return exact(terms[0] - max(terms[1:]))


def condition_text(
    kind: Kind, goods: Sequence[int], terms: Iterable[Exact], value_text: Callable[[list[int]], str]
) -> str:
    """A failing condition in words. ``value_text`` writes v of its bundle with some goods added."""
    sums = (" + ".join(value_text([goods[n] for n in more]) for more in term) for term in _TERMS[kind])
    texts = (f"{text} = {number_text(value)}" for text, value in zip(sums, terms, strict=True))
    first, *others = dict.fromkeys(texts)  # with a repeated type, two terms of S3 are the same
    return f"{first} exceeds {' and '.join(others)}"
