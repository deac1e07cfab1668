"""Results go to standard output; notes and progress to standard error."""

import json
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from inventory.errors import InputError
from inventory.progress import Progress
from inventory.staging import staged

if TYPE_CHECKING:
    import pandas as pd

_QUIET_SECONDS = 0.7
_SECONDS_BETWEEN_LINES = 5.0
_LEFT_OUT_SHOWN = 20


class Style(StrEnum):
    text = "text"
    json = "json"


Format = Annotated[Style, typer.Option("--format", help="How to print the result.")]
OutFolder = Annotated[Path | None, typer.Option(metavar="DIR", help="Write the tables here.")]


def file_option(metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(
        *names, metavar=metavar, help=text, rich_help_panel="Files for --out", show_default=False
    )


@contextmanager
def terminal_progress() -> Iterator[Progress]:
    """A bar in a terminal, and a line now and then in a log. Quick work shows neither."""
    next_line, bar, last = time.monotonic() + _QUIET_SECONDS, None, "Working"

    def report(done: float, doing: str) -> None:
        nonlocal next_line, bar, last
        last = doing or last
        if time.monotonic() < next_line:
            return
        if not sys.stderr.isatty():
            print(f"{last}... {done:.0%}", file=sys.stderr, flush=True)
            next_line = time.monotonic() + _SECONDS_BETWEEN_LINES
            return
        if bar is None:
            from rich import console, progress

            bar = progress.Progress(console=console.Console(stderr=True), transient=True)
            stack.enter_context(bar).add_task(last, total=1)
        bar.update(bar.task_ids[0], completed=done, description=last)

    with ExitStack() as stack:
        yield report


def print_json(content: Any) -> None:
    print(json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False))


def print_notes(notes: Iterable[str], left_out: Sequence[tuple[str, str]] = ()) -> None:
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)
    for sku, reason in left_out[:_LEFT_OUT_SHOWN]:
        print(f"Left out: {sku}: {reason}", file=sys.stderr)
    if len(left_out) > _LEFT_OUT_SHOWN:
        more = len(left_out) - _LEFT_OUT_SHOWN
        print(f"Left out: {more:,} more; --format json lists them all.", file=sys.stderr)


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Aligned plain text, never wrapped or cut, with the first column to the left."""
    lines = [header, *rows]
    widths = [max(len(line[at]) for line in lines) for at in range(len(header))]
    print(f"\n{title}" if title else "")
    for first, *rest in lines:
        cells = (cell.rjust(width) for cell, width in zip(rest, widths[1:], strict=True))
        print("  ".join([first.ljust(widths[0]), *cells]).rstrip())


def write_tables(
    folder: Path, tables: "dict[str, pd.DataFrame]", others: dict[str, bytes] | None = None
) -> None:
    """As NAME.csv in UTF-8, with text that a spreadsheet would run as a formula disarmed.

    With the `others`, by file name, they replace an earlier run's files together or not at all.
    """
    from inventory.reporting.text import spreadsheet_csv

    others, own = others or {}, [f"{name}.csv" for name in tables]
    for name in (*own, *others):
        if (folder / name).is_dir():
            raise InputError(f"{folder / name} is a folder. Move it, or choose another --out.")
    with staged(folder, [*own, *others]) as staging:
        for name, table in zip(own, tables.values(), strict=True):
            (staging / name).write_bytes(spreadsheet_csv(table).removeprefix(b"\xef\xbb\xbf"))
        for name, content in others.items():
            (staging / name).write_bytes(content)
    print(f"Wrote {', '.join(own)} to {folder}", file=sys.stderr)
    for name in others:
        print(f"Wrote {folder / name}", file=sys.stderr)
