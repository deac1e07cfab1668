"""On a new machine, compile the engine's later stages in a second process.

Numba compiles one function at a time in a process, and keeps each in a cache on disk. So while a
first run works through the forecasts, this one can prepare the policies and the replay for it.
"""

import atexit
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

# Without the stages that the first run begins with, and the last stages first.
_PLAIN = {"outliers": "keep", "clean_history": False, "share_seasons": False}
_RUNS = ({"model": "given", "error_sd": 1.0}, {"model": "auto"})


def when_first_needed() -> None:
    from inventory import compiled
    from inventory.blocks import thread_count

    if thread_count() > 1:
        compiled.before_first_compile(_start)


def _start() -> None:
    quiet, home = subprocess.DEVNULL, Path(__file__).resolve().parents[1]
    with suppress(OSError):  # the first run then compiles everything itself
        command = [sys.executable, "-m", __name__]
        process = subprocess.Popen(command, cwd=home, stdin=quiet, stdout=quiet, stderr=quiet)
        atexit.register(process.terminate)


def run_later_stages() -> None:
    import numpy as np

    from inventory.analysis.compare.comparison import compare
    from inventory.model.calendar import Calendar
    from inventory.model.portfolio import Portfolio
    from inventory.settings import Settings

    expected = np.array([[1.0], [50.0]]).repeat(24, axis=1)
    demand = np.random.default_rng(0).poisson(expected).astype(float)
    forecast = np.hstack([expected, expected])
    data = Portfolio(np.array(["slow", "fast"], dtype=object), Calendar("month"), demand, forecast)
    for run in _RUNS:
        settings = Settings().change(**_PLAIN, **run, combine_forecasts=False, fall_back=False)
        compare(data, settings, equal_service=False)


if __name__ == "__main__":
    import gc

    gc.disable()  # compiling makes a great many objects, and the process ends with it
    run_later_stages()
