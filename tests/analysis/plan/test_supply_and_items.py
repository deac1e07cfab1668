"""Free stock, supply by its date, customers' orders, and what the item table says of an item.

Demand is a certain 100 a month, the lead time one month, and the plan starts on 1 January 2026.
The re-order point is then 200. Lots are of four months, so the order-up-to level is 550.
"""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import inventory
from inventory.analysis.plan.plan import plan
from inventory.model.portfolio import SkuParts
from inventory.reporting import plan_findings as findings
from inventory.reporting import plan_tables
from inventory.reporting.plan_workbook import plan_workbook
from inventory.settings import Settings
from tests.factories import known_errors, slow_to_fast, steady, supply, supply_by_sku

CERTAIN = known_errors(
    0, order_quantity=None, policy="up-to", lot_size="silver-meal", ordering_cost=80,
    holding_cost=0.1, whole_units=True,
)  # fmt: skip


def line(item, orders=(), settings=CERTAIN, booked=None, **tables):
    data = steady("A")
    if booked is not None:
        data = replace(data, booked=np.array([[0.0] * 23 + booked]))
    tables = supply_by_sku({"A": item}, [("A", *order) for order in orders], **tables)
    return plan(data, settings, tables).by_sku.iloc[0]


def test_the_plain_order():
    found = line({"on_hand": 120})
    assert found[["reorder_point", "level", "need", "quantity"]].tolist() == [200, 550, 430, 430]


def test_reserved_and_blocked_stock_is_not_free():
    found = line({"on_hand": 500, "reserved": 300, "blocked": 80})
    assert found[["on_hand", "free_stock", "quantity"]].tolist() == [500, 120, 430]


@pytest.mark.parametrize(
    ("expires", "free"), [("2025-12-31", 0), ("2026-01-31", 100), ("2026-09-30", 500)]
)
def test_a_batch_counts_for_what_sells_before_it_expires(expires, free):
    assert line({"on_hand": 500}, batches=[("A", "L1", 500, expires)])["free_stock"] == free


@pytest.mark.parametrize(
    ("order", "in_time", "quantity", "said"),
    [
        ((400, "2026-01-20"), 400, 0, ""),
        ((400, "2026-02-05"), 400, 0, ""),  # after today's order could come, but stock lasts
        ((400, "2026-03-01"), 0, 80, "brought forward"),  # 200 are needed until then
        ((400, "2027-01-01"), 0, 430, "too late"),
        ((400, "2026-01-20", "draft"), 0, 430, "draft or held"),
        ((400, "2026-01-20", "cancelled"), 0, 430, ""),
        ((400, "2025-12-01"), 400, 0, ""),
        ((400, "2025-10-01"), 0, 430, "long overdue"),
    ],
)
def test_an_open_order_counts_by_its_date_and_status(order, in_time, quantity, said):
    found = line({"on_hand": 120}, [order])
    assert (found["supply_in_time"], found["quantity"]) == (in_time, quantity)
    assert said in found["warning"] and bool(said) == bool(found["warning"])


def test_a_doubt_about_a_sku_is_shown_even_where_it_has_no_order():
    tables = supply_by_sku({"A": {"on_hand": 400}}, warnings=[("A", "Its unit is unclear.")])
    result = plan(steady("A"), CERTAIN, tables)
    assert result.by_sku["warning"][0] == "Its unit is unclear."
    assert "There is no order, but something to check, for 1 SKU: A." in result.notes


def test_a_long_overdue_order_counts_when_the_planner_says_so():
    counting = CERTAIN.change(count_long_overdue=True)
    assert line({"on_hand": 120}, [(400, "2024-10-01")], counting)["quantity"] == 0


@pytest.mark.parametrize(
    ("booked", "reserved", "beyond"),
    [
        ([0, 60, 90], 0, 0),  # within the forecast
        ([0, 60, 350], 0, 250),
        ([30, 60], 0, 30),  # past due
        ([0, 350], 200, 50),
        ([0, 0, 0, 900], 0, 0),  # the next review's order is in time for it
    ],
)
def test_customers_orders_count_once(booked, reserved, beyond):
    found = line({"on_hand": 120 + reserved, "reserved": reserved}, booked=booked)
    assert (found["customer_orders"], found["quantity"]) == (beyond, 430 + beyond)


@pytest.mark.parametrize("status", ["discontinued", "blocked", "run-out"])
def test_only_an_active_item_has_levels_and_orders(status):
    result = plan(steady("A"), CERTAIN, supply_by_sku({"A": {"on_hand": -5, "status": status}}))
    levels = ["reorder_point", "order_quantity", "order_up_to", "safety_stock"]
    assert result.orders.empty and result.projection("A").deliveries.empty
    assert not result.reorder_points[levels].any(axis=None)
    assert not result.by_sku[levels].any(axis=None)


def test_the_end_of_a_chain_inherits_demand_stock_and_open_orders():
    items = {
        "A": {"on_hand": 40, "reserved": 10, "successor": "B"},
        "B": {"on_hand": 70, "successor": "NEW", "status": "blocked"},
        "NEW": {"on_hand": 5},
    }
    tables = supply_by_sku(items, [("A", 25, "2026-01-10")])
    result = plan(steady("A", "B"), CERTAIN, tables)
    (new,) = result.orders.itertuples()
    assert (new.sku, new.reorder_point, new.free_stock, new.supply_in_time) == ("NEW", 400, 35, 25)


def test_successors_in_a_circle_are_not_used():
    items = {"A": {"on_hand": 120, "successor": "B"}, "B": {"on_hand": 120, "successor": "A"}}
    orders = plan(steady("A", "B"), CERTAIN, supply_by_sku(items)).orders
    assert orders["quantity"].tolist() == [430, 430]
    assert orders["warning"].str.contains("circle").all()


def test_shelf_life_caps_the_order_unless_the_minimum_is_larger():
    two_months = {"on_hand": 130, "shelf_life": 60.875}
    assert line(two_months)["quantity"] == 200 - 30
    assert line(two_months | {"pack_size": 50})["quantity"] == 150
    forced = line(two_months | {"moq": 300})
    assert forced["quantity"] == 300 and "outlasts its shelf life" in forced["warning"]


def test_an_order_is_restated_in_purchase_units():
    found = line({"on_hand": 120, "pack_size": 24, "purchase_factor": 24, "purchase_unit": "Case"})
    assert found["quantity"] == 24 * found["purchase_quantity"] == 24 * np.ceil(found["need"] / 24)


@pytest.mark.parametrize(
    ("options", "item", "least", "most"),
    [
        ({}, {}, 5, 6),
        ({}, {"moq": 90}, 9, 9),
        ({"holding_rate": 0.25}, {}, 5, 6),
        ({"ordering_cost": 200}, {}, 24, 200),
        ({}, {"ordering_cost": 200}, 24, 200),
        ({"cap_orders": False}, {}, 24, 200),
    ],
)
def test_an_order_lasts_six_months_at_most_while_costs_are_assumed(options, item, least, most):
    tables = supply_by_sku({"A": {"on_hand": 0, "unit_cost": 2} | item})
    result = plan(steady("A", rate=10), Settings(lead_time=1, error_sd=0, **options), tables)
    assert least <= result.orders["quantity"][0] / 10 <= most
    assert any("at most 6 months" in note for note in result.notes) == (most < 200)


def test_slow_movers_get_six_months_or_one_unit_and_their_lines_say_what_is_left():
    data = steady("A", "B")
    lumps = np.zeros(data.demand.shape)
    lumps[0, 2::6], lumps[1, 3::9] = 5, 1
    tables = supply_by_sku({"A": {"on_hand": 0}, "B": {"on_hand": 0}})
    data = replace(data, demand=lumps, forecast=None)
    found = plan(data, Settings(csl=0.99), tables).by_sku
    assert ((found["lasts"] <= 6) | (found["quantity"] == 1)).all()
    short = found["reorder_point"][0] - found["quantity"][0]
    assert short > 0 and f"leaves it {short:g} below the re-order point" in found["warning"][0]


@pytest.mark.parametrize(
    "item", [{"on_hand": -1000}, {"on_hand": 0, "lead_time": 9, "lead_time_unit": "periods"}]
)
def test_the_cap_gives_way_to_a_backlog_and_a_long_wait(item):
    found = plan(steady("A"), Settings(lead_time=1), supply_by_sku({"A": item})).by_sku.iloc[0]
    assert found["position"] + found["quantity"] >= found["reorder_point"]
    assert found["quantity"] >= 1000


def test_an_item_that_is_not_bought_lacks_only_its_backlog_and_warns_of_open_orders():
    items = {"A": {"on_hand": -20, "status": "blocked", "min_order_value": 5.0, "supplier": "X"}}
    result = plan(steady("A"), CERTAIN, supply_by_sku(items, [("A", 300, "2026-03-20")]))
    assert result.exceptions["units"].tolist() == [20]
    assert "300 are on order" in result.by_sku["warning"][0]
    assert result.by_supplier.empty


def priced(*rows):
    items = ({"sku": sku, "on_hand": 120} | row for sku, row in zip("AB", rows, strict=False))
    return plan(steady("A", "B"), CERTAIN, supply(*items, *rows[2:]))


def test_currencies_are_added_up_only_with_a_rate():
    pounds, yen = {"unit_cost": 5, "currency": "GBP"}, {"unit_cost": 900, "currency": "JPY"}
    apart = priced(pounds, yen)
    assert findings.headline(apart) == "Order 2 SKUs now, worth £2,150 and JPY 387,000."
    assert apart.totals.stock_value == 600
    assert priced(pounds, yen | {"exchange_rate": 0.005}).totals.order_value == 2150 + 1935
    assert findings.headline(priced(yen, yen)) == "Order 2 SKUs now, worth JPY 774,000."


def test_a_least_order_value_is_reached_by_the_suppliers_skus_together():
    item = {"unit_cost": 1, "supplier": "S"}
    result = priced(item, item, {"supplier": "S", "min_order_value": 1500})
    assert result.orders["quantity"].tolist() == pytest.approx([750, 750], abs=5)
    assert result.by_supplier["value"].tolist() == [1500]


def test_an_excess_is_offered_once_and_only_for_the_same_product():
    stock = {"N / A": 1251, "S / A": 0, "W / A": 120, "S / B": 0}
    locations, products = np.array([sku.split(" / ") for sku in stock], dtype=object).T
    data = replace(steady(*stock), parts=SkuParts(products, locations))
    result = plan(data, CERTAIN, supply_by_sku({k: {"on_hand": v} for k, v in stock.items()}))
    # North's own orders never bring it above 550 and one unit of rounding.
    assert result.transfers.iloc[:, :4].to_numpy().tolist() == [
        ["A", "N", "S", 550],
        ["A", "N", "W", 150],
    ]
    assert "Moving 150 from N" in result.orders.set_index("sku").loc["W / A", "warning"]
    assert {"Product", "Location"} <= set(plan_tables.orders(result).table)


ITEM = st.fixed_dictionaries(
    {
        "on_hand": st.integers(-50, 3000) | st.integers(-2, 10),
        "reserved": st.sampled_from([np.nan, 3, 200]),
        "moq": st.sampled_from([np.nan, 7, 130]),
        "pack_size": st.sampled_from([np.nan, 6, 50]),
        "shelf_life": st.sampled_from([np.nan, 20, 90]),
        "order_every": st.sampled_from([np.nan, 7, 75]),
    }
)
ORDER = st.tuples(st.integers(1, 4000), st.integers(-200, 400))


@given(
    rows=st.lists(st.tuples(ITEM, st.lists(ORDER, max_size=2)), min_size=4, max_size=4),
    policy=st.sampled_from(["quantity", "up-to", "periodic"]),
)
def test_every_order_line_adds_up_and_no_sku_gets_opposite_advice(rows, policy):
    data, start = slow_to_fast(4), pd.Timestamp("2027-05-12")
    items = {sku: item for sku, (item, _) in zip(data.skus, rows, strict=True)}
    orders = [
        (sku, units, start + pd.Timedelta(days=days))
        for sku, (_, own) in zip(data.skus, rows, strict=True)
        for units, days in own
    ]
    result = plan(data, Settings(policy=policy), supply_by_sku(items, orders), as_of=start.date())
    total = result.orders.eval(
        "level - free_stock - supply_in_time + customer_orders - held_back + rounding"
    )
    np.testing.assert_allclose(total, result.orders["quantity"], atol=1e-6)
    assert (result.orders[["held_back", "rounding"]] >= 0).all(axis=None)
    assert not (result.orders["quantity"] < result.orders["moq"]).any()
    assert not (result.orders["quantity"] % result.orders["pack_size"]).any()
    kinds = result.exceptions.groupby("kind")["sku"].agg(set)
    short = set(result.orders["sku"]).union(
        kinds.get("running out", ()), kinds.get("out of stock", ())
    )
    assert short.isdisjoint(kinds.get("excess", ()))


def test_the_sum_reaches_the_workbook():
    tables = supply_by_sku({"A": {"on_hand": 120, "pack_size": 24}}, [("A", 50, "2026-01-09")])
    book = io.BytesIO(plan_workbook(plan(steady("A"), CERTAIN, tables)))
    row = pd.read_excel(book, "Orders", engine="calamine").iloc[0]
    less = row["Less free stock"] + row["Less supply in time"]
    assert less == 170 and row["Level"] - less + row["Plus minimum and packs"] == row["Quantity"]


DUE_DATES = ["2025-01-05", "2026-01-15", "2026-03-10"]


def generated_splits(skus):
    random = np.random.default_rng(skus)
    return pd.DataFrame(
        {
            "SKU": [f"S{k:02d}" for k in range(skus)],
            "cases": random.permutation(np.resize(np.arange(1, 13), skus)),
            "ordered": random.permutation(np.resize(np.arange(2, 21), skus)),
            "first": random.permutation(np.resize(np.arange(1, 24), skus)),
            "due": np.resize(DUE_DATES, skus),
        }
    )


# Reading a table costs the same for one SKU as for many, so most cases share their tables.
@pytest.mark.parametrize(
    "splits",
    [
        generated_splits(92),
        *(generated_splits(92).iloc[[k]] for k in range(len(DUE_DATES))),
        pd.DataFrame([{"SKU": "A", "cases": 1, "ordered": 2, "first": 1, "due": DUE_DATES[0]}]),
    ],
)
def test_splitting_a_row_or_restating_it_in_cases_changes_no_order(splits):
    months = pd.period_range("2024-01", periods=24, freq="M").astype(str)
    history = pd.DataFrame({"Month": months, "Demand": [96, 104] * 12})
    demand = splits[["SKU"]].merge(history, how="cross")

    def order(stock, on_order, unit="Each"):
        terms = {"Lead time (days)": 30, "Pack size": 24, "UOM": "Each"}
        items = pd.concat(
            pd.DataFrame({"SKU": splits["SKU"], "Bin": f"B{k}", "On hand": part} | terms)
            for k, part in enumerate(stock, 1)
        ).sort_index(kind="stable", ignore_index=True)
        lines = pd.concat(
            pd.DataFrame(
                {"SKU": splits["SKU"], "Quantity": part, "UOM": unit, "Due date": splits["due"]}
            )
            for part in on_order
        ).sort_index(kind="stable", ignore_index=True)
        figures = inventory.plan(demand, items=items, open_orders=lines).by_sku
        assert len(figures) == len(splits)
        return figures[["quantity", "position"]].to_numpy().tolist()

    first, stock, units = splits["first"], 24 * splits["cases"], 24 * splits["ordered"]
    whole = order([stock], [units])
    assert order([first, stock - first], [first, units - first]) == whole
    assert order([stock // 2] * 2, [units // 2] * 2) == whole
    assert order([stock], [splits["ordered"]], "Case") == whole
