"""The paper's lemmas that are linear claims, each put to ``prove`` and its certificate to the verifier."""

from collections.abc import Iterable, Sequence
from itertools import combinations

import polysub
from polysub.paper.claims import PROOF, Finding, claim, verified

_Question = tuple[int, str, list[str]]  # the goods, the claim and the hypotheses


def _at(name: str, *parts: Iterable[int]) -> str:
    return f"{name}({','.join(str(good) for part in parts for good in part)})"


def _double_minimum(x: str, y: str, z: str) -> str:
    return f"{x} >= min({y}, {z}) and {y} >= min({x}, {z}) and {z} >= min({x}, {y})"


def _in_theta(base: Sequence[int], goods: Sequence[int]) -> str:
    """S3 at three goods, or F4 at four."""
    rests = (((i, j), sorted({*goods} - {i, j})) for i, j in combinations(goods[:3], 2))
    return _double_minimum(*(f"{_at('theta', base, a)} + {_at('theta', base, b)}" for a, b in rests))


def _proved(name: str, questions: list[_Question], what: str, *, unaided: bool = False) -> Finding:
    """An ``unaided`` proof uses the hypotheses alone, and so holds for tables that are no substitutes."""
    decisions = [polysub.prove(*question) for question in questions]
    if not all(each.holds and (each.suffices == "arithmetic" or not unaided) for each in decisions):
        return Finding(f"not proved {what}", False)
    found = [verified(f"{name}-{n}", each.certificate(), "", True) for n, each in enumerate(decisions, 1)]
    holds = all(each.holds for each in found) and not any(each.vacuous for each in decisions)
    certificates = {key: value for each in found for key, value in each.certificates.items()}
    outcome = f"certificates{' for S_K' * unaided} {'verified' if holds else 'rejected'}"
    return Finding(f"proved {what}; {outcome}", holds, certificates)


@claim("§4", "From S3 to F4, by prove", "S3(L) implies F4(L).", PROOF)
def s3_to_f4_proved() -> Finding:
    """L = 2 is the lemma on four δ's. At L = 3 the ten values of θ are free, which covers every L."""
    four = (1, 2, 3, 4)
    questions = [
        (4 + len(base), _in_theta(base, four), [_in_theta(base, three) for three in combinations(four, 3)])
        for base in ((), (5,))
    ]
    return _proved("s3-to-f4", questions, "for every K and L, from four triples alone", unaided=True)


@claim(
    "§4",
    "From F4 to S3, by prove",
    "Extending a level with F4(L) by min θ(A − i) + μ(i) gives S3(L + 1).",
    PROOF,
)
def f4_to_s3_proved() -> Finding:
    """A triple of level L + 1 lies within L + 2 goods. The values μ(i) = v(i) are free of θ."""
    questions = []
    for level in 1, 2, 3:
        goods = range(1, level + 3)
        bases = combinations(goods, level - 2) if level > 1 else ()
        given = [_in_theta(base, sorted({*goods} - {*base})) for base in bases]
        for bundle in combinations(goods, level + 1):
            options = (f"{_at('theta', sorted({*bundle} - {i}))} + mu({i})" for i in bundle)
            given.append(f"{_at('theta', bundle)} = min({', '.join(options)})")
        questions.append((len(goods), _in_theta(goods[3:], goods[:3]), given))
    return _proved("f4-to-s3", questions, "for every K and L ≤ 3, from the hypotheses alone", unaided=True)


@claim("§4", "Levels are valuated matroids, by prove", "A substitute valuation is one on each level.", PROOF)
def exchange_proved() -> Finding:
    """Two bundles that differ in one good swap outright. Up to relabelling, that leaves these two pairs."""
    questions: list[_Question] = []
    for shared in (), (5,):
        x, y, z = (f"{_at('v', shared, (1, j))} + {_at('v', shared, {2, 3, 4} - {j})}" for j in (2, 3, 4))
        questions.append((4 + len(shared), f"{x} <= max({y}, {z})", []))
    return _proved("exchange", questions, "for K ≤ 5")


@claim(
    "§4", "Satiation, by prove", "The L-satiation of a substitute valuation is a substitute valuation.", PROOF
)
def satiation_proved() -> Finding:
    """Up to relabelling, a local condition is given by the size of its bundle A. Monotonicity is plain."""

    def satiated(level: int, *bundle: int) -> str:
        return f"max({', '.join(_at('v', part) for part in combinations(bundle, min(level, len(bundle))))})"

    questions: list[_Question] = []
    for level in 1, 2, 3:
        conditions = []
        for a in (), (4,), (3, 4):
            one, two, both, neither = (satiated(level, *more, *a) for more in ((1,), (2,), (1, 2), ()))
            conditions.append(f"{both} + {neither} <= {one} + {two}")
        for a in (), (4,):
            x, y, z = (
                f"{satiated(level, *{1, 2, 3} - {k}, *a)} + {satiated(level, k, *a)}" for k in (1, 2, 3)
            )
            conditions.append(f"{x} <= {y} or {x} <= {z}")
        questions += [(4, condition, []) for condition in conditions]
    return _proved("satiation", questions, "for K ≤ 4")
