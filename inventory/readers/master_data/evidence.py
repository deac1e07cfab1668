"""The role that a column's header and values propose, and its rank among columns with that role."""

import re

import pandas as pd

from inventory.model.item_fields import QUANTITY_WORDS
from inventory.readers.cells.words import Words, plain
from inventory.readers.master_data.purchase_terms import currency_in
from inventory.readers.master_data.shipping import size_rank
from inventory.readers.master_data.statuses import ITEM, ORDER, STOCK, UNKNOWN, Statuses, are_flags
from inventory.readers.master_data.units import is_unit
from inventory.readers.master_data.vocabulary import (
    DATE_WORDS,
    FIELDS,
    ITEMS,
    PRICE,
    STOCK_FIGURES,
    gives_way,
    master_role,
    order_role,
)
from inventory.readers.options import OPEN_ORDER_ROLES, RECEIPT_ROLES
from inventory.readers.tables.columns import Column
from inventory.readers.tables.kinds import BLANK, DATE, NUMBER, TEXT
from inventory.readers.tables.table import Table

Proposal = tuple[str, int]
_NONE: Proposal = ("", 0)
_OWN_NAME = 9
_MIN, _MAX = Words("min(imum)? (qty|quantity)"), Words("max(imum)? (qty|quantity)")
_BARE_QUANTITY = Words(rf"(remaining |total )?{QUANTITY_WORDS}, units, pcs, balance, saldo, anzahl")
_OF_ONE_BATCH = Words(
    rf"(lot|batch|bin) ({QUANTITY_WORDS}|stock|on hand), {QUANTITY_WORDS} in (lot|batch|bin), "
    r"chargen(bestand|menge)"
)
_IN_BRACKETS = re.compile(r"\s*[(\[].*[)\]]")
_OF_THE_ITEM = Words(r"item, product, material\w*, artikel\w*, article, articulo, produto, life")
_OF_THE_BILL = Words(r"invoic\w+, bill\w*, pay\w*, \w*rechnung\w*, zahl\w*, factur\w+, fatur\w+")
_RELEASE = Words("release (indicator|ind), approval, freigabe(kennzeichen|zustand)?, liberacion")
_REFERENCE = Words(
    r"(po|order|purchase order|purch(asing)? doc(ument)?|document)( (no|nr|number|id|ref\w*))?, "
    r"ref(erence)?, einkaufsbeleg, bestell(ung|nummer|nr), beleg(nr|nummer), "
    r"(no |numero |reference )?(de |do )?(commande|pedido|document d achat|documento( "
    r"de)?( compras?)?)"
)


def proposed_roles(
    columns: list[Column], kind: str, table: Table, roles: dict[int, str]
) -> list[Proposal]:
    """`roles` are those already settled, such as the SKU's."""
    if kind not in ("items", "stock"):
        return [_in_orders(column, kind) for column in columns]
    found = [_in_items(column) for column in columns]
    named = {role for role, _ in found} | set(roles.values())
    batched = kind == "stock" or bool(named & {"batch", "expires", "unrestricted"})
    min_max = any(_MAX.are(plain(label)) for label in table.labels)
    keys = [k for k, role in roles.items() if role in ("sku", "location")]
    for k, (column, (role, _)) in enumerate(zip(columns, found, strict=True)):
        words = plain(_IN_BRACKETS.sub("", column.label))
        if role == "moq" and min_max and _MIN.are(words):
            found[k] = "reorder_point", 1
        elif not role and _BARE_QUANTITY.are(words) and (batched or "location" in named):
            found[k] = "on_hand", -1 + words.startswith("remaining")
        elif "batch" in named and _OF_ONE_BATCH.are(words):
            found[k] = "on_hand", 2  # beside it, "On hand" is the SKU's total on every row
        elif role == "blocked" and _is_flag(column, batched):
            of_item = not batched or "unrestricted" in named
            known = (ITEM if of_item else STOCK).flagged(column.label) != UNKNOWN
            found[k] = ("status" if of_item else "stock_status", 1) if known else _NONE
        elif role == "status" and _is_of_the_stock(column, keys, batched):
            found[k] = "stock_status", 1
        elif role == "stock_status" and STOCK.among(column.distinct) <= {UNKNOWN}:
            found[k] = (
                ("status", 1) if _by_values(column, ITEM) else (role, 1) if batched else _NONE
            )
    return found


def _in_items(column: Column) -> Proposal:
    words = plain(column.label)
    if column.label in FIELDS and column.label not in ("sku", "location"):
        return column.label, _OWN_NAME
    if column.concept == "location":
        return "batch", 1
    # A spreadsheet's day numbers, or 20260930.
    numbered = column.holds == NUMBER and column.dated and master_role(column.label, True)
    if (column.holds == DATE or numbered) and column.concept != "description":
        batch = ITEMS["batch"].within(words)
        return "batch" if batch else master_role(column.label, holds_dates=True), 1
    if PRICE.within(words):
        return "unit_cost", -1
    role = master_role(column.label) or master_role(_IN_BRACKETS.sub("", column.label))
    if role == "blocked" and are_flags(column.distinct):
        return role, 1
    if ITEM.flagged(column.label) != UNKNOWN and column.values and are_flags(column.distinct):
        # A column "Stock" that holds only 0 and 1 is no flag.
        return (role, 1) if role and column.numeric else ("status", 1)
    if role in STOCK_FIGURES and not column.numeric:
        flags = are_flags(column.distinct)
        return (
            ("stock_status", 1)
            if flags and role == "reserved"
            else (role, 1)
            if not flags
            else _NONE
        )
    if role == "supplier" and column.holds == NUMBER and "0" in column.distinct:
        return _NONE if len(words.split()) > 1 and "no" not in words.split() else (role, 1)
    if role == "unit" and column.holds == NUMBER:
        return _NONE
    if role in ("unit_weight", "unit_volume"):
        return role, size_rank(column.label)
    if gives_way(column.label, role):
        return (role, 0) if any(map(_has_digit, column.distinct)) else _NONE
    if role:
        return role, 1 + ("name" in words)
    if column.holds != TEXT or column.concept in ("sku", "description"):
        return _NONE
    if dated := master_role(column.label, holds_dates=True):
        return dated, 0
    return _by_its_values(column)


def _by_its_values(column: Column) -> Proposal:
    texts = column.distinct
    if _by_values(column, ITEM) or _by_values(column, STOCK):
        return "status", 0
    if texts and all(len(text) <= 3 and currency_in(text) for text in texts):
        return "currency", 0
    return _NONE


def _by_values(column: Column, statuses: Statuses) -> bool:
    """Whether most of a few values are statuses, and some are not the ordinary one."""
    named = [statuses.named(text) for text in column.distinct[:13]]
    unusual = set(named) - {UNKNOWN, statuses.ordinary}
    return len(named) <= 12 and bool(unusual) and 2 * named.count(UNKNOWN) <= len(named)


def _is_flag(column: Column, batched: bool) -> bool:
    """A column "Blocked" holds a quantity, or says yes or no."""
    ours = column.table.grid.named and column.label == "blocked" and column.numeric
    if ours or not column.values or not are_flags(column.distinct):
        return False
    return not column.numeric or (not batched and ITEM.flagged(column.label) != UNKNOWN)


def _is_of_the_stock(column: Column, keys: list[int], batched: bool) -> bool:
    """The status "Blocked" bars an item from being bought, or one batch from being sold."""
    if _OF_THE_ITEM.within(plain(column.label)) or not column.values or are_flags(column.distinct):
        return False
    of_item = [ITEM.named(text) for text in column.distinct]
    of_stock = [STOCK.named(text) for text in column.distinct]
    if {"discontinued", "run-out"} & set(of_item):
        return False
    if any(item == UNKNOWN != stock for item, stock in zip(of_item, of_stock, strict=True)):
        return True
    sample = pd.DataFrame(column.table.sample[:, [*keys, column.position]].texts())
    varies = bool(keys) and sample.drop_duplicates().iloc[:, :-1].duplicated().any()
    return bool(varies or (batched and "active" not in of_item))


def _in_orders(column: Column, kind: str) -> Proposal:
    if column.label in (OPEN_ORDER_ROLES if kind == "open_orders" else RECEIPT_ROLES):
        return column.label, _OWN_NAME
    words = plain(column.label)
    dated = column.holds == DATE or (
        DATE_WORDS.within(words) and (column.holds == BLANK or column.dated or not column.numeric)
    )
    role, rank = order_role(column.label, holds_dates=dated)
    if kind == "receipts":
        return role, rank
    if dated:
        promised = 3 + (2 if "confirm" in words or "bestatigt" in words else 0)
        promised -= 1 if {"requested", "required", "original"} & set(words.split()) else 0
        rank = {"promised": 2 * promised, "delivered": 3, "date": 1 + (words != "date")}.get(
            role, 0
        )
        return ("due", rank) if rank else _NONE
    return _describes_an_order(column) or (role, rank)


def _describes_an_order(column: Column) -> Proposal | None:
    words, role = plain(column.label), master_role(column.label)
    if _OF_THE_BILL.within(words) or (role == "status" and _OF_THE_ITEM.within(words)):
        return _NONE
    if role == "status" or (_RELEASE.are(words) and column.values):
        return "status", 1
    flagged = ORDER.flagged(column.label)
    flags = are_flags(set(column.distinct) - ({"L", "S"} if flagged == "cancelled" else set()))
    counts = column.numeric and order_role(column.label, holds_dates=False)[0]
    if flagged != UNKNOWN and flags and column.values and not counts:
        return "status", 1
    if role in ("purchase_factor", "pack_size"):
        return ("purchase_factor", 1 + (role != "pack_size")) if "multipl" not in words else _NONE
    if column.holds == TEXT:
        if role in ("unit", "purchase_unit", "stock_unit"):
            return "unit", {"purchase_unit": 4, "unit": 2 + ("code" in words), "stock_unit": 1}[
                role
            ]
        if not role and all(map(is_unit, column.distinct)):
            return "unit", 0
        if not role and _by_values(column, ORDER):
            return "status", 0
    if _REFERENCE.are(words) or column.concept == "order":
        return "reference", 1 + _REFERENCE.are(words)
    return _NONE if column.holds == TEXT and not any(map(_has_digit, column.distinct)) else None


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
