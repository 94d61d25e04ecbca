import json
import subprocess
import sys

import pytest

from polysub import Valuation, generate


def valuations(text):
    return [
        Valuation.from_values(line["values"], line.get("names"))
        for line in map(json.loads, text.splitlines())
    ]


def test_each_line_is_a_draw_of_the_library(cli):
    outcome = cli("generate", 4, "--seed", 5, "--count", 3)
    assert (outcome.status, outcome.err) == (0, "")
    assert valuations(outcome.out) == [generate(4, 5, index=index) for index in range(3)]


def test_every_option_reaches_the_library(cli):
    options = [
        "--distribution",
        "sum",
        "--scale",
        9,
        "--denominator",
        4,
        "--types",
        "a, b,a",
        "--names",
        "x,y,z",
    ]
    expected = generate(list("xyz"), 0, distribution="sum", scale=9, denominator=4, types=[0, 1, 0])
    assert valuations(cli("generate", 3, "--seed", 0, *options).out) == [expected]


def test_a_drawn_seed_is_reported_and_repeats_the_run(cli):
    first = cli("generate", 3, "--count", 2)
    assert cli("generate", 3, "--count", 2, "--seed", first.err.split()[-1]).out == first.out


def test_the_users_own_theta_and_mu(cli):
    theta = '{"names": ["x", "y"], "values": [0, 0, 0, 3]}'
    outcome = cli("generate", 2, "--theta", "-", "--mu", "1/2,7", stdin=theta)
    assert valuations(outcome.out) == [Valuation.from_values([0, 3, 7, 7], ["x", "y"])]


def test_output_goes_to_a_file_and_an_error_spares_it(cli, tmp_path):
    file = tmp_path / "buyers.jsonl"
    assert cli("generate", 2, "--seed", 1, "--count", 2, "--output", file).out == ""
    assert cli("generate", 2, "--scale", 0, "--output", file).status == 2
    assert valuations(file.read_text()) == [generate(2, 1), generate(2, 1, index=1)]


def test_an_endless_count_streams():
    command = [sys.executable, "-m", "polysub", "generate", "3", "--seed", "1", "--count", str(10**30)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        line = process.stdout.readline()
        process.kill()
    assert valuations(line) == [generate(3, 1)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([25], "from 1 to 24, not 25"),
        ([3, "--count", -1], "--count"),
        ([3, "--types", "a,b"], "3 goods but 2 types"),
        ([3, "--names", "a,b"], "3 goods but 2 names"),
        ([2, "--mu", "1,x"], "μ, entry 2"),
        ([2, "--distribution", "normal"], "generic"),
    ],
)
def test_bad_input_is_named(cli, arguments, message):
    outcome = cli("generate", *arguments)
    assert (outcome.status, outcome.out) == (2, "") and message in outcome.err


def test_volume_is_a_distribution(cli):
    outcome = cli("generate", 4, "--seed", 2, "--count", 2, "--distribution", "volume", "--scale", 12)
    assert valuations(outcome.out) == [
        generate(4, 2, index=n, distribution="volume", scale=12) for n in range(2)
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "Missing argument 'K'"),
        ("3 --units 2,1", "--units stands in place of K"),
        ("--units 2,x", "--units: the units of type 2 must be a whole number of at least 1, not 'x'"),
        ("--units 2,-1", "not -1"),
        ("--units 9,9,9,9,9,9,9,9", "limited to 16,777,216 bundles"),
        ("--units 2,1 --types a,b", "--types does not go with --units"),
        ("--units 2,1 --names a", "2 types but 1 names"),
        ("3 --weak", "--weak needs --units"),
        ("3 --rows 2", "--rows needs --family"),
        ("3 --family laminar --distribution generic", "--distribution does not go with --family"),
        ("3 --family laminar --units 2", "--units does not go with --family"),
        ("7 --distribution volume", "limited to 6 goods"),
    ],
)
def test_options_that_do_not_go_together_are_refused(cli, arguments, message):
    outcome = cli("generate", *arguments.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
