"""`inventory compare` as a whole process, against one that only reads the file with pandas."""

import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import generated
from benchmarks.tables import Row, against, at_most, print_figures
from benchmarks.timing import best_of

SKUS, ROUNDS = 10_000, 4
LEAD_TIME = "1:0.25,2:0.5,3:0.25"


def compare_command(file: Path, preset: str, replications: int = 100) -> list[str]:
    options = [f"--preset={preset}", f"--lead-time={LEAD_TIME}", f"--replications={replications}"]
    return [sys.executable, "-m", "inventory", "compare", str(file), *options, "--format=json"]


def pandas_command(file: Path) -> list[str]:
    return [sys.executable, "-c", "import sys, pandas; pandas.read_csv(sys.argv[1])", str(file)]


def finish(command: list[str], **variables: str) -> None:
    subprocess.run(command, check=True, capture_output=True, env=os.environ | variables)


def measure(file: Path, kind: str) -> Iterator[Row]:
    commands = (
        pandas_command(file),
        compare_command(file, "paper"),
        compare_command(file, "recommended"),
    )
    reading, paper, recommended = best_of(ROUNDS, *(partial(finish, each) for each in commands))
    yield at_most(f"Paper against pandas, {kind}", against(paper, reading), paper / reading, 6)
    work = f"Recommended against paper, {kind}"
    yield at_most(work, against(recommended, paper), recommended / paper, 3)


def run() -> None:
    rows: list[Row] = []
    with TemporaryDirectory() as scratch:
        for kind, forecasts in (("file with forecasts", True), ("demand alone", False)):
            data = generated.portfolio(SKUS, forecasts=forecasts)
            rows += measure(generated.write_csv(data, Path(scratch, "demand.csv")), kind)
    print_figures(
        rows,
        f"{SKUS:,} generated SKUs x 36 months, lead time 1 to 3, 100 replications, with the saving "
        f"at equal service. Best of {ROUNDS} processes, so compiled code comes from its cache.",
    )
