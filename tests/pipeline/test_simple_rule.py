"""What keeps the default from losing to the refreshed rule, on generated demand."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from inventory import tuning
from inventory.analysis.plan.plan import plan
from inventory.forecasting.cycles import cycle_sums, with_cycle
from inventory.settings import Settings
from inventory.uncertainty.simple_rule import _binned, _cost
from tests.factories import LEADS, NUMBERED, levels, portfolio, run

COSTS = {"holding_cost": 0.4, "backorder_cost": 4, "ordering_cost": 35, "show_evidence": False}
FELL_BACK = "the refreshed rule did clearly better"


def around(truth, skus=80, noise=0.15, seed=0):
    random = np.random.default_rng(seed)
    mean = random.uniform(0.5, 1.5, (skus, 1)) * truth
    return np.rint(mean * random.gamma(noise**-2, noise**2, mean.shape))


def noted(result, words):
    return any(words in note for note in result.notes)


@cache
def fading():
    """Errors shrink with demand, and the last year's deviation follows that soonest."""
    return portfolio(around(40_000 * 0.96 ** np.arange(96)))


def test_a_class_that_the_simple_rule_served_better_follows_it_and_hits_the_target():
    options = COSTS | {"history": 60, "lead_time": 1, "equal_service": True}
    result, kept = run(fading(), **options), run(fading(), fall_back=False, **options)
    assert noted(result, FELL_BACK) and not noted(kept, FELL_BACK)
    assert 0.93 <= result.policies["dynamic"].csl <= 0.98
    assert result.against["refreshed"].saving > -0.03
    assert result.policies["dynamic"].cost < kept.policies["dynamic"].cost

    detail = result.detail("S3")
    last_year = fading().demand[3, 48:60].mean()
    assert detail.demand["forecast"][60] == pytest.approx(last_year)
    assert "last year's mean" in detail.model_reason
    np.testing.assert_allclose(detail.parts["reorder_point"], levels(result)[3])


def test_a_plan_falls_back_as_the_replay_does():
    settings = COSTS | {"lead_time": 1}
    result = plan(replace(fading(), demand=fading().demand[:, :60].copy()), Settings(**settings))
    assert noted(result, FELL_BACK)
    replayed = levels(run(fading(), history=60, **settings))[:, 0]
    np.testing.assert_allclose(result.by_sku["reorder_point"], replayed)


def test_promotions_still_raise_the_simple_rules_forecast():
    promotion = np.zeros((80, 70))
    promotion[:4, 1::10] = 1
    data = portfolio(fading().demand[:, :60] * 2 ** promotion[:, :60])
    result = plan(replace(data, promotion=promotion), Settings(lead_time=1))
    assert noted(result, FELL_BACK)
    coming = result.reorder_points["expected_demand"].to_numpy().reshape(80, -1)[:4].sum(axis=0)
    assert coming[1] > 1.5 * coming[0]


@pytest.mark.parametrize("cut", [60, 75])
def test_neither_the_fallback_nor_the_drift_looks_ahead(cut):
    other = fading().demand.copy()
    other[:, cut:] = around(np.tile([500, 9000.0], 18), seed=1)[:, cut - 60 :]
    one, two = (
        levels(run(data, history=60, lead_time=1, replications=1))[:, : cut - 59]
        for data in (fading(), portfolio(other))
    )
    np.testing.assert_array_equal(one, two)


@pytest.mark.parametrize("swing", [0, 0.5])
def test_level_or_seasonal_demand_keeps_its_forecast(swing):
    demand = around(200 * (1 + swing * np.sin(np.arange(60) * np.pi / 6)))
    assert not noted(plan(portfolio(demand), Settings()), FELL_BACK)


def test_a_rule_pays_for_the_units_left_and_short_at_equal_cover():
    random = np.random.default_rng(0)
    score, size = random.normal(1, 2, 20_000), random.uniform(1, 9, 20_000)
    short = score - np.quantile(score, tuning.SCORED_COVER)[:, None]
    expected = (size * np.where(short > 0, 10 * short, -short)).sum()
    binned = _binned(score, size, np.zeros(len(score), int))[:, 0]
    assert _cost(*binned) == pytest.approx(expected, rel=0.005)


def test_a_range_that_grows_steadily_gets_its_service():
    data = portfolio(around(90 * 1.04 ** np.arange(48), skus=150))
    assert 0.93 <= run(data, lead_time=LEADS, **COSTS).policies["dynamic"].csl <= 0.98


@pytest.mark.parametrize("cycle", [4, 7, 12, 13, 52])
def test_undated_periods_get_the_season_that_they_show(cycle):
    season = np.random.default_rng(cycle).uniform(50, 150, cycle)
    demand = around(np.resize(season, max(3 * cycle, 40)), skus=20)
    result = plan(portfolio(demand, calendar=NUMBERED), Settings(), periods=4)
    assert noted(result, f"repeats every {cycle} of them")
    expected = result.reorder_points["expected_demand"].to_numpy().reshape(20, 4).mean(axis=0)
    coming = np.resize(np.roll(season, -demand.shape[1]), 4) * demand.mean() / season.mean()
    np.testing.assert_allclose(expected, coming, rtol=0.15)


@pytest.mark.parametrize("skus", [1, 5, 200])
@pytest.mark.parametrize("growth", [1, 1.03])
def test_noise_and_trend_are_no_season(skus, growth):
    for seed in range(10):
        sums = cycle_sums(around(100 * growth ** np.arange(70), skus, seed=seed))
        assert with_cycle(NUMBERED, sums).season == 1


def test_the_papers_preset_looks_for_no_season_without_dates():
    data = portfolio(around(np.tile([50, 100, 150, 80.0], 10)), calendar=NUMBERED)
    assert not noted(plan(data, Settings(preset="paper")), "repeats every")
