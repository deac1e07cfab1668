import json

import pytest

from inventory.project import file as project_file
from tests.factories import cheap_and_dear

TAB = "Service by SKU"


def opened(page, **settings):
    data, supply = cheap_and_dear()
    demand, items = (
        dict(zip(data.skus, data.demand, strict=True)),
        supply.items[["sku", "unit_cost"]],
    )
    costs = {"holding_rate": 0.25, "ordering_cost": 5, "lead_time": 2, "replications": 4}
    return page("what_if", demand, items=items, **costs | settings).run(TAB)


def test_adopting_is_saved_shown_in_the_sidebar_and_undone(page, tmp_path):
    shown = opened(page, fill_rate=0.97)
    before = shown.workspace.settings
    assert "less than one target for all SKUs needs" in shown.headline
    assert "SKUs get a lower target" in shown.app.main.warning[0].value

    shown.app.number_input("what_if.goal_share").set_value(94.0)
    answer = shown.run(TAB).headline
    shown.button("Adopt service by SKU").click()
    assert shown.run(TAB).headline == answer
    assert f"{shown.result().policies['dynamic'].fill_rate:.1%}" in answer
    assert not shown.app.sidebar.select_slider
    assert any("a fill rate of 94%" in caption.value for caption in shown.app.sidebar.caption)
    (tmp_path / "work.reorder").write_bytes(project_file.to_bytes(shown.workspace.project))
    saved = project_file.load(tmp_path / "work.reorder").settings
    assert (saved.allocate, saved.fill_rate) == (True, 0.94)

    shown.app.session_state["sidebar.advanced"] = True
    shown.run(TAB).button("Stop using these targets").click()
    assert shown.run(TAB).workspace.settings == before and shown.app.sidebar.select_slider


def test_the_chart_has_todays_position(page):
    shown = opened(page)
    items = shown.workspace.supply.items
    shown.workspace.set_edited_items(items.assign(reorder_point=400.0, order_quantity=200.0))
    [chart] = shown.run(TAB).app.main.get("plotly_chart")
    traces = {trace["name"]: trace for trace in json.loads(chart.proto.spec)["data"]}
    for name, policy in (("Today's settings", "dynamic"), ("Your ERP's levels", "current")):
        replayed = shown.result().policies[policy]
        place = [replayed.fill_rate, replayed.stock_value]
        assert traces[name]["x"] + traces[name]["y"] == pytest.approx(place)


def test_an_adopted_goal_that_is_out_of_reach_can_be_changed(page):
    shown = opened(page, stock_budget=5)
    assert "nearest possible budget" in shown.errors[0]
    shown.app.number_input("what_if.goal_amount").set_value(40_000.0)
    assert not shown.run(TAB).errors and shown.headline.startswith("Service by SKU gives")
