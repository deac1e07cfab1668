"""A policy written in one file and added to the registry shows up everywhere."""

import copy
import json
import re
import sys

import numpy as np
import pytest

from inventory import cli, formulas
from inventory.policies.base import Policy
from inventory.policies.registry import POLICIES
from inventory.policies.rule import Rule
from inventory.project.model import Project, sample_data
from inventory.reporting import findings, style
from inventory.ui import results
from tests.factories import SET_COSTS, levels, portfolio, run
from tests.reporting import reports
from tests.ui.conftest import Page


class CoverPolicy(Policy):
    name = "rule_of_thumb"
    label = "Periods of cover"
    description = "Mean demand over the lead time and review, plus z periods of it."
    curve_targets = (0.6, 0.9, 0.99)

    def rule(self, inputs, shift=0.0):
        periods = inputs.params.lead.mean + 1 + formulas.safety_factor(inputs.params.csl) + shift
        return Rule((inputs.mean * periods)[:, None], inputs.static_quantity[:, None])


COVER = CoverPolicy()
NAME, LABEL, MATCHED = COVER.name, COVER.label, "Periods of cover, equal service"


@pytest.fixture(scope="module", autouse=True)
def _registered():
    # The dashboard's results are shared, and do not know which policies made them.
    results.remembered.__self__.clear()
    POLICIES.append(COVER)
    yield
    POLICIES.remove(COVER)
    results.remembered.__self__.clear()


@pytest.fixture(scope="module")
def report():
    project = Project(sample_data())
    return reports.report_of(project.portfolio, project.supply)


@pytest.fixture
def printed(monkeypatch, capsys, files):
    def compare(*options):
        arguments = ["compare", str(files / "clean.csv"), "--replications", "3", *options]
        monkeypatch.setattr(sys, "argv", ["inventory", *arguments])
        monkeypatch.setenv("COLUMNS", "200")
        with pytest.raises(SystemExit) as stop:
            cli.main()
        assert stop.value.code == 0
        return capsys.readouterr().out

    return compare


@pytest.fixture
def page(monkeypatch, tmp_path):
    monkeypatch.setenv("REORDER_PLANNER_STORAGE", str(tmp_path))
    return Page


def charts(shown):
    return [json.loads(chart.proto.spec) for chart in shown.app.main.get("plotly_chart")]


def names(figure):
    return [trace.get("name") for trace in figure["data"]]


def test_its_own_rule_sets_its_reorder_points():
    result = run(portfolio([[100] * 24]), lead_time="2", csl=0.975)
    assert levels(result, NAME) == pytest.approx(np.full((1, 12), 100 * (2 + 1 + 1.96)), abs=0.01)


def test_it_is_in_the_result(report):
    result = report.result
    own, equal, dynamic = result.policies[NAME], result.against[NAME], result.policies["dynamic"]
    assert result.by_sku[f"{NAME}_cost"].sum() == pytest.approx(own.cost)
    assert equal.rival.csl == pytest.approx(dynamic.csl, abs=1e-4)
    assert equal.saving == pytest.approx(1 - dynamic.cost / equal.cost)
    curve = result.curves().query("policy == @NAME").set_index("target")
    assert curve["on_hand"][0.6] < curve["on_hand"][0.9] < curve["on_hand"][0.99]


def test_it_is_in_the_json_and_the_terminal(printed):
    content = json.loads(printed("--format", "json"))
    assert set(content[f"against_{NAME}"]) >= {"csl", "cost", "saving"}
    lines = printed().splitlines()
    assert MATCHED in next(line for line in lines if "Measure" in line)
    assert f"{content['policies'][NAME]['csl']:.1%}" in next(x for x in lines if "achieved  " in x)


def test_it_is_on_the_comparison_page(page):
    shown = page("comparison", **SET_COSTS)
    result = shown.result()
    saving = result.against[NAME].saving
    way = "less" if saving > 0 else "more"
    assert f"{abs(saving):.1%} {way} than periods of cover" in shown.words
    costs, *others = charts(shown)
    assert [LABEL in names(figure) for figure in others] == [True] * 3
    assert costs["data"][names(costs).index(MATCHED)]["y"][-1] == result.against[NAME].cost
    shown.app.session_state["comparison.all_columns"] = True
    by_sku = shown.run().app.main.dataframe[0].value
    assert by_sku[f"{LABEL} cost (£)"].sum() == pytest.approx(result.policies[NAME].cost)
    assert {LABEL, MATCHED} <= set(shown.run("All figures").app.main.dataframe[0].value)
    assert "periods of cover needs a target of" in shown.words


def test_it_is_on_the_sku_page(page):
    shown = page("sku")
    points, stock = charts(shown)[-1], charts(shown.run("Simulated stock"))[-1]
    assert LABEL in names(points)
    assert f"<b>{LABEL}</b>" in [title["text"] for title in stock["layout"]["annotations"]]
    assert f"{LABEL} re-order point" in shown.run("Period by period").app.main.dataframe[0].value


def test_it_is_on_the_slides(report):
    costs, curves = list(reports.deck(report).slides)[4:6]
    assert any(COVER.description in words for words in reports.slide_texts(costs))
    assert MATCHED in reports.slide_texts(costs)
    bars = reports.slide_charts(costs)[0].plots[0]
    drawn = dict(zip(bars.categories, bars.series[0].values, strict=True))
    assert drawn[MATCHED] == pytest.approx(12 * report.result.against[NAME].cost)
    assert LABEL in [series.name for series in reports.slide_charts(curves)[0].plots[0].series]


def test_it_is_in_the_workbook(report):
    yearly = reports.sheet_table(report, "SKUs")[f"{LABEL} cost a year"]
    assert yearly.sum() == pytest.approx(12 * report.result.policies[NAME].cost)
    summary = reports.workbook(report)["Summary"]
    header = next(row for row in summary.values if row[0] == "Measure")
    assert MATCHED in header and len(header) == 6
    assert re.search(r"\$A\$1:\$F\$", summary.print_area)


def test_it_is_in_the_web_report(report):
    web = reports.WebPage(report)
    assert MATCHED in web.texts
    assert sum(LABEL in names(plot) for plot in web.plots) == 1
    assert f"{LABEL} cost a year" in [column["heading"] for column in web.skus["columns"]]


def test_the_headline_stays_against_the_planners_alternative(report):
    assert "your current ones" in findings.headline(report.result)
    assert "periods of cover ones" in findings.cost_headline(report.result, COVER)


def test_new_policies_get_looks_of_their_own(monkeypatch):
    second = copy.copy(COVER)
    second.name = "second"
    policies = [*POLICIES, second]
    monkeypatch.setattr(style, "POLICIES", policies)
    for part in zip(*(style.look_of(policy.name) for policy in policies), strict=True):
        assert len(set(part)) == len(policies)
