"""The `inventory` command. Its modules import heavy libraries only once a command runs."""

import atexit
import gc
import importlib
import io
import os
import sys
from typing import Annotated

import typer

from inventory import __version__
from inventory.cli.groups import with_option_groups
from inventory.errors import InputError

COMMANDS = (
    "app",
    "tidy",
    "compare",
    "study",
    "plan",
    "changes",
    "scenarios",
    "levers",
    "budget",
    "allocate",
    "report",
)

cli = typer.Typer(
    help=f"Reorder Planner {__version__}: forecast-based re-order points, replayed on your demand.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for _name in COMMANDS:
    cli.command(_name)(with_option_groups(importlib.import_module(f"{__name__}.{_name}").run))


def _print_version(asked: bool) -> None:
    if asked:
        print(f"Reorder Planner {__version__}")
        raise typer.Exit


@cli.callback()
def _before_any_command(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Typer takes the options that stand before a command from this signature."""


def main() -> None:
    # Start-up makes a great many objects that all stay; searching them for garbage is wasted.
    gc.set_threshold(2_000_000 if sys.argv[1:2] != ["app"] else gc.get_threshold()[0])
    atexit.register(gc.freeze)
    # Our own threads use every core, and the idle ones of NumPy's matrix library would spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    try:
        cli(prog_name="inventory")
    except InputError as error:
        _refuse(str(error))
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        _refuse(f"{place}{error.strerror or error}. Check the path, its permissions and the disk.")


def _refuse(message: str) -> None:
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(2)
