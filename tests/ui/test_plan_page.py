from datetime import date

import pytest

from tests.factories import csv_file
from tests.ui.conftest import Page
from tests.uploading import upload

DEMAND = {"A": [96, 104] * 12}  # to December 2024
ITEMS = {"SKU": ["A"], "On hand": [20], "Lead time (days)": [30]}


@pytest.mark.parametrize(
    ("today", "day", "warned"),
    [("2025-01-20", date(2025, 1, 20), False), ("2025-09-01", date(2025, 1, 1), True)],
)
def test_the_day_is_today_unless_the_history_is_old(monkeypatch, today, day, warned):
    monkeypatch.setenv("REORDER_PLANNER_TODAY", today)
    main = Page("plan", DEMAND, items=ITEMS).app.main
    assert main.date_input(key="plan.as_of").value == day
    assert any("8 months old" in warning.value for warning in main.warning) == warned


@pytest.mark.parametrize("today", ["2026-12-28", "2028-03-01"])
def test_the_sample_is_planned_on_the_day_of_its_stock(monkeypatch, today):
    monkeypatch.setenv("REORDER_PLANNER_TODAY", today)
    main = Page("plan").app.main
    assert main.date_input(key="plan.as_of").value == date(2026, 12, 1)
    assert not any("old" in warning.value for warning in main.warning)


def test_the_report_is_planned_on_the_plan_pages_day():
    shown = Page("report", DEMAND, items=ITEMS)
    shown.app.session_state["plan.day"] = {shown.workspace.portfolio.fingerprint: date(2027, 2, 9)}
    shown.app.session_state["plan.periods"] = {"month": 2}
    plan = shown.run().app.session_state["report"].plan
    assert (plan.as_of, plan.labels) == (date(2027, 2, 9), ["2027-02", "2027-03"])


def test_the_editor_does_not_call_a_price_in_yen_pounds():
    items = ITEMS | {"Unit cost": [900], "Currency": ["JPY"]}
    main = Page("plan", DEMAND, items=items).run("Items and stock").app.main
    assert any("Unit cost (in its currency)" in grid.proto.columns for grid in main.dataframe)


def test_a_switch_counts_long_overdue_orders():
    page = Page("plan", DEMAND, items=ITEMS)
    orders = {"SKU": ["A"], "Quantity": [500], "Due date": ["2023-03-15"]}
    upload(page.workspace, "open_orders", csv_file("open.csv", orders))
    assert page.run("Exceptions").headline.startswith("Order 1 SKU")
    page.app.main.toggle(key="plan.count_long_overdue").set_value(True)
    assert page.run("Exceptions").headline.startswith("Nothing to order")


def test_the_page_shows_what_was_added_for_a_supplier_and_what_cannot_be_met():
    def shown(minimum):
        terms = {"Supplier": ["S"], "Unit cost": [100], "Minimum order value": [minimum]}
        return Page("plan", DEMAND, items=ITEMS | terms).run("Orders").app.main

    filled = shown(55_000)
    assert any("Otherwise due" in grid.value for grid in filled.dataframe)
    assert "Download purchase orders" in [b.label for b in filled.get("download_button")]
    assert any("below its minimum" in warning.value for warning in shown(900_000).warning)
