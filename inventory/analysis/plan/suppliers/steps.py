"""The steps by which a line can grow or shrink, with costs by when their units are needed."""

import numpy as np

from inventory.analysis.plan.suppliers.lines import Lines
from inventory.analysis.plan.suppliers.search import Steps
from inventory.arrays import Floats
from inventory.compiled import compiled

_MOST_STEPS = 40  # for one line. Where it could take more packs, a step is several
_LAST_RESORT = 1e6  # any cut that takes no risk comes before one that does


def needed_in(lines: Lines, added: Floats) -> Floats:
    """SKU x any: the time until it falls below its re-order point, with so much added."""
    return along_rows(lines.spare[:, None] + added, lines.sold, lines.ahead)


def steps_up_to(lines: Lines, most: Floats) -> Steps:
    """The least that each line can add, and then packs, for as long as it stays within `most`."""
    offered = most >= lines.first - 1e-9
    packs = np.floor((most - lines.first) / lines.pack + 1e-6).clip(0) * offered
    parts = np.column_stack([offered, _in_steps(packs)])
    units = np.column_stack([offered * lines.first, parts[:, 1:] * lines.pack[:, None]])
    before_the_middle = units.cumsum(axis=1) - units + (parts - 1) / 2 * lines.pack[:, None]
    # The review that would have ordered them comes half an interval later, on average.
    early = needed_in(lines, before_the_middle) + lines.review[:, None] / 2
    at = np.nonzero(parts)
    return Steps(at[0], units[at], parts[at], (units * early * lines.holding_cost[:, None])[at])


def steps_down(lines: Lines, size: Floats) -> Steps:
    """Packs of each line's surplus, those needed last first, and then the rest if it can wait.

    `size` is a unit's share of a container. The costs only rank the steps.
    """
    parts = _in_steps(np.rint(lines.surplus / lines.pack))
    units = parts * lines.pack[:, None]
    needed = needed_in(lines, units / 2 - units.cumsum(axis=1)) + lines.review[:, None] / 2
    cost = np.column_stack(
        [units * size[:, None] / needed, _LAST_RESORT * (lines.more_risk + 1e-3)]
    )
    parts = np.column_stack([parts, lines.can_wait & (lines.due > 0)])
    at = np.nonzero(parts)
    return Steps(
        at[0], np.column_stack([units, lines.due - lines.surplus])[at], parts[at], cost[at]
    )


def _in_steps(packs: Floats) -> Floats:
    """SKU x step: the packs in each."""
    stride = np.ceil(packs / _MOST_STEPS).clip(1)
    return np.diff(np.minimum(stride[:, None] * np.arange(_MOST_STEPS + 1), packs[:, None]))


def holding_cost(lines: Lines, added: Floats) -> Floats:
    steps = steps_up_to(lines, added)
    return np.bincount(steps.line, steps.cost, len(lines)).astype(float)


@compiled
def along_rows(at: Floats, known: Floats, values: Floats) -> Floats:
    """Linear interpolation in each row's own table, which holds its ends beyond them."""
    found = np.empty(at.shape)
    for row in range(len(at)):
        for k in range(at.shape[1]):
            above = np.searchsorted(known[row], at[row, k], side="right")
            low, high = max(above - 1, 0), min(above, known.shape[1] - 1)
            width = known[row, high] - known[row, low]
            share = (at[row, k] - known[row, low]) / width if width > 0 else 0.0
            found[row, k] = values[row, low] + share * (values[row, high] - values[row, low])
    return found
