"""Excess at one location that would spare a purchase at another."""

import numpy as np
import pandas as pd

COLUMNS = ("product", "from_location", "to_location", "quantity", "value", "from_sku", "to_sku")


def find_transfers(by_sku: pd.DataFrame) -> pd.DataFrame:
    """The locations most likely to run out are served first, from the largest excess."""
    located = by_sku[by_sku["location"] != ""]
    givers = located[located["spare"] > 0].sort_values(["spare", "sku"], ascending=[False, True])
    # What only fills a supplier's order is not needed, so no transfer could spare it.
    located = located.assign(wanted=located["suggested"] - located["consolidation"].clip(lower=0))
    takers = located[(located["wanted"] > 0) & located["product"].isin(givers["product"])]
    takers = takers.sort_values(["stockout_chance", "sku"], ascending=[False, True])
    spare = dict(zip(givers["sku"], givers["spare"], strict=True))
    offers: dict[str, list[tuple[str, str]]] = {}
    for product, location, sku in givers[["product", "location", "sku"]].to_numpy():
        offers.setdefault(product, []).append((location, sku))
    rows = []
    for taker in takers.to_dict("records"):
        wanted = taker["wanted"]
        for location, sku in offers[taker["product"]]:
            if (units := min(wanted, spare[sku])) > 0:
                wanted, spare[sku] = wanted - units, spare[sku] - units
                places = taker["product"], location, taker["location"]
                rows.append((*places, units, units * taker["unit_cost"], sku, taker["sku"]))
    return pd.DataFrame(rows, columns=list(COLUMNS)).astype({"quantity": float, "value": float})


def beside_orders(by_sku: pd.DataFrame, transfers: pd.DataFrame) -> pd.DataFrame:
    """With each SKU's transfers filled in. Its order stands until the planner changes it."""
    if transfers.empty:
        return by_sku
    into = transfers.groupby("to_sku")
    units = by_sku["sku"].map(into["quantity"].sum())
    source = by_sku["sku"].map(into["from_location"].agg(", ".join)).fillna("")
    warning = by_sku["warning"].to_numpy(object).copy()
    for row in np.flatnonzero(units.notna()):
        text = f"Moving {units.iloc[row]:,.12g} from {source.iloc[row]} would spare buying them."
        warning[row] = f"{warning[row]} {text}".strip()
    return by_sku.assign(transfer=units, transfer_from=source, warning=warning)
