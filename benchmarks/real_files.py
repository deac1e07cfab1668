"""Whole commands on files like a planner's: weeks or days, and a lead time for each SKU."""

import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import generated
from benchmarks.command import finish, pandas_command
from benchmarks.tables import against, at_most, print_figures
from benchmarks.timing import best_of, seconds
from inventory.project.bundled import dashboard_folder

WEEKLY_SKUS, DAILY_SKUS, ROUNDS = 10_000, 1_000, 3


def weekly_files(skus: int, folder: Path) -> list[str]:
    """The demand and its item table, as a command's arguments."""
    data = generated.weekly(skus)
    demand = generated.write_csv(data, folder / f"weekly_{skus}.csv")
    return [str(demand), f"--items={generated.write_items(data, folder / f'items_{skus}.csv')}"]


def command(*arguments: str) -> list[str]:
    return [sys.executable, "-m", "inventory", *arguments]


def run() -> None:
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        weekly = weekly_files(WEEKLY_SKUS, folder)
        daily = str(generated.write_csv(generated.daily(DAILY_SKUS), folder / "daily.csv"))
        works = {
            ("compare, weekly", 10): command("compare", *weekly),
            ("plan, weekly", 6): command("plan", *weekly),
            ("compare, daily", 10): command("compare", daily, "--lead-time=180d"),
            ("report as a workbook, weekly", 30): command(
                "report", *weekly, f"--out={folder / 'report.xlsx'}"
            ),
        }
        commands = pandas_command(Path(weekly[0])), *works.values()
        load, *times = best_of(ROUNDS, *(partial(finish, each) for each in commands))
        rows = [
            at_most(work, against(time, load), time / load, limit)
            for (work, limit), time in zip(works, times, strict=True)
        ]
        sample = dashboard_folder() / "sample_data" / "generated_demand.csv"
        empty_cache = str(folder / "compiled")
        first = seconds(
            partial(finish, command("compare", str(sample)), NUMBA_CACHE_DIR=empty_cache)
        )
        rows.append(at_most("First result on a new machine", against(first, load), first, 15, "s"))
    print_figures(
        rows,
        f"Weekly is {WEEKLY_SKUS:,} generated SKUs x 156 weeks, with unit costs, stock, and lead "
        f"times of 7 to 120 days with a spread. Daily is {DAILY_SKUS:,} SKUs x 1,095 days, with a "
        "lead time of 180 days. Default settings, against a process that imports pandas and reads "
        f"the weekly file; best of {ROUNDS}. The first result is the sample's, uncompiled.",
    )
