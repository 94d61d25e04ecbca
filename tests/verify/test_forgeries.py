"""One forged certificate for each flaw. Each must fail by the rule that exists to catch it."""

import json
import re
from pathlib import Path

import pytest

from polysub.verify import Rejected, verifier, verify

SAMPLES = Path(__file__).with_name("samples")
CELL, SPECKLED, CLASSIFICATION = "cell-3.json", "speckled-8.json", "classification-4.json"
UPPER, STATEMENT = "upper-bound-6.json", "statement-3.json"
POSITIVE, MATROID = "classification-positive.json", "classification-matroid.json"
FORGERIES = {}


def forgery(sample, rule):
    def register(forge):
        FORGERIES[forge.__name__] = sample, rule, forge

    return register


def nodes(certificate, key):
    waiting = [tree for stage in certificate["stages"] for tree in stage["trees"]]
    while waiting:
        node = waiting.pop()
        waiting += node.get("children", [])
        if node.get(key) not in (None, []):
            yield node


def first(certificate, key):
    return next(nodes(certificate, key))


def recount(certificate):
    entries = certificate["representatives"]
    sizes, dimensions = [entry["orbit_size"] for entry in entries], {entry["dimension"] for entry in entries}
    certificate.update(
        polyhedra=sum(sizes),
        orbits=len(sizes),
        dimensions={str(d): sum(e["orbit_size"] for e in entries if e["dimension"] == d) for d in dimensions},
        orbit_sizes={str(size): sizes.count(size) for size in sizes},
    )


@forgery(CELL, "table")
def missing_value(c):
    c["numerators"].pop()


@forgery(CELL, "table")
def shifted_valuation(c):
    c["numerators"] = [n + 1 for n in c["numerators"]]


@forgery(CELL, "table")
def negative_denominator(c):
    c["denominator"] = -2


@forgery(CELL, "monotonicity")
def falling_valuation(c):
    c["numerators"][7] -= 1


@forgery(CELL, "submodularity")
def complementary_goods(c):
    c["numerators"][7] += 10


@forgery(CELL, "s3")
def single_largest_term(c):
    c["numerators"][6] -= 1


@forgery(CELL, "signature")
def false_signature(c):
    c["signature"] = "2"


@forgery(CELL, "signature")
def short_signature(c):
    c["signature"] = ""


@forgery(CELL, "dimension")
def raised_cell_dimension(c):
    c["dimension"] += 1


@forgery(SPECKLED, "dimension")
def raised_dimension(c):
    c["dimension"] += 1


@forgery(SPECKLED, "dimension")
def lowered_dimension(c):
    c["dimension"] -= 1


@forgery(SPECKLED, "speck-repeated")
def repeated_speck(c):
    c.update(specks=[*c["specks"], c["specks"][0]], dimension=50)


@forgery(SPECKLED, "speck-swap")
def specks_a_swap_apart(c):
    c.update(specks=[0b0111, 0b1011], dimension=17)


@forgery(SPECKLED, "speck-subset")
def speck_inside_a_speck(c):
    c.update(specks=[0b0111, 0b0011], dimension=17)


@forgery(SPECKLED, "speck-size")
def speck_of_all_the_goods(c):
    c.update(specks=[255], dimension=16)


@forgery(SPECKLED, "speck-size")
def speck_with_a_good_too_many(c):
    c.update(specks=[257], dimension=16)


@forgery(SPECKLED, "speck-size")
def negative_speck(c):
    c.update(specks=[-3], dimension=16)


@forgery(SPECKLED, "monotonicity")
def mu_too_small(c):
    c["mu"] = 21


@forgery(SPECKLED, "submodularity")
def phi_too_flat(c):
    c["phi"] = [size * (size - 1) for size in range(9)]


@forgery(SPECKLED, "table")
def shifted_phi(c):
    c["phi"] = [n + 1 for n in c["phi"]]


@forgery(CLASSIFICATION, "complete")
def dropped_polyhedron(c):
    c["representatives"].pop()
    recount(c)


@forgery(CLASSIFICATION, "target")
def dropped_polyhedron_and_target(c):
    c["representatives"].pop()
    c["stages"][-1]["targets"].pop()
    recount(c)


@forgery(CLASSIFICATION, "target")
def negative_target(c):
    first(c, "inside")["inside"] -= len(c["stages"][-1]["targets"])


@forgery(CLASSIFICATION, "complete")
def dropped_stage(c):
    c["stages"].pop()


@forgery(CLASSIFICATION, "complete")
def empty_list(c):
    c.update(representatives=[], stages=[])
    recount(c)


@forgery(CLASSIFICATION, "trees")
def missing_tree(c):
    c["stages"][-1]["trees"].pop()


@forgery(CLASSIFICATION, "trees")
def tree_too_many(c):
    c["stages"][-1]["trees"].append({})


@forgery(POSITIVE, "empty")
def first_of_two_trees_cut_down(c):
    c["stages"][-1]["trees"][0] = {"derive": [], "empty": 0}


@forgery(CLASSIFICATION, "dimension")
def lowered_polyhedron_dimension(c):
    c["representatives"][0]["dimension"] -= 1
    recount(c)


@forgery(CLASSIFICATION, "orbit-size")
def deflated_orbit(c):
    c["representatives"][0]["orbit_size"] -= 1
    recount(c)


@forgery(POSITIVE, "permutation")
def symmetry_onto_the_last_good(c):
    c["symmetries"].append([5] * 5)


@forgery(CLASSIFICATION, "branch")
def missing_branch(c):
    first(c, "children")["children"].pop()


@forgery(CLASSIFICATION, "branch")
def triple_that_does_not_exist(c):
    first(c, "branch")["branch"] = 8


@forgery(CLASSIFICATION, "branch")
def endless_branching(c):
    node = first(c, "branch")
    node["children"][0] = node


@forgery(CLASSIFICATION, "multiplier")
def negative_multiplier(c):
    step = first(c, "derive")["derive"][0]
    step[2:4] = step[2], step[3] + 1, step[2], -1  # the sum is still right


@forgery(CLASSIFICATION, "multiplier")
def zero_scale(c):
    first(c, "derive")["derive"].insert(0, [0, 0])


@forgery(CLASSIFICATION, "combination")
def wrong_multiplier(c):
    first(c, "derive")["derive"][0][3] += 1


@forgery(CLASSIFICATION, "known-row")
def row_derived_from_itself(c):
    c["stages"][0]["trees"][0]["derive"].append([0, 1, 0, 1])


@forgery(CLASSIFICATION, "known-row")
def reverse_of_a_mere_inequality(c):
    c["stages"][0]["trees"][0]["children"][0]["derive"][:0] = [[2, 1, 2, 1], [3, 1, 3, 1]]


@forgery(CLASSIFICATION, "known-row")
def row_from_a_sibling(c):
    c["stages"][0]["trees"][0]["children"][1]["derive"].insert(0, [1, 1, 1, 1])


@forgery(CLASSIFICATION, "empty")
def equality_called_a_contradiction(c):
    c["stages"][0]["trees"][0]["children"][0] = {"derive": [], "empty": 0}


@forgery(CLASSIFICATION, "empty")
def open_branch_called_empty(c):
    c["stages"][0]["trees"][0]["children"][1] = {"derive": [], "empty": 0}


@forgery(CLASSIFICATION, "permutation")
def false_symmetry(c):
    first(c, "permutation")["permutation"] = [1, 1, 2, 3]


@forgery(CLASSIFICATION, "inside")
def leaf_in_the_wrong_polyhedron(c):
    leaf = first(c, "inside")
    leaf["inside"] = int(leaf["inside"] == 0)


@forgery(CLASSIFICATION, "signature")
def target_with_a_stray_digit(c):
    c["stages"][0]["targets"][0] = "1114"


@forgery(CLASSIFICATION, "signature")
def borrowed_witness(c):
    c["representatives"][0]["witness"] = c["representatives"][1]["witness"]


@forgery(CLASSIFICATION, "dimension")
def raised_polyhedron_dimension(c):
    c["representatives"][0]["dimension"] += 1
    recount(c)


@forgery(CLASSIFICATION, "orbit-size")
def inflated_orbit(c):
    c["representatives"][0]["orbit_size"] += 1
    recount(c)


@forgery(CLASSIFICATION, "orbit-repeated")
def repeated_orbit(c):
    c["representatives"].append(c["representatives"][0])
    recount(c)


@forgery(CLASSIFICATION, "maximal")
def face_listed_as_maximal(c):
    c["representatives"].append({"signature": "0" * 8, "dimension": 7, "orbit_size": 1, "witness": [0] * 16})
    recount(c)


@forgery(CLASSIFICATION, "counts")
def raised_count(c):
    c["polyhedra"] += 1


@forgery(CLASSIFICATION, "counts")
def raised_orbit_count(c):
    c["orbits"] += 1


@forgery(CLASSIFICATION, "counts")
def false_dimensions(c):
    c["dimensions"] = {"11": 75}


@forgery(CLASSIFICATION, "counts")
def false_orbit_sizes(c):
    c["orbit_sizes"]["5"] = 0


@forgery(POSITIVE, "symmetry")
def swap_that_breaks_the_order_of_a_positive_part(c):
    c["symmetries"].append([2, 1, 3, 4, 5])


@forgery(MATROID, "symmetry")
def swap_that_leaves_the_bases(c):
    c["symmetries"].append([1, 3, 2, 4, 5])


@forgery(POSITIVE, "symmetry")
def swap_that_breaks_a_listed_relation(c):
    del c["levels"], c["positive"]
    c.update(goods=6, relations=[[0, 1, 2, 3, 4, 5]], symmetries=[[1, 3, 2, 4, 5, 6]])


@forgery(POSITIVE, "permutation")
def symmetry_that_repeats_a_good(c):
    c["symmetries"].append([1, 1, 3, 4, 5])


@forgery(POSITIVE, "permutation")
def leaf_moved_from_outside_the_group(c):
    first(c, "permutation")["permutation"] = [2, 1, 3, 4, 5]


@forgery(POSITIVE, "given-row")
def witness_that_is_not_positive(c):
    c["representatives"][0]["witness"] = [0, -1, *[0] * 8]


@forgery(MATROID, "given-row")
def witness_that_breaks_an_equation(c):
    c["representatives"][0]["witness"] = [-1, *[0] * 8]


@forgery(POSITIVE, "empty")
def positive_part_passed_off_as_the_whole(c):
    c["positive"] = False


def proof(certificate):
    """The steps: the floor, two suppositions on one triple, its third equation, and a "like" ending."""
    return certificate["lemmas"][0]["proof"]


def claim_22(certificate, *steps):
    certificate.update(dimension=22)
    certificate["lemmas"].append({"low": 1, "high": 6, "most": 22, "proof": list(steps)})


@forgery(UPPER, "dimension")
def bound_of_22(c):
    c["dimension"] = 22


@forgery(UPPER, "dimension")
def bound_that_is_not_the_count(c):
    c["dimension"] = 24


@forgery(UPPER, "dimension")
def dropped_lemma(c):
    c["lemmas"].clear()


@forgery(UPPER, "count")
def false_rank(c):
    c["dimension"], c["lemmas"][0]["most"] = 22, 4


@forgery(UPPER, "count")
def lemma_that_cites_itself(c):
    claim_22(c, "count")


@forgery(UPPER, "count")
def lemma_on_other_sizes(c):
    c["lemmas"][0]["low"] = 2


@forgery(UPPER, "count")
def bundles_below_the_floor_not_counted(c):
    claim_22(c, {"floor": 4}, "count")


@forgery(UPPER, "count")
def case_cut_short(c):
    proof(c)[1][1:] = ["count"]


@forgery(UPPER, "forced")
def dropped_case(c):
    del proof(c)[2]


def one_case_left_out(certificate, left_out, forced):
    cases = [[equation, "count"] for equation in range(3) if equation not in (left_out, forced)]
    lemma = {"low": 2, "high": 2, "most": 2, "proof": [{"floor": 2}, *cases, forced, "count"]}
    certificate.update(goods=3, dimension=6, lemmas=[lemma])


@forgery(UPPER, "forced")
def first_case_left_out(c):
    one_case_left_out(c, 0, 1)


@forgery(UPPER, "forced")
def last_case_left_out(c):
    one_case_left_out(c, 2, 1)


@forgery(UPPER, "forced")
def one_case_twice(c):
    proof(c)[2] = proof(c)[1]


@forgery(UPPER, "sizes")
def backward_sizes(c):
    c["lemmas"].append({"low": 4, "high": 3, "most": -1, "proof": ["count"]})


@forgery(UPPER, "sizes")
def repeated_lemma(c):
    c["lemmas"] *= 2


@forgery(UPPER, "sizes")
def lemma_repeated_among_others(c):
    c["lemmas"] += [{"low": n, "high": n, "most": 99, "proof": ["count"]} for n in (1, 2, 1)]


@forgery(UPPER, "sizes")
def size_zero(c):
    c["lemmas"].append({"low": 0, "high": 1, "most": 99, "proof": ["count"]})


@forgery(UPPER, "sizes")
def size_past_k(c):
    c["lemmas"].append({"low": 6, "high": 7, "most": 99, "proof": ["count"]})


@forgery(UPPER, "equation")
def negative_equation(c):
    proof(c)[1].insert(-1, [-1, "count"])


@forgery(UPPER, "equation")
def equation_past_the_last(c):
    proof(c)[1].insert(-1, [480, "count"])


@forgery(UPPER, "floor")
def floor_that_stays(c):
    proof(c).insert(1, {"floor": 3})


@forgery(UPPER, "floor")
def negative_floor(c):
    proof(c).insert(1, {"floor": -1})


@forgery(UPPER, "floor")
def floor_above_every_bundle(c):
    proof(c).insert(0, {"floor": 7})


@forgery(UPPER, "floor")
def raised_floor(c):
    proof(c).insert(-1, {"floor": 6})  # on fewer tables, a refuted equation would hold


@forgery(UPPER, "like")
def equation_kept_on_a_lower_floor(c):
    proof(c).insert(-1, {"floor": 2})


@forgery(UPPER, "contradiction")
def contradiction_of_a_forced_equation(c):
    proof(c)[-1] = proof(c)[-2]


@forgery(UPPER, "contradiction")
def contradiction_of_an_equation_that_fails(c):
    proof(c)[-1] = proof(c)[1][0]


@forgery(UPPER, "contradiction")
def refutation_taken_out_of_its_case(c):
    inner = proof(c)[1][1][0]
    proof(c).insert(2, [inner, inner])


@forgery(UPPER, "like")
def case_like_itself(c):
    proof(c)[1][1:] = [{"like": proof(c)[1][0], "permutation": [1, 2, 3, 4, 5, 6]}]


@forgery(UPPER, "like")
def case_like_another_by_the_wrong_relabelling(c):
    proof(c)[-1]["permutation"] = [1, 2, 3, 4, 5, 6]


def claim_9(certificate, inner, outer):
    """dim S_4 ≤ 9, if two like endings pass. Equations 12, 13 and 16 tie {1,2,3} to the other three."""
    case = [12, [13, [16, "count"], {"like": 16, "permutation": inner}], {"like": 13, "permutation": outer}]
    others = [13, {"like": 12, "permutation": [1, 3, 2, 4]}], 14, {"like": 12, "permutation": [1, 4, 2, 3]}
    lemma = {"low": 3, "high": 3, "most": 1, "proof": [{"floor": 3}, case, *others]}
    certificate.update(goods=4, dimension=9, lemmas=[lemma])


@forgery(UPPER, "like")
def relabelling_that_keeps_only_the_last_supposition(c):
    claim_9(c, [3, 1, 2, 4], [1, 3, 2, 4])


@forgery(UPPER, "like")
def relabelling_that_keeps_all_but_the_last_supposition(c):
    claim_9(c, [1, 2, 3, 4], [1, 2, 3, 4])


@forgery(UPPER, "permutation")
def goods_merged_into_the_last(c):
    proof(c)[-1]["permutation"] = [6] * 6


@forgery(UPPER, "permutation")
def goods_merged_by_a_relabelling(c):
    proof(c)[-1]["permutation"] = [1] * 6


@forgery(STATEMENT, "given")
def hypothesis_left_out(c):
    c["statement"]["given"] = []


@forgery(STATEMENT, "given")
def or_turned_into_and(c):
    c["statement"]["claim"] = {"and": c["statement"]["claim"]["or"]}


@forgery(STATEMENT, "given")
def monotonicity_on_levels(c):
    c["levels"] = [0, 1, 2, 3]


@forgery(STATEMENT, "given")
def one_branch_taken_for_s3(c):
    row = [0, 1, 2, 1, 3, -1, 4, -1, 5, 1]
    steps = [{"given": [1]}, {"given": [-1]}, {"chain": [], "by": [0]}]
    c.update(statement={"given": [], "claim": {">=": row}}, rows=[row], steps=steps)


@forgery(STATEMENT, "multiplier")
def hypothesis_subtracted(c):
    c["steps"][3]["sum"][0], c["steps"][3]["by"][0] = 1, -1
    c["steps"][0]["given"], c["statement"]["given"] = [-1], [{">": [1, 2, 1, -1, 2, -1, 3, 1]}]


@forgery(STATEMENT, "cancel")
def variable_left_in_a_sum(c):
    c["steps"][3]["by"][1] = 2


@forgery(STATEMENT, "absurd")
def sum_that_is_true(c):
    c["statement"]["given"][0][">="][0] = c["rows"][0][0] = 1


@forgery(STATEMENT, "absurd")
def zero_with_no_strict_literal(c):
    c["statement"]["given"][0][">="][0] = c["rows"][0][0] = 0


@forgery(STATEMENT, "literal")
def literal_with_no_row(c):
    c["steps"].insert(4, {"chain": [9], "by": [3]})


@forgery(STATEMENT, "earlier")
def step_counted_from_the_end(c):
    c["steps"][4]["by"] = [-1]


@forgery(STATEMENT, "unit")
def choice_taken_for_forced(c):
    c["steps"] = [{"sum": [1, -1], "by": [1, 1]}, {"chain": [], "by": [0, 0]}]


@forgery(STATEMENT, "chain")
def chain_cut_short(c):
    c["steps"][4]["by"] = []


@forgery(STATEMENT, "unfinished")
def last_step_left_out(c):
    c["steps"].pop()


@forgery(STATEMENT, "values")
def value_for_the_empty_bundle(c):
    statement = {"bundles": [0, 0], "numerators": [0, 1], "denominator": 1}
    steps = [{"given": [1]}, {"given": [2]}, {"sum": [-1, -2], "by": [1, 1]}, {"chain": [], "by": [2]}]
    c.update(statement=statement, rows=[[0, 1, 0, -1], [-1, 1, 0, 1]], steps=steps)


@forgery(STATEMENT, "ratio")
def ratio_to_a_negative_value(c):
    statement = {"norm": "ratio", "lower": [1, 1], "numerators": [-1] * 7, "denominator": 1}
    c.update(statement=statement, steps=[{"given": []}])


@pytest.mark.parametrize("sample", sorted({sample for sample, _, _ in FORGERIES.values()}))
def test_what_is_forged_was_valid(sample):
    assert verify(json.loads((SAMPLES / sample).read_text()))


@pytest.mark.parametrize("flaw", FORGERIES)
def test_a_forgery_fails_by_its_rule(flaw):
    sample, rule, forge = FORGERIES[flaw]
    certificate = json.loads((SAMPLES / sample).read_text())
    forge(certificate)
    with pytest.raises(Rejected) as caught:
        verify(certificate)
    assert caught.value.rule == rule


def test_every_rule_has_a_forgery_and_a_line_in_the_specification():
    source = Path(verifier.__file__).read_text(encoding="utf-8")
    rules = set(re.findall(r'(?:require\(.*, |Rejected\()"([a-z0-9-]+)", f?"', source))
    manual = (Path(__file__).parents[2] / "docs/reference/certificates.md").read_text(encoding="utf-8")
    assert rules == {rule for _, rule, _ in FORGERIES.values()}
    cells = re.findall(r"(?:\| |rule )((?:`[a-z0-9-]+`(?:, )?)+)(?: \||,)", manual)
    assert rules <= set(re.findall(r"`(.*?)`", "".join(cells)))
