"""Lot sizes that follow the forecast: Wilson's formula rolled forward, and two dynamic methods."""

import math

import numpy as np

from inventory import tuning
from inventory.arrays import Floats, Ints
from inventory.compiled import compiled, inner

METHODS = ("rolling-wilson", "silver-meal", "wagner-whitin")
ROLLING_WILSON, SILVER_MEAL, WAGNER_WHITIN = range(3)


@inner
def silver_meal(demand: Floats, ordering_cost: float, holding_cost: float) -> int:
    """Silver and Meal (1973): periods that one order covers, while cost per period falls."""
    cost = ordering_cost
    for covered in range(1, len(demand)):
        longer = cost + holding_cost * covered * demand[covered]
        if longer * covered > cost * (covered + 1):
            return covered
        cost = longer
    return len(demand)


@compiled
def wagner_whitin(demand: Floats, ordering_cost: float, holding_cost: float) -> Ints:
    """Wagner and Whitin (1958): for each period, the periods that its cheapest order covers."""
    periods = len(demand)
    cheapest = np.zeros(periods + 1)
    covers = np.ones(periods, np.int64)
    for start in range(periods - 1, -1, -1):
        cheapest[start] = np.inf
        holding = ordered = 0.0
        for last in range(start, periods):
            carrying = holding_cost * (last - start) * demand[last]
            if carrying > ordering_cost:  # that period is better off with an order of its own
                break
            holding, ordered = holding + carrying, ordered + demand[last]
            cost = (ordering_cost if ordered > 0 else 0.0) + holding + cheapest[last + 1]
            if cost < cheapest[start]:
                cheapest[start], covers[start] = cost, last - start + 1
    return covers


@inner
def _rolling_wilson(demand: Floats, ordering_cost: float, holding_cost: float) -> float:
    """Wilson's Q at the mean forecast of the periods that it will cover."""
    total = quantity = 0.0
    for covered in range(1, len(demand) + 1):
        total += demand[covered - 1]
        quantity = math.sqrt(2 * ordering_cost * total / covered / holding_cost)
        if total > 0 and total >= quantity:
            break
    return quantity


@compiled
def rolling_lots(forecasts: Floats, ordering: Floats, holding: Floats, method: int) -> Floats:
    """SKU x origin: the first lot for the forecasts that follow the lead time."""
    skus, origins, horizon = forecasts.shape
    lots = np.zeros((skus, origins))
    ahead = np.empty(max(horizon, 4 * tuning.LONGEST_COVER) + tuning.LONGEST_COVER)
    for s in range(skus):
        for k in range(origins):
            rate = 0.0
            for j in range(horizon):
                ahead[j] = forecasts[s, k, j]
                rate += ahead[j]
            rate /= horizon
            if not rate > 0:
                continue
            cover = math.sqrt(2 * ordering[s] / (holding[s] * rate))
            if method == ROLLING_WILSON or cover > tuning.LONGEST_COVER:
                lots[s, k] = _rolling_wilson(ahead[:horizon], ordering[s], holding[s])
                continue
            # Go on at the mean rate to a whole number of its best lots, so that the end of the
            # horizon neither cuts the first lot nor leaves it a remainder to make up.
            best = max(math.ceil(math.sqrt(cover**2 + 0.25) - 0.5), 1)
            reach = best * max(math.ceil(horizon / best), 4)
            ahead[horizon:reach] = rate
            start = 0
            while method == WAGNER_WHITIN and ahead[start] <= 0:
                start += 1
            if method == SILVER_MEAL:
                covered = silver_meal(ahead[:reach], ordering[s], holding[s])
            else:
                covered = wagner_whitin(ahead[start:reach], ordering[s], holding[s])[0]
            for j in range(start, start + covered):
                lots[s, k] += ahead[j]
    return lots
