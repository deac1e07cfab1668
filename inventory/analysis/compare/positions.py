"""Where a policy leaves each SKU at one target: its stock, service and cost."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from inventory.analysis.compare.comparison import Comparison
from inventory.analysis.compare.summary import Measures, Summary
from inventory.arrays import Floats
from inventory.blocks import Additive
from inventory.pipeline.allocation.stage import Allocator
from inventory.pipeline.allocation.terms import AllocationTerms
from inventory.pipeline.config import RunConfig
from inventory.pipeline.levels import policy_inputs
from inventory.pipeline.preparation import Preparation
from inventory.pipeline.replaying import OutcomeSums, ReplayedBlock
from inventory.policies.base import Policy
from inventory.policies.dynamic import DYNAMIC
from inventory.progress import Progress, silent
from inventory.simulation.replay import Outcome, replay

# Targets that a planner would type, in tenths of a percent.
TARGETS = tuple(n / 1000 for n in (*range(500, 900, 10), *range(900, 980, 5), *range(980, 1000)))


@dataclass(frozen=True, eq=False)
class Position:
    """`skus` has the rows of `Comparison.by_sku`, with stock, cycle_stock, cost, served and weight.

    Stock is by value where any SKU has a unit cost. Service is served over weight.
    """

    target: float | None
    measures: Measures
    skus: pd.DataFrame

    @property
    def stock(self) -> float:
        return float(self.skus["stock"].sum())

    @property
    def service(self) -> float | None:
        weight = self.skus["weight"].sum()
        return float(self.skus["served"].sum() / weight) if weight else None

    @property
    def service_by_sku(self) -> pd.Series:
        return self.skus["served"] / self.skus["weight"].where(self.skus["weight"] > 0)


def service_measure(result: Summary) -> str:
    """The field of `Measures` that choices are judged by, and of `Settings` that they move."""
    settings = result.settings
    return "fill_rate" if settings.allocate or settings.target == "fill-rate" else "csl"


def stock_weights(result: Comparison) -> pd.Series:
    """By SKU, what a unit counts for in a position's stock."""
    cost = result.by_sku["unit_cost"]
    return cost.fillna(0.0 if cost.notna().any() else 1.0)


def as_set(result: Comparison, policy: Policy) -> Position:
    """Service by SKU is part of the change, so only dynamic has it."""
    settings = result.settings
    if policy is not DYNAMIC and settings.allocate:
        return _replayed(result, policy, _unallocated(result.config), None, silent)
    aimed = policy is DYNAMIC and settings.target != "cost" and settings.stock_budget is None
    target = getattr(settings, service_measure(result)) if aimed else None
    outcomes = result.blocks.total(lambda block: [block.outcomes[policy.name]])
    return Position(target, result.policies[policy.name], _by_sku(result, outcomes))


@dataclass(frozen=True, eq=False)
class OtherTargets:
    """Dynamic, replayed from the comparison's opening stock. A SKU's own target stays."""

    result: Comparison

    @cached_property
    def possible(self) -> tuple[float, ...]:
        movable = self.result.blocks.total(lambda b: int((~b.levels.params.own_target).sum()))
        highest = self._allocator.curve.fill_rate[-1] if self.result.settings.allocate else 1.0
        return tuple(target for target in TARGETS if movable and target <= highest)

    def at(self, target: float, progress: Progress = silent) -> Position:
        result, measure = self.result, service_measure(self.result)
        settings = result.settings.change(**{measure: target, "target": measure.replace("_", "-")})
        config = replace(result.config, settings=settings)
        if settings.allocate:
            config = self._allocator.for_goal(settings)
        return _replayed(result, DYNAMIC, config, target, progress)

    @cached_property
    def _allocator(self) -> Allocator:
        result = self.result
        blocks = result.blocks.map(lambda block: block.levels.prepared)
        preparation = Preparation(blocks, result.pooled, result.skus, result.left_out, 0)
        return Allocator.of(preparation, _unallocated(result.config))


def _unallocated(config: RunConfig) -> RunConfig:
    return replace(config, items=replace(config.items, allocated={}), allocation=None)


@dataclass(frozen=True, eq=False)
class _Replayed(Additive):
    sums: OutcomeSums
    outcomes: list[Outcome]


def _replayed(
    result: Comparison, policy: Policy, config: RunConfig, target: float | None, progress: Progress
) -> Position:
    def step(block: ReplayedBlock) -> _Replayed:
        given = policy_inputs(block.levels.prepared, config, result.pooled)
        rule = given.at_reviews(policy.rule(given), block.inputs.first)
        outcome = replay(block.inputs, rule, config.settings.replications)
        return _Replayed(OutcomeSums.of(outcome, given.params, config.settings), [outcome])

    found = result.blocks.total(step, progress)
    return Position(target, Measures.of(found.sums), _by_sku(result, found.outcomes))


def _unit_weights(result: Comparison) -> Floats | float:
    """What a unit counts for in the fill rate."""
    if not result.settings.allocate:
        return 1.0

    def weights(block: ReplayedBlock) -> list[Floats]:
        skus, params = block.levels.skus, block.levels.params
        return [AllocationTerms.of(skus, params, result.config, result.pooled.by_value).weight]

    return np.concatenate(result.blocks.total(weights))


def _by_sku(result: Comparison, outcomes: list[Outcome]) -> pd.DataFrame:
    on_hand, orders, demand, short, csl, cost = (
        np.concatenate([getattr(outcome, name) for outcome in outcomes])
        for name in ("on_hand", "orders", "demand", "short", "csl", "cost")
    )
    # Half the mean order, less half a period's demand: stock is counted at a period's end.
    cycle = np.clip((demand / np.maximum(orders, 1e-12) - demand) / 2, 0, on_hand)
    served, weight = np.nan_to_num(csl), 1.0 * ~np.isnan(csl)
    if service_measure(result) == "fill_rate":
        served, weight = _unit_weights(result) * np.array([demand - short, demand])
    value = stock_weights(result).to_numpy()
    stock = {"stock": on_hand * value, "cycle_stock": cycle * value}
    return pd.DataFrame(stock | {"cost": cost, "served": served, "weight": weight})
