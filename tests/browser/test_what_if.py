import csv
import io

import pandas as pd

import inventory
from tests.browser.test_plan import order_list
from tests.factories import cheap_and_dear, demand_file

NAME = "<b>x</b> $5 *a* $6"


def heading(dashboard):
    return dashboard.main.get_by_role("heading").first.inner_text()


def side_by_side(dashboard):
    content = dashboard.download(dashboard.main.get_by_role("button", name="Download CSV"))
    return {
        row["scenario"]: row for row in csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
    }


def save(dashboard, name):
    dialog = dashboard.page.get_by_role("dialog")
    dialog.get_by_role("textbox", name="Name").fill(name)
    dialog.get_by_role("button", name="Save scenario").click()


def test_scenarios_are_made_renamed_deleted_and_kept(dashboard):
    dashboard.open("what_if")
    assert heading(dashboard).startswith("“98% service”")
    dashboard.click("What would better forecasts save?")
    assert "thought experiment" in dashboard.text()

    dashboard.click("New scenario")
    dialog = dashboard.page.get_by_role("dialog")
    dialog.get_by_role("button", name="Shortage cost", exact=True).click()
    dialog.get_by_text("Shortage cost 100% higher, for all SKUs.").wait_for()
    save(dashboard, "Better forecasts")
    dialog.get_by_text("is taken").wait_for()
    save(dashboard, "Dear")
    dialog.wait_for(state="detached")
    rows = side_by_side(dashboard.settle())
    assert round(float(rows["Dear"]["cost_change"])) == round(
        float(rows["Baseline"]["backorder_cost"])
    )

    dashboard.rerun(dashboard.main.get_by_role("button", name="Edit").first.click)
    save(dashboard, NAME)
    dialog.wait_for(state="detached")
    assert heading(dashboard.settle()).startswith(f"“{NAME}” holds")

    dashboard.rerun(dashboard.main.get_by_role("button", name="Delete").first.click)
    assert list(side_by_side(dashboard)) == ["Baseline", "Better forecasts"]
    dashboard.click("Undo").refresh()
    assert list(side_by_side(dashboard)) == ["Baseline", "Better forecasts", NAME]


def test_levers_and_adopting_the_target_for_a_budget(dashboard):
    dashboard.open("what_if").tab("Biggest levers")
    assert "is the biggest lever on stock" in heading(dashboard)

    dashboard.tab("Stock budget")
    answer, figures = heading(dashboard), dashboard.figures()
    target = answer.removesuffix(".").rpartition(" ")[2]
    dashboard.click(f"Make {target} my target")
    assert (dashboard.target(), heading(dashboard), dashboard.figures()) == (
        target,
        answer,
        figures,
    )
    dashboard.type("Stock budget (£)", 10)
    assert "out of reach" in heading(dashboard)


def test_an_adopted_point_of_the_curve_reaches_the_order_list(dashboard, tmp_path):
    (data, supply), file = cheap_and_dear(), tmp_path / "demand.csv"
    demand = demand_file(dict(zip(data.skus, data.demand, strict=True))).content
    table = pd.read_csv(io.BytesIO(demand)).merge(supply.items[["sku", "unit_cost"]])
    table.assign(on_hand=250, ordering_cost=5).to_csv(file, index=False)
    dashboard.open("data").upload("Demand history", file).go_to("What if").tab("Service by SKU")
    point = dashboard.main.locator(".scatterlayer .trace").nth(1).locator(".point").nth(3)
    point.scroll_into_view_if_needed()
    box = point.bounding_box()
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    dashboard.page.mouse.move(*middle)
    goal = dashboard.main.locator(".hovertext").text_content().split("%")[0].removeprefix("Goal ")
    dashboard.rerun(lambda: dashboard.page.mouse.click(*middle))
    dashboard.click("Adopt service by SKU")
    assert f"set for a fill rate of {goal}%" in dashboard.page.inner_text("body")

    dashboard.go_to("Plan")
    adopted = order_list(dashboard)
    planned = inventory.plan(file, allocate=True, fill_rate=float(goal) / 100)
    assert planned.by_sku["target"].nunique() > 3
    expected = planned.orders.set_index("sku")["quantity"]
    assert adopted["Quantity"].to_dict() == expected.to_dict()
    dashboard.click("Back to one target")
    assert order_list(dashboard)["Quantity"].to_dict() != expected.to_dict()
