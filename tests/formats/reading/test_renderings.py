"""However a market is written down, reading it gives that market or a refusal, and never another market."""

import io
import os
import re
import warnings
from random import Random

import pytest

from polysub import InputError
from polysub.formats import read_market
from tests.formats.reading.renderings import render

SEEDS = int(os.environ.get("POLYSUB_RENDERINGS", 1000))  # set it for a longer run


def named_in(message, answers):
    """The answers that a message asks for, where it spells out the right one."""
    for key, value in answers.items():
        option = "--" + key.replace("_", "-").replace("format", "from")
        spelt = {True: option, False: option.replace("--", "--no-")}.get(
            value
        ) or f"{option} '?{re.escape(value)}"
        if re.search(rf"{spelt}(?![\w-])", message):
            yield key, value


def outcome(rendering):
    """The market, after answering the reader's questions, and their number."""
    options = dict(rendering.options)
    for questions in range(6):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                return *read_market(io.BytesIO(rendering.data), **options), questions
        except InputError as error:
            answers = {k: v for k, v in named_in(str(error), rendering.answers) if k not in options}
            assert answers, f"no option settles: {error}; after {options}"
            options |= answers
    raise AssertionError(f"still refused after {options}")


def check(rendering):
    buyers, names, questions = outcome(rendering)
    assert len(buyers) == len(rendering.tables)
    assert rendering.bidders in (None, names)
    for buyer, table in zip(buyers, rendering.tables, strict=True):
        assert len(buyer.units if hasattr(buyer, "units") else range(buyer.goods)) == len(rendering.goods)
        named = set(buyer.names or ()) == set(rendering.goods)
        for bundle, value in table.items():
            numbered = (
                bundle if isinstance(bundle, tuple) else [rendering.goods.index(good) + 1 for good in bundle]
            )
            assert buyer(list(bundle if named else numbered)) == value
    return questions


@pytest.mark.parametrize("part", range(4))
def test_a_market_is_read_as_meant_once_the_questions_are_answered(part):
    asked = 0
    for seed in range(part, SEEDS, 4):
        rendering = render(Random(seed))
        try:
            asked += check(rendering) > 0
        except AssertionError as error:
            raise AssertionError(f"seed {seed}, {rendering.options}: {rendering.data[:400]}") from error
    assert 0 < asked < SEEDS / 4 * 0.5, "a reader that refused everything would never be wrong"
