"""Master data: items and their stock, open orders and receipts."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from inventory.model.item_fields import ITEM_FIELDS

ITEM_COLUMNS = {field.name: field for field in ITEM_FIELDS if field.stored}
ITEM_TEXT_COLUMNS = tuple(name for name, field in ITEM_COLUMNS.items() if field.kind == "text")
ITEM_NUMBER_COLUMNS = tuple(name for name in ITEM_COLUMNS if name not in ITEM_TEXT_COLUMNS)
OPEN_ORDER_COLUMNS = ("sku", "quantity", "due", "status", "reference")
RECEIPT_COLUMNS = ("sku", "supplier", "ordered", "delivered", "days", "promised_days")
BATCH_COLUMNS = ("sku", "batch", "quantity", "expires")
CLOSURE_COLUMNS = ("sku", "supplier", "closed_from", "closed_to")
WARNING_COLUMNS = ("sku", "warning")
TABLE_COLUMNS = {
    "items": ITEM_TEXT_COLUMNS + ITEM_NUMBER_COLUMNS,
    "open_orders": OPEN_ORDER_COLUMNS,
    "receipts": RECEIPT_COLUMNS,
    "batches": BATCH_COLUMNS,
    "closures": CLOSURE_COLUMNS,
    "warnings": WARNING_COLUMNS,
}
ORDER_STATUSES = ("confirmed", "draft", "held", "cancelled")


@dataclass(frozen=True, eq=False)
class Supply:
    """Checked tables with every one of the columns above; SKU codes are spelt as in the demand.

    Empty text is "", an empty number NaN and an empty date NaT. Every quantity is in stock units,
    and every price is for one stock unit.

    items: one row for each SKU. A row with no SKU holds the values for a supplier, or for an ABC
        class. `ITEM_FIELDS` declares the columns; these need more words:
        on_hand: all that is in the warehouse, less any backlog. It includes the next two and the
            `batches`. Free stock is on_hand - reserved - blocked - the batches that have expired.
        reserved: promised to customers. Their orders may also be in `Portfolio.booked`.
        blocked: not to be used: blocked, damaged, in quarantine or in inspection.
        status: one of `ITEM_STATUSES`, or "", which counts as active. None but an active item is
            bought. A run-out item is still sold from stock.
        successor: the SKU that replaces this one, at the same location. One that is not in the
            demand keeps its own item row and open orders all the same.
        shelf_life, order_every: in days.
        purchase_unit, purchase_factor: the supplier's unit, and the stock units in one. They
            serve only to restate an order: moq, pack_size and unit_cost are already converted,
            and pack_size is the factor where no other was given.
        currency: of unit_cost and the supplier's terms, as `currency_code` spells it. "" is the
            planner's own. No amount is converted.
        exchange_rate: what one unit of `currency` is worth in the planner's own.
        min_order_value, supplier_order_cost, container_weight, container_volume: the terms of a
            whole order to the supplier, whichever row gives them. Weights are in kg, volumes in m³.
        product_code, location_code: exactly as the item table spells them, for ERP files.
    open_orders: a row for each line with a quantity still to come. `status` is one of
        `ORDER_STATUSES`, and only `confirmed_orders` are supply. `reference` is the order's number.
        Where no file of orders covers them, the item table's on-order and in-transit quantities
        are confirmed lines with no due date, and their column's header as the reference.
    receipts: usable rows only.
    batches: the stock that has an expiry date, and is neither reserved nor blocked. It can be
        used up to and including the day on which it `expires`.
    closures: the first and last day on which a supplier is closed. A row names the supplier, and
        holds for all its SKUs; or, where the supplier is not known, one SKU.
    warnings: sentences to show beside a SKU's order, on what could not be read for certain. A SKU
        may have several.
    """

    items: pd.DataFrame | None = None
    open_orders: pd.DataFrame | None = None
    receipts: pd.DataFrame | None = None
    notes: tuple[str, ...] = ()
    batches: pd.DataFrame | None = None
    closures: pd.DataFrame | None = None
    warnings: pd.DataFrame | None = None

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Those of TABLE_COLUMNS that it has."""
        return {name: table for name in TABLE_COLUMNS if (table := getattr(self, name)) is not None}

    @property
    def confirmed_orders(self) -> pd.DataFrame | None:
        orders = self.open_orders
        return None if orders is None else orders[orders["status"] == "confirmed"]

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the content, for caches."""
        digest = hashlib.sha256(repr(self.notes).encode())
        for name, table in self.tables.items():
            digest.update(repr((name, list(table.columns))).encode())
            digest.update(pd.util.hash_pandas_object(table, index=False).to_numpy().tobytes())
        return digest.hexdigest()


def with_every_item_column(items: pd.DataFrame) -> pd.DataFrame:
    """The declared columns in the order of `Supply.items`. Those that `items` lacks are empty."""
    empty = dict.fromkeys(ITEM_TEXT_COLUMNS, np.full(len(items), "", dtype=object))
    empty |= dict.fromkeys(ITEM_NUMBER_COLUMNS, np.full(len(items), np.nan))
    return items.assign(**{name: empty[name] for name in empty if name not in items})[list(empty)]


def with_every_order_column(orders: pd.DataFrame) -> pd.DataFrame:
    """Orders without a status are confirmed."""
    unsaid = {"status": "confirmed", "reference": ""}
    return orders.assign(**{name: text for name, text in unsaid.items() if name not in orders})
