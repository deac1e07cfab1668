"""From the rows of item and stock tables to one row for each SKU, with its batches and closures."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from inventory.model.supply import (
    CLOSURE_COLUMNS,
    ITEM_COLUMNS,
    ITEM_TEXT_COLUMNS,
)
from inventory.readers.findings import Findings, quoted
from inventory.readers.interpretation import TableQuestion
from inventory.readers.master_data.catalogue import Catalogue, codes_as_spelt
from inventory.readers.master_data.items import read_items
from inventory.readers.master_data.stock import COMING, HELD
from inventory.readers.master_data.stock_rows import continue_skus, counted_stock
from inventory.readers.master_data.table import MasterTable
from inventory.readers.master_data.units import answer_for, is_container, is_piece, packaging_of

ATTRIBUTES = [*(name for name in ITEM_COLUMNS if name not in HELD), "case_size"]
_TERMS = {"lead_time", "moq", "supplier", "reorder_point", "csl"}


@dataclass(eq=False)
class ItemRows:
    """One table's rows for the demand's SKUs, indexed by their number in `master`."""

    master: MasterTable
    rows: pd.DataFrame
    is_stock_list: bool


def item_rows(master: MasterTable, catalogue: Catalogue, kind: str) -> tuple[ItemRows, Catalogue]:
    """Also the catalogue, with the successors that have no demand yet."""
    continue_skus(master)
    rows = read_items(master, kind == "stock").assign(**codes_as_spelt(master, catalogue))
    named = (rows[["sku", "supplier", "abc"]] != "").any(axis=1)
    master.findings.each(
        "row[s] with no SKU, supplier or ABC class",
        "left out",
        np.flatnonzero(~named),
        lambda k: master.detail(k, "sku"),
    )
    replaced, size = rows[rows["successor"] != ""], -1
    while size < len(catalogue.parts) and len(replaced):
        size = len(catalogue.parts)
        catalogue = catalogue.successors(catalogue.matched(master, replaced, Findings()))[1]
    rows = catalogue.matched(master, rows[named], master.findings)
    rows = rows[rows["known"]].copy()
    rows["successor"] = _without_circles(master, rows, catalogue.successors(rows)[0])
    placeless = rows["shared"].to_numpy() & rows[HELD + COMING].notna().any(axis=1).to_numpy()
    if placeless.any():
        master.findings.note(
            "Stock on hand was not used: it must be given for each SKU, not for a product."
        )
        rows.loc[placeless, HELD + COMING] = np.nan
    is_stock_list = kind == "stock" or not _TERMS & set(master.roles.values())
    return ItemRows(master, rows, is_stock_list), catalogue


def _without_circles(master: MasterTable, rows: pd.DataFrame, successors: np.ndarray) -> np.ndarray:
    if not (successors != "").any():
        return successors
    following = {sku: new for sku, new in zip(rows["sku"], successors, strict=True) if new}

    def returns(sku: str) -> bool:
        seen, step = set(), following.get(sku)
        while step and step != sku and step not in seen:
            seen.add(step)
            step = following.get(step)
        return step == sku

    circular = np.array([returns(sku) for sku in rows["sku"]], bool)
    bad = np.isin(np.arange(len(master.rows)), rows.index[circular])
    master.blank("successor", np.zeros(len(bad)), bad, "a SKU that does not lead back to this one")
    return np.where(circular, "", successors)


def attributes(tables: list[ItemRows]) -> pd.DataFrame:
    """One row for each SKU or group, without its stock. An earlier table wins over a later one."""
    merged = [_one_row_each(table) for table in tables]
    items = merged[0]
    for later in merged[1:]:
        items = items.reindex(items.index.union(later.index, sort=False))
        later = later.reindex(items.index)
        # These mean something only together, so they come from one table.
        for lead, *others in (
            ("unit_cost", "currency", "exchange_rate"),
            ("lead_time", "lead_time_sd", "lead_time_unit"),
        ):
            later.loc[items[lead].notna(), others] = np.nan
        items = items.where(items.notna(), later)
    return _attribute_table(items, "", pd.RangeIndex(len(items)))


def _attribute_table(rows: pd.DataFrame, blank: str | float, index: pd.Index) -> pd.DataFrame:
    """Texts as objects, with `blank` where there is none, and the rest as floats."""
    texts = rows[list(ITEM_TEXT_COLUMNS)].to_numpy(object, copy=True)
    texts[pd.isna(texts) | (texts == "")] = blank
    numbers = [name for name in ATTRIBUTES if name not in ITEM_TEXT_COLUMNS]
    parts = [
        pd.DataFrame(texts, columns=list(ITEM_TEXT_COLUMNS), dtype=object),
        pd.DataFrame(rows[numbers].to_numpy(float), columns=numbers),
    ]
    return pd.concat(parts, axis=1)[ATTRIBUTES].set_axis(index)


def _one_row_each(table: ItemRows) -> pd.DataFrame:
    """Rows for one SKU or group complete each other. Where they disagree, the value is unknown."""
    master, rows = table.master, table.rows
    key = rows["sku"].where(rows["sku"] != "", "\n" + rows["supplier"] + "\n" + rows["abc"])
    values = _attribute_table(rows, np.nan, pd.Index(key, dtype=object, name="key"))
    if not values.index.has_duplicates:
        return values
    groups = values.groupby(level=0, sort=False)
    merged, clashes = groups.first(), groups.nunique() > 1
    clashes[["description", "product_code"]] = False
    for name in ("lead_time", "lead_time_sd"):
        clashes[name] |= clashes["lead_time_unit"] & merged[name].notna()
    if master.position("batch") is not None or master.position("location") is not None:
        weight = rows["on_hand"].clip(lower=0).to_numpy() * values["unit_cost"].notna()
        mean = (values["unit_cost"] * weight).groupby(level=0).sum() / weight.groupby(level=0).sum()
        averaged = clashes["unit_cost"] & mean.reindex(merged.index).notna()
        if averaged.any():
            master.findings.note("Unit costs that differ by batch or place were averaged by stock.")
            merged["unit_cost"] = merged["unit_cost"].mask(averaged, mean)
            clashes["unit_cost"] &= ~averaged
    clashes["unit_cost"] |= clashes["currency"] & merged["unit_cost"].notna()
    reported = clashes.drop(columns=["location_code", "case_size"])
    first_row = dict(zip(key[::-1], rows.index[::-1], strict=True))
    cases = [
        (reported.index[row], master.header(reported.columns[k]) or reported.columns[k])
        for row, k in np.argwhere(reported.to_numpy())
    ]
    master.findings.each(
        "value[s] on which the rows for one SKU or group disagree",
        "left empty",
        cases,
        lambda case: ("", " ".join(case[0].split()), f"'{case[1]}'"),
        "Keep one row for each.",
    )
    master.warnings += [
        (first_row[code], f"Its rows disagree on '{header}', which was left empty.")
        for code, header in cases
    ]
    return merged.mask(clashes)


def infer_stock_units(table: ItemRows, items: pd.DataFrame) -> None:
    """Where no column names the stock unit, it is the smallest that the SKU's rows are in."""
    master, rows = table.master, table.rows
    if master.position("unit") is None:
        return
    own = rows.assign(unit=master.texts("unit")[rows.index])
    own = own[(own["unit"] != "") & own["sku"].isin(items["sku"][items["stock_unit"] == ""])]
    size = [(not is_piece(unit)) + is_container(unit) for unit in own["unit"]]
    own = own.iloc[np.argsort(size, kind="stable")].drop_duplicates("sku")
    packed = packaging_of(own, items)[["purchase_factor", "case_size"]].max(axis=1) > 1
    units = {}
    for k, sku, unit, has_packs in zip(own.index, own["sku"], own["unit"], packed, strict=True):
        answer = answer_for(master, unit)
        if has_packs and is_container(unit) and not answer:
            raise TableQuestion(
                f"{master.table.name}: {sku} is in {quoted([unit])} "
                f"({master.detail(k, 'unit')[0]}), and has a pack size. Does the demand count "
                f"whole ones too ({unit}=1), or the units in them ({unit}=pack)?",
                "unit_holds",
                [f"{unit}=1", f"{unit}=pack"],
            )
        units[sku] = unit if answer in ("", "1") else ""
    inferred = np.array([units.get(sku, "") if sku else "" for sku in items["sku"]], dtype=object)
    items["stock_unit"] = items["stock_unit"].where(items["stock_unit"] != "", inferred)


def stock_rows(table: ItemRows, items: pd.DataFrame) -> pd.DataFrame:
    master, packaging = table.master, packaging_of(table.rows, items)
    rows = counted_stock(master, table.rows, packaging, table.is_stock_list)
    return rows.assign(**{f"{name}_header": master.header(name) or "In transit" for name in COMING})


def latest_stock(counted: list[pd.DataFrame], findings: Findings) -> pd.DataFrame:
    """Each figure of a SKU comes from the stock file if that gives it, and else from the items."""
    if len(counted) == 1:
        return counted[0].reset_index(drop=True)
    items, stock = counted
    for name in HELD + COMING:
        twice = items["sku"].isin(stock["sku"][stock[name].notna()]) & items[name].notna()
        if twice.any():
            findings.note("Where the items and the stock file both give a figure, the latter won.")
        items = items.assign(**{name: items[name].mask(twice)})
    return pd.concat([rows for rows in (items, stock) if len(rows)] or [stock], ignore_index=True)


def with_stock(items: pd.DataFrame, stock: pd.DataFrame) -> pd.DataFrame:
    sums = stock.groupby("sku", sort=False)[HELD].sum(min_count=1).reindex(items["sku"]).round(9)
    return items.assign(**{name: sums[name].to_numpy(float) for name in HELD})


def batches_of(stock: pd.DataFrame) -> pd.DataFrame:
    free = stock["on_hand"] - stock["reserved"].fillna(0) - stock["blocked"].fillna(0)
    keys = ["sku", "batch", "expires"]
    batches = stock[keys].assign(quantity=free)[stock["expires"].notna() & (free > 0)]
    if len(batches):
        batches = batches.groupby(keys, sort=False)["quantity"].sum().reset_index()
    return batches[["sku", "batch", "quantity", "expires"]]


def closures_of(tables: list[ItemRows], items: pd.DataFrame) -> pd.DataFrame:
    rows = pd.concat([table.rows[list(CLOSURE_COLUMNS)] for table in tables], ignore_index=True)
    rows = rows[rows["closed_from"].notna()]
    if rows.empty:
        return rows
    suppliers = dict(zip(items["sku"], items["supplier"], strict=True)) | {"": ""}
    named = [own or suppliers[sku] for sku, own in zip(rows["sku"], rows["supplier"], strict=True)]
    rows = rows.assign(supplier=np.array(named, dtype=object))
    rows = rows.assign(sku=rows["sku"].where(rows["supplier"] == "", ""))
    return rows.drop_duplicates().reset_index(drop=True)
