"""Systems other than S_K: published counts, a slow oracle, both engines, files and certificates."""

import json
import math
import shutil
from collections import Counter
from functools import cache, partial
from itertools import combinations, product
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import polysub
from polysub import InputError, classify
from polysub.geometry import Polyhedron, System, cell, classification_certificate, load_classification, locate
from polysub.geometry.polyhedra.branching import is_maximal
from polysub.geometry.systems.relations import lies_in, signature_of
from polysub.verify import verify
from scripts.regenerate import cross_check, dressians

SAMPLES = Path(__file__).parent / "samples"
found = cache(partial(classify, engine="compiled"))


def rank_three(goods, lines):
    bases = [b for b in combinations(range(1, goods + 1), 3) if "".join(map(str, b)) not in lines.split()]
    return System.on_matroid(goods, bases)


def stored(level, goods):
    return json.loads((dressians.FOLDER / f"{level}-{goods}.json").read_text())


SMALL = [
    (System.on_box([3]), {3: 1}),
    (System.on_box([2, 1, 1]), {9: 9}),
    (System.on_box([2, 2, 1]), {13: 81}),
    (System.on_levels(4, [0, 1]), {5: 1}),
    (System.on_levels(6, 2), {9: 105}),
    (System.on_levels(6, 3), {10: 1005}),
    (System.on_levels(4, [1, 2, 3]), {9: 75}),
    (System.on_levels(6, 3, True), {10: 48}),
    (System.on_levels(4, [1, 2, 3], True), {9: 13}),
    (rank_three(6, "123"), {9: 105}),
    (rank_three(7, "123 145 167 246 257 347 356"), {7: 1}),
    (rank_three(7, "123 145 167 246 257 347"), {8: 1}),
]
LARGER = [
    (System.on_box([3, 2, 1]), {17: 729}),
    (System.on_levels(7, 3), {13: 211_155, 14: 30}),
    (System.on_levels(7, 4), {13: 211_155, 14: 30}),
    (System.on_levels(5, [1, 2, 3]), {12: 7035}),
    (System.on_levels(7, 3, True), {13: 693}),
    (System.on_levels(5, [1, 2, 3, 4], True), {14: 434}),
    (rank_three(9, "123 456 789 157 168 247 269 348 359"), {11: 27, 12: 1}),
]


@pytest.mark.parametrize(("system", "dimensions"), SMALL, ids=str)
def test_small_systems_on_both_engines_and_in_the_verifier(system, dimensions):
    exact = classify(system, engine="cdd")
    assert exact.dimensions == dimensions
    assert exact == classify(system, engine="compiled")
    assert f"Polyhedra: {len(exact)} (" in verify(classification_certificate(exact))


@pytest.mark.parametrize(("system", "dimensions"), LARGER, ids=str)
def test_larger_systems(system, dimensions):
    assert classify(system, engine="compiled").dimensions == dimensions


def by_every_choice(system):
    """The maximal cones from the definition, with no search and no symmetry."""
    choices = product(*(relation.branches for relation in system.relations))
    cones = {Polyhedron.from_branches(system, choice).signature for choice in choices}
    return {one for one in cones if not any(lies_in(one, other) for other in cones - {one})}


terms = st.lists(st.sampled_from("abcdef"), min_size=2, max_size=2).map(sorted).map("".join)
relations = st.lists(st.lists(terms, min_size=2, max_size=3), max_size=5, unique_by=lambda r: str(sorted(r)))


@given(relations, st.booleans())
def test_any_system_of_ones_own(listed, mirrored):
    swap = str.maketrans("abcd", "badc")
    if mirrored:
        both = (*listed[:3], *([term.translate(swap) for term in each] for each in listed[:3]))
        listed = list({str(sorted(map(sorted, each))): each for each in both}.values())
    system = System.from_relations("abcdef", listed, [dict(zip("abcd", "badc", strict=True))] * mirrored)
    exact = classify(system, engine="cdd")
    assert {cone.signature for cone in exact} == by_every_choice(system)
    assert exact == classify(system, engine="compiled")
    assert f"Polyhedra: {len(exact)} (" in verify(classification_certificate(exact))


@pytest.mark.parametrize("system", [System.on_levels(5, 2, True), System.on_box([2, 1, 1])], ids=repr)
def test_relations_with_fewer_branches(system):
    assert {cone.signature for cone in found(system)} == by_every_choice(system)


def test_a_positive_part_is_the_cones_with_no_small_middle_term():
    whole = {cone.signature for cone in found(6, levels=3) if "2" not in cone.signature}
    assert whole == {cone.signature for cone in found(6, levels=3, positive=True)}


def test_faces_and_rays():
    assert found(6, levels=3).f_vector == (65, 535, 1350, 1005)
    assert sorted(found(6, levels=3).ray_orbits.values()) == [15, 20, 30]
    assert found(4).f_vector == found(4, levels=(1, 2, 3)).f_vector == (20, 76, 75)
    rays = [found(goods).ray_orbits for goods in (3, 4)]
    assert [(sum(each.values()), len(each)) for each in rays] == [(8, 4), (27, 8)]
    assert len({ray for polyhedron in found(4) for ray in polyhedron.rays}) == 27


def test_faces_and_rays_of_a_large_box_are_refused():
    with pytest.raises(InputError, match="faces in all"):
        found(units=(6, 6)).summary(faces=True)
    with pytest.raises(InputError, match="up to dimension 24"):
        found(units=(6, 6)).summary(rays=True)


@pytest.mark.parametrize(("level", "goods"), dressians.DRESSIANS)
def test_the_stored_dressians(level, goods):
    summary = stored(level, goods)
    totals = Counter()
    for row in summary["census"]:
        totals[str(row["dimension"])] += row["size"] * row["orbits"]
        assert math.factorial(goods) % row["size"] == 0
    assert totals == summary["dimensions"] and summary["polyhedra"] == totals.total()
    if level == 2:
        assert summary["polyhedra"] == math.prod(range(1, 2 * goods - 4, 2))
    if goods < 8 or level == 2:
        assert found(goods, levels=level).summary(faces=True, rays=True) == summary


def test_the_rays_of_the_tropical_grassmannian(reference):
    vectors = json.loads((reference / "public" / "GrRays38.data").read_text())["data"]
    system = System.on_levels(8, 3)
    cells = [
        Polyhedron(8, signature_of(cell.solution(v, system)[1], system.relations), system) for v in vectors
    ]
    assert (len(cells), sum(each.dimension == 8 + 1 for each in cells)) == (95, 12)
    assert (stored(3, 8)["rays"], stored(3, 8)["ray_orbits"]) == (15_470, 12)


def test_a_valuated_matroid_and_a_multi_unit_valuation_are_located():
    for system in System.on_levels(6, 3), System.on_box([2, 2, 1]), rank_three(6, "123"):
        listed = found(system).polyhedra
        for cone in listed[::50]:
            inside = locate(cone.sample(seed=1))
            assert (inside.polyhedra, inside.cell_dimension, inside.maximal) == (
                (cone,),
                cone.dimension,
                True,
            )
        point = (listed[0] & listed[1]).interior_point
        around = locate(point)
        assert set(around.polyhedra) == {cone for cone in listed if point in cone} and not around.maximal
        assert not is_maximal(system, around.signature)


def test_the_cross_checks_notice_a_lost_orbit():
    whole = found(6, levels=3)
    assert all(agrees for _, agrees in cross_check.findings(whole, 1, 10, 1))
    short = whole._of(whole.system, whole._records[[o.size != 360 for o in whole.orbits]])
    assert not all(agrees for _, agrees in cross_check.findings(short, 0, 10, 1))


def test_a_run_resumes_on_the_other_engine(tmp_path):
    def stop(stage, done, total):
        if stage.startswith("stage 2") and done == 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        classify(6, levels=3, engine="compiled", output=tmp_path, progress=stop)
    with pytest.raises(InputError, match=r"belongs to a run for Dr\(3,6\)"):
        classify(6, levels=3, positive=True, output=tmp_path)
    first = {}
    resumed = classify(
        6, levels=3, engine="cdd", output=tmp_path, progress=lambda s, n, _: first.setdefault(s, n)
    )
    assert resumed == found(6, levels=3) == load_classification(tmp_path) and sum(first.values()) == 2


def test_version_two_opens(tmp_path):
    assert load_classification(SAMPLES / "classification-2") == found(5, levels=2)
    shutil.copytree(SAMPLES / "run-2", tmp_path / "run")
    reports = []
    assert len(classify(5, levels=2, output=tmp_path / "run", progress=lambda *r: reports.append(r))) == 15
    assert reports[0][1:] == (1, 1)
    assert (tmp_path / "run/polyhedra.json").read_text() == (
        SAMPLES / "classification-2/polyhedra.json"
    ).read_text()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"goods": 6, "levels": [1, 3]}, "gap between 1 and 3"),
        ({"goods": 4, "levels": 5}, "from 0 to 4"),
        ({"goods": 4, "positive": True}, "needs --levels"),
        ({"goods": 4, "levels": 2, "through_level": 2}, "different systems"),
        ({"goods": 4, "units": [2, 1]}, "2 types"),
        ({"levels": 2}, "number of goods"),
        ({"matroid": [[1, 2], [3, 4]]}, "no matroid: in the basis {1,2}"),
        ({"matroid": [[1, 2], [3]]}, "differ in size"),
        ({"goods": 9, "levels": 3}, r"Dr\(3,9\) is out of reach.* about .*×10\^1[01]"),
        ({"goods": 9, "levels": 6}, "out of reach"),
        ({"goods": 30, "levels": 15}, "limited to 4,096 bundles"),
        ({"units": [3, 3, 3]}, "out of reach"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(InputError, match=words):
        polysub.classify(**arguments)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("aab", []), "coordinate 2"),
        (("ab", [["ab", "ac"]]), "relation 1 names 'c'"),
        (("ab", [["ab"]]), "two or three pairs"),
        (("abcd", [["ab", "cd"]], [{"a": "c", "c": "a"}]), "symmetry 1 does not map"),
    ],
)
def test_a_faulty_system_of_ones_own(arguments, words):
    with pytest.raises(InputError, match=words):
        System.from_relations(*arguments)
