import gzip
import io
import re
import shutil
import subprocess
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

from polysub import InputError, Valuation, classify
from polysub.formats import to_ext, to_gfan, to_gfan_input, to_graphml, to_ine, to_latex
from polysub.geometry import Polyhedron, System
from polysub.geometry.polyhedra.span import primitive
from polysub.speckled import lower_bounds
from scripts.regenerate import gfan_fan


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


@pytest.fixture(scope="module")
def four():
    return classify(4)


def cdd_rows(text):
    """The rows under linearity, and the others."""
    body = text.split("\nbegin\n")[1].split("\nend")[0].splitlines()[1:]
    rows = [primitive([Fraction(entry) for entry in line.split()]) for line in body]
    linear = [int(n) - 1 for line in re.findall(r"(?m)^linearity +\d+(.*)", text) for n in line.split()]
    return [rows[n] for n in linear], [row for n, row in enumerate(rows) if n not in linear]


def scdd(text, kind, folder):
    folder.mkdir()
    (folder / f"cone.{kind}").write_text(text)
    subprocess.run(["scdd_gmp", f"cone.{kind}"], cwd=folder, check=True, capture_output=True)
    (result,) = folder.glob("*.ext" if kind == "ine" else "*.ine")
    return cdd_rows(result.read_text())


def incidences(rows, rays):
    products = ([sum(a * b for a, b in zip(row, ray, strict=True)) for ray in rays] for row in rows)
    return sorted(primitive(row) for row in products if any(row))


@needs("scdd_gmp")
@pytest.mark.parametrize("goods", [1, 2, 3, 4])
def test_cddlib_turns_each_of_our_files_into_the_other(goods, tmp_path):
    for n, polyhedron in enumerate(classify(goods)):
        ine, ext = to_ine(polyhedron), to_ext(polyhedron)
        (equalities, facets), rays = cdd_rows(ine), [row for row in cdd_rows(ext)[1] if not row[0]]
        lines, generators = scdd(ine, "ine", tmp_path / f"h{n}")
        assert not lines
        assert sorted(row for row in generators if not row[0]) == sorted(rays) == list(polyhedron.rays)
        their_equalities, their_facets = scdd(ext, "ext", tmp_path / f"v{n}")
        assert len(their_equalities) == len(equalities) == 2**goods - 1 - polyhedron.dimension
        assert incidences(their_facets, rays) == incidences(facets, rays)


def gfan(*arguments, stdin=""):
    return subprocess.run(
        ["gfan", *arguments], input=stdin, text=True, capture_output=True, check=True
    ).stdout


def sections(text):
    blocks = ([line.split("#")[0].strip() for line in block.splitlines()] for block in text.split("\n\n"))
    return {block[0]: block[1:] for block in blocks if block}


def cones(fan, section):
    return {frozenset(fan["RAYS"][int(n)] for n in cone.strip("{}").split()) for cone in fan[section]}


@needs("gfan")
@pytest.mark.parametrize("system", [*map(System.substitutes, (3, 4)), System.on_levels(6, 2)], ids=repr)
def test_gfan_computes_the_same_fan_and_reads_ours(system, tmp_path):
    (path := tmp_path / "ours.fan").write_text(to_gfan(classify(system)))
    ours = sections(path.read_text())
    computed = gfan("_tropicalintersection", stdin=to_gfan_input(system))
    (tmp_path / "theirs.fan").write_text(computed)
    assert_same_fan(ours, sections(computed))
    if system.pointed:
        refined = gfan("_fancommonrefinement", "-i1", path, "-i2", tmp_path / "theirs.fan")
        assert_same_fan(ours, sections(refined))


def assert_same_fan(ours, theirs):
    for key in ("AMBIENT_DIM", "DIM", "LINEALITY_DIM", "N_RAYS", "F_VECTOR", "SIMPLICIAL", "PURE"):
        assert ours[key] == theirs[key]
    for key in ("CONES", "MAXIMAL_CONES"):
        assert cones(ours, key) == cones(theirs, key)


def test_gfan_agrees_cone_by_cone_on_the_dressian_3_6():
    """gfan 0.6.2 takes minutes, so scripts/regenerate/gfan_fan.py stores what it prints."""
    theirs = sections(gzip.decompress(gfan_fan.STORED.read_bytes()).decode())
    assert len(theirs["MAXIMAL_CONES"]) == 1005
    assert_same_fan(sections(to_gfan(classify(6, levels=3))), theirs)


def test_the_fan_is_in_the_max_convention(four):
    fan = sections(to_gfan(four))
    assert fan["F_VECTOR"] == ["1 20 76 75"]
    assert "max convention" in fan["DESCRIPTION"][0]
    for cone in cones(fan, "MAXIMAL_CONES"):
        v = [0, *map(sum, zip(*(map(int, ray.split()) for ray in cone), strict=True))]
        for i, j, k in combinations((1, 2, 4, 8), 3):
            for a in (0, 15 - i - j - k):
                low, mid, high = sorted(v[a + i + j + k - x] + v[a + x] for x in (i, j, k))
                assert low < mid == high
    with pytest.raises(InputError, match="every level"):
        to_gfan(classify(4, through_level=2))


def test_graphml_of_the_polyhedra(four):
    graph, expected = nx.read_graphml(io.StringIO(to_graphml(four))), four.adjacency_graph()
    assert dict(graph.nodes(data=True)) == dict(expected.nodes(data=True))
    assert graph.number_of_edges() == 3 * 76
    assert all(graph.edges[p, q]["facet"] == facet for p, q, facet in expected.edges(data="facet"))


def test_graphml_of_a_valuation_keeps_names_and_fractions():
    valuation = Valuation.from_values([0, 1, 1, 2, 1, "3/2", "3/2", 2], ["<b>&", "crêpe", '"c"'])
    graph = nx.read_graphml(io.BytesIO(to_graphml(valuation).encode()))
    assert tuple(label for _, label in graph.nodes(data="label")) == valuation.names
    assert graph.edges["1", "3"] == {"delta": "1/2", "violated": True}


def test_names_stay_text_in_latex():
    table = to_latex(Valuation.from_values([0, -1234], [r"\input{x} 5% $a_b^c$ & #~"]))
    assert table.splitlines()[6] == (
        r"\{\textbackslash{}input\{x\} 5\% \$a\_b\textasciicircum{}c\$ \& \#\textasciitilde{}\}"
        r" & $-1{,}234$ \\"
    )


def test_latex_tables(four):
    cases = to_latex(four)
    assert cases.count("& $12$ & $10$ &") == cases.count("& $3$ & $10$ &") == 5
    assert r"Case 2 main & $3$ & $10$ & $\theta_{123} = \theta_{134}$, $\theta_{124} = \theta_{234}$" in cases
    assert r"total &  & $1$ & $3$ \\" in to_latex(classify(3))
    assert r"$\delta_{12} \geq \delta_{13}$" in to_latex(Polyhedron(3, "1"))
    assert to_latex(lower_bounds(4)).splitlines()[7].startswith("$4$ & $10$ & $9$")
    assert r"\begin{longtable}" in to_latex(Valuation.from_values([0] * 64))
    for unfit in (Valuation.from_values([0] * 2**13), "text"):
        with pytest.raises(InputError):
            to_latex(unfit)
