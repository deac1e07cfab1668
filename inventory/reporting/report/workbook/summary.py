"""The Summary sheet: each section's finding, figures, charts and table, down one page."""

import math
from collections.abc import Callable
from typing import Any

from inventory.reporting import style
from inventory.reporting.report import fit
from inventory.reporting.report.content import (
    Cell,
    Chart,
    Report,
    Section,
    Table,
    Value,
    printable,
)
from inventory.reporting.report.workbook.charts import ChartSheet, chart_height
from inventory.reporting.sheets import Book, write_text

_FIRST_COLUMN, _COLUMN = 300, 150  # pixels
_FEWEST_COLUMNS = 5
_ROW = 20  # pixels
_POINTS_PER_PIXEL = 0.75
_PAGE = 900  # points of rows that a printed page holds, at the scale that fits its width
_MUTED, _RULE, _NAVY = "#5B6472", "#D9DDE3", "#12294B"


def write_summary(book: Book, report: Report) -> Callable[[], None]:
    """Gives a function that draws the charts. Call it last, since it adds their data's sheet."""
    headers = [len(section.table.header) for section in report.sections if section.table]
    page = _Page(book, max(_FEWEST_COLUMNS, *headers))
    page.paragraph(report.title, 18, bold=True, font_color=_NAVY)
    page.paragraph(f"{report.source} · {report.stamp}", 10, font_color=_MUTED)
    for section in report.sections:
        page.section(section)
    page.sheet.set_h_pagebreaks(page.breaks)
    page.sheet.print_area(0, 0, page.row, len(page.widths) - 1)
    return page.draw_charts


class _Page:
    def __init__(self, book: Book, columns: int) -> None:
        self.book, self.row = book, 0
        self.widths = [_FIRST_COLUMN] + [_COLUMN] * (columns - 1)
        self.sheet = book.workbook.add_worksheet("Summary")
        self.sheet.hide_gridlines(2)
        self.sheet.fit_to_pages(1, 0)
        for at, width in enumerate(self.widths):
            self.sheet.set_column_pixels(at, at, width)
        self.breaks: list[int] = []
        self._on_page = 0.0
        self._charts: list[tuple[int, tuple[Chart, ...]]] = []

    def section(self, section: Section) -> None:
        self._advance(15)
        start, before = self.row, self._on_page
        self.paragraph(section.topic.upper(), 9, bold=True, font_color=style.DYNAMIC.colour)
        self.paragraph(section.title, 14, bold=True, font_color=_NAVY)
        for point in section.points:
            self.paragraph(f"•  {point}", 10)
        self._advance(8)
        if section.charts:
            self._charts.append((self.row, section.charts))
            for _ in range(math.ceil(max(map(chart_height, section.charts)) / _ROW) + 1):
                self._advance(_ROW * _POINTS_PER_PIXEL)
        if section.table:
            self._table(section.table)
        self._advance(4)
        self.paragraph(section.footnote, 9, font_color=_MUTED)
        if self._on_page > _PAGE:
            self.breaks.append(start)
            self._on_page -= before

    def paragraph(self, words: str, size: int, **look: Any) -> None:
        cell = self._format(font_size=size, text_wrap=True, valign="top", **look)
        self.sheet.merge_range(self.row, 0, self.row, len(self.widths) - 1, "", cell)
        write_text(self.sheet, self.row, 0, printable(words), cell)
        room = sum(self.widths) * _POINTS_PER_PIXEL - 10
        self._advance(1.1 * fit.height(words, size, room, "bold" in look) + 2)

    def draw_charts(self) -> None:
        data = ChartSheet(self.book)
        for row, charts in self._charts:
            width = sum(self.widths) // len(charts)
            for at, content in enumerate(charts):
                chart = data.chart(content)
                chart.set_size({"width": width - 8, "height": chart_height(content)})
                place = {"x_offset": at * width, "description": content.title}
                self.sheet.insert_chart(row, 0, chart, place)

    def _table(self, table: Table) -> None:
        if table.title:
            self.paragraph(table.title, 11, bold=True)
        # A last column of text may run on to the edge of the page.
        spare = len(self.widths) - len(table.header) if not table.is_numeric(-1) else 0
        head = {"bold": True, "font_color": "white", "bg_color": style.INK}
        for at, row in enumerate((table.header, *table.rows)):
            look: dict[str, Any] = {"bottom": 1, "bottom_color": _RULE} if at else head
            for column, cell in enumerate(row):
                align = "right" if table.is_numeric(column) else "left"
                self._cell(column, cell, align=align, **look)
            for column in range(len(row), len(row) + spare):
                self.sheet.write_blank(self.row, column, None, self._format(**look))
            self._advance(18)

    def _cell(self, column: int, cell: Cell, **look: Any) -> None:
        look["valign"] = "vcenter"
        if isinstance(cell, Value) and cell.number is not None:
            number = self._format(num_format=cell.format.code, **look)
            self.sheet.write_number(self.row, column, cell.number, number)
            return
        if isinstance(cell, Value):
            look["align"] = "right"
        words = self._format(num_format="@", **look)
        write_text(self.sheet, self.row, column, printable(str(cell)), words)

    def _format(self, **look: Any) -> Any:
        return self.book.format(**{"font_name": "Arial", "font_size": 10} | look)

    def _advance(self, height: float) -> None:
        self.sheet.set_row(self.row, height)
        self.row, self._on_page = self.row + 1, self._on_page + height
