import pytest

from polysub.verify import Rejected, verify
from polysub.verify.verifier import FORMAT, Lemma, at_most
from scripts.search.lemmas import NoProof, prove
from tests.dimension.upper.oracles import most_new_by_range


def certificate(goods, lemma, proof):
    claims = {"goods": goods, "dimension": at_most(goods, 1, goods, [lemma])}
    return {
        "format": FORMAT,
        "kind": "upper-bound",
        **claims,
        "lemmas": [{**lemma._asdict(), "proof": proof}],
    }


def proof_of(goods, lemma, floor):
    return prove(goods, lemma, floor, [], lambda: None)


@pytest.mark.parametrize("goods", [3, 4, 5])
def test_from_any_floor_just_the_true_lemmas_are_proved(goods):
    for (low, high), most in most_new_by_range(goods).items():
        for floor in {low, (low + high) // 2}:
            true, false = Lemma(low, high, most), Lemma(low, high, most - 1)
            proof = proof_of(goods, true, floor)
            assert verify(certificate(goods, true, proof))
            with pytest.raises(Rejected, match="rule count"):
                verify(certificate(goods, false, proof))
            with pytest.raises(NoProof):
                proof_of(goods, false, floor)


def test_the_floor_is_lowered_inside_a_proof():
    proof = proof_of(5, Lemma(3, 4, 5), 4)
    assert proof[0] == {"floor": 4} and "{'floor': 3}" in str(proof)
    assert verify(certificate(5, Lemma(3, 4, 5), proof))


def test_six_goods_have_no_bound_of_22():
    with pytest.raises(NoProof):
        prove(6, Lemma(1, 6, 22), 3, [Lemma(3, 3, 5)], lambda: None)
