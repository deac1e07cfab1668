"""Combining forecasts, and falling back from the user's."""

import numpy as np
import pytest
from scipy.optimize import minimize

from inventory.forecasting.combination import combination_weights
from tests.factories import NUMBERED, WEEKS, levels, portfolio, run


@pytest.mark.parametrize("seed", range(4))
def test_the_weights_are_those_of_least_squared_error(seed):
    random = np.random.default_rng(seed)
    errors = random.normal(size=(80, 1)) + random.normal(size=(80, 5)) * random.uniform(0.2, 2, 5)
    errors[:, 4] += 2 * errors[:, 3]  # so that some weight is 0
    one, prior = np.ones(1, np.int64), np.full((1, 5), 0.2)
    found = combination_weights(
        errors[None], one, 0 * one, np.zeros((80, 1, 5, 5)), prior, 1e-6, 1.0
    )
    best = minimize(
        lambda w: np.mean((errors @ w) ** 2),
        prior[0],
        bounds=[(0, 1)] * 5,
        tol=1e-14,
        constraints={"type": "eq", "fun": lambda w: w.sum() - 1},
    )
    np.testing.assert_allclose(found[0, -1], best.x, atol=1e-5)


def test_level_demand_gets_a_simple_average_and_says_so():
    demand = np.random.default_rng(0).poisson(50, (30, 156))
    result = run(portfolio(demand, calendar=WEEKS), lead_time=13)
    [note] = (note for note in result.notes if "history favours a simple average" in note)
    assert int(note.split()[1]) >= 25


def test_one_growing_sku_among_level_ones_is_followed():
    demand = np.random.default_rng(0).poisson(50, (30, 60)).astype(float)
    demand[0] += 8 * np.arange(60)
    forecast = run(portfolio(demand, calendar=NUMBERED)).detail("S0").demand["forecast"]
    assert forecast[40:].mean() == pytest.approx(demand[0, 40:].mean(), rel=0.06)


def with_forecasts(noise):
    random = np.random.default_rng(0)
    forecast = 200 * random.gamma(noise**-2, noise**2, (20, 60))
    return portfolio(random.poisson(200, (20, 48)), forecast)


def test_forecasts_that_lose_to_the_simple_rule_are_set_aside():
    data = with_forecasts(0.3)
    result, kept = (run(data, fall_back=on, lead_time=2) for on in (True, False))
    assert set(result.by_sku["forecast_source"]) == {"builtin"}
    assert set(kept.by_sku["forecast_source"]) == {"file"}
    assert any("20 SKUs the file's forecasts did clearly worse" in note for note in result.notes)
    without = run(portfolio(data.demand), lead_time=2)
    np.testing.assert_array_equal(levels(result), levels(without))
    assert result.policies["dynamic"].cost < kept.policies["dynamic"].cost


@pytest.mark.parametrize("bias", [1.0, 1.5])
def test_forecasts_that_are_as_good_or_only_biased_are_kept(bias):
    data = with_forecasts(0.005)
    result = run(portfolio(data.demand, bias * data.forecast))
    assert set(result.by_sku["forecast_source"]) == {"file"}
