"""Order lines that are not history: customers' open orders, and lines from the plan's day on."""

from dataclasses import replace

import numpy as np

from inventory.arrays import Flags
from inventory.errors import InputError
from inventory.readers.cells.days import UNKNOWN, day_number
from inventory.readers.cells.row_words import OPEN, SENT
from inventory.readers.cells.vocabulary import names_a_due_date, names_an_order
from inventory.readers.cells.words import Words, plain
from inventory.readers.demand.mapping import Mapping
from inventory.readers.demand.period_columns import read_row_periods
from inventory.readers.demand.records import Records
from inventory.readers.files.grid import Codes
from inventory.readers.tables.columns import Column
from inventory.readers.tables.kinds import DATE, TEXT

_OF_PAYMENT = Words("invoice, payment, billing, financial, rechnung\\w*, zahlung\\w*")
_POSTED = Words(r"invoice\w*, billing, posting, rechnung\w*, buchung\w*, fa[ck]tur\w*")
_SHIPPED_ON = Words(
    r"(actual )?(ship(ped|ping|ment)?|d[ei]spatch(ed)?|goods issue|fulfill?(ed|ment)|delivered)"
    r" (date|on|at), date (of )?(shipped|shipment|d[ei]spatch(ed)?|delivered), shipped, "
    r"actual delivery( date)?, (versand|warenausgangs)datum, (versandt|versendet|geliefert) am, "
    r"date (d )?expedition, (fecha|data) (de )?(envio|expedicion|expedicao|despacho)"
)
# What systems write for no date: nothing, zeros, or the first or last day that they know.
_NO_DATE = r"^[^1-9]*$|\b(?:0001|1753|1899|1900|9999)\b"
_DAYS_LATE = 60
_FEW = 0.02


def split_lines(mapping: Mapping, rows: Codes, demand: Records) -> dict[str, Records]:
    """The history as "demand", and open orders as "booked"."""
    if not demand.lines or not demand.dated or mapping.layout != "long":
        return {"demand": demand}
    rows = rows if len(rows) == len(demand) else rows[demand.cell]
    marked, sent = _statuses(mapping, rows, demand.when)
    if not marked.any():
        marked, sent = _ship_dates(mapping, rows, demand.when, sent)
    booked, later = _outstanding(marked, sent, demand.when), np.zeros(len(rows), dtype=bool)
    if (day := mapping.options.as_of) and demand.unit == "day":
        later = demand.when >= day_number(day.year, day.month, day.day)
        label = mapping.columns[mapping.having("period")[0]].label
        # An order placed after that day was not known on it.
        if names_a_due_date(label) or not names_an_order(label):
            booked |= later & ~sent
        later &= ~booked
        demand.leave_out(f"order line[s] dated from {day} on", np.flatnonzero(later))
    if (booked | later).all():
        raise InputError(
            f"{demand.name} has no line before {mapping.options.as_of}. Choose a later day."
        )
    found = {"demand": demand.keep(~(booked | later))}
    if booked.any():
        action = "read as customers' orders still to deliver, not as history"
        demand.leave_out("open order line[s]", np.flatnonzero(booked), action)
        orders = replace(demand.keep(booked), series="booked")
        found["booked"] = replace(orders, when=_due(mapping, rows[booked], orders))
    return found


def _statuses(mapping: Mapping, rows: Codes, days: Codes) -> tuple[Flags, Flags]:
    """Which lines are open and which were sent, by the first column that has both."""
    none = np.zeros(len(rows), dtype=bool)
    if _POSTED.within(plain(mapping.columns[mapping.having("period")[0]].label)):
        return none, ~none  # an open invoice is only unpaid
    only_sent = none
    for column in mapping.free()[:200]:
        if column.holds != TEXT or len(column.distinct) > 12:
            continue
        words = [plain(text) for text in column.distinct]
        if _OF_PAYMENT.within(plain(column.label)) or not any(map(SENT.are, words)):
            continue
        inverse, texts = mapping.table.column(column.position, rows).distinct()
        words = [plain(text) for text in texts.to_pylist()]
        marked, sent = (np.array([*map(kind.are, words)])[inverse] for kind in (OPEN, SENT))
        if sent.any():  # no status yet, after the last shipment
            marked |= np.array([not word for word in words])[inverse] & (days > days[sent].max())
        if marked.any() and sent.any():
            return marked, sent
        only_sent = only_sent | sent
    return none, only_sent


def _ship_dates(mapping: Mapping, rows: Codes, days: Codes, sent: Flags) -> tuple[Flags, Flags]:
    """Which lines are open and which were sent, by a ship date that the open ones lack."""
    for column in mapping.free()[:200]:
        if sent.all() or not _SHIPPED_ON.are(plain(column.label)) or not _holds_dates(column):
            continue
        blank = mapping.table.column(column.position, rows).matching(_NO_DATE) & ~sent
        if blank.any() and not blank.all():
            # If even early lines lack it, a blank says little: it may stand once for an order.
            careless = blank[days <= np.quantile(days, 0.25)].mean() > 0.1
            return blank & (days > days[~blank].max()) if careless else blank, ~blank
    return np.zeros_like(sent), sent


def _holds_dates(column: Column) -> bool:
    """ "Shipped" can also head a quantity."""
    return column.holds == DATE or column.concept == "date"


def _outstanding(marked: Flags, sent: Flags, days: Codes) -> Flags:
    """A line left open long ago was demand then. If many were, only the newest are believed."""
    if not marked.any():
        return marked.copy()
    last = days[sent].max()
    old = days < last - _DAYS_LATE
    kept_up = np.count_nonzero(marked & old) <= _FEW * np.count_nonzero(old)
    return np.asarray(marked & (~old if kept_up else days > last))


def _due(mapping: Mapping, rows: Codes, orders: Records) -> Codes:
    """From a column of delivery dates, where the lines are dated by their orders."""
    due = orders.when
    if names_a_due_date(mapping.columns[mapping.having("period")[0]].label):
        return due
    options = mapping.options.change(
        date_order=mapping.options.date_order or orders.chosen.get("date_order")
    )
    for column in mapping.free("date"):
        cells = mapping.table.column(column.position, rows)
        if names_a_due_date(column.label) and cells.filled.any():
            try:
                days = read_row_periods([column], [cells], options).values
            except InputError:
                continue
            return np.where(days == UNKNOWN, due, days)
    return due
