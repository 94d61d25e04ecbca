import os
import subprocess
import sys

import click
import pytest

from polysub.cli import main

POLYSUB = [sys.executable, "-m", "polysub"]


@pytest.mark.parametrize("name", main.COMMANDS)
def test_every_command_has_help_with_an_example(cli, name):
    outcome = cli(name, "--help")
    assert outcome.status == 0
    assert f"polysub {name}" in outcome.out.partition("Example")[2]


@pytest.mark.parametrize(
    ("error", "status"), [(KeyError("fault"), 70), (MemoryError(), 70), (KeyboardInterrupt(), 130)]
)
def test_an_unexpected_end_is_never_a_verdict(cli, monkeypatch, error, status):
    def fail():
        raise error

    monkeypatch.setattr("polysub.cli.commands.classify.command", click.Command("classify", callback=fail))
    assert cli("classify").status == status


@pytest.mark.parametrize(
    "arguments", [["classify", "4", "--list"], ["generate", "3", "--seed", "1"], ["--help"]]
)
def test_a_closed_pipe_ends_quietly(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*POLYSUB, *arguments], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (run.returncode, run.stderr) == (141, b"")


def test_greek_letters_survive_a_legacy_code_page():
    run = subprocess.run(
        [*POLYSUB, "classify", "4"], capture_output=True, env={**os.environ, "PYTHONIOENCODING": "cp1252"}
    )
    assert (run.returncode, run.stderr) == (0, b"")
    assert b"75 maximal" in run.stdout


def test_progress_shows_on_a_terminal():
    pty = pytest.importorskip("pty")
    termios = pytest.importorskip("termios")
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    subprocess.run([*POLYSUB, "classify", "4"], stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    shown = os.read(screen, 1 << 16)
    os.close(terminal)
    os.close(screen)
    assert b"S3(2)" in shown
    assert b"left" in shown


def test_small_commands_leave_the_heavy_libraries_alone():
    script = (
        "import sys; from polysub.cli.main import run; run(['classify', '4']); run(['generate', '5']);"
        "print({'numba', 'sympy', 'matplotlib', 'networkx', 'openpyxl', 'distributed'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.endswith("set()\n")
