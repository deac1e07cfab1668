"""The first three slides say what is so, whichever way the change from today goes."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from inventory.analysis.compare.choices import Choices
from inventory.analysis.compare.comparison import Comparison
from inventory.analysis.compare.positions import Position
from inventory.analysis.compare.summary import Measures
from inventory.analysis.compare.today import Change, Today
from inventory.policies.current import CURRENT
from inventory.reporting.report import build
from inventory.reporting.report.sections.decision import decision
from inventory.reporting.report.sections.first_steps import first_steps
from tests.factories import fast_movers, poisson, supply_by_column
from tests.reporting.reports import (
    WebPage,
    deck,
    report_of,
    sample_report,
    section,
    sheet_table,
    slide_texts,
    workbook,
)

SKUS = [f"S{n}" for n in range(12)]


@cache
def result_for(*assumed):
    """Monthly, with stock by value, and with no rival that beats dynamic."""
    result = report_of(poisson(SKUS), supply_by_column(SKUS, unit_cost=1.0)).result
    against = {name: replace(equal, saving=None) for name, equal in result.against.items()}
    return replace(result, against=against, assumed_costs=assumed, too_few_cycles="")


def position(target, service, stock, cost, noise=0.0, by_volume=None):
    """Spread evenly over the SKUs, but for `noise`, a share that half gain and half lose."""
    shares = (1 + noise * np.resize([1, -1], 12)) / 12
    skus = {"stock": stock * shares, "cost": cost * shares, "served": service, "weight": 1.0}
    measures = Measures(cost, cost, 0, 0, service, 0.99, stock, stock, 1, by_volume)
    return Position(target, measures, pd.DataFrame(skus))


def slides(asked, matched=None, filled=None, on_hand=None, assumed=(), result=None):
    """Today gives 85% service with £1,000,000 of stock, for £10,000 a month."""
    counted = None if on_hand is None else pd.Series([on_hand / 12] * 12)
    today = Today(CURRENT, position(None, 0.85, 1e6, 1e4, by_volume=0.95), counted)
    found = [each and Change(today, position(*each)) for each in (asked, matched, filled)]
    choices = Choices(today, *found, (found[0].position,), not assumed)
    result = result or result_for(*assumed)
    return decision(result, choices), first_steps(result, choices)


def rows(found):
    return [[str(cell) for cell in row] for row in found.table.rows]


ASKED, LEANER, FULLER = (
    (0.95, 0.95, 1.42e6, 11e3),
    (0.83, 0.852, 529_806, 8e3),
    (0.9, 0.91, 99e4, 9e3),
)


def test_a_gain_leads_with_the_change_from_today_and_lists_three_choices():
    opening, steps = slides(ASKED, LEANER, FULLER)
    assert opening.title == (
        "Worth the change: dynamic re-order points match today's 85.0% service with about "
        "£470,000 less stock, and cost about £24,000 a year less"
    )
    assert rows(opening) == [
        ["Today", "", "85.0%", "99.0%", "£1,000,000", "£120,000"],
        ["Same service, less stock", "83%", "85.2%", "99.0%", "-£470,000", "-£24,000"],
        ["Same stock, more service", "90%", "91.0%", "99.0%", "-£10,000", "-£12,000"],
        ["The target asked for", "95%", "95.0%", "99.0%", "+£420,000", "+£12,000"],
    ]
    assert steps.title.startswith("Move to dynamic")
    assert "83% for less stock or 90% for more service, or leave it at 95%" in steps.points[0]


@pytest.mark.parametrize(
    ("asked", "matched", "verdict", "words", "step"),
    [
        (ASKED, (0.9, 0.85, 1.2e6, 11e3), "Do not change", "£200,000 more stock", "Keep today's"),
        (ASKED, (0.9, 0.85, 1e6, 1e4), "No clear gain", "about the same stock", "Keep today's"),
        (ASKED, (0.9, 0.85, 0.9e6, 12e3), "A trade-off", "£24,000 a year more", "Decide"),
        (ASKED, (0.9, 0.85, 1.1e6, 9e3), "Worth the change", "£100,000 more stock", "Move to"),
        (ASKED, (0.9, 0.85, 87e4, 9e3, 0.6), "No clear gain", "£100,000 less stock", "Keep"),
        ((0.95, 0.8, 1.2e6, 11e3), None, "Do not change", "lower service from 85.0%", "Keep"),
        ((0.95, 0.8, 7e5, 8e3), None, "A trade-off", "85.0% to 80.0%", "Decide"),
        ((0.95, 0.95, 9e5, 9e3), LEANER, "Worth the change", "85.0% to 95.0%", "Move to"),
    ],
)
def test_the_title_and_the_first_step_follow_the_figures(asked, matched, verdict, words, step):
    opening, steps = slides(asked, matched)
    assert opening.title.startswith(verdict) and words in opening.title
    assert steps.title.startswith(step)


def test_whoever_sets_another_target_is_told_that_a_new_run_will_differ():
    assert "also moves the opening stock, so it" in slides(ASKED, LEANER)[1].points[1]
    assert not any("another target" in point for point in slides(LEANER)[1].points)


@pytest.mark.parametrize(("spread", "said"), [(0.1, "match today's"), (0.001, "raise service")])
def test_service_that_is_above_todays_by_chance_is_not_claimed_as_a_gain(spread, said):
    today = Today(CURRENT, position(None, 0.85, 1e6, 1e4))
    leaner = position(0.83, 0.87, 5e5, 8e3)
    leaner.skus["served"] += spread * np.resize([1, -1], 12)
    asked, matched = Change(today, position(*ASKED)), Change(today, leaner)
    opening = decision(result_for(), Choices(today, asked, matched, None, (leaner,), True))
    assert said in opening.title
    assert rows(opening)[1][0].startswith("Same" if "match" in said else "More")


def test_the_likely_range_is_given_in_words():
    """Twelve SKUs stray by 0.6 of £72,500 each way: 1.96 x 43,500 x 12 / sqrt(11) is £308,000."""
    opening, _ = slides(ASKED, (0.9, 0.85, 87e4, 9e3, 0.6))
    assert "at the 90% target: stock £440,000 less to £180,000 more;" in opening.points[-1]
    opening, _ = slides(ASKED, (0.9, 0.85, 87e4, 9e3, 0.06))
    assert "stock £99,000 to £160,000 less;" in opening.points[-1]


def test_a_choice_that_does_not_exist_is_not_offered_and_the_slide_says_why():
    opening, _ = slides(ASKED, (0.9, 0.85, 1.2e6, 11e3))
    _, asked, evidence = (row[0] for row in rows(opening))
    assert asked == "The target asked for" and evidence.startswith("For comparison")
    assert "No target tried gives today's service with less stock." in opening.points
    assert "No target tried brings dynamic to today's service." in slides(ASKED)[0].points


@pytest.mark.parametrize("assumed", [(), ("ordering",)])
def test_less_stock_is_not_claimed_where_the_firm_would_hold_more_than_is_on_hand(assumed):
    opening, _ = slides(ASKED, LEANER, on_hand=4e5, assumed=assumed)
    assert "more stock than is on hand" in opening.title
    assert "less stock" not in opening.title + str(rows(opening))
    assert [row[4][0] for row in rows(opening)] == ["£", *"+" * (len(rows(opening)) - 1)]
    assert "£70,000 less stock than is on hand" in slides(ASKED, LEANER, on_hand=6e5)[0].title


def test_on_assumed_costs_there_is_no_cost_and_no_advice_but_a_loss_is_said():
    opening, _ = slides(ASKED, LEANER, assumed=("ordering",))
    assert opening.title.startswith("Dynamic re-order points match")
    assert "cost" not in " ".join([opening.title, *opening.points, *opening.table.header]).lower()
    lost, _ = slides(ASKED, (0.9, 0.85, 1.2e6, 9e3), assumed=("ordering",))
    assert lost.title.startswith("Dynamic does worse")


def test_a_gain_over_today_hides_neither_a_cheaper_rule_nor_worse_service_by_volume():
    result = result_for()
    beaten = replace(result.equal_service, saving=-0.2, low=-0.3, high=-0.1)
    result = replace(result, against=result.against | {"static": beaten})
    opening, steps = slides(ASKED, (*LEANER, 0.0, 0.9), result=result)
    assert "Worth" not in opening.title and "20.0% more than static" in opening.points[0]
    assert "falls from 95.0% to 90.0% at the 83% target" in opening.points[1]
    assert steps.title.startswith("Look at the static rule")


@pytest.mark.parametrize(("preset", "rule"), [("recommended", "refreshed"), ("paper", "static")])
def test_without_current_levels_a_stand_in_is_named(preset, rule):
    report = report_of(poisson("ABCD"), preset=preset)
    opening = report.sections[0]
    assert f"the {rule} rule (a stand-in for today)" in opening.title
    assert opening.table.rows[0][2].number == pytest.approx(report.result.policies[rule].csl)


def test_misleading_forecasts_end_in_a_plain_loss():
    data = fast_movers(12, 72)
    wild = data.forecast * np.random.default_rng(0).lognormal(0, 0.8, data.forecast.shape)
    report = report_of(replace(data, forecast=wild), preset="paper", holding_cost=1)
    assert report.sections[0].title.startswith("Do not change")
    assert "more stock" in report.sections[0].title and len(report.choices.offered) == 1


def test_the_parts_of_the_change_add_up_by_class_by_kind_and_by_sku():
    report = sample_report()
    found, lead = section(report, "Where the change comes from"), report.choices.lead
    change = lead.position.measures.stock_value - report.result.policies["current"].stock_value
    *parts, total = (row[1].number for row in found.table.rows)
    assert total == pytest.approx(change, rel=0.01)
    for values in (parts, *(chart.series[0].values for chart in found.charts)):
        assert sum(values) == pytest.approx(total)
    by_sku = sheet_table(report, "SKUs").filter(like="Change in stock").iloc[:, 0]
    assert by_sku.sum() == pytest.approx(change)
    assert abs(parts[0]) == pytest.approx(by_sku.abs().max(), rel=0.05)


def test_the_skus_that_lose_service_are_counted_and_the_largest_listed():
    report = sample_report()
    skus, steps = sheet_table(report, "SKUs"), section(report, "What to do first")
    after = skus.filter(like="Service level at the").iloc[:, 0]
    losers = skus["SKU"][skus["Current service level"] - after > 0.05 + 1e-9]
    assert any(f"{len(losers)} of 135 SKUs lose more than 5 points" in p for p in steps.points)
    assert {row[0].split(" · ")[0] for row in steps.table.rows} <= set(losers)


def test_all_three_files_hold_the_choices():
    report = sample_report()
    shown, web = slide_texts(deck(report).slides[0]), WebPage(report).texts
    cells = {row[0]: row for row in workbook(report)["Summary"].values}
    for row in report.sections[0].table.rows[1:]:
        assert all(str(cell) in shown and str(cell) in web for cell in row)
        assert cells[row[0]][2:6] == pytest.approx([cell.number for cell in row[2:]])


def test_a_large_portfolios_curve_takes_no_replays_of_its_own(monkeypatch):
    monkeypatch.setattr(build, "_MOST_FOR_CURVES", 0)
    monkeypatch.delattr(Comparison, "curves")
    report = report_of(fast_movers(12, 72))
    drawn = section(report, "Cost against service").charts[0].curves[0]
    assert drawn.service == pytest.approx([each.service for each in report.choices.tried])


@pytest.mark.parametrize(
    ("goal", "words", "cell"),
    [
        ({"fill_rate": 0.97}, "A fill rate of 97%", "97%"),
        ({"stock_budget": 200_000}, "A stock budget of £200,000", "A budget of £200,000"),
    ],
)
def test_with_service_by_sku_the_goal_is_stated_and_so_is_who_loses(goal, words, cell):
    items = supply_by_column(unit_cost=np.geomspace(0.1, 200, 12))
    report = report_of(fast_movers(12, 72), items, allocate=True, **goal)
    opening, lead = report.sections[0], report.choices.lead
    assert rows(opening)[-1][1] == cell and opening.table.header[2] == "Fill rate"
    assert dict(section(report, "Assumptions").table.rows)["Target"].startswith(words)
    losers = (lead.today.position.service_by_sku - lead.position.service_by_sku > 0.05).sum()
    assert any(f"portfolio's fill rate. {losers} SKU" in point for point in opening.points)
    said = " ".join([*report.notes, *section(report, "Risks").points])
    assert "target of 95%" not in said and "mean target" not in said
