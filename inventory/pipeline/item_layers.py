"""The item table's rows for SKUs, suppliers or classes, looked up for a block at a time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from inventory.arrays import Floats, Texts
from inventory.model.supply import ITEM_NUMBER_COLUMNS, ITEM_TEXT_COLUMNS

_TEXTS = [name for name in ITEM_TEXT_COLUMNS if name != "sku"]
Columns = dict[str, np.ndarray]


@dataclass(frozen=True, eq=False)
class Layer:
    """Rows found by a key. Each column ends in an empty value, for keys that have no row."""

    rows: dict[str, int]
    columns: Columns

    @classmethod
    def of(cls, table: pd.DataFrame, key: str) -> "Layer":
        columns = {n: np.append(table[n].to_numpy(float), np.nan) for n in ITEM_NUMBER_COLUMNS}
        columns |= {name: np.append(table[name].to_numpy(object), "") for name in _TEXTS}
        return cls({name: row for row, name in enumerate(table[key]) if name}, columns)

    def look_up(self, keys: Texts) -> Columns:
        rows = np.full(len(keys), -1)
        if self.rows:
            rows[:] = [self.rows.get(key, -1) for key in keys]
        return {name: values[rows] for name, values in self.columns.items()}


NO_ROWS = Layer(
    {},
    {name: np.array([np.nan]) for name in ITEM_NUMBER_COLUMNS}
    | {name: np.array([""], dtype=object) for name in _TEXTS},
)


def first_known(*choices: Floats) -> Floats:
    """For each SKU, the first of the choices that is not NaN."""
    chosen = choices[0]
    for choice in choices[1:]:
        chosen = np.where(np.isnan(chosen), choice, chosen)
    return chosen
