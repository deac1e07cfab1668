"""The replay, against cases worked by hand, stockcast, and a day-by-day simulation."""

import numpy as np
import pandas as pd
import pytest

from inventory.policies.rule import Rule
from inventory.simulation import kernels
from inventory.simulation.replay import replay, stream_keys, trace
from tests.factories import levels, mixed_bag, paper, portfolio, run, seasonal, supply

DAYS = 30


def inputs(demand, opening, leads, *, lost=False, negligible=0.0, moq=0.0, pack=0.0):
    def one(value):
        return np.array([value], dtype=float)

    return kernels.SimulationInputs(
        demand=one(demand),
        first=np.array([0]),
        stop=np.array([len(demand)]),
        opening=one(opening),
        lead_values=one(list(leads)),
        lead_cumulative=one(np.cumsum(list(leads.values()))),
        keys=stream_keys(["A"], 0),
        moq=one(moq),
        pack=one(pack),
        negligible=one(negligible),
        holding_cost=one(0.1),
        backorder_cost=one(1),
        ordering_cost=one(200),
        history=0,
        lost_sales=lost,
    )


def rule(point, quantity, up_to=None):
    return Rule(*(None if v is None else np.atleast_2d(v) * 1.0 for v in (point, quantity, up_to)))


@pytest.mark.parametrize(
    ("opening", "ordered"),
    [(100, 0), (100 - 5e-5, 0), (99.999, 30), (70, 30), (70 - 5e-5, 30), (69, 60), (-50, 150)],
)
def test_one_order_for_the_smallest_multiple_that_reaches_the_reorder_point(opening, ordered):
    case = inputs([0], opening, {0: 1})
    assert trace(case, rule(100, 30), 0, 1).ordered[0, 0] == ordered
    assert replay(case, rule(100, 30), 1).ordering_cost[0] == (200 if ordered else 0)


@pytest.mark.parametrize(
    ("demand", "opening", "lead", "csl"),
    [
        ([1, 1, 1], 20, 0, np.nan),  # no delivery and no shortage: no cycle
        ([1, 1, 30], 20, 0, 0),  # an unfinished cycle counts once it has failed
        ([1, 1, 1], 0, 0, np.nan),  # a delivery in the first period ends none
        ([15, 1, 1], 20, 0, 1),
        ([15, 1, 30], 20, 0, 1 / 2),
        ([25, 5, 5, 0, 0], 20, 1, 1 / 2),  # two short periods before a delivery fail one cycle
        ([20, 0, 20, 0], 20, 1, 1),  # running down to exactly 0 is no shortage
    ],
)
def test_cycles(demand, opening, lead, csl):
    found = replay(inputs(demand, opening, {lead: 1}), rule(10, 20), 3).csl[0]
    assert found == pytest.approx(csl, nan_ok=True)


def test_deliveries_in_one_period_end_one_cycle():
    # Orders in periods 0 and 1 arrive in 1 or 2, and in 2 or 3. Only the first cycle fails.
    case = inputs([5, 0, 0, 0], 0, {1: 0.5, 2: 0.5})
    orders = rule([10, 100, -99, -99], 10)
    deliveries = (trace(case, orders, 0, 200).delivered > 0).sum(axis=1)
    assert set(deliveries) == {1, 2}
    assert replay(case, orders, 200).csl[0] == pytest.approx(1 - 200 / deliveries.sum())


@pytest.mark.parametrize("lead", [1, 1.5])
@pytest.mark.parametrize(("short", "csl"), [(0.4, 1), (0.6, 0)])
def test_in_whole_units_a_shortage_under_half_a_unit_fails_no_cycle(lead, short, csl):
    case = inputs([10 + short, 0, 0], 10, {lead: 1}, negligible=0.499)
    assert replay(case, rule(11, 50), 1).csl[0] == csl


def test_the_portfolio_service_level_is_the_mean_over_skus_that_have_one():
    demand = np.vstack([seasonal(4).demand, [100.0] * 18 + [1e-7] * 18])
    result = paper(portfolio(demand, 0.01), csl=0.6)
    each = result.by_sku
    assert each["static_csl"].isna().tolist() == [False] * 4 + [True]
    assert result.policies["static"].csl == pytest.approx(each["static_csl"].mean(), abs=1e-7)
    fill = np.average(each["static_fill_rate"], weights=demand[:, 18:].sum(axis=1))
    assert result.policies["static"].fill_rate == pytest.approx(fill)


def test_lead_times_are_drawn_with_their_probabilities_and_shared_by_policies():
    case = inputs([0] * 6, 0, {1: 0.2, 2: 0.5, 5: 0.3})
    small, large = (trace(case, rule(1, q), 0, 4000).delivered.argmax(axis=1) for q in (5, 500))
    assert (small == large).all()
    np.testing.assert_allclose(np.bincount(small) / 4000, [0, 0.2, 0.5, 0, 0, 0.3], atol=0.025)


@pytest.mark.parametrize("lead", [0, 1, 3])
@pytest.mark.parametrize("shortage", ["backorder", "lost"])
@pytest.mark.parametrize("up_to", [False, True])
def test_stockcast_agrees(lead, shortage, up_to):
    core = pytest.importorskip("stockcast.core")
    from stockcast.policies import ReorderPointPolicy

    # Its rule orders one Q, on <=. So Q exceeds any demand, and the position never ties.
    demand = np.random.default_rng(lead).integers(0, 60, 30).astype(float)
    point, opening, days = 25 * lead + 20.5, 25 * lead + 30, pd.date_range("2024-01-01", periods=31)
    policy = ReorderPointPolicy(
        lead, 1, order_quantity=None if up_to else 70, allow_backorders=shortage == "backorder"
    ).fit(reorder_point=point, order_up_to_level=point + 70.25 if up_to else None)
    shelf = pd.DataFrame({"unique_id": ["A"], "date": days[:1], "on_hand": [opening]})
    events = (
        core.SimulationEngine()
        .run(
            policy=policy,
            freq="D",
            demand_source=pd.DataFrame({"unique_id": "A", "date": days[1:], "y": demand}),
            inventory=core.InventoryStateDataFrame.from_observed(shelf),
        )
        .to_event_frame()
    )
    case = inputs(demand, opening, {lead: 1}, lost=shortage == "lost")
    ours = rule(point, 70, point + 70.25 if up_to else None)
    paths, outcome = trace(case, ours, 0, 1), replay(case, ours, 2)
    assert paths.net_stock[0].tolist() == list(events["ending_on_hand"] - events["backorders_end"])
    assert paths.ordered[0].tolist() == list(events["order_quantity"])
    assert outcome.on_hand[0] == pytest.approx(events["ending_on_hand"].mean())
    assert outcome.short[0] == pytest.approx(events["shortage_units"].mean())
    assert outcome.short[0] > 0


def day_by_day(demand, opening, points, quantity, lead_days, lost):
    """One replication in months of 30 days. `lead_days(k)` is that of an order in month k."""
    net, due, closing = opening, [], []
    held = penalised = short = 0.0
    ends, failures = [], set()
    for k, (monthly, point) in enumerate(zip(demand, points, strict=True)):
        position = net + sum(amount for day, amount in due if day >= k * DAYS)
        if position < point:
            due.append((k * DAYS + lead_days(k), np.ceil((point - position) / quantity) * quantity))
        absent, piece = 0.0, 0
        for day in range(k * DAYS, (k + 1) * DAYS):
            if arriving := sum(amount for when, amount in due if when == day):
                penalised += 0 if lost else max(-net, 0) * piece / DAYS
                net, absent, piece = net + arriving, absent + arriving * (day % DAYS) / DAYS, 0
                if day - (ends[-1] if ends else 0) >= DAYS / 2:
                    ends.append(day)
                elif ends and len(ends) in failures:  # part of the delivery that ended a cycle
                    failures = failures - {len(ends)} | {len(ends) - 1}
            missed = max(monthly / DAYS - max(net, 0), 0)
            net, short, piece = net - monthly / DAYS + lost * missed, short + missed, piece + 1
            failures |= {len(ends)} if missed > 1e-9 else set()
        penalised += 0 if lost else max(-net, 0) * piece / DAYS
        held += max(net - absent, 0)
        closing.append(net)
    cycles = len(ends) + (len(ends) in failures)
    return closing, [held, short if lost else penalised, len(due), short, cycles, len(failures)]


@pytest.mark.parametrize("lost", [False, True])
@pytest.mark.parametrize("days", [[11], [33], [60], [7, 29, 44, 71], [2, 35, 58], [0, 30, 90]])
def test_a_day_by_day_simulation_agrees(days, lost):
    random = np.random.default_rng(len(days))
    demand = random.gamma(4, 25, 24)
    points = random.uniform(0.7, 1.3, 24) * 100 * (np.mean(days) / DAYS + 0.8)
    case = inputs(demand, 150, {day / DAYS: 1 / len(days) for day in days}, lost=lost)
    paths, totals = trace(case, rule(points, 90), 0, 8), np.zeros(6)
    for r, path in enumerate(paths.net_stock):
        drawn = [days[int(kernels.draw(case.keys[0], k, r) * len(days))] for k in range(24)]
        closing, sums = day_by_day(demand, 150, points, 90, drawn.__getitem__, lost)
        np.testing.assert_allclose(path, closing, atol=1e-8)
        totals += sums
    found = replay(case, rule(points, 90), 8)
    measures = [found.on_hand, found.backorder_cost, found.orders, found.short]
    np.testing.assert_allclose(np.ravel(measures), totals[:4] / (8 * 24))
    assert 0 < found.csl[0] < 1
    assert found.csl[0] == pytest.approx(1 - totals[5] / totals[4])


@pytest.mark.parametrize("seed", range(36))
def test_the_two_kernels_agree(seed):
    random = np.random.default_rng(seed)
    demand = random.gamma(1, 3, 30) * (random.random(30) < 0.7)
    extras = {name: random.choice(v) for name, v in (("moq", [0, 9]), ("pack", [0, 4]))}
    leads = {0: 0.3, 1: 0.3, 4: 0.4}
    if seed % 3:  # part periods, some shared, so that deliveries cross and fall together
        leads = dict.fromkeys(np.unique(random.integers(0, 40, 12)) / 8, 1.0)
        leads = {lead: 1 / len(leads) for lead in leads}
    case = inputs(demand, 4, leads, negligible=0.499 * (seed % 2), **extras)
    case = case._replace(first=np.array([seed % 4]), stop=np.array([30 - seed % 3]))
    points = np.where(random.random(30) < 0.2, np.nan, random.uniform(-2, 14, 30))
    rest = (np.array([0]), points[None], random.uniform(0, 8, (1, 30)), seed % 12 > 5)
    slow, quick = (np.zeros((1, 6)), np.zeros(150)), (np.zeros((1, 6)), np.zeros(150))
    kernels.replay_one_by_one(case, *rest, *slow, np.empty((0, 0, 0)), None)
    kernels.replay_side_by_side(case, *rest, *quick, kernels.no_deliveries(case.lead_values))
    assert slow[0].all()
    np.testing.assert_allclose(np.append(*quick), np.append(*slow), rtol=1e-12)


@pytest.mark.parametrize(("lead", "lost"), [(2, False), (2, True), (1.5, False)])
def test_with_a_fixed_lead_time_one_replication_stands_for_all(lead, lost):
    case = inputs(np.random.default_rng(0).gamma(2, 5, 30), 20, {lead: 1}, lost=lost)
    points, steps = np.full((2, 1, 30), 25.0)
    totals, costs = np.zeros((1, 6)), np.zeros(7)
    rest = (points, steps, False, totals, costs, np.empty((0, 0, 0)), None)
    kernels.replay_one_by_one(case, np.array([0]), *rest)
    once = replay(case, Rule(points, steps), 7)
    assert totals.all()
    assert once.on_hand == pytest.approx(totals[0, kernels.ON_HAND] / (7 * 30), rel=1e-12)
    np.testing.assert_allclose(once.cost_by_replication, costs / 30, rtol=1e-12)


@pytest.mark.parametrize("preset", ["paper", "recommended"])
@pytest.mark.parametrize("shortage", ["backorder", "lost"])
@pytest.mark.parametrize("lead_time", ["0:0.3,1:0.3,4:0.4", "10d:0.5,50d:0.5"])
def test_stock_balances_in_every_period(preset, shortage, lead_time):
    data = seasonal(2)
    result = run(data, preset=preset, shortage=shortage, lead_time=lead_time, csl=0.6)
    for paths in result.detail("S1").paths.values():
        change = np.diff(paths.net_stock, prepend=levels(result, "static")[1, 0])
        served = data.demand[1, 18:] - paths.unmet * (shortage == "lost")
        np.testing.assert_allclose(change, paths.delivered - served, atol=1e-7)
        assert ((paths.ordered - paths.delivered).cumsum(axis=1) > -1e-7).all()
        assert shortage == "backorder" or (paths.net_stock >= 0).all()


@pytest.mark.parametrize("policy", ["quantity", "up-to", "periodic"])
def test_every_order_respects_the_minimum_and_the_pack(policy):
    rows = [{"sku": sku, "moq": 130, "pack_size": 24} for sku in ("S8", "S9", "S10")]
    result = run(portfolio(mixed_bag()), supply(*rows), policy=policy, ordering_cost=2)
    paths = [path for row in rows for path in result.detail(row["sku"]).paths.values()]
    orders = np.concatenate([path.ordered[path.ordered > 0] for path in paths])
    assert len(orders) > 20 and orders.min() >= 144 and not (orders % 24).any()
