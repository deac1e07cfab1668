"""Service by SKU in a replay and in a plan."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from inventory.analysis.allocation.answer import allocate
from inventory.analysis.allocation.trials import Trials
from inventory.analysis.plan.plan import plan
from inventory.errors import InputError
from inventory.pipeline.allocation import stage
from inventory.pipeline.allocation.options import TARGETS
from inventory.reporting import findings
from inventory.reporting.allocation_findings import headline
from inventory.settings import Settings
from tests.factories import (
    cheap_and_dear,
    known_errors,
    levels,
    mixed_bag,
    portfolio,
    run,
    steady,
    supply,
    supply_by_column,
    what_if,
)

COSTS = {"holding_rate": 0.25, "ordering_cost": 5, "lead_time": 2}
KNOWN = {"error_sd": 100 / 3}
GOAL = {"allocate": True, "fill_rate": 0.96} | COSTS


def with_true_forecasts(data):
    """And, under KNOWN, their true error: what is expected should then come to pass."""
    return replace(data, forecast=np.full((len(data), 100), 100.0))


def targets(result):
    return result.by_sku["target"].to_numpy()


def said(result, words):
    return [note for note in result.notes if words in note]


def test_expected_shortage_and_stock_are_the_textbook_ones():
    """Base stock, no lead time and normal demand: sd G(z) short, and sd (z + G(z)) left."""
    settings = known_errors(sd=10.0, lead_time=0, order_quantity=0.01, allocate=True)
    trials = Trials.of(steady(*"ABCDEFGHIJKLMNOPQRST"), settings, None)
    [(options, _)] = trials.allocator.blocks.items
    z = norm.ppf(TARGETS)
    loss = norm.pdf(z) - z * norm.sf(z)
    assert options.expected.short.mean(axis=0) == pytest.approx(10 * loss, abs=0.12)
    assert options.expected.stock.mean(axis=0) == pytest.approx(10 * (z + loss), abs=0.2)


@pytest.mark.parametrize(
    "options", [{}, {"preset": "paper"}, {"policy": "periodic"}, {"shortage": "lost"}]
)
def test_the_replay_reaches_the_goal_and_dear_skus_pay_for_it(options):
    data, items = cheap_and_dear(40)
    result = run(with_true_forecasts(data), items, **GOAL | KNOWN | options)
    assert result.policies["dynamic"].fill_rate == pytest.approx(0.96, abs=0.01)
    assert targets(result)[:10].min() > targets(result)[-5:].max()
    assert said(result, "a lower target than that") and not said(result, "item table sets")


def test_the_replay_keeps_a_budget_or_says_why_not():
    data, items = cheap_and_dear(40)
    kept = run(with_true_forecasts(data), items, stock_budget=100_000, **COSTS | KNOWN)
    assert kept.config.allocation.expected_stock <= 100_000
    assert kept.policies["dynamic"].stock_value == pytest.approx(100_000, rel=0.1)
    assert not said(kept, "because")

    fallen = replace(data, demand=np.rint(data.demand * np.where(np.arange(60) < 30, 1, 0.4)))
    missed = run(with_true_forecasts(fallen), items, stock_budget=100_000, **COSTS | KNOWN)
    [note] = said(missed, "over it, because")
    assert re.search(r"demand ran (59|60|61)% below the forecast", note)
    assert said(run(data, items, stock_budget=1e9, **COSTS), "The budget is no limit")


def test_a_missed_budget_is_put_down_to_what_the_replay_shows():
    data, items = cheap_and_dear(40)
    later = np.arange(60) >= 30
    wilder = np.rint((100 + (data.demand - 100) * np.where(later, 1, 0.3)).clip(0))
    result = run(portfolio(wilder), items, stock_budget=45_000, **COSTS)
    [note] = said(result, "over it, because")
    called_for = re.search(r"errors called for \D*([\d,]+) more safety and cycle stock", note)
    over = result.policies["dynamic"].stock_value - 45_000
    assert float(called_for[1].replace(",", "")) == pytest.approx(over, rel=0.5)
    assert "began later" not in note

    demand = data.demand.copy()
    demand[-4:, :33] = np.nan
    result = run(portfolio(demand), items, stock_budget=60_000, history=30, **COSTS)
    [note] = said(result, "over it, because")
    held = result.by_sku["dynamic_stock_value"][-4:].sum()
    assert f"{held:,.0f}" in note.partition("SKUs that began later held")[2]


def test_floors_and_weights_without_it_are_not_passed_over_in_silence():
    data, items = cheap_and_dear()
    for unused in ({"min_csl": 0.9}, {"weight_by": "value"}):
        assert said(run(data, items, **unused), "have no effect here")
    assert said(run(*cheap_and_dear(min_csl=0.9)), "have no effect here")
    assert not said(run(data, items), "have no effect here")
    assert not said(run(data, items, min_csl=0.9, **GOAL), "have no effect here")


@pytest.mark.parametrize("goal", [{"fill_rate": 0.95}, {"stock_budget": 150_000}])
def test_later_demand_changes_no_earlier_decision(goal):
    demand = mixed_bag()
    other = demand.copy()
    other[:, 20:] = 3 * other[:, 20:] + 1
    items = supply_by_column(unit_cost=np.geomspace(100, 1, 24))
    one, two, shorter = (
        run(portfolio(each), items, allocate=True, history=20, **goal, **COSTS)
        for each in (demand, other, demand[:, :31])
    )
    assert len(set(targets(one))) > 3
    for result in (two, shorter):
        assert (targets(result) == targets(one)).all()
        np.testing.assert_array_equal(levels(result)[:, 0], levels(one)[:, 0])


def test_a_skus_page_and_the_item_table_give_the_same_levels_and_rivals_keep_theirs():
    data, items = cheap_and_dear()
    result = run(data, items, **GOAL)
    by_hand = run(*cheap_and_dear(csl=targets(result)), **COSTS)
    assert result.policies["dynamic"] == by_hand.policies["dynamic"]
    assert (levels(result, "static") == levels(run(data, items, **COSTS), "static")).all()
    page = result.detail("S11").levels.query("policy == 'dynamic'")
    assert (page["reorder_point"] == levels(result)[11]).all()


def test_the_plan_orders_by_targets_from_the_whole_history():
    data, items = cheap_and_dear(on_hand=250.0)
    planned = plan(data, Settings(**GOAL), items)
    by_hand = cheap_and_dear(on_hand=250.0, csl=targets(planned))[1]
    expected = plan(data, Settings(**COSTS), by_hand).orders["quantity"].tolist()
    usual = plan(data, Settings(**COSTS), items).orders["quantity"].tolist()
    assert planned.orders["quantity"].tolist() == expected != usual
    assert said(planned, "from the whole history")

    ended = cheap_and_dear(status=["active"] * 11 + ["discontinued"])[1]
    fewer = plan(data, Settings(**GOAL), ended).config.allocation
    assert fewer.expected_demand == pytest.approx(1100, rel=0.04)


def test_floors_by_portfolio_class_and_item():
    data, _ = cheap_and_dear()
    own = {11: {"critical": "yes"}, 10: {"min_csl": 0.913}, 9: {"abc": "Z"}, 8: {"csl": 0.55}}
    prices = enumerate([1] * 7 + [500] * 5)
    rows = [{"sku": f"S{n}", "unit_cost": price} | own.get(n, {}) for n, price in prices]
    items = supply(*rows, {"abc": "Z", "min_csl": 0.87})
    result = run(data, items, min_csl=0.72, **GOAL | {"fill_rate": 0.94})
    assert targets(result)[7:].tolist() == [0.72, 0.55, 0.87, 0.913, 0.99]
    assert said(result, "A floor sets the target of 4 SKUs")


def test_a_sku_without_a_price_is_neither_free_nor_starved():
    data, _ = cheap_and_dear()
    items = supply_by_column(unit_cost=[np.nan, 0.0, *np.geomspace(1, 200, 10)])
    result = run(data, items, csl=0.912, **GOAL)
    assert targets(result)[:2].tolist() == [0.912, 0.912]
    assert said(result, "It stays at 91.2%, or the item's own: S0, S1.")
    assert said(run(data, **GOAL), "counts stock in units")


def test_margin_sends_service_to_the_skus_that_earn_it():
    data, _ = cheap_and_dear()
    items = supply_by_column(unit_cost=[10.0] * 12, selling_price=[11] * 6 + [90] * 5 + [np.nan])
    result = run(data, items, weight_by="margin", **GOAL)
    assert targets(result)[:6].max() < targets(result)[6:11].min() and targets(result)[11] == 0.95
    rows = result.by_sku[:11]
    weights = rows["replayed_demand"] * np.array([1] * 6 + [80] * 5)
    by_margin = np.average(rows["dynamic_fill_rate"], weights=weights)
    assert result.to_dict()["allocation"]["fill_rate"] == pytest.approx(by_margin)
    with pytest.raises(InputError, match="selling price"):
        run(*cheap_and_dear(), weight_by="margin", **GOAL)


@pytest.mark.parametrize("goal", [{"fill_rate": 0.96}, {"stock_budget": 12_000}])
def test_like_prices_get_one_target(goal):
    data, _ = cheap_and_dear()
    result = run(data, supply_by_column(unit_cost=[10.0] * 12), allocate=True, **goal, **COSTS)
    assert len(set(targets(result))) == 1 and said(result, "all SKUs get one target")


def test_a_saving_that_few_skus_carry_must_be_larger_to_count():
    """The same two prices, and so the same saving to expect, on 2 SKUs and on 60."""

    def allocation(pairs):
        data = with_true_forecasts(cheap_and_dear(2 * pairs)[0])
        items = supply_by_column(unit_cost=[10.0, 100.0] * pairs)
        settings = Settings(**GOAL | KNOWN)
        allocator = Trials.of(data, settings, items).allocator
        own, uniform = (
            c.stock[c.reaching(0.96)] for c in (allocator.curve, allocator.uniform_curve)
        )
        assert own < (1 - stage.LEAST_SAVING) * uniform
        return allocator.for_goal(settings).allocation

    assert allocation(1).is_uniform and not allocation(30).is_uniform


def test_no_goal_is_expected_to_need_more_than_one_target_does():
    items = supply_by_column(unit_cost=np.random.default_rng(1).lognormal(2, 0.6, 24))
    allocator = Trials.of(portfolio(mixed_bag()), Settings(**GOAL), items).allocator
    for goal in np.arange(0.8, 0.995, 0.01):
        allocation = allocator.for_goal(Settings(**GOAL | {"fill_rate": goal})).allocation
        assert allocation.expected_stock <= allocation.uniform_stock
        assert allocation.expected_fill_rate >= goal - 1e-9


@pytest.mark.parametrize(
    ("option", "goal", "further"), [("fill_rate", 0.999, 1.001), ("stock_budget", 5, 0.999)]
)
def test_an_impossible_goal_names_the_nearest_possible_one(option, goal, further):
    data, items = cheap_and_dear(csl=[0.6] * 6 + [np.nan] * 6)
    with pytest.raises(InputError, match="nearest possible") as refusal:
        run(data, items, allocate=True, **{option: goal}, **COSTS)
    nearest = float(re.search(r"\(--[a-z-]+ ([\d.]+)\)", str(refusal.value))[1])
    assert run(data, items, allocate=True, **{option: nearest}, **COSTS).config.allocation
    with pytest.raises(InputError, match="nearest possible"):
        run(data, items, allocate=True, **{option: nearest * further}, **COSTS)


def test_goals_that_contradict_each_other_are_refused():
    with pytest.raises(InputError, match="only one can be the goal"):
        Settings().change(fill_rate=0.9, stock_budget=100)
    with pytest.raises(InputError, match="does not go with the least total cost"):
        Settings(allocate=True, target="cost")
    assert Settings(target="cost").change(stock_budget=100).allocate
    assert Settings(stock_budget=100).change(fill_rate=0.9).stock_budget is None


def test_scenarios_can_take_it_up_and_leave_it():
    data, items = cheap_and_dear()
    plain, allocated = (Settings(replications=4, **options) for options in (COSTS, GOAL))
    taken = what_if(data, plain, items, settings={"allocate": True, "fill_rate": 0.96})
    assert taken.measures.cost == pytest.approx(run(data, items, **GOAL).policies["dynamic"].cost)
    left = what_if(data, allocated, items, settings={"csl": 0.95})
    assert left.measures.cost == pytest.approx(taken.baseline.measures.cost)


def test_a_loss_in_the_replay_is_advised_against():
    data, items = cheap_and_dear()
    answer = allocate(data, Settings(**GOAL), items)
    assert answer.saving > 0 and "better choice" not in headline(answer)
    assert headline(replace(answer, saving=-0.03)).endswith(
        "3% more than one target for all SKUs needs. On this history, one target is the better "
        "choice."
    )


def test_the_comparison_opens_with_the_fill_rate_that_is_aimed_at():
    result = run(*cheap_and_dear(reorder_point=400, order_quantity=100), **GOAL)
    own, current = (result.policies[name].fill_rate for name in ("dynamic", "current"))
    assert f"a fill rate of {own:.1%} against {current:.1%}" in findings.headline(result)


def test_without_it_no_work_is_done(monkeypatch):
    monkeypatch.delattr(stage, "Allocator")
    result = run(*cheap_and_dear(), fill_rate=0.96)
    assert result.settings.target == "fill-rate" and "allocation" not in result.to_dict()
