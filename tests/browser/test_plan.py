import io
import re
import zipfile

import pandas as pd
from playwright.sync_api import expect

from tests.factories import demand_file

PATIENCE = 60_000


def open_tab(dashboard, title, showing):
    dashboard.main.get_by_role("tab", name=title).click()
    expect(dashboard.main).to_contain_text(showing, timeout=PATIENCE)
    dashboard.settle()


def order_list(dashboard):
    content = dashboard.download(dashboard.main.get_by_role("button", name="Download order list"))
    table = pd.read_csv(io.BytesIO(content), dtype={"SKU": str}, keep_default_na=False)
    return table.set_index("SKU")


def type_in_first_row(dashboard, grid, column, text):
    """A grid is a canvas, so its cells are reached by keyboard. Both count from 0."""
    grid = dashboard.main.get_by_test_id("stDataFrame").nth(grid)
    for act in (grid.locator(".dvn-scroller").hover, grid.locator(".dvn-scroller").click):
        act(position={"x": 30, "y": 50})
        dashboard.settle()
    for at in range(column + 1):
        cell = grid.get_by_test_id(f"glide-cell-{at}-0")
        expect(cell).to_have_attribute("aria-selected", "true", timeout=PATIENCE)
        dashboard.page.keyboard.press("ArrowRight" if at < column else "Enter")
    field = dashboard.page.locator("#portal").locator("input, textarea")
    field.fill(text)
    dashboard.settle()
    field.press("Enter")
    expect(cell).to_have_text(text, timeout=PATIENCE)
    # The grid hands over an edit on a timer of 150 ms, with no sign. A later timer fires after it.
    dashboard.page.evaluate("new Promise(done => setTimeout(done, 200))")
    dashboard.settle()


def test_from_uploads_to_an_edited_order_list(dashboard, files):
    dashboard.open("data").upload("Demand history", files / "clean.csv").go_to("Plan")
    assert "Add stock on hand to get orders" in dashboard.text()
    others = [files / name for name in ("items.csv", "open_orders.csv", "receipts.txt")]
    dashboard.go_to("Data").upload("Demand history", others).go_to("Plan")
    open_tab(dashboard, "Lead times", "Receipts left out")

    open_tab(dashboard, "Orders", "Order list")
    orders = order_list(dashboard)
    cream = orders.loc["Crème 50ml"]
    assert cream["Quantity"] % 12 == 0
    assert cream["Quantity"] - 15 >= cream["Re-order point"]
    assert f"worth £{orders['Value (£)'].sum():,.0f}." in dashboard.text()

    type_in_first_row(dashboard, 1, 2, "7")
    expect(dashboard.main).to_contain_text("1 edit breaks an MOQ", timeout=PATIENCE)
    edited = order_list(dashboard.refresh())
    assert edited["Quantity"].tolist() == [7, *orders["Quantity"][1:]]
    assert f"worth £{edited['Value (£)'].sum():,.0f}." in dashboard.text()
    assert order_list(dashboard.click("Undo my edits")).equals(orders)

    open_tab(dashboard, "Projected stock", re.compile("is (out of stock|expected to run out on)"))


def test_from_a_suppliers_terms_to_its_purchase_order(dashboard, tmp_path):
    demand, items = tmp_path / "demand.csv", tmp_path / "items.csv"
    demand.write_bytes(demand_file({sku: [96, 104] * 12 for sku in "ABC"}).content)
    items.write_text(
        "SKU,Supplier,Unit cost,On hand,Lead time (days),Minimum order value\n"
        "A,North,10,50,30,7000\nB,North,10,260,30,7000\nC,South,1,0,30,9000\n"
    )
    dashboard.open("data").upload("Demand history", [demand, items]).go_to("Plan")
    open_tab(dashboard, "Orders", "To fill suppliers' orders")
    assert "The order from South is" in dashboard.text()
    content = dashboard.download(dashboard.main.get_by_role("button", name="purchase orders"))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        order = pd.read_excel(archive.open("Order North.xlsx"), skiprows=5, engine="calamine")
    assert order["Quantity"][:2].tolist() == order_list(dashboard)["Quantity"][["A", "B"]].tolist()
    assert order["Amount"].iloc[-1] >= 7000


def test_from_a_stock_list_and_an_order_book_to_an_order_that_adds_up(dashboard, files):
    case = files / "cases" / "plan" / "draft-and-held-orders"
    dashboard.open("data").upload("Demand history", sorted(case.iterdir())).go_to("Plan")
    day = dashboard.main.get_by_test_id("stDateInput")
    day.get_by_role("spinbutton").last.click()
    dashboard.page.keyboard.type("21")
    dashboard.page.keyboard.press("Tab")
    dashboard.main.get_by_text("The plan starts on").click()
    expect(dashboard.main).to_contain_text("starts on 21 Dec 2026", timeout=PATIENCE)

    open_tab(dashboard, "Orders", "Order list")
    line = order_list(dashboard).loc["A"]
    assert (line["Less free stock"], line["Less supply in time"]) == (120, 0)
    rest = line.get("Plus minimum and packs", 0) - line.get("Less held back", 0)
    assert line["Quantity"] == round(line["Level"] - 120 + rest)
    assert line["Arrives"] == "2027-01-20" and "600 on draft or held" in line["Check"]


def test_stock_and_a_lead_time_typed_into_the_page(dashboard, files):
    dashboard.open("data").upload("Demand history", files / "clean.csv").go_to("Plan")
    type_in_first_row(dashboard, 0, 3, "5")
    type_in_first_row(dashboard, 0, 7, "14")
    dashboard.click("Apply changes")
    assert "The lead time for 00123 has no unit" in dashboard.text()
    assert "Order 1 SKU now" in dashboard.click("Days").text()
    open_tab(dashboard, "Orders", "Order list")
    line = order_list(dashboard).loc["00123"]
    assert (line["On hand"], line["Arrives"]) == (5, "2026-01-15")
