"""The item table."""

import re

import numpy as np
import pandas as pd

from inventory.arrays import Floats, Texts
from inventory.lead_time import DAYS_IN
from inventory.model.item_fields import ItemField
from inventory.model.supply import ITEM_COLUMNS, ITEM_NUMBER_COLUMNS, ITEM_TEXT_COLUMNS
from inventory.readers.cells.codes import for_each_text
from inventory.readers.cells.words import plain
from inventory.readers.interpretation import TableQuestion
from inventory.readers.master_data.purchase_terms import apply_purchase_terms, currency_in
from inventory.readers.master_data.scale import money_scale
from inventory.readers.master_data.shipping import (
    SIZE_SUFFIX,
    SIZES,
    capacity_by_its_cells,
    fixed_cost_as_suppliers,
    in_kg_and_cubic_metres,
)
from inventory.readers.master_data.statuses import ITEM, read_statuses, read_yes_or_no
from inventory.readers.master_data.stock import HELD, read_stock
from inventory.readers.master_data.table import MasterTable
from inventory.readers.master_data.vocabulary import (
    WORKING_DAYS,
    days_named,
    rhythm_named,
    unit_named,
)
from inventory.readers.options import CHOICES

UNIT_SUFFIX = r"\pL[\pL .]*"
_SUFFIXES = {"number": "/ ?unit", "share": "%", "duration": UNIT_SUFFIX}


def read_items(master: MasterTable, is_stock_file: bool = False) -> pd.DataFrame:
    """A row for each of the table's: every item column, and what `read_stock` adds."""
    _holding_cost_as_rate(master)
    fixed_cost_as_suppliers(master)
    capacity_by_its_cells(master)
    columns: dict[str, np.ndarray] = {name: master.texts(name) for name in ITEM_TEXT_COLUMNS}
    columns["sku"] = master.codes
    columns["abc"] = for_each_text(str.upper, columns["abc"])
    columns["status"] = read_statuses(master, "status", ITEM)
    columns["critical"] = read_yes_or_no(master, "critical")
    for name in ITEM_NUMBER_COLUMNS:
        if name not in HELD:
            columns[name] = _checked(master, ITEM_COLUMNS[name])
    columns["lead_time_unit"] = _lead_time_units(
        master, columns["lead_time"], columns["lead_time_sd"]
    )
    if days := DAYS_IN.get(unit_named(plain(master.header("holding_cost")))):
        yearly = columns["holding_cost"] * 365.25 / days
        columns["yearly_holding_cost"] = np.where(
            np.isnan(yearly), columns["yearly_holding_cost"], yearly
        )
        columns["holding_cost"] = np.full(len(yearly), np.nan)
    columns |= read_stock(master, is_stock_file)
    columns["closed_from"], columns["closed_to"] = _closures(master)
    items = pd.DataFrame({n: np.broadcast_to(v, len(master.rows)) for n, v in columns.items()})
    apply_purchase_terms(master, items)
    in_kg_and_cubic_metres(master, items)
    return items


def _closures(master: MasterTable) -> list[np.ndarray]:
    first, last = master.days("closed_from", "closed_to")
    bad = ~(first <= last)
    for role in ("closed_from", "closed_to"):
        unusable = bad & master.cells(role).filled
        master.blank(role, np.zeros(len(bad)), unusable, "one of two dates, the earlier first")
    return [np.where(bad, np.datetime64("NaT", "ns"), days) for days in (first, last)]


def _in_days(master: MasterTable, role: str) -> Floats:
    """From "6 months", "weekly", or a number under a header that names its unit."""
    inverse, texts = pd.factorize(master.texts(role))
    words = [plain(text) for text in texts]
    worded = np.array([rhythm_named(text) for text in words], float)[inverse]
    counted = master.only(master.positions(role)[0], role)
    counted.rows, counted.codes = master.rows[np.isnan(worded)], master.codes[np.isnan(worded)]
    counted.warnings = []
    values = np.full(len(worded), np.nan)
    values[np.isnan(worded)] = counted.numbers(role, UNIT_SUFFIX)
    master.warnings += [(int(np.flatnonzero(np.isnan(worded))[k]), w) for k, w in counted.warnings]
    header = plain(master.header(role))
    otherwise = 1.0 if master.is_ours(role) else days_named(header)
    lengths = np.array([days_named(re.sub(r"^.*\d", "", text)) for text in words], float)[inverse]
    bare = np.array([not text or text[-1].isdigit() for text in words], bool)[inverse]
    if np.isnan(otherwise) and (bare & (values > 0)).any():
        otherwise = 1.0
        master.findings.note(f"'{master.header(role)}' names no unit, and was read in days.")
        master.warn(bare & (values > 0), f"{{}} in '{master.header(role)}' was read as days.", role)
    lengths = np.where(bare, np.nan_to_num(otherwise, nan=1.0), lengths)
    master.blank(role, values, np.isnan(lengths) & (values > 0), "in days, weeks, months or years")
    return np.where(np.isnan(worded), values * lengths, worded)


def _holding_cost_as_rate(master: MasterTable) -> None:
    position, cells = master.position("holding_cost"), master.cells("holding_cost")
    if (
        position is not None
        and master.position("holding_rate") is None
        and cells.matching("%").sum() * 2 > cells.filled.sum()
    ):
        master.roles[position] = "holding_rate"


def _scale_of_money(master: MasterTable, field: ItemField) -> float:
    """Quantities in thousands stay so, since the demand may be in thousands too."""
    header = master.header(field.name)
    scale, rest = money_scale(header)
    if scale == 1 or not (currency_in(rest) or field.name.endswith(("cost", "price", "value"))):
        return 1.0
    master.findings.note(f"'{header}' was multiplied by {scale:,.0f}.")
    return scale


def _checked(master: MasterTable, field: ItemField) -> Floats:
    name = field.name
    if master.position(name) is None:
        return np.full(len(master.rows), np.nan)
    in_days = field.kind == "days"
    suffix = SIZE_SUFFIX if name in SIZES else _SUFFIXES.get(field.kind, "")
    values = _in_days(master, name) if in_days else master.numbers(name, suffix)
    values *= _scale_of_money(master, field)
    if field.kind == "share":
        values = _as_fraction(master, name, values)
    if field.allowed:
        master.blank(name, values, field.allowed.excludes(values), field.allowed.must_be)
    if field.zero_is_unset:
        master.findings.each(
            f"cell[s] of '{master.header(name)}' with 0",
            "read as not set",
            np.flatnonzero(values == 0),
            lambda k: master.detail(k, name),
        )
        values[values == 0] = np.nan
    return values


def _as_fraction(master: MasterTable, name: str, values: Floats) -> Floats:
    """95%, 95 and 0.95 are one service level. A rate's scale is that of its column."""
    signed = master.cells(name).matching("%")
    bare = values[~signed & ~np.isnan(values)]
    if name in ("csl", "min_csl"):
        percent = signed | (values >= 50)
    else:
        canonical = master.header(name) == name and master.table.grid.named
        percent = signed | (len(bare) > 0 and not canonical and bool(np.median(bare) > 1))
    values = np.where(percent, values / 100, values).round(12)
    if name == "holding_rate":
        values *= 365.25 / DAYS_IN.get(unit_named(plain(master.header(name))), 365.25)
        master.blank(
            name,
            values,
            values > (10 if master.table.grid.named else 2),
            "a yearly share such as 25%",
        )
    return values


def _lead_time_units(master: MasterTable, lead_time: Floats, spread: Floats) -> Texts:
    """Each row's unit. The spread is converted to it, and working days to calendar days."""
    units = _units(master, "lead_time", lead_time, np.full(len(lead_time), "", dtype=object))
    own = _units(master, "lead_time_sd", spread, units)
    units = np.where(np.isnan(lead_time), own, units)
    ratio = np.array(
        [
            1.0 if a == b else DAYS_IN.get(a, np.nan) / DAYS_IN.get(b, np.nan)
            for a, b in zip(own, units, strict=True)
        ]
    )
    master.blank(
        "lead_time_sd", spread, np.isnan(ratio) & ~np.isnan(spread), "in the lead time's unit"
    )
    spread *= ratio
    return np.where(np.isnan(lead_time) & np.isnan(spread), "", units).astype(object)


def _units(master: MasterTable, role: str, values: Floats, otherwise: Texts) -> Texts:
    if np.isnan(values).all():
        return otherwise
    header = master.header(role)
    in_cell = for_each_text(lambda text: re.sub(r"^.*\d", "", text).strip(), master.texts(role))
    said = np.where(in_cell != "", in_cell, master.texts("lead_time_unit"))
    named = {text: unit_named(plain(text)) for text in {*said, header}}
    master.blank(
        role,
        values,
        for_each_text(lambda text: bool(text) and not named[text], said, bool) & ~np.isnan(values),
        "in days, weeks, months or periods",
    )
    units = for_each_text(lambda text: named[text] or named[header], said)
    units = np.where(units == "", otherwise, units)
    units[units == ""] = master.options.lead_time_unit or ""
    if WORKING_DAYS.within(plain(header)) or any(
        WORKING_DAYS.within(plain(text)) for text in named
    ):
        working = for_each_text(lambda text: WORKING_DAYS.within(plain(text or header)), said, bool)
        values[working] *= 7 / 5
        master.findings.note(
            f"Working days in '{header}' were converted to calendar days, five to a week."
        )
    unknown = (units == "") & ~np.isnan(values)
    if unknown.any():
        place, sku, found = master.detail(int(unknown.argmax()), role)
        raise TableQuestion(
            f"{master.table.name}: '{header}' has no unit ({found} for {sku or 'a group'}, "
            f"{place}). Is it in days, weeks, months or the demand's periods?",
            "lead_time_unit",
            CHOICES["lead_time_unit"],
        )
    if master.options.lead_time_unit:
        master.chosen["lead_time_unit"] = master.options.lead_time_unit
    return units
