"""``polysub prove``."""

from typing import Any

import click

from polysub.cli.options import count_or_names, whole_numbers
from polysub.cli.output import answer_no, json_option, print_json, print_table, progress
from polysub.cli.questions import (
    answer_undecided,
    by_size,
    certificate_option,
    check_output,
    space_keys,
    time_option,
    write_members,
)
from polysub.errors import InputError, shown
from polysub.geometry import write_certificate
from polysub.questions import Decision, prove
from polysub.questions.spaces import Space
from polysub.runtime.files import write_atomically
from polysub.valuations.exact import number_text
from polysub.valuations.partial.valuation import CONVENTIONS

_MOST_SHOWN, _MOST_LINES = 32, 40


class _TakesSignedClaims(click.Command):
    """A claim that starts with a minus sign is no option."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        claims = {
            f" {word}": word for word in args if word[:1] == "-" and word[1:2] not in "-o" and "(" in word
        }
        rest = super().parse_args(ctx, [f" {word}" if f" {word}" in claims else word for word in args])
        for name in "words", "given":
            ctx.params[name] = tuple(claims.get(word, word) for word in ctx.params[name])
        return rest


@click.command("prove", cls=_TakesSignedClaims)
@click.argument("words", metavar="K CLAIM", nargs=-1, required=True)
@click.option("--given", multiple=True, metavar="CLAIM", help="A hypothesis. Repeat it for several.")
@click.option(
    "--levels",
    callback=whole_numbers,
    metavar="L,...",
    help="About valuated matroids or flags of these ranks.",
)
@click.option(
    "--convention", type=click.Choice(CONVENTIONS), default="max", help="For --levels: max by default."
)
@click.option(
    "--units",
    callback=whole_numbers,
    metavar="N,...",
    help="About strong substitutes on this box. K is optional.",
)
@certificate_option("of a claim that holds")
@click.option(
    "--proof", metavar="FILE", help="Write a short proof by cases: LaTeX to a .tex file, else text."
)
@click.option("--latex", is_flag=True, help="Give that proof as LaTeX.")
@click.option("--output", "-o", metavar="FILE", help="Write a counterexample here, as a valuation file.")
@time_option
@json_option
def command(
    words: tuple[str, ...],
    given: tuple[str, ...],
    certificate: str | None,
    proof: str | None,
    latex: bool,
    output: str | None,
    time: str | None,
    as_json: bool,
    **system: Any,
) -> None:
    """Decide whether a linear claim holds for every substitute valuation on K goods.

    K is a number, or names such as a,b,c. A claim compares sums of v(1,2), delta(1,2|3), theta(1,2,3), mu(1)
    and numbers, by <, <=, =, !=, >= or >. It may use max, min, abs, and, or and not. With --units, v(2,0,1)
    takes a quantity of each type.

    Status 0: it holds. 1: it is refuted, by a counterexample. 3: the time ran out.

    \b
    Examples:
      polysub prove 3 "v(1,2) + v(3) <= max(v(1,3) + v(2), v(2,3) + v(1))"
      polysub prove 3 "delta(1,2|3) <= delta(1,2)"
      polysub prove 3 "delta(1,3) = 0 or delta(2,3) = 0" --given "delta(1,2) = 0"
    """
    goods, claim = _goods(words, system["units"]), words[-1]
    if "-" in (output, proof, certificate):
        raise InputError("standard output has the answer, so give a file's name in place of -")
    space = Space.of(goods, **system)
    check_output(space, output, None, as_json, certificate, proof)
    with progress() as bar:
        decision = prove(goods, claim, given, time=time, progress=bar, **system)
    if as_json:
        print_json({**_document(decision, latex), **space_keys(space)})
    elif decision.holds is None:
        click.echo("Undecided: the time ran out.")
    elif decision.holds:
        _show_proof(decision, space, bool(given), latex, in_full=proof is None)
    else:
        _show_counterexample(decision, space, bool(given))
    if decision.holds is None:
        answer_undecided()
    if decision.counterexample is not None:
        if output is not None:
            write_members([decision.counterexample], output, None)
        answer_no()
    if certificate is not None:
        write_certificate(decision.certificate(), certificate)
    if proof is not None and decision.proof:
        as_latex = latex or proof.lower().endswith(".tex")
        write_atomically(proof, f"{decision.proof.latex if as_latex else decision.proof.text}\n")
    elif proof is not None:
        click.echo(f"polysub: {proof} is not written: no short proof by cases was found", err=True)


def _goods(words: tuple[str, ...], units: list[int] | None) -> int | list[str] | None:
    if len(words) > 2:
        raise InputError(f"put the claim in quotes, so that it is one argument: {shown(words[2])} is a third")
    if len(words) == 1:
        if units is None:
            raise InputError('give the number of goods and a claim, as in: polysub prove 2 "v(1) <= v(1,2)"')
        return None
    text = words[0]
    if any(sign in text for sign in "<=>"):
        raise InputError("give the number of goods first, and then one claim; a hypothesis follows --given")
    return count_or_names(text)


def _document(decision: Decision, latex: bool) -> dict[str, Any]:
    proof = decision.proof
    return {
        "holds": decision.holds,
        "counterexample": decision.values,
        "vacuous": decision.vacuous,
        "suffices": decision.suffices,
        "sides": [sides._asdict() for sides in decision.sides],
        "proof": proof and (proof.latex if latex else proof.text),
    }


def _show_proof(decision: Decision, space: Space, given: bool, latex: bool, in_full: bool) -> None:
    if decision.vacuous:
        click.echo(f"Holds, but only because no {space.noun} meets the hypotheses.")
    else:
        click.echo(f"Holds for every {space.noun}{' that meets the hypotheses' * given}.")
    if decision.vacuous is None:
        click.echo("The time ran out before any was found to meet them.")
    if decision.suffices:
        click.echo(
            f"{decision.suffices.capitalize()} alone suffice{'s' * (' and ' not in decision.suffices)}."
        )
    if not (proof := decision.proof):
        click.echo("No short proof by cases was found. --certificate FILE writes one for polysub verify.")
    elif in_full and (latex or proof.text.count("\n") < _MOST_LINES):
        click.echo(f"\n{proof.latex if latex else proof.text}")
    elif in_full:
        click.echo(f"There is a proof in {proof.cases} cases, which --proof FILE writes.")


def _show_counterexample(decision: Decision, space: Space, given: bool) -> None:
    values = decision.values or ()
    click.echo(f"Refuted by this {space.noun}{', which meets the hypotheses' * given}:\n")
    listed = space.free if space.size <= _MOST_SHOWN else decision.named
    print_table(("bundle", "value"), [(space.label(n), values[n]) for n in by_size(space, listed)])
    if len(listed) < len(space.free):
        click.echo(f"and {len(space.free) - len(listed):,} other values, which --json or --output FILE gives")
    sides = dict(pair for each in decision.sides for pair in (each[:2], each[3:]))
    if lines := [f"  {text} = {number_text(value)}" for text, value in sides.items() if {"(", "["} & {*text}]:
        click.echo("\n".join(["\nThere", *lines]))
