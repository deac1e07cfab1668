"""What a report says stays true whichever way the figures go."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inventory.analysis.compare.summary import EqualService, Measures
from inventory.analysis.what_if.scenario import Scenario
from inventory.errors import InputError
from inventory.model.calendar import Calendar
from inventory.reporting import findings
from inventory.reporting.report import build
from inventory.reporting.report.formats import FORMATS, render
from inventory.reporting.report.sections.costs import cost_and_stock
from inventory.reporting.report.sections.orders import orders
from inventory.reporting.report.sections.risks import risks
from tests.analysis.plan.test_suppliers import DUE, SOON, UNCERTAIN, planned
from tests.factories import MONTHS_FROM_2022, poisson, supply_by_column
from tests.reporting.reports import (
    deck,
    report_of,
    sample_report,
    section,
    slide_texts,
    workbook,
)


def measures(cost, csl=0.96, stock=500.0):
    return Measures(cost, cost, 0.0, 0.0, csl, 0.99, stock, None, 1.0)


@pytest.fixture(scope="module")
def plain():
    return report_of(poisson("ABCD"))


def outcome(report, dynamic, equal, interval=(None, None), **others):
    saving = 1 - dynamic.cost / equal.cost if equal else None
    service = EqualService(
        dynamic.csl, equal, saving, 0.97 if equal else None, "No match." * (not equal), *interval
    )
    policies = {"static": measures(700, 0.8), "dynamic": dynamic} | others
    return replace(report.result, policies=policies, against={"static": service}, too_few_cycles="")


def with_refreshed(result, cost):
    equal = EqualService(0.96, measures(cost), 1 - result.policies["dynamic"].cost / cost, 0.97)
    policies = result.policies | {"refreshed": measures(650, 0.9)}
    return replace(result, policies=policies, against=result.against | {"refreshed": equal})


def everything_said(report):
    return " ".join(words for slide in deck(report).slides for words in slide_texts(slide))


@pytest.mark.parametrize(
    ("cost", "amount"),
    [
        (900, "costs £1,200 a year less than static"),
        (1250, "costs £3,000 a year more than static"),
        (1000.1, "costs the same as static"),
    ],
)
def test_the_title_at_equal_service_follows_the_verdict(plain, cost, amount):
    result = outcome(plain, measures(cost, stock=450), measures(1000))
    assert cost_and_stock(result).title == (
        f"At equal service, dynamic {amount} and holds 50 units less stock"
    )


def test_without_equal_service_no_saving_is_claimed(plain):
    found = cost_and_stock(outcome(plain, measures(900), None))
    assert "No match." in found.points
    assert found.title.startswith("At unequal service, dynamic costs £2,400")


def test_a_saving_over_a_rule_that_nobody_would_run_is_not_a_title(plain):
    result = with_refreshed(outcome(plain, measures(900), measures(750)), 9000)
    result.against["refreshed"] = replace(result.against_refreshed, why_not="Nobody would.")
    assert "£1,800 a year more than static" in cost_and_stock(result).title


def test_a_win_over_static_does_not_hide_a_loss_to_the_refreshed_rule(plain):
    result = with_refreshed(outcome(plain, measures(900), measures(2000)), 750)
    assert "cost 20.0% more than refreshed ones: £150 a month" in findings.headline(result)
    assert "costs £1,800 a year more than refreshed" in cost_and_stock(result).title
    assert "20.0% more than refreshed and 55.0% less than static" in findings.savings(result)


@pytest.mark.parametrize(
    ("cost", "interval", "words"),
    [
        (900, (0.04, 0.15), "10.0% less than static (95% interval 4.0% to 15.0%)"),
        (1100, (-0.15, -0.04), "10.0% more than static (95% interval 4.0% to 15.0%)"),
        (900, (-0.02, 0.15), "(no clear difference: 95% interval 15.0% less to 2.0% more)"),
        (1100, (-0.15, 0.02), "(no clear difference: 95% interval 2.0% less to 15.0% more)"),
    ],
)
def test_an_interval_that_spans_zero_is_no_clear_difference(plain, cost, interval, words):
    result = outcome(plain, measures(cost), measures(1000), interval)
    assert words in findings.savings(result)
    titles = findings.headline(result), cost_and_stock(result).title
    assert ["no clear difference" in title for title in titles] == ["no clear" in words] * 2


def test_on_assumed_costs_no_move_is_advised_and_every_amount_is_marked():
    questions = [Scenario(name="Dear", holding_cost_factor=2)]
    report = report_of(poisson("ABCD"), questions=questions, holding_cost=None, ordering_cost=None)
    opening = report.sections[0]
    assert section(report, "What to do first").title.startswith("Set your holding and ordering")
    assert "stock" in opening.title and "Worth" not in opening.title
    figures = [str(cell) for row in opening.table.rows for cell in row]
    assert "£" not in " ".join([opening.title, *opening.points, *figures])
    for found in report.sections:
        assert "assumed costs: no holding or ordering cost" in found.footnote
        assert "£" not in found.title or found.title.startswith("On assumed costs")
    headings = [heading for heading in next(workbook(report)["SKUs"].values) if "a year" in heading]
    assert len(headings) == 4 and all("assumed" in heading for heading in headings)


def test_once_costs_are_set_no_slide_calls_them_assumed(plain):
    assert "assumed" not in everything_said(plain).lower()


def test_on_assumed_costs_less_stock_does_not_hide_a_loss(plain):
    result = outcome(plain, measures(1250, stock=450), measures(1000))
    said = findings.headline(replace(result, assumed_costs=("ordering",)))
    assert said.endswith("10.0% less stock than static ones, and on assumed costs they are dearer.")


def test_the_slides_give_service_by_volume_a_short_replay_and_the_lead_times_used():
    items = supply_by_column("ABCD", lead_time=[1, 2, 4, 5])
    report = report_of(poisson("ABCD"), items)
    said, dynamic = everything_said(report), report.result.policies["dynamic"]
    assert f"by volume, the service level is {dynamic.weighted_csl:.1%} with dynamic" in said
    assert f"5 points under target: {dynamic.well_under_target:.1%} with dynamic" in said
    assert "too few order cycles" in report.sections[0].points[-1]
    assert "1 to 5 months, 3 on average (each SKU's own)" in said and "1 to 3 months" not in said


def test_the_notes_master_is_listed_between_the_slide_master_and_the_slides(plain):
    slides = deck(plain)
    order = [child.tag.split("}")[1] for child in slides.element]
    assert order[:3] == ["sldMasterIdLst", "notesMasterIdLst", "sldIdLst"]
    [key] = slides.element.xpath("p:notesMasterIdLst/p:notesMasterId/@r:id")
    assert slides.part.related_part(key) is slides.notes_master.part


def test_a_missed_target_is_in_the_title_of_the_risks(plain):
    missed = outcome(plain, measures(900, 0.91), measures(1000, 0.91))
    assert "misses its target by 4.0 points" in risks(missed, False).title
    assert "misses" not in risks(outcome(plain, measures(900), None), False).title


def test_dynamic_loses_only_where_it_costs_more_and_serves_no_better(plain):
    result = outcome(plain, measures(900), None)
    vars(result)["by_sku"] = plain.result.by_sku.assign(
        static_cost=100.0,
        dynamic_cost=[110.0, 120.0, 140.0, 95.0],
        static_csl=0.9,
        dynamic_csl=[0.9, 0.8, 0.95, 0.7],
    )
    found = risks(result, False)
    assert found.title.endswith("on 2 of 4 SKUs, by £360 a year")
    assert [row[0] for row in found.table.rows] == ["B", "A"]
    assert "On 1 other SKU dynamic costs more, but serves better." in found.points


def test_yearly_figures_need_a_known_period():
    weekly = report_of(poisson("AB", Calendar("week")))
    cost = weekly.result.policies["dynamic"].cost
    assert section(weekly, "Cost and stock").charts[0].series[0].values[0] == pytest.approx(
        cost * 365.25 / 7
    )
    assert "scaled from the replay" in weekly.sections[1].footnote
    assert any("shorter than a year" in point for point in section(weekly, "Risks").points)
    undated = report_of(poisson("AB", Calendar("period")))
    assert "year" not in everything_said(undated).lower()


def test_without_scenarios_costs_or_stock_there_are_seven_slides_and_stock_in_units(plain):
    assert len(deck(plain).slides) == 7
    said = everything_said(plain)
    assert "Mean stock, units" in said and "stock value" not in said and "Current" not in said
    assert "flatters" not in said
    assert "flatters" in everything_said(sample_report())


def test_a_plan_that_cannot_be_made_does_not_stop_the_report(monkeypatch):
    def refuse(*_, **__):
        raise InputError("The open orders are unusable.")

    monkeypatch.setattr(build, "plan", refuse)
    report = report_of(poisson("AB"))
    assert len(deck(report).slides) == 7
    assert "The open orders are unusable." in report.notes[-1]
    assert "The open orders are unusable." in str(list(workbook(report)["Orders"].values))


def test_many_scenarios_share_a_slide_and_all_reach_the_workbook():
    questions = [Scenario(name=f"x{k}", holding_cost_factor=k) for k in range(1, 13)]
    report = report_of(poisson("AB"), questions=questions)
    found = section(report, "Scenarios")
    assert found.title.startswith("“x12” adds the most")
    assert (len(found.table.rows), len(report.scenarios.rows)) == (11, 13)


@settings(max_examples=20)
@given(
    skus=st.sampled_from([1, 2, 9]),
    level=st.sampled_from([0, 0.05, 3, 1e7]),
    flat=st.booleans(),
    calendar=st.sampled_from([MONTHS_FROM_2022, Calendar("period")]),
    stock=st.sampled_from([np.nan, 0.0, 1e12]),
    choices=st.sampled_from(
        [{}, {"target": "cost"}, {"fill_rate": 0.9}, {"shortage": "lost", "ordering_cost": 0}]
    ),
)
def test_any_portfolio_gives_every_file(skus, level, flat, calendar, stock, choices):
    names = [f"S{k}" for k in range(skus)]
    portfolio = poisson(names, calendar, level=level)
    if flat:
        portfolio.demand[:] = level
    questions = [Scenario(name="Same")] * flat
    report = report_of(
        portfolio, supply_by_column(names, on_hand=stock), questions=questions, **choices
    )
    assert 7 <= len(report.sections) <= 9
    for found in report.sections:
        assert not re.search(r"\b(nan|inf|None)\b|–", " ".join([found.title, *found.points]))
    assert all(render(report, suffix) for suffix in FORMATS)


def test_no_money_is_at_stake_without_a_unit_cost():
    supply = supply_by_column("AB", unit_cost=[2.0, np.nan], on_hand=0.0)
    rows = section(report_of(poisson("AB"), supply), "Next orders").table.rows
    assert {row[0]: "£" in str(row[3]) for row in rows} == {"A": True, "B": False}


def test_the_orders_slide_says_what_suppliers_terms_added_or_held_back():
    added = orders(planned({"min_order_value": 700}, DUE, SOON))
    assert any("more is bought of 1 SKU, worth £300" in point for point in added.points)
    held = orders(planned({"min_order_value": 5000}, {"on_hand": 240}, settings=UNCERTAIN))
    assert "can wait for a fuller order" in held.title
    assert any("1 line is cut or held back" in point for point in held.points)
