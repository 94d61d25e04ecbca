import ast
import io
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from polysub.verify import Unreadable, load, verifier, verify

SAMPLES = sorted(Path(__file__).with_name("samples").glob("*.json"))
SPECKLED, UPPER = (sample.read_text() for sample in SAMPLES if sample.name.startswith(("speckled", "upper")))


@pytest.mark.parametrize(
    "file", sorted(Path(verifier.__file__).parent.glob("*.py")), ids=lambda file: file.name
)
def test_only_the_standard_library_is_used_and_nothing_is_asserted(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        assert not isinstance(node, ast.Assert)
        assert not (isinstance(node, ast.Name) and node.id in ("eval", "exec", "__import__", "float"))
        if isinstance(node, ast.Import):
            assert {alias.name.split(".")[0] for alias in node.names} <= sys.stdlib_module_names
        elif isinstance(node, ast.ImportFrom):
            own = (node.level, node.module) == (1, "verifier")
            assert own or (not node.level and node.module.split(".")[0] in sys.stdlib_module_names)


def test_the_file_runs_alone_on_bare_python(tmp_path):
    shutil.copy(verifier.__file__, tmp_path)

    def run(*arguments, stdin=""):
        command = [sys.executable, "-I", "-S", "-O", "verifier.py", *arguments]
        done = subprocess.run(command, cwd=tmp_path, input=stdin, capture_output=True, text=True)
        assert "Traceback" not in done.stderr
        return done.returncode, done.stdout.partition(" ")[0]

    assert [run(sample) for sample in SAMPLES] == [(0, "Valid.")] * len(SAMPLES)
    assert run("-", stdin=SPECKLED.replace('"dimension":49', '"dimension":50')) == (1, "Rejected")
    assert run("-", stdin="[") == run("missing.json") == run() == (2, "")


@pytest.mark.parametrize(
    ("arguments", "stdin", "status", "out", "err"),
    [
        ([str(SAMPLES[0])], "", 0, "Valid. The valuation", ""),
        (["-"], SPECKLED.replace('"dimension":49', '"dimension":50'), 1, "Rejected by rule dimension: ", ""),
        (["-"], "[", 2, "", "-: not a certificate"),
        (["missing.json"], "", 2, "", "missing.json: "),
        *((arguments, "", 2, "", "usage: ") for arguments in ([], ["--help"], [str(SAMPLES[0]), "more"])),
    ],
    ids=range(7),
)
def test_statuses_and_streams(arguments, stdin, status, out, err, monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
    assert verifier.main(arguments) == status
    printed = capsys.readouterr()
    assert printed.out.startswith(out) and printed.err.startswith(err) and "" in printed


def test_a_fault_is_not_a_verdict(monkeypatch, capsys):
    monkeypatch.setattr(verifier, "verify", lambda certificate: 1 // 0)
    assert verifier.main([str(SAMPLES[0])]) == 70 and not capsys.readouterr().out


UNREADABLE = {
    "huge K": ('"goods":8', '"goods":1000000000000', "from 1 to 64"),
    "a group past the limit": ('"speckled"', '"classification"', "order of the group"),
    "bool for K": ('"goods":8', '"goods":true', "goods must be"),
    "huge number": ('"mu":23', '"mu":' + "9" * 10**6, "more than 100 digits"),
    "huge exponent": ('"mu":23', '"mu":1e999999999', "not an integer"),
    "float": ('"dimension":49', '"dimension":49.0', "not an integer"),
    "NaN": ('"mu":23', '"mu":NaN', "not an integer"),
    "number in a string": ('"mu":23', '"mu":"23"', "type int"),
    "bool in a list": ('"phi":[0', '"phi":[false', "type int"),
    "repeated key": ('"dimension":49', '"dimension":50,"dimension":49', "repeats a key"),
    "unchecked claim": ('"dimension":49', '"dimension":49,"maximal":1', "exactly the keys"),
    "missing claim": ('"dimension":49,', "", "exactly the keys"),
    "deep nesting": ('"mu":23', '"mu":' + "[" * 10**5 + "]" * 10**5, "not a certificate"),
    "later version": ("certificate/1", "certificate/2", "format"),
    "unknown kind": ('"speckled"', '["speckled"]', "kind must be"),
    "cut short": ("]}", "", "not a certificate"),
}


@pytest.mark.parametrize("flaw", UNREADABLE)
def test_unreadable_certificates(flaw):
    old, new, message = UNREADABLE[flaw]
    with pytest.raises(Unreadable, match=message):
        verify(load(SPECKLED.replace(old, new)))


UNREADABLE_BOUNDS = {
    "too many goods": ('"goods":6', '"goods":9', "from 1 to 8"),
    "supposition with no ending": ('[160,"count"]', "[160]", "must have an ending"),
    "empty step": ('[160,"count"]', "[]", "a step that is"),
    "bool for an equation": ('[160,"count"]', '[true,"count"]', "type int"),
    "bool for an ending": ('[160,"count"]', "[160,true]", "an ending that is"),
    "unknown ending": ('[160,"count"]', '[160,"obvious"]', "an ending that is"),
    "ending before the end": ('[160,"count"]', '[160,"count","count"]', "a step that is"),
    "unchecked claim": ('"most":5', '"most":5,"rank":3', "exactly the keys"),
    "deep suppositions": ('[160,"count"]', "[160," * 99 + '"count"' + ',"count"]' * 99, "at most 2"),
}


@pytest.mark.parametrize("flaw", UNREADABLE_BOUNDS)
def test_unreadable_upper_bounds(flaw):
    old, new, message = UNREADABLE_BOUNDS[flaw]
    with pytest.raises(Unreadable, match=message):
        verify(load(UPPER.replace(old, new)))


def test_a_parsed_certificate_is_held_to_the_same_limits():
    for change in {"mu": 10**5000}, {"specks": [-(10**5000)]}, {"dimension": 49.0}:
        with pytest.raises(Unreadable):
            verify(json.loads(SPECKLED) | change)
    for contents in b"\xff\x00\xfe", b"[]", b"":
        with pytest.raises(Unreadable):
            verify(load(contents))


def test_many_goods_need_no_table():
    claims = {
        "goods": 64,
        "dimension": 128,
        "mu": 300,
        "phi": [2 * n * n for n in range(65)],
        "specks": [3 << 62],
    }
    assert "dimension 128 in S_64" in verify(json.loads(SPECKLED) | claims)


def test_the_examples_in_the_specification_are_valid():
    manual = (Path(__file__).parents[2] / "docs/reference/certificates.md").read_text(encoding="utf-8")
    examples = [load(block.partition("```")[0]) for block in manual.split("```json")[1:]]
    assert {example["kind"] for example in examples if verify(example)} == set(verifier.MAX_GOODS)
