"""Open orders and receipts."""

import re
from contextlib import suppress
from datetime import date

import numpy as np
import pandas as pd

from inventory.arrays import Flags, Floats, Ints
from inventory.lead_time import DAYS_IN
from inventory.readers.cells.words import Words, plain
from inventory.readers.interpretation import TableQuestion
from inventory.readers.master_data.catalogue import Catalogue
from inventory.readers.master_data.items import UNIT_SUFFIX
from inventory.readers.master_data.statuses import ORDER, PARTLY, read_statuses
from inventory.readers.master_data.table import MasterTable
from inventory.readers.master_data.units import packaging_of, stock_units_in, unit_in_header
from inventory.readers.master_data.vocabulary import (
    IN_STOCK_UNITS,
    is_order_date,
    says_open,
    unit_named,
)

_DAY = np.timedelta64(1, "D")
_LONGEST_DAYS = 3650
_LINE = Words("line( no| number| id)?$, ^item$, pos(ition|icion)?, einteilung, ligne, linea")
_WEEK_WORD = "(?:w|wk|week|cw|kw|s|sem|semaine|semana)"
_WEEK = re.compile(rf"(20\d\d) {_WEEK_WORD} (\d\d?)|{_WEEK_WORD} (\d\d?) (20\d\d)")


def read_open_orders(
    master: MasterTable, catalogue: Catalogue, items: pd.DataFrame
) -> pd.DataFrame:
    """The lines with something still to come, in stock units, marked `kept` if they are usable."""
    quantity, (due,) = master.numbers("quantity"), master.days("due")
    head = _head_lines(master)
    due = _with_weeks(master, due)
    unreadable_due = np.isnat(due) & master.cells("due").filled
    due = np.where(master.cells("due").filled, due, due[head])
    unreadable = np.isnan(quantity) & (master.codes != "")
    master.warn(unreadable, "An open order has no readable quantity, and is not counted.")
    header = master.header("quantity")
    netted = says_open(header) or master.position("received_quantity") is not None
    for role in () if says_open(header) else ("received_quantity", "cancelled_quantity"):
        if master.position(role) is not None:
            quantity -= np.nan_to_num(master.numbers(role))
            master.findings.note(f"'{master.header(role)}' was taken off '{header}'.")
    usable = np.ones(len(quantity), dtype=bool)
    _drop(master, usable, master.codes == "", "order[s] with no SKU", "sku")
    _drop(master, usable, ~(quantity > 0), "order[s] with no quantity still to come", "quantity")
    columns = {"sku": master.codes, "quantity": quantity, "due": due}
    orders = catalogue.matched(master, pd.DataFrame(columns)[usable | unreadable], master.findings)
    orders = orders[orders["known"]]
    usable &= np.isin(np.arange(len(usable)), orders.index)
    status = read_statuses(
        master, "status", ORDER, ask_about=np.isin(np.arange(len(head)), head[usable])
    )
    status = np.where(status == "", status[head], status)
    status[status == ""] = "confirmed"
    _drop(master, usable, status == "received", "order[s] closed or received", "status")
    placeless = np.isin(np.arange(len(usable)), orders.index[orders["shared"]]) & usable
    _drop(master, usable, placeless, "order[s] for a product at no one location", "sku")
    master.warn(placeless, "An open order for this product names no location, and is not counted.")
    master.findings.each(
        "order[s] with no readable due date",
        "kept without a date",
        np.flatnonzero(usable & np.isnat(due)),
        lambda k: master.detail(k, "due"),
    )
    undated, assumed = usable & (status == "confirmed") & np.isnat(due), "after the lead time"
    master.warn(undated & unreadable_due, f"An order due {{}} counts as arriving {assumed}.", "due")
    for position, label in enumerate(master.table.labels):
        if position not in master.roles and is_order_date(label):
            placed = master.only(position, "ordered")
            placed.warn(
                undated & ~unreadable_due & placed.cells("ordered").filled,
                f"An order placed on {{}} has no due date, and counts as arriving {assumed}.",
                "ordered",
            )
    master.findings.each(
        "order[s] in draft, on hold or cancelled",
        "not counted as supply",
        np.flatnonzero(usable & (status != "confirmed")),
        lambda k: (*master.detail(k, "status")[:2], status[k]),
    )
    for column in () if netted else master.each("status"):
        partly = usable & np.array([PARTLY.within(plain(t)) for t in column.texts("status")], bool)
        column.warn(
            partly, "An order is {}, but counts in full: no column says what came.", "status"
        )
    orders = orders.assign(
        status=status[orders.index], reference=master.texts("reference")[head][orders.index]
    )
    kept = usable[orders.index]
    _warn_of_repeats(master, orders[kept & (orders["status"] == "confirmed")])
    factors = _stock_units(master, orders, items, kept)
    return orders.assign(quantity=orders["quantity"] * factors, kept=kept & (factors > 0))


def _warn_of_repeats(master: MasterTable, orders: pd.DataFrame) -> None:
    """Two equal lines may be two deliveries, so both count. A line number tells them apart."""
    own = [k for k, label in enumerate(master.table.labels) if _LINE.within(plain(label))]
    lines = {f"line {k}": master.only(k, "line").texts("line")[orders.index] for k in own}
    again = orders.index[orders.assign(**lines).duplicated()]
    master.findings.each(
        "order line[s] with the same SKU, quantity, due date and order as another",
        "counted as well",
        list(again),
        lambda k: master.detail(k, "quantity"),
        "If a line was exported twice, delete one.",
    )
    master.warn(
        np.isin(np.arange(len(master.rows)), again),
        "An open order of {} stands more than once, and each counts: check that it is no copy.",
        "quantity",
    )


def _with_weeks(master: MasterTable, due: np.ndarray) -> np.ndarray:
    """An order promised for a calendar week is due on its Friday."""
    texts = master.texts("due")
    for k in np.flatnonzero(np.isnat(due) & (texts != "")):
        if found := _WEEK.fullmatch(plain(texts[k])):
            year, week = int(found[1] or found[4]), int(found[2] or found[3])
            with suppress(ValueError):
                due[k] = np.datetime64(date.fromisocalendar(year, week, 5))
    return due


def _head_lines(master: MasterTable) -> Ints:
    """For each line, the one with its order's details. Odoo writes them on the first line only."""
    own, numbered = np.arange(len(master.rows)), master.cells("reference").filled
    stated = np.any([column.cells("status").filled for column in master.each("status")], axis=0)
    head = np.maximum.accumulate(np.where(numbered, own, 0))
    continues = ~numbered & ~stated & numbered[head] & (stated & numbered)[head]
    master.findings.each(
        "line[s] with no order number and no status",
        "read as part of the order above",
        np.flatnonzero(continues),
        lambda k: master.detail(k, "reference"),
    )
    return np.where(continues, head, own)


def _stock_units(
    master: MasterTable, orders: pd.DataFrame, items: pd.DataFrame, kept: Flags
) -> Floats:
    header = master.header("quantity")
    if IN_STOCK_UNITS.within(plain(header)) or not len(orders):
        return np.ones(len(orders))
    own = master.numbers("purchase_factor")[orders.index]
    packaging = packaging_of(orders.assign(own_factor=own), items)
    units = master.texts("unit")[orders.index]
    if stated := unit_in_header(header):
        units = np.full(len(orders), stated, dtype=object)
    unsaid = kept & (units == "") & (packaging["purchase_unit"] != "").to_numpy()
    unsaid &= packaging["purchase_factor"].fillna(1).to_numpy() != 1
    master.warnings += [
        (k, f"An open order names no unit, and was read in stock units, not in '{unit}'.")
        for k, unit in zip(orders.index[unsaid], packaging["purchase_unit"][unsaid], strict=True)
    ]
    return stock_units_in(master, units, packaging, kept)


def read_receipts(master: MasterTable) -> tuple[pd.DataFrame, Flags]:
    ordered, delivered, promised = master.days("ordered", "delivered", "promised")
    supplier = master.texts("supplier")
    usable = np.ones(len(supplier), dtype=bool)
    dated = master.position("ordered") is not None and master.position("delivered") is not None
    days = (delivered - ordered) / _DAY
    if not dated or master.header("days") == "days":
        days = np.where(np.isnan(days), _in_days(master, "days"), days)
    promised_days = (promised - ordered) / _DAY
    if master.position("promised") is None:
        promised_days = _in_days(master, "promised_days")
    promised_days[promised_days < 0] = np.nan
    _drop(
        master,
        usable,
        (master.codes == "") & (supplier == ""),
        "receipt[s] with no SKU or supplier",
        "sku",
    )
    if dated:
        unknown = np.isnan(days)
        _drop(
            master,
            usable,
            unknown & np.isnat(ordered),
            "receipt[s] with no readable order date",
            "ordered",
        )
        _drop(
            master,
            usable,
            unknown & ~master.cells("delivered").filled,
            "order[s] not yet delivered",
            "delivered",
        )
        _drop(master, usable, unknown, "receipt[s] with no readable delivery date", "delivered")
    role = "delivered" if dated else "days"
    _drop(master, usable, np.isnan(days), "receipt[s] with no lead time", role)
    _drop(master, usable, days < 0, "receipt[s] delivered before the order date", role)
    _drop(
        master,
        usable,
        days > _LONGEST_DAYS,
        "receipt[s] delivered over ten years after the order",
        role,
    )
    columns = {
        "sku": master.codes,
        "supplier": supplier,
        "ordered": ordered,
        "delivered": delivered,
    }
    return pd.DataFrame(columns | {"days": days, "promised_days": promised_days}), usable


def _in_days(master: MasterTable, role: str) -> Floats:
    values = master.numbers(role, UNIT_SUFFIX)
    if np.isnan(values).all():
        return values
    otherwise = unit_named(plain(master.header(role))) or master.options.lead_time_unit or ""
    days = np.array(
        [DAYS_IN.get(unit_named(plain(text)) or otherwise, np.nan) for text in master.texts(role)]
    )
    if (np.isnan(days) & ~np.isnan(values)).any():
        raise TableQuestion(
            f"{master.table.name}: '{master.header(role)}' has no unit. Is it in days, weeks or "
            "months?",
            "lead_time_unit",
            tuple(DAYS_IN),
        )
    return values * days


def _drop(master: MasterTable, usable: Flags, bad: Flags, what: str, role: str) -> None:
    master.findings.each(
        what, "left out", np.flatnonzero(usable & bad), lambda k: master.detail(k, role)
    )
    usable &= ~bad
