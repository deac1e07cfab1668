"""What a forecast change does to levels and orders, and what it must leave alone."""

from dataclasses import replace
from datetime import date
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

from inventory.analysis.plan.plan import plan
from inventory.errors import InputError
from inventory.model.calendar import Calendar
from inventory.model.portfolio import SkuParts
from inventory.settings import Settings
from tests.factories import (
    MONTHS,
    MONTHS_FROM_2022,
    NUMBERED,
    known_errors,
    mixed_bag,
    poisson,
    portfolio,
    seasonal,
    steady,
    supply_by_column,
    supply_by_sku,
)
from tests.factories import forecast_change as change

Z = NormalDist().inv_cdf(0.95)


def planned(data, *changes, settings=None, supply=None, **options):
    return plan(data, settings or known_errors(), supply, forecast_changes=changes, **options)


def column(result, sku="A", name="expected_demand"):
    return result.reorder_points.query("sku == @sku")[name].tolist()


@pytest.mark.parametrize(
    ("how", "units"),
    [({"percent": 50}, 150), ({"add": 30}, 130), ({"set": 40}, 40), ({"add": -500}, 0)],
)
def test_levels_move_by_the_change_inside_their_protection_interval(how, units):
    result = planned(steady("A", "B"), change(26, 27, **how))
    coming = np.array([100, 100, units, units, 100, 100, 100])
    assert column(result) == pytest.approx(coming[:6])
    points = coming[:-1] + coming[1:] + Z * 20 * 2**0.5
    assert column(result, name="reorder_point") == pytest.approx(points)
    assert column(result, "B") == pytest.approx([100] * 6)


def test_the_order_moves_and_says_why():
    stock = supply_by_sku({"A": {"on_hand": 300}})
    assert planned(steady("A"), supply=stock).orders.empty
    result = planned(steady("A"), change(24, 25, set=300), supply=stock)
    assert result.orders["quantity"].tolist() == [500]  # 647 - 300, in lots of 250
    assert result.with_edits({"A": 40}).orders["quantity"].tolist() == [40]
    words = "to 300 a month, 2026-01-01 to 2026-02-28 (Tender)"
    assert result.orders["forecast_change"].tolist() == [words]
    assert f"The planner changed the forecast of 1 SKU: A, {words}." in result.notes


def test_overlapping_changes_apply_in_the_order_made():
    everyone, own = change(24, 25, scope="all", name="", percent=10), change(25, 26, set=50)
    assert column(planned(steady("A"), everyone, own))[:4] == pytest.approx([110, 50, 50, 100])
    assert column(planned(steady("A"), own, everyone))[:4] == pytest.approx([110, 55, 50, 100])


@pytest.mark.parametrize(
    ("scope", "name", "rows"),
    [
        ("sku", "N / X1", [0]),
        ("product", "X1", [0, 1]),
        ("location", "s", [1, 2]),
        ("supplier", "ACME", [0, 2]),
        ("abc", "c", [1]),
        ("xyz", "X", [0, 1, 2]),
        ("demand_class", "smooth", [0, 1, 2]),
        ("prefix", "y", [2]),
        ("all", "", [0, 1, 2]),
        ("sku", "gone", []),
    ],
)
def test_a_group_is_changed_sku_by_sku(scope, name, rows):
    skus = ["N / X1", "S / X1", "S / Y1"]
    parts = SkuParts(*np.array([["X1", "X1", "Y1"], ["N", "S", "S"]], dtype=object))
    items = supply_by_column(skus, supplier=["Acme", "Brio", "Acme"], abc=["A", "C", "A"])
    data = replace(steady(*skus), parts=parts)
    result = planned(data, change(24, scope=scope, name=name, add=7), supply=items)
    assert result.by_sku["expected_demand"].tolist() == [100 + 7 * (n in rows) for n in range(3)]
    assert any("fits no SKU" in note for note in result.notes) == (not rows)


@pytest.mark.parametrize(
    "options",
    [
        {"preset": "paper", "model": "relative"},
        {"preset": "paper", "model": "relative", "errors": "aggregated"},
        {"preset": "paper", "model": "absolute"},
        {"preset": "paper", "error_sd": 0.2, "error_unit": "share"},
        {"model": "mixed"},
    ],
)
def test_a_change_gives_the_levels_of_a_file_with_those_forecasts(options):
    """The file's forecasts have errors of +-10% and next to no bias, which a change also scales."""
    forecast = np.tile(seasonal(1).forecast[0, :12], (2, 6))
    data = portfolio(forecast[:, :40] * np.tile([0.9, 1.1], 20), forecast, skus="AB")
    by_hand = forecast.copy()
    by_hand[0, 41:44] *= 2
    settings = Settings(lead_time=1, whole_units=False, **options)
    result = planned(data, change(41, 43, MONTHS, percent=100), settings=settings)
    expected = planned(replace(data, forecast=by_hand), settings=settings)
    for name in ("reorder_point", "order_quantity", "safety_stock"):
        assert column(result, name=name) == pytest.approx(column(expected, name=name), rel=0.01)


def test_a_value_that_is_set_is_expected_even_where_the_forecast_is_biased():
    data = replace(steady("A"), forecast=np.full((1, 48), 80.0))
    result = planned(data, change(25, set=500), change(26, percent=10), settings=Settings())
    assert column(result)[:4] == pytest.approx([100, 500, 110, 100])


def test_a_change_comes_on_top_of_a_promotion():
    promotion = (np.arange(48) % 5 == 1)[None] * 1.0
    data = poisson("A")
    data = replace(data, demand=data.demand * (1 + promotion[:, :36]), promotion=promotion)
    before = column(planned(data, settings=Settings()))
    after = column(planned(data, change(36, 36, data.calendar, add=9), settings=Settings()))
    assert before[0] > 1.3 * before[1]
    assert after == pytest.approx([before[0] + 9, *before[1:]])


@pytest.mark.parametrize("history", [[50, 60, 40] * 4 + [0] * 24, [0] * 36, [np.nan] * 35 + [3]])
def test_a_dead_or_new_item_is_ordered_with_safety_stock(history):
    data, stock = portfolio([history], skus="A"), supply_by_sku({"A": {"on_hand": 0}})
    options = {"settings": Settings(lead_time=1), "supply": stock}
    result = planned(data, change(36, 47, MONTHS, set=80), **options)
    assert column(result) == pytest.approx([80] * 6)
    assert result.orders["quantity"][0] > 160
    assert "seems discontinued" not in set(result.exceptions["kind"])


def test_a_forecast_set_to_nothing_stops_the_orders():
    options = {"settings": Settings(), "supply": supply_by_sku({"A": {"on_hand": 0}})}
    assert len(planned(poisson("A"), **options).orders) == 1
    assert planned(poisson("A"), change(36, 59, MONTHS_FROM_2022, set=0), **options).orders.empty


@pytest.mark.parametrize("preset", ["recommended", "paper"])
def test_other_skus_and_other_periods_stay_to_the_last_digit(preset):
    data, settings = portfolio(mixed_bag(12)), Settings(preset=preset, keep_all=True)
    plain = planned(data, settings=settings)
    past = change(10, 39, MONTHS, scope="all", name="", percent=300)
    pd.testing.assert_frame_equal(planned(data, past, settings=settings).by_sku, plain.by_sku)
    result = planned(data, change(10, 42, MONTHS, "S8", percent=300), settings=settings)
    others = plain.reorder_points["sku"] != "S8"
    assert result.reorder_points[others].equals(plain.reorder_points[others])
    assert column(result, "S8")[0] == pytest.approx(4 * column(plain, "S8")[0])
    assert any("not counted twice" in note for note in result.notes)
    assert planned(data, settings=settings).reorder_points.equals(plain.reorder_points)


def test_allocated_targets_stay_while_the_level_moves():
    items = supply_by_column(["A", "B"], unit_cost=[1, 50])
    options = {"settings": Settings(allocate=True, fill_rate=0.95), "supply": items}
    before = planned(poisson("AB"), **options).by_sku
    after = planned(poisson("AB"), change(36, 41, MONTHS_FROM_2022, add=90), **options).by_sku
    assert after["target"].tolist() == before["target"].tolist()
    assert after["reorder_point"][0] > before["reorder_point"][0] + 90


def test_a_change_keeps_its_days_and_its_units_when_periods_change_length():
    weeks = steady("A", calendar=Calendar("week", date(2025, 7, 14)))  # planned from 29 December
    january = column(planned(weeks, change(24, add=310)))
    assert january[:6] == pytest.approx([140, 170, 170, 170, 160, 100])
    one_week = change(25, calendar=weeks.calendar, set=0)  # 5 to 11 January
    assert column(planned(steady("A"), one_week))[:2] == pytest.approx([100 * 24 / 31, 100])


def test_only_the_days_still_to_come_count():
    days = Calendar("day", date(2026, 1, 1))
    early, late = change(0, 9, days, add=5), change(21, 30, days, add=5)
    result = planned(steady("A"), early, late, as_of=date(2026, 1, 22))
    assert column(result)[0] == pytest.approx(100 * 10 / 31 + 50)
    assert "1 forecast change has ended before this plan begins." in result.notes


def test_undated_periods_go_by_their_numbers():
    numbered = change(25, calendar=NUMBERED, add=5)
    later = steady("A", calendar=Calendar("period", first_number=2))
    assert column(planned(steady("A", calendar=NUMBERED), numbered))[:2] == [100, 105]
    assert column(planned(later, numbered))[:2] == [105, 100]
    for data, unfit in ((steady("A"), numbered), (later, change(25, add=5))):
        result = planned(data, unfit)
        assert column(result) == [100] * 6
        assert any("is not used, since the periods have" in note for note in result.notes)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"percent": -101}, "cannot fall below 0"),
        ({"set": -1}, "cannot fall below 0"),
        ({"add": 0}, "changes nothing"),
        ({"add": np.inf}, "at most 9 digits"),
        ({"add": 1, "reason": " "}, "Give a reason"),
        ({"add": 1, "name": ""}, "Name the SKU"),
        ({"add": 1, "last": 23}, "ends before it begins"),
    ],
)
def test_a_senseless_change_is_refused(fields, message):
    with pytest.raises(InputError, match=message):
        change(24, **fields)
