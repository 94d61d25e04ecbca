"""What other programs need of our files."""

import io
import shutil
import subprocess

import networkx as nx
import pytest

from polysub import Valuation, classify
from polysub.formats import read, to_graphml, to_latex, write
from polysub.formats.exports.latex_text import CHARACTER_DEFINITION, typeset


@pytest.mark.parametrize("goods", [1, 2])
def test_no_node_has_an_empty_id(goods):
    assert list(nx.read_graphml(io.StringIO(to_graphml(classify(goods))))) == ["all"]


@pytest.mark.parametrize("names", [[f"lot {n} " * 40 for n in range(5)], ["梨" * 2000, '"\\ %'], ["a", "b"]])
def test_no_line_of_a_cats_file_is_too_long_for_cats(names):
    valuation = Valuation.from_function(len, names)
    write(valuation, stream := io.BytesIO(), format="cats")
    lines = stream.getvalue().splitlines()
    assert max(map(len, lines)) < 1000
    assert read(io.BytesIO(b"\r\n".join(map(bytes.strip, lines)))) == valuation


def test_greek_letters_and_symbols_become_commands():
    table = to_latex(Valuation.from_values([0, "31.49"], ["α≥β"]))
    assert table.isascii()
    assert r"\{$\alpha$$\geq$$\beta$\} & $31.49$" in table
    assert CHARACTER_DEFINITION in to_latex(Valuation.from_values([0, 1], ["梨"]))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_no_character_stops_pdflatex(tmp_path):
    blocks = [
        (0x20, 0x7F),
        (0xA0, 0x500),
        (0x1E00, 0x1F00),
        (0x2000, 0x2300),
        (0x2660, 0x2670),
        (0x1F34E, 0x1F350),
    ]
    text = "\n\n".join(typeset("x" + chr(code)) for block in blocks for code in range(*block))
    table = to_latex(Valuation.from_values([0, 1, 1, 2], ["α≥β", "梨 ą"]))
    (tmp_path / "t.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{table}{text}\end{{document}}",
        "utf-8",
    )
    run = subprocess.run(
        ["pdflatex", "-draftmode", "-halt-on-error", "t.tex"], cwd=tmp_path, capture_output=True, input=b""
    )
    assert run.returncode == 0, run.stdout[-1000:]
