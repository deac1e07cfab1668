"""The Python API: DataFrames or files in, DataFrames out."""

from collections.abc import Mapping
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from inventory.analysis import study as studying
from inventory.analysis.allocation import answer as allocating
from inventory.analysis.compare import comparison as comparing
from inventory.analysis.plan import plan as planning
from inventory.analysis.plan.dates import parse_day
from inventory.analysis.what_if.budget import BudgetAnswer, find_budget
from inventory.analysis.what_if.levers import Levers, find_levers
from inventory.model.portfolio import Portfolio
from inventory.model.supply import Supply
from inventory.readers.forecast_changes import read_forecast_changes
from inventory.readers.interpretation import Reading
from inventory.readers.options import ReadOptions
from inventory.readers.read import read_demand
from inventory.readers.source import Source
from inventory.readers.supply_sheets import read_with_sheets
from inventory.readers.tidy import tidy_table
from inventory.readers.upload import Upload
from inventory.settings import Settings

Table: TypeAlias = pd.DataFrame | str | PathLike[str]
Choices = Mapping[str, Any]


def tidy(
    demand: Table, *, forecast: Table | None = None, reading: Choices | None = None
) -> pd.DataFrame:
    """The table as it is read: sku, period, demand, forecast. `attrs["notes"]` has the notes.

    >>> tidy(pd.DataFrame({"Item": ["A"], "2024-01": [5], "2024-02": [7]}))["demand"].tolist()
    [5.0, 7.0]
    """
    portfolio = _read(demand, forecast, reading).portfolio
    table = tidy_table(portfolio)
    table.attrs["notes"] = list(portfolio.notes)
    return table


def compare(
    demand: Table,
    *,
    forecast: Table | None = None,
    items: Table | None = None,
    receipts: Table | None = None,
    reading: Choices | None = None,
    **settings: Any,
) -> comparing.Comparison:
    """Replay dynamic and static re-order points on the later part of the history."""
    chosen = Settings().change(**settings)
    portfolio, supply = _inputs(demand, forecast, reading, items=items, receipts=receipts)
    return comparing.compare(portfolio, chosen, supply)


def plan(
    demand: Table,
    *,
    forecast: Table | None = None,
    items: Table | None = None,
    stock: Table | None = None,
    open_orders: Table | None = None,
    receipts: Table | None = None,
    forecast_changes: Table | None = None,
    periods: int | None = None,
    as_of: date | str | None = None,
    reading: Choices | None = None,
    **settings: Any,
) -> planning.Plan:
    """Levels for the coming `periods` and, where items have stock, what to order now.

    `as_of` is the day of the plan: a date, "2026-12-21" or "today". Without it the plan starts
    where the data ends.
    """
    chosen, day = Settings().change(**settings), parse_day(as_of)
    reading = {**(reading or {}), "as_of": day} if day else reading
    tables = {"items": items, "stock": stock, "open_orders": open_orders, "receipts": receipts}
    portfolio, supply = _inputs(demand, forecast, reading, **tables)
    changes = read_forecast_changes(_source(forecast_changes), portfolio.calendar)
    return planning.plan(
        portfolio, chosen, supply, periods=periods, as_of=day, forecast_changes=changes
    )


def study(
    demand: Table, *, forecast: Table | None = None, reading: Choices | None = None, **settings: Any
) -> pd.DataFrame:
    """The paper's 72 scenarios, a row for each, with the preset "paper" unless one is given."""
    chosen = Settings(**{"preset": "paper"} | settings)
    portfolio, supply = _inputs(demand, forecast, reading)
    return studying.study_table(studying.study(portfolio, chosen, supply))


def allocate(
    demand: Table,
    *,
    forecast: Table | None = None,
    items: Table | None = None,
    receipts: Table | None = None,
    reading: Choices | None = None,
    **settings: Any,
) -> allocating.AllocationAnswer:
    """Replay service by SKU, for `fill_rate` or `stock_budget`, beside one target for all."""
    chosen = Settings().change(**settings)
    portfolio, supply = _inputs(demand, forecast, reading, items=items, receipts=receipts)
    return allocating.allocate(portfolio, chosen, supply)


def budget(
    demand: Table,
    *,
    forecast: Table | None = None,
    items: Table | None = None,
    receipts: Table | None = None,
    reading: Choices | None = None,
    **settings: Any,
) -> BudgetAnswer:
    """The one target for all SKUs that gives the best service within `stock_budget`."""
    chosen = Settings().change(**settings)
    portfolio, supply = _inputs(demand, forecast, reading, items=items, receipts=receipts)
    return find_budget(portfolio, chosen, supply)


def levers(
    demand: Table,
    *,
    forecast: Table | None = None,
    items: Table | None = None,
    receipts: Table | None = None,
    reading: Choices | None = None,
    **settings: Any,
) -> Levers:
    """How cost, stock and service move with each lever, such as the lead time."""
    chosen = Settings().change(**settings)
    portfolio, supply = _inputs(demand, forecast, reading, items=items, receipts=receipts)
    return find_levers(portfolio, chosen, supply)


def _source(table: Table | None) -> Source | pd.DataFrame | None:
    if table is None or isinstance(table, pd.DataFrame):
        return table
    return Source.from_path(Path(table))


def _read(demand: Table, forecast: Table | None, choices: Choices | None) -> Reading:
    source = demand if isinstance(demand, pd.DataFrame) else Source.from_path(Path(demand))
    return read_demand(source, forecast=_source(forecast), options=ReadOptions(**choices or {}))


def _inputs(
    demand: Table, forecast: Table | None, choices: Choices | None, **tables: Table | None
) -> tuple[Portfolio, Supply]:
    choices = dict(choices or {})
    unit = ReadOptions(lead_time_unit=choices.get("lead_time_unit"))
    own: dict[Any, Any] = {name: choices.pop(name, {}) for name in tables}
    options = {name: unit.change(**chosen) for name, chosen in own.items()}
    read = _read(demand, forecast, choices)
    return read.portfolio, read_with_sheets(
        read,
        {name: _source(tables[name]) for name in own},
        options,
        for_stock=lambda found: found.change(**own.get("stock", {})),
        how_to_read=_how_to_read,
    )


def _how_to_read(sheet: Upload) -> str:
    choices = {sheet.kind: {"sheet": sheet.options.sheet}}
    return f"{sheet.kind}={sheet.source.name!r}, reading={choices!r}"
