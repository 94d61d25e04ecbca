import subprocess
import sys
from collections import Counter
from xml.etree import ElementTree

import pytest

from polysub import InputError, Valuation, formats, generate
from polysub.dimension import dimension_bounds
from polysub.speckled import lower_bounds

matplotlib = pytest.importorskip("matplotlib")

SATIATED = [0, 3, 3, 4, 3, 4, 4, 5, 3, 4, 4, 5, 5, 5, 5, 5]  # δ34 = 1, and every other δ is 2


def texts(axes):
    return {text.get_text(): text.get_position() for text in axes.texts}


def test_the_violated_triangle_is_marked():
    (axes,) = formats.plot_delta(Valuation.from_values(SATIATED, [*"abcd"]), given=()).axes
    (triangle,) = axes.patches
    assert set(map(tuple, triangle.get_xy())) == {texts(axes)[name] for name in "acd"}
    assert sorted(text.get_text() for text in axes.texts) == [*"122222abcd"]


def test_by_default_the_graph_is_drawn_where_s3_fails():
    valuation = Valuation.from_function(lambda a: 9 * len(a) - len(a) ** 2 + (a == {1, 2, 4}), 4)
    (axes,) = formats.plot_delta(valuation).axes
    assert "A = {" in axes.get_title()
    assert len(axes.patches) == 1
    assert not formats.plot_delta(valuation, given=()).axes[0].patches
    with pytest.raises(InputError, match="two goods outside"):
        formats.plot_delta(valuation, given=[1, 2, 3])


def test_many_goods_get_a_key_and_negative_deltas_are_dashed():
    valuation = generate(7, seed=1)
    picture = formats.plot_delta(valuation)
    levels = sorted({valuation.delta(i, j) for i in range(1, 8) for j in range(1, i)})
    assert [text.get_text() for text in picture.legends[0].texts] == list(map(str, levels))
    assert not picture.axes[0].patches
    axes, _colour_bar = formats.plot_delta(Valuation.from_values([n**3 for n in range(256)]), given=()).axes
    assert sum(line.get_linestyle() == "--" for line in axes.lines) == 28


def test_names_stay_text_in_svg():
    names = ["$5 or $6", "<script>&", r"$\nonsense$ 梨"]
    svg = formats.plot_delta(Valuation.from_values([0] * 8, names), given=[names[0]])._repr_svg_()
    shown = {element.text for element in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")}
    assert {*names[1:], "δ(i, j | A) for A = {$5 or $6}"} <= shown


def test_the_cases_are_the_papers():
    # The edges are drawn from the least δ up.
    for axes, larger in zip(formats.plot_cases().axes, (["jk", "jl", "kl"], ["ik", "jl"]), strict=True):
        name = {spot: text for text, spot in texts(axes).items()}
        edges = ["".join(name[tuple(end)] for end in line.get_xydata()) for line in axes.lines[:6]]
        assert edges[-len(larger) :] == larger
        assert "".join(text.get_text() for text in axes.texts[:6]) in ("aaabbc", "aaaabc")


def test_all_polyhedra_and_adjacencies_are_drawn():
    (axes,) = formats.plot_polyhedra().axes
    assert sorted(Counter(line.get_markeredgecolor() for line in axes.lines).values()) == [15, 60]
    assert len({tuple(line.get_xydata()[0].round(3)) for line in axes.lines}) == 75
    assert sum(len(edges.get_segments()) for edges in axes.collections) == 228


def test_the_bounds_are_the_computed_ones():
    curves = {line.get_label(): line.get_ydata()[-1] for line in formats.plot_bounds(up_to=8).axes[0].lines}
    best = dimension_bounds(8)
    assert list(curves.values()) == [256, best.upper, best.lower, lower_bounds(8)[-1].zchannel, 31, 36]


@pytest.mark.parametrize(("kind", "magic"), [("svg", b"<?xml"), ("pdf", b"%PDF"), ("png", b"\x89PNG")])
def test_the_same_input_gives_the_same_bytes_whatever_the_settings(kind, magic, tmp_path):
    first, second = tmp_path / f"a.{kind}", tmp_path / f"b.{kind.upper()}"
    formats.plot_delta(Valuation.from_values(SATIATED)).save(first)
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True}):
        formats.plot_delta(Valuation.from_values(SATIATED)).save(second)
    assert first.read_bytes() == second.read_bytes()
    assert first.read_bytes().startswith(magic)


def test_without_matplotlib_the_extra_is_named():
    code = "import sys; sys.modules['matplotlib'] = None; from polysub.formats import *; "
    code += "from polysub.cli.main import main; main()"
    result = subprocess.run([sys.executable, "-c", code, "plot", "cases", "-o", "x.svg"], capture_output=True)
    assert result.returncode == 2
    assert b'in the checkout, run pip install ".[plot]"' in result.stderr
