"""The choices on offer against today, held against replays made another way."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from inventory.analysis.compare.choices import find_choices
from inventory.analysis.compare.positions import TARGETS, OtherTargets, Position
from inventory.analysis.compare.today import Change, Today
from inventory.policies.current import CURRENT
from inventory.simulation.replay import replay
from tests.factories import SET_COSTS, fast_movers, run, steady, supply_by_column

DATA = fast_movers(16, 120)
MEANS = DATA.demand.mean(axis=1)


@cache
def result_of(cover=3.6, on_hand=np.nan, csl=np.nan, **options):
    """Today's re-order points are `cover` months of mean demand, and ignore the season."""
    items = supply_by_column(
        reorder_point=cover * MEANS, on_hand=on_hand * MEANS, unit_cost=2.0, csl=csl
    )
    return run(DATA, items, **SET_COSTS | options)


def choices_of(**options):
    result = result_of(**options)
    return find_choices(result, Today.of(result))


@pytest.mark.parametrize("aim", [{}, {"fill_rate": 0.99}, {"target": "cost"}])
def test_each_choice_keeps_its_promise_and_its_target_brings_it_about(aim):
    found, measure = choices_of(**aim), "fill_rate" if "fill_rate" in aim else "csl"
    today = result_of(**aim).policies["current"]
    leaner, fuller = found.same_service.position, found.same_stock.position
    assert getattr(leaner.measures, measure) >= getattr(today, measure) - 0.0005
    assert getattr(fuller.measures, measure) > getattr(today, measure)
    assert leaner.stock < fuller.stock <= today.stock_value
    for position in (leaner, fuller):
        # The levels that this target gives, from the comparison's own opening stock.
        [again] = result_of(**{measure: position.target}).blocks.items
        [block] = result_of(**aim).blocks.items
        outcome = replay(block.inputs, again.levels.rules["dynamic"], 4)
        assert position.skus["stock"].tolist() == pytest.approx(2 * outcome.on_hand)


def test_the_search_ends_near_the_best_of_all_targets_after_a_few_replays():
    result, found = result_of(), choices_of()
    every = [OtherTargets(result).at(target) for target in TARGETS]
    today = found.today.position
    least = min(each.stock for each in every if each.service >= today.service)
    most = max(each.service for each in every if each.stock <= today.stock)
    assert found.same_service.position.stock <= 1.03 * least
    assert found.same_stock.position.service >= most - 0.015
    assert len(found.tried) <= 8


@pytest.mark.parametrize("goal", [{"fill_rate": 0.98}, {"stock_budget": 110_000}])
def test_with_service_by_sku_the_choices_are_portfolio_goals_and_today_has_one_target(goal):
    items = supply_by_column(unit_cost=np.geomspace(0.2, 60, 16))
    options = SET_COSTS | {"allocate": True, "weight_by": "value"}
    result = run(DATA, items, **options, **goal)
    found, [block] = find_choices(result, Today.of(result)), result.blocks.items

    def on_hand(policy, **options):
        [again] = run(DATA, items, **options).blocks.items
        return replay(block.inputs, again.levels.rules[policy], 4).on_hand.sum()

    assert found.asked.position.service == pytest.approx(result.attained.fill_rate)
    assert found.today.position.measures.on_hand == pytest.approx(on_hand("refreshed", **SET_COSTS))
    leaner = found.same_service.position
    assert leaner.service >= found.today.position.service - 0.0005
    expected = on_hand("dynamic", **options, fill_rate=leaner.target)
    assert leaner.measures.on_hand == pytest.approx(expected)


def test_a_replay_at_the_set_target_is_the_comparisons_own():
    result = result_of(order_every="2m")
    assert OtherTargets(result).at(0.95).measures == result.policies["dynamic"]


def test_a_skus_own_target_does_not_move_and_with_only_such_there_is_no_other_choice():
    result = result_of(csl=(0.99, *[np.nan] * 15))
    moved = OtherTargets(result).at(0.6).skus["stock"] < result.by_sku["dynamic_stock_value"]
    assert moved.tolist() == [False] + [True] * 15
    found = choices_of(csl=0.9)
    assert found.offered == [found.asked] and not found.tried


def test_no_choice_holds_more_than_is_on_hand_and_calls_it_less():
    assert choices_of(on_hand=9).same_service.stock.amount == choices_of().same_service.stock.amount
    bare = choices_of(on_hand=0.2)
    assert bare.matched.replayed_stock.sign < 0 < bare.matched.stock.sign
    assert bare.same_stock is None
    expected = bare.asked.position.measures.stock_value - 2 * 0.2 * MEANS.sum()
    assert bare.asked.stock.amount == pytest.approx(expected)


def test_where_demand_has_grown_the_plans_stock_is_set_against_the_stock_on_hand():
    result = result_of(cover=6, on_hand=5)
    ahead = result.by_sku.assign(average_stock=7 * MEANS)[::-1]
    assert find_choices(result, Today.of(result)).asked.stock.sign < 0
    grown = find_choices(result, Today.of(result, ahead)).asked
    assert grown.stock.amount == pytest.approx(2 * (7 - 5) * MEANS.sum())
    assert sum(grown.stock_by_kind.values()) == pytest.approx(grown.stock.amount)


def test_a_larger_order_is_cycle_stock_and_a_higher_level_is_safety_stock():
    """Demand is 100 a month. Orders of 400 leave 150 above the safety stock, and of 200, 50."""
    options = {"preset": "paper", "lead_time": 1, "error_sd": 1e-6, "order_quantity": 200}
    data = steady("S0", calendar=DATA.calendar)

    def parts(point):
        items = supply_by_column(reorder_point=[point], order_quantity=400)
        result = run(data, items, **options)
        return find_choices(result, Today.of(result)).asked.stock_by_kind

    assert parts(201)["cycle"] == pytest.approx(-100)
    assert parts(601)["safety"] < parts(201)["safety"] - 300


def test_the_interval_covers_the_change_of_the_whole_population_19_times_in_20():
    random, covered = np.random.default_rng(0), []
    for _ in range(200):
        old = random.gamma(4, 1, 150)
        new = old * random.gamma(16, 0.8 / 16, 150)
        before, after = (Position(None, None, pd.DataFrame({"stock": s})) for s in (old, new))
        stock = Change(Today(CURRENT, before), after).stock
        covered.append(abs(stock.amount + 0.2 * old.sum()) <= stock.margin)
    assert 0.9 <= np.mean(covered) <= 0.99
