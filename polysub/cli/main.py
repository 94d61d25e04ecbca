"""The ``polysub`` command: finds a subcommand, and turns every way of ending into an exit status."""

import gc
import io
import os
import pkgutil
import sys
import traceback
from importlib import import_module
from typing import Any, NoReturn

import click

from polysub.cli import commands
from polysub.errors import InputError
from polysub.version import __version__

COMMANDS = tuple(module.name for module in pkgutil.iter_modules(commands.__path__))

UNUSABLE, UNEXPECTED, INTERRUPTED, PIPE_CLOSED = 2, 70, 130, 141


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> Any:
        return import_module(f"polysub.cli.commands.{cmd_name}").command if cmd_name in COMMANDS else None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="polysub")
def cli() -> None:
    """Exact tools for (gross) substitute valuations.

    Exit status: 0 done or yes, 1 a definite no, 2 unusable input.

    \b
    Example:
      polysub classify 4
    """


def run(arguments: list[str]) -> int:
    """Run one command and return its exit status.

    Click's own main() is passed over, because it ends a closed pipe and Ctrl-C with status 1, which here
    means a definite no.
    """
    try:
        try:
            with cli.make_context("polysub", arguments) as context:
                cli.invoke(context)
        finally:
            sys.stdout.flush()
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        error.show()
        return UNUSABLE
    except InputError as error:
        return _fail(str(error), UNUSABLE)
    except (KeyboardInterrupt, click.Abort):
        return INTERRUPTED
    except BrokenPipeError:
        return PIPE_CLOSED
    except OSError as error:
        return _fail(f"{error.filename or 'input or output'}: {error.strerror or error}", UNUSABLE)
    except MemoryError:
        return _fail("out of memory", UNEXPECTED)
    except Exception:
        traceback.print_exc()
        return _fail("this is a fault in polysub, not a verdict on the input", UNEXPECTED)
    return 0


def _fail(message: str, status: int) -> int:
    click.echo(f"polysub: {message}", err=True)
    return status


def main() -> NoReturn:
    """The entry point of ``polysub`` and ``python -m polysub``."""
    # polysub does no floating-point algebra, and starting NumPy's BLAS threads slows every command.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # θ and δ must not crash an ASCII terminal
    status = run(sys.argv[1:])
    try:
        sys.stdout.flush()
    except OSError:  # already reported; keep Python from reporting it again on the way out
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    gc.freeze()  # Python's last collection, over all that NumPy and numba loaded, would only delay the exit
    sys.exit(status)
