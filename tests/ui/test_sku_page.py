"""The SKU page's answer, and the planner's forecast changes on it."""

from inventory.analysis.plan.plan import plan
from tests.factories import demand_file
from tests.uploading import upload

DEMAND = {"A": [100] * 36, "B": [300] * 36, "C": [50] * 36}
ITEMS = {"sku": list(DEMAND), "on_hand": [300, 900, 0], "unit_cost": [2, 1, 20], "supplier": "Acme"}
KNOWN = {"preset": "paper", "lead_time": 1, "error_sd": 20, "order_quantity": 250}


def field(shown, label):
    return next(control for control in shown.controls if control.label == label)


def save(shown, **entries):
    for label, value in entries.items():
        field(shown, label.replace("_", " ")).set_value(value)
    shown.button("Save change").click()
    return shown.run()


def test_it_opens_on_the_largest_value_and_shows_the_plans_order(page):
    shown = page("sku", DEMAND, items=ITEMS, **KNOWN)
    assert shown.headline == "For C, order 250 units from Acme today."
    assert "largest forecast by value, 66.7% of the total" in shown.words
    assert list(shown.figures.values())[:4] == ["250", "147", "0", "300"]
    shown.workspace.set_edited_orders({"C": 70})
    assert shown.run().figures["Order today"] == "70"
    assert "the plan suggests 250" in shown.words
    shown.workspace.set_edited_orders({"C": 0})
    assert shown.run().headline == "For C, order nothing today: you dropped its line."
    shown.workspace.select_sku("A")
    assert shown.run().headline == "For A, there is nothing to order today."
    assert "matters most" not in shown.words


def test_without_costs_or_stock_it_opens_on_the_most_units(page):
    shown = page("sku", DEMAND, **KNOWN)
    assert shown.headline == "For B, today's re-order point is 647 units."
    assert "largest forecast in units" in shown.words


def test_a_successor_without_a_history_has_a_page(page):
    shown = page("sku", DEMAND, items=ITEMS | {"successor": ["", "", "D"]}, **KNOWN)
    shown.workspace.select_sku("D")
    assert shown.run().figures["Forecast, 6 months"] == "300"
    assert "no demand history of its own" in shown.words and shown.errors == []


def test_a_change_is_made_edited_scored_and_removed(page):
    shown = page("sku", DEMAND, items=ITEMS, **KNOWN)
    workspace = shown.workspace
    workspace.select_sku("A")
    assert "Enter how much" in save(shown.run()).errors[0]
    assert "Give a reason" in save(shown, How_much=200).errors[0]
    assert save(shown, To=39, Reason="<b>$5 *fair* $6").errors == []
    assert shown.headline == "For A, order 500 units from Acme today."
    assert "247 without your changes" in shown.words and r"\*fair\*" in shown.words
    assert "go from £5,000 for 1 SKU to £6,000 for 2 SKUs" in shown.words
    given = workspace.portfolio, workspace.settings, workspace.supply
    orders = plan(*given, forecast_changes=workspace.forecast_changes).orders
    assert orders.set_index("sku")["quantity"]["A"] == 500

    upload(workspace, "demand", demand_file({sku: [*v, 290] for sku, v in DEMAND.items()}))
    assert "helped: the forecast missed by 10 units with them, against 190" in shown.run().words
    assert "counted twice" in shown.words
    field(shown, "Add or edit").set_value(0)
    save(shown.run(), How="set", How_much=120)
    assert [(each.how, each.when) for each in workspace.forecast_changes] == [
        ("+200%", "2026-01-01 to 2026-01-31"),
        ("to 120 a month", "2026-02-01 to 2026-04-30"),
    ]
    field(shown, "Add or edit").set_value(1)
    shown.run().button("Remove change").click()
    assert "No change is in force" in shown.run().words
    assert len(workspace.forecast_changes) == 1


def test_a_group_is_changed_from_one_of_its_skus(page):
    shown = page("sku", DEMAND, items=ITEMS, **KNOWN)
    assert "Supplier Acme (3 SKUs)" in field(shown, "For").options
    save(shown, For=("supplier", "Acme"), How="add", How_much=10, Reason="Fair")
    assert "Your changes cover 3 SKUs" in shown.words
    assert shown.figures["Forecast, 6 months"] == "310"
    assert "100 more for a group of 5 SKUs is 500 more a month" in shown.words


def test_an_order_that_was_fitted_to_its_supplier_says_so(page):
    # A is 7 below its re-order point of 247, and orders £500. B is 253 above its own.
    items = ITEMS | {"on_hand": [240, 900, 9000], "min_order_value": 700}
    shown = page("sku", DEMAND, items=items, **KNOWN, consolidate=True)
    shown.workspace.select_sku("B")
    assert shown.run().headline == "For B, order 250 units from Acme today."
    assert "needs no order yet. For the supplier's minimum order value" in shown.words

    shown = page("sku", DEMAND, items=items | {"min_order_value": 5000}, **KNOWN, consolidate=True)
    shown.workspace.select_sku("A")
    assert "it can wait for the supplier's next order" in shown.run().headline
    assert "holds back 250 units" in shown.words and "No order is due" not in shown.words
