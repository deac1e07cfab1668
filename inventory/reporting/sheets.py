"""Tables as formatted worksheets, in which a user's text is never a formula or a link."""

import io
import math
from collections.abc import Mapping, Sequence
from typing import IO, Any

import pandas as pd
import xlsxwriter

from inventory.progress import Progress, silent
from inventory.reporting.sheet_rows import fill_rows
from inventory.reporting.style import INK

EXCEL_ROWS = 1_048_576
WHOLE, DECIMAL, SHARE, DATE, TEXT = "#,##0", "#,##0.00", "0.0%", "yyyy-mm-dd", "@"
_WIDEST = 48
_NOTE_WIDTH = 90


class Book:
    """A workbook to use in a `with` block. `workbook` is XlsxWriter's, for charts and the like.

    The tables' rows are written when the block ends, and `progress` follows that.
    """

    def __init__(self, target: IO[bytes], progress: Progress = silent) -> None:
        options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
        self._target, self._progress, self._without_rows = target, progress, io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._without_rows, options)
        self._tables: dict[int, pd.DataFrame] = {}  # by the sheet's index
        self._formats: dict[tuple[Any, ...], Any] = {}

    def __enter__(self) -> "Book":
        return self

    def __exit__(self, error: object, *_: object) -> None:
        self.workbook.close()
        if error is None:
            fill_rows(self._without_rows.getvalue(), self._tables, self._target, self._progress)

    def format(self, **properties: Any) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(properties)
        return self._formats[key]

    def add_table(
        self, name: str, table: pd.DataFrame, formats: Mapping[str, str] | None = None
    ) -> Any:
        """Write `table` from A1 and return its sheet. `formats` are Excel's, by column.

        Rows past Excel's limit go on to sheets called "name (2)" and so on.
        """
        chosen = [(formats or {}).get(str(c)) or _usual_format(table[c]) for c in table.columns]
        room, sheets = EXCEL_ROWS - 1, []
        for part, start in enumerate(range(0, max(len(table), 1), room), 1):
            sheets.append(self.workbook.add_worksheet(f"{name} ({part})" if start else name))
            self._fill(sheets[-1], table.iloc[start : start + room], chosen)
        return sheets[0]

    def add_text(self, name: str, title: str, sections: Mapping[str, Sequence[str]]) -> Any:
        """A sheet of paragraphs under headings. Empty sections are left out."""
        sheet = self.workbook.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, _NOTE_WIDTH)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        wrapped = {"text_wrap": True, "valign": "top"}
        write_text(sheet, 0, 0, title, self.format(bold=True, font_size=14, **wrapped))
        sheet.set_row(0, 21 * math.ceil(max(len(title), 1) / (0.7 * _NOTE_WIDTH)))
        row = 1
        for heading, lines in sections.items():
            if lines:
                write_text(sheet, row + 1, 0, heading, self.format(bold=True))
                row += 2
            for line in lines:
                write_text(sheet, row, 0, line, self.format(**wrapped))
                sheet.set_row(row, min(15 * math.ceil(max(len(line), 1) / _NOTE_WIDTH) + 2, 409))
                row += 1
        return sheet

    def _fill(self, sheet: Any, table: pd.DataFrame, formats: list[str]) -> None:
        for at, (name, code) in enumerate(zip(table.columns, formats, strict=True)):
            values = table.iloc[:, at]
            align = "right" if values.dtype.kind in "iufM" else "left"
            indent = int(align == "left" and at > 0)
            head = self.format(
                bold=True, font_color="white", bg_color=INK, text_wrap=True, valign="top",
                align=align, indent=indent,
            )  # fmt: skip
            write_text(sheet, 0, at, str(name), head)
            cell = self.format(num_format=code, align=align, indent=indent)
            sheet.set_column(at, at, _width(str(name), values))
            if len(table):
                sheet.write_blank(1, at, None, cell)
                self._tables[sheet.index] = table
        sheet.set_row(0, 46)
        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(table), max(table.shape[1] - 1, 0))
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)


def write_text(sheet: Any, row: int, column: int, text: str, cell: Any = None) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for ready-made markup, and copy it in unescaped.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *[cell] * bool(cell))
    elif text:
        sheet.write_string(row, column, text, cell)


def _usual_format(values: pd.Series) -> str:
    if values.dtype.kind == "M":
        return DATE
    if values.dtype.kind in "iuf":
        return WHOLE if (values.dropna() % 1 == 0).all() else DECIMAL
    return TEXT if pd.api.types.infer_dtype(values) in ("string", "empty") else "General"


def _width(heading: str, values: pd.Series) -> float:
    """Wide enough for the cells, and for the heading on two lines above its filter button."""
    known = values.dropna()
    if values.dtype.kind == "M":
        cells = 10
    elif values.dtype.kind in "iuf":
        cells = len(f"{known.abs().max() if len(known) else 0:,.2f}") + 3
    else:
        cells = max(map(len, map(str, known.unique())), default=0) + 2
    word = max(map(len, heading.split()), default=0)
    return min(max(cells, word + 1, len(heading) * 0.6, 7) + 2, _WIDEST)
