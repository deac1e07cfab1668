"""What the headers of item, open-order and receipt tables mean."""

import math

from inventory.lead_time import DAYS_IN
from inventory.model.item_fields import CLOSURE_WORDS, ITEM_FIELDS, QUANTITY_WORDS
from inventory.readers.cells.vocabulary import DESCRIPTION, meaning
from inventory.readers.cells.words import Words, plain

UNITS = {
    "days": Words(
        r"d, days?, (calendar|working|business) days?, \w*tagen?, tag, jours?, j, dias?, giorni, "
        r"dagen"
    ),
    "weeks": Words("w, wks?, weeks?, wochen?, semaines?, semanas?"),
    "months": Words("m, mo, mths?, months?, monat(en?)?, mois, mes(es)?"),
    "periods": Words("periods?, perioden?, periodos?"),
}
WORKING_DAYS = Words(
    r"(working|business|work) days?, (arbeits|werk)tagen?, ouvr\w+, habiles, laborables, uteis"
)
YEARLY = Words(r"years?, yearly, yr, annual\w*, annum, p a, jahr\w*, an, annuel\w*, ano, anual")
_RHYTHMS = {
    1.0: Words("daily, taglich, quotidien(ne)?, diari[ao]"),
    7.0: Words("weekly, wochentlich, hebdo(madaire)?, semanal"),
    14.0: Words("fortnightly, bi weekly, zweiwochentlich, 14 tagig, quincenal, quinzenal"),
    DAYS_IN["months"]: Words("monthly, monatlich, mensuel(le)?, mensual, mensal"),
    3 * DAYS_IN["months"]: Words("quarterly, vierteljahrlich, trimestriel(le)?, trimestral"),
}

# The first that fits a header wins.
ITEMS = {
    field.name: Words(field.words)
    for field in sorted(ITEM_FIELDS, key=lambda field: -field.precedence)
    if field.words
}
_LESSER = {field.name: Words(field.lesser_words) for field in ITEM_FIELDS if field.lesser_words}
_SUPPLIER = ITEMS["supplier"]
PRICE = Words(
    "^(unit )?price( money| per unit)?$, ^(stuck|einzel)?preis$, ^prix( unitaire)?$, "
    "^(precio|preco)( unitario)?$"
)
_NOT_PER_UNIT = Words(
    r"(?<!rounding\s)value, total cost, wert, valeur, valor, max(imum)?, variance, days of, "
    "weeks of, (customer|sales) lead time"
)
CLOSURE = Words(CLOSURE_WORDS)
SERIAL = Words(r"serial, serie, serien\w*")
FIELDS = {field.name: field for field in ITEM_FIELDS}
STOCK_FIGURES = ("reserved", "blocked", "available", "unrestricted", "on_order", "in_transit")
_NOT_A_COUNT = Words(
    r"score, rating, days, time, date, pct, rate, cost, price, money, \w*wert, reserved.* purch\w*"
)
KITS = Words(
    r"kits?, bundles?, bom, bill of materials?, components?( of)?$, ^(qty|quantity) per$, "
    r"assembly, "
    r"parent (item|sku|part), per (kit|parent), stuckliste\w*, komponente\w*, bestandteil\w*, "
    r"nomenclature, composants?, componentes?, lista de materia\w+"
)
PRICE_BREAKS = Words(
    r"(price|qty|quantity|volume) (breaks?|discount), break (qty|quantity|price), tiers?\s\d+, "
    r"tier (price|qty), scale (price|quantity), price (at|from|for|over) \d+, \w*staffel\w*, "
    r"preis ab \d+, paliers?, degressif, escala\w*, tramos?, faixas?, a partir de \d+"
)
DATE_WORDS = Words(r"date, \w*datum, fecha, data, due, eta, \w*termin")
_RECEIVED = Words(r"actual, receiv(ed|ing), receipt, arrived, grn?, wareneingang\w*")
_ORDERED = Words(
    r"order(ed)?( date| on)?, po( sent| creat\w+)? date, sent, placed, created, issued?, "
    r"(purchase|document) date, bestell(t|datum)\w*, belegdatum, command\w+, pedido"
)
_DUE = Words(
    r"due, eta, expected, promised?, confirmed, scheduled, planned, requested, required, need by, "
    r"\w*termin, fallig\w*, zugesagt, prevue?, promise, echeance, prevista, prometida, "
    r"vencimiento, "
    r"previsao, confirmada, confirmee, bestatigt\w*, erwartet\w*, geplant\w*, reqd"
)
_DELIVERED = Words(
    r"deliver(ed|y), receiv(ed|ing), receipt, arriv(ed|al), grn?, goods in, posting date, "
    r"wareneingang\w*, geliefert, lieferdatum, eingang\w*, livr\w+, reception, entrega\w*, "
    r"recepcion, recibid[ao]s?, recebid[ao]s?, entregad[ao]s?, entregues?, remessa, recue?s?, "
    r"gelieferte?, erhalten\w*, empfangen\w*, fulfilled, fornecida"
)
_OPEN = Words(
    r"open, outstanding, remaining, balance, pending, on order, to (be )?(receive|deliver)\w*, "
    r"offene?\w*, rest\w*, reliquat, pendientes?, pendentes?, ausstehend\w*, noch zu liefern\w*, "
    r"(por|a) (entregar|recibir|receber|fornecer), a ser fornecid[ao], a (livrer|recevoir), "
    r"em aberto, abiert[ao], ouverte?, saldo, (qty|quantity) (due|remaining), back ordered"
)
_CANCELLED = Words(r"cancel(l?ed)?, storniert\w*, annulee?s?, (cancel|anul)ad[ao]s?")
_COUNT = Words(
    rf"\w*{QUANTITY_WORDS}, units, pieces, pcs, anzahl, stuck, unidades, cases, cartons, packs, "
    r"boxes, pallets"
)
_BILLED = Words(
    r"invoic\w+, bill\w*, berechne\w*, fakturier\w*, factur\w+, fatur\w+, \w*wert, valor"
)
IN_STOCK_UNITS = Words(r"base, basis, stock (uo m|units?|qty), in sku")


def unit_named(words: str) -> str:
    return next((unit for unit, names in UNITS.items() if names.within(words)), "")


def days_named(words: str) -> float:
    """The days in the length of time that the words name, or NaN."""
    years = YEARLY.within(words) or words in ("y", "ans", "anos")
    return DAYS_IN.get(unit_named(words), 365.25 if years else math.nan)


def rhythm_named(words: str) -> float:
    return next((days for days, names in _RHYTHMS.items() if names.are(words)), math.nan)


def item_role(header: str) -> str:
    """The item column that a header names, of those that may stand in the demand file."""
    role = master_role(header)
    if role in ("available", "unrestricted") and meaning(header).concept != "in_stock":
        return "on_hand"
    return role if role and FIELDS[role].beside_demand else ""


def master_role(header: str, holds_dates: bool = False) -> str:
    """A role in a table of items or stock."""
    words = plain(header)
    if meaning(header).concept == "description" or DESCRIPTION.are(words):
        return "description"
    if KITS.within(words) or PRICE_BREAKS.within(words):
        return ""
    fitting = (role for role in ITEMS if (FIELDS[role].kind == "date") == holds_dates)
    role = next((role for role in fitting if ITEMS[role].within(words)), "")
    if role in ("", "supplier") and not holds_dates:
        role = next((role for role, names in _LESSER.items() if names.within(words)), role)
    if role == "holding_cost" and YEARLY.within(words):
        return "yearly_holding_cost"
    if role == "supplier" and meaning(_SUPPLIER.removed(words)).concept not in (
        "",
        "description",
        "sku",
    ):
        return ""
    if role == "supplier" and CLOSURE.within(words):
        return ""
    if role == "min_order_value":
        return "" if "stock" in words else role
    if role in ("container_weight", "container_volume"):
        return role
    if role in STOCK_FIGURES and _NOT_A_COUNT.within(words):
        return ""
    return "" if _NOT_PER_UNIT.within(words) else role


def gives_way(header: str, role: str) -> bool:
    """Whether it is read only for want of a plainer header, as "Last cost" beside "Unit cost"."""
    words = plain(header)
    return role in _LESSER and not ITEMS[role].within(words)


def order_role(header: str, holds_dates: bool) -> tuple[str, int]:
    """A role in a table of orders or receipts, and its rank among columns with that role."""
    words = plain(header)
    if holds_dates:
        roles = {"promised": _DUE, "delivered": _DELIVERED, "ordered": _ORDERED}
        return next(
            (
                (role, 2 + ("actual" in words) + (role == "delivered" and _RECEIVED.within(words)))
                for role, names in roles.items()
                if names.within(words)
            ),
            ("date", 1),
        )
    if ITEMS["lead_time"].within(words) or UNITS["days"].are(words) or words == "promised days":
        return ("promised_days" if _DUE.within(words) or "quoted" in words else "days"), 1
    if _SUPPLIER.within(words):
        return item_role(header), 1
    if meaning(header).concept in ("money", "order", "sku") or _BILLED.within(words):
        return "", 0
    if _NOT_PER_UNIT.within(words) or {"amount", "montant"} & set(words.split()):
        return "", 0
    if _CANCELLED.within(words):
        return "cancelled_quantity", 1
    if _OPEN.within(words):
        # Business Central's "Qty. to Receive" is only the next posting.
        return "quantity", 4 + IN_STOCK_UNITS.within(words) - words.endswith("to receive")
    if _DELIVERED.within(words):
        return "received_quantity", 2 - IN_STOCK_UNITS.within(words)
    return (
        ("quantity", 2 - IN_STOCK_UNITS.within(words))
        if _COUNT.within(words)
        else ("quantity", 1)
        if words in ("ordered", "bestellt", "commande", "pedido")
        else ("", 0)
    )


def says_open(header: str) -> bool:
    return _OPEN.within(plain(header))


def is_order_date(header: str) -> bool:
    words = plain(header)
    return DATE_WORDS.within(words) and order_role(header, holds_dates=True)[0] == "ordered"
