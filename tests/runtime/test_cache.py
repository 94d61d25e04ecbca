"""No state of the cache changes or prevents an answer. Each run is a process of its own, as for a user."""

import os
import subprocess
import sys

import pytest

KERNEL = """
from polysub.runtime.compiling import compiled
from parts import step

def total(x):
    return step(x) + 1

run = compiled(total)
"""
PARTS = """
from polysub.runtime.compiling import helper

FACTOR = {factor}

@helper
def step(x):
    return {formula}
"""
REPORT = "from kernel import run; print({calls}, len(run.stats.cache_hits))"


class Project:
    def __init__(self, folder):
        self.folder = folder
        (folder / "kernel.py").write_text(KERNEL)
        self.edit()

    def edit(self, factor=2, formula="FACTOR * x"):
        (self.folder / "parts.py").write_text(PARTS.format(factor=factor, formula=formula))

    def start(self, calls="run(10)", before=""):
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(self.folder / "cache")}
        command = [sys.executable, "-B", "-c", before + REPORT.format(calls=calls)]
        return subprocess.Popen(command, cwd=self.folder, env=environment, stdout=subprocess.PIPE, text=True)

    def answer(self, *arguments, **options):
        """What the calls give, and how many of them came from the cache."""
        return self.start(*arguments, **options).communicate()[0].strip()

    def entries(self):
        return sorted(path for path in (self.folder / "cache").rglob("*") if path.is_file())


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@pytest.mark.slow
def test_processes_on_a_cold_cache_keep_apart_and_damage_is_repaired(project):
    calls = {"run(10)": "21", "run(0.25)": "1.5", "run(True)": "3"}
    racing = [project.start(call) for call in calls]
    assert [run.communicate()[0].split()[0] for run in racing] == list(calls.values())
    together = ", ".join(calls)
    assert project.answer(together) == "21 1.5 3 3"

    emptied, flipped, swapped = project.entries()
    code = flipped.read_bytes()
    emptied.write_bytes(b"")
    swapped.write_bytes(code)
    flipped.write_bytes(code[:999] + bytes([code[999] ^ 1]) + code[1000:])
    assert project.answer(together) == "21 1.5 3 0"
    assert project.answer(together) == "21 1.5 3 3"


@pytest.mark.slow
def test_a_change_in_another_file_is_noticed(project):
    assert project.answer() == "21 0"
    project.edit(formula="FACTOR + x")
    assert project.answer() == "13 0"
    project.edit(formula="FACTOR + x", factor=3)
    assert project.answer() == "14 0"
    assert len(project.entries()) == 1


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
def test_a_cache_that_cannot_be_written_is_passed_over(project):
    assert project.answer(before="import resource as r; r.setrlimit(r.RLIMIT_FSIZE, (99, 99)); ") == "21 0"
    assert project.entries() == []


def test_no_folder_for_a_cache_is_no_obstacle(project):
    for name in ("cache", "__pycache__", "home"):
        (project.folder / name).write_text("a file stands where the folder would")
    home = "import os; os.environ['HOME'] = os.environ['XDG_CACHE_HOME'] = os.path.abspath('home'); "
    assert project.answer(before=home) == "21 0"
