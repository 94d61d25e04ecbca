"""What commands share in declaring their options."""

from copy import copy

import click


class Renamed(click.Option):
    """An option whose last spelling is one that an earlier release had. It works, and ``--help`` omits it."""

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        shown = copy(self)
        shown.opts = self.opts[:-1]
        return click.Option.get_help_record(shown, ctx)
