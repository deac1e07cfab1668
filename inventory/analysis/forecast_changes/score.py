"""Whether the planner's changes brought the forecast closer to demand (forecast value added)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from inventory.analysis.forecast_changes.saved import SavedChange
from inventory.analysis.plan.history import inherited, successors
from inventory.arrays import Floats, Ints
from inventory.model.calendar import Calendar
from inventory.model.forecast_change import changed, period_edges, tick
from inventory.model.portfolio import Portfolio
from inventory.model.supply import Supply

HELPED, HURT, NEITHER, WAITING, UNSCORED = (
    "helped", "hurt", "no difference", "awaiting demand", "cannot be scored",
)  # fmt: skip


class Score(NamedTuple):
    """In units, over the SKUs and periods whose demand is known. Errors are absolute."""

    verdict: str
    sku_periods: int = 0
    forecast_without: float | None = None
    forecast_with: float | None = None
    demand: float | None = None
    error_without: float | None = None
    error_with: float | None = None


@dataclass(frozen=True)
class Scores:
    """Each change is scored on top of those before it, and the total against no change at all."""

    by_change: tuple[Score, ...]
    total: Score


def score(saved: Sequence[SavedChange], portfolio: Portfolio, supply: Supply) -> Scores:
    if not saved:
        return Scores((), Score(WAITING))
    portfolio = inherited(portfolio, successors(supply)[0])
    calendar, codes = portfolio.calendar, pd.Index(portfolio.skus)
    rows = [codes.get_indexer(pd.Index(list(each.forecasts), dtype=object)) for each in saved]
    scores, cells = [], []
    for at, (each, own) in enumerate(zip(saved, rows, strict=True)):
        periods = _scored_periods(each, calendar, portfolio.periods)
        if not periods:
            coming = each.change.periods(calendar).stop > portfolio.periods
            scores.append(Score(WAITING if coming else UNSCORED))
            continue
        plain, own = _restated(each, calendar, periods)[own >= 0], own[own >= 0]
        without = plain
        for earlier, theirs in zip(saved[:at], rows, strict=False):
            moved = changed(without, *earlier.change.terms(calendar, periods))
            without = np.where(np.isin(own, theirs)[:, None], moved, without)
        with_it = changed(without, *each.change.terms(calendar, periods))
        demand = np.maximum(portfolio.demand[own, periods.start : periods.stop], 0.0)
        scores.append(_score(without, with_it, demand))
        cell = own[:, None] * portfolio.periods + np.array(periods)
        cells.append(np.reshape([cell, plain, with_it, demand], (4, -1)))
    if not cells:
        waiting = any(each.verdict == WAITING for each in scores)
        return Scores(tuple(scores), Score(WAITING if waiting else UNSCORED))
    # A SKU's period counts once, as the last change to it left it.
    latest_first = np.concatenate(cells, axis=1)[:, ::-1]
    once = latest_first[:, np.unique(latest_first[0], return_index=True)[1]]
    return Scores(tuple(scores), _score(*once[1:]))


def _scored_periods(saved: SavedChange, calendar: Calendar, history: int) -> range:
    """The data's periods that lie wholly inside the change."""
    touched = saved.change.periods(calendar)
    touched = range(max(touched.start, 0), min(touched.stop, history))
    if not touched:
        return range(0)
    edges = period_edges(calendar, touched)
    opens = max(saved.edges[0], tick(saved.change.first))
    closes = min(saved.edges[-1], tick(saved.change.last) + 1)
    return range(touched.start + int(edges[0] < opens), touched.stop - int(edges[-1] > closes))


def _restated(saved: SavedChange, calendar: Calendar, periods: range) -> Floats:
    """SKU x period. Where periods have another length by now, forecasts are shared out by days."""
    then: Ints = np.array(saved.edges)[:, None]
    now = period_edges(calendar, periods)
    shared = (np.minimum(then[1:], now[1:]) - np.maximum(then[:-1], now[:-1])).clip(0)
    forecasts = np.array(list(saved.forecasts.values())).reshape(-1, len(then) - 1)
    return forecasts @ (shared / np.diff(then, axis=0))


def _score(without: Floats, with_it: Floats, demand: Floats) -> Score:
    known = ~np.isnan(demand)
    if not known.any():
        return Score(UNSCORED)
    without, with_it, demand = without[known], with_it[known], demand[known]
    before, after = (float(np.abs(forecast - demand).sum()) for forecast in (without, with_it))
    verdict = NEITHER if np.isclose(before, after) else HELPED if after < before else HURT
    totals = (float(values.sum()) for values in (without, with_it, demand))
    return Score(verdict, int(known.sum()), *totals, before, after)  # type: ignore[call-arg]
