"""Effective lead times under order crossover, when a later order can arrive first."""

import numpy as np

from inventory import tuning
from inventory.arrays import Floats, Ints
from inventory.compiled import compiled, inner

_CELLS = 24


@inner
def _seen_at_delivery(
    values: Floats, shares: Floats, interval: int, room: Floats, leads: Floats, weights: Floats
) -> None:
    """Fill in the effective lead time of a delivery, with an order every `interval` periods.

    Each later order that came first shortens the wait by one interval, and each earlier one still
    out lengthens it. Orders that arrive together are one delivery, counted for the earliest.
    """
    low, span = values[0], values[-1] - values[0]
    reach = int((span + tuning.TOGETHER) / interval)
    chance, total = room[: 2 * reach + 3], 0.0
    leads[:], weights[:] = 0.0, 0.0
    for j in range(len(values)):
        chance[:] = 0.0
        chance[reach + 1] = shares[j]
        for other in range(1, reach + 1):
            first = still_out = together = 0.0
            for i in range(len(values)):
                first += shares[i] * (values[i] + other * interval <= values[j] - tuning.TOGETHER)
                late = values[i] - other * interval - values[j]
                still_out += shares[i] * (late >= tuning.TOGETHER)
                together += shares[i] * (abs(late) < tuning.TOGETHER)
            for n in range(len(chance) - 1):
                chance[n] = chance[n] * (1 - first) + chance[n + 1] * first
            for n in range(len(chance) - 1, 0, -1):
                chance[n] = chance[n] * (1 - still_out - together) + chance[n - 1] * still_out
        for n in range(len(chance)):
            if chance[n] > 1e-12:
                lead = min(max(values[j] + (n - reach - 1) * interval, low), low + span)
                cell = int((lead - low) / span * (len(leads) - 1) + 0.5)
                leads[cell] += chance[n] * lead
                weights[cell] += chance[n]
                total += chance[n]
    used = 0
    for cell in range(len(leads)):
        if weights[cell] > 0:
            lead, weight = leads[cell] / weights[cell], weights[cell] / total
            leads[cell] = weights[cell] = 0.0
            leads[used], weights[used] = min(lead, low + span), weight
            used += 1


def effective_lead_times(values: Floats, shares: Floats, intervals: Ints) -> tuple[Floats, Floats]:
    """Values and probabilities, SKU x origin x cell, for the order interval at each origin."""
    span = values[:, -1] - values[:, 0]
    crossing = intervals < span[:, None] + tuning.TOGETHER
    crosses, width = crossing.any(axis=1), values.shape[1]
    if crosses.any():
        whole = not (values[crosses] % 1).any()
        width = max(width, min(int(span[crosses].max()) + 1, _CELLS) if whole else _CELLS)
    leads, weights = np.zeros((2, *intervals.shape, width))
    chance = np.empty(2 * int(span.max(initial=0) + tuning.TOGETHER) + 3)
    _fill_in(values, shares, intervals * crossing, chance, np.empty((2, _CELLS)), leads, weights)
    return leads, weights


@compiled
def _fill_in(
    values: Floats,
    shares: Floats,
    intervals: Ints,
    chance: Floats,
    cells: Floats,
    leads: Floats,
    weights: Floats,
) -> None:
    """An interval of 0 stands for one so long that orders cannot cross."""
    for s in range(len(intervals)):
        worked_out = 0
        for k in range(intervals.shape[1]):
            if intervals[s, k] == 0:
                for j in range(values.shape[1]):
                    leads[s, k, j], weights[s, k, j] = values[s, j], shares[s, j]
                continue
            if intervals[s, k] != worked_out:
                worked_out = intervals[s, k]
                _seen_at_delivery(values[s], shares[s], worked_out, chance, cells[0], cells[1])
            for j in range(min(leads.shape[2], _CELLS)):
                leads[s, k, j], weights[s, k, j] = cells[0, j], cells[1, j]
