"""What a computing command starts from: a demand file with its options, or a saved project."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from inventory import precompile
from inventory.cli.choices import SettingOptions
from inventory.cli.output import print_notes
from inventory.cli.reading import ReadingOptions, SupplyOptions
from inventory.errors import InputError

if TYPE_CHECKING:
    from inventory.analysis.forecast_changes.saved import SavedChange
    from inventory.analysis.what_if.scenario import Scenario
    from inventory.model.calendar import Calendar
    from inventory.model.forecast_change import ForecastChange
    from inventory.model.portfolio import Portfolio
    from inventory.model.supply import Supply
    from inventory.settings import Settings

File = Annotated[
    Path, typer.Argument(metavar="FILE", help="Demand (CSV, workbook or Parquet), or a project.")
]
Changes = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="Your own changes to the coming forecast: for, name, from, to, percent, add or set, "
        "and reason.",
        show_default=False,
    ),
]


@dataclass(frozen=True)
class Loaded:
    name: str
    portfolio: "Portfolio"
    supply: "Supply"
    settings: "Settings"
    scenarios: "tuple[Scenario, ...]" = ()
    edited_orders: Mapping[str, float] = field(default_factory=dict)
    saved_changes: "tuple[SavedChange, ...]" = ()

    def forecast_changes(self, file: Path | None = None) -> "tuple[ForecastChange, ...]":
        """A project's own, and then those in `file`."""
        own = tuple(saved.change for saved in self.saved_changes)
        return own + read_changes(file, self.portfolio.calendar)


def read_changes(file: Path | None, calendar: "Calendar") -> "tuple[ForecastChange, ...]":
    from inventory.readers.forecast_changes import read_forecast_changes
    from inventory.readers.source import Source

    return read_forecast_changes(Source.from_path(file), calendar) if file else ()


def load(
    file: Path,
    reading: ReadingOptions,
    supply: SupplyOptions,
    choices: SettingOptions,
    preset: str = "recommended",
    as_of: date | None = None,
) -> Loaded:
    from inventory.project.archive import is_project
    from inventory.settings import Settings

    precompile.when_first_needed()
    if not is_project(file):
        settings = choices.over(Settings(preset=preset))
        read = reading.read(file, as_of)
        return Loaded(file.name, read.portfolio, supply.read(read), settings)
    if (reading, supply) != (ReadingOptions(), SupplyOptions()):
        raise InputError(
            f"{file.name} is a project, which holds its own files and reading choices. Leave those "
            "options out, or change them in the dashboard and save the project again."
        )
    from inventory.project import file as project_file

    project = project_file.load(file)
    if project.notice:
        print_notes([f"{project.notice} Save it again from the dashboard to end this note."])
    loaded = Loaded(project.data.name, project.portfolio, project.supply, project.settings)
    return replace(
        loaded,
        settings=choices.over(project.settings),
        scenarios=project.scenarios,
        edited_orders=project.edited_orders,
        saved_changes=project.saved_changes,
    )
