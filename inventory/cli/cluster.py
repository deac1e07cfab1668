"""What `compare` and `plan` do with a folder of Parquet files, with or without a scheduler."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from inventory.cli import output
from inventory.cli.choices import SettingOptions
from inventory.cli.loading import read_changes
from inventory.cli.reading import ReadingOptions, SupplyOptions, naming_the_option
from inventory.errors import InputError
from inventory.progress import Progress, part_of

if TYPE_CHECKING:
    from inventory.analysis.compare.comparison import Comparison
    from inventory.analysis.plan.plan import Plan
    from inventory.cluster.executor import Executor
    from inventory.cluster.reading import FolderReading
    from inventory.model.supply import Supply
    from inventory.settings import Settings

FileOrFolder = Annotated[
    Path,
    typer.Argument(
        metavar="FILE",
        help="Demand (CSV, workbook or Parquet), a folder of Parquet files, or a project.",
    ),
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS",
        help="Run a folder of Parquet files on this dask scheduler; 'local' starts one here.",
        show_default=False,
    ),
]
_READ, _COMPUTED = 0.35, 0.9


def is_folder_run(file: Path, scheduler: str | None) -> bool:
    if scheduler is not None and not file.is_dir():
        what = f"{file} is a file" if file.exists() else f"there is no folder {file}"
        raise InputError(f"--scheduler takes a folder of Parquet files, and {what}.")
    return file.is_dir()


@dataclass(frozen=True)
class FolderRun:
    folder: Path
    scheduler: str | None
    choices: SettingOptions
    reading: ReadingOptions
    supply: SupplyOptions
    out: Path | None

    def compare(self) -> "Comparison":
        """Only its totals and its forecast accuracy can be read afterwards."""
        from inventory.cluster.run import compare_folder, comparison_tables
        from inventory.cluster.writing import COMPARE_TABLES

        with self._opened(COMPARE_TABLES) as (executor, read, settings, supply, progress):
            result = compare_folder(
                executor, read, settings, supply, part_of(progress, _READ, 0.85)
            )
            if result.scores_forecasts:  # now, while the workers still hold the blocks
                result.forecast_accuracy(part_of(progress, 0.85, _COMPUTED))
            self._write(executor, result, comparison_tables, COMPARE_TABLES, progress)
        return result

    def plan(self, periods: int | None, as_of: date | None, changes: Path | None) -> "Plan":
        """Only its totals can be read afterwards."""
        from inventory.analysis.plan.block import block_tables
        from inventory.cluster.run import plan_folder
        from inventory.cluster.writing import PLAN_TABLES

        with self._opened(PLAN_TABLES, as_of) as (executor, read, settings, supply, progress):
            step = part_of(progress, _READ, _COMPUTED)
            own = read_changes(changes, read.calendar)
            result = plan_folder(executor, read, settings, supply, periods, step, as_of, own)
            self._write(executor, result, block_tables, PLAN_TABLES, progress)
        return result

    @contextmanager
    def _opened(
        self, tables: Sequence[str], as_of: date | None = None
    ) -> "Iterator[tuple[Executor, FolderReading, Settings, Supply, Progress]]":
        from inventory.cluster.executor import open_executor
        from inventory.cluster.folder import find_files
        from inventory.cluster.reading import read_folder
        from inventory.cluster.writing import check_out
        from inventory.readers.saved_choices import save_choices
        from inventory.settings import Settings

        self._check_options()
        settings, options = self.choices.over(Settings()), self.reading.options()
        files = find_files(self.folder, self._master_files)
        if self.out:
            check_out(self.out, self.folder, tables)
        with (
            output.terminal_progress() as progress,
            open_executor(self.scheduler, progress) as executor,
        ):
            with naming_the_option():
                dated = options.change(as_of=as_of)
                read = read_folder(executor, files, dated, part_of(progress, 0, _READ))
            if self.reading.save_choices:
                save_choices(self.reading.save_choices, {"demand": options})
            yield executor, read, settings, self._read_supply(read), progress
        if self.out:
            print(f"Wrote {', '.join(tables)} to {self.out}, as Parquet", file=sys.stderr)

    @property
    def _master_files(self) -> list[Path]:
        given = self.supply.items, self.supply.stock, self.supply.open_orders, self.supply.receipts
        return [path for path in given if path]

    def _check_options(self) -> None:
        for name in ("forecast", "out_of_stock"):
            if getattr(self.reading, name):
                raise InputError(
                    f"--{name.replace('_', '-')} does not go with a folder. Put those figures in "
                    "a column in the folder's demand files."
                )
        if self.reading.findings:
            raise InputError("--findings does not go with a folder. Use it on one of the files.")

    def _read_supply(self, read: "FolderReading") -> "Supply":
        import numpy as np
        import pandas as pd

        from inventory.model.portfolio import Portfolio
        from inventory.model.supply import Supply
        from inventory.readers.interpretation import Reading

        if not (self._master_files or read.has_items):
            return Supply()
        skus, items = read.skus_and_items(with_items=not self.supply.items)
        codes_alone = Portfolio(skus, read.calendar, np.zeros((len(skus), 0)))
        return self.supply.read(Reading(codes_alone, (), pd.DataFrame(), items))

    def _write(
        self,
        executor: "Executor",
        result: Any,
        tables: Any,
        names: Sequence[str],
        progress: Progress,
    ) -> None:
        from inventory.cluster.writing import write_tables

        if self.out:
            step = part_of(progress, _COMPUTED, 1, "Writing the tables")
            write_tables(executor, result.blocks, result.config, tables, names, self.out, step)
