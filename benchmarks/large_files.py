"""Time and memory for 100,000 SKUs of weekly demand."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.command import finish
from benchmarks.memory import peak
from benchmarks.real_files import WEEKLY_SKUS, command, weekly_files
from benchmarks.tables import against, at_most, print_figures

MANY_SKUS = 100_000


def run() -> None:
    rows = []
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        few, many = (weekly_files(skus, folder) for skus in (WEEKLY_SKUS, MANY_SKUS))
        for name in ("compare", "plan"):
            finish(command(name, *few))  # so that nothing is left to compile
            usual, (gigabytes, time) = peak(command(name, *few))[1], peak(command(name, *many))
            rows.append(at_most(f"{name}, time", against(time, usual), time / usual, 11))
            rows.append(at_most(f"{name}, memory", "", gigabytes, 4, "GB"))
        gigabytes, time = peak(command("report", *many, f"--out={folder / 'report.xlsx'}"))
        rows.append(
            at_most("report as a workbook, memory", f"ran for {time:.0f} s", gigabytes, 6, "GB")
        )
    print_figures(
        rows,
        f"The weekly files of `real_files` with {MANY_SKUS:,} SKUs, against {WEEKLY_SKUS:,}. One "
        "run of the whole process; resident memory is sampled every 10 ms.",
    )
