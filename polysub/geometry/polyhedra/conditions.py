"""A polyhedron's rows, written in the paper's notation: δ12 is θ({1,2}), and θ123 is θ({1,2,3})."""

from collections import Counter
from collections.abc import Sequence

from polysub.geometry.polyhedra.span import Vector
from polysub.geometry.systems.system import System
from polysub.valuations.bundles import members

# Coefficients by bundle: of μ for a single good, and of θ for a larger bundle.
_Terms = dict[int, int]


def describe(goods: int, equalities: Sequence[Vector], facets: Sequence[Vector]) -> tuple[str, ...]:
    """Chains of equal δ's first. In the rest, each δ is replaced by the first of its chain."""
    first = {bundle: bundle for bundle in range(1 << goods)}
    others = []
    for row in equalities:
        terms = _in_theta(row, first)
        if len(terms) == 2 and all(bundle.bit_count() == 2 for bundle in terms):
            kept, replaced = sorted(terms, key=members)
            first = {bundle: kept if each == replaced else each for bundle, each in first.items()}
        else:
            others.append(row)
    in_order = sorted(first, key=members)
    chains = ([_symbol(bundle) for bundle in in_order if first[bundle] == head] for head in in_order)
    return (
        *(" = ".join(chain) for chain in chains if len(chain) > 1),
        *(_relation(_in_theta(row, first), "=") for row in others),
        *sorted(
            (_relation(_in_theta(row, first), "≥") for row in facets),
            key=lambda text: (text[0], len(text), text),
        ),
    )


def in_values(system: System, equalities: Sequence[Vector], facets: Sequence[Vector]) -> tuple[str, ...]:
    """The rows of any system, in its own coordinates."""

    def side(row: Vector, sign: int) -> str:
        terms = ((sign * c, system.value_text(n)) for n, c in enumerate(row) if sign * c > 0)
        return " + ".join(f"{c if c > 1 else ''}{text}" for c, text in terms) or "0"

    return tuple(
        f"{side(row, 1)} {sign} {side(row, -1)}"
        for sign, rows in (("=", equalities), ("≥", facets))
        for row in rows
    )


def theta_equalities(goods: int, equalities: Sequence[Vector]) -> list[str]:
    """The equalities that involve θ. For four goods they tell a case's subcases apart."""
    return [text for text in describe(goods, equalities, ()) if "θ" in text]


def _in_theta(row: Vector, first: dict[int, int]) -> _Terms:
    terms: Counter[int] = Counter()
    for bundle, coefficient in enumerate(row):  # v(A) = μ·A − θ(A)
        for good in members(bundle):
            terms[1 << (good - 1)] += coefficient
        if bundle.bit_count() > 1:
            terms[first[bundle]] -= coefficient
    return {bundle: coefficient for bundle, coefficient in terms.items() if coefficient}


def _relation(terms: _Terms, sign: str) -> str:
    order = sorted(terms, key=lambda bundle: (bundle.bit_count() > 1, -bundle.bit_count(), members(bundle)))
    left, right = (
        " + ".join(f"{c if c > 1 else ''}{_symbol(b)}" for b in order if (c := side * terms[b]) > 0) or "0"
        for side in (1, -1)
    )
    if sign == "=" and right < left:
        left, right = right, left
    return f"{left} {sign} {right}"


def _symbol(bundle: int) -> str:
    return {1: "μ", 2: "δ"}.get(bundle.bit_count(), "θ") + "".join(map(str, members(bundle)))
