"""A limit is met before the long work, which here would end the command with a fault."""

import pytest

MULTI_UNIT = '{"format": "polysub.multi-unit/1", "units": [2], "values": [0, 1, 3]}'


@pytest.mark.parametrize(
    ("arguments", "stdin", "work", "message"),
    [
        ("generate 20 --to xlsx", "", "commands.generate.generate", "a sheet holds"),
        ("generate 10 --count 1024 --to xlsx", "", "commands.generate.generate", "a sheet holds"),
        ("generate 24 -o table.xls", "", "commands.generate.generate", "not written as .xls"),
        ("generate --units 9,9 --to npz", "", "commands.generate.generate_multi_unit", "npz has no form"),
        ("repair - --to cats", MULTI_UNIT, "commands.repair.repair_report", "cats has no form"),
        ("repair - --json -o a.npz", MULTI_UNIT, "commands.repair.repair_report", "npz has no form"),
        ("assignment - --levels 1 --goods 24", str([1] * 24), "reading.extend_flag", "the limit is 12 goods"),
    ],
)
def test_the_work_does_not_start(cli, monkeypatch, arguments, stdin, work, message):
    monkeypatch.setattr(f"polysub.cli.{work}", lambda *_, **__: 1 / 0)
    outcome = cli(*arguments.split(), stdin=stdin)
    assert (outcome.status, outcome.out) == (2, "") and message in outcome.err
