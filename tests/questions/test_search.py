"""The answers do not depend on what the floats say, or on whether the search is compiled."""

import numpy as np
import pytest

from polysub import InputError, complete, nearest, prove
from polysub.questions.search import record, simplex
from polysub.verify import verify
from tests.questions import oracles

FOUR = "v(1,2) + v(3,4) <= max(v(1,3) + v(2,4), v(1,4) + v(2,3))"


def answers():
    decision, fit = prove(4, FOUR), nearest(oracles.table(2, 4, noise=4), "sum")
    assert verify(decision.certificate()) and verify(fit.certificate())
    ranges = complete([0, 5, 4, 8, 3, None, None, None], ranges=True).ranges
    return decision.holds, prove(4, FOUR.replace("<=", "<")).holds, fit.distance, fit.optimal, ranges


@pytest.mark.parametrize("error", [1e-7, 1e-3, 1])
def test_floats_that_are_wrong_change_nothing(error, monkeypatch):
    right, set_bound, source = answers(), simplex.Simplex.set_bound, np.random.default_rng(1)

    def spoilt(self, *arguments, **options):
        set_bound(self, *arguments, **options)
        self.floats.constants[:] += source.normal(0, error, len(self.floats.constants))

    monkeypatch.setattr(simplex.Simplex, "set_bound", spoilt)
    assert answers() == right


def test_the_interpreter_agrees_with_the_compiled_search(monkeypatch):
    from polysub.runtime.compiling import kernel

    monkeypatch.setattr(simplex, "compiled_run", lambda *_: None)
    interpreted = answers()
    monkeypatch.setattr(simplex, "compiled_run", lambda *_: kernel(simplex.ln.run))
    assert answers() == interpreted


def test_a_search_too_long_to_keep_still_answers(monkeypatch):
    monkeypatch.setattr(record, "MOST_ENTRIES", 5)
    decision, found = prove(4, FOUR), complete([0, 5, 4, 10, 3, None, None, None])
    assert decision.holds and decision.proof is None and found.conflict == ((1,), (2,), (1, 2))
    with pytest.raises(InputError, match="too long"):
        decision.certificate()
