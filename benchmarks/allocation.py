"""The stock that service by SKU needs for the fill rate of a uniform 95%, both by replay."""

from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.service import need_shared, percent
from benchmarks.service_cases import SHARED, TARGET, Case
from benchmarks.tables import Row, print_table, verdict
from inventory.analysis.allocation.trials import Trial, Trials
from inventory.errors import InputError
from inventory.model.portfolio import Portfolio
from inventory.model.supply import Supply
from inventory.readers.read_supply import read_supply
from inventory.readers.source import Source
from inventory.settings import Settings

# With the most stock that each may need, as a share of the uniform target's.
CASES = (
    (Case("raf"), 0.55),
    (Case("carparts", 33), 1.0),
    (Case("hospital", 60), 1.0),
    (Case("pbs", 60), 1.0),
    (Case("jewelry", 72), 1.0),
    (Case("juice"), 1.0),
    (Case("vn2_history", 105), 1.0),
    (Case("bakery", None, "7"), 1.0),
)
_GOALS = 100_000  # near 100%, a coarser step in the goal moves the target by whole points
TITLES = (
    "data",
    "fill rate",
    "stock against uniform",
    "mean service level",
    "SKUs with a lower target",
    "achieved for a goal of 95%",
    "stock against a budget",
    "at most",
    "met",
)


def items_for(case: Case, data: Portfolio) -> Supply:
    """Only raf has prices. The others get generated ones, log-normal around 12."""
    if case.file == "raf":
        return read_supply(data, items=Source.from_path(SHARED / "data" / "raf_items.csv")).supply
    prices = np.random.default_rng(0).lognormal(2.5, 1.2, len(data)).round(2)
    table = pd.DataFrame({"sku": data.skus, "unit_cost": prices})
    return read_supply(replace(data, parts=None), items=table).supply


def least_for(trials: Trials, fill_rate: float) -> tuple[Trial, float]:
    """The allocation with the lowest goal whose replay has at least this fill rate, and the stock
    for exactly this fill rate, read off between it and the next lower goal."""

    def trial(goal: int) -> Trial:
        return trials.under(trials.config.settings.change(allocate=True, fill_rate=goal / _GOALS))

    high = min(int(trials.allocator.curve.fill_rate[-1] * _GOALS), _GOALS - 1)
    low = int((fill_rate - 0.05) * _GOALS)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if trial(middle).point.fill_rate >= fill_rate else (middle, high)
    ends = [trial(goal).point for goal in (low, high)]
    stock = np.interp(fill_rate, [end.fill_rate for end in ends], [end.stock for end in ends])
    return trial(high), float(stock)


def row(case: Case, most: float) -> Row:
    data = case.portfolio()
    costs = {"holding_rate": 0.25, "ordering_cost": 35}
    settings = Settings(csl=TARGET, history=case.history, lead_time=case.lead_time, **costs)
    trials = Trials.of(data, settings, items_for(case, data))
    uniform = trials.under(settings).point
    own, stock = least_for(trials, uniform.fill_rate)
    share = stock / uniform.stock
    aimed = trials.under(settings.change(allocate=True, fill_rate=TARGET)).point
    try:
        budget = 0.8 * uniform.stock
        kept = f"{trials.under(settings.change(stock_budget=budget)).point.stock / budget - 1:+.0%}"
    except InputError:
        kept = "out of reach"
    return (
        case.name,
        f"{uniform.fill_rate:.2%}",
        percent(share) + ", by one target" * bool(own.allocation and own.allocation.is_uniform),
        f"{percent(uniform.csl)} to {percent(own.point.csl)}",
        f"{(own.rows['target'] < TARGET).mean():.0%}",
        percent(aimed.fill_rate),
        kept,
        f"{most:.0%}",
        verdict(share <= most and own.point.fill_rate >= uniform.fill_rate),
    )


def run() -> None:
    need_shared()
    print("Holding of 25% a year and 35 an order. The budget is 80% of the uniform stock.\n")
    print_table(TITLES, (row(*each) for each in CASES))
