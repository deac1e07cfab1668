"""Plain averages of past demand, with and without a season, as rivals to the smoothers."""

from typing import NamedTuple

import numpy as np

from inventory import tuning
from inventory.arrays import Floats, Ints
from inventory.compiled import compiled
from inventory.forecasting.seasons import Profiles, SharedSeason, refit_periods, seasonal_indices
from inventory.forecasting.silences import year_positions
from inventory.forecasting.working_days import extra_working_days
from inventory.model.calendar import Calendar

WEEKS = Calendar("week")
_PROFILES = ("none", "shared", "own")


class Averages(NamedTuple):
    """Average a forecasts period t from origin k as its level at k times its index for t."""

    levels: Floats  # SKU x origin x average
    profile: Ints  # by average
    yearly: Profiles
    weekly: Profiles  # the days of the week, in daily data


def by_week(demand: Floats) -> Floats:
    """Daily demand as the mean of each 52nd of a year that is over."""
    week = (np.arange(demand.shape[1] + 1) * 52 / 365.25).astype(np.int64)
    starts = np.flatnonzero(np.diff(week, prepend=-1))
    total, known = (
        np.diff(np.pad(v.cumsum(axis=1), ((0, 0), (1, 0)))[:, starts], axis=1)
        for v in (np.nan_to_num(demand), ~np.isnan(demand))
    )
    return np.ascontiguousarray(total / np.where(known >= 4, known, np.nan))


def no_averages(demand: Floats, seasons: Profiles) -> Averages:
    levels = np.empty((len(demand), demand.shape[1] + 1, 0))
    flat = Profiles.of(
        np.ones((len(demand), 0, 2, 1)), np.zeros(0), demand.shape[1], seasons.position * 0
    )
    return Averages(levels, np.zeros(0, np.int64), seasons, flat)


def fit_averages(
    demand: Floats, calendar: Calendar, seasons: Profiles, yearly_seasons: list[SharedSeason]
) -> Averages:
    """`seasons` are the calendar's own. Daily data takes its year from `yearly_seasons`."""
    periods, (_, _, yearly, weekly) = demand.shape[1], no_averages(demand, seasons)
    if calendar.unit == "day":
        weeks = by_week(demand)
        indices = seasonal_indices(weeks, 52, yearly_seasons, extra_working_days(WEEKS, periods))
        refits = np.ceil(refit_periods(52, weeks.shape[1]) * 365.25 / 52)
        position = year_positions(calendar, len(seasons.position))
        yearly, weekly = Profiles.of(indices, refits, periods, position), seasons
    windows = np.array([max(round(years * calendar.year), 2) for years, _ in tuning.AVERAGES])
    profile = np.array([_PROFILES.index(name) for _, name in tuning.AVERAGES])
    averages = Averages(np.empty((len(demand), periods + 1, len(windows))), profile, yearly, weekly)
    _fill_levels(demand, windows, averages)
    return averages


@compiled
def _fill_levels(demand: Floats, windows: Ints, out: Averages) -> None:
    """Demand over its seasonal indices, in each average's window of the last known periods."""
    skus, periods = demand.shape
    yearly, weekly = out.yearly, out.weekly
    when, known_by = np.empty(periods, np.int64), np.empty(periods + 1, np.int64)
    total, weight = np.empty(periods + 1), np.empty(periods + 1)
    for s in range(skus):
        known_by[0] = total[0] = known = 0
        for t in range(periods):
            if not np.isnan(demand[s, t]):
                when[known], total[known + 1] = t, total[known] + demand[s, t]
                known += 1
            known_by[t + 1] = known
        for a in range(len(windows)):
            refit, done, running = -1, 0, 0.0
            for k in range(periods + 1):
                known, by_year, by_week = known_by[k], yearly.refit[k], weekly.refit[k]
                start = max(known - windows[a], 0)
                if by_year + by_week > refit:
                    refit, done, running, weight[start] = by_year + by_week, start, 0.0, 0.0
                for at in range(done, known):
                    running += (
                        yearly.indices[s, by_year, out.profile[a], yearly.position[when[at]]]
                        * weekly.indices[s, by_week, 2, weekly.position[when[at]]]
                    )
                    weight[at + 1] = running
                done = known
                out.levels[s, k, a] = (total[known] - total[start]) / (running - weight[start])
