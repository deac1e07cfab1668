"""What an ERP will order with the exported levels, against what the plan does."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from inventory.reporting.plan_tables import Column, Titled
from inventory.reporting.text import count, number, share

_SAME = 1e-3  # levels are written to four decimals


class OrderCheck(NamedTuple):
    """`by_sku` has `sku`, `plan` and `erp`. `differences` has the largest first."""

    sentence: str
    by_sku: pd.DataFrame
    differences: Titled


def check_orders(levels: pd.DataFrame, ordered: pd.Series, system: str) -> OrderCheck | None:
    """`ordered` has the rows of `levels` that were written.

    `levels` also has `miscounted`: the system's inventory position less the plan's.
    """
    if ordered.isna().all():
        return None
    rows = levels.assign(erp=ordered.reindex(levels.index, fill_value=0.0))
    rows = rows.rename(columns={"planned": "plan"}).dropna(subset=["plan", "erp"])
    rows = rows.assign(difference=rows["erp"] - rows["plan"], why=_causes(rows, ordered.index))
    apart = rows[rows["difference"].abs() > _SAME]
    apart = apart.sort_values("difference", key=abs, ascending=False, kind="stable")
    columns = {
        "sku": Column("SKU"),
        "plan": Column("Plan orders", "units"),
        "erp": Column("ERP orders", "units", "From the stock and open orders that the plan has."),
        "difference": Column("Difference", "units"),
        "why": Column("Why"),
    }
    table = pd.DataFrame({column.title: apart[name] for name, column in columns.items()})
    differences = Titled(table.reset_index(drop=True), {c.title: c for c in columns.values()})
    return OrderCheck(
        _sentence(rows, len(apart), system), rows[["sku", "plan", "erp"]], differences
    )


def _causes(rows: pd.DataFrame, written: pd.Index) -> np.ndarray:
    packs = rows["erp"] / rows["pack_size"]
    causes = {
        "Not in the file": ~rows.index.isin(written),
        "Your edit": rows["edited"],
        "Plan adds to the supplier's order": rows["consolidation"] > 0,
        "Plan waits for a later order to the supplier": rows["consolidation"] < 0,
        "ERP counts a late or overdue order": rows["miscounted"] > _SAME,
        "ERP ignores an overdue order": rows["miscounted"] < -_SAME,
        "Plan holds some back": (rows["held_back"] > 0) & (rows["erp"] > rows["plan"]),
        "ERP orders, plan does not": rows["plan"] == 0,
        "Plan orders, ERP does not": rows["erp"] == 0,
        "Below your MOQ": rows["erp"] < rows["moq"],
        "Not whole packs": (packs - packs.round()).abs() > 1e-6,
    }
    return np.select(list(causes.values()), list(causes), "ERP sizes orders its own way")


def _sentence(rows: pd.DataFrame, apart: int, system: str) -> str:
    def order(quantities: pd.Series) -> str:
        skus, total = int((quantities > 0).sum()), float(quantities.sum())
        units = f"{number(total)} unit{'s' * (total != 1)}"
        return f"{units} of {count(skus, 'SKU')}" if skus else "nothing"

    start = f"With these levels and the plan's stock, {system} will order {order(rows['erp'])}"
    if not apart:
        return f"{start}, as the plan does."
    gap = rows["erp"].sum() / (rows["plan"].sum() or np.nan) - 1
    size = f" That is {share(abs(gap))} {'more' if gap > 0 else 'less'}." * bool(abs(gap) >= 5e-4)
    return (
        f"{start}, where the plan orders {order(rows['plan'])}.{size} "
        f"They differ for {count(apart, 'SKU')}."
    )
