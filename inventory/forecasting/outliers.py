"""Winsorising: a one-off bulk order is capped before anything is learned from it."""

import math

import numpy as np

from inventory import tuning
from inventory.arrays import Flags, Floats, Ints
from inventory.compiled import compiled, inner


@inner
def _limit(sizes: Floats) -> float:
    """What a demand must exceed to be an outlier among these, which are sorted and above 0."""
    top = sizes[-1]
    if len(sizes) < tuning.SALES_TO_JUDGE_BY:
        return tuning.OUTLIER_TIMES_FEW_SALES * top + tuning.OUTLIER_SPARE_UNITS
    total = squares = 0.0
    for size in sizes:
        total += size
    mean = total / len(sizes)
    for size in sizes:
        squares += (size - mean) ** 2
    spread = tuning.OUTLIER_DEVIATIONS * math.sqrt(squares / (len(sizes) - 1))
    return top + max(top, spread) + tuning.OUTLIER_SPARE_UNITS


@inner
def _is_bulk(demand: Floats, t: int, limit: float, high: float, year: int) -> bool:
    """Whether period t is one order over `limit`, or half of one, and not a step or a season.

    Those stay `high` for a third period, or are so about a year away too.
    """
    start, stop, slack = t, t + 1, year // 26
    while start > 0 and demand[start - 1] > high:
        start -= 1
    while stop < len(demand) and demand[stop] > high:
        stop += 1
    for other in range(len(demand)):
        if demand[other] > high and abs(abs(other - t) - year) <= slack:
            return False
    # A peak in a time of year that was seen only once may be the season's, and a long one more so.
    seen_once = t < year and t + year >= len(demand)
    for _ in range((stop - start) * seen_once):
        limit *= tuning.OUTLIER_DOUBT
    if stop - start == 2 and stop == len(demand):
        limit *= tuning.STEP_DOUBT
    return stop - start <= 2 and max(demand[start], demand[stop - 1]) > limit


@inner
def _cap(demand: Floats, start: int, year: int, sizes: Floats, capped: Floats) -> None:
    """Cap the outliers from `start` on, judged against all the rest of `demand`."""
    count = peak = 0
    for t, value in enumerate(demand):
        if value > 0:
            peak = t if count == 0 or value > demand[peak] else peak
            at = count
            while at > 0 and sizes[at - 1] > value:
                sizes[at], at = sizes[at - 1], at - 1
            sizes[at], count = value, count + 1
    most = 1 + count // tuning.SALES_FOR_EACH_OUTLIER
    for beside in (peak - 1, peak + 1):  # the two largest side by side are one order
        if count > 2 and 0 <= beside < len(demand) and demand[beside] == sizes[count - 2]:
            most = max(most, 2)
    for outliers in range(min(most, 3, count - 2), 0, -1):
        rest = sizes[: count - outliers]
        limit = _limit(rest)
        if sizes[count - outliers] <= limit:
            continue
        for t in range(start, len(demand)):
            if demand[t] > limit and _is_bulk(demand, t, limit, (rest[-1] + limit) / 2, year):
                capped[t] = rest[-1] if len(rest) >= tuning.SALES_TO_JUDGE_BY else limit
        return


@compiled
def winsorised(demand: Floats, promoted: Flags, first: Ints, year: int) -> Floats:
    """Demand with each outlier brought down to the highest of the SKU's other demands.

    The periods before `first` are judged together, and each later one against those before it.
    A `promoted` period is left alone and sets no record.
    """
    capped, usual = demand.copy(), np.empty(demand.shape[1])
    sizes, highest = np.empty(demand.shape[1]), np.empty(3)
    for s in range(len(demand)):
        for t in range(len(usual)):
            usual[t] = np.nan if promoted[s, t] else demand[s, t]
        _cap(usual[: first[s]], 0, year, sizes, capped[s])
        highest[:] = 0.0  # rising; only a demand far above the third can be an outlier
        for t in range(len(usual)):
            if t >= first[s] and usual[t] > 2 * highest[0] + tuning.OUTLIER_SPARE_UNITS:
                _cap(usual[: t + 1], t, year, sizes, capped[s])
            for place in range(3):
                if usual[t] > highest[place]:
                    highest[max(place - 1, 0)], highest[place] = highest[place], usual[t]
    return capped
