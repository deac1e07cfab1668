"""`inventory report`: slides, a workbook or a web page for management."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from inventory.cli import output
from inventory.cli.choices import SettingOptions
from inventory.cli.loading import Changes, File, load
from inventory.cli.plan import AsOf, Periods
from inventory.cli.reading import ReadingOptions, SupplyOptions
from inventory.errors import InputError
from inventory.progress import part_of
from inventory.reporting.report.formats import FORMATS, render


def run(
    file: File,
    choices: SettingOptions,
    reading: ReadingOptions,
    supply: SupplyOptions,
    out: Annotated[
        list[Path],
        typer.Option(metavar="NAME", help="NAME.pptx, NAME.xlsx or NAME.html. May be repeated."),
    ],
    forecast_changes: Changes = None,
    periods: Periods = None,
    as_of: AsOf = None,
) -> None:
    """Write a report for management. A project brings its scenarios and edited orders."""
    from inventory.analysis.plan.dates import parse_day

    day = parse_day(as_of)
    inputs = [file, forecast_changes, *vars(reading).values(), *vars(supply).values()]
    for path in out:
        _check(path, [given for given in inputs if isinstance(given, Path)])
    with output.terminal_progress() as progress:
        loaded = load(file, reading, supply, choices, as_of=day)
        from inventory.analysis.compare.comparison import compare
        from inventory.reporting.report.build import build_report

        given = (loaded.portfolio, loaded.settings, loaded.supply)
        result = compare(*given, progress=part_of(progress, 0, 0.3))
        report = build_report(
            loaded.name,
            result,
            *given,
            questions=loaded.scenarios,
            edited_orders=loaded.edited_orders,
            forecast_changes=loaded.forecast_changes(forecast_changes),
            as_of=day,
            periods=periods,
            progress=part_of(progress, 0.3, 0.6),
        )
        for at, path in enumerate(out):
            step = part_of(progress, 0.6 + 0.4 * at / len(out), 0.6 + 0.4 * (at + 1) / len(out))
            _save(path, render(report, path.suffix.lower(), step))
    output.print_notes(filter(None, (*result.notes, report.no_plan)), result.left_out)
    print(f"{report.sections[0].title}.")
    print(f"Wrote {', '.join(map(str, out))}", file=sys.stderr)


def _check(path: Path, inputs: list[Path]) -> None:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"--out is {path}, but must end in .pptx, .xlsx or .html.")
    if path.is_dir():
        raise InputError(f"--out is {path}, which is a folder. Give a file's name.")
    if path.exists() and any(given.exists() and path.samefile(given) for given in inputs):
        raise InputError(f"--out is {path}, which the report is made from. Choose another name.")


def _save(path: Path, content: bytes) -> None:
    from inventory.project.file import replacing

    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as stream:
            stream.write(content)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror}. Close it if it is open, or choose "
            "another --out."
        ) from None
