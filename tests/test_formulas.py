"""The paper's formulas against known answers, and the engine against the formulas."""

import doctest
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import inventory
from inventory import formulas
from inventory.policies.quantiles import EmpiricalErrors, LeadTimeDemand, covering_levels
from inventory.simulation.kernels import order_size
from inventory.uncertainty.errors import window_errors

COSTS = {"holding_cost": 0.1, "backorder_cost": 1.0, "ordering_cost": 200.0}
FOUR_DECIMALS = {"atol": 5.1e-5, "rtol": 0}
MODELS = {
    "absolute": (formulas.absolute_errors, formulas.absolute_lead_time_demand),
    "relative": (formulas.relative_errors, formulas.relative_lead_time_demand),
}


def static_policy(demand, history, lead_time, csl, costs):
    """One SKU's r for each replayed period, and its Q. `lead_time` maps periods to chances."""
    mean, deviation = demand[:history].mean(), demand[:history].std(ddof=1)
    moments = formulas.lead_time_moments(*np.transpose(list(lead_time.items())))
    point = formulas.static_reorder_point(csl, mean, deviation, *moments)
    quantity = formulas.wilson_quantity(mean, costs["ordering_cost"], costs["holding_cost"])
    return np.full(len(demand) - history, point), quantity


def dynamic_policy(demand, forecasts, history, lead_time, csl, costs, model, aggregated=False):
    errors, lead_time_demand = MODELS[model]
    past = demand[:history], forecasts[:history]
    coming = np.pad(forecasts[history:], (0, max(lead_time)), mode="edge")

    def error_moments(periods):
        if aggregated:
            one_period = formulas.error_moments(errors(*past, 1))
            return formulas.aggregated_error_moments(*one_period, periods)
        return formulas.error_moments(errors(*past, periods))

    def reorder_point(k):
        moments = [
            lead_time_demand(formulas.cumulative_forecast(coming, n + 1)[k], *error_moments(n + 1))
            for n in lead_time
        ]
        chances = np.array(list(lead_time.values()))
        return formulas.dynamic_reorder_point(csl, chances, *np.transpose(moments))

    replayed = len(demand) - history
    rate = coming[:replayed].mean()
    quantity = formulas.wilson_quantity(rate, costs["ordering_cost"], costs["holding_cost"])
    return np.array([reorder_point(k) for k in range(replayed)]), quantity


def simulate(demand, points, quantity, opening_stock, lead_time):
    """Each period's closing net stock and order, under a fixed lead time."""
    orders = []
    for k, point in enumerate(points):
        position = opening_stock + sum(orders) - demand[:k].sum()
        orders.append(formulas.order_size(position, point, quantity))
    arrivals = np.pad(orders, (lead_time, 0))[: len(demand)]
    return opening_stock + np.cumsum(arrivals - demand), np.array(orders)


def test_the_examples_run():
    failed, attempted = doctest.testmod(formulas)
    assert attempted > 0
    assert failed == 0


def test_importing_the_formulas_leaves_scipy_unloaded():
    code = "import sys, inventory.formulas; sys.exit('scipy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[1], check=True)


@pytest.mark.parametrize("policy", ["static", "absolute", "relative"])
@pytest.mark.parametrize(
    ("at", "lead_time"), [(0, {1: 0.25, 2: 0.5, 3: 0.25}), (1, {2: 1.0}), (2, {0: 1.0})]
)
def test_worked_example(files, at, lead_time, policy):
    expected = json.loads((files / "worked_example.json").read_text("utf-8"))["cases"][at][policy]
    table = pd.read_csv(files / "clean.csv", dtype={"sku": str}, keep_default_na=False)
    cost = 0.0
    for sku in expected["reorder_point"]:
        rows = table[table["sku"] == sku]
        demand = pd.to_numeric(rows["demand"]).dropna().to_numpy(float)
        forecasts = rows["forecast"].to_numpy(float)
        points, quantity = static_policy(demand, 12, lead_time, 0.9, COSTS)
        opening_stock = points[0]
        if policy != "static":
            points, quantity = dynamic_policy(demand, forecasts, 12, lead_time, 0.9, COSTS, policy)
        np.testing.assert_allclose(points, expected["reorder_point"][sku], **FOUR_DECIMALS)
        np.testing.assert_allclose(quantity, expected["order_quantity"][sku], **FOUR_DECIMALS)
        if len(lead_time) == 1:
            stock, orders = simulate(demand[12:], points, quantity, opening_stock, *lead_time)
            np.testing.assert_allclose(stock, expected["net_stock"][sku], **FOUR_DECIMALS)
            cost += formulas.cost_per_period(stock, orders, **COSTS)
    if len(lead_time) == 1:
        np.testing.assert_allclose(cost, expected["portfolio"]["cost"], **FOUR_DECIMALS)


def test_relative_errors_leave_out_windows_without_a_forecast():
    errors = formulas.relative_errors(np.array([1.0, 2, 3, 9]), np.array([0.0, 0, 4, 4]), 2)
    assert list(errors) == [0.25, 0.5]


@pytest.mark.parametrize("csl", [0.2, 0.8, 0.999])
def test_with_one_lead_time_proposition_1_is_a_normal_quantile(csl):
    point = formulas.dynamic_reorder_point(csl, np.ones(1), np.array([300.0]), np.array([40.0]))
    assert point == pytest.approx(stats.norm.ppf(csl, 300, 40), rel=1e-12)


@pytest.mark.parametrize(("csl", "expected"), [(0.25, 100), (0.5, 200), (0.75, 200), (0.76, 300)])
def test_with_certain_demand_proposition_1_takes_the_smallest_level(csl, expected):
    chances, means = np.array([0.25, 0.5, 0.25]), np.array([100.0, 200, 300])
    point = formulas.dynamic_reorder_point(csl, chances, means, np.zeros(3))
    assert point == pytest.approx(expected, rel=1e-12)


def test_proposition_1_covers_its_share_of_sampled_demand():
    chances, means, deviations = np.array([[0.2, 0.5, 0.3], [100, 220, 310], [10, 45, 30]])
    random = np.random.default_rng(0)
    drawn = random.choice(3, 200_000, p=chances)
    demand = random.normal(means[drawn], deviations[drawn])
    point = formulas.dynamic_reorder_point(0.9, chances, means, deviations)
    assert np.mean(demand <= point) == pytest.approx(0.9, abs=0.003)
    achieved = formulas.cycle_service_level(250.0, chances, means, deviations)
    assert achieved == pytest.approx(np.mean(demand <= 250), abs=0.003)


def test_static_lead_time_demand_has_the_moments_of_sampled_demand():
    lead_times, chances = np.array([0, 1, 4]), np.array([0.2, 0.5, 0.3])
    random = np.random.default_rng(0)
    protected = np.arange(5) <= random.choice(lead_times, (200_000, 1), p=chances)
    demand = (random.normal(40, 25, protected.shape) * protected).sum(axis=1)
    lead_time = formulas.lead_time_moments(lead_times, chances)
    moments = formulas.static_lead_time_demand(40.0, 25.0, *lead_time)
    assert moments == pytest.approx((demand.mean(), demand.std()), rel=0.005)


def test_wilsons_quantity_costs_least():
    quantities = np.arange(1.0, 5000)
    cheapest = quantities[np.argmin(35 * 420 / quantities + 0.3 * quantities / 2)]
    assert formulas.wilson_quantity(420.0, 35.0, 0.3) == pytest.approx(cheapest, abs=0.5)


def test_safety_factors_keep_the_order_and_shape_of_their_targets():
    targets = np.array([[0.95, 0.2, 0.95], [0.5, 0.999, 0.2]])
    np.testing.assert_allclose(formulas.safety_factor(targets), stats.norm.ppf(targets), atol=1e-12)


@pytest.mark.parametrize("seed", range(5))
def test_the_kernel_for_window_errors_is_appendix_a(seed):
    demand, forecasts = np.random.default_rng(seed).gamma(2, 50, (2, 15))
    totals = np.array([[[forecasts[k : k + n].sum() for n in range(6)] for k in range(15)]])
    errors = window_errors(
        demand[None], totals, np.arange(totals.shape[2])[None], np.ones((1, 15), dtype=bool)
    )[0]
    for periods in range(1, 6):
        expected = formulas.absolute_errors(demand, forecasts, periods)
        unfinished = np.full(periods - 1, np.nan)
        np.testing.assert_allclose(errors[:, periods], [*expected, *unfinished], atol=1e-9)


@pytest.mark.parametrize("lead_times", [1, 2, 3, 6])
def test_the_kernel_for_reorder_points_is_proposition_1(lead_times):
    random, cases = np.random.default_rng(lead_times), 30
    chances = random.dirichlet(np.ones(lead_times), cases)
    means = random.gamma(2, 1, chances.shape).cumsum(axis=1) * np.geomspace(1, 1e6, cases)[:, None]
    deviations = means * random.choice([0, 0.001, 0.1, 1], chances.shape)
    targets = random.uniform(0.05, 0.999, cases)
    levels = covering_levels(
        LeadTimeDemand(chances[None], means[None], deviations[None]),
        np.zeros((1, cases)),
        targets[None],
        EmpiricalErrors.none(1),
        np.ones((1, cases), dtype=bool),
    )
    expected = list(map(formulas.dynamic_reorder_point, targets, chances, means, deviations))
    np.testing.assert_allclose(levels[0], expected, rtol=1e-8)


def test_the_kernel_for_orders_is_the_order_rule():
    random = np.random.default_rng(0)
    for point, quantity in random.uniform((-100, 1), (1000, 300), (200, 2)):
        ties = point - quantity * np.arange(3)
        near_ties = np.add.outer(ties, point * np.array([0, -5e-7, 5e-7, -2e-6, 2e-6])).ravel()
        for position in (*near_ties, *random.normal(point, 500, 5)):
            ordered = order_size(position, point, quantity, False, 0.0, 0.0)
            assert ordered == formulas.order_size(position, point, quantity)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    ("model", "errors"),
    [("absolute", "cumulative"), ("relative", "cumulative"), ("absolute", "aggregated")],
)
def test_the_paper_preset_is_the_formulas(model, errors, seed):
    """Even seeds have a fixed lead time, so their costs can be checked too."""
    random = np.random.default_rng(seed)
    forecasts = random.gamma(9, 1, (2, 24)) * [[2], [900]]
    demand = forecasts * random.gamma(8, 1.1 / 8, forecasts.shape)
    demand[0, random.integers(24)] *= 5  # an outlier, which the paper takes as it is
    possible = sorted(random.choice(5, 3, replace=False).tolist()) if seed % 2 else [seed]
    lead_time = dict(zip(possible, [0.2, 0.5, 0.3] if seed % 2 else [1.0], strict=True))
    history, csl = int(random.integers(12, 19)), random.uniform(0.6, 0.99)
    costs = {name: cost * random.uniform(0.2, 3) for name, cost in COSTS.items()}
    table = pd.DataFrame(
        {
            "sku": np.repeat(["slow", "fast"], 24),
            "period": np.tile(np.arange(1, 25), 2),
            "demand": demand.ravel(),
            "forecast": forecasts.ravel(),
        }
    )
    result = inventory.compare(
        table, preset="paper", model=model, errors=errors, history=history, csl=csl,
        lead_time=lead_time, replications=2, **costs,
    )  # fmt: skip

    total = {"static": 0.0, "dynamic": 0.0}
    for sku, sold, forecast in zip(["slow", "fast"], demand, forecasts, strict=True):
        parameters = history, lead_time, csl, costs
        static = static_policy(sold, *parameters)
        dynamic = dynamic_policy(sold, forecast, *parameters, model, errors == "aggregated")
        for policy, (points, quantity) in {"static": static, "dynamic": dynamic}.items():
            rows = result.reorder_points.groupby(["sku", "policy"]).get_group((sku, policy))
            np.testing.assert_allclose(rows["reorder_point"], points, rtol=1e-9)
            np.testing.assert_allclose(rows["order_quantity"], quantity, rtol=1e-9)
            if len(lead_time) == 1:
                path = simulate(sold[history:], points, quantity, static[0][0], *lead_time)
                total[policy] += formulas.cost_per_period(*path, **costs)
    if len(lead_time) == 1:
        assert {name: result.policies[name].cost for name in total} == pytest.approx(total)
