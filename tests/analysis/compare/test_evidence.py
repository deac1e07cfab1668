"""What a comparison says of its own footing: the interval, the service, and what was assumed."""

import numpy as np
import pandas as pd
import pytest

from inventory.analysis.compare.estimate import estimate_at
from inventory.analysis.compare.evidence import too_few_cycles
from inventory.pipeline import preparation
from inventory.pipeline.replaying import shifted_rules
from inventory.policies.registry import policy_named
from inventory.reporting import findings
from inventory.settings import Settings
from inventory.simulation.replay import replay
from tests.factories import (
    SET_COSTS,
    directly,
    mixed_bag,
    poisson,
    portfolio,
    run,
    seasonal,
    supply,
    supply_by_column,
    what_if,
)


@pytest.mark.parametrize("rival", ["static", "refreshed"])
def test_the_interval_against_resamples_that_each_find_equal_service_again(rival):
    data = seasonal(60, periods=48)
    options = {"preset": "paper", "against_refreshed": True, "show_evidence": True}
    result = run(data, equal_service=True, csl=0.9, replications=20, **options)
    shifts, policy = list(np.linspace(-2.5, 3.5, 61)), policy_named(rival)
    blocks = [
        [
            replay(block.inputs, rule, 20)
            for rule in shifted_rules(block, result.config, result.pooled, policy, shifts)
        ]
        for block in result.blocks.items
    ]
    cost, csl = (
        np.hstack([[getattr(outcome, name) for outcome in block] for block in blocks])
        for name in ("cost", "csl")
    )
    own, savings = result.by_sku[["dynamic_cost", "dynamic_csl"]].to_numpy().T, []
    for rows in np.random.default_rng(1).integers(60, size=(3000, 60)):
        service = np.maximum.accumulate(np.nanmean(csl[:, rows], axis=1))
        needed = np.interp(np.nanmean(own[1, rows]), service, cost[:, rows].sum(axis=1))
        savings.append(1 - own[0, rows].sum() / needed)
    low, high = np.quantile(savings, [0.025, 0.975])
    equal = result.against[rival]
    assert equal.low < equal.saving < equal.high
    assert (equal.low, equal.high) == pytest.approx((low, high), abs=0.1 * (high - low))


def test_the_interval_does_not_depend_on_the_order_of_skus_or_on_threads(monkeypatch):
    data, found = portfolio(mixed_bag(150)), []
    for threads in (1, 5):
        monkeypatch.setenv("INVENTORY_THREADS", str(threads))
        order = np.random.default_rng(threads).permutation(150)
        equal = run(data.take(order), equal_service=True).against_refreshed
        found.append((equal.low, equal.high))
    assert found[0][0] < found[0][1]
    assert found[1] == pytest.approx(found[0], abs=1e-12)


def test_the_refreshed_rule_is_matched_even_where_no_target_could_do_it():
    demand = np.array([9.0, 11.0] * 9 + [60.0] + [9.0, 11.0] * 8 + [9.0])
    options = {"preset": "paper", "against_refreshed": True, "lead_time": 0, "order_quantity": 1}
    result = run(portfolio(demand, demand), equal_service=True, **options)
    # The one surge is 48 deviations above the mean of the year before it.
    assert result.policies["dynamic"].csl == result.against_refreshed.rival.csl == 1
    assert result.against_refreshed.saving > 0 and result.equal_service.saving is None


@pytest.mark.parametrize("skus", [9, 10])
def test_an_interval_needs_ten_skus(skus):
    equal = run(seasonal(skus), equal_service=True, csl=0.8).against_refreshed
    assert equal.saving is not None and (equal.low is None) == (skus < 10)


@pytest.mark.parametrize("options", [{}, {"fill_rate": 0.99}])
def test_service_by_volume_and_the_share_well_under_target(options):
    result = run(portfolio(mixed_bag(40)), supply({"sku": "S9", "csl": 0.6}), **options)
    for name in ("static", "refreshed"):
        skus, found = result.by_sku.dropna(subset=f"{name}_csl"), result.policies[name]
        weighted = np.average(skus[f"{name}_csl"], weights=skus["replayed_demand"])
        gap = skus["target"] - skus[f"{name}_csl"]
        if options:
            gap = 0.99 - result.by_sku[f"{name}_fill_rate"].dropna()
        assert found.weighted_csl == pytest.approx(weighted) != found.csl
        assert 0 < found.well_under_target == pytest.approx((gap.round(8) > 0.05).mean())


def test_aiming_at_least_cost_no_sku_has_a_target_to_miss():
    assert run(seasonal(), target="cost").policies["dynamic"].well_under_target is None


def test_a_scenario_has_its_own_service_by_volume_and_share_under_target():
    data, settings = portfolio(mixed_bag()), Settings(replications=5)
    changed = what_if(data, settings, settings={"csl": 0.6})
    expected = directly(data, settings.change(csl=0.6))
    for name in ("weighted_csl", "well_under_target"):
        assert getattr(changed.measures, name) == pytest.approx(getattr(expected, name))
    assert changed.measures.weighted_csl < changed.baseline.measures.weighted_csl


@pytest.mark.parametrize(
    ("orders", "skus", "target", "words"),
    [
        (9_000, 5_000, 0.95, "fewer than 2 a SKU"),
        (99, 10, 0.95, "about 99, where a target of 95% needs 100"),
        (400, 10, 0.99, "needs 500"),
        (100, 50, 0.95, ""),
    ],
)
def test_when_there_are_too_few_cycles(orders, skus, target, words):
    warning = too_few_cycles(orders, skus, target)
    assert words in warning and bool(warning) == bool(words)


def test_too_few_cycles_are_in_the_notes():
    assert "too few order cycles" in run(seasonal(2)).notes[-1]
    assert run(seasonal(30), ordering_cost=1).too_few_cycles == ""


@pytest.mark.parametrize(
    ("own", "words"),
    [
        ([np.nan] * 3, "1 to 3 months, 2 on average"),
        ([4, 9, 5], "4 to 9 months, 6 on average (each SKU's own)"),
        (
            [1, 1, np.nan],
            "1 month for 2 SKUs (their own); for the rest 1 to 3 months, 2 on average",
        ),
    ],
)
def test_the_summary_states_the_lead_times_used(own, words):
    result = run(poisson("ABC"), supply_by_column("ABC", lead_time=own))
    assert f"Lead time {words};" in findings.basis(result)


@pytest.mark.parametrize(
    ("options", "columns", "assumed"),
    [
        ({}, {}, ("holding", "ordering")),
        (SET_COSTS, {}, ()),
        ({"holding_cost": 0.1}, {}, ("ordering",)),
        ({}, {"holding_cost": 0.1, "ordering_cost": 200}, ()),
        ({"ordering_cost": 5}, {"unit_cost": 4}, ("holding",)),
        ({"ordering_cost": 5, "holding_rate": 0.2}, {"unit_cost": 4}, ()),
        ({"ordering_cost": 5, "holding_rate": 0.2}, {}, ("holding",)),
        ({"holding_cost": 1}, {"ordering_cost": [np.nan] + [9] * 7}, ()),
        ({"holding_cost": 1}, {"ordering_cost": [9] * 4 + [np.nan] * 4}, ("ordering",)),
    ],
)
def test_which_costs_are_assumed(options, columns, assumed):
    result = run(poisson("ABCDEFGH"), supply_by_column("ABCDEFGH", **columns), **options)
    assert (result.assumed_costs, result.costs_are_assumed) == (assumed, bool(assumed))


@pytest.mark.parametrize(
    ("options", "columns", "said"),
    [
        ({"holding_cost": 0.001}, {}, True),
        ({"holding_cost": 100}, {}, False),
        ({"holding_cost": 0.001, "backorder_cost": 1}, {}, False),
        ({"holding_cost": 0.001}, {"backorder_cost": 1}, False),
    ],
)
def test_a_default_shortage_cost_is_named_where_it_weighs(options, columns, said):
    supply = supply_by_column("ABCD", **columns)
    result = run(poisson("ABCD"), supply, ordering_cost=0.01, csl=0.7, **options)
    assert ("No shortage cost has been set" in findings.assumed_costs(result)) == said


@pytest.mark.parametrize(
    ("options", "own", "start"),
    [
        ({}, [np.nan] * 3, "For 3 SKUs the lead time is the default, 1 to 3 months"),
        ({}, [1, 1, np.nan], "For 1 SKU the lead time is the default"),
        ({}, [1, 1, 1], None),
        ({"lead_time": "2"}, [np.nan] * 3, None),
    ],
)
def test_a_default_lead_time_is_noted_with_its_option(options, own, start):
    result = run(poisson("ABC"), supply_by_column("ABC", lead_time=own), **options)
    noted = [note for note in result.notes if "--lead-time" in note]
    assert [note.startswith(start) for note in noted] == [True] * bool(start)


@pytest.mark.parametrize("csl", [0.8, 0.98])
def test_a_search_with_few_replications_finds_the_same_saving(monkeypatch, csl):
    data, options = seasonal(400, periods=60), {"lead_time": "1:0.3,2.5:0.4,4:0.3", "csl": csl}
    full = run(data, equal_service=True, replications=100, **options)
    monkeypatch.setattr("inventory.pipeline.replaying._MANY_SKU_PERIODS", 0)
    rough = run(data, equal_service=True, replications=100, **options)
    assert rough.policies == full.policies
    for name, equal in rough.against.items():
        assert equal != full.against[name]
        assert equal.rival.csl == pytest.approx(equal.csl, abs=5e-5)
        assert equal.saving == pytest.approx(full.against[name].saving, abs=2e-3)
    np.testing.assert_allclose(rough.curves()["cost"], full.curves()["cost"], rtol=0.01)


def test_curves_do_not_depend_on_what_was_traced_before():
    data = seasonal(30)
    run(data, csl=0.9).curves()
    run(data, csl=0.9, ordering_cost=5).curves()
    found = [run(data, csl=csl, ordering_cost=5).curves() for csl in (0.97, 0.85)][-1]
    preparation._recent.clear()
    pd.testing.assert_frame_equal(found, run(data, csl=0.85, ordering_cost=5).curves(), rtol=1e-9)


def test_curves_tell_a_cost_that_was_set_from_the_same_cost_assumed():
    data, items = seasonal(6), supply_by_column(unit_cost=[80.0] * 6)
    assumed = run(data, items).curves()  # held at a share of the unit cost
    found = run(data, items, **SET_COSTS).curves()
    preparation._recent.clear()
    pd.testing.assert_frame_equal(found, run(data, items, **SET_COSTS).curves(), rtol=1e-9)
    assert not found.equals(assumed)


@pytest.mark.parametrize("target", [0.85, 0.94, 0.97])
def test_an_estimate_from_the_curves_is_near_the_replay(target):
    data = seasonal(200, periods=72)
    known, true = (run(data, equal_service=True, csl=csl) for csl in (0.95, target))
    found = estimate_at(known.summary, known.curves(), target)
    for name, measures in true.policies.items():
        assert found.policies[name].csl == pytest.approx(measures.csl, abs=0.01)
        assert found.policies[name].on_hand == pytest.approx(measures.on_hand, rel=0.04)
    assert found.against_refreshed.saving == pytest.approx(true.against_refreshed.saving, abs=0.02)
    assert found.against_refreshed.low is None
    assert estimate_at(known.summary, known.curves(), 0.6) is None
