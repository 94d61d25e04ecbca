import json
import random
from pathlib import Path

from polysub import locate
from polysub.geometry import Polyhedron, load_classification
from polysub.paper.assignment_cones import interior_is_assignment
from polysub.valuations import Assignment
from scripts.regenerate.assignment_polyhedra import census

DATA = Path(__file__).parents[2] / "data"
THREE, FOUR, FIVE = json.loads((DATA / "assignment-polyhedra.json").read_text())["counts"]


def test_four_goods_give_the_papers_sixty():
    assert (census(3), census(4)) == (THREE, FOUR)
    assert FOUR["polyhedra"] == 60
    assert {Polyhedron(4, signature).case.number for signature in FOUR["orbits"]} == {1}


def test_a_sample_of_the_stored_count_for_five_goods():
    orbits = load_classification(DATA / "k5").orbits
    assert FIVE["polyhedra"] == sum(o.size for o in orbits if o.signature in FIVE["orbits"]) == 18_480
    for orbit in orbits[::29]:
        assert interior_is_assignment(orbit.representative) == (orbit.signature in FIVE["orbits"])


def test_generic_matrices_land_in_the_polyhedra_counted():
    draw, landed = random.Random(1), set()
    for _ in range(30):
        weights = [[10**7 * (5 - row) + draw.randrange(10**6) for _ in range(5)] for row in range(5)]
        (polyhedron,) = locate(Assignment(weights).valuation()).polyhedra
        landed.add(polyhedron.orbit()[0].signature)
    assert len(landed) > 15 and landed <= set(FIVE["orbits"])
