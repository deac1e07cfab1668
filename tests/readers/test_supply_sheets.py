"""The command and the API read a workbook as the Data page does, and name what they skip."""

import pandas as pd
import pytest

import inventory
from inventory.cli.reading import SupplyOptions
from inventory.project.intake import read_usable, with_files
from inventory.project.model import sample_data
from inventory.readers.read import read_demand
from inventory.readers.source import Source
from tests.readers.reading_helpers import text_file, workbook
from tests.readers.supply_helpers import item

DEMAND = text_file("SKU,Month,Demand ¶ A,2024-01,5 ¶ A,2024-02,6 ¶ B,2024-01,1 ¶ B,2024-02,2")
SHEETS = {
    "Stock status": [
        ["Item", "Supplier", "On hand", "Lead time (days)", "ZC"],
        ["A", "North", 40, 14, 2.5],
        ["B", "North", 7, 14, 4],
    ],
    "Terms": [["Supplier", "Minimum order value"], ["North", 500]],
    "Open orders": [["PO", "SKU", "Open quantity", "Due date"], [71, "A", 30, "2024-04-15"]],
}


@pytest.fixture
def book(tmp_path):
    (tmp_path / "book.xlsx").write_bytes(workbook(SHEETS).content)
    return tmp_path / "book.xlsx"


def supply_of(**options):
    return SupplyOptions(**options).read(read_demand(DEMAND))


def skipped(supply):
    return [note for note in supply.notes if "was not read" in note]


def test_sheets_of_stock_and_terms_are_both_read_as_on_the_page(book):
    page = read_usable(with_files(sample_data(), [DEMAND, Source.from_path(book)]), sample_data())
    supply = supply_of(items=book, open_orders=book)
    pd.testing.assert_frame_equal(supply.items, page.supply.items)
    assert (item(supply)["on_hand"], item(supply, "")["min_order_value"]) == (40, 500)
    assert not skipped(supply)


def test_a_skipped_sheet_is_named_with_the_option_that_reads_it(book):
    (note,) = skipped(supply_of(items=book))
    assert note.endswith('--open-orders book.xlsx --open-orders-choice "sheet=Open orders"')


@pytest.mark.parametrize("choice", ["sheet=Stock status", "unit-cost-column=ZC"])
def test_choices_for_the_one_sheet_keep_working(book, choice):
    supply = supply_of(items=book, items_choice=[choice], open_orders=book)
    assert item(supply)["on_hand"] == 40
    assert "--items-choice sheet=Terms" in skipped(supply)[0]


def test_the_sheet_of_stock_takes_the_stocks_choices(book):
    assert item(supply_of(items=book, stock_choice=["unit-cost-column=ZC"]))["unit_cost"] == 2.5


def test_the_python_api_reads_both_sheets_too(book):
    months = pd.date_range("2022-01-01", periods=24, freq="MS")
    demand = pd.DataFrame(
        [(sku, month, 30) for sku in "AB" for month in months], columns=["sku", "month", "demand"]
    )
    plan = inventory.plan(demand, items=book)
    assert (item(plan.supply)["on_hand"], plan.terms["North"].min_order_value) == (40, 500)
    assert skipped(plan.supply)[0].endswith("reading={'open_orders': {'sheet': 'Open orders'}}")
    reading = {"open_orders": {"sheet": "Open orders"}}
    plan = inventory.plan(demand, items=book, open_orders=book, reading=reading)
    assert not skipped(plan.supply) and plan.by_sku["on_order"].sum() == 30
