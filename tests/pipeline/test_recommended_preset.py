"""The recommended preset on generated demand, whose truth is known."""

import importlib.util

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from inventory.errors import InputError
from inventory.forecasting.averages import no_averages
from inventory.forecasting.projection import Methods, Mixture
from inventory.forecasting.seasons import calendar_profiles
from inventory.forecasting.smoothing import fit_smoothers
from tests.factories import NUMBERED, levels, mixed_bag, paper, portfolio, run, seasonal


def stationary(kind, skus=60, periods=200):
    random = np.random.default_rng(0)
    if kind == "slow":
        demand = random.poisson(np.geomspace(0.3, 4, skus)[:, None], (skus, periods))
    else:
        demand = np.geomspace(30, 8000, skus)[:, None] * random.gamma(16, 1 / 16, (skus, periods))
    return portfolio(np.rint(demand), calendar=NUMBERED)


def achieved(kind, **options):
    cheap_orders = {"ordering_cost": 3} if kind == "slow" else {}
    return run(stationary(kind), history=60, **cheap_orders | options).policies["dynamic"]


@pytest.mark.parametrize("kind", ["steady", "slow"])
@pytest.mark.parametrize("policy", ["quantity", "up-to", "periodic"])
@pytest.mark.parametrize("shortage", ["backorder", "lost"])
class TestTargets:
    @pytest.mark.parametrize(("csl", "within"), [(0.8, 0.05), (0.95, 0.025)])
    def test_service_level(self, kind, policy, shortage, csl, within):
        found = achieved(kind, policy=policy, shortage=shortage, csl=csl)
        assert found.csl == pytest.approx(csl, abs=within)

    @pytest.mark.parametrize(("fill_rate", "within"), [(0.9, 0.02), (0.98, 0.01)])
    def test_fill_rate(self, kind, policy, shortage, fill_rate, within):
        found = achieved(kind, policy=policy, shortage=shortage, fill_rate=fill_rate)
        # It errs on the safe side, most of all with lost sales.
        assert fill_rate - within < found.fill_rate < fill_rate + 0.6 * (1 - fill_rate)

    def test_least_cost(self, kind, policy, shortage):
        options = {"policy": policy, "shortage": shortage, "backorder_cost": 3}
        costs = [achieved(kind, csl=csl, **options).cost for csl in (0.6, 0.8, 0.9, 0.95, 0.99)]
        assert achieved(kind, target="cost", **options).cost <= 1.015 * min(costs)


def errors_of(fixed, share, skus=30, bias=0.0):
    """Forecasts that swing tenfold, and errors of deviation sqrt(fixed² + (share F)²)."""
    random = np.random.default_rng(0)
    forecast = 300 * 10 ** random.random((skus, 330))
    deviation = np.hypot(fixed, share * forecast)
    demand = forecast + bias + deviation * random.standard_normal(forecast.shape)
    truth = (forecast + bias)[:, 300:320], deviation[:, 300:320]
    return portfolio(demand[:, :320], forecast, NUMBERED), *truth


def fitted(data, **options):
    """The median and the deviation that the levels imply, for one period without corrections."""
    options |= {"history": 300, "lead_time": 0, "correct_overshoot": False, "update_errors": False}
    middle, upper = (run(data, csl=csl, **options) for csl in (0.5, stats.norm.cdf(1)))
    return levels(middle), levels(upper) - levels(middle), middle.by_sku["model"]


@pytest.mark.parametrize(
    ("model", "fixed", "share", "bias"),
    [("absolute", 60, 0, 40), ("relative", 0, 0.2, 0), ("mixed", 100, 0.1, 0)],
)
def test_each_model_recovers_its_parameters(model, fixed, share, bias):
    data, mean, deviation = errors_of(fixed, share, bias=bias)
    found_mean, found_deviation, _ = fitted(data, model=model)
    assert ((found_mean - mean) / deviation).mean() == pytest.approx(0, abs=0.04)
    for part in (mean < 600, mean > 1500):
        assert (found_deviation / deviation)[part].mean() == pytest.approx(1, abs=0.07)


@pytest.mark.parametrize(
    ("fixed", "share", "expected"),
    [(60, 0, {"absolute"}), (0, 0.2, {"relative", "mixed"}), (100, 0.1, {"mixed"})],
)
def test_auto_finds_the_kind_of_error(fixed, share, expected):
    data, mean, deviation = errors_of(fixed, share)
    _, found, models = fitted(data)
    assert models.isin(expected).mean() > 0.5  # in doubt it stays with the mixed model
    ratio = found / deviation
    assert ratio[mean < 600].mean() == pytest.approx(ratio[mean > 1500].mean(), rel=0.15)


def test_the_empirical_model_finds_a_long_tail():
    demand = 100 + np.random.default_rng(0).exponential(100, (40, 320))
    data = portfolio(demand, 200, NUMBERED)
    options = {"history": 300, "lead_time": 0, "correct_overshoot": False, "csl": 0.975}
    truth, bell = 100 + stats.expon.ppf(0.975, scale=100), stats.norm.ppf(0.975, 200, 100)
    found = levels(run(data, model="empirical", **options)).mean()
    assert abs(found - truth) < abs(bell - truth) / 2


@pytest.mark.parametrize("truth", [stats.poisson(2.2), stats.nbinom(1.5, 0.4)])
def test_the_count_model_finds_the_quantile(truth):
    data = portfolio(truth.rvs((40, 320), random_state=0), truth.mean(), NUMBERED)
    found = levels(run(data, history=300, lead_time=0, correct_overshoot=False))
    assert np.median(found) == truth.ppf(0.95)


@pytest.mark.parametrize(
    ("unit", "mean", "sd"), [("units", 5.0, 20.0), ("share", 5.0 / 200, 20.0 / 200)]
)
def test_the_given_model_uses_the_users_mean_and_deviation(unit, mean, sd):
    data = portfolio(seasonal(1).demand, 200)
    result = paper(data, lead_time=2, error_mean=mean, error_sd=sd, error_unit=unit)
    np.testing.assert_allclose(levels(result), stats.norm.ppf(0.95, 615, 20 * 3**0.5))


def test_errors_are_re_estimated_as_periods_pass():
    noise = np.random.default_rng(0).normal(0, 1, (10, 140)) * np.repeat([10, 80], [40, 100])
    data = portfolio(500 + noise, 500, NUMBERED)
    fixed, updated = (
        levels(paper(data, history=40, lead_time=0, update_errors=on)).mean(axis=0) - 500
        for on in (False, True)
    )
    assert fixed[-1] == pytest.approx(16.45, rel=0.15)
    assert updated[-1] == pytest.approx(131.6, rel=0.15)


def next_forecasts(truth, noise, skus=40, **options):
    """The mean one-step built-in forecast of a few SKUs, all generated around `truth`."""
    demand = truth * np.random.default_rng(0).normal(1, noise, (skus, len(truth)))
    result = run(portfolio(demand), **options)
    return np.mean([result.detail(f"S{n}").demand["builtin"] for n in range(6)], axis=0)


def test_the_builtin_forecast_finds_a_level():
    np.testing.assert_allclose(next_forecasts(np.full(48, 200.0), 0.1)[24:], 200, rtol=0.05)


def test_the_builtin_forecast_follows_a_trend():
    truth = 200 + 10.0 * np.arange(60)
    demand = truth * np.random.default_rng(0).normal(1, 0.02, (20, 60))
    extra_days = np.zeros(demand.shape[1] + 6)
    flat = calendar_profiles(demand, NUMBERED.season, [], extra_days)
    methods = Methods(fit_smoothers(demand, flat, [], extra_days), no_averages(demand, flat))
    ahead = Mixture.of_smoothers(methods).ahead(0, 6)[:, 36:60].mean(axis=0)
    assert (truth[36:] - ahead[:, 0]).mean() == pytest.approx(0, abs=15)
    assert 5 < np.diff(ahead).mean() <= 10  # the trend is damped


def test_a_shared_season_is_found_after_one_year():
    truth = 200 * np.array([1, 0.7, 1.2, 0.9, 1.3, 0.6, 1, 0.8, 1.1, 0.7, 1.1, 1.6] * 2)
    shared, alone = (
        np.abs(next_forecasts(truth, 0.2, share_seasons=on, combine_forecasts=False) / truth - 1)[
            12:
        ].mean()
        for on in (True, False)
    )
    assert shared < 0.07 and shared < alone / 2
    # Combined with plain averages, the season has first to earn its place.
    assert np.abs(next_forecasts(truth, 0.2) / truth - 1)[12:].mean() < 0.1


def test_the_builtin_forecast_finds_the_effect_of_working_days():
    days = pd.bdate_range("2020-01-01", "2024-12-31").to_period("M").value_counts().sort_index()
    truth = 10.0 * days.to_numpy()
    year_ago = np.abs(truth[24:48] / truth[36:] - 1).mean()
    for combined, gain in ((False, 3), (True, 2)):  # the plain averages know no working days
        forecasts = next_forecasts(truth, 0.02, combine_forecasts=combined)
        assert np.abs(forecasts / truth - 1)[36:].mean() < year_ago / gain


def test_the_builtin_forecast_finds_an_intermittent_rate():
    random = np.random.default_rng(0)
    demand = (random.random((10, 200)) < 0.25) * random.integers(4, 13, (10, 200))
    result = run(portfolio(demand, calendar=NUMBERED))
    forecasts = [result.detail(f"S{n}").demand["builtin"][40:] for n in range(10)]
    assert np.mean(forecasts) == pytest.approx(2, rel=0.1)


def test_the_users_forecasts_come_first_and_are_scored():
    forecast = np.array([[130.0] * 48, [np.nan] * 48])
    result = run(portfolio(np.full((2, 36), 100), forecast))
    assert result.by_sku["forecast_source"].tolist() == ["file", "builtin"]
    for sku, expected in (("S0", 390), ("S1", 300)):
        np.testing.assert_allclose(result.detail(sku).parts["forecast_demand"], expected)
    scores = result.forecast_accuracy().set_index("forecast").loc[["file", "builtin"]]
    np.testing.assert_allclose(scores, [[0.3, 0.3], [0, 0]], atol=1e-9)


def test_demand_classes_and_xyz():
    patterns = [[9, 11, 10, 10], [2, 30, 3, 20], [0, 10, 0, 11], [0, 1, 0, 40]]
    table = run(portfolio(np.tile(patterns, 12))).by_sku
    assert table["demand_class"].tolist() == ["smooth", "erratic", "intermittent", "lumpy"]
    assert table["xyz"].tolist() == ["X", "Y", "Z", "Z"]


def test_every_sku_gets_a_policy_and_thin_evidence_is_flagged():
    result = run(portfolio(mixed_bag()))
    assert (result.skus, result.left_out) == (24, ())
    assert np.isfinite(levels(result)[:, -1]).all()
    flags = result.by_sku["thin_evidence"]
    assert flags[[0, 1, 5, 6]].tolist() == [
        "new",
        "new",
        "seems discontinued",
        "no demand in its history",
    ]
    assert (flags[7:] == "").all()


@pytest.mark.parametrize("policy", ["quantity", "up-to", "periodic"])
def test_levels_are_whole_only_where_demand_is(policy):
    demand = mixed_bag(12)
    demand[11] += 0.25
    result = run(portfolio(demand), policy=policy)
    table = result.reorder_points.set_index("sku").select_dtypes("number").fillna(0)
    assert not (table.drop("S11") % 1).any(axis=None)
    assert (table.loc["S11"] % 1).any().all()
    assert not (result.detail("S2").paths["dynamic"].net_stock % 1).any()


@pytest.mark.parametrize("name", ["AutoETS", "AutoARIMA", "AutoTheta", "CrostonSBA", "IMAPA"])
def test_statsforecasts_models_forecast_from_past_demand(name):
    models = pytest.importorskip("statsforecast.models")
    demand = np.random.default_rng(0).poisson(20, 14).astype(float)
    result = run(portfolio(demand), forecaster=name, history=10)
    expected = [getattr(models, name)().forecast(y=demand[:k], h=1)["mean"][0] for k in (10, 13)]
    np.testing.assert_allclose(result.detail("S0").demand["forecast"][[10, 13]], expected, 1e-6)
    assert result.by_sku["forecast_source"].tolist() == [name]


@pytest.mark.skipif(bool(importlib.util.find_spec("statsforecast")), reason="it is installed")
def test_without_statsforecast_the_error_says_how_to_get_it():
    with pytest.raises(InputError, match=r"pip install.*forecast"):
        run(portfolio([5] * 24), forecaster="AutoETS")
