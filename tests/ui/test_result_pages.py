"""The Comparison and SKU pages, over the kinds of data and settings that planners bring."""

import re
from decimal import Decimal

import numpy as np
import pytest

from inventory.ui.comparison import first_estimate
from inventory.ui.comparison import page as comparison_page
from inventory.ui.sku import picker as sku_picker
from tests.factories import SET_COSTS

TABS = {
    "comparison": ("SKUs", "All figures", "Forecast accuracy", "Side by side", "Left out"),
    "sku": (
        "Replay",
        "Simulated stock",
        "Why this re-order point",
        "Forecast error",
        "Period by period",
    ),
}
RNG = np.random.default_rng(0)
STEADY = {name: RNG.poisson(mean, 36) for name, mean in (("A", 400), ("B", 90), ("C", 30))}
SLOW = {f"S{n}": RNG.poisson(3, 36) * (RNG.random(36) < 0.3) for n in range(3)}
HOSTILE = ("<b>x</b>", "$5 *a* $6", "=1+1", "[a](http://b) :red[c] %{y}")
GAPPY = {
    "new": [np.nan] * 28 + [5, 9, 7, 8, 6, 9, 7, 8],
    "too new": [np.nan] * 34 + [5, 9],
    "ended": [50, 60, 40] * 5 + [np.nan] * 21,
    "holes": [50, np.nan, 40, 45] * 9,
    "never": [0] * 36,
}
# After such a jump no static target keeps up, while the forecast sees it coming.
JUMP = {"J": [100, 101] * 9 + [5000] * 18}
CASES = {
    "one SKU": {"demand": {"A": STEADY["A"]}, "replications": 1},
    "intermittent": {"demand": SLOW},
    "periodic": {"demand": STEADY, "review_every": 3},
    "lost sales, fill rate": {"demand": STEADY, "shortage": "lost", "fill_rate": 0.97},
    "least cost, undated": {"demand": STEADY, "dated": False, "target": "cost", "currency": ""},
    "hostile": {"demand": dict.fromkeys(HOSTILE, STEADY["B"]), "currency": "$*"},
    "no equal service": {"demand": JUMP, "forecast": JUMP, "preset": "paper"},
    "constant": {"demand": {"K": [10] * 36}, "lead_time": "0", "csl": 0.5},
    "given errors": {"demand": {"K": [10.1] * 36}, "error_sd": 3},
    "no demand": {"demand": {"Z": [0] * 36}},
    "gappy": {"demand": GAPPY},
}


@pytest.mark.parametrize("name", TABS)
@pytest.mark.parametrize("case", CASES)
def test_every_tab_works(page, name, case):
    shown = page(name, **CASES[case])
    skus = shown.result().by_sku["sku"] if (name, case) == ("sku", "gappy") else [None]
    for sku in skus:
        shown.workspace.select_sku(sku)
        for tab in TABS[name]:
            shown.run(tab)
            assert shown.errors == []
            replayed = sku not in ("ended", "too new")
            assert len(shown.figures) == 3 + (name == "sku") + 4 * (replayed and tab == "Replay")
            assert ("is not replayed" in shown.words) == (not replayed and tab == "Replay")
            assert len(next(t for t in shown.app.tabs if t.label == tab).children) > 0
            assert not re.search(r"\b(nan|None|inf)\b", shown.words)
            assert [control.label for control in shown.controls if not control.help] == []


def test_the_page_speaks_of_current_levels_and_says_both_savings(page):
    shown = page("comparison", **SET_COSTS)
    result = shown.result()
    dynamic, current = result.policies["dynamic"], result.policies["current"]
    assert f"against {current.csl:.1%} with your current ones" in shown.headline
    assert (
        shown.figures["Saving over current"].lstrip("\\")
        == f"{1 - dynamic.cost / current.cost:.1%}"
    )
    assert shown.figures["Dynamic service level"] == f"{dynamic.csl:.1%}"
    assert "Dynamic stock value" in shown.figures
    for name, equal in result.against.items():
        assert re.search(rf"{abs(equal.saving):.1%} (less|more) than {name}", shown.words)
    assert f"by volume, the service level is {dynamic.weighted_csl:.1%}" in shown.words
    assert result.notes[0] in shown.words
    table = shown.app.main.dataframe[0].value
    assert {"Demand class", "ABC", "XYZ", "Error model", "Current cost (£)"} <= set(table)
    assert table["Dynamic cost (£)"].sum() == pytest.approx(dynamic.cost)
    assert table["Saving (£)"].sum() == pytest.approx(current.cost - dynamic.cost)
    assert "random lead times only" in shown.run("All figures").words


def test_the_comparison_opens_with_no_more_than_ten_figures(page):
    shown = page("comparison", **SET_COSTS)
    kinds = [element.type for element in shown.app.main]
    opening = list(shown.app.main)[: kinds.index("subheader")]
    said = " ".join(
        e.value for e in opening if e.type in ("header", "metric", "caption", "markdown")
    )
    assert 6 <= len(re.findall(r"\d[\d,.]*", said)) <= 10


def test_without_current_levels_the_pages_speak_of_the_refreshed_rule(page):
    shown = page("comparison", STEADY, **SET_COSTS)
    saving = shown.result().against_refreshed.saving
    assert "refreshed ones" in shown.headline
    assert shown.figures["Saving at equal service"].lstrip("\\") == f"{saving:.1%}"
    assert "too few order cycles" in shown.app.main.warning[0].value
    assert "assumed" not in shown.words
    assert re.search("cost .* refreshed ones", page("sku", STEADY, **SET_COSTS).words)


@pytest.mark.parametrize("name", TABS)
def test_on_assumed_costs_a_page_leads_with_stock_and_service(page, name):
    shown = page(name, STEADY)
    said = shown.headline if name == "comparison" else re.search("On its hist.*", shown.words)[0]
    assert "stock" in said and "£" not in said
    assert list(shown.figures)[-3 - (name == "sku")] == "Dynamic service level"
    assert [label for label, v in shown.figures.items() if "£" in v] == [
        "Dynamic assumed cost a month"
    ] * (name == "sku")


def test_without_an_equal_service_figure_none_is_shown(page):
    shown = page("comparison", **CASES["no equal service"], **SET_COSTS)
    assert shown.figures["Saving at equal service"] == "No figure"
    assert "No target brings the static policy" in shown.words


def test_a_loss_is_said_plainly(page):
    wild = {sku: values * np.repeat([1, 4], 18) for sku, values in STEADY.items()}
    shown = page("comparison", STEADY, forecast=wild, preset="paper", **SET_COSTS)
    assert "more than static" in shown.headline
    assert shown.figures["Saving at equal service"].lstrip("\\").startswith("-")
    assert "Your forecast was less accurate" in shown.run("Forecast accuracy").words
    assert "too high" in shown.words


def test_targets_that_differ_by_sku_are_shown(page):
    shown = page("comparison", STEADY, items={"sku": ["A"], "csl": [0.8]})
    table = shown.app.main.dataframe[0].value.set_index("SKU")
    assert table["Target (%)"].to_dict() == pytest.approx({"A": 80, "B": 95, "C": 95})


def test_a_sku_left_out_is_listed_and_explained_on_its_page(page):
    demand = STEADY | {"idle": [5, 0, 0] * 12}
    shown = page("comparison", demand, preset="paper").run("Left out")
    assert "1 SKU left out" in shown.words
    assert list(shown.app.main.dataframe[0].value["SKU"]) == ["idle"]
    shown = page("sku", demand, preset="paper")
    shown.workspace.select_sku("idle")
    assert "idle is left out" in shown.run().words


def test_thin_evidence_is_flagged_and_can_be_listed(page):
    demand = STEADY | {"new": GAPPY["new"]}
    shown = page("comparison", demand)
    shown.app.session_state["comparison.view"] = "Thin evidence"
    assert list(shown.run().app.main.dataframe[0].value["SKU"]) == ["new"]
    shown = page("sku", demand)
    assert "Thin evidence" not in shown.words
    shown.app.selectbox("sku.chosen").select("new")
    assert "Thin evidence: new" in shown.run().words
    assert "model is used, because" in shown.run("Forecast error").words


def test_side_by_side_waits_for_a_click_and_a_choice_can_be_adopted(page):
    shown = page("comparison", STEADY, **SET_COSTS).run("Side by side")
    assert len(shown.app.main.dataframe) == 0
    shown.button("Compare them").click()
    table = shown.run("Side by side").app.main.dataframe[0].value.set_index("Dynamic policy with")
    assert len(table) == 4
    shown.button("Use “Wagner-Whitin”").click()
    shown.run("Side by side")
    assert shown.workspace.settings.lot_size == "wagner-whitin"
    cost = table.loc["Wagner-Whitin", "Cost a month (£)"]
    assert shown.result().policies["dynamic"].cost == pytest.approx(cost)


@pytest.mark.parametrize("case", ["periodic", "intermittent", "lost sales, fill rate"])
def test_the_sum_on_screen_is_right_for_the_period_picked(page, case):
    shown = page("sku", **CASES[case])
    result = shown.result()
    shown.workspace.select_sku(result.by_sku["sku"][0])
    shown.run("Why this re-order point")
    points = result.reorder_points.query("policy == 'dynamic'").dropna(subset="reorder_point")
    points = points[points["sku"] == result.by_sku["sku"][0]].set_index("period")
    assert shown.app.selectbox("sku.period").options == list(points.index)
    for period in points.index[[-1, 1]]:
        shown.app.selectbox("sku.period").select(period)
        words = shown.run("Why this re-order point").words.replace(",", "")
        params, total = re.search(rf"for {period} is .* units: (.*) = (.*)\.", words).groups()
        numbers = re.findall(r"[+-]?[\d.]+", params.replace("−", "-").replace(" ", ""))
        assert len(numbers) == 5
        assert sum(map(Decimal, numbers)) == Decimal(total) == points["reorder_point"][period]


def test_a_chosen_replay_gives_way_when_there_are_fewer(page):
    tab = "Simulated stock"
    shown = page("sku", STEADY).run(tab)
    shown.app.number_input("sku.replay").set_value(25)
    shown.button("Next").click()
    assert shown.run(tab).app.number_input("sku.replay").value == 25
    assert shown.headline.startswith("For B,")
    shown.workspace.change_settings(replications=5)
    assert shown.run(tab).app.number_input("sku.replay").value == 1


def test_the_sku_page_follows_the_target(page):
    shown = page("sku", STEADY)
    before = shown.figures
    shown.workspace.change_settings(csl=0.7)
    assert shown.run().figures != before
    assert (
        shown.figures["Dynamic service level"] == f"{shown.result().by_sku['dynamic_csl'][0]:.1%}"
    )


def test_a_long_list_is_searched_rather_than_sent(page, monkeypatch):
    monkeypatch.setattr(sku_picker, "_MOST_LISTED", 10)
    monkeypatch.setattr(sku_picker, "_MOST_MATCHES", 5)
    shown = page("sku", {f"P{n}": STEADY["B"] for n in range(30, 0, -1)})
    assert len(shown.app.selectbox("sku.chosen").options) == 5
    shown.app.text_input("sku.search").set_value("p2")
    assert shown.run().headline.startswith("For P2,")
    assert "11 matches" in shown.words
    shown.app.text_input("sku.search").set_value("(")
    assert "0 matches" in shown.run().words
    assert shown.headline.startswith("For P2,")


def test_curves_of_a_large_portfolio_wait_for_a_click(page, monkeypatch):
    monkeypatch.setattr(comparison_page, "_MOST_SKUS_UNASKED", 2)
    shown = page("comparison", STEADY)
    assert len(shown.app.main.get("plotly_chart")) == 3
    shown.button("Trace the curves").click()
    assert len(shown.run().app.main.get("plotly_chart")) == 4


def test_a_first_estimate_is_marked_and_then_replaced(page, monkeypatch):
    said, show = [], first_estimate.headline
    monkeypatch.setattr(first_estimate, "_FEWEST_SKU_PERIODS", 0)
    monkeypatch.setattr(first_estimate, "headline", lambda *a: (said.append(a[0]), show(*a)))
    shown = page("comparison")
    assert not said
    shown.workspace.change_settings(csl=0.93)
    shown.run()
    assert [sentence.split(":")[0] for sentence in said] == ["First estimate"]
    assert "First estimate" not in shown.words
    dynamic = shown.result().policies["dynamic"]
    assert shown.figures["Dynamic service level"] == f"{dynamic.csl:.1%}"
    shown.workspace.change_settings(csl=0.92, ordering_cost=7)
    shown.run()
    assert len(said) == 1
    shown.workspace.change_settings(csl=0.94, holding_cost=0.1)  # as was assumed, but now set
    shown.run()
    assert len(said) == 1


def test_no_first_estimate_moves_the_item_tables_own_targets(page, monkeypatch):
    monkeypatch.setattr(first_estimate, "_FEWEST_SKU_PERIODS", 0)
    monkeypatch.setattr(first_estimate, "show", lambda _: pytest.fail("an estimate was shown"))
    monkeypatch.setattr(first_estimate, "estimate_at", lambda known, *_: known)
    shown = page("comparison", STEADY, items={"sku": ["A"], "service level": [0.9]})
    shown.workspace.change_settings(csl=0.93)
    assert "Dynamic service level" in shown.run().figures
