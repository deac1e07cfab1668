"""A setting is declared once, and a preset is nothing but a set of settings."""

import ast
from dataclasses import replace
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd
import pytest
import typer
from typer.testing import CliRunner

import inventory
from inventory.analysis.compare.comparison import compare
from inventory.analysis.plan.plan import plan
from inventory.analysis.what_if.descriptions import change_words
from inventory.analysis.what_if.scenario import Scenario
from inventory.cli.choices import SettingOptions
from inventory.cli.groups import with_option_groups
from inventory.pipeline import preparation
from inventory.settings import AFTER_PREPARATION, PRESETS, SETTINGS, Settings
from tests.factories import slow_to_fast, supply_by_column

# Written out, and not taken from the declarations under test.
PAPER = {
    "clean_history": False,
    "combine_forecasts": False,
    "fall_back": False,
    "learn_promotions": False,
    "model": "absolute",
    "policy": "quantity",
    "lot_size": "wilson",
    "update_errors": False,
    "correct_overshoot": False,
    "share_seasons": False,
    "whole_units": False,
    "keep_all": False,
    "outliers": "keep",
    "after_forecasts": "repeat",
    "wilson_horizon": "replay",
    "score_forecasts": False,
    "show_evidence": False,
    "assume_holding_rate": False,
    "cap_orders": False,
    "project_stock": False,
    "against_refreshed": False,
}
OTHER_VALUES = {
    "order_every": "7d",
    "lead_time": "2",
    "currency": "€",
    "history": 22,
    "review_every": 2,
    "stock_budget": 40_000.0,
}


def another_value(setting):
    """A valid value that is not the default."""
    if setting.name in OTHER_VALUES:
        return OTHER_VALUES[setting.name]
    if setting.choices:
        return list(setting.choices)[-1]
    if setting.kind is bool:
        return not setting.default
    return setting.default + 3 if setting.kind is int else (setting.default or 1.0) * 0.75


@pytest.fixture(scope="module")
def awkward():
    """Has a spike, and dated forecasts that stop being made before the demand ends."""
    data = slow_to_fast(skus=8)
    demand = data.demand.copy()
    demand[5, 16] *= 40
    dated = np.lib.stride_tricks.sliding_window_view(data.forecast, 20, axis=1)[:, :41].copy()
    dated[:, 30:] = np.nan
    return replace(data, demand=demand, forecast=None, dated_forecast=dated)


def outcome(data, supply=None, **options):
    result = compare(data, Settings(**{"replications": 4} | options), supply)
    figures = result.to_dict()
    del figures["settings"]
    return figures, result.reorder_points.to_csv(), result.by_sku.to_csv()


@pytest.mark.parametrize(("name", "other"), [("paper", "recommended"), ("recommended", "paper")])
def test_a_presets_values_give_its_result_under_the_other_preset(awkward, name, other):
    values = PAPER if name == "paper" else Settings().model_dump(include=set(PAPER))
    expected = outcome(awkward, preset=name)
    preparation._recent.clear()  # or the second run would reuse the first one's forecasts
    assert outcome(awkward, preset=other, **values) == expected
    assert outcome(awkward, preset=other) != expected

    planned = plan(awkward, Settings(preset=name)).reorder_points
    preparation._recent.clear()
    spelled_out = plan(awkward, Settings(preset=other, **values)).reorder_points
    pd.testing.assert_frame_equal(spelled_out, planned, check_exact=True)


@pytest.mark.parametrize("name", ["outliers", "after_forecasts", "wilson_horizon"])
def test_the_awkward_data_feels_each_of_the_papers_small_choices(awkward, name):
    changed = outcome(awkward, preset="paper", **{name: SETTINGS[name].default})
    assert changed[1] != outcome(awkward, preset="paper")[1]


def test_no_source_compares_the_name_of_the_settings_preset():
    def is_preset(node):
        return isinstance(node, ast.Attribute) and node.attr == "preset"

    found = [
        f"{path.name}:{node.lineno}"
        for path in Path(inventory.__file__).parent.rglob("*.py")
        if path.name != "settings.py"  # which notices a change of preset
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if (isinstance(node, ast.Compare) and any(map(is_preset, [node.left, *node.comparators])))
        or (isinstance(node, ast.Match) and is_preset(node.subject))
    ]
    assert found == []


@pytest.mark.parametrize("name", sorted(AFTER_PREPARATION - {"preset"}))
def test_a_setting_declared_for_a_later_stage_can_reuse_the_preparation(awkward, name):
    priced = supply_by_column(unit_cost=[5.0] * len(awkward))
    change = {name: another_value(SETTINGS[name])}
    preparation._recent.clear()
    afresh = outcome(awkward, priced, **change)
    preparation._recent.clear()
    outcome(awkward, priced)
    with pytest.MonkeyPatch.context() as patch:
        patch.delattr(preparation, "prepare")
        assert outcome(awkward, priced, **change) == afresh


def settings_from(*arguments):
    app, seen = typer.Typer(), []

    def run(choices: SettingOptions):
        seen.append(choices.over(Settings()))

    app.command()(with_option_groups(run))
    assert CliRunner().invoke(app, arguments).exit_code == 0
    return seen[0]


@pytest.mark.parametrize("name", SETTINGS)
def test_every_setting_has_its_option(name):
    value, flag = another_value(SETTINGS[name]), name.replace("_", "-")
    if isinstance(value, bool):
        arguments = [f"--{flag}" if value else f"--no-{flag}"]
    else:
        arguments = [f"--{flag}", str(value)]
    assert settings_from(*arguments) == Settings(**{name: value}) != Settings()


def test_an_option_that_is_left_out_comes_from_the_preset():
    assert settings_from("--preset", "paper").model_dump(include=set(PAPER)) == PAPER
    assert PRESETS["paper"] == PAPER


@pytest.mark.parametrize(
    ("given", "name", "choice"),
    [
        ({"fill_rate": 0.9}, "target", "fill-rate"),
        ({"error_sd": 3}, "model", "given"),
        ({"review_every": 2}, "policy", "periodic"),
        ({"error_mean": 3}, "model", "auto"),
        ({"fill_rate": 0.9, "target": "cost"}, "target", "cost"),
    ],
)
def test_a_value_selects_the_choice_that_uses_it(given, name, choice):
    assert getattr(Settings(**given), name) == getattr(Settings().change(**given), name) == choice


@pytest.mark.parametrize("setting", SETTINGS.values(), ids=SETTINGS)
def test_a_declaration_is_complete(setting):
    values = get_args(Settings.model_fields[setting.name].annotation)
    assert list(setting.choices) == [value for value in values if isinstance(value, str)]
    assert setting.choices or setting.kind is bool or setting.must_be
    assert setting.help.endswith(".")
    if setting.used_with:
        other, value = setting.used_with
        assert value in (SETTINGS[other].choices or [True])


def test_a_scenario_is_described_in_the_declared_words():
    settings = {
        "csl": 0.975,
        "holding_cost": 0.2,
        "ordering_cost": 1500,
        "outliers": "keep",
        "keep_all": False,
        "review_every": 3,
        "gone": "x",
    }
    assert change_words(Scenario(name="A", settings=settings), "week", "CHF") == [
        "target service level 97.5%",
        "holding cost CHF 0.2 a unit a week",
        "ordering cost CHF 1,500 an order",
        "outliers in demand: counted in full",
        "keeping every SKU: off",
        "periods between reviews: 3",
        "gone: x",
    ]
