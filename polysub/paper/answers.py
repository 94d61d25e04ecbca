"""Our answers to what the paper leaves open. The figures here are those that the manual states."""

import random
from collections.abc import Iterable
from fractions import Fraction
from itertools import chain, product
from typing import Any

import polysub
from polysub import dimension, generation, valuations
from polysub.dimension import lower
from polysub.geometry import volumes
from polysub.paper import assignment_cones, assignments, sweeps
from polysub.paper.claims import BEYOND, PROOF, SAMPLED, SEED, Finding, claim, tally, verified
from polysub.speckled.bounds import paper_bound
from polysub.valuations import Assignment, multiunit

_OPEN = "An open problem."
_IN_MANUAL = "the manual has the proof"


def _listed(by_goods: dict[int, int]) -> str:
    return ", ".join(f"{number:,} (K = {goods})" for goods, number in by_goods.items())


def _papers_bounds(*goods: int) -> str:
    """The better of the paper's two lower bounds: from assignments in section 5, and from specks in 6."""
    return f"At least {_listed({k: max(k * (k + 1) // 2, paper_bound(k)) for k in goods})}."


def _certified_bounds(goods: Iterable[int], expected: list[tuple[int, int]]) -> Finding:
    """Bounds that stand only if the verifier accepts a certificate of each, for just that K and dimension."""
    found, faults = [], []
    certificates: dict[str, dict[str, Any]] = {}
    for bounds in map(dimension.dimension_bounds, goods):
        found.append((bounds.lower, bounds.upper))
        proofs = bounds.certificates()
        for side, claimed in (("lower", bounds.lower), ("upper", bounds.upper)):
            proof = proofs.get(side, {})
            right = (proof.get("goods"), proof.get("dimension")) == (bounds.goods, claimed)
            checked = verified(f"{side}-{bounds.goods}", proof, f"the {side} bound {claimed}", right)
            certificates |= checked.certificates
            faults += [] if checked.holds else [checked.computed]
    text = ", ".join(str(low) if low == high else f"{low} to {high}" for low, high in found)
    ending = "; ".join(faults) or "the certificates of both sides verified"
    return Finding(f"{text}; {ending}", found == expected and not faults, certificates)


@claim(BEYOND, "dim S_K for five, six and seven goods", _papers_bounds(5, 6, 7), PROOF)
def exact_dimensions() -> Finding:
    return _certified_bounds((5, 6, 7), [(15, 15), (23, 23), (33, 33)])


@claim(BEYOND, "dim S_8", _papers_bounds(8), PROOF, heavy=True)
def eight_goods() -> Finding:
    return _certified_bounds([8], [(51, 53)])


@claim(BEYOND, "Lower bounds for 8, 9, 16 and 20 goods", _papers_bounds(8, 9, 16, 20), PROOF)
def lower_bounds() -> Finding:
    proofs = {goods: lower.lower_certificate(goods) for goods in (8, 9, 16, 20)}
    checked = [verified(f"lower-{k}", proof, "", proof["goods"] == k) for k, proof in proofs.items()]
    found = {goods: proof["dimension"] for goods, proof in proofs.items()}
    text = f"{_listed(found)}; {sum(c.holds for c in checked)} certificates verified"
    certificates = {name: proof for each in checked for name, proof in each.certificates.items()}
    right = found == {8: 51, 9: 85, 16: 4_309, 20: 56_461}
    return Finding(text, right and all(c.holds for c in checked), certificates)


@claim(BEYOND, "dim S_K = Θ(2^K/K)", "Only the lower bound.", f"arithmetic, for K from 2 to 24; {_IN_MANUAL}")
def growth() -> Finding:
    table = dimension.dimension_table()[1:]
    inside = tally(
        [
            Fraction(2**b.goods, b.goods + 1)
            <= b.lower
            <= b.upper
            <= 2 * b.goods + Fraction(2 ** (b.goods + 1), b.goods - 1)
            for b in table
        ],
        "pairs of bounds lie between 2^K/(K + 1) and 2K + 2^(K+1)/(K − 1)",
    )
    return Finding(f"{inside.computed}; at most {table[-1].upper:,} for 24 goods", inside.holds)


@claim(
    BEYOND,
    "The assignment valuations have dimension K(K+1)/2",
    "It is between that and K^2 − (K − 1).",
    f"{SAMPLED}: 2 to 6 goods; {_IN_MANUAL}",
)
def assignment_dimension() -> Finding:
    source, outcomes = random.Random(SEED), []
    for goods, most in product(range(2, 7), (2, 5, 1000)):
        weights = [[most * row + source.randrange(most) for _ in range(goods)] for row in range(goods + 1)]
        reduced = valuations.reduce_weights(weights)
        few = 2 * sum(map(bool, chain(*reduced))) <= goods * (goods + 1)
        outcomes.append(few and Assignment(reduced).valuation() == Assignment(weights).valuation())
    reached = all(2 * max(assignments.sampled_dimensions(k)) == k * (k + 1) for k in range(2, 7))
    found = tally(outcomes, "matrices keep their values with at most that many entries")
    return Finding(f"{found.computed}, and it is {'' if reached else 'not '}reached", found.holds and reached)


def _assignment_polyhedra(goods: int, expected: int) -> Finding:
    found = polysub.classify(goods)
    count = sum(o.size for o in found.orbits if assignment_cones.interior_is_assignment(o.representative))
    return Finding(f"{count:,} of {len(found):,} have only assignment valuations inside", count == expected)


@claim(
    BEYOND, "Assignment polyhedra of four goods, by the general test", "60, by a proof for four goods.", PROOF
)
def four_goods_assignments() -> Finding:
    return _assignment_polyhedra(4, 60)


@claim(BEYOND, "Assignment polyhedra of five goods", "Not in the paper.", PROOF, heavy=True)
def five_goods_assignments() -> Finding:
    return _assignment_polyhedra(5, 18_480)


@claim(BEYOND, "A number of operations bounded by K", _OPEN, f"example; {_IN_MANUAL}")
def bounded_time() -> Finding:
    return sweeps.bounded_time()


@claim(BEYOND, "A generator of weak substitutes, in the paper's wording", _OPEN, f"{SAMPLED}; {_IN_MANUAL}")
def weak_generator() -> Finding:
    verdicts = [
        multiunit.check_multi_unit(
            generation.generate_multi_unit(units, SEED, index=n, weak=True), literal=True
        )
        for units, n in product(([2, 2], [3, 2, 2]), range(20))
    ]
    weak, strong = (
        tally([bool(v.literal) for v in verdicts], "draws meet it"),
        sum(v.strong for v in verdicts),
    )
    return Finding(f"{weak.computed}, and {strong} are strong", weak.holds and 2 * strong < len(verdicts))


@claim(BEYOND, "That wording asks more than a submodular indirect utility", "Not in the paper.", "example")
def weak_wording() -> Finding:
    envelope = generation.generate_multi_unit([3, 2, 2], 2, weak=True, concave=True)
    verdict = multiunit.check_multi_unit(envelope, literal=True)
    if not verdict.tie:
        return Finding("no prices break the wording", False)
    text = f"in the concave envelope of a weak draw, {verdict.tie.describe()}"
    return Finding(text, bool(verdict.weak) and verdict.tie.holds_for(envelope))


@claim(BEYOND, "Weak substitutes may have no equilibrium", "Not in the paper.", "example")
def weak_market() -> Finding:
    tables = ([0, 2, 4, 4, 4, 4], [0, 3, 3, 2, 5, 5])
    buyers = [multiunit.MultiUnitValuation.from_values([2, 1], values) for values in tables]
    found = multiunit.multi_unit_equilibrium(buyers)
    text = f"the best welfare is {found.welfare}, and with shares of bundles {found.fractional_welfare}"
    return Finding(text, all(map(multiunit.is_weak_substitute, buyers)) and not found)


@claim(BEYOND, "The volume distribution of four goods", _OPEN, f"{PROOF}, from a new triangulation")
def volume_shares() -> Finding:
    orbits = polysub.classify(4).orbits
    weights = {o.signature: sum(cone.weight for cone in volumes.triangulate(o)) for o in orbits}
    shares = {signature: Fraction(weight) / sum(weights.values()) for signature, weight in weights.items()}
    share = volumes.assignment_probability()
    text = f"a draw is an assignment valuation with probability {share}"
    return Finding(text, shares == generation.orbit_probabilities(4) and share == Fraction(4, 5))


@claim(BEYOND, "Draws from the volume distribution", _OPEN, f"{SAMPLED}: 1,000 draws of four goods")
def volume_draws() -> Finding:
    draws = [polysub.generate(4, SEED, index=n, distribution="volume", scale=1) for n in range(1000)]
    inside = tally([polysub.is_substitute(v) and v.values[-1] == 1 for v in draws], "are substitutes worth 1")
    # Generic δ's are in Case 1 just when their least occurs three times, and in Case 2 when four times.
    deltas = ([v.theta[pair] for pair in (3, 5, 6, 9, 10, 12)] for v in draws)
    first = sum(each.count(min(each)) == 3 for each in deltas)
    text = f"{inside.computed}, and {first} are in Case 1, against 800 expected"
    return Finding(text, inside.holds and abs(first - 800) < 50)  # four standard deviations
