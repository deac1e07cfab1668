"""The report as an Excel workbook: the summary, then the detail behind it."""

import io
from typing import Any

import pandas as pd

from inventory.progress import Progress, part_of, silent
from inventory.reporting import text
from inventory.reporting.report import listings
from inventory.reporting.report.content import Report, Table, Value, printable
from inventory.reporting.report.listings import Listing
from inventory.reporting.report.workbook.summary import write_summary
from inventory.reporting.sheets import EXCEL_ROWS, Book

_LONGEST_NOTE = 2500  # what the tallest row can show


def write_workbook(report: Report, progress: Progress = silent) -> bytes:
    target = io.BytesIO()
    with Book(target, part_of(progress, 0.2, 1)) as book:
        book.workbook.set_properties(
            {"title": report.title, "author": "Reorder Planner", "comments": report.stamp}
        )
        draw_charts = write_summary(book, report)
        progress(0.02, "Listing the SKUs")
        _add(book, "SKUs", listings.sku_listing(report))
        progress(0.05, "Listing the re-order points and orders")
        notes = [*report.notes, *_add_plan(book, report)]
        if report.scenarios:
            _add(book, "Scenarios", _as_listing(report.scenarios))
        else:
            how = (
                "Add some on the What if page, and make the report from there or from the project."
            )
            book.add_text("Scenarios", "There are no scenarios", {"How to get them": [how]})
        _add_notes(book, report, notes)
        _add_settings(book, report)
        draw_charts()
    return target.getvalue()


def _add(book: Book, name: str, listing: Listing) -> Any:
    codes = {heading: format.code for heading, format in listing.formats.items()}
    return book.add_table(name, listing.table, codes)


def _add_plan(book: Book, report: Report) -> list[str]:
    """Gives notes on what did not fit."""
    plan = report.plan
    if plan is None:
        for name in ("Re-order points", "Orders"):
            book.add_text(name, "No plan could be made", {"Why": [report.no_plan]})
        return []
    periods = min(plan.periods, max((EXCEL_ROWS - 1) // plan.skus, 1))
    _add(book, "Re-order points", listings.level_listing(plan, periods))
    if plan.totals.skus_with_stock:
        _add(book, "Orders", listings.order_listing(plan))
        _add(book, "Exceptions", listings.exception_listing(plan))
    else:
        how = "Give each SKU's stock on hand in the item table."
        book.add_text("Orders", "There are no orders without stock figures", {"What to do": [how]})
    if periods == plan.periods:
        return []
    return [
        f"A sheet has room for the re-order points of {text.count(periods, plan.calendar.unit)}. "
        f"`inventory plan --out` writes all {plan.periods}."
    ]


def _as_listing(table: Table) -> Listing:
    rows = [[c.number if isinstance(c, Value) else printable(c) for c in row] for row in table.rows]
    first = zip(table.header, table.rows[0], strict=True)
    formats = {heading: cell.format for heading, cell in first if isinstance(cell, Value)}
    frame = pd.DataFrame(rows, columns=list(table.header))
    return Listing(frame.astype(dict.fromkeys(formats, float)), formats)


def _add_notes(book: Book, report: Report, notes: list[str]) -> None:
    # A note that names thousands of SKUs would pass what a cell can hold.
    parts = [n[at : at + _LONGEST_NOTE] for n in notes for at in range(0, len(n), _LONGEST_NOTE)]
    sections = {
        "How to read the SKUs sheet": [report.sections[0].footnote, listings.OWN_TARGETS],
        "Notes": list(map(printable, parts)),
        "SKUs left out": [printable(f"{sku}: {reason}") for sku, reason in report.result.left_out],
    }
    book.add_text("Data notes", "What was assumed, replaced or left out", sections)


def _add_settings(book: Book, report: Report) -> None:
    table = pd.DataFrame(report.settings, columns=["Setting", "Value"], dtype=object)
    book.add_table("Settings", table)
