"""What commands share in declaring their options."""

from copy import copy

import click


class Renamed(click.Option):
    """An option whose last spelling is one that an earlier release had. It works, and ``--help`` omits it."""

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        shown = copy(self)
        shown.opts = self.opts[:-1]
        return click.Option.get_help_record(shown, ctx)


def commas(context: click.Context, parameter: click.Parameter, text: str | None) -> list[str] | None:
    return None if text is None else _words(text)


def whole_numbers(context: click.Context, parameter: click.Parameter, text: str | None) -> list[int] | None:
    if text is None:
        return None
    if not all(map(_is_count, _words(text))):
        raise click.BadParameter("give whole numbers with commas between, such as 2,3")
    return list(map(int, _words(text)))


def count_or_names(text: str) -> int | list[str]:
    return int(text) if _is_count(text) else _words(text)


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",")]


def _is_count(word: str) -> bool:
    return word.isdecimal() and len(word) < 20
