"""Which rows add up to a SKU's stock, and which only say it again."""

import numpy as np
import pandas as pd

from inventory.readers.cells.vocabulary import TOTAL
from inventory.readers.cells.words import Words, plain
from inventory.readers.findings import quoted
from inventory.readers.interpretation import TableQuestion
from inventory.readers.master_data.stock import COMING, HELD, stock_role
from inventory.readers.master_data.table import MasterTable
from inventory.readers.master_data.units import stock_units_in
from inventory.readers.options import CHOICES

_SNAPSHOT = Words(
    "((stock|inventory|snapshot|report) )?(date|month|week|period), as (of|at)( date)?, snapshot, "
    "datum, stichtag, monat, mois, fecha, mes, data"
)


def continue_skus(master: MasterTable) -> None:
    """A report names each SKU on the row of its first batch or place only."""
    places = [c.cells(r).filled for r in ("batch", "location", "expires") for c in master.each(r)]
    named, own = master.codes != "", np.arange(len(master.rows))
    above = np.maximum.accumulate(np.where(named, own, 0))
    continues = ~named & named[above] & np.any(places, axis=0)
    continues &= master.cells(stock_role(master)).filled & ~master.cells("description").filled
    master.codes = np.where(continues, master.codes[above], master.codes)
    master.findings.each(
        "row[s] of stock with no SKU",
        "read as more of the SKU above",
        np.flatnonzero(continues),
        lambda k: master.detail(k, stock_role(master)),
    )


def counted_stock(
    master: MasterTable, rows: pd.DataFrame, packaging: pd.DataFrame, is_stock_list: bool
) -> pd.DataFrame:
    """The rows that add up to each SKU's stock, in stock units."""
    rows = rows.copy()
    for names, unit in (([*HELD, "in_transit"], "unit"), (["on_order"], "order_unit")):
        needed = np.nan_to_num(rows[names].to_numpy(float)).any(axis=1)
        factors = stock_units_in(master, rows[unit].to_numpy(object), packaging, needed)
        if (factors != 1).any():
            rows[names] = rows[names].mul(factors, axis=0)
    rows = rows[(rows["sku"] != "") & rows[HELD + COMING].notna().any(axis=1)]
    if rows["sku"].is_unique:
        return rows
    rows = _without_repeats(master, _without_subtotals(master, rows), is_stock_list)
    if rows["sku"][rows["on_hand"].notna()].duplicated().any():
        places = [k for role in ("location", "batch") for k in master.positions(role)]
        over = quoted(master.table.headers[k] for k in places) or "its rows"
        master.findings.note(
            f"Each SKU's stock was added up over {over}. To count only some, filter the rows."
        )
    again = rows.duplicated(["sku", "location_code", "on_order", "due"]) & (rows["on_order"] > 0)
    master.warnings += [
        (k, f"'{master.header('on_order')}' is the same on several rows, and was counted once.")
        for k in rows.index[again]
    ]
    reserved = rows["reserved"].mask(_reserved_again(master, rows))
    return rows.assign(on_order=rows["on_order"].mask(again), reserved=reserved)


def _reserved_again(master: MasterTable, rows: pd.DataFrame) -> pd.Series:
    """One figure on all of a SKU's batches, and more than one of them holds, is the SKU's own."""
    keys = [rows["sku"], rows["location_code"]]
    reserved = rows["reserved"].fillna(0).groupby(keys)
    beyond = (rows["reserved"] > rows["on_hand"].clip(lower=0)).groupby(keys).transform("any")
    again = beyond & (reserved.transform("nunique") == 1) & (reserved.cumcount() > 0)
    master.warnings += [
        (k, "What is reserved is the same on several rows, and was counted once.")
        for k in rows.index[again]
    ]
    return again


def _without_subtotals(master: MasterTable, rows: pd.DataFrame) -> pd.DataFrame:
    """Beside a SKU's batches or places: a row called a total, or a nameless one with their sum."""
    worded = rows["stored"].map({at: TOTAL.within(plain(at)) for at in set(rows["stored"])})
    parts = rows["on_hand"].where(~worded & (rows["stored"] != "")).groupby(rows["sku"])
    is_sum = (rows["on_hand"] - parts.transform("sum")).abs() < 1e-6
    unnamed = (rows["place"] == rows["unit"]) & is_sum & (rows["on_hand"] != 0)
    totals = (worded | unnamed) & (parts.transform("count") > 0)
    master.findings.each(
        "row[s] with the total of a SKU's other rows",
        "not counted again",
        list(rows.index[totals]),
        lambda k: master.detail(k, stock_role(master)),
    )
    master.warnings += [
        (k, "A row of its stock names no batch or place, and was read as the total of the others.")
        for k in rows.index[totals & ~worded]
    ]
    return rows[~totals]


def _without_repeats(master: MasterTable, rows: pd.DataFrame, is_stock_list: bool) -> pd.DataFrame:
    """A second row for one SKU and place is more stock, or the same stock said again."""
    keys = ["sku", "place"]
    stocked = rows["on_hand"].fillna(0) != 0
    twice = rows[rows["on_hand"].notna()].duplicated(keys, keep=False)
    twice = twice.reindex(rows.index, fill_value=False)
    if not twice.any():
        return rows
    answer, dated = master.options.repeated_rows, _snapshots(master, rows[twice], keys)
    if answer:
        master.chosen["repeated_rows"] = answer
        if answer == "add":
            return rows
        master.findings.note(f"Of several rows of stock for one SKU, the {answer} was read.")
        if dated is None:
            return rows[~(twice & rows.duplicated(keys, keep=answer))]
        when = pd.Series(master.only(dated, "date").days("date")[0][rows.index], rows.index)
        wanted = when.groupby(rows["sku"]).transform("min" if answer == "first" else "max")
        return rows[(when == wanted) | wanted.isna()]
    if dated is not None:
        raise _question(
            master, rows[twice], f"for several dates in '{master.table.headers[dated]}'"
        )
    equal = rows.duplicated([*keys, "on_hand"]) & stocked
    if master.position("batch") is None:
        # A row for each of an item's suppliers repeats its stock.
        resupplied = equal & ~rows.duplicated([*keys, "on_hand", "supplier"])
        master.warnings += [
            (k, "Its stock is the same on the row of each supplier, and was counted once.")
            for k in rows.index[resupplied]
        ]
        if not is_stock_list and (equal & ~resupplied).any():
            raise _question(master, rows[equal & ~resupplied], "with the same stock")
        master.warnings += [
            (k, "Rows with the same stock were added up: check that they are not one row twice.")
            for k in rows.index[equal & ~resupplied]
        ]
        return rows[~resupplied]
    return rows


def _snapshots(master: MasterTable, rows: pd.DataFrame, keys: list[str]) -> int | None:
    """The column, if any, that dates the rows as counts on different days."""
    for position, label in enumerate(master.table.labels):
        if position not in master.roles and _SNAPSHOT.are(plain(label)):
            dates = master.only(position, "date").texts("date")[rows.index]
            if rows.assign(date=dates).groupby(keys)["date"].nunique().max() > 1:
                return position
    return None


def _question(master: MasterTable, rows: pd.DataFrame, how: str) -> TableQuestion:
    place, sku, _ = master.detail(int(rows.index[0]), stock_role(master))
    return TableQuestion(
        f"{master.table.name}: {sku} has several rows {how} ({place}), and no batch or bin tells "
        "them apart. Are they to be added up, or does the first or the last hold its stock?",
        "repeated_rows",
        CHOICES["repeated_rows"],
    )
