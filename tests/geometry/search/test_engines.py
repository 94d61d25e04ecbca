import threading

import numpy as np
import pytest

import polysub
from polysub.geometry.search import records
from polysub.geometry.search.engines import cdd_engine, compiled_engine
from polysub.geometry.search.estimate import sample_size
from polysub.geometry.search.shards import Shard, plan

S = polysub.geometry.System.substitutes


def parents(goods, level):
    return polysub.classify(goods, through_level=level - 1, engine="compiled", jobs=1)._records


@pytest.mark.parametrize(
    ("goods", "level"),
    [(1, 1), (2, 1), (3, 2), (4, 2), (4, 3), (5, 3), pytest.param(5, 4, marks=pytest.mark.slow)],
)
def test_the_engines_agree_whatever_the_jobs(goods, level):
    exact = polysub.classify(goods, through_level=level, engine="cdd", jobs=2)
    assert exact == polysub.classify(goods, through_level=level, engine="compiled", jobs=1)
    assert exact == polysub.classify(goods, through_level=level, engine="compiled", jobs=3)


def test_routes_cover_a_level():
    first = parents(6, 3)
    whole = Shard(S(6), 3, 0, first).run("compiled")
    assert np.array_equal(records.merge([shard.run("compiled") for shard in plan(S(6), 3, first)]), whole)
    assert np.bincount(records.layout(S(6, 3)).dimensions(whole))[37:].tolist() == [3854, 2]


@pytest.mark.slow
def test_the_engines_agree_on_pieces_of_six_goods():
    third = parents(6, 4)
    unusual = third[records.layout(S(6, 3)).dimensions(third) == 38][:1]
    shards = [plan(S(6), 3, parents(6, 3))[200], Shard(S(6), 4, 0, unusual, (3, 3, 3))]
    shards.append(Shard(S(6), 5, 0, shards[1].run("compiled")[:3]))
    for shard in shards:
        assert len(shard.run("compiled"))
        assert np.array_equal(shard.run("compiled"), shard.run("cdd"))


@pytest.mark.parametrize("cramped", [{"limit": 1}, {"rows": 40}, {"rows": 4}])
def test_a_cone_that_does_not_fit_is_redone_exactly(monkeypatch, cramped):
    digits = records.layout(S(5, 3)).digits(parents(5, 4))[::8]
    roomy = records.merge([compiled_engine.refine(S(5), digits)])
    new_search, exact_refine, redone = compiled_engine.new_search, cdd_engine.refine, []
    monkeypatch.setattr(compiled_engine, "new_search", lambda *problem: new_search(*problem, **cramped))
    monkeypatch.setattr(compiled_engine, "_own", threading.local())
    monkeypatch.setattr(cdd_engine, "refine", lambda *step: redone.append(step) or exact_refine(*step))
    assert np.array_equal(records.merge([compiled_engine.refine(S(5), digits)]), roomy)
    assert redone


def test_a_limit_that_could_overflow_is_refused():
    with pytest.raises(ValueError, match="overflow"):
        compiled_engine.new_search(S(4), limit=2**13 + 1)


def test_a_worker_of_another_version_refuses():
    with pytest.raises(polysub.InputError, match="a worker has polysub"):
        plan(S(4), 2, parents(4, 2))[0].run("cdd", "0.0.0")


@pytest.mark.parametrize(("goods", "polyhedra"), [(3, 3), (4, 75), (5, 49_245)])
def test_the_sampled_size_is_near_the_true_one(goods, polyhedra):
    found = sample_size(S(goods), 2000, seed=2)
    assert abs(found["polyhedra"] - polyhedra) <= min(3 * (found["error"] + 1), polyhedra // 4)
