"""What a run of periods without sales means: not yet launched, out of season, dead, or chance.

A silence is put down to chance unless the SKU's own rate of sales makes it implausible.
"""

import math

import numpy as np

from inventory import tuning
from inventory.arrays import Flags, Floats, Ints
from inventory.compiled import compiled, inner
from inventory.model.calendar import Calendar


def long_silence(calendar: Calendar) -> int:
    """The periods in a quarter of a year, and at least three."""
    return max(calendar.year // 4, 3)


@inner
def chance_of_silence(silent: float, sales: float, quiet: float) -> float:
    """Of `silent` periods in a row, for a SKU with `sales` periods with demand and `quiet` without.

    It is the beta-binomial's, with Jeffreys's prior.
    """
    known, quiet = sales + quiet + 1, quiet + 0.5
    return math.exp(
        math.lgamma(quiet + silent)
        - math.lgamma(quiet)
        + math.lgamma(known)
        - math.lgamma(known + silent)
    )


@compiled
def from_launch(demand: Floats, first: Ints, look_back: int) -> Floats:
    """Demand with the time before each SKU's first sale settled, from the periods before `first`.

    Zeros before a launch become unknown. Where the SKU may merely sell seldom, they stay, and up
    to `look_back` blank periods before its first sale count as zeros too.
    """
    settled = demand.copy()
    for s in range(len(demand)):
        launch, zeros, sales, quiet = -1, 0, 0, 0
        for t in range(first[s]):
            if launch >= 0:
                sales, quiet = sales + (demand[s, t] > 0), quiet + (demand[s, t] == 0)
            elif demand[s, t] > 0:
                launch = t
            else:
                zeros += demand[s, t] == 0
        if launch <= 0:
            continue
        start = max(first[s] - look_back, 0)
        silent = zeros if zeros else launch - start
        if silent > 0 and chance_of_silence(silent, sales, quiet) < tuning.LAUNCH_CHANCE:
            settled[s, :launch] = np.nan
        elif zeros == 0 and sales < 2:
            settled[s, start:launch] = 0.0
    return settled


@compiled
def dead_origins(demand: Floats, year: int, shortest: int) -> Flags:
    """SKU x origin: it has not sold for `shortest` periods or more, which chance cannot explain.

    A period that was silent a year earlier too, before sales came back, is its season's doing.
    A small sale revives it only if another came within `shortest` periods before.
    """
    skus, periods = demand.shape
    dead = np.zeros((skus, periods + 1), np.bool_)
    for s in range(skus):
        sales = quiet = silent = unexplained = units = 0.0
        last_sale = last_stray = -1
        for t in range(periods):
            small = dead[s, t] and 0 < demand[s, t] < tuning.STRAY_SALE * units / sales
            if small and t - last_stray > shortest:
                last_stray = t
            elif demand[s, t] > 0:
                # The rate is that of about the last year or two, as sales may have thinned out.
                kept = (1 - 1 / year) ** (silent + 1)
                quiet = kept * quiet + min(silent, year) * (last_sale >= 0)
                units = kept * units + demand[s, t]
                sales, silent, unexplained, last_sale = kept * sales + 1, 0.0, 0.0, t
            elif demand[s, t] == 0:
                silent += 1
                unexplained += not (0 <= t - year < last_sale and demand[s, t - year] == 0)
            if sales > 0 and unexplained >= shortest:
                dead[s, t + 1] = chance_of_silence(unexplained, sales, quiet) < tuning.DEAD_CHANCE
    return dead


def year_positions(calendar: Calendar, periods: int) -> Ints:
    """Where in the year each period lies: in weeks for daily data, and else in periods."""
    if calendar.unit == "day":
        return (np.arange(periods) * 52 / 365.25).astype(np.int64) % 52
    return np.arange(periods) % calendar.year


def off_seasons(history: Floats, calendar: Calendar) -> Flags:
    """SKU x position in the year: it has sold nothing there in any year, and that is its season.

    That takes about two years, in which the periods with sales mostly repeat.
    """
    year, width = calendar.year, min(calendar.year, 52)
    off = np.zeros((len(history), width), dtype=bool)
    sold = np.where(np.isnan(history), np.nan, history > 0)
    rows = np.flatnonzero((sold == 0).sum(axis=1) >= year // 4)
    if calendar.per_year is None or history.shape[1] < 1.5 * year or not len(rows):
        return off
    now, before = sold[rows, year:], sold[rows, :-year]
    paired = ~np.isnan(now + before)
    pairs = paired.sum(axis=1)
    a, b, both = (np.nansum(v * paired, axis=1) for v in (now, before, now * before))
    spread = np.sqrt(np.maximum(a * (pairs - a) * b * (pairs - b), 1.0))
    correlation = (both * pairs - a * b) / spread
    repeats = (correlation >= tuning.SEASON_REPEATS) & (both >= 2) & (pairs >= 0.75 * year)
    # An off-season lasts two months or more. Shorter gaps are a rhythm of ordering.
    off[rows[repeats]] = _silent_stretches(history[rows[repeats]], calendar, max(width // 6, 1))
    return off


def off_seasons_seen_once(history: Floats, calendar: Calendar) -> Flags:
    """As `off_seasons`, from between one and two years, which takes a plainer case.

    The SKU has sold steadily and in quantity for part of the year, has been seen to stop, and has
    sold nothing for half of the year or more. A shorter gap may have been a stock-out.
    """
    year, width = calendar.year, min(calendar.year, 52)
    off, known = np.zeros((len(history), width), dtype=bool), (~np.isnan(history)).sum(axis=1)
    rows = np.flatnonzero(
        (known > year) & (known < 2 * year) & ((history == 0).sum(axis=1) >= year // 2)
    )
    if calendar.per_year is None or not len(rows):
        return off
    past, margin = history[rows], 2 * (width // 26)
    silent = _silent_stretches(past, calendar, width // 2 - margin)
    season = width - silent.sum(axis=1) - margin
    selling_for = in_any_year(past > 0, calendar).sum(axis=1)
    steady = selling_for >= np.maximum(0.8 * season, max(width // 6, 3))
    in_quantity = np.nansum(past, axis=1) >= tuning.SLOW_DEMAND * selling_for
    since_launch = np.cumsum(past > 0, axis=1) > 0
    idle = silent[:, year_positions(calendar, past.shape[1])] & (past == 0) & since_launch
    off[rows] = silent & (steady & in_quantity & (idle.sum(axis=1) >= year // 6))[:, None]
    return off


def in_any_year(flags: Flags, calendar: Calendar) -> Flags:
    """From SKU x period to SKU x position in the year."""
    where = np.eye(min(calendar.year, 52))[year_positions(calendar, flags.shape[1])]
    return flags @ where > 0


def _silent_stretches(history: Floats, calendar: Calendar, shortest: int) -> Flags:
    """SKU x position in the year: it lies in a stretch of `shortest` without sales."""
    near = in_any_year(history > 0, calendar)
    for _ in range(near.shape[1] // 26):  # a season may start a week or two early
        near = near | np.roll(near, 1, axis=1) | np.roll(near, -1, axis=1)
    silent, run = ~near & in_any_year(history == 0, calendar), range(shortest)
    starts = np.all([np.roll(silent, -step, axis=1) for step in run], axis=0)
    return np.asarray(np.any([np.roll(starts, step, axis=1) for step in run], axis=0))
