import pytest

from polysub import Valuation, classify, generate, locate
from polysub.errors import InputError
from polysub.geometry import Classification
from polysub.geometry.proofs.certificates import (
    cell_certificate,
    certificate_text,
    classification_certificate,
    write_certificate,
)
from polysub.speckled import speckled_family
from polysub.valuations import Assignment
from polysub.verify import load, verify
from scripts.regenerate.certificates import FOLDER, RECIPES


@pytest.mark.parametrize("name", RECIPES)
def test_the_data_is_valid(name):
    assert verify(load((FOLDER / name).read_text()))


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * ("classification-5" in name)) for name in RECIPES]
)
def test_the_data_is_fresh(name):
    text = (FOLDER / name).read_text()
    is_fresh = certificate_text(RECIPES[name]()) == text  # pytest would spend minutes on a diff
    assert is_fresh, "run scripts/regenerate/certificates.py"


@pytest.mark.parametrize(("goods", "count", "dimension"), [(1, 1, 1), (2, 1, 3), (3, 3, 6), (4, 75, 10)])
def test_a_classification_is_proved(tmp_path, goods, count, dimension):
    write_certificate(classification_certificate(classify(goods)), tmp_path / "proof.json")
    assert f"({count} of dimension {dimension})" in verify(load((tmp_path / "proof.json").read_bytes()))


def test_the_engine_leaves_no_trace():
    first, second = (classification_certificate(classify(4, engine=each)) for each in ("cdd", "compiled"))
    assert certificate_text(first) == certificate_text(second)


def test_progress_ends_each_stage_complete():
    last = {}
    classification_certificate(classify(4), progress=lambda stage, *counts: last.update({stage: counts}))
    assert last == {"proving S3(2)": (1, 1), "proving S3(3)": (2, 2)}


def test_only_a_whole_classification_is_certified():
    short = Classification(4, 3, classify(4)._records[1:])
    for classification, message in (
        (classify(4, through_level=2), "every level"),
        (short, "incomplete"),
        (4, "classify"),
    ):
        with pytest.raises(InputError, match=message):
            classification_certificate(classification)


@pytest.mark.parametrize("goods", [1, 2, 3, 4, 7, pytest.param(10, marks=pytest.mark.slow)])
def test_the_verifier_finds_the_dimension_that_locate_does(goods):
    valuations = [
        generate(goods, seed=goods),
        Valuation.from_function(lambda bundle: min(len(bundle), 2), goods),
    ]
    for valuation in valuations + ([speckled_family(goods).member(seed=1).valuation()] if goods > 1 else []):
        statement = verify(load(certificate_text(cell_certificate(valuation))))
        assert statement.endswith(f"has dimension {locate(valuation).cell_dimension}.")


def test_a_valuation_without_a_table_has_the_certificate_of_its_table():
    assert cell_certificate(Assignment([[5, 7]])) == cell_certificate(Valuation.from_values([0, 5, 7, 7]))


@pytest.mark.parametrize(
    ("values", "message"),
    [([0, 0, 0, 1], "not a substitute"), ([0, 10**100], "100 digits"), ([0, "1e-100"], "100 digits")],
)
def test_no_cell_certificate_is_made_that_would_not_verify(values, message):
    with pytest.raises(InputError, match=message):
        cell_certificate(Valuation.from_values(values))
