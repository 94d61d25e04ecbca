import random
import re
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from polysub import InputError, prove
from polysub.questions import formulas
from polysub.questions.parsing import read_claim
from polysub.questions.spaces import Space
from tests.questions import oracles

SPACE = Space.of(4)


def test_claims_mean_what_they_say():
    source = random.Random(2)
    for _ in range(300):
        claim = oracles.claim(source, 4)
        formula = read_claim(claim.text, SPACE).formula
        for v in ([0, *(source.randint(0, 2) for _ in range(15))] for _ in range(4)):
            by_clauses = all(any(each.holds(v) for each in clause) for clause in formulas.clauses(formula))
            assert formulas.holds(formula, v) == by_clauses == claim.at(v), claim.text


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("v(1) < 1 or v(2) < 1 and v(3) < 1", "v(1) < 1 or (v(2) < 1 and v(3) < 1)"),
        ("not v(1) < 1 and v(2) < 1", "v(1) >= 1 and v(2) < 1"),
        ("v({1, 2}) + v({}) > delta(1,2|{3})", "v(1,2) > delta(1,2|3)"),
        ("0 < v(1) <= 2", "0 < v(1) and v(1) <= 2"),
        ("1/2*v(1) - v(2) - v(3) > 0.1", "5*v(1) > 1 + 10*(v(2) + v(3))"),
        ("δ(1,2|) ≥ θ(1,2,3) − μ(1)", "delta(1,2) >= theta(3,2,1) - v(1) + v()"),
        ("(v(1) + 1)*2 == abs(-3)", "v(1) = .5"),
    ],
)
def test_precedence_and_spellings(text, same):
    assert read_claim(text, SPACE).formula == read_claim(same, SPACE).formula


REFUSED = [
    ("", 1, "expected a number"),
    ("v(1) + ", 8, "found the end"),
    ("v(1)", 5, "a comparison"),
    ("v(1 <= 2", 5, "expected ',' or"),
    ("v(1) <= v(2))", 13, "or the end"),
    ("2 v(1) > 0", 3, "such as *"),
    ("v(1)*v(2) > 0", 5, "linear"),
    ("1/v(2) > 0", 2, "linear"),
    ("v(1)^2 > 0", 5, "no powers"),
    ("v(1)**2 > 0", 6, "no powers"),
    ("v(1)/0 > 0", 5, "zero"),
    ("v(1) > 0 => v(2) > 0", 1, "hypothesis"),
    ("v(" + "{" * 5000, 4, "expected a good"),
    ("v(5) > 0", 3, "no good 5"),
    ("v(0) > 0", 3, "no good 0"),
    ("v(12) > 0", 3, "commas"),
    ("v(tea) > 0", 3, "no good is named"),
    ("v(1,1) > 0", 5, "already"),
    ("delta(1,2|2) > 0", 1, "outside A"),
    ("v(1) > 1e99999", 8, "digits"),
    ("__import__('os') > 0", 1, "expected a number"),
    ("(" * 50 + "1" + ")" * 50 + " > 0", 42, "nesting"),
    ("-" * 5000 + "1 > 0", 42, "nesting"),
    ("not " * 5000 + "1 > 0", 165, "nesting"),
]


@pytest.mark.parametrize(("text", "column", "words"), REFUSED, ids=[text[:20] for text, _, _ in REFUSED])
def test_a_refusal_names_its_column(text, column, words):
    with pytest.raises(InputError, match=f"^the claim, column {column}: .*{re.escape(words)}"):
        prove(4, text)


@pytest.mark.parametrize(
    "arguments",
    [
        (11, "v(1) > 0"),
        (4, " + ".join(["max(v(1), v(2))"] * 30) + " > 0"),
        (4, " and ".join(["(v(1) > 0 or v(2) > 0)"] * 30) + " and v(3) > 0" * 10_000),
        (4, "v(1) > 0", ["v(1) > 0"] * 2001),
    ],
    ids=["goods", "cases", "characters", "hypotheses"],
)
def test_limits(arguments):
    with pytest.raises(InputError, match="limited to"):
        prove(*arguments)


def test_a_hypothesis_is_named_in_a_refusal():
    with pytest.raises(InputError, match="hypothesis 2, column 3"):
        prove(2, "v(1) > 0", ["v(1) > 0", "v(3) > 0"])


WORDS = "v delta theta mu max min abs and or not <= != .5 1e9"
PIECES = [*WORDS.split(), *"(()),|+-*/<=1207{}[]'\"é٣²"]


def test_mutated_claims_are_read_or_refused():
    source, read = random.Random(3), 0
    spaces = [SPACE, Space.of(None, units=[2, 2]), Space.of(4, levels=2), Space.of(["v", "1", "or", "é"])]
    for _ in range(1500):
        tokens = re.findall(r"\w+|[<>!]=|\S", oracles.claim(source, 4, 1).text)
        for _ in range(source.randint(1, 2)):
            place = source.randrange(len(tokens))
            tokens[place : place + source.randint(0, 1)] = source.choices(PIECES, k=source.randint(0, 2))
        try:
            read_claim(text := " ".join(tokens), source.choice(spaces))
            read += 1
        except InputError as error:
            assert 1 <= int(re.match(r"the claim, column (\d+): ", str(error))[1]) <= len(text) + 1
    assert read > 25


@given(st.text("".join(PIECES) + " \n\0^[") | st.lists(st.sampled_from(PIECES)).map("".join))
def test_any_text_is_read_or_refused(text):
    with suppress(InputError):
        assert read_claim(text, SPACE).comparisons
