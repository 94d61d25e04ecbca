import json

from polysub import Valuation
from polysub.valuations import Assignment, Obstruction
from polysub.valuations.assignments.obstructions import Term

CASE_TWO = [0, 2, 2, 2, 2, 3, 3, 3, 2, 3, 3, 3, 2, 3, 3, 3]


def test_a_matrix_is_shown(cli):
    table = "bundle,value\noak,5\nelm,7.5\noak+elm,9.5\n"
    shown = cli("assignment", "-", stdin=table)
    assert shown.status == 0 and "checked against all 4 values" in shown.out and "elm" in shown.out
    found = cli("assignment", "-", "--json", stdin=table).json
    assert (found["assignment"], found["prices"], found["names"]) == (True, None, ["elm", "oak"])
    assert (
        Assignment(found["weights"]).valuation().values == Valuation.from_values([0, "7.5", 5, "9.5"]).values
    )


def test_the_evidence_for_a_no_can_be_rechecked_from_the_json(cli):
    run = cli("assignment", "-", "--json", stdin=json.dumps(CASE_TWO))
    found = run.json["obstruction"]
    assert (run.status, run.json["assignment"], run.json["weights"]) == (1, False, None)
    terms = tuple(Term(tuple(term["options"]), term["rows"], term["times"]) for term in found["terms"])
    evidence = Obstruction(run.json["prices"], found["groups"], terms, found["needed"])
    assert evidence.holds_for(Valuation.from_values(CASE_TWO))


def test_a_valuation_that_is_no_substitute_gets_that_reason(cli):
    for values, words in [
        ("[0, 0, 0, 3]", "not a substitute valuation: v({1,2})"),
        ("[0, 5, 5, 4]", "not nondec"),
    ]:
        run = cli("assignment", "-", stdin=values)
        assert run.status == 1 and words in run.out
        assert cli("assignment", "-", "--json", stdin=values).json["prices"] is None


def test_past_the_limit_a_table_is_refused_and_a_matrix_is_reduced(cli):
    run = cli("assignment", "-", stdin=json.dumps([0] * 2**13))
    assert run.status == 2 and "the limit is 12 goods" in run.err
    matrix = {"format": "polysub.compact/1", "kind": "assignment", "weights": [[1] * 30] * 31}
    weights = cli("assignment", "-", "--json", stdin=json.dumps(matrix)).json["weights"]
    assert len(weights) == 30 and sum(map(sum, weights)) <= 465


def test_a_violation_is_reported_as_check_reports_it(cli):
    assignment, check = (
        cli(command, "-", "--order", "mask", "--json", stdin="[0, 0, 0, 3]").json["violation"]
        for command in ("assignment", "check")
    )
    assert assignment == check and assignment["gap"] == 3
