"""The seeded demand that the benchmarks of speed and memory share."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from inventory.model.calendar import Calendar
from inventory.model.portfolio import Portfolio


def portfolio(skus: int, months: int = 36, seed: int = 0, forecasts: bool = True) -> Portfolio:
    """Whole units, from slow movers to thousands a month, with seasons and a wandering level."""
    random = np.random.default_rng(seed)
    level, swing = random.lognormal(4.5, 1.3, (skus, 1)), random.uniform(0, 0.4, (skus, 1))
    season = np.sin(2 * np.pi * (np.arange(months) + random.integers(0, 4, (skus, 1)) * 3) / 12)
    wander = random.normal(0, 0.04, (skus, months))
    for month in range(1, months):
        wander[:, month] += 0.95 * wander[:, month - 1]
    mean = level * (1 + swing * season) * np.exp(wander)
    demand = random.poisson(mean * random.gamma(25, 1 / 25, mean.shape)).astype(float)
    forecast = (mean * random.lognormal(0, 0.1, mean.shape)).round(1)
    codes = np.array([f"GEN-{number:06d}" for number in range(skus)], dtype=object)
    calendar = Calendar("month", date(2000, 1, 1))
    return Portfolio(codes, calendar, demand, forecast if forecasts else None)


def weekly(skus: int) -> Portfolio:
    return _three_years(skus, Calendar("week", date(2023, 1, 2)), 156)


def daily(skus: int) -> Portfolio:
    return _three_years(skus, Calendar("day", date(2023, 1, 2)), 1_095)


def _three_years(skus: int, calendar: Calendar, periods: int) -> Portfolio:
    """From half a unit to 500 a period, so a third are slow movers, with a yearly season."""
    random = np.random.default_rng(0)
    level = random.permutation(np.geomspace(0.5, 500, skus))[:, None]
    quarter = random.integers(0, 4, (skus, 1)) / 4
    season = np.sin(2 * np.pi * (3 * np.arange(periods) / periods + quarter))
    mean = level * (1 + random.uniform(0, 0.4, (skus, 1)) * season)
    demand = random.poisson(mean * random.gamma(10, 1 / 10, mean.shape)).astype(float)
    codes = np.array([f"GEN-{number:06d}" for number in range(skus)], dtype=object)
    return Portfolio(codes, calendar, demand)


def write_items(data: Portfolio, path: Path) -> Path:
    """Unit costs, stock, and lead times of 7 to 120 days that stray by a fifth."""
    random = np.random.default_rng(1)
    days = random.integers(7, 121, len(data))
    table = {
        "sku": data.skus,
        "unit_cost": random.lognormal(2, 1, len(data)).round(2),
        "on_hand": np.rint(data.demand.mean(axis=1) * random.uniform(2, 25, len(data))),
        "lead_time_days": days,
        "lead_time_sd_days": days / 5,
    }
    pd.DataFrame(table).to_csv(path, index=False)
    return path


def write_csv(data: Portfolio, path: Path) -> Path:
    """A row for each SKU and period."""
    table = {
        "sku": np.repeat(data.skus, data.periods),
        "period": np.tile(data.calendar.labels(0, data.periods), len(data)),
        "demand": data.demand.ravel().astype(int),
    }
    if data.forecast is not None:
        table["forecast"] = data.forecast.ravel()
    pd.DataFrame(table).to_csv(path, index=False)
    return path
