"""The exports of common systems, known by their headers. To add one, add a `Profile`.

Headers and values are patterns for `Words`: lower case, without accents or punctuation.
docs/file-formats.md says what each was checked against.
"""

from dataclasses import dataclass

from inventory.readers.cells.words import Words, plain
from inventory.readers.tables.columns import Column


@dataclass(frozen=True)
class Profile:
    """
    signature: headers that the export must all have, besides a SKU, a date and a quantity.
    holds: what it is, if it is not demand.
    sku, period, demand: headers, the best first.
    other_unit: a column of units that does not describe the best quantity.
    kind: the column of movement types or statuses. Its values are `issues`, which are demand,
        `reversals`, which take demand back, or `others`. Any value besides is a question.
    source: where `kind` is a move's destination, the column of its origin. `customers` and
        `vendors` are the values that stand for those in both.
    order: the column of orders, where only an order's first line has its date and status.
    """

    name: str
    signature: tuple[str, ...]
    holds: str = ""
    sku: tuple[str, ...] = ()
    period: tuple[str, ...] = ()
    demand: tuple[str, ...] = ()
    other_unit: str = ""
    kind: str = ""
    issues: str = ""
    reversals: str = ""
    others: str = ""
    source: str = ""
    customers: str = ""
    vendors: str = ""
    order: str = ""

    def roles(self, columns: list[Column]) -> dict[str, Column]:
        wanted = {"sku": self.sku, "period": self.period, "demand": self.demand}
        return {role: c for role, headers in wanted.items() if (c := headed(columns, *headers))}

    def fits(self, columns: list[Column]) -> bool:
        words = [plain(column.label) for column in columns]
        if not all(any(map(Words(header).are, words)) for header in self.signature):
            return False
        return len(self.roles(columns)) == sum(map(bool, (self.sku, self.period, self.demand)))


_MATERIAL = ("material, material (number|no), artikel, article, materialnummer",)
_SAP_MOVEMENT = (
    "movement type, mv t, mvt type, bewegungsart, b w a, clase de mov(imiento)?, c mv, cl mov, "
    "tipo de movimento, t mv"
)
_ODOO_FROM, _ODOO_TO = "from, source location", "to, (destination|intermediate) location"
_ODOO_CUSTOMERS = "(partners? (locations )?)?customers"

PROFILES = (
    Profile(
        "SAP material documents (MB51)",
        signature=(_SAP_MOVEMENT,),
        sku=_MATERIAL,
        period=(
            r"posting date, pstng date, buchungsdatum, buch dat, fe(cha)?( de)? contab\w*, "
            r"data de lancamento, d(a)?ta? l(an)?ct?o",
        ),
        demand=(
            "quantity, menge, cantidad, quantidade",
            "(qty|quantity) in (un|unit) of entry, quantity in un e, menge in erfass me, "
            "menge in eme, ctd en um entrada, qtd um registro",
        ),
        other_unit=(
            "unit of entry, e un, erfassungs mng einh, eme, un medida de entrada, um registro"
        ),
        kind=_SAP_MOVEMENT,
        # To cost centres, projects, orders, assets, sales, networks, subcontractors and customers.
        issues="2[0-9]1, 543, 601, 633",
        reversals="2[0-9]2, 544, 602, 634, 653",
        # Receipts, transfers, initial stock, scrap, returns to blocked stock, and counts.
        others=r"[1347]\d\d, 5[0-35-9]\d, 54[125-9], 63[12], 6[467]\d, 65[125-8]",
    ),
    Profile(
        "SAP deliveries",
        signature=("delivery, lieferung, entrega, remessa, fornecimento",),
        sku=_MATERIAL,
        period=(
            "act gds mvmnt date, ac gi date, actual goods movement date, "
            "ist warenbew(egung|egungsdatum)?, fe mov mcia real, data mov merc real",
            "deliv(ery)? date, lieferdatum, liefertermin, fecha (de )?entrega, "
            "data (da|de) remessa",
        ),
        demand=(
            "delivery (quantity|qty), dlv qty, liefermenge, cantidad (de )?entrega, "
            "qtd (da )?remessa",
        ),
    ),
    Profile(
        "SAP warehouse stocks (MB52)",
        signature=(
            *_MATERIAL,
            "unrestricted, frei verwendbar, libre utilizacion, utilizacao livre, util livre",
        ),
        holds="item table",
    ),
    Profile(
        "SAP purchasing documents (ME2N)",
        signature=(
            "purchasing doc(ument)?, einkaufsbeleg, documento (de )?compras",
            "still to be delivered qty, noch zu liefern menge, por entregar cantidad, "
            "a ser fornecida quantidade",
        ),
        holds="open orders",
    ),
    Profile(
        "Business Central item ledger entries",
        signature=("entry type",),
        sku=("item no",),
        period=("posting date",),
        demand=("quantity",),
        other_unit="unit of measure code",
        kind="entry type",
        issues="sale, (assembly )?consumption",
        others="purchase, (positive|negative) adjmt, transfer, (assembly )?output",
    ),
    Profile(
        "Odoo sales analysis",
        signature=("qty ordered", "order reference, product variant"),
        sku=("product variant", "product"),
        period=("order date",),
        demand=("qty ordered",),
        kind="status",
        issues="sales order, sales done, locked, sale, done, paid, invoiced, posted",
        others="(draft )?quotation( sent)?, draft, sent",
    ),
    Profile(
        "Odoo stock moves",
        signature=("reference", _ODOO_FROM, _ODOO_TO),
        sku=("product",),
        period=("date",),
        demand=("done, quantity done", "quantity"),
        kind=_ODOO_TO,
        issues=f"{_ODOO_CUSTOMERS}, (virtual locations (.* )?)?production",
        others=r".*\b(stock|vendors|inventory adjustment|scrap|input|output|packing zone|transit|"
        r"quality control|(pre|post) production)\b.*",
        source=_ODOO_FROM,
        customers=_ODOO_CUSTOMERS,
        vendors="(partners? (locations )?)?vendors",
    ),
    Profile(
        "ERPNext stock ledger",
        signature=("voucher type", "in qty"),
        sku=("item, item code",),
        period=("date",),
        demand=("out qty",),
        kind="voucher type",
        issues="delivery note, sales invoice, pos invoice",
        others="purchase (receipt|invoice), stock reconciliation",
    ),
    Profile(
        "NetSuite transaction lines",
        signature=("type", "document number"),
        sku=("item",),
        period=("date",),
        demand=("quantity, qty",),
        kind="type",
        issues="invoice, cash sale",
        reversals="credit memo, cash refund",
        others="(blanket )?purchase (order|contract), requisition, item receipt, bill( credit)?, "
        "(vendor )?return authorization, transfer order, estimate, quot(e|ation), opportunity, "
        "inventory (adjustment|count|distribution|transfer|worksheet)",
    ),
    Profile(
        "QuickBooks sales detail",
        signature=("(transaction )?type", "num"),
        sku=("product service( full name)?, item",),
        period=("(transaction )?date",),
        demand=("qty, quantity",),
        kind="(transaction )?type",
        issues="invoice, sales receipt",
        reversals="credit (memo|note), refund( receipt)?",
        others="estimate, purchase order, bill, expense, check, inventory (qty )?adjust",
    ),
    Profile(
        "Shopify orders",
        signature=("name", "lineitem quantity"),
        sku=("lineitem sku", "lineitem name"),
        period=("created at", "paid at"),
        demand=("lineitem quantity",),
        order="name",
    ),
    Profile(
        "Amazon orders",
        signature=("amazon order id",),
        sku=("sku", "asin"),
        period=("purchase date",),
        demand=("quantity, quantity purchased", "quantity shipped"),
    ),
)


def headed(columns: list[Column], *headers: str) -> Column | None:
    """The column with the first of these headers that has anything under it."""
    for words in map(Words, filter(None, headers)):
        for column in columns:
            if column.values and words.are(plain(column.label)):
                return column
    return None


def profile_of(columns: list[Column]) -> Profile | None:
    if not 3 < len(columns) <= 300:
        return None
    return next((profile for profile in PROFILES if profile.fits(columns)), None)
