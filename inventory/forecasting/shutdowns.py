"""Periods in which a location was shut: nearly all of its SKUs fell silent together.

They say nothing about any one SKU. A silence that comes every year is a season instead.
"""

import numpy as np

from inventory import tuning
from inventory.arrays import Flags, Floats
from inventory.model.calendar import Calendar
from inventory.model.portfolio import Portfolio

Shutdowns = dict[str, Flags]  # by location, "" for a file that has none, and then by period


def selling_counts(block: Portfolio) -> dict[str, Floats]:
    """By location and period: the SKUs that sold."""
    sold = block.demand > 0
    if block.parts is None:
        return {"": sold.sum(axis=0, dtype=float)}
    names, which = np.unique(block.locations, return_inverse=True)
    return {name: sold[which == at].sum(axis=0, dtype=float) for at, name in enumerate(names)}


def find_shutdowns(counts: dict[str, Floats], calendar: Calendar, history: int) -> Shutdowns:
    """The `history` is judged as a whole, and each later period on those before it."""
    found = {name: _shut(selling, calendar.year, history) for name, selling in counts.items()}
    return {name: shut for name, shut in found.items() if shut.any()}


def shut_periods(block: Portfolio, shutdowns: Shutdowns) -> Flags:
    """SKU x period: it sold nothing while its location was shut."""
    shut = np.zeros(block.demand.shape, dtype=bool)
    for name in shutdowns.keys() & set(block.locations):
        shut[block.locations == name] = shutdowns[name]
    return shut & ~(block.demand > 0)


def _shut(selling: Floats, year: int, history: int) -> Flags:
    """Two months of silence make a shutdown. What lasts over half a year is taken to be final."""
    periods, shortest = np.arange(len(selling)), max(year // 6, 1)
    since = np.maximum(periods - year, 0)
    so_far = np.r_[0.0, selling.cumsum()]
    usual = (so_far[periods] - so_far[since]) / np.maximum(periods - since, 1)
    shut, stop = np.zeros(len(selling), dtype=bool), 0
    for start in np.flatnonzero(
        (selling <= tuning.QUIET_SHARE * usual) & (usual >= tuning.FEWEST_FOR_SHUTDOWN)
    ):
        if start < stop:
            continue
        stop = int(
            start + np.append(selling[start:] > tuning.QUIET_SHARE * usual[start], True).argmax()
        )
        seen = min(stop, history) - start
        if stop - start < shortest or seen > year // 2:
            continue
        run = periods[start if seen >= shortest else start + shortest - 1 : stop]
        # The same time in the years on either side, as far as it is known.
        others = start + np.arange(shortest) + [[-year], [year]]
        others = others[(others >= 0) & (others < max(history, start))]
        # Without one it may be a season, unless it still lasts and would pass for the end.
        unusual = selling[others].mean() > usual[start] / 2 if len(others) else stop >= history
        shut[run[run < start + year // 2]] = unusual
    return shut
