"""Goal seek: the target that gives the best service within a stock budget."""

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any, Literal

import pandas as pd

from inventory.analysis.compare.summary import Measures
from inventory.analysis.plan.totals import records
from inventory.analysis.what_if.baseline import Baseline
from inventory.analysis.what_if.run import run_at_target
from inventory.errors import InputError
from inventory.model.portfolio import Portfolio
from inventory.model.supply import Supply
from inventory.progress import Progress, part_of, silent
from inventory.settings import Settings

# Targets are searched in tenths of a point. These show the curve and bracket the budget.
_FIRST_TRIED = (500, 700, 800, 900, 950, 980, 990, 999)
_MOST_HALVINGS = 8

Verdict = Literal["found", "out of reach", "not binding"]
RunAtTarget = Callable[[float, Progress], Measures]


@dataclass(frozen=True, eq=False)
class BudgetAnswer:
    """`target` was replayed and kept within the budget. It is None where none did."""

    baseline: Baseline
    budget: float
    tried: dict[float, Measures]  # by rising target
    target: float | None

    @property
    def measures(self) -> Measures | None:
        return None if self.target is None else self.tried[self.target]

    @property
    def verdict(self) -> Verdict:
        if self.target is None:
            return "out of reach"
        return "not binding" if self.table["within_budget"].all() else "found"

    @property
    def table(self) -> pd.DataFrame:
        """Every target tried: target, stock, service, cost and within_budget."""
        base = self.baseline
        rows = [
            (target, base.stock(measures), getattr(measures, base.service_measure), measures.cost)
            for target, measures in self.tried.items()
        ]
        table = pd.DataFrame(rows, columns=["target", "stock", "service", "cost"], dtype=float)
        return table.assign(within_budget=table["stock"] <= self.budget)

    def to_dict(self) -> dict[str, Any]:
        """What `inventory budget --format json` prints."""
        return self.baseline.to_dict() | {
            "budget": self.budget,
            "verdict": self.verdict,
            "target": self.target,
            "measures": self.measures and asdict(self.measures),
            "tried": records(self.table),
        }


def find_budget(
    portfolio: Portfolio, settings: Settings, supply: Supply | None, progress: Progress = silent
) -> BudgetAnswer:
    """For the settings' stock budget, but with one target for all SKUs."""
    if (budget := settings.stock_budget) is None:
        raise InputError("Give the most stock that you want on hand on average (--stock-budget).")
    baseline = Baseline.run(
        portfolio, settings.change(allocate=False), supply, part_of(progress, 0, 0.1)
    )
    run = partial(run_at_target, portfolio, supply, baseline)
    return seek_budget(baseline, budget, run, part_of(progress, 0.1, 1))


def seek_budget(
    baseline: Baseline, budget: float, run: RunAtTarget, progress: Progress = silent
) -> BudgetAnswer:
    """`budget` limits the mean stock, in the baseline's stock measure. `run` replays a target."""
    if not 0 <= budget < math.inf:
        raise InputError(f"The stock budget is {budget}. Enter an amount of 0 or more.")
    settings, tried = baseline.summary.settings, {}
    if settings.target != "cost" and not settings.allocate:
        tried[getattr(settings, baseline.service_measure)] = baseline.measures
    share = 1 / (len(_FIRST_TRIED) + _MOST_HALVINGS + 1)

    def fits(tenths: int) -> bool:
        target = tenths / 1000
        if target not in tried:
            step = part_of(progress, len(tried) * share, (len(tried) + 1) * share)
            tried[target] = run(target, step)
        return baseline.stock(tried[target]) <= budget

    if fitting := [tenths for tenths in _FIRST_TRIED if fits(tenths)]:
        low = fitting[-1]
        high = min((tenths for tenths in _FIRST_TRIED if tenths > low), default=low)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if fits(middle) else (low, middle)
    return BudgetAnswer(
        baseline, budget, dict(sorted(tried.items())), _best(baseline, budget, tried)
    )


def _best(baseline: Baseline, budget: float, tried: dict[float, Measures]) -> float | None:
    """Service need not rise with every step, so it decides. Ties go to less stock, and then to
    the target nearest today's."""
    today = getattr(baseline.summary.settings, baseline.service_measure)

    def merit(target: float) -> tuple[float, float, float]:
        service = getattr(tried[target], baseline.service_measure) or 0.0
        return service, -baseline.stock(tried[target]), -abs(target - today)

    within = [target for target, measures in tried.items() if baseline.stock(measures) <= budget]
    return max(within, key=merit, default=None)
