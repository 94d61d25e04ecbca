"""``polysub verify``."""

from pathlib import Path

import click

from polysub.cli.output import answer_no, json_option, print_json
from polysub.errors import InputError
from polysub.verify import Rejected, Unreadable, load, verify


@click.command("verify")
@click.argument("file")
@json_option
def command(file: str, as_json: bool) -> None:
    """Check a certificate, and print the statement that it proves.

    Status 0 is valid, 1 is rejected (with the rule that failed), 2 is unreadable. The checker is the single
    file polysub/verify/verifier.py, which also runs alone on bare Python.

    \b
    Example:
      polysub speckled 8 --certificate speckled8.json
      polysub verify speckled8.json
    """
    try:
        statement = verify(load(_contents(file)))
    except Unreadable as error:
        raise InputError(f"{file}: {error}") from None
    except Rejected as error:
        if as_json:
            print_json({"valid": False, "statement": None, "rule": error.rule, "reason": error.reason})
        else:
            click.echo(f"Rejected by {error}.")
        answer_no()
    if as_json:
        print_json({"valid": True, "statement": statement, "rule": None, "reason": None})
    else:
        click.echo(f"Valid. {statement}")


def _contents(file: str) -> bytes:
    if file != "-":
        return Path(file).read_bytes()
    from polysub.cli.reading import standard_input  # it loads NumPy, which the verifier does without

    return standard_input().read()
