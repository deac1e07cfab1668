"""The two item columns that decide an order are read, or their absence is warned of."""

import pytest

from inventory.readers.options import ReadOptions
from inventory.readers.read import read_demand
from tests.readers.reading_helpers import text_file
from tests.readers.supply_helpers import item, read, warnings_of


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Lead days", "days"),
        ("LeadDays", "days"),
        ("Lead (wks)", "weeks"),
        ("Supplier lead weeks", "weeks"),
        ("Days to deliver", "days"),
        ("Lieferfrist (Tage)", "days"),
    ],
)
def test_lead_times_are_read_under_shorter_headers(header, unit):
    row = item(read(f"Item,{header} ¶ A,21 ¶ B,7"))
    assert (row["lead_time"], row["lead_time_unit"]) == (21, unit)


@pytest.mark.parametrize(
    "header", ["Last cost", "Latest cost (£)", "Last cost (EUR)", "Last direct cost", "AVCO"]
)
def test_costs_are_read_under_other_headers(header):
    assert item(read(f"Item,Price,{header} ¶ A,9,2.5 ¶ B,8,1"))["unit_cost"] == 2.5


def test_they_give_way_to_plainer_headers_without_a_question():
    supply = read("Item,Last cost,Standard cost,Lead days,Lead time (days) ¶ A,2,3,4,5")
    assert (item(supply)["unit_cost"], item(supply)["lead_time"], warnings_of(supply)) == (3, 5, "")
    demand = text_file("SKU,Month,Demand,Last cost,Unit cost ¶ A,2024-01,5,2,3 ¶ A,2024-02,6,2,3")
    assert read_demand(demand).items["unit_cost"].tolist() == [3]


@pytest.mark.parametrize("header", ["Stock description", "Inventory name"])
def test_a_description_may_be_of_the_stock(header):
    assert item(read(f"Item,{header},On hand ¶ A,Valve,4"))["description"] == "Valve"


@pytest.mark.parametrize(
    ("header", "missing"),
    [
        ("Replen days", "lead time"),
        ("Lead", "lead time"),
        ("Delivery wks", "lead time"),
        ("Invoice cost", "unit cost"),
        ("Stock value", "unit cost"),
    ],
)
def test_an_unused_column_that_may_be_a_missing_value_warns(header, missing):
    table = f"Item,On hand,{header} ¶ A,5,21 ¶ B,6,14"
    warning = f"'21' in '{header}' was not used, and the SKU has no {missing}"
    assert warning in warnings_of(read(table))
    assert not warnings_of(read(table, items_options=ReadOptions(ignore_column=header)))


def test_only_skus_that_get_the_value_from_nowhere_are_warned_of():
    supply = read(
        "Item,Supplier,Lead time (days),Replen days ¶ A,X,7,8 ¶ B,Y,,8 ¶ C,Z,,8 ¶ D,W,,8 ¶ ,Y,9,",
        skus="ABCD",
        receipts="SKU,Order date,Received date ¶ D,2024-01-03,2024-01-17",
    )
    assert [sku for sku in "ABCD" if warnings_of(supply, sku)] == ["C"]
    both = read("Item,Unit cost ¶ A,2", stock="Item,On hand,Stock value ¶ A,5,10 ¶ B,5,10")
    assert [sku for sku in "AB" if warnings_of(both, sku)] == ["B"]


@pytest.mark.parametrize("header", ["Days of cover", "Cost centre", "List price", "Delivery no"])
def test_other_figures_do_not_warn(header):
    assert not warnings_of(read(f"Item,On hand,{header} ¶ A,5,21 ¶ B,6,14"))
