"""Tables in worksheets, read back by two readers that share nothing with the writer."""

import io
import tracemalloc
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from inventory.reporting import sheet_rows
from inventory.reporting.sheets import Book
from tests.reporting.reports import sheets_of


def written(table, formats=None, **options):
    target = io.BytesIO()
    with Book(target, **options) as book:
        book.add_text("First", "Not a table", {})
        book.add_table("T", table, formats)
    return target.getvalue()


def test_every_kind_of_value_comes_back_with_its_format(monkeypatch):
    monkeypatch.setattr(sheet_rows, "_ROWS_AT_ONCE", 2)
    table = pd.DataFrame(
        {
            "text": [" a & <b> ", None, "007"],
            "number": [0.1 + 0.2, -1e-30, np.inf],
            "count": pd.array([3, None, 10**12], dtype="Int64"),
            "day": pd.to_datetime(["2024-02-29", None, "1999-12-31"]),
            "flag": [True, False, True],
            "mixed": ["x", 2.5, np.nan],
        }
    )
    sheet = openpyxl.load_workbook(io.BytesIO(written(table, {"number": "0.0%"})))["T"]
    assert list(sheet.values)[1:] == [
        (" a & <b> ", 0.1 + 0.2, 3, datetime(2024, 2, 29), "yes", "x"),
        (None, -1e-30, None, None, "no", 2.5),
        ("007", None, 10**12, datetime(1999, 12, 31), "yes", None),
    ]
    assert [cell.number_format for cell in sheet[2]][:4] == ["@", "0.0%", "#,##0", "yyyy-mm-dd"]


@pytest.mark.parametrize("words", ["a\x07b\rc", "_x0041_", "</row>", "日本 🙂"])
def test_text_that_xml_cannot_hold_as_it_is_comes_back(words):
    assert sheets_of(written(pd.DataFrame({"a": [words]})))["T"] == [["a"], [words]]


def test_text_too_long_for_a_cell_shows_that_it_was_cut():
    [_, [cell]] = sheets_of(written(pd.DataFrame({"a": ["x" * 40_000]})))["T"]
    assert cell == "x" * 32_766 + "…"


def test_a_long_table_is_written_with_progress_and_without_holding_its_cells(monkeypatch):
    monkeypatch.setattr(sheet_rows, "_ROWS_AT_ONCE", 1000)
    table = pd.DataFrame(np.random.default_rng(0).integers(0, 9, (40_000, 8))).add_prefix("c")
    shares = []
    written(table.head())  # what is imported on first use does not count
    tracemalloc.start()
    content = written(table, progress=lambda share, _: shares.append(share))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20 * table.size, "a cell's XML alone takes 30 bytes"
    assert shares == pytest.approx(np.arange(40) / 40)
    assert openpyxl.load_workbook(io.BytesIO(content), read_only=True)["T"].max_row == 40_001
    assert np.array_equal(sheets_of(content)["T"][1:], table)
