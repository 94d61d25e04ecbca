"""The manual's shell sessions run as written, its links lead somewhere, and it lists the whole API.

Its Python examples run as doctests.
"""

import doctest
import importlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from polysub.cli.main import COMMANDS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
REPRODUCE = "scripts/run polysub reproduce"


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def sessions(page):
    """Each command in a console block, with the output shown for it."""
    blocks = re.findall(r"^```console\n(.*?)^```", page.read_text(), re.M | re.S)
    return [
        step.partition("\n")[::2] for block in blocks for step in re.split(r"^\$ ", block, flags=re.M)[1:]
    ]


@pytest.mark.skipif(os.name != "posix", reason="the examples are for a POSIX shell")
@pytest.mark.parametrize("page", [page for page in PAGES if sessions(page)], ids=name_of)
def test_shell_sessions(page, tmp_path):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path, dirs_exist_ok=True)
    shutil.copytree(ROOT / "data", tmp_path / "data")
    for command, shown in sessions(page):
        if command == REPRODUCE:
            continue  # tests/paper runs it once, and compares it with the README
        script = f'polysub() {{ "$0" -m polysub "$@"; }}; {command.removeprefix("scripts/run ")} 2>&1'
        run = subprocess.run(
            ["sh", "-c", script, sys.executable], cwd=tmp_path, capture_output=True, text=True
        )
        if shown:
            assert doctest.OutputChecker().check_output(shown, run.stdout, doctest.ELLIPSIS), run.stdout
        else:
            assert run.returncode == 0, run.stdout


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.S)
    broken = []
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / name if name else page
        headings = re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor and target.exists() else []
        anchors = {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}
        if not target.exists() or anchor not in {"", *anchors}:
            broken.append(f"{name}#{anchor}")
    assert broken == []


@pytest.mark.parametrize(
    "section", (ROOT / "docs/reference/api.md").read_text().split("\n## ")[1:], ids=lambda s: s.split()[0]
)
def test_the_api_page_lists_just_the_public_names(section):
    module = importlib.import_module(section.split()[0])
    rows = [line.split("|") for line in section.splitlines() if line.startswith("| ")]
    column = rows[0].index(" Name " if " Name " in rows[0] else " Names ")
    assert {name for row in rows for name in re.findall(r"`(\w+)`", row[column])} == set(module.__all__)
    assert all(hasattr(module, name) for name in module.__all__)


def test_every_command_and_page_is_listed():
    assert [
        name for name in COMMANDS if f"| `{name}" not in (ROOT / "docs/reference/commands.md").read_text()
    ] == []
    indexes = [ROOT / "README.md", ROOT / "docs/proofs/README.md"]
    listed = {each.parent / name for each in indexes for name in re.findall(r"\]\((.*?)\)", each.read_text())}
    assert [name_of(page) for page in PAGES[1:] if page not in listed] == []
