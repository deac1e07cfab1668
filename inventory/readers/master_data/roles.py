"""Finds a table of master data in its file, and the role of each column."""

from collections.abc import Sequence

from inventory.errors import InputError
from inventory.readers.cells.codes import KEY_SEPARATOR
from inventory.readers.cells.words import Words, plain, same_name
from inventory.readers.files.formats import Book
from inventory.readers.findings import Findings, quoted
from inventory.readers.interpretation import TableQuestion
from inventory.readers.master_data.catalogue import Catalogue, inner_code, location_named, loose
from inventory.readers.master_data.evidence import proposed_roles
from inventory.readers.master_data.vocabulary import FIELDS, PRICE, SERIAL, master_role
from inventory.readers.options import ITEM_ROLES, OPEN_ORDER_ROLES, RECEIPT_ROLES, ReadOptions
from inventory.readers.tables.columns import Column, describe_columns
from inventory.readers.tables.find import tables_of
from inventory.readers.tables.kinds import TEXT
from inventory.readers.tables.table import Table

ROLES = {
    "items": ITEM_ROLES,
    "stock": ITEM_ROLES,
    "open_orders": OPEN_ORDER_ROLES,
    "receipts": RECEIPT_ROLES,
}
_SHEETS = {
    "items": Words(
        r"items?, products?, master, parameters, \w*stamm\w*, artikel, articles?, articulos?"
    ),
    "stock": Words(r"stocks?, inventory, on hand, \w*bestand\w*, existencias, estoque"),
    "open_orders": Words(r"open, on order, offene?\w*, en cours, pendientes?"),
    "receipts": Words(r"receipts?, deliveries, received, wareneing\w+, receptions?, recepciones"),
}
_TEXT_ROLES = ("description", "supplier", "abc", "reference", "stock_unit", "currency")
# Exports often have these in several units, and most plans need none. A note names the others.
_FIRST_WINS = (*_TEXT_ROLES, "unit_weight", "unit_volume", "weight_unit", "volume_unit")


def find_master_table(
    book: Book, kind: str, options: ReadOptions, catalogue: Catalogue, findings: Findings
) -> tuple[Table, dict[int, str]]:
    tables = [
        t
        for t in tables_of(book, options)
        if not options.sheet or same_name(t.grid.sheet or options.sheet, options.sheet)
    ]
    tables = [t for t in tables if options.table in (None, t.number)]
    found, problems = [], []
    for table in tables:
        notes: list[str] = []
        try:
            found.append((table, _roles(table, kind, options, catalogue, notes), notes))
        except InputError as error:
            problems.append((isinstance(error, TableQuestion), len(table.rows), error))
    if not found:
        raise (
            max(problems, key=lambda p: p[:2])[2]
            if problems
            else InputError(f"{findings.file} has no such sheet or table. Choose another.")
        )
    table, roles, notes = max(
        found, key=lambda f: (_SHEETS[kind].within(plain(f[0].grid.sheet or f[0].title)), len(f[1]))
    )
    if len(found) > 1:
        notes.append(
            f"Of {len(found)} tables that could be the {kind.replace('_', ' ')}, this was read: "
            f"{table.name}."
        )
    for note in notes:
        findings.note(note)
    return table, roles


def _roles(
    table: Table, kind: str, options: ReadOptions, catalogue: Catalogue, notes: list[str]
) -> dict[int, str]:
    roles = {}
    for header, role in options.roles.items():
        if role not in ROLES[kind]:
            raise InputError(
                f"The role '{role}' of '{header}' is not one of {quoted(ROLES[kind], 30)}."
            )
        if role != "ignore" or header in table.headers:
            roles[table.find(header, f"{role}_column")] = role
    columns = describe_columns(table)[:500]
    if "sku" not in roles.values():
        roles |= _keys([c for c in columns if c.position not in roles], catalogue)
    keys = [k for k, role in roles.items() if role == "sku"]
    free = [column for column in columns if column.position not in roles]
    if "location" not in roles.values() and len(keys) == 1:
        roles |= {c.position: "location" for c in _location_column(free, catalogue)}
    given = set(roles.values()) - {"ignore", "batch"}
    ranked: dict[str, list[tuple[int, Column]]] = {}
    free = [column for column in free if column.position not in roles]
    for column, (role, rank) in zip(free, proposed_roles(free, kind, table, roles), strict=True):
        if role in ROLES[kind] and role not in given:
            ranked.setdefault(role, []).append((rank - 10 * (not column.values), column))
    for role, candidates in ranked.items():
        if role in FIELDS and FIELDS[role].several:
            roles |= {column.position: role for _, column in candidates}
            continue
        top = [column for rank, column in candidates if rank == max(r for r, _ in candidates)]
        if role not in _FIRST_WINS and any(column.values != top[0].values for column in top):
            names = [column.header for column in top]
            raise TableQuestion(
                f"{table.name}: {quoted(names)} can each be the {role.replace('_', ' ')}. Which "
                "is it?",
                f"{role}_column",
                names,
            )
        roles[top[0].position] = role
        if role == "unit_cost" and PRICE.within(plain(top[0].label)):
            notes.append(f"'{top[0].header}' was read as the unit cost.")
    serials = any(r == "batch" and SERIAL.within(plain(table.labels[k])) for k, r in roles.items())
    if (
        kind == "stock"
        and serials
        and not any(c.numeric for c in columns if c.position not in roles)
    ):
        _require(table, kind, {*roles.values(), "on_hand"})  # each row is one unit
    else:
        _require(table, kind, set(roles.values()))
    return roles


def _keys(columns: list[Column], catalogue: Catalogue) -> dict[int, str]:
    """The product's column where the demand has locations, unless one has the whole code."""
    whole = _key_columns(columns, catalogue.skus)
    if catalogue.locations and not (len(whole) == 1 and _share(whole[0], catalogue.skus) > 0.3):
        products = _key_columns(columns, list(catalogue.by_product))
        joined = any(KEY_SEPARATOR in location for location in catalogue.locations)
        whole = whole if joined and len(whole) > 1 else products or whole
    return {column.position: "sku" for column in whole}


def _location_column(columns: list[Column], catalogue: Catalogue) -> list[Column]:
    """The one that holds the demand's locations, or else the first with such a header."""

    def fit(column: Column) -> int:
        places = (
            column.distinct[:50] if column.holds == TEXT or column.concept == "location" else []
        )
        return len({location_named(place, catalogue.locations) for place in places} - {None})

    named = [c for c in columns if c.concept == "location" and c.values]
    fitting = [
        c for c in columns if (c in named or master_role(c.label) in ("", "batch")) and fit(c)
    ]
    named = [c for c in named if c.label != "location_code" or catalogue.locations]
    return sorted(fitting, key=lambda c: (-fit(c), c not in named))[:1] or named[:1]


def _share(column: Column, codes: Sequence[str]) -> float:
    known = set(map(loose, codes))
    found = sum(
        loose(text) in known or loose(inner_code(text)) in known for text in column.distinct
    )
    return found / max(len(column.distinct), 1)


def _key_columns(columns: list[Column], skus: Sequence[str]) -> list[Column]:
    """By name, or by holding the demand's codes; one column for each part of a joined code."""
    usable = [
        c
        for c in columns
        if c.concept in ("sku", "location", "group", "description") or not c.concept
        if master_role(c.label) in ("", "description", "batch")
    ]
    shares = {c: _share(c, skus) for c in usable}
    named = [c for c in usable if c.concept == "sku"]
    best = max(
        usable,
        key=lambda c: (shares[c] > 0.3, c.meaning.rank * (c in named), shares[c]),
        default=None,
    )
    if best and shares[best] > 0.3:
        return [best]
    split = [sku.split(KEY_SEPARATOR) for sku in skus]
    if len(widths := {len(parts) for parts in split}) == 1 and (width := widths.pop()) > 1:
        keys: list[Column] = []
        for part in range(width):
            codes = [parts[part] for parts in split]
            fits = [c for c in usable if c not in keys and _share(c, codes) > 0.3]
            keys += sorted(fits, key=lambda c: (not c.concept, -round(_share(c, codes), 1)))[:1]
        if len(keys) == width:
            return keys
    return [max(named, key=lambda c: c.meaning.rank)] if named else []


def _require(table: Table, kind: str, roles: set[str]) -> None:
    keys = {
        "items": {"sku", "supplier", "abc"},
        "stock": {"sku"},
        "open_orders": {"sku"},
        "receipts": {"sku", "supplier"},
    }
    if not roles & keys[kind]:
        missing = "sku", "the SKU"
    elif kind == "items" and len(roles - {"ignore", "location", "batch", "unit"}) < 2:
        missing = "", "a cost, lead time, stock or other item value"
    elif kind == "stock" and not roles & {"on_hand", "available", "unrestricted"}:
        missing = "on_hand", "the stock on hand"
    elif kind == "open_orders" and "quantity" not in roles:
        missing = "quantity", "the quantity on order"
    elif kind == "receipts" and "days" not in roles and not {"ordered", "delivered"} <= roles:
        missing = (
            ("delivered", "the delivery date")
            if "ordered" in roles
            else ("ordered", "the order date")
        )
    else:
        return
    message = (
        f"{table.name} has no column for {missing[1]}. Its columns are {quoted(table.headers, 15)}."
    )
    if missing[0]:
        raise TableQuestion(f"{message} Which is it?", f"{missing[0]}_column", table.headers[:30])
    raise InputError(f"{message} Check that it is the item table, or name its columns.")
