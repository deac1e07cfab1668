"""Ordering on projected stock: by hand, against exact optima, and in a plan as in the replay."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from scipy.stats import norm, poisson

from benchmarks import lost_sales
from benchmarks.lost_sales import LEAST_COST, against_best_target, dynamic_cost, poisson_demand
from inventory.analysis.compare.comparison import compare
from inventory.analysis.plan.plan import plan
from inventory.readers.read import read_demand
from inventory.readers.source import Source
from inventory.reporting.plan_findings import headline
from inventory.simulation.kernels import draw
from inventory.simulation.replay import stream_keys, trace
from tests.factories import (
    WEEKS,
    levels,
    mixed_bag,
    portfolio,
    run,
    slow_to_fast,
    steady,
    supply,
    supply_by_sku,
)

COSTS = {"holding_cost": 1, "backorder_cost": 9, "ordering_cost": 0}
LOST = COSTS | {"shortage": "lost", "target": "cost"}


def planned(on_hand, orders=None, sd=0.0, **options):
    """100 are sold a month, and an order placed now arrives on 1 April 2026."""
    settings = LEAST_COST.change(**COSTS | {"lead_time": 3, "error_sd": sd} | options)
    return plan(steady("A"), settings, supply({"sku": "A", "on_hand": on_hand}, orders=orders))


@pytest.mark.parametrize(
    ("on_hand", "orders", "quantity"),
    [
        (0, None, 100),
        (250, None, 100),
        (330, None, 70),
        (400, None, 0),
        (0, [("A", 150, "2026-02-01")], 100),
        (0, [("A", 150, "2026-03-01")], 50),  # the same order, too late to be sold out
        (0, [("A", 500, "2026-09-01")], 100),
    ],
)
def test_sales_lost_before_the_arrival_are_not_replaced(on_hand, orders, quantity):
    assert planned(on_hand, orders).by_sku["quantity"][0] == quantity


def test_what_is_owed_to_customers_is_not_lost():
    assert planned(-40).by_sku["quantity"][0] == 140
    assert planned(-40, [("A", 180, "2026-03-01")]).by_sku["quantity"][0] == 60


def test_an_order_lasts_until_the_next_review():
    assert planned(0, order_every="2m").by_sku["quantity"][0] == 200
    ordered = run(steady("A"), **LOST, order_every="2m").detail("A").paths["dynamic"].ordered
    assert ordered[:, ::2].any() and not ordered[:, 1::2].any()


def test_without_the_setting_the_order_fills_the_whole_lead_time():
    assert planned(0, project_stock=False).by_sku["quantity"][0] == 400


def test_with_no_lead_time_the_order_is_the_newsvendors():
    found = planned(30, sd=10.0, lead_time=0).by_sku["quantity"][0]
    assert found == pytest.approx(norm.ppf(0.9, 100, 10) - 30, abs=1)


def test_a_plans_later_orders_count_its_earlier_ones():
    deliveries = planned(330).projection("A").deliveries
    assert deliveries["quantity"].tolist()[:4] == [70, 100, 100, 100]


def test_an_item_that_costs_more_to_stock_than_to_miss_is_named_and_not_ordered():
    # Wilson's cost is sqrt(2 x 100 A) a month, and losing every sale costs 900.
    kept, dropped = (planned(0, ordering_cost=cost) for cost in (3500, 4700))
    assert kept.by_sku["quantity"][0] > 0 and not any("Nothing is" in n for n in kept.notes)
    assert dropped.by_sku[["quantity", "reorder_point", "order_up_to"]].iloc[0].tolist() == [0] * 3
    assert any(note.startswith("Nothing is ordered for 1 SKU") for note in dropped.notes)


def optimal_cost(mean, shortage, ordering, most=40):
    """For Poisson demand, a lead time of 1 and a holding cost of 1, by value iteration."""
    stock = np.arange(most + 1)
    leaves = poisson.pmf(stock[:, None] - stock, mean)
    leaves[:, 0] = poisson.sf(stock - 1, mean)
    left = leaves @ stock
    cost, value = left + shortage * (mean - stock + left), np.zeros(most + 1)
    for _ in range(1500):
        ahead = leaves @ value[np.minimum(stock[:, None] + stock, most)] + ordering * (stock > 0)
        gain = cost + ahead.min(axis=1) - value
        value += (gain - gain[0]) / 2
    return gain[0]


def cost_on_poisson(mean, **options):
    settings = LEAST_COST.change(**COSTS | {"error_sd": mean**0.5, "history": 10} | options)
    return dynamic_cost(poisson_demand(mean, 40, 1000), settings)


def test_value_iteration_gives_zipkins_optimum():
    assert optimal_cost(5, 4, 0) == pytest.approx(4.04, abs=0.005)


@pytest.mark.parametrize(
    ("mean", "shortage", "ordering"), [(0.2, 19, 0), (1, 4, 0), (0.3, 30, 10), (4, 9, 20)]
)
def test_the_cost_is_near_the_exact_optimum(mean, shortage, ordering):
    found = cost_on_poisson(mean, lead_time=1, backorder_cost=shortage, ordering_cost=ordering)
    assert found == pytest.approx(optimal_cost(mean, shortage, ordering), rel=0.03)


@pytest.mark.parametrize(
    ("lead_time", "shortage", "optimum"), [(1, 4, 4.04), (4, 4, 4.73), (2, 9, 6.09), (4, 19, 8.89)]
)
def test_the_cost_is_near_the_optimum_of_zipkin_2008(lead_time, shortage, optimum):
    found = cost_on_poisson(5, lead_time=lead_time, backorder_cost=shortage)
    assert found == pytest.approx(optimum, rel=0.03)


@pytest.mark.parametrize(
    ("mean", "lead_time", "ordering"), [(0.5, 4, 0), (5, 8, 0), (5, 3, 20), (60, 1.5, 0)]
)
def test_no_service_level_is_cheaper(mean, lead_time, ordering):
    options = {"lead_time": lead_time, "backorder_cost": 9, "ordering_cost": ordering}
    ours, best, _ = against_best_target(poisson_demand(mean, 8, 500), error_sd=mean**0.5, **options)
    assert ours <= 1.02 * best


@pytest.mark.parametrize("ordering", [0, 20])
def test_the_levels_shown_serve_a_system_that_orders_by_them(ordering):
    options = {"lead_time": 4, "ordering_cost": ordering, "error_sd": 5**0.5, "history": 10}
    data = poisson_demand(5, 40, 1000)
    result = run(data, **LOST | options)
    point, top = (levels(result, column=name)[0, 0] for name in ("reorder_point", "order_up_to"))
    stock, due, cost = np.full(40, top), [np.zeros(40)] * 4, 0.0
    for wanted in data.demand.T:
        position = stock + sum(due)
        due.append((top - position) * (position < point))
        stock = stock + due.pop(0) - wanted
        cost += (np.maximum(stock, -9 * stock) + ordering * (due[-1] > 0)).mean() / 1000
        stock = stock.clip(0)
    assert 1 < cost / (result.policies["dynamic"].cost / 40) < 1.1


@pytest.mark.parametrize(("days", "ordering"), [([14], 0), ([10], 30), ([7, 14, 42], 5)])
def test_a_plan_orders_what_the_replay_did_from_the_same_stock(days, ordering):
    data, history = slow_to_fast(skus=4, calendar=WEEKS), 20
    items = {
        sku: {"error_sd": 1.5 * data.demand[s].mean() ** 0.6} for s, sku in enumerate(data.skus)
    }
    items["S2"] |= {"moq": 100, "pack_size": 12}
    lead_time = ",".join(f"{day / 7}:{1 / len(days)}" for day in days)
    settings = LEAST_COST.change(
        **COSTS | {"ordering_cost": ordering, "backorder_cost": 20},
        lead_time=lead_time, error_sd=1.0, replications=1,
    )  # fmt: skip
    result = compare(data, settings, supply_by_sku(items), equal_service=False)
    (block,), keys = result.blocks.items, stream_keys(data.skus, 0)
    paths = [trace(block.inputs, block.levels.rules["dynamic"], s, 1) for s in range(4)]
    assert all((path.ordered > 0).any() for path in paths)
    for now in range(1, 20):
        orders = [
            (sku, quantity, WEEKS.first_day(history + placed) + timedelta(np.mean(days)))
            for sku, key, path in zip(data.skus, keys, paths, strict=True)
            for placed, quantity in enumerate(path.ordered[0, :now])
            if placed + days[int(draw(key, history + placed, 0) * len(days))] / 7 >= now
        ]
        for sku, path in zip(data.skus, paths, strict=True):
            items[sku]["on_hand"] = path.net_stock[0, now - 1]
        known = replace(data, demand=data.demand[:, : history + now])
        found = plan(known, settings, supply_by_sku(items, orders), periods=1).by_sku
        assert found["quantity"].tolist() == [path.ordered[0, now] for path in paths]


@pytest.mark.parametrize("policy", ["quantity", "up-to", "periodic"])
def test_orders_respect_minimums_and_packs_and_use_no_later_demand(policy):
    rows = [{"sku": f"S{n}", "moq": 130, "pack_size": 24} for n in range(8, 14)]
    demand, options = mixed_bag(), LOST | {"policy": policy, "ordering_cost": 40}
    later = np.where(np.arange(40) >= 30, 3 * demand, demand)
    found = []
    for result in (run(portfolio(each), supply(*rows), **options) for each in (demand, later)):
        assert np.isfinite(result.by_sku["dynamic_cost"]).all()
        found.append(np.array([result.detail(r["sku"]).paths["dynamic"].ordered for r in rows]))
    orders = found[0][found[0] > 0]
    assert len(orders) > 20 and orders.min() >= 144 and not (orders % 24).any()
    np.testing.assert_array_equal(found[0][:, :, :11], found[1][:, :, :11])
    assert (found[0][:, :, 11:] != found[1][:, :, 11:]).any()


def test_an_items_own_service_level_is_kept():
    data, own = slow_to_fast(4), supply({"sku": "S2", "csl": 0.99})
    on, off = (run(data, own, **LOST, project_stock=flag) for flag in (True, False))
    same = on.by_sku["dynamic_cost"] == off.by_sku["dynamic_cost"]
    assert same.tolist()[1:] == [False, True, False]
    np.testing.assert_array_equal(levels(on)[2], levels(off)[2])


def test_the_organisers_level_is_four_weeks_of_the_seasonal_average():
    weeks = np.arange(73) % 52 + 1
    sales = np.outer([10.0, 30.0], np.where(weeks[:70] == 15, 3, 1))
    found = lost_sales.organiser_levels(sales, weeks, 62)
    np.testing.assert_allclose(found[0], [40, 60, 60, 60, 60, 40, 40, 40])
    np.testing.assert_allclose(found[1], 3 * found[0])


def test_under_the_vn2_rules_an_order_is_on_sale_two_weeks_later():
    # 5 are left of 15, 5 are lost, and then 25 arrive, of which 15 are left.
    every = np.ones((1, 3))
    cost = lost_sales.order_up_to_cost(40 * every, 10 * every, np.array([15.0]), every)
    assert cost == pytest.approx((0.2 * 5 + 5 + 0.2 * 15) / 3)


def test_it_beats_the_vn2_organisers_rule_as_the_winner_did(shared):
    ours, theirs = lost_sales.vn2_costs(
        read_demand(Source.from_path(shared / "data/vn2_history.csv")).portfolio
    )
    assert ours <= 0.87 * theirs


def test_stock_is_held_against_the_demand_that_a_late_delivery_would_meet():
    def order(month_after):
        forecast = np.full(48, 100.0)
        forecast[28] = month_after
        data = portfolio(np.full(24, 100.0), forecast)
        settings = LEAST_COST.change(**COSTS, lead_time="2:0.25,3:0.5,4:0.25", error_sd=0.0)
        return plan(data, settings, supply({"sku": "S0", "on_hand": 300})).by_sku["quantity"][0]

    assert order(0) == 100 and order(100) > 150


@pytest.mark.parametrize(("on_hand", "warned"), [(0, True), (150, True), (900, False)])
def test_a_stock_out_that_is_cheaper_than_an_order_is_said_to_be(on_hand, warned):
    result = planned(on_hand, sd=20.0, ordering_cost=1e5)
    assert result.by_sku["quantity"].item() == 0
    assert ("A stock-out is likely" in result.by_sku["warning"].item()) == warned
    assert "at your costs" in headline(result)
