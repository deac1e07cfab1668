"""Demand classes, ABC and XYZ, all from the history alone."""

from typing import NamedTuple

import numpy as np

from inventory.arrays import Floats, Ints, Texts
from inventory.blocks import on_grid
from inventory.forecasting.smoothing import INTERMITTENT_INTERVAL

DEMAND_CLASSES = np.array(["smooth", "erratic", "intermittent", "lumpy"], dtype=object)
_ERRATIC_SQUARED_CV = 0.49  # Syntetos, Boylan and Croston's cut-off
_XYZ_CV = (0.5, 1.0)
_ABC_SHARES = (0.8, 0.95)
_STEPS, _OCTAVES = 256, 100  # values are ranked in steps of 0.3%, from 2^-40 to 2^60


class Spread(NamedTuple):
    """By SKU, over the values that are not NaN."""

    known: Ints
    mean: Floats
    sd: Floats

    @classmethod
    def of(cls, values: Floats) -> "Spread":
        count = (~np.isnan(values)).sum(axis=1)
        mean = np.nansum(values, axis=1) / np.maximum(count, 1)
        squares = np.nansum((values - mean[:, None]) ** 2, axis=1)
        return cls(count, mean, np.sqrt(squares / np.maximum(count - 1, 1)))

    @property
    def cv(self) -> Floats:
        return self.sd / np.where(self.mean > 0, self.mean, np.nan)


def demand_classes(history: Floats) -> Ints:
    """Positions in DEMAND_CLASSES."""
    sizes = Spread.of(np.where(history > 0, history, np.nan))
    known = (~np.isnan(history)).sum(axis=1)
    seldom = (known >= INTERMITTENT_INTERVAL * sizes.known) & (known > 0)
    return 2 * seldom + (sizes.cv**2 >= _ERRATIC_SQUARED_CV)


def xyz_classes(cv: Floats) -> Texts:
    return np.array(["X", "Y", "Z"], dtype=object)[np.searchsorted(_XYZ_CV, cv)]


def value_histogram(values: Floats) -> Floats:
    """How many SKUs are of each size. It adds up over blocks, where a sorted list would not."""
    return np.bincount(_size(values[values > 0]), minlength=_STEPS * _OCTAVES).astype(float)


def abc_limits(histogram: Floats) -> Floats:
    """The smallest sizes in A and in B: A holds the top 80% of value, and B the next 15%."""
    value = histogram * 2.0 ** (np.arange(len(histogram)) / _STEPS)
    above = (np.cumsum(value[::-1])[::-1] - value) / max(value.sum(), 1e-300)
    return np.array([np.argmax(on_grid(above, 40) < share) for share in _ABC_SHARES], dtype=float)


def smallest_in_a(limits: Floats) -> float:
    return float(2.0 ** (limits[0] / _STEPS - 40))


def abc_classes(values: Floats, limits: Floats) -> Texts:
    size = np.where(values > 0, _size(np.where(values > 0, values, 1.0)), -1)
    return np.array(["A", "B", "C"], dtype=object)[(size[:, None] < limits).sum(axis=1)]


def _size(values: Floats) -> Ints:
    return np.clip((np.log2(values) + 40) * _STEPS, 0, _STEPS * _OCTAVES - 1).astype(np.int64)
