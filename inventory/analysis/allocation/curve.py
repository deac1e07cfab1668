"""Stock against fill rate in the replay: one target for all, beside service by SKU."""

import math
from dataclasses import asdict

import numpy as np
import pandas as pd

from inventory.analysis.allocation.trials import UNIFORM_TARGETS, Trials
from inventory.progress import Progress, part_of

_GOALS = (0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99, 0.995, 0.999)


def stock_curve(trials: Trials, progress: Progress) -> pd.DataFrame:
    """Columns: kind ("uniform" or "allocated"), aim (its target, or its goal), and a `Point`."""
    aims = [("uniform", target) for target in UNIFORM_TARGETS]
    aims += [("allocated", goal) for goal in _goals(trials)]
    rows = []
    for at, (kind, aim) in enumerate(aims):
        step = part_of(progress, at / len(aims), (at + 1) / len(aims))
        if kind == "uniform":
            trial = trials.uniform(aim, step)
        else:
            trial = trials.under(trials.config.settings.change(allocate=True, fill_rate=aim), step)
        rows.append({"kind": kind, "aim": aim} | asdict(trial.point))
    return pd.DataFrame(rows).astype({"csl": float})


def goal_achieving(curve: pd.DataFrame, fill_rate: float) -> float:
    """The goal, in tenths of a point, at which the curve's allocated replay has this fill rate."""
    own = curve[curve["kind"] == "allocated"]
    goal = np.interp(fill_rate, own["fill_rate"].cummax(), own["aim"])
    return math.ceil(goal * 1000 - 1e-6) / 1000


def _goals(trials: Trials) -> list[float]:
    """Round ones, and the two ends of what is possible."""
    reach = trials.allocator.curve.fill_rate
    lowest, highest = (min(max(math.floor(end * 1000), 1), 999) / 1000 for end in reach[[0, -1]])
    return sorted({lowest, highest, *(goal for goal in _GOALS if lowest < goal < highest)})
