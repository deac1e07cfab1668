"""Launches, returns, bulk orders, dead items, off-seasons and promotions, on generated demand."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from scipy import stats

from inventory.analysis.plan.plan import plan
from inventory.forecasting.silences import chance_of_silence
from inventory.model.calendar import Calendar
from inventory.model.portfolio import SkuParts
from inventory.settings import Settings
from tests.factories import MONTHS, WEEKS, levels, portfolio, run, supply_by_column

DAYS = Calendar("day", date(2021, 1, 4))


def noisy(truth, skus=1, noise=0.05, seed=0):
    shape = (skus, len(truth))
    return np.rint(truth * np.random.default_rng(seed).gamma(noise**-2, noise**2, shape))


def planned(data, supply=None, periods=None, **options):
    settings = Settings(**{"lead_time": 1, "ordering_cost": 5} | options)
    return plan(data, settings, supply, periods=periods)


def coming(result, column="expected_demand"):
    return result.reorder_points[column].to_numpy().reshape(result.skus, -1)


def noted(result, words):
    return any(words in note for note in result.notes)


def test_the_chance_of_a_silence_is_the_beta_binomials():
    assert chance_of_silence(5, 7, 3) == pytest.approx(stats.betabinom.pmf(0, 5, 7.5, 3.5))


@pytest.mark.parametrize(("calendar", "year"), [(MONTHS, 12), (WEEKS, 52), (DAYS, 365)])
def test_a_season_with_zeros_in_it_is_a_season(calendar, year):
    in_season = np.arange(3 * year) % year >= 0.75 * year
    result = planned(portfolio(noisy(80 * in_season), calendar=calendar), periods=min(year, 104))
    assert result.by_sku["demand_class"].item() == "smooth"
    assert not coming(result, "reorder_point")[0, year // 12 : min(year // 2, 104)].any()
    assert not noted(result, "sales have stopped")
    if year < 104:
        assert coming(result)[0, -year // 6 :] == pytest.approx(80, rel=0.2)


def test_a_sku_is_not_dead_in_its_off_season():
    demand = np.tile([90.0] * 8 + [0] * 4, 3)
    assert coming(planned(portfolio(demand)))[0, :4] == pytest.approx(90, rel=0.2)


@pytest.mark.parametrize(("calendar", "before", "since"), [(MONTHS, 20, 4), (WEEKS, 70, 9)])
def test_zeros_before_a_launch_are_like_blanks(calendar, before, since):
    sales = noisy(np.full(since, 60))[0]
    rows = [np.r_[np.full(before, lead), sales] for lead in (0.0, np.nan)]
    result = planned(portfolio(rows, calendar=calendar))
    np.testing.assert_array_equal(*coming(result, "reorder_point"))
    assert coming(result)[0, 0] == pytest.approx(60, rel=0.08)
    assert noted(result, "before its launch")


def test_a_slow_movers_first_zeros_are_demand():
    demand = np.tile([0, 0, 0, 0, 2.0], 6)
    result = planned(portfolio(demand))
    assert coming(result)[0, 0] == pytest.approx(0.4, rel=0.3)
    assert not noted(result, "before its launch")


@pytest.mark.parametrize("month", [5, 22, 23])
def test_a_month_netted_negative_is_no_collapse(month):
    demand = noisy(np.full(24, 100)).repeat(2, axis=0)
    demand[1, month] = -30
    result = planned(portfolio(demand))
    assert coming(result, "reorder_point")[1] == pytest.approx(
        coming(result, "reorder_point")[0], rel=0.04
    )
    assert noted(result, "returns exceed sales")


@pytest.mark.parametrize(("calendar", "periods"), [(MONTHS, 24), (MONTHS, 15), (WEEKS, 110)])
@pytest.mark.parametrize("size", [6, 40])
def test_one_bulk_order_anywhere_does_not_set_the_stock(calendar, periods, size):
    demand = noisy(np.full(periods, 100), noise=0.1).repeat(periods + 1, axis=0)
    demand[np.arange(periods), np.arange(periods)] = 100 * size
    result = planned(portfolio(demand, calendar=calendar))
    points = coming(result, "reorder_point")[:, 0]
    assert points == pytest.approx(points[-1], rel=0.1)
    assert (result.by_sku["thin_evidence"][:-1] == "an outlier in its demand").all()


def test_a_peak_that_comes_every_year_is_no_bulk_order():
    result = planned(portfolio(noisy(np.tile([50] * 11 + [600], 3))), periods=12)
    assert not noted(result, "bulk order")
    assert coming(result)[0, 11] == pytest.approx(600, rel=0.25)


def test_outliers_can_be_kept_in_full():
    demand = noisy(np.full(30, 100))
    demand[0, 20] = 5000
    point = planned(portfolio(demand), outliers="keep").by_sku["reorder_point"].item()
    assert point > 200 + demand.std()


@pytest.mark.parametrize(("calendar", "alive", "silent"), [(MONTHS, 18, 4), (WEEKS, 80, 20)])
@pytest.mark.parametrize("nothing", [0.0, np.nan])
def test_a_dead_item_is_not_ordered(calendar, alive, silent, nothing):
    demand = noisy(np.full(alive + silent, 100), skus=2)
    demand[0, alive:] = nothing
    result = planned(portfolio(demand, calendar=calendar), supply_by_column(on_hand=[0, 0]))
    assert result.orders["sku"].tolist() == ["S1"]
    assert result.by_sku["thin_evidence"][0] == "seems discontinued"


def test_a_slow_movers_pause_is_not_death():
    demand = np.r_[np.tile([0, 0, 0, 0, 0, 0, 3.0], 5), np.zeros(8)]
    assert planned(portfolio(demand)).by_sku["reorder_point"].item() > 0


@pytest.mark.parametrize("units", [1, 40])
def test_one_sale_is_not_a_daily_rate(units):
    demand = np.full((2, 120), float(units))
    demand[1, :-1] = np.nan
    steady, once = coming(planned(portfolio(demand, calendar=DAYS)))[:, 0]
    assert 0 < once < steady / 15


@pytest.mark.parametrize(("calendar", "periods"), [(MONTHS, 36), (WEEKS, 156), (DAYS, 400)])
@pytest.mark.parametrize("sales", [{1: 1000}, {4: 1000}, {2: 600, 9: 400}])
def test_one_or_two_sales_set_no_level_far_beyond_them(calendar, periods, sales):
    demand = np.zeros((2, periods))
    demand[1] = 50.0
    for ago, units in sales.items():
        demand[0, -ago] = units
    supply = supply_by_column(on_hand=[0, 0])
    result = planned(portfolio(demand, calendar=calendar), supply, csl=0.99)
    assert 0 < coming(result, "reorder_point")[0].max() <= 1010
    assert ["once or twice" in each for each in result.by_sku["warning"]] == [True, False]


@pytest.mark.parametrize("noise", [0.05, 0.3])
def test_a_new_item_borrows_the_errors_of_its_like(noise):
    demand = noisy(np.full(24, 300), skus=61, noise=noise)
    demand[0] = np.nan
    result = planned(portfolio(demand, 300.0), correct_overshoot=False, model="mixed")
    safety = result.by_sku["safety_stock"]
    assert safety[0] == pytest.approx(1.645 * 300 * noise * 2**0.5, rel=0.25)
    assert noted(result, "borrowed")


def test_daily_data_gets_a_yearly_season():
    truth = 40 * (1 + 0.6 * np.sin(np.arange(900) * 2 * np.pi / 365.25))
    data = portfolio(noisy(truth[:800], skus=6, noise=0.2), calendar=DAYS)
    ahead = coming(planned(data, lead_time=60, periods=100)).mean(axis=0)
    for month in np.split(np.arange(90), 3):
        assert ahead[month].mean() == pytest.approx(truth[800 + month].mean(), rel=0.1)


def promoted(skus=12, periods=60, ahead=8, seed=0):
    """A base of 100 that a promotion doubles, and that moves with the price to the power -2."""
    random = np.random.default_rng(seed)
    promotion = 1.0 * (random.random((skus, periods + ahead)) < 0.15)
    price = np.where(random.random(promotion.shape) < 0.1, 4.0, 5.0)
    truth = 100 * 2**promotion * (price / 5) ** -2
    demand = np.rint(truth * random.gamma(400, 1 / 400, truth.shape))[:, :periods]
    data = replace(portfolio(demand, calendar=WEEKS), promotion=promotion, price=price)
    return data, truth[:, periods:]


def test_promotions_and_prices_are_learned_and_ordered_ahead_of():
    data, truth = promoted()
    result = planned(data, periods=7)
    np.testing.assert_allclose(coming(result), truth[:, :7], rtol=0.1)
    assert (coming(result, "reorder_point") > 0.93 * (truth[:, :7] + truth[:, 1:])).all()
    assert noted(result, "promotions and prices")
    assert np.ptp(coming(planned(data, periods=7, learn_promotions=False)), axis=1).max() < 50


def test_a_later_launch_does_not_move_the_uplift_of_other_skus():
    data = promoted(4, 48, 0)[0]
    data.demand[0] = 0.0
    launched = replace(data, demand=data.demand.copy())
    launched.demand[0, 36:] = 100.0
    one, two = (levels(run(each, whole_units=False))[:, :13] for each in (data, launched))
    np.testing.assert_array_equal(one, two)


def test_a_promotion_without_any_before_it_is_said_to_be_unlearned():
    promotion = np.zeros((1, 30))
    promotion[0, 25] = 1
    result = planned(replace(portfolio(noisy(np.full(24, 100))), promotion=promotion))
    assert noted(result, "has none to learn")


@pytest.mark.parametrize("calendar", [MONTHS, WEEKS, DAYS])
@pytest.mark.parametrize("share", [0.5, 0.8])
def test_no_level_looks_ahead_at_demand_or_far_ahead_at_promotions(calendar, share):
    periods = {"month": 60, "week": 220, "day": 1000}[calendar.unit]
    data = replace(promoted(8, periods, 0)[0], calendar=calendar)
    demand, cut = data.demand, int(share * periods)
    demand[0, : periods // 3], demand[1, periods // 3 :], demand[2, 5], demand[3, 7] = 0, 0, 9e3, -4
    demand[4] *= np.arange(periods) % calendar.year < calendar.year / 2
    demand[5, : periods // 2] = np.nan
    demand[6, : cut - 1], demand[7, : cut + 3] = 0, 0
    other = replace(
        data, demand=demand.copy(), promotion=data.promotion.copy(), price=data.price.copy()
    )
    other.demand[:, cut:] = 2 * demand[::-1, cut:] + 1
    other.promotion[:, cut + 35 :], other.price[:, cut + 35 :] = 1.0, 2.0
    one, two = (levels(run(d, replications=1))[:, : cut - periods // 2 + 1] for d in (data, other))
    np.testing.assert_array_equal(one, two)


@pytest.mark.parametrize("policy", ["up-to", "quantity"])
@pytest.mark.parametrize(
    "goal", [{"csl": 0.8}, {"csl": 0.95}, {"fill_rate": 0.9}, {"target": "cost"}]
)
def test_no_order_is_put_off_into_a_likely_stock_out(policy, goal):
    stocks = np.arange(100, 260, 5)
    data = portfolio(noisy(np.full(24, 100)).repeat(len(stocks), axis=0))
    table = planned(
        data, supply_by_column(on_hand=stocks), policy=policy, ordering_cost=200, **goal
    ).by_sku
    waiting = table[table["quantity"] == 0]
    assert len(waiting) and waiting["on_hand"].min() >= 195
    assert waiting["stockout_chance"].max() <= 0.55


def test_a_launch_after_the_split_is_served_with_zeros_before_it_too():
    demand = np.random.default_rng(0).poisson(50, (60, 48)).astype(float)
    demand[:30, :26] = 0
    points = levels(run(portfolio(demand), lead_time=2))
    assert not points[:30, :3].any()
    assert points[:30, 5:].mean(axis=0) == pytest.approx(points[30:].mean(), rel=0.25)


@pytest.mark.parametrize("before", [0.0, np.nan])
def test_a_new_item_is_ordered_ahead_of_forecasts_that_start_later(before):
    demand, forecast = noisy(np.full(24, 300), skus=2), np.full((2, 36), 300.0)
    demand[0], forecast[0, :26] = before, np.nan
    result = planned(portfolio(demand, forecast), supply_by_column(on_hand=[0, 0]), lead_time=3)
    assert 600 <= result.by_sku["reorder_point"][0] <= result.by_sku["quantity"][0]


@pytest.mark.parametrize("price", [7.5, 13.0])
def test_a_lasting_price_change_goes_on(price):
    prices = np.r_[np.full(22, 10.0), np.full(8, price)]
    truth = 100 * (prices / 10) ** -2.5
    result = planned(replace(portfolio(noisy(truth)), price=prices[None]))
    assert coming(result)[0] == pytest.approx(truth[-1], rel=0.12)


def test_a_peak_at_a_cut_price_is_a_promotion():
    prices = np.full(42, 10.0)
    prices[[8, 17, 28, 38]] = 6
    truth = np.where(prices < 10, 400, 100)
    result = planned(replace(portfolio(noisy(truth[:36])), price=prices[None]))
    assert coming(result)[0] == pytest.approx(truth[36:], rel=0.15)


def test_steady_skus_keep_their_own_uplifts():
    promotion = np.tile(1.0 * (np.arange(70) % 7 == 3), (10, 1))
    truth = 100 * np.repeat([1.2, 5.0], 5)[:, None] ** promotion
    demand = np.vstack([noisy(row[:63], seed=n) for n, row in enumerate(truth)])
    result = planned(replace(portfolio(demand, calendar=WEEKS), promotion=promotion), periods=6)
    np.testing.assert_allclose(coming(result), truth[:, 63:69], rtol=0.12)


def test_a_season_seen_once_is_not_taken_for_dead():
    demand = 30.0 * (np.arange(90) % 52 >= 40)
    assert not noted(planned(portfolio(demand, calendar=WEEKS)), "sales have stopped")


@pytest.mark.parametrize(("calendar", "periods"), [(MONTHS, 24), (MONTHS, 9), (WEEKS, 60)])
@pytest.mark.parametrize("halves", [(4000, 4000), (4000, 600)])
def test_a_bulk_order_split_over_two_periods_does_not_set_the_stock(calendar, periods, halves):
    demand = noisy(np.full(periods, 100), noise=0.1).repeat(periods, axis=0)
    for row in range(periods - 1):
        demand[row, row : row + 2] = halves
    result = planned(portfolio(demand, calendar=calendar))
    points = coming(result, "reorder_point")[:, 0]
    assert points == pytest.approx(points[-1], rel=0.15)
    assert (result.by_sku["thin_evidence"][:-1] == "an outlier in its demand").all()


@pytest.mark.parametrize(
    "truth",
    [
        [100] * 28 + [400] * 2,
        [100] * 27 + [3000] * 3,
        ([50] * 10 + [900] * 2) * 2,
        [50] * 10 + [300] * 2 + [50] * 3,
    ],
    ids=["step", "leap", "season", "season seen once"],
)
def test_a_step_up_or_a_peak_of_two_periods_is_no_bulk_order(truth):
    assert not noted(planned(portfolio(noisy(np.array(truth)))), "bulk order")


@pytest.mark.parametrize(("calendar", "year"), [(MONTHS, 12), (WEEKS, 52), (DAYS, 365)])
@pytest.mark.parametrize(("start", "years"), [(0, 1.25), (0, 1.5), (0.75, 1.25)])
def test_a_season_with_zeros_seen_once_holds_no_stock_out_of_it(calendar, year, start, years):
    known = round(years * year)
    time = (np.arange(known + year) / year + start) % 1
    data = portfolio(noisy(80 * (time[:known] >= 0.75)), calendar=calendar)
    result = planned(data, periods=min(year, 104))
    ahead = time[known : known + result.periods]
    assert not coming(result, "reorder_point")[0, (ahead > 0.07) & (ahead < 0.6)].any()
    assert coming(result)[0, ahead > 0.77] == pytest.approx(80, rel=0.15)
    assert noted(result, "check that it is a season")


@pytest.mark.parametrize(
    "demand",
    [
        [0] * 11 + [80] * 4,
        [80] * 3 + [0] * 4 + [80] * 8,
        [0] * 8 + [1, 2, 1] + [0] * 4,
        [0, 0, 0, 0, 0, 0, 40, 0, 0, 30, 0, 50, 0, 0, 0],
    ],
    ids=["launch", "stock-out", "slow mover", "lumpy"],
)
def test_other_zeros_in_a_short_history_are_no_season(demand):
    assert (coming(planned(portfolio(demand), periods=12)) > 0).all()


@pytest.mark.parametrize(("calendar", "year"), [(MONTHS, 12), (WEEKS, 52)])
@pytest.mark.parametrize("quarters_ago", [0, 3])
def test_a_shop_that_was_shut_for_a_quarter_is_planned_as_before(calendar, year, quarters_ago):
    demand, stop = noisy(np.full(2 * year, 100), skus=12), 2 * year - quarters_ago * year // 4
    demand[1:, stop - year // 4 : stop] = 0
    result = planned(portfolio(demand, calendar=calendar), periods=12)
    np.testing.assert_allclose(coming(result), 100, rtol=0.1)
    assert noted(result, "shutdown") and not noted(result, "sales have stopped")


def test_one_shop_can_be_shut_while_another_is_gone_and_a_third_sells():
    demand = noisy(np.full(30, 100), skus=18)
    demand[:6, -4:], demand[6:12, -8:], demand[12, -4:] = 0, 0, 0
    data = portfolio(demand)
    shops = np.repeat(np.array(["shut", "gone", "open"], dtype=object), 6)
    result = planned(replace(data, parts=SkuParts(data.skus, shops)))
    assert (coming(result)[:, 0] > 0).tolist() == [True] * 6 + [False] * 7 + [True] * 5


def test_a_shop_that_shuts_every_winter_has_a_season():
    result = planned(portfolio(noisy(np.tile([90] * 9 + [0] * 3, 3), skus=8)), periods=12)
    assert not noted(result, "shutdown") and not coming(result)[:, 9:].any()


@pytest.mark.parametrize("cut", [24, 25, 31, 32])
def test_no_shutdown_is_seen_ahead(cut):
    demand = noisy(np.full(48, 100), skus=8)
    demand[:, 23:27] = demand[:, 30:34] = 0
    other = np.where(np.arange(48) < cut, demand, 100 - 100 * (demand > 0))
    one, two = (levels(run(portfolio(d), replications=1))[:, : cut - 23] for d in (demand, other))
    np.testing.assert_array_equal(one, two)


@pytest.mark.parametrize(
    ("since", "revived"), [([1], False), ([1, 0, 0, 0, 1], False), ([1, 2], True), ([60], True)]
)
def test_a_stray_unit_does_not_revive_a_dead_item(since, revived):
    demand = np.r_[noisy(np.full(20, 100))[0], np.zeros(7), since]
    assert (planned(portfolio(demand)).by_sku["reorder_point"].item() > 0) == revived


@pytest.mark.parametrize("forecast", [0.0, 100.0])
def test_a_forecast_that_outlives_its_item_is_named(forecast):
    demand, stated = np.r_[np.full(20, 100.0), np.zeros(6)], np.full(40, 100.0)
    stated[26:] = forecast
    assert noted(planned(portfolio(demand, stated)), "your forecast goes on") == (forecast > 0)


@pytest.mark.parametrize("period", [5, 25])
def test_a_promotion_beside_the_users_forecast_is_said_not_to_raise_it(period):
    promotion = 1.0 * (np.arange(30) == period)[None]
    result = planned(replace(portfolio(noisy(np.full(24, 100)), 100.0), promotion=promotion))
    assert noted(result, "is not raised") == (period >= 24)
