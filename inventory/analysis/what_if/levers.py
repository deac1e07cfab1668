"""Which lever matters most: each is moved down and up by the same share, one at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from inventory.analysis.compare.summary import Measures
from inventory.analysis.plan.totals import records
from inventory.analysis.what_if.baseline import Baseline
from inventory.analysis.what_if.descriptions import percent
from inventory.analysis.what_if.run import run_at_target, run_scenario
from inventory.analysis.what_if.scenario import Scenario
from inventory.errors import InputError
from inventory.model.portfolio import Portfolio
from inventory.model.supply import Supply
from inventory.progress import Progress, part_of, silent
from inventory.settings import Settings

STEP = 0.2
_FACTORS = {
    "Lead time": "lead_time_factor",
    "Lead-time variability": "lead_time_spread_factor",
    "Forecast error": "error_factor",
    "Foreseen demand": "demand_factor",
    "Holding cost": "holding_cost_factor",
    "Ordering cost": "ordering_cost_factor",
    "Shortage cost": "backorder_cost_factor",
}
_CHANGES = ("cost_change", "stock_change", "csl_change", "fill_rate_change")

Move = tuple[str, str, str, Callable[[Progress], Measures]]


@dataclass(frozen=True, eq=False)
class Levers:
    """`table` has a row for each move: lever, direction ("down" or "up"), step, and the change
    in cost, stock, csl and fill_rate. A move that cannot be run is in `notes` instead."""

    baseline: Baseline
    table: pd.DataFrame
    notes: tuple[str, ...]

    def ranked(self, measure: str) -> pd.DataFrame:
        """The table with the levers that swing `measure` most first. The swing is the distance
        between the highest and lowest of the baseline and the lever's moves."""
        changes = self.table.groupby("lever")[f"{measure}_change"]
        swing = changes.transform("max").clip(lower=0) - changes.transform("min").clip(upper=0)
        table = self.table.assign(swing=swing.fillna(0.0))
        return table.sort_values("swing", ascending=False, kind="stable", ignore_index=True)

    def to_dict(self) -> dict[str, Any]:
        """What `inventory levers --format json` prints."""
        return self.baseline.to_dict() | {
            "levers": records(self.table),
            "not_run": list(self.notes),
        }


def find_levers(
    portfolio: Portfolio, settings: Settings, supply: Supply | None, progress: Progress = silent
) -> Levers:
    baseline = Baseline.run(portfolio, settings, supply, part_of(progress, 0, 0.1))
    return rank_levers(portfolio, supply, baseline, part_of(progress, 0.1, 1))


def rank_levers(
    portfolio: Portfolio, supply: Supply | None, baseline: Baseline, progress: Progress = silent
) -> Levers:
    moves = _target_moves(portfolio, supply, baseline) + _factor_moves(portfolio, supply, baseline)
    rows, notes, before = [], [], baseline.measures
    for at, (lever, direction, step, run) in enumerate(moves):
        try:
            after = run(part_of(progress, at / len(moves), (at + 1) / len(moves)))
        except InputError as error:
            notes.append(f"{lever} {step} could not be run. {error}")
            continue
        names = ("cost", baseline.stock_measure, "csl", "fill_rate")
        pairs = [(getattr(after, name), getattr(before, name)) for name in names]
        rows.append([lever, direction, step, *(None if None in p else p[0] - p[1] for p in pairs)])
    table = pd.DataFrame(rows, columns=["lever", "direction", "step", *_CHANGES])
    return Levers(baseline, table.astype(dict.fromkeys(_CHANGES, float)), tuple(notes))


def _target_moves(portfolio: Portfolio, supply: Supply | None, baseline: Baseline) -> list[Move]:
    """The step applies to what the target leaves uncovered: 95% moves to 94% and 96%."""
    settings = baseline.summary.settings
    if settings.target == "cost" or settings.allocate:
        return []
    risk = 1 - getattr(settings, baseline.service_measure)
    targets = {"down": round(1 - risk * (1 + STEP), 10), "up": round(1 - risk * (1 - STEP), 10)}
    run = partial(run_at_target, portfolio, supply, baseline)
    return [("Target", way, f"at {percent(t)}", partial(run, t)) for way, t in targets.items()]


def _factor_moves(portfolio: Portfolio, supply: Supply | None, baseline: Baseline) -> list[Move]:
    def run(scenario: Scenario, progress: Progress) -> Measures:
        result = run_scenario(portfolio, supply, baseline, scenario, progress)
        if result.measures is None:
            raise InputError(result.problem)
        return result.measures

    moves: list[Move] = []
    for lever, field in _FACTORS.items():
        for way, factor in (("down", 1 - STEP), ("up", 1 + STEP)):
            step = f"{way} {percent(STEP)}"
            scenario = Scenario(name=f"{lever.lower()} {step}", **{field: factor})
            moves.append((lever, way, step, partial(run, scenario)))
    return moves
