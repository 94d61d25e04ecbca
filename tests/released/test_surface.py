"""Whatever a release offered is still offered, in a form that takes the same calls."""

import json
from pathlib import Path

import pytest

from tests.released import surface

RELEASES = [json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("*.json"))]


def pinned(part):
    return [pair for release in RELEASES for pair in release[part].items()]


def test_names_and_parameters():
    today = surface.names()
    for name, then in pinned("names"):
        now = today[name]
        for key, old in then.items():
            kept = {**now[key], "default": old["default"] and now[key]["default"]}  # it may gain a default
            assert kept == old, f"{name}: {key}"
        required = [key for key, each in now.items() if each["default"] is None and "VAR" not in each["kind"]]
        assert set(required) <= set(then), name


def test_commands_and_options():
    today = surface.commands()
    for command, then in pinned("commands"):
        now = today[command]
        for option, old in then.items():
            assert now[option]["values"] == old["values"], f"{command} {option}"
            assert set(old.get("choices", ())) <= set(now[option].get("choices", ())), f"{command} {option}"
        assert all(then.get(option, {}).get("required") for option in now if now[option]["required"]), command


@pytest.mark.parametrize(("line", "digest"), pinned("seeded"))
def test_seeded_output(cli, line, digest):
    assert surface.digest(line, cli(*line.split()).out) == digest
