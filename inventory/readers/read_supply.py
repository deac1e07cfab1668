"""From item, stock, open-order and receipt files to a Supply."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeAlias

import pandas as pd

from inventory.errors import InputError
from inventory.model.supply import (
    OPEN_ORDER_COLUMNS,
    RECEIPT_COLUMNS,
    WARNING_COLUMNS,
    Supply,
    with_every_item_column,
)
from inventory.readers.files.formats import open_source
from inventory.readers.findings import Findings
from inventory.readers.interpretation import Interpretation, Kind, SupplyReading, TableQuestion
from inventory.readers.master_data import item_master
from inventory.readers.master_data.catalogue import Catalogue, Skus
from inventory.readers.master_data.on_order import with_column_orders
from inventory.readers.master_data.orders import read_open_orders, read_receipts
from inventory.readers.master_data.roles import ROLES, find_master_table
from inventory.readers.master_data.stock import HELD
from inventory.readers.master_data.table import MasterTable
from inventory.readers.master_data.unused import report_unused, stand_ins
from inventory.readers.options import CHOICES, ReadOptions
from inventory.readers.source import Source
from inventory.readers.tables.rows import drop_totals, filter_rows, total_rows, whole_rows

Given: TypeAlias = Source | pd.DataFrame
_NAMES = {
    "items": "Item table",
    "stock": "Stock",
    "open_orders": "Open orders",
    "receipts": "Receipts",
}


def read_supply(
    skus: Skus,
    *,
    items: Given | None = None,
    stock: Given | None = None,
    open_orders: Given | None = None,
    receipts: Given | None = None,
    items_options: ReadOptions | None = None,
    stock_options: ReadOptions | None = None,
    open_orders_options: ReadOptions | None = None,
    receipts_options: ReadOptions | None = None,
    edited_items: pd.DataFrame | None = None,
) -> SupplyReading:
    """Read the master data, and spell its codes as in `skus`: a Portfolio, or its codes alone.

    Rows for other SKUs are listed and dropped, but for successors, and for receipts that still
    tell of a supplier. `edited_items` replaces the item table that the files give; their batches,
    closures and quantities on order stay. Any error has the `kind` of the table at fault.

    >>> items = pd.DataFrame({"Item": [123], "Lead time": ["6 weeks"]})
    >>> read_supply(["00123"], items=items).supply.items.loc[0, ["sku", "lead_time"]].tolist()
    ['00123', np.float64(6.0)]
    """
    reader = _Reader(Catalogue.of(skus))
    reader.read_items({"items": (items, items_options), "stock": (stock, stock_options)})
    if edited_items is not None:
        reader.apply_edits(edited_items, (items_options or ReadOptions()).lead_time_unit)
    reader.read_open_orders(open_orders, open_orders_options)
    reader.read_receipts(receipts, receipts_options)
    return reader.finish()


class TableError(InputError):
    """One table cannot be used. The demand and the other tables are not at fault."""

    def __init__(self, message: str, kind: Kind = "items") -> None:
        super().__init__(message)
        self.kind = kind


@contextmanager
def _about(kind: Kind) -> Iterator[None]:
    try:
        yield
    except TableQuestion as question:
        question.kind = kind
        raise
    except InputError as error:
        raise TableError(str(error), kind) from error


@dataclass(eq=False)
class _Opened:
    """A table, and once it is read the SKU and supplier of each row that was used."""

    master: MasterTable
    sheets: tuple[str, ...]
    rows: pd.DataFrame = field(default_factory=pd.DataFrame)


@dataclass(eq=False)
class _Reader:
    catalogue: Catalogue
    findings: Findings = field(default_factory=Findings)
    opened: dict[Kind, _Opened] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    stock: pd.DataFrame | None = None
    warnings: list[tuple[str, str]] = field(default_factory=list)

    def read_items(self, given: dict[Kind, tuple[Given | None, ReadOptions | None]]) -> None:
        read: dict[Kind, item_master.ItemRows] = {}
        for kind, (source, options) in given.items():
            with _about(kind):
                if master := self._open(source, kind, options):
                    read[kind], self.catalogue = item_master.item_rows(master, self.catalogue, kind)
                    self.opened[kind].rows = read[kind].rows
        if not read:
            return
        items = item_master.attributes(list(read.values()))
        counted: list[pd.DataFrame] = []
        for kind, table in read.items():
            with _about(kind):
                item_master.infer_stock_units(table, items)
                counted.append(item_master.stock_rows(table, items))
        self.stock = item_master.latest_stock(counted, self.findings)
        items = item_master.with_stock(items, self.stock)
        if "stock" in read:
            items = self._none_in_stock(items, read["stock"])
        self.tables["items"] = items
        self.tables["batches"] = item_master.batches_of(self.stock)
        self.tables["closures"] = item_master.closures_of(list(read.values()), items)

    def _none_in_stock(self, items: pd.DataFrame, stock: item_master.ItemRows) -> pd.DataFrame:
        """A stock list omits what is sold out. It says nothing of locations that it lacks."""
        parts = self.catalogue.parts
        listed = set(stock.rows["sku"]) - {""}
        covered = {parts[sku][1] for sku in listed}
        known = listed | set(items["sku"][items["on_hand"].notna()])
        absent = [sku for sku, (_, at) in parts.items() if at in covered and sku not in known]
        stock.master.findings.each(
            "SKU[s] with no row", "read as none in stock", absent, lambda sku: ("", sku, "")
        )
        self.warnings += [
            (sku, "It is not in the stock file, so none is in stock.") for sku in absent
        ]
        rowless = set(absent) - set(items["sku"])
        if rowless:
            new = with_every_item_column(pd.DataFrame({"sku": [s for s in absent if s in rowless]}))
            items = pd.concat([items, new], ignore_index=True)
        return items.assign(on_hand=items["on_hand"].mask(items["sku"].isin(absent), 0.0))

    def apply_edits(self, edited: pd.DataFrame, lead_time_unit: str | None) -> None:
        """Stock that the edits leave empty is the stock file's. Edited stock loses its batches."""
        editor = _Reader(self.catalogue, self.findings)
        editor.read_items({"items": (edited, ReadOptions(lead_time_unit=lead_time_unit))})
        if "items" not in editor.tables:
            return
        items, before = editor.tables["items"], self.tables.get("items")
        self.catalogue = editor.catalogue
        self.opened.setdefault("items", editor.opened["items"])
        if before is not None:
            before = before[before["sku"] != ""]
            if "stock" in self.opened:
                items = pd.concat([items, before[~before["sku"].isin(items["sku"])]])
                items = items.reset_index(drop=True)
            filed = before.set_index("sku").reindex(items["sku"]).set_axis(items.index)
            if "stock" in self.opened:
                items[HELD] = items[HELD].mask(items["on_hand"].isna(), filed[HELD], axis=0)
            batches = self.tables["batches"]
            same = batches["sku"].isin(items["sku"][items["on_hand"] == filed["on_hand"]])
            self.tables["batches"] = batches[same]
            self.warnings += [
                (sku, "Its stock was edited, so the expiry dates in the file no longer apply.")
                for sku in batches["sku"][~same]
            ]
        self.tables["items"] = items

    def read_open_orders(self, source: Given | None, options: ReadOptions | None) -> None:
        orders = None
        with _about("open_orders"):
            if master := self._open(source, "open_orders", options):
                items = self.tables.get("items", pd.DataFrame({"sku": []}, dtype=object))
                rows = read_open_orders(master, self.catalogue, items)
                self.opened["open_orders"].rows = rows
                orders = rows[rows["kept"]][list(OPEN_ORDER_COLUMNS)]
        if self.stock is not None:
            orders, warnings = with_column_orders(orders, self.stock, self.findings)
            self.warnings += warnings
        if orders is not None:
            self.tables["open_orders"] = orders

    def read_receipts(self, source: Given | None, options: ReadOptions | None) -> None:
        with _about("receipts"):
            if master := self._open(source, "receipts", options):
                rows, usable = read_receipts(master)
                rows = self.catalogue.matched(master, rows[usable], master.findings)
                rows = rows[rows["known"] | (rows["supplier"] != "")][list(RECEIPT_COLUMNS)]
                self.tables["receipts"] = self.opened["receipts"].rows = rows
                master.warnings.clear()

    def finish(self) -> SupplyReading:
        tables = {name: table.reset_index(drop=True) for name, table in self.tables.items()}
        if "items" in tables:
            tables["items"] = with_every_item_column(tables["items"])
        _spell_suppliers_alike(list(tables.values()))
        if "items" in tables:
            self._warn_of_stand_ins(tables["items"], tables.get("receipts"))
        warnings = [*self._row_warnings(tables.get("items")), *self.warnings]
        tables["warnings"] = pd.DataFrame(
            list(dict.fromkeys(warnings)), columns=list(WARNING_COLUMNS), dtype=object
        )
        for name in ("batches", "closures", "warnings"):
            if name in tables and tables[name].empty:
                del tables[name]
        supply = Supply(notes=tuple(self.findings.notes), **tables)
        read = tuple(_interpretation(kind, opened) for kind, opened in self.opened.items())
        return SupplyReading(supply, read, self.findings.table())

    def _warn_of_stand_ins(self, items: pd.DataFrame, receipts: pd.DataFrame | None) -> None:
        """An unused column that looks like a lead time or a cost matters where a SKU has none."""
        for role in ("lead_time", "unit_cost"):
            givers = [items[items[role].notna()]]
            givers += [receipts] if role == "lead_time" and receipts is not None else []
            lacking = items[(items["sku"] != "") & ~_covered(items, givers)]
            for kind, opened in self.opened.items():
                if kind in ("items", "stock") and len(lacking):
                    skus = set(lacking["sku"])
                    found = _by_sku(opened.rows, stand_ins(opened.master, role), items)
                    self.warnings += [warning for warning in found if warning[0] in skus]

    def _row_warnings(self, items: pd.DataFrame | None) -> Iterator[tuple[str, str]]:
        for opened in self.opened.values():
            yield from _by_sku(opened.rows, opened.master.warnings, items)

    def _open(
        self, source: Given | None, kind: Kind, options: ReadOptions | None
    ) -> MasterTable | None:
        if source is None or (isinstance(source, pd.DataFrame) and source.columns.empty):
            return None
        options = options or ReadOptions()
        book = open_source(source, options, _NAMES[kind])
        name = source.name if isinstance(source, Source) else _NAMES[kind]
        findings = self.findings.about(name, named=True)
        table, roles = find_master_table(book, kind, options, self.catalogue, findings)
        for note in table.grid.notes:
            findings.note(note)
        rows = filter_rows(table, whole_rows(table, findings), options, findings)
        if not table.grid.named:
            keys = [k for k, role in roles.items() if role == "sku"]
            others = [k for k, role in roles.items() if role in ("supplier", "description")]
            rows = drop_totals(table, rows, total_rows(table, rows, keys, others), findings)
        master = MasterTable(table, rows, roles, options, findings)
        report_unused(master, kind)
        self.opened[kind] = _Opened(master, book.sheets)
        return master


def _by_sku(
    rows: pd.DataFrame, warnings: list[tuple[int, str]], items: pd.DataFrame | None
) -> Iterator[tuple[str, str]]:
    """A warning on a supplier's row goes to each of its SKUs."""
    if not warnings:
        return
    supplied: dict[str, list[str]] = {}
    for sku, name in () if items is None else zip(items["sku"], items["supplier"], strict=True):
        supplied.setdefault(_supplier_key(name), []).extend([sku] if sku and name else [])
    skus: dict[int, list[str]] = {}
    suppliers = rows["supplier"] if "supplier" in rows else [""] * len(rows)
    for k, sku, name in zip(rows.index, rows["sku"], suppliers, strict=True):
        skus.setdefault(k, []).extend([sku] if sku else supplied.get(_supplier_key(name), []))
    for k, sentence in warnings:
        yield from ((sku, sentence) for sku in skus.get(k, ()))


def _covered(items: pd.DataFrame, givers: list[pd.DataFrame]) -> pd.Series:
    """The items for which one of these tables has a row: their own, or their group's."""
    covered = pd.Series(False, index=items.index)
    for rows in givers:
        covered |= items["sku"].isin(rows["sku"])
        for key in {"supplier", "abc"} & set(rows):
            covered |= items[key].isin(set(rows[key][rows["sku"] == ""]) - {""})
    return covered


def _interpretation(kind: Kind, opened: _Opened) -> Interpretation:
    master, rows = opened.master, opened.rows
    offered = {"number_format", *master.chosen}
    return Interpretation(
        kind,
        master.table.preview(opened.sheets),
        (kind,),
        {header: master.roles.get(k, "ignore") for k, header in enumerate(master.table.headers)},
        ROLES[kind],
        master.chosen,
        {name: values for name, values in CHOICES.items() if name in offered},
        rows=int(rows["kept"].sum()) if "kept" in rows else len(rows),
        skus=len(set(rows["sku"].tolist()) - {""}),
    )


def _supplier_key(name: str) -> str:
    return " ".join(name.casefold().split())


def _spell_suppliers_alike(tables: list[pd.DataFrame]) -> None:
    """NORTH and North are one supplier, spelt as it first stands."""
    first: dict[str, str] = {}
    for table in tables:
        if "supplier" in table and len(table):
            names = pd.unique(table["supplier"])
            spelt = {name: first.setdefault(_supplier_key(name), name) for name in names}
            table["supplier"] = table["supplier"].map(spelt)
