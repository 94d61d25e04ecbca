"""Saving, and long runs that are really interrupted."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import polysub
from polysub.geometry import Polyhedron, load_classification
from polysub.verify import load, verify
from scripts.regenerate.classifications import regenerate

ROOT = Path(__file__).parents[3]
DATA, SAMPLES = ROOT / "data", Path(__file__).parent / "samples"
SLOW_RUN = [sys.executable, "-m", "polysub", "classify", "5", "--engine", "cdd"]

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def saved_shards(folder):
    return sorted(folder.glob("shards/*.bin"))


def start(folder, *options):
    """A run in its own process group, returned once it is well into the last level."""
    run = subprocess.Popen(
        [*SLOW_RUN, "--output", folder, *options],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    wait_until(lambda: len(saved_shards(folder)) >= 8 or run.poll() is not None)
    assert run.poll() is None
    return run


def resume(folder):
    """Finish the run, and return how many shards were taken from disk."""
    first = {}
    polysub.classify(5, output=folder, progress=lambda stage, done, total: first.setdefault(stage, done))
    assert contents(folder) == contents(DATA / "k5")
    return sum(first.values())


def break_off(folder, goods=5, shards=20):
    def report(stage, done, total):
        if len(saved_shards(folder)) >= shards:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        polysub.classify(goods, output=folder, jobs=1, progress=report)


def test_data_is_not_stale(tmp_path):
    regenerate(tmp_path)
    for goods in (3, 4, 5):
        assert contents(tmp_path / f"k{goods}") == contents(DATA / f"k{goods}")


def test_the_extracts_for_six_goods_agree_with_each_other():
    summary = json.loads((DATA / "k6" / "summary.json").read_text())
    larger = json.loads((DATA / "k6" / "larger-orbits.json").read_text())["orbits"]
    assert sum(row["orbits"] for row in summary["census"] if row["dimension"] > 21) == len(larger)
    largest = max(larger, key=lambda orbit: orbit["dimension"])
    for orbit in (*larger[::400], largest):
        polyhedron = Polyhedron(6, orbit["signature"])
        found = polysub.locate(polyhedron.interior_point)
        assert (found.cell_dimension, found.maximal) == (orbit["dimension"], True)
        assert len(polyhedron.orbit()) == orbit["size"]
    assert f"dimension {largest['dimension']}" in verify(
        load((DATA / "k6" / "largest-cell.json").read_bytes())
    )


@pytest.mark.parametrize("goods", [1, 2, 3, 4])
def test_a_saved_classification_loads_again(tmp_path, goods):
    found = polysub.classify(goods, output=tmp_path / "new" / "folder")
    assert list(load_classification(tmp_path / "new" / "folder")) == list(found)
    assert polysub.classify(goods, output=tmp_path / "new" / "folder") == found


def test_version_one_still_opens(tmp_path):
    assert load_classification(SAMPLES / "classification-1").dimensions == {10: 75}
    shutil.copytree(SAMPLES / "run-1", tmp_path / "run")
    reports = []
    assert len(polysub.classify(4, output=tmp_path / "run", progress=lambda *r: reports.append(r))) == 75
    assert reports[0][1:] == (1, 1)


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("orbits.bin", lambda data: data[:-1], "whole records"),
        ("orbits.bin", lambda data: b"", "whole records"),
        ("orbits.bin", lambda data: data[:-5], "does not match"),
        ("orbits.bin", lambda data: b"\x01" + data[1:], "sha256"),
        ("classification.json", lambda data: data.replace(b": 75,", b": 76,"), "polyhedra"),
        ("classification.json", lambda data: data.replace(b"/1", b"/3"), "this version reads"),
        ("classification.json", lambda data: data.replace(b'"goods": 4', b'"goods": 99'), "goods"),
        ("classification.json", lambda data: b"[" * 100_000, "damaged"),
    ],
)
def test_damage_is_noticed_on_loading(tmp_path, name, change, words):
    shutil.copytree(DATA / "k4", tmp_path / "k4")
    (tmp_path / "k4" / name).write_bytes(change((DATA / "k4" / name).read_bytes()))
    with pytest.raises(polysub.InputError, match=words):
        load_classification(tmp_path / "k4")


def test_a_damaged_result_is_computed_again(tmp_path):
    shutil.copytree(DATA / "k5", tmp_path / "k5")
    (tmp_path / "k5" / "orbits.bin").write_bytes(b"")
    assert resume(tmp_path / "k5") == 0


@posix_only
@pytest.mark.parametrize(
    ("send", "number", "status"),
    [
        ("killpg", "SIGINT", 130),
        pytest.param("kill", "SIGINT", 130, marks=pytest.mark.slow),
        ("kill", "SIGKILL", -9),
    ],
)
def test_a_signalled_run_resumes_to_the_same_bytes(tmp_path, send, number, status):
    run = start(tmp_path, "--jobs", "2")
    getattr(os, send)(run.pid, getattr(signal, number))
    assert run.communicate(timeout=60) == (b"", b"")  # the pipes close only once the workers are gone too
    assert run.returncode == status
    assert resume(tmp_path) >= 8


@posix_only
@pytest.mark.slow
def test_a_folder_in_use_is_refused(tmp_path):
    run = start(tmp_path, "--jobs", "1")
    run.send_signal(signal.SIGSTOP)
    try:
        with pytest.raises(polysub.InputError, match="in use"):
            polysub.classify(5, output=tmp_path)
    finally:
        run.kill()
        run.communicate()


@pytest.mark.slow
def test_a_full_disk_is_reported_and_the_run_resumes(tmp_path):
    small, kept = tmp_path / "small", tmp_path / "kept"
    small.mkdir()
    mount = ["unshare", "-rm", "sh", "-c"]
    tiny = 'mount -t tmpfs -o size=64k none "$0"'
    if not shutil.which("unshare") or subprocess.run([*mount, tiny, small], capture_output=True).returncode:
        pytest.skip("cannot mount a small private file system here")
    script = f'{tiny}; kept=$1; shift; "$@" --output "$0"; status=$?; cp -r "$0" "$kept"; exit $status'
    run = subprocess.run([*mount, script, small, kept, *SLOW_RUN], capture_output=True, text=True)
    assert run.returncode == 2
    assert "No space left" in run.stderr
    assert "Traceback" not in run.stderr
    assert resume(kept) > 0


def test_damaged_shards_are_redone(tmp_path):
    break_off(tmp_path)
    *_, flipped, cut, swapped, intact = saved_shards(tmp_path)
    flipped.write_bytes(flipped.read_bytes()[:-1] + b"\xff")
    cut.write_bytes(cut.read_bytes()[:10])
    swapped.write_bytes(intact.read_bytes())
    (tmp_path / ".orbits.bin.0000.partial").write_bytes(b"left by a killed run")
    assert resume(tmp_path) == 17


def test_other_settings_and_other_files_are_refused_and_left_alone(tmp_path):
    break_off(tmp_path / "unfinished")
    polysub.classify(3, output=tmp_path / "finished")
    (tmp_path / "thesis").mkdir()
    (tmp_path / "thesis" / "main.tex").write_text("mine")
    before = contents(tmp_path)
    for folder, options, words in [
        ("unfinished", {"through_level": 3}, "belongs to a run for 5 goods through level 4"),
        ("finished", {}, "belongs to a run for 3 goods"),
        ("thesis", {}, "not a classification"),
        ("thesis/main.tex", {}, "cannot use"),
    ]:
        with pytest.raises(polysub.InputError, match=words):
            polysub.classify(5, output=tmp_path / folder, **options)
    assert contents(tmp_path) == before


def test_an_empty_name_is_neither_the_current_folder_nor_a_default_scheduler(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("polysub.geometry.search.levels.cluster_workers", None)
    for options, words in [({"output": ""}, "is empty"), ({"scheduler": ""}, "HOST:PORT")]:
        with pytest.raises(polysub.InputError, match=words):
            polysub.classify(3, **options)
    assert contents(tmp_path) == {}


@pytest.mark.parametrize("jobs", [None, 2])
@pytest.mark.slow
def test_a_call_works_in_a_pool_and_from_a_script_with_no_guard(tmp_path, jobs):
    call = f"len(polysub.classify(5, engine='cdd', through_level=3, jobs={jobs}).orbits)"
    (tmp_path / "plain.py").write_text(
        f"import multiprocessing, polysub\nmultiprocessing.set_start_method('spawn')\nprint({call})"
    )
    (tmp_path / "pooled.py").write_text(
        f"import multiprocessing, polysub\ndef count(): return {call}\n"
        "if __name__ == '__main__':\n    with multiprocessing.Pool(1) as pool: print(pool.apply(count))"
    )
    for script in ("plain.py", "pooled.py"):
        run = subprocess.run([sys.executable, tmp_path / script], capture_output=True, text=True)
        assert (run.stdout, run.stderr) == (f"{len(polysub.classify(5, through_level=3).orbits)}\n", "")


def test_a_plain_call_starts_no_process(monkeypatch):
    monkeypatch.setattr("polysub.geometry.search.levels.process_workers", None)
    assert polysub.classify(5, engine="cdd", through_level=3) == polysub.classify(5, through_level=3)
