"""A workbook to send to each supplier. It holds the order, and nothing of the planner's stock."""

import io
import re
import zipfile
from collections.abc import Iterable
from typing import Any

import pandas as pd

from inventory.analysis.plan.plan import Plan
from inventory.reporting import sheets
from inventory.reporting.sheets import Book, write_text
from inventory.reporting.style import INK

ARCHIVE = "purchase_orders.zip"
_UNNAMED = "No supplier"
_LONGEST_NAME = 50
_PRICE, _QUANTITY = "#,##0.00##", "General"
_TABLE_ROW = 5


def purchase_order_archive(plan: Plan) -> bytes:
    target, names = io.BytesIO(), file_names(plan.by_supplier["supplier"])
    with zipfile.ZipFile(target, "w") as archive:
        for supplier, lines in plan.by_sku[plan.by_sku["quantity"] > 0].groupby("supplier"):
            archive.writestr(names[str(supplier)], _workbook(plan, str(supplier), lines))
    return target.getvalue()


def purchase_order(plan: Plan, supplier: str) -> bytes:
    rows = plan.by_sku
    return _workbook(plan, supplier, rows[(rows["quantity"] > 0) & (rows["supplier"] == supplier)])


def file_names(suppliers: Iterable[str]) -> dict[str, str]:
    """By supplier: a name that any system takes, and that differs from the others in any case.

    >>> file_names(["../A/S", "a s"])
    {'../A/S': 'Order A S.xlsx', 'a s': 'Order a s (2).xlsx'}
    """
    names: dict[str, str] = {}
    seen: dict[str, int] = {}
    for supplier in sorted(suppliers):
        stem = " ".join(re.findall(r"[\w&-]+", supplier or _UNNAMED))[:_LONGEST_NAME]
        stem = f"Order {stem}".strip()
        seen[stem.casefold()] = number = seen.get(stem.casefold(), 0) + 1
        names[supplier] = f"{stem} ({number}).xlsx" if number > 1 else f"{stem}.xlsx"
    return names


def _columns(plan: Plan, lines: pd.DataFrame) -> dict[str, tuple[pd.Series, str]]:
    """Prices are in the supplier's currency. Columns that hold nothing are left out."""
    columns = {
        "Item": (lines["product"], sheets.TEXT),
        "Description": (lines["description"], sheets.TEXT),
        "Deliver to": (lines["location"], sheets.TEXT),
        "Quantity": (lines["quantity"].round(6), _QUANTITY),
        "In purchase units": (lines["purchase_quantity"].round(6), _QUANTITY),
        "Purchase unit": (lines["purchase_unit"], sheets.TEXT),
        "Unit price": (lines["price"], _PRICE),
        "Amount": (lines["quantity"] * lines["price"], sheets.DECIMAL),
        "Currency": (_currencies(plan, lines).where(lines["price"].notna(), ""), sheets.TEXT),
        **({"Expected": (lines["arrives"], sheets.DATE)} if plan.start else {}),
    }
    return {
        title: (values, code)
        for title, (values, code) in columns.items()
        if (values != "" if code == sheets.TEXT else values.notna()).any()
    }


def _currencies(plan: Plan, lines: pd.DataFrame) -> pd.Series:
    return lines["currency"].replace("", plan.settings.currency)


def _workbook(plan: Plan, supplier: str, lines: pd.DataFrame) -> bytes:
    lines, target = lines.sort_values(["product", "location"]), io.BytesIO()
    columns = _columns(plan, lines)
    with Book(target) as book:
        sheet, bold = book.workbook.add_worksheet("Purchase order"), book.format(bold=True)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(_TABLE_ROW)
        write_text(sheet, 0, 0, "Purchase order", book.format(bold=True, font_size=16))
        day = plan.start.isoformat() if plan.start else ""
        about = {"Supplier": supplier or _UNNAMED, "Date": day, "Order number": ""}
        for row, (label, value) in enumerate(about.items(), 1):
            write_text(sheet, row, 0, label, bold)
            write_text(sheet, row, 1, value)
        for at, (title, (values, code)) in enumerate(columns.items()):
            _write_column(book, sheet, at, title, values, code)
        if "Amount" in columns:
            row, at = _TABLE_ROW + len(lines) + 2, list(columns).index("Amount")
            amounts = columns["Amount"][0]
            label = "Total of the priced lines" if amounts.isna().any() else "Total"
            totals = amounts.groupby(_currencies(plan, lines)).sum(min_count=1).dropna()
            for below, (currency, total) in enumerate(totals.items(), row):
                write_text(sheet, below, 0, label, bold)
                sheet.write_number(
                    below, at, total, book.format(bold=True, num_format=sheets.DECIMAL)
                )
                write_text(sheet, below, at + 1, str(currency), book.format(bold=True, indent=1))
    return target.getvalue()


def _write_column(
    book: Book, sheet: Any, at: int, title: str, values: pd.Series, code: str
) -> None:
    text = code == sheets.TEXT
    align = {"align": "left", "indent": int(at > 0)} if text else {"align": "right"}
    head = book.format(bold=True, font_color="white", bg_color=INK, **align)
    write_text(sheet, _TABLE_ROW, at, title, head)
    cell = book.format(num_format=code, **align)
    for row, value in enumerate(values.tolist(), _TABLE_ROW + 1):
        if text:
            write_text(sheet, row, at, value, cell)
        elif pd.notna(value):
            sheet.write(row, at, value, cell)
    longest = max(map(len, values)) if text else 0
    sheet.set_column(at, at, min(max(longest, len(title), 11) + 3, 50))
