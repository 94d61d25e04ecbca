import hashlib
import json

import pytest
from click.testing import CliRunner

from polysub import classify
from polysub.dimension.upper import upper_bound, upper_certificate
from polysub.errors import InputError
from polysub.geometry.proofs.certificates import certificate_text
from polysub.speckled import speckled_family
from polysub.verify import verify
from polysub.verify.verifier import Lemma, at_most
from scripts.search.upper_bounds import improvements
from scripts.search.upper_bounds import main as script
from tests.dimension.upper.oracles import DATA


@pytest.mark.parametrize(
    ("goods", "dimension"),
    [*enumerate([1, 3, 6, 10, 15, 23], 1), pytest.param(7, 33, marks=pytest.mark.slow)],
)
@pytest.mark.slow
def test_the_search_finds_the_stored_certificate_and_it_is_valid(goods, dimension):
    *_, found = improvements(goods)
    is_fresh = found == upper_certificate(goods)  # pytest would spend minutes on a diff
    assert is_fresh, f"run scripts/search/upper_bounds.py {goods}"
    assert verify(found) == f"No polyhedron in S_{goods} has a dimension above {dimension}."
    assert (upper_bound(goods).dimension, upper_bound(goods).standing) == (dimension, "certified")


def test_the_certificate_for_seven_goods_is_valid():
    assert verify(upper_certificate(7)).endswith("above 33.")


def test_the_certificate_for_eight_goods_is_the_one_that_was_verified():
    """It is too long to check on every run. Pass a new one through ``polysub verify`` before it goes here."""
    text = certificate_text(upper_certificate(8))
    digest = "ecacf1d20dc685e7cd94a77ac1d74a9132a47e1f3569e24b697e409620af88ba"
    assert hashlib.sha256(text.encode()).hexdigest() == digest
    assert (upper_bound(8).dimension, upper_bound(8).standing) == (53, "certified")


def test_the_lemma_of_six_goods_agrees_with_the_classification():
    lemmas = [Lemma(each["low"], each["high"], each["most"]) for each in upper_certificate(6)["lemmas"]]
    larger_bundles = 15 + 6 + 1
    assert at_most(6, 1, 3, lemmas) + larger_bundles == max(classify(6, through_level=3, jobs=1).dimensions)


def test_more_goods_are_bounded_without_a_certificate():
    assert (upper_bound(9).standing, upper_certificate(9)) == ("proved", None)
    for goods in range(2, 13):
        assert speckled_family(goods).dimension <= upper_bound(goods).dimension


@pytest.mark.parametrize("goods", [0, 65, True, 6.0, "6"])
def test_a_bad_number_of_goods_is_refused(goods):
    for function in (upper_bound, upper_certificate, lambda goods: next(improvements(goods))):
        with pytest.raises(InputError, match="number of goods"):
            function(goods)


def test_a_search_resumes_from_each_of_its_certificates():
    for goods in (5, 6):
        stages = list(improvements(goods))
        assert len(stages) > 1
        for stage in stages:
            assert list(improvements(goods, json.loads(json.dumps(stage))))[-1] == stages[-1]


def test_a_search_that_gives_up_claims_no_more_than_it_proved():
    reports = []
    *_, found = improvements(6, effort=3, progress=lambda *report: reports.append(report))
    assert verify(found).endswith("above 24.") and reports[0] == ("at most 5 on sizes 3 to 3", 0, 3)


def test_the_script_resumes_from_its_file_and_spares_any_other(tmp_path):
    def run(*arguments):
        return CliRunner().invoke(script, [*map(str, arguments)])

    file = tmp_path / "bound.json"
    assert "above 24" in run(6, file, "--effort", 3).output
    assert "above 23" in run(6, file).output
    six = file.read_text()
    assert six == (DATA / "certificates" / "upper-bound-6.json").read_text()
    foreign = upper_certificate(6)
    foreign["lemmas"].append({"low": 1, "high": 1, "most": 6, "proof": ["count"]})
    for goods, contents, message in (
        (5, six, "for 5 goods"),
        (6, six.replace(":23", ":22"), "not valid"),
        (6, json.dumps(foreign), "does not take"),
        (6, "null", "not valid"),
        (6, "notes", "not a certificate"),
    ):
        file.write_text(contents)
        result = run(goods, file)
        assert (result.exit_code, file.read_text()) == (2, contents) and message in result.output
