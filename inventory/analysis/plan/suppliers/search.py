"""The cheapest steps that reach some goals within some limits: a knapsack, by branch and bound."""

from typing import NamedTuple

import numpy as np

from inventory.arrays import Floats, Ints
from inventory.compiled import compiled

# Beyond the first pass. Small cases finish well within it, and large ones keep their best so far.
_MOST_MOVES = 200_000
_SLACK = 1e-9


class Steps(NamedTuple):
    """Listed line by line, none cheaper for its size than the line's step before."""

    line: Ints
    units: Floats
    parts: Floats  # the equal parts of which the last step taken may use only some
    cost: Floats


def cheapest(steps: Steps, gains: Floats, uses: Floats) -> tuple[Floats, float] | None:
    """The units of each line and their cost, or None where no way is found.

    `gains` are line x goal and `uses` line x limit: what a unit adds to each, as a share of it.
    """
    gain, use = (each[steps.line] * steps.units[:, None] for each in (gains, uses))
    useful = np.flatnonzero(gain.sum(axis=1) > 0)
    dearness = steps.cost[useful] / gain[useful].sum(axis=1)
    # Rounding error must not swap two equally dear steps of a line. Complex numbers compare by
    # their real part first, so this is a running maximum within each line.
    dearness = np.maximum.accumulate(steps.line[useful] + 1j * dearness).imag
    order = useful[np.argsort(dearness, kind="stable")]
    line, cost = steps.line[order], steps.cost[order]
    shares = _search(line, steps.parts[order], cost, gain[order], use[order], len(gains))
    if not shares.any():
        return None
    units = np.bincount(line, shares * steps.units[order], len(gains))
    return units.astype(float).round(9), float(shares @ cost)


@compiled
def _search(
    line: Ints, parts: Floats, cost: Floats, gain: Floats, use: Floats, lines: int
) -> Floats:
    """The share taken of each step. Depth first, so the first answer takes the cheapest in turn."""
    count, goals = gain.shape
    gained, spent = np.zeros(count + 1), np.zeros(count + 1)
    for k in range(count):
        gained[k + 1], spent[k + 1] = gained[k] + gain[k].sum(), spent[k] + cost[k]
    best, lowest = np.zeros(count), np.inf
    taken, depth = np.zeros(count, np.int64), 0
    passed = np.full(lines, count)  # the step at which a line was passed over, which closes it
    left, free, paid = np.ones(goals), np.ones(use.shape[1]), 0.0
    at = 0
    for _ in range(2 * count + _MOST_MOVES):
        if at < count and passed[line[at]] < at:
            at += 1
            continue
        wanted, share = 0.0, 0.0
        for goal in range(goals):
            if at < count and left[goal] > _SLACK:
                wanted, share = wanted + left[goal], max(share, left[goal] / gain[at, goal])
        if at < count and paid + _least_cost(gained, spent, at, wanted) < lowest * (1 - _SLACK):
            last = share <= 1 + _SLACK
            share = min(np.ceil(share * parts[at] - 1e-7) / parts[at], 1.0) if last else 1.0
            fits = True
            for limit in range(len(free)):
                fits = fits and share * use[at, limit] <= free[limit] + _SLACK
            if fits and last and paid + share * cost[at] < lowest * (1 - _SLACK):
                lowest = paid + share * cost[at]
                best[:] = 0.0
                best[taken[:depth]] = 1.0
                best[at] = share
            if fits and not last:
                taken[depth], depth, paid = at, depth + 1, paid + cost[at]
                _move(left, gain[at], -1.0)
                _move(free, use[at], -1.0)
            passed[line[at]] = count if fits and not last else at
        elif depth:
            depth -= 1
            for k in range(taken[depth], at):
                if passed[line[k]] == k:
                    passed[line[k]] = count
            at = taken[depth]
            paid, passed[line[at]] = paid - cost[at], at
            _move(left, gain[at], 1.0)
            _move(free, use[at], 1.0)
        else:
            break
        at += 1
    return best


@compiled
def _move(amounts: Floats, by: Floats, sign: float) -> None:
    for k in range(len(amounts)):
        amounts[k] += sign * by[k]


@compiled
def _least_cost(gained: Floats, spent: Floats, at: int, wanted: float) -> float:
    """Of gaining `wanted` from the steps from `at` on, if any of them could be split."""
    end = np.searchsorted(gained, gained[at] + wanted - 2 * _SLACK)
    if end == len(gained):
        return np.inf
    if end <= at:
        return 0.0
    beyond = max(gained[end] - gained[at] - wanted, 0.0) / (gained[end] - gained[end - 1])
    return float(spent[end] - spent[at] - beyond * (spent[end] - spent[end - 1]))
