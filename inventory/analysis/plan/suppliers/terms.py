"""What each supplier asks of a whole order, and what each SKU counts toward that."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from inventory.arrays import Texts
from inventory.pipeline.item_layers import Columns, first_known
from inventory.pipeline.item_master import ItemMaster

# Where rows disagree, the strictest holds.
_STRICTEST = {
    "min_order_value": "max",
    "supplier_order_cost": "max",
    "container_weight": "min",
    "container_volume": "min",
}
_AMOUNTS = ["min_order_value", "supplier_order_cost"]


class Terms(NamedTuple):
    """NaN where there is no such term. Amounts are in `currency`, which is "" for the totals'."""

    min_order_value: float = np.nan
    supplier_order_cost: float = np.nan
    container_weight: float = np.nan
    container_volume: float = np.nan
    currency: str = ""
    rate: float = 1.0  # what one unit of the currency is worth in that of the totals, or NaN

    @property
    def fixed_cost(self) -> float:
        """In the currency of the totals."""
        return self.supplier_order_cost * self.rate


def supplier_terms(items: ItemMaster) -> dict[str, Terms]:
    """Of the suppliers that have any, whether their own row or a SKU's gives them."""
    if not items.has_supplier_terms:
        return {}
    skus = np.array(list(items.by_sku.rows), dtype=object)
    layers = items.layers(skus, np.full(len(skus), "", dtype=object))
    names = np.array(list(items.by_supplier.rows), dtype=object)
    of_supplier = items.by_supplier.look_up(names)
    own = _rows(items, layers).assign(
        priced=~np.isnan(first_known(layers[0]["unit_cost"], layers[1]["unit_cost"]))
    )
    groups = _rows(items, (of_supplier, of_supplier)).assign(priced=False)
    rows = pd.concat([groups, own], ignore_index=True)
    rows = rows[rows["supplier"] != ""]
    found = rows.groupby("supplier").agg(_STRICTEST).dropna(how="all")

    # An amount is in the currency on its row, or else in the one that all the prices are in.
    prices = rows[rows["priced"]].groupby("supplier")["currency"]
    shared = prices.first()[prices.nunique() == 1]
    stating = rows[rows[_AMOUNTS].notna().any(axis=1) & (rows["stated"] | rows["priced"])]
    stating = stating.sort_values(_AMOUNTS, ascending=False, kind="stable")
    currencies = shared.to_dict() | stating.groupby("supplier")["currency"].first().to_dict()
    rates = rows.groupby(["supplier", "currency"])["rate"].first().to_dict()
    terms = {}
    for name, *figures in found.itertuples():
        code = currencies.get(name, "")
        rate = rates.get((name, code), np.nan) if code else 1.0
        terms[str(name)] = Terms._make([*figures, code, rate])
    return terms


def _rows(items: ItemMaster, layers: tuple[Columns, ...]) -> pd.DataFrame:
    own, (code, rate) = layers[0], items.exchange(layers)
    stated = (own["currency"] != "") | (layers[1]["currency"] != "")
    columns = {name: own[name] for name in ("supplier", *_STRICTEST)}
    return pd.DataFrame(columns | {"currency": code, "rate": rate, "stated": stated})


def terms_by_sku(terms: Mapping[str, Terms], suppliers: Texts) -> pd.DataFrame:
    which, names = pd.factorize(suppliers)
    table = pd.DataFrame([terms.get(name, Terms()) for name in names], columns=Terms._fields)
    return table.take(which).reset_index(drop=True)


def counted(terms: pd.DataFrame, item: Columns, unit_cost: np.ndarray) -> np.ndarray:
    """SKU x 3: what a unit adds to the order's value, in the terms' currency, weight and volume."""
    same = item["currency"] == terms["currency"].to_numpy(object)
    price = np.where(same, item["price"], unit_cost / terms["rate"].to_numpy(float))
    return np.column_stack([price, item["unit_weight"], item["unit_volume"]])
