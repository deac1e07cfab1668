"""The lines that were added, raised, cut or held back for their supplier's order."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from inventory.analysis.plan.suppliers.consolidate import Change
from inventory.arrays import Texts
from inventory.pipeline.item_layers import Columns

ADDED, RAISED, CUT, HELD = "added", "raised", "cut", "held back"
_NONE = Change(0.0, "", np.nan, np.nan)


def change_columns(skus: Texts, changes: Mapping[str, Change]) -> Columns:
    found = [changes.get(sku, _NONE) for sku in skus]
    return {
        name: np.array([change[at] for change in found], object if name == "reason" else float)
        for at, name in enumerate(Change._fields)
    }


def change_table(by_sku: pd.DataFrame) -> pd.DataFrame:
    """By supplier, and those needed soonest first. A line that the planner has edited is theirs."""
    rows = by_sku[(by_sku["consolidation"] != 0) & ~by_sku["edited"]]
    units = rows["consolidation"]
    cases = [rows["suggested"] < 1e-9, units < 0, units < rows["suggested"] - 1e-9]
    kinds = np.select(cases, [HELD, CUT, RAISED], ADDED)
    table = rows[["sku", "supplier", "description"]].assign(
        change=pd.Series(kinds, rows.index, dtype=str),
        reason=rows["consolidated_for"],
        units=units,
        value=units * rows["unit_cost"],
        holding_cost=rows["added_holding_cost"],
        **rows[["needed", "stockout_chance", "product", "location"]],
    )
    return table.sort_values(["supplier", "needed", "sku"], ignore_index=True)
