import dataclasses
import doctest
import shutil
import subprocess

import pytest

import polysub
from polysub import speckled
from polysub.paper import assignment_cones, running, write_report
from polysub.paper.claims import verified
from tests.test_manual import PAGES, REPRODUCE, sessions

CLAIMS = {claim.test.__name__: claim for claim in running.CLAIMS}


@pytest.fixture(scope="module")
def results():
    return polysub.paper.reproduce(jobs=2)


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
def test_the_readme_shows_what_the_command_prints(results, cli, monkeypatch):
    monkeypatch.setattr("polysub.cli.commands.reproduce.reproduce", lambda **options: results)
    shown = dict(sessions(PAGES[0]))[REPRODUCE]
    assert doctest.OutputChecker().check_output(shown, cli("reproduce").out, doctest.ELLIPSIS)


@pytest.mark.xdist_group("reproduce")
def test_a_markdown_report_has_every_row_and_its_certificates(results, cli, tmp_path):
    small = [r for r in results if "24" not in "".join(r.certificates)]
    write_report(small, tmp_path / "report.md")
    text = (tmp_path / "report.md").read_text()
    rows = [line.replace("\\|", "") for line in text.splitlines() if line.startswith("|")]
    assert [row.count("|") for row in rows] == [7] * (len(small) + 4)
    certificates = list((tmp_path / "report-certificates").iterdir())
    assert len(certificates) == len({name for r in small for name in r.certificates}) > 9
    assert all(path.name in text and cli("verify", path).status == 0 for path in certificates)


@pytest.mark.xdist_group("reproduce")
def test_a_latex_report_is_plain_ascii_and_compiles(results, tmp_path):
    write_report([dataclasses.replace(r, certificates={}) for r in results], tmp_path / "report.tex")
    assert (tmp_path / "report.tex").read_text().isascii()
    if shutil.which("pdflatex"):
        subprocess.run(
            ["pdflatex", "-halt-on-error", "report.tex"], cwd=tmp_path, capture_output=True, check=True
        )


def test_the_paper_is_credited_with_the_better_of_its_two_lower_bounds():
    assert [CLAIMS[name].paper for name in ("exact_dimensions", "eight_goods", "lower_bounds")] == [
        "At least 15 (K = 5), 21 (K = 6), 28 (K = 7).",
        "At least 36 (K = 8).",
        "At least 36 (K = 8), 46 (K = 9), 2,727 (K = 16), 26,254 (K = 20).",
    ]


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
    outcome = cli("reproduce", "--json", "--jobs", 1)
    assert outcome.status == 0
    assert [set(row) >= {"claim", "paper", "computed", "status"} for row in outcome.json["claims"]] == [True]
    monkeypatch.setattr(speckled, "speckled_family", lambda goods, family: speckled.SpeckledFamily(goods, []))
    outcome = cli("reproduce", "--jobs", 1)
    assert outcome.status == 1 and "paper     Its general bound is 31." in outcome.out
    assert outcome.out.endswith("claims: 0 confirmed, 0 failed.\nBeyond the paper: 0 confirmed, 1 failed.\n")


def test_a_confirmed_row_takes_one_line_unless_asked(cli, monkeypatch):
    monkeypatch.setattr(running, "CLAIMS", (CLAIMS["two_complements"], CLAIMS["half_spaces"]))
    brief, whole = (cli("reproduce", "--jobs", 1, *more).out for more in ([], ["--verbose"]))
    assert "confirmed  §7 Two complementary goods [example]: it fails [submodularity]\n" in brief
    assert (brief.count(" paper     "), whole.count(" paper     ")) == (1, 2)


@pytest.mark.parametrize("name", ["report.pdf", "missing/report.md"])
def test_a_bad_report_name_is_refused_before_the_work(cli, monkeypatch, tmp_path, name):
    monkeypatch.setattr(running, "CLAIMS", None)
    assert cli("reproduce", "--report", tmp_path / name).status == 2


def test_a_report_that_cannot_be_written_does_not_lose_the_rows(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(running, "CLAIMS", (CLAIMS["two_complements"],))
    (tmp_path / "report.md").mkdir()
    outcome = cli("reproduce", "--jobs", 1, "--report", tmp_path / "report.md")
    assert (outcome.status, "cannot write" in outcome.err) == (2, True)
    assert "1 confirmed" in outcome.out
