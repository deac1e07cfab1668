"""Generated data for every test, and short ways to run the engine on it and read the result."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from inventory.analysis.compare.comparison import compare
from inventory.analysis.what_if.run import run_scenarios
from inventory.analysis.what_if.scenario import Scenario
from inventory.model.calendar import Calendar
from inventory.model.forecast_change import ForecastChange, span_of
from inventory.model.portfolio import Portfolio
from inventory.model.supply import (
    BATCH_COLUMNS,
    CLOSURE_COLUMNS,
    ITEM_NUMBER_COLUMNS,
    ITEM_TEXT_COLUMNS,
    OPEN_ORDER_COLUMNS,
    RECEIPT_COLUMNS,
    WARNING_COLUMNS,
    Supply,
)
from inventory.readers.source import Source
from inventory.settings import Settings

MONTHS = Calendar("month", date(2020, 1, 1))
MONTHS_FROM_2022 = Calendar("month", date(2022, 1, 1))
MONTHS_FROM_2024 = Calendar("month", date(2024, 1, 1))
WEEKS = Calendar("week", date(2020, 1, 6))
NUMBERED = Calendar("period")
_DATE = "datetime64[s]"
LEADS = {1: 0.25, 2: 0.5, 3: 0.25}
SET_COSTS = {"holding_cost": 0.1, "ordering_cost": 200}  # the defaults, but as the user's own
RECOMMENDED = Settings(replications=20)
PAPER = Settings(preset="paper", replications=20)


# Demand


def portfolio(demand, forecast=None, calendar=MONTHS, dated=None, skus=None):
    """SKUs are S0, S1 and so on, unless named. One number as `forecast` holds for every period."""
    demand = np.atleast_2d(np.array(demand, dtype=float))
    if np.isscalar(forecast):
        forecast = np.full((len(demand), demand.shape[1] + 40), forecast)
    if forecast is not None:
        forecast = np.atleast_2d(np.array(forecast, dtype=float))
    codes = np.array(list(skus or _codes(len(demand))), dtype=object)
    return Portfolio(codes, calendar, demand, forecast, dated)


def steady(*skus, calendar=MONTHS_FROM_2024, rate=100.0):
    """24 periods at one rate, forecast exactly. By the month, the plan starts on 1 January 2026."""
    demand, forecast = np.full((len(skus), 24), rate), np.full((len(skus), 48), rate)
    return portfolio(demand, forecast, calendar, skus=skus)


def poisson(skus, calendar=MONTHS_FROM_2022, periods=36, seed=0, level=100):
    """The named SKUs, with no season or forecast. Their means are `level`, twice it, and so on."""
    means = level * np.arange(1, len(skus) + 1)[:, None]
    demand = np.random.default_rng(seed).poisson(means, (len(skus), periods))
    return portfolio(demand, calendar=calendar, skus=skus)


def seasonal(skus=6, periods=36, seed=0, calendar=MONTHS):
    """Fractional demand around seasonal forecasts, which reach 12 periods past it."""
    random = np.random.default_rng(seed)
    phase = np.arange(periods + 12) * np.pi / 6 + random.uniform(0, 6, (skus, 1))
    forecast = np.geomspace(60, 3000, skus)[:, None] * (1 + 0.4 * np.sin(phase))
    demand = forecast * random.gamma(25, 1.05 / 25, forecast.shape)
    return portfolio(demand[:, :periods], forecast, calendar)


def slow_to_fast(skus=12, periods=40, seed=0, calendar=MONTHS_FROM_2024):
    """Whole units, from under one a period to hundreds. Forecasts reach 30 periods past them."""
    random = np.random.default_rng(seed)
    season = 1 + 0.4 * np.sin(np.arange(periods + 30) * np.pi / 6)
    forecast = np.geomspace(0.6, 900, skus)[:, None] * season
    demand = random.poisson(forecast * random.gamma(20, 1 / 20, forecast.shape))[:, :periods]
    return portfolio(demand, forecast, calendar)


def fast_movers(skus=8, periods=36, forecasts=True, seed=0):
    """Whole units with one season, the largest SKU first. Replayed from 2023-07 to 2024-12."""
    random = np.random.default_rng(seed)
    season = 1 + 0.3 * np.sin(np.arange(periods) * np.pi / 6)
    mean = np.geomspace(2000, 60, skus)[:, None] * season
    demand = np.rint(mean * random.gamma(25, 1 / 25, mean.shape))
    return portfolio(demand, mean if forecasts else None, MONTHS_FROM_2022)


def mixed_bag(skus=24, periods=40, seed=0):
    """Demand in whole units: seasonal SKUs, and new, gappy, intermittent and ended ones."""
    random = np.random.default_rng(seed)
    season = 1 + 0.5 * np.sin(np.arange(periods) * np.pi / 6)
    rate = random.permutation(np.geomspace(2, 2000, skus))[:, None] * season
    demand = random.poisson(rate * random.gamma(20, 1 / 20, rate.shape)).astype(float)
    demand[0, : periods // 2 - 4] = np.nan
    demand[1, : periods // 2 + 3] = np.nan
    demand[2, 3::5] = np.nan
    demand[3] *= random.random(periods) < 0.3
    demand[4] = random.poisson(0.4, periods)
    demand[5, periods // 3 :] = 0.0
    demand[6, : periods // 2 + 2] = 0.0
    return demand


def _codes(count):
    return [f"S{n}" for n in range(count)]


# Master data


def supply(*items, orders=None, receipts=None, batches=None, closures=None, warnings=None):
    """Each item is a row of the item table.

    An order is a SKU, a quantity, a due date and, if wanted, a status and a reference. A receipt
    is a SKU, a supplier and days. A batch is a SKU, its name, a quantity and an expiry date. A
    closure is a SKU or "", a supplier or "", and two dates. A warning is a SKU and a sentence.
    """
    return Supply(
        _item_table(items) if items else None,
        None if orders is None else _order_table(orders),
        None if receipts is None else _receipt_table(receipts),
        batches=_table(batches, BATCH_COLUMNS, quantity=float, expires=_DATE),
        closures=_table(closures, CLOSURE_COLUMNS, closed_from=_DATE, closed_to=_DATE),
        warnings=_table(warnings, WARNING_COLUMNS),
    )


def supply_by_sku(items, orders=None, **tables):
    """`items` maps a SKU to its values."""
    rows = ({"sku": sku} | values for sku, values in items.items())
    return supply(*rows, orders=orders, **tables)


def supply_by_column(skus=None, **columns):
    """A column is a list, or one value for all. SKUs are S0, S1 and so on, unless named."""
    skus = skus or _codes(len(next(iter(columns.values()))))
    table = pd.DataFrame({"sku": list(skus), "lead_time_unit": "periods"} | columns)
    return supply(*table.to_dict("records"))


def _item_table(items):
    table = pd.DataFrame(list(items))
    unknown = set(table) - {*ITEM_TEXT_COLUMNS, *ITEM_NUMBER_COLUMNS}
    assert not unknown, f"the item table has no column {unknown}"
    texts = table.reindex(columns=list(ITEM_TEXT_COLUMNS)).astype(object).fillna("")
    numbers = table.reindex(columns=list(ITEM_NUMBER_COLUMNS)).astype(float)
    return pd.concat([texts, numbers], axis=1)


def _order_table(orders):
    rows = [(*order, *("confirmed", "")[len(order) - 3 :]) for order in orders]
    return _table(rows, OPEN_ORDER_COLUMNS, quantity=float, due=_DATE)


def _table(rows, columns, **types):
    return None if rows is None else pd.DataFrame(rows, columns=list(columns)).astype(types)


def _receipt_table(receipts):
    table = pd.DataFrame(receipts, columns=["sku", "supplier", "days"]).astype({"days": float})
    ordered = pd.Timestamp("2020-01-01")
    table = table.assign(ordered=ordered, delivered=ordered + pd.to_timedelta(table["days"], "D"))
    return table.reindex(columns=list(RECEIPT_COLUMNS))


# Files


def csv_file(name, table):
    return Source(name, pd.DataFrame(table).to_csv(index=False).encode())


def demand_file(demand, forecast=None, dated=True):
    """`demand` and `forecast` map a SKU to its values, by month from 2023-01 or numbered."""
    tables = []
    for sku, values in demand.items():
        months = pd.period_range("2023-01", periods=len(values), freq="M").astype(str)
        periods = months if dated else np.arange(1, len(values) + 1)
        columns = {"sku": sku, "period": periods, "demand": values}
        tables.append(pd.DataFrame(columns | ({"forecast": forecast[sku]} if forecast else {})))
    return csv_file("demand.csv", pd.concat(tables))


# Settings, runs and results


def known_errors(sd=20.0, **more):
    """For `steady`: demand over R periods is normal, with mean 100 R and variance R sd²."""
    options = {"preset": "paper", "lead_time": 1, "error_sd": sd, "order_quantity": 250}
    return Settings(**options | more)


def run(data, supply=None, *, equal_service=False, **options):
    settings = Settings(**{"replications": 4} | options)
    return compare(data, settings, supply, equal_service=equal_service)


def paper(data, supply=None, **options):
    return run(data, supply, preset="paper", **options)


def levels(result, policy="dynamic", column="reorder_point"):
    """SKU x replayed period."""
    table = result.reorder_points
    return table[table["policy"] == policy][column].to_numpy().reshape(result.skus, -1)


def what_if(data, baseline=RECOMMENDED, supply=None, **fields):
    """The result of the one scenario that has these fields."""
    scenario = Scenario(name="Test", **fields)
    return run_scenarios(data, baseline, supply, [scenario]).scenarios[0]


def directly(data, settings, supply=None, policy="dynamic", **changed_data):
    """What `compare` gives for settings or data that were changed by hand."""
    result = compare(replace(data, **changed_data), settings, supply, equal_service=False)
    return result.policies[policy]


def forecast_change(first, last=None, calendar=MONTHS_FROM_2024, name="A", **fields):
    """For the periods `first` to `last`, with one of percent=, add= and set=."""
    kind = next(kind for kind in ("percent", "add", "set") if kind in fields)
    span = span_of(calendar, range(first, (last or first) + 1))
    given = {"name": name, "kind": kind, "size": fields.pop(kind), "reason": "Tender"}
    return ForecastChange(**span | given | fields)


# Service by SKU


def cheap_and_dear(skus=12, seed=0, **columns):
    """Level demand of about 100 a month for 60 months, and unit costs that rise from 1 to 200."""
    demand = np.rint(np.random.default_rng(seed).gamma(9, 100 / 9, (skus, 60)))
    return portfolio(demand), supply_by_column(unit_cost=np.geomspace(1, 200, skus), **columns)
