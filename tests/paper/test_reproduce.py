import dataclasses
import shutil
import subprocess

import pytest

import polysub
from polysub import generation, speckled, valuations
from polysub.geometry import Classification, Location
from polysub.paper import assignment_cones, running, write_report
from polysub.paper.claims import verified
from polysub.valuations import Assignment, Valuation

CLAIMS = {claim.test.__name__: claim for claim in running.CLAIMS}


@pytest.fixture(scope="module")
def results():
    return polysub.paper.reproduce()


@pytest.mark.xdist_group("reproduce")
def test_the_paper_reproduces_but_for_its_errors(results):
    assert [r.claim for r in results if r.status == "failed"] == []
    assert [r.claim for r in results if r.status == "corrected"] == [
        "Ascending auctions with substitutes",
        "The two half-spaces of S3",
        "Step 3 of Algorithm 1",
        "The order ≺",
        "The slow example",
        "The assignment valuations of four goods",
    ]
    assert [r.claim for r in results if r.status == "cited"] == ["Six goods"]
    sections = [r.where for r in results if r.where != "beyond"]
    assert sections == sorted(sections)


@pytest.mark.xdist_group("reproduce")
def test_a_markdown_report_has_every_row_and_its_certificates(results, cli, tmp_path):
    small = [r for r in results if "24" not in "".join(r.certificates)]
    write_report(small, tmp_path / "report.md")
    text = (tmp_path / "report.md").read_text()
    rows = [line.replace("\\|", "") for line in text.splitlines() if line.startswith("|")]
    assert [row.count("|") for row in rows] == [7] * (len(small) + 4)
    certificates = list((tmp_path / "report-certificates").iterdir())
    assert len(certificates) == 9
    assert all(path.name in text and cli("verify", path).status == 0 for path in certificates)


@pytest.mark.xdist_group("reproduce")
def test_a_latex_report_is_plain_ascii_and_compiles(results, tmp_path):
    write_report([dataclasses.replace(r, certificates={}) for r in results], tmp_path / "report.tex")
    assert (tmp_path / "report.tex").read_text().isascii()
    if shutil.which("pdflatex"):
        subprocess.run(
            ["pdflatex", "-halt-on-error", "report.tex"], cwd=tmp_path, capture_output=True, check=True
        )


def losing_an_orbit(real):
    def classify(goods, **options):
        found = real(goods, **options)
        return Classification(found.goods, found.through_level, found._records[1:])

    return classify


def always(answer):
    return lambda real: lambda *arguments, **options: answer


@pytest.mark.parametrize(
    ("name", "module", "function", "sabotage"),
    [
        *((name, polysub, "classify", losing_an_orbit) for name in ("per_subcase", "five_goods")),
        *((name, polysub, "classify", losing_an_orbit) for name in ("case_one_matrices", "case_one_i")),
        *(
            (name, polysub, "classify", losing_an_orbit)
            for name in ("assignment_polyhedra", "four_conditions")
        ),
        *((name, polysub, "is_substitute", always(True)) for name in ("dual", "local_test", "step_three")),
        ("exchange", polysub, "is_substitute", always(True)),
        ("special_cases", polysub, "find_assignment", always([[1, 1, 1, 1]])),
        ("ties", polysub, "locate", always(Location("0" * 8, 7, False, ()))),
        ("upper_bound", Assignment, "matching", always(((1, 1), (2, 1), (1, 2), (2, 2)))),
        ("main_subcase", assignment_cones, "printed_matrix", always([[1, 1, 1, 1]])),
        ("auction", valuations, "ascending_auction", lambda real: lambda m, **_: real(m, increment=10**6)),
        ("two_complements", polysub, "check", lambda real: lambda v: real(valuations.linear([1]))),
        *((name, polysub, "repair", lambda real: lambda v: v) for name in ("minimality", "correctness")),
        ("satiation", valuations, "satiate", always(Valuation.from_values([0, 0, 0, 1]))),
        ("s3_to_f4", valuations, "satisfies_f4", always(False)),
        ("five_goods_example", valuations, "monotone_value", always(0)),
        ("multi_unit", polysub, "generate", lambda real: lambda k, seed, **options: real(k, seed)),
        (
            "sweeps",
            generation,
            "repair_literally",
            always(generation.RepairReport(0, 0, dict.fromkeys(range(9), 3), {})),
        ),
        *(
            (
                name,
                speckled,
                "speckled_family",
                lambda real: lambda k, **options: speckled.SpeckledFamily(k, []),
            )
            for name in ("sixteen", "general_bound", "z_channel_sixteen", "code_sizes")
        ),
    ],
)
def test_a_wrong_value_turns_its_row_to_failed(monkeypatch, name, module, function, sabotage):
    monkeypatch.setattr(module, function, sabotage(getattr(module, function)))
    assert CLAIMS[name].run().status == "failed"


def test_a_forged_certificate_fails_its_row():
    certificate = speckled.speckled_family(6).certificate()
    assert verified("name", certificate, "", True).holds
    assert not verified("name", {**certificate, "dimension": 99}, "", True).holds


def test_presenting_each_ray_is_not_enough_to_present_a_cone():
    rays = [(0, 1, 0, 1), (0, 0, 1, 1)]
    assert assignment_cones.presents_cone([[[1, 0], [0, 0]], [[0, 0], [0, 1]]], rays)
    assert not assignment_cones.presents_cone([[[1, 0], [0, 0]], [[0, 1], [0, 0]]], rays)


def test_the_command_gives_status_one_for_a_failed_row(cli, monkeypatch):
    monkeypatch.setattr(running, "CLAIMS", (CLAIMS["z_channel_eight"], CLAIMS["five_goods_certified"]))
    outcome = cli("reproduce", "--json")
    assert outcome.status == 0
    assert [set(row) >= {"claim", "paper", "computed", "status"} for row in outcome.json["claims"]] == [True]
    monkeypatch.setattr(speckled, "speckled_family", lambda goods, family: speckled.SpeckledFamily(goods, []))
    outcome = cli("reproduce")
    assert outcome.status == 1
    assert outcome.out.endswith("0 confirmed, 0 corrected, 0 cited, 1 failed.\n")


@pytest.mark.parametrize("name", ["report.pdf", "missing/report.md"])
def test_a_bad_report_name_is_refused_before_the_work(cli, monkeypatch, tmp_path, name):
    monkeypatch.setattr(running, "CLAIMS", None)
    assert cli("reproduce", "--report", tmp_path / name).status == 2


def test_a_report_that_cannot_be_written_does_not_lose_the_rows(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(running, "CLAIMS", (CLAIMS["two_complements"],))
    (tmp_path / "report.md").mkdir()
    outcome = cli("reproduce", "--report", tmp_path / "report.md")
    assert (outcome.status, "cannot write" in outcome.err) == (2, True)
    assert "1 confirmed" in outcome.out
