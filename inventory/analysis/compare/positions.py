"""Where a policy leaves each SKU at one target: its stock, service and cost."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from inventory.analysis.compare.comparison import Comparison
from inventory.analysis.compare.summary import Measures, Summary
from inventory.blocks import Additive
from inventory.pipeline.config import RunConfig
from inventory.pipeline.levels import policy_inputs
from inventory.pipeline.pooling import Pooled
from inventory.pipeline.replaying import OutcomeSums, ReplayedBlock
from inventory.policies.base import Policy
from inventory.policies.dynamic import DYNAMIC
from inventory.progress import Progress
from inventory.simulation.replay import Outcome, replay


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
    return "fill_rate" if result.settings.target == "fill-rate" else "csl"


def stock_weights(result: Comparison) -> pd.Series:
    """By SKU, what a unit counts for in a position's stock."""
    cost = result.by_sku["unit_cost"]
    return cost.fillna(0.0 if cost.notna().any() else 1.0)


def as_set(result: Comparison, policy: Policy) -> Position:
    aimed = policy is DYNAMIC and result.settings.target != "cost"
    target = getattr(result.settings, service_measure(result)) if aimed else None
    outcomes = result.blocks.total(lambda block: [block.outcomes[policy.name]])
    return Position(target, result.policies[policy.name], _by_sku(result, outcomes))


def at_target(result: Comparison, target: float, progress: Progress) -> Position:
    """Dynamic, replayed from the comparison's opening stock. A SKU's own target stays."""
    measure = service_measure(result)
    settings = result.settings.change(**{measure: target, "target": measure.replace("_", "-")})
    config = replace(result.config, settings=settings)
    step = partial(_replayed, config=config, pooled=result.pooled)
    found = result.blocks.total(step, progress)
    return Position(target, Measures.of(found.sums), _by_sku(result, found.outcomes))


def has_target_to_move(result: Comparison) -> bool:
    return result.blocks.total(lambda block: int((~block.levels.params.own_target).sum())) > 0


@dataclass(frozen=True, eq=False)
class _Replayed(Additive):
    sums: OutcomeSums
    outcomes: list[Outcome]


def _replayed(block: ReplayedBlock, config: RunConfig, pooled: Pooled) -> _Replayed:
    params, settings = block.levels.params, config.settings
    params = replace(params, csl=np.where(params.own_target, params.csl, settings.csl))
    given = policy_inputs(block.levels.prepared, config, pooled, params)
    rule = given.at_reviews(DYNAMIC.rule(given), block.inputs.first)
    outcome = replay(block.inputs, rule, settings.replications)
    return _Replayed(OutcomeSums.of(outcome, params, settings), [outcome])


def _by_sku(result: Comparison, outcomes: list[Outcome]) -> pd.DataFrame:
    on_hand, orders, demand, short, csl, cost = (
        np.concatenate([getattr(outcome, name) for outcome in outcomes])
        for name in ("on_hand", "orders", "demand", "short", "csl", "cost")
    )
    # Half the mean order, less half a period's demand: stock is counted at a period's end.
    cycle = np.clip((demand / np.maximum(orders, 1e-12) - demand) / 2, 0, on_hand)
    served, weight = np.nan_to_num(csl), 1.0 * ~np.isnan(csl)
    if service_measure(result) == "fill_rate":
        served, weight = demand - short, demand
    value = stock_weights(result).to_numpy()
    stock = {"stock": on_hand * value, "cycle_stock": cycle * value}
    return pd.DataFrame(stock | {"cost": cost, "served": served, "weight": weight})
