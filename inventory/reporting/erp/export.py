"""A plan as one system's import file, with what the planner must know before importing it."""

import io
from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from inventory.analysis.plan.plan import Plan
from inventory.errors import InputError
from inventory.readers.source import Source
from inventory.reporting.erp.business_central import BUSINESS_CENTRAL
from inventory.reporting.erp.dynamics import DYNAMICS, DYNAMICS_WITH_FORECAST
from inventory.reporting.erp.erpnext import ERPNEXT
from inventory.reporting.erp.levels import erp_levels, locations_of
from inventory.reporting.erp.odoo import ODOO
from inventory.reporting.erp.orders import OrderCheck, check_orders
from inventory.reporting.erp.system import Place, Rules, System, about, some
from inventory.reporting.erp.tryton import TRYTON
from inventory.reporting.sheets import Book
from inventory.reporting.text import count

SYSTEMS = {
    "odoo": ODOO,
    "erpnext": ERPNEXT,
    "business-central": BUSINESS_CENTRAL,
    "dynamics-365": DYNAMICS,
    "dynamics-365-forecast": DYNAMICS_WITH_FORECAST,
    "tryton": TRYTON,
}


@dataclass(frozen=True, eq=False)
class ErpFile:
    name: str
    table: pd.DataFrame
    note: str
    warnings: tuple[str, ...]
    orders: OrderCheck | None  # None where the system's orders cannot be known

    def content(self) -> bytes:
        """A workbook where the system takes one: its text cells keep a code such as 00123."""
        if self.name.endswith(".csv"):
            return self.table.to_csv(index=False, lineterminator="\r\n").encode(errors="replace")
        target = io.BytesIO()
        numbers = {str(name): "General" for name in self.table.select_dtypes("number")}
        with Book(target) as book:
            book.add_table("Import", self.table, numbers)
        return target.getvalue()


def system(name: str) -> System:
    if name not in SYSTEMS:
        raise InputError(f"There is no ERP format '{name}'. Choose from {', '.join(SYSTEMS)}.")
    return SYSTEMS[name]


def read_rules(name: str, source: Source) -> Rules:
    return Rules(source.name, system(name).read_rules(source))


def read_place_names(lines: Iterable[str]) -> dict[str, str]:
    """
    >>> read_place_names(["North = NO/Stock", ""])
    {'North': 'NO/Stock'}
    """
    names = {}
    for line in filter(str.strip, lines):
        ours, _, theirs = map(str.strip, line.partition("="))
        if not ours or not theirs:
            raise InputError(f"'{line}' is not a location and its name in the ERP, as in North=NO.")
        names[ours] = theirs
    return names


def erp_file(plan: Plan, name: str, place: Place, rules: Rules | None = None) -> ErpFile:
    target, levels = system(name), erp_levels(plan)
    locations = locations_of(levels)
    if unknown := [location for location in place.names if location not in locations]:
        has = f"It has {some(locations)}." if locations else "It has no locations."
        raise InputError(f"The plan has no location {some(unknown)}. {has}")
    position = target.position(levels)
    levels = levels.assign(position=position, miscounted=position - levels["position"])
    nowhere = (levels["location"] == "") & bool(locations)
    draft = target.draft(levels[~nowhere], place, rules)
    note = f"{target.level} {target.checked}"
    warnings = draft.warnings + about(levels[nowhere], "Left out, for want of a location: {skus}.")
    if len(locations) > 1 and (place.warehouse or (place.location and not target.warehouse)):
        warnings.append(
            f"The plan has several locations ({some(locations)}), so each row has its own and not "
            "the one that you gave. Give their names in the ERP one by one."
        )
    if rules is not None:
        added = len(draft.ordered) - draft.updated
        updated = f"{count(draft.updated, 'rule')} of {rules.file}"
        note = f"The file updates {updated} and adds {f'{added:,}' if added else 'none'}. {note}"
        if added and not draft.updated and (rules.table["place"] != "").any():
            warnings.append(
                f"No rule of {rules.file} is for a product and place of this plan. Check that "
                "both spell them alike."
            )
    orders = check_orders(levels, draft.ordered, target.title)
    fitted = levels["consolidation"].abs() > 0
    if orders is not None:
        fitted &= (orders.by_sku["erp"] - orders.by_sku["plan"]).abs().reindex(levels.index) > 1e-3
    warnings += about(
        levels[fitted],
        "The plan fits the orders of {skus} to suppliers' terms, which levels cannot express. "
        "Place the plan's purchase orders before the ERP plans, and decline what it suggests for "
        "lines that were held back.",
    )
    table = draft.table.reset_index(drop=True)
    return ErpFile(name + target.suffix, table, note, tuple(warnings), orders)
