"""The length of the season in periods that have no dates, found in all SKUs together.

Left unknown, a season looks like a level that keeps moving, and a forecast chases it too late.
"""

from dataclasses import dataclass

import numpy as np

from inventory import tuning
from inventory.arrays import Floats
from inventory.blocks import on_grid
from inventory.model.calendar import Calendar

# Quarters, days of the week, months, four-week periods and weeks.
CYCLES = (4, 7, 12, 13, 52)


@dataclass(frozen=True)
class CyclicCalendar(Calendar):
    cycle: int = 1

    @property
    def season(self) -> int:
        return self.cycle


def cycle_sums(history: Floats) -> Floats:
    """For each of CYCLES: the products of changes in demand that far apart, and their number.

    Changes are used, since in a trend every level is like every other.
    """
    changes = np.diff(history, axis=1)
    known = np.maximum((~np.isnan(changes)).sum(axis=1, keepdims=True), 1)
    changes = changes - np.nansum(changes, axis=1, keepdims=True) / known
    size = np.sqrt(np.nansum(changes**2, axis=1, keepdims=True) / known)
    largest = np.nan_to_num(history).max(axis=1, keepdims=True, initial=0)
    scaled = on_grid(changes / np.where(size > 1e-9 * largest, size, np.nan), 10)
    products = [scaled[:, cycle:] * scaled[:, :-cycle] for cycle in CYCLES]
    return np.array([(np.nansum(each), (~np.isnan(each)).sum()) for each in products])


def with_cycle(calendar: Calendar, sums: Floats) -> Calendar:
    """`calendar` itself if no cycle stands out from chance."""
    pairs = np.maximum(sums[:, 1], 1)
    evidence = sums[:, 0] / pairs - tuning.CYCLE_DOUBT / np.sqrt(pairs)
    if evidence.max() <= tuning.WEAKEST_CYCLE:
        return calendar
    cycle = CYCLES[int(np.argmax(evidence >= tuning.SHORTER_CYCLE * evidence.max()))]
    return CyclicCalendar(calendar.unit, calendar.start, calendar.first_number, cycle)
