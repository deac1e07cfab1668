"""Each supplier's order as it stands, with any edits, against that supplier's terms."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from inventory.analysis.plan.suppliers.consolidate import PENNY, containers_for
from inventory.analysis.plan.suppliers.terms import Terms, counted, terms_by_sku
from inventory.arrays import Floats
from inventory.pipeline.item_layers import Columns

SupplierSums = dict[tuple[str, str], Floats]  # by supplier and currency, as in _PARTS

_MEASURES = ("counted_value", "weight", "volume")
_PARTS = (
    "lines", "units", "value", "unpriced_lines", "value_in_currency", "edited", *_MEASURES,
    *(f"no_{name}" for name in _MEASURES),
)  # fmt: skip


def supplier_sums(by_sku: pd.DataFrame, item: Columns, terms: Mapping[str, Terms]) -> SupplierSums:
    listed = ((by_sku["quantity"] > 0) | by_sku["edited"]).to_numpy()
    rows, item = by_sku[listed], {name: values[listed] for name, values in item.items()}
    suppliers, units = rows["supplier"].to_numpy(object), rows["quantity"].to_numpy()
    counts = counted(terms_by_sku(terms, suppliers), item, rows["unit_cost"].to_numpy())
    ordered = units > 0
    parts = np.column_stack(
        [
            ordered, units, rows["value"], rows["value"].isna() & ordered, units * item["price"],
            rows["edited"], units[:, None] * counts, np.isnan(counts) & ordered[:, None],
        ]
    )  # fmt: skip
    sums: SupplierSums = {}
    for name, code, line in zip(suppliers, item["currency"], np.nan_to_num(parts), strict=True):
        sums[name, code] = sums.get((name, code), 0.0) + line
    return sums


def supplier_table(sums: SupplierSums, terms: Mapping[str, Terms]) -> pd.DataFrame:
    """Largest value first. The minimum, and what is missing to it, are in `terms_currency`."""
    keys = sorted(sums)
    parts = pd.DataFrame(np.reshape([sums[key] for key in keys], (-1, len(_PARTS))), columns=_PARTS)
    names, codes = (pd.Series([key[at] for key in keys], dtype=str) for at in (0, 1))
    total = parts.groupby(names.rename("supplier")).sum()
    total = total[total["lines"] > 0].astype({"lines": int, "unpriced_lines": int})
    currencies = codes[parts["lines"] > 0].groupby(names[parts["lines"] > 0])
    currency = currencies.first().where(currencies.size() == 1, "")
    own = terms_by_sku(terms, total.index.to_numpy(object)).set_axis(total.index)
    own = own.astype(dict.fromkeys(Terms._fields, float) | {"currency": str})
    value, weight, volume = (total[name].where(total[f"no_{name}"] == 0) for name in _MEASURES)
    missing = own["min_order_value"] - value
    holds = own[["container_weight", "container_volume"]].to_numpy()
    load = np.where(np.isnan(holds), 0.0, np.column_stack([weight, volume]) / holds).max(axis=1)
    load = np.where(load > 0, load, np.nan)
    table = total[["lines", "units"]].assign(
        value=total["value"].where(total["unpriced_lines"] < total["lines"]),
        unpriced_lines=total["unpriced_lines"],
        currency=currency,
        value_in_currency=total["value_in_currency"].where(currency != ""),
        min_order_value=own["min_order_value"],
        below_minimum=missing.where(missing > PENNY),
        terms_currency=own["currency"].where(own["min_order_value"].notna(), ""),
        fixed_cost=own["supplier_order_cost"] * own["rate"],
        weight=weight,
        volume=volume,
        containers=containers_for(load),
        last_container=load - containers_for(load) + 1,
        edited=total["edited"] > 0,
        minimum_unknown=value.isna() & (total["counted_value"] < own["min_order_value"] - PENNY),
    )
    return table.reset_index().sort_values(["value", "units"], ascending=False, ignore_index=True)
