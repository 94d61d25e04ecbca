import random
from fractions import Fraction
from itertools import combinations

import pytest
import sympy

import polysub
from polysub import InputError, prove
from polysub.valuations import check_flag
from polysub.verify import verify
from scripts.benchmarks import questions, z3_peer
from tests import oracles as definitions
from tests.questions import oracles

S3 = "v(1,2) + v(3) <= max(v(1,3) + v(2), v(2,3) + v(1))"
FOUR = "v(1,2) + v(3,4) <= max(v(1,3) + v(2,4), v(1,4) + v(2,3))"


def test_random_claims_agree_with_z3():
    source, answers = random.Random(1), []
    for _ in range(100):
        goods = source.choice([2, 3, 3, 4, 4, 5])
        claim, *given = (oracles.claim(source, goods, 2 - bool(n)) for n in range(source.randint(1, 4)))
        decision, hypotheses = prove(goods, claim.text, [each.text for each in given]), [g.smt for g in given]
        refutable = z3_peer.solvable(z3_peer.script(goods, [*hypotheses, f"(not {claim.smt})"]))
        assert decision.holds is not refutable, claim.text
        if refutable:
            v = decision.values
            assert definitions.substitute(v) and not claim.at(v) and all(each.at(v) for each in given)
        else:
            assert decision.vacuous is not z3_peer.solvable(z3_peer.script(goods, hypotheses))
            assert verify(decision.certificate()).startswith("Every")
            assert decision.proof is None or decision.proof.text.startswith("Suppose")
        answers.append((decision.holds, decision.vacuous))
    assert min(map(answers.count, [(True, True), (True, False), (False, False)])) >= 5


@pytest.mark.parametrize("goods", [4, 5])
def test_the_best_constant_is_that_of_the_classification(goods):
    """A linear claim holds on S_K exactly when it does on every extreme ray."""
    rays = oracles.all_rays(goods)
    assert len(rays) == {4: 27, 5: 254}[goods]
    source, top = random.Random(goods), f"v({oracles.listed((1 << goods) - 1)})"
    for _ in range(6):
        weights = {a: source.randint(-3, 3) for a in source.sample(range(1, 1 << goods), 12)}
        best = max(Fraction(sum(c * ray[a] for a, c in weights.items()), ray[-1]) for ray in rays)
        text = " + ".join(f"{c}*v({oracles.listed(a)})" for a, c in weights.items())
        assert verify(prove(goods, f"{text} <= {best}*{top}").certificate())
        assert prove(goods, f"{text} <= ({best} - 1e-30)*{top}").holds is False


def test_what_suffices():
    assert [
        prove(3, claim).suffices
        for claim in ("v(1) <= max(v(1), v(2))", "delta(1,2|3) >= 0", "v(1) <= v(1,2)", S3)
    ] == ["arithmetic", "submodularity", "monotonicity and submodularity", None]


def test_a_counterexample_is_small_and_worked_out():
    decision = prove(["a", "b", "c"], "2*v(a,b) >= v(a) + v(b) + theta(a,b,c)", given="v(c) > 0")
    assert not decision and decision.counterexample.names == ("a", "b", "c")
    assert all(type(x) is int and x <= 3 for x in decision.values)
    [sides], v = decision.sides, decision.counterexample
    assert (sides.left, sides.left_value) == ("2*v(a,b)", 2 * v(["a", "b"]))
    assert sides.right_value == v(["a"]) + v(["b"]) + v.theta[7] > sides.left_value
    with pytest.raises(InputError, match="only a claim that holds"):
        decision.certificate()


def test_a_counterexample_is_a_fraction_where_it_must_be():
    assert prove(1, "v(1) <= 0 or v(1) >= 1").values[1].denominator > 1


@pytest.mark.parametrize("tiny", ["1e-9", "1e-17", "1e-30"])
@pytest.mark.parametrize("large", ["1", "1e30"])
def test_near_ties(tiny, large):
    given = [f"delta(1,3) >= {large}", f"delta(2,3) >= {large} + {tiny}"]
    assert verify(prove(4, f"delta(1,2) >= {large}", given).certificate())
    assert not prove(4, f"delta(1,2) > {large}", given)
    assert not prove(4, f"delta(1,2) >= {large} + {tiny}", given)
    assert prove(
        4, f"delta(1,2) = {large}", [*given, f"delta(1,3) < {large} + {tiny}/2", f"delta(1,3) = {large}"]
    )


def test_ingleton_and_multiple_exchange():
    assert questions.ingleton([1, 5], [2, 6], [3, 7], [4, 8]).ours() is False
    assert questions.ingleton([1, 5], [2, 6], [3], [4]).ours() is True
    options = [set(j) for size in range(4) for j in combinations((4, 5, 6), size)]
    terms = (f"v({str({3} | j)[1:-1]}) + v({str({1, 2, 4, 5, 6} - j)[1:-1]})" for j in options)
    assert verify(prove(6, f"v(1,2,3) + v(4,5,6) <= max({', '.join(terms)})").certificate())


def test_goods_that_are_not_named_cost_nothing_and_keep_their_numbers():
    decision = prove(8, S3.replace("1", "8").replace("2", "5"))
    assert "on 8 goods" in verify(decision.certificate()) and "v(5,8)" in decision.proof.text
    assert polysub.is_substitute(prove(8, "v(8) <= v(3,5)").counterexample)


def test_levels():
    assert "levels [2]" in verify(prove(5, FOUR, levels=2).certificate())
    assert verify(prove(4, FOUR.replace("<= max", ">= min"), levels=2, convention="min").certificate())
    assert check_flag(prove(4, FOUR, levels=2, convention="min").counterexample)
    assert prove(3, S3, levels=[1, 2]) and not prove(3, "v(1) <= v(1,2)", levels=[1, 2])


def test_units():
    assert verify(prove(None, "v(2,0) + v(0,1) <= v(1,1) + v(1,0)", units=[2, 2]).certificate())
    found = prove(None, "v[2,0] + v(0,2) >= 2*v(1,1)", units=[2, 2]).counterexample
    assert found((2, 0)) + found((0, 2)) < 2 * found((1, 1))


def test_sympy_claims():
    v, delta = sympy.Function("v"), sympy.Function("delta")
    assert prove(3, v(1, 2) + v(3) <= sympy.Max(v(1, 3) + v(2), v(2, 3) + v(1)))
    assert prove(3, sympy.Implies(delta(1, 2, 3) > 1, v(1) / 2 > sympy.Rational(1, 2)))
    assert not prove(3, sympy.Eq(delta(1, 2), 0) | (-2 * (v(1) - v(2)) < 0))
    with pytest.raises(InputError, match="linear"):
        prove(3, v(1) ** 2 >= 0)


def test_out_of_time_is_no_answer():
    decision = prove(4, FOUR, time=1e-9)
    assert decision.holds is None and decision.counterexample is None
    with pytest.raises(InputError, match="neither proved nor refuted"):
        bool(decision)
