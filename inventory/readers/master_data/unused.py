"""Columns without a role: all are named, and those that could change an order warn beside it."""

import numpy as np
import pandas as pd

from inventory.readers.cells.vocabulary import meaning
from inventory.readers.cells.words import Words, plain
from inventory.readers.findings import quoted
from inventory.readers.master_data.statuses import ITEM, ORDER, STOCK, are_flags, is_no
from inventory.readers.master_data.table import MasterTable
from inventory.readers.master_data.vocabulary import (
    CLOSURE,
    KITS,
    PRICE_BREAKS,
    master_role,
    order_role,
)
from inventory.readers.tables.columns import Column, describe_columns
from inventory.readers.tables.kinds import DATE

_KIT_TYPE = Words(r"kit( package| item)?, bundle, set, assembly( item)?, bausatz, conjunto")
_COULD_MATTER = Words(
    r"\w*status, statut, estado, block\w*, \w*sperr\w*, bloque\w*, hold, discontinu\w+, "
    r"end of life, expir\w+, restlaufzeit, order(ing)? days?, bestelltage?, jours? de commande, "
    r"dias? de pedido, replaces, predecessor, vorganger\w*, franco, carriage paid, "
    r"max(imum)? order\w*, consign\w+, konsi\w*, drop ship\w*, returns? item"
)
_WORTH = Words(r"value, val, wert, valeur, valor")
_REMARK = Words(r"notes?, comments?, remarks?, bemerkung\w*, commentaires?, observa\w+, notas?")
_PAST = Words(
    r"creat\w+, modif\w+, updated?, changed, last, count\w*, receipt, received, incoming, "
    r"manufactur\w+, mfg, production, posting, document, order(ed)? (date|on|deadline), po date, "
    r"invoic\w+, bill\w*, pay\w*, angelegt, erstellt, geandert, letzte\w*, herstell\w*, "
    r"\w*eingang\w*, (beleg|bestell|buchungs)datum, derniere?, reception, fabrica\w+, commande$, "
    r"ultim[ao], creacion, entrada, documento, pedido$, transaction, confirmation date"
)
_HARMLESS = Words(
    r"safety, sicherheits\w*, securite, seguridad, seguranca, max\w*, hochst\w*, \w*weight, "
    r"\w*gewicht, poids, peso, volume\w*, length, width, height, size, discount, rabatt, remise, "
    r"margin, tax, vat, mwst, tva, iva, pct, rate, cost, price, \w*preis, prix, precio, preco, "
    r"sold, sales, usage, demand, forecast\w*, ytd, average, avg, days, weeks, months, age, "
    r"rank, department, dept, commodity, tariff, account, type, stock take, "
    r"rating, score, turns, code, id, no, nr, number, index, unnamed, column, ean, upc, barcode, "
    r"\w*grupp?[eo], group, category, class, level, priority, year, aisle, row"
)
_NO_SUPPLY = Words(
    r"(sales|customer|blanket|return) orders?, returns?, drop ship\w*, quot(e|ation), "
    r"kundenauftrag, rahmen\w+, retoure, rucksendung, commande (client|cadre), retour, "
    r"pedido de (venta|venda), devolu\w+"
)
_WEIGHTY_ROLES = ("unit", "purchase_unit", "currency", "shelf_life", "successor", "order_every")
_LEAD_LIKE = Words(
    r"lead\w*, l t, lts, deliver\w*, deliv, del, replen\w*, procure\w*, transit, turn ?around, "
    r"(supplier|vendor|supply|purchas\w+|ship\w*|order|po) (time|days|weeks|wks), ^days$, ^weeks$, "
    r"liefer(?!ant)\w*, \w*beschaffung\w*, vorlauf\w*, delai, appro, plazo, prazo, entrega"
)
_NO_LEAD = Words(
    r"cost, price, charge, fee, money, pct, rate, qty, quantity, \w*menge, no, nr, number, code, "
    r"id, address, customer, sales, on time, cover, in transit$, delivered, variance, \w*kosten"
)
_COST_LIKE = Words(
    r"\w*cost\w*, cst, cogs, price, prc, \w*preis, \w*kosten, ek, cout, prix, precio, preco, "
    r"custo, valuation, (buy\w*|purchas\w+|unit|stock|inventory) (rate|value|val), "
    r"^value( money)?$, (lager|bestands)wert, "
    r"valeur (du )?stock, valor (del |do )?(stock|inventario|estoque)"
)
_NO_COST = Words(
    r"sell\w*, sales?, retail, list, rrp, msrp, trade, customer, verkauf\w*, vk, vente, ven[td]a, "
    r"cent(er|re), code, id, no, group, method, type, pct, variance, freight, carriage, shipping"
)


def report_unused(master: MasterTable, kind: str) -> None:
    unused = [
        column
        for column in describe_columns(master.table)
        if master.roles.get(column.position, "ignore") == "ignore"
        and master.table.column(column.position, master.rows).filled.any()
    ]
    named: dict[str, list[str]] = {}
    for column in unused:
        chosen = column.position in master.roles or kind == "receipts"
        named.setdefault("" if chosen else _warn(master, column, kind), []).append(column.header)
    for what, headers in named.items():
        listed = quoted(headers, len(headers))
        master.findings.note(
            f"{what} are not planned, so these columns were not used: {listed}."
            if what
            else f"These columns were not used: {listed}."
        )


def stand_ins(master: MasterTable, role: str) -> list[tuple[int, str]]:
    """Warnings for the rows whose figure in an unused column may be their lead time or unit cost.

    They hold only for SKUs that get that value from nowhere else.
    """
    like, unlike = (_LEAD_LIKE, _NO_LEAD) if role == "lead_time" else (_COST_LIKE, _NO_COST)
    name, found = role.replace("_", " "), list[tuple[int, str]]()
    for column in describe_columns(master.table):
        words = plain(column.label)
        if column.position in master.roles or column.holds == DATE:
            continue
        if like.within(words) and not unlike.within(words) and not PRICE_BREAKS.within(words):
            view = master.only(column.position, "unused")
            view.warnings = found
            sentence = (
                f"{{}} in '{column.header}' was not used, and the SKU has no {name}. If that "
                f"column is the {name}, say so; or else add one."
            )
            view.warn(view.cells("unused").matching("[1-9]"), sentence, "unused")
    return found


def _warn(master: MasterTable, column: Column, kind: str) -> str:
    """Returns the name of what is not planned, if the column is about such a thing."""
    view, words = master.only(column.position, "unused"), plain(column.label)
    inverse, texts = pd.factorize(view.texts("unused"))
    said = np.array([not is_no(text) for text in texts])
    what = "Kits" * KITS.within(words) or "Price breaks" * PRICE_BREAKS.within(words)
    if not what and not _could_matter(column, kind) and not _looks_weighty(view, column, kind):
        remark = _REMARK.within(words)
        if len(texts) > 30 and not remark:
            return ""
        said = np.array([_KIT_TYPE.are(plain(text)) for text in texts], bool)
        what = "Kits" if said.any() else ""
        if not what:
            said = np.array([_is_unusual_status(text, kind, remark) for text in texts], bool)
    why = f"{what.lower()} are not planned" if what else "check whether it changes the order"
    view.warn(said[inverse], f"{{}} in '{column.header}' was not used: {why}.", "unused")
    return what


def _could_matter(column: Column, kind: str) -> bool:
    words = plain(column.label)
    if _PAST.within(words) or _WORTH.within(words):
        return False
    if kind == "open_orders":
        unknown = column.holds == DATE and order_role(column.label, holds_dates=True)[0] == "date"
        return _COULD_MATTER.within(words) or (unknown and words != "date")
    weighty = master_role(column.label) in _WEIGHTY_ROLES
    return column.holds == DATE or weighty or CLOSURE.within(words) or _COULD_MATTER.within(words)


def _looks_weighty(view: MasterTable, column: Column, kind: str) -> bool:
    """By its cells, under a header in any words: it names other SKUs, or holds stock figures.

    What is reserved, blocked or on order is 0 or empty for some SKUs, unlike a weight or a limit.
    """
    if kind == "open_orders":
        return False
    texts, words = view.texts("unused"), plain(column.label)
    said = np.array([not is_no(text) for text in texts], bool)
    if said.all():
        return False
    if set(texts[said]) <= set(view.codes) and (texts != view.codes)[said].all():
        return True
    known = _HARMLESS.within(words) or _PAST.within(words) or _WORTH.within(words)
    counts = column.numeric and not are_flags(column.distinct)
    return counts and not known and meaning(column.label).concept not in ("sku", "money", "demand")


def _is_unusual_status(text: str, kind: str, anywhere: bool) -> bool:
    if kind == "open_orders" and _NO_SUPPLY.within(plain(text)):
        return True
    return any(
        names.within(plain(text)) if anywhere else names.are(plain(text))
        for statuses in ((ORDER,) if kind == "open_orders" else (ITEM, STOCK))
        for name, names in statuses.words.items()
        if name != statuses.ordinary
    )
