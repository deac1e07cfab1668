from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy.stats import nbinom, norm

from inventory.analysis.plan.plan import plan
from inventory.model.calendar import Calendar
from inventory.readers.read import read_demand
from inventory.readers.read_supply import read_supply
from inventory.readers.source import Source
from inventory.reporting import plan_findings as findings
from inventory.reporting.charts import plan as charts
from inventory.settings import Settings
from tests.factories import known_errors, slow_to_fast, steady, supply_by_sku


def one(item, orders=(), settings=None, **portfolio):
    tables = supply_by_sku({"A": item}, [("A", *order) for order in orders])
    return plan(steady("A", **portfolio), settings or known_errors(), tables)


@pytest.mark.parametrize("lead_time", ["0", "1.4", "1:0.25,2:0.5,3:0.25"])
@pytest.mark.parametrize("model", ["absolute", "empirical"])
def test_at_the_reorder_point_the_chance_of_running_out_is_what_the_target_allows(model, lead_time):
    portfolio = slow_to_fast(40).take(slice(25, 40))
    settings = Settings(preset="paper", model=model, lead_time=lead_time, csl=0.9)
    levels = plan(portfolio, settings).by_sku.set_index("sku")["reorder_point"]
    tables = supply_by_sku({sku: {"on_hand": point} for sku, point in levels.items()})
    np.testing.assert_allclose(plan(portfolio, settings, tables).by_sku["stockout_chance"], 0.1)


def test_a_slow_movers_chance_is_negative_binomial():
    settings = Settings(preset="paper", model="count", lead_time=1, keep_all=True, csl=0.5)
    result = plan(slow_to_fast(1), settings, supply_by_sku({"S0": {"on_hand": 3}}))
    demand = result.blocks.items[0].stock.demand
    mean, variance = demand.mean[0, 2], demand.variance[0, 2]
    ratio = max(variance / mean, 1 + 1e-6)
    expected = nbinom.sf(3, mean / (ratio - 1), 1 / ratio)
    assert result.by_sku["stockout_chance"][0] == pytest.approx(expected, rel=1e-5)


def test_an_open_order_due_after_the_stock_runs_out_does_not_hold_back_the_next_order():
    result = one({"on_hand": 250}, [(1000, "2026-04-16")])
    assert result.orders.empty and result.exceptions.empty
    first = result.projection("A").deliveries.iloc[0]
    assert (first["kind"], first["date"]) == ("later order", pd.Timestamp("2026-03-01"))


def test_a_gap_between_two_deliveries_is_found():
    tables = supply_by_sku(
        {"A": {"on_hand": 50, "unit_cost": 2}}, [("A", 50, "2026-01-05"), ("A", 900, "2026-02-15")]
    )
    result = plan(steady("A"), known_errors(lead_time=2), tables)
    assert result.orders.empty
    (found,) = result.exceptions.itertuples()
    assert (found.date, found.next_delivery) == tuple(pd.to_datetime(["2026-02-01", "2026-02-15"]))
    demand = norm(150, 20 * np.sqrt(1.5))
    assert found.stockout_chance == pytest.approx(demand.sf(100))
    assert found.money == pytest.approx(2 * demand.expect(lambda d: d - 100, lb=100))


def test_a_distant_order_is_no_shortage_if_later_orders_come_first():
    result = one({"on_hand": 330}, [(10, "2026-06-20")])
    assert result.exceptions.empty
    assert result.projection("A").path["expected"].min() > 0


def test_the_projection_has_deliveries_on_their_dates_and_a_normal_band():
    result = one({"on_hand": 120}, [(60, "2026-01-17")])
    projection = result.projection("A")
    path = projection.path.set_index("date")
    assert path.loc["2026-01-17", "expected"].tolist() == pytest.approx(
        [120 - 1600 / 31, 180 - 1600 / 31]
    )
    before, after = path.loc["2026-02-01"].itertuples()
    assert (before.expected, after.expected) == pytest.approx((80, 330))
    assert (after.low, after.high) == pytest.approx(norm(330, 20).interval(0.9))
    assert projection.deliveries["kind"].tolist()[:3] == ["open order", "order now", "later order"]
    chances = path["stockout_chance"].dropna()
    assert chances.is_monotonic_increasing
    assert chances.iloc[-1] == pytest.approx(result.by_sku["stockout_chance"][0])


def test_lost_sales_are_not_owed():
    path = one({"on_hand": 40}, settings=known_errors(shortage="lost")).projection("A").path
    assert path["expected"].min() == pytest.approx(0)
    assert path.set_index("date").loc["2026-02-01", "expected"].tolist() == pytest.approx([0, 250])


def test_exceptions_are_ranked_by_money_and_say_how_they_are_valued():
    items = {
        "out": {"on_hand": -10, "unit_cost": 1},
        "late": {"on_hand": 250, "unit_cost": 3},
        "excess": {"on_hand": 1450, "unit_cost": 5},
        "unpriced": {"on_hand": 950},
        "fine": {"on_hand": 400, "unit_cost": 99},
    }
    tables = supply_by_sku(items, [("late", 100, "2025-12-31"), ("fine", 10, "2026-01-01")])
    found = plan(steady(*items), known_errors(sd=0, holding_cost=0.1), tables).exceptions
    # The policy never orders above 200 + 250. "out" waits a month, and so falls 110 short.
    assert found[["sku", "kind", "valued_at"]].to_numpy().tolist() == [
        ["excess", "excess", "unit cost"],
        ["late", "overdue order", "unit cost"],
        ["out", "out of stock", "unit cost"],
        ["unpriced", "excess", "holding cost"],
    ]
    assert found["money"].tolist() == pytest.approx([5000, 300, 110, 50])


def test_no_money_is_put_on_an_exception_whose_cost_nobody_gave():
    items = {
        "few": {"on_hand": -10},
        "many": {"on_hand": 950},
        "own cost": {"on_hand": -10, "backorder_cost": 0.01},
    }
    result = plan(steady(*items), known_errors(sd=0), supply_by_sku(items))
    found = result.exceptions
    assert found["sku"].tolist() == ["own cost", "many", "few"]
    assert found["money"].tolist() == pytest.approx([1.1, np.nan, np.nan], nan_ok=True)
    assert found["valued_at"].tolist() == ["backorder cost", "no cost given", "no cost given"]
    assert result.totals.exceptions["out of stock"] == 2


def test_no_stock_of_what_nobody_buys_is_no_exception():
    result = one({"on_hand": 0}, settings=Settings(), rate=0.0)
    assert result.orders.empty and result.exceptions.empty


@pytest.mark.parametrize(
    ("calendar", "said"),
    [
        (Calendar("period"), "in period 25, before its delivery in period 26"),
        (Calendar("week", date(2026, 1, 5)), "on 25 Jun 2026, before its delivery on 29 Jun 2026"),
    ],
)
def test_an_order_without_a_place_in_time_takes_the_lead_time(calendar, said):
    result = one({"on_hand": 50}, [(300, None)], calendar=calendar)
    assert said in findings.prospect(result.by_sku.iloc[0])
    assert any("after the mean lead time" in note for note in result.notes)
    assert charts.projected_stock(result.projection("A"), result).data[2].y[0] == 50


def test_the_example_files(files):
    portfolio = read_demand(Source.from_path(files / "clean.csv")).portfolio
    names = {"items": "items.csv", "open_orders": "open_orders.csv", "receipts": "receipts.txt"}
    sources = {kind: Source.from_path(files / name) for kind, name in names.items()}
    result = plan(portfolio, Settings(), read_supply(portfolio.skus, **sources).supply)
    found = result.exceptions.set_index(["sku", "kind"])
    assert found.loc[("00123", "running out"), "date"] < pd.Timestamp("2026-04-20")
    assert "too late, from 2026-04-20" in result.orders.set_index("sku").loc["00123", "warning"]
    assert found.loc[("Crème 50ml", "out of stock"), "units"] >= 15
    measured = result.lead_times.set_index("sku")[["receipts", "promised_days", "actual_days"]]
    np.testing.assert_allclose(measured.loc[["00123", "NA"]], [[6, 45, 47], [5, 60, 62]])
