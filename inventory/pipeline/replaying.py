"""A block's policies, replayed on the demand that followed the split."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from inventory import tuning
from inventory.arrays import Flags, Floats
from inventory.blocks import Additive, on_grid
from inventory.pipeline.config import RunConfig
from inventory.pipeline.levels import Levels, inputs_for, policy_inputs, set_levels, sku_attributes
from inventory.pipeline.notes import Remarks, remarks
from inventory.pipeline.pooling import Pooled
from inventory.pipeline.prepared_block import PreparedBlock
from inventory.policies.base import Policy
from inventory.policies.current import CURRENT
from inventory.policies.dynamic import DYNAMIC
from inventory.policies.parameters import ItemParameters
from inventory.policies.rule import Rule
from inventory.policies.static import STATIC
from inventory.settings import Settings
from inventory.simulation.kernels import SimulationInputs
from inventory.simulation.replay import Outcome, replay, stream_keys

WELL_UNDER = 0.05  # a SKU that misses its target by more is well under it
_MANY_SKU_PERIODS, _FEW_REPLICATIONS = 500_000, 16
_ADDITIVE = ("holding_cost", "ordering_cost", "backorder_cost", "on_hand", "orders")


@dataclass(frozen=True, eq=False)
class ReplayedBlock:
    levels: Levels
    inputs: SimulationInputs
    outcomes: dict[str, Outcome]
    remarks: Remarks


def replay_block(block: PreparedBlock, config: RunConfig, pooled: Pooled) -> ReplayedBlock:
    given = policy_inputs(block, config, pooled)
    levels = set_levels(block, config, given, config.policies)
    screened, params, settings = block.screened, levels.params, config.settings
    demand = given.demand
    known, periods = ~np.isnan(demand), np.arange(config.periods)
    stop = np.maximum(np.where(known, periods + 1, 0).max(axis=1), screened.start)
    replayed = (periods >= screened.start[:, None]) & (periods < stop[:, None])
    gaps = replayed & ~known
    demand = np.where(replayed, _with_stand_ins(demand, gaps, params.whole), 0.0)
    inputs = SimulationInputs(
        demand=np.ascontiguousarray(demand[:, config.history :]),
        first=screened.start - config.history,
        stop=stop - config.history,
        opening=STATIC.rule(given)
        .reorder_point[:, 0]
        .clip(0 if settings.shortage == "lost" else -np.inf),
        lead_values=np.ascontiguousarray(params.lead.values),
        lead_cumulative=params.lead.cumulative,
        keys=stream_keys(levels.skus, settings.seed),
        moq=params.moq,
        pack=params.pack,
        negligible=np.where(params.whole, 0.499, 0.0),
        holding_cost=params.holding_cost,
        backorder_cost=params.backorder_cost,
        ordering_cost=params.ordering_cost,
        history=config.history,
        lost_sales=settings.shortage == "lost",
    )
    cases = {
        "late": screened.start > config.history,
        "ended": stop < config.periods,
        "never sold": (screened.history.mean == 0) & (inputs.demand > 0).any(axis=1),
        "gaps": gaps.any(axis=1),
        "no current": np.isnan(params.current_reorder_point) & config.items.has_current_settings,
    }
    outcomes = {name: replay(inputs, r, settings.replications) for name, r in levels.rules.items()}
    return ReplayedBlock(levels, inputs, outcomes, levels.remarks | remarks(levels.skus, cases))


@dataclass(frozen=True)
class OutcomeSums(Additive):
    """One policy's measures for the average period, summed over SKUs."""

    holding_cost: float
    ordering_cost: float
    backorder_cost: float
    on_hand: float
    orders: float
    demand: float
    short: float
    csl: float
    cycled: int  # the SKUs that have a CSL
    stock_value: float
    priced: int  # the SKUs that have a unit cost
    weighted_csl: float  # each CSL times its SKU's demand
    cycled_demand: float
    well_under: int
    judged: int  # the SKUs that have a target, and a service to hold against it

    @classmethod
    def of(cls, outcome: Outcome, params: ItemParameters, settings: Settings) -> "OutcomeSums":
        cycled, plain = ~np.isnan(outcome.csl), (*_ADDITIVE, "demand", "short")
        under = well_under_target(outcome.csl, _fill_rate(outcome), params.csl, settings)
        return cls(
            **{measure: float(getattr(outcome, measure).sum()) for measure in plain},
            csl=float(on_grid(outcome.csl[cycled], 26).sum()),
            cycled=int(cycled.sum()),
            stock_value=float(np.nansum(outcome.on_hand * params.unit_cost)),
            priced=int((~np.isnan(params.unit_cost)).sum()),
            weighted_csl=float((outcome.csl * outcome.demand)[cycled].sum()),
            cycled_demand=float(outcome.demand[cycled].sum()),
            well_under=int(np.nansum(under)),
            judged=int((~np.isnan(under)).sum()),
        )


def well_under_target(csl: Floats, fill_rate: Floats, target: Floats, settings: Settings) -> Floats:
    """By SKU, 1 or 0 in the measure aimed at. NaN without that measure, or with cost as the aim."""
    gap = settings.fill_rate - fill_rate if settings.target == "fill-rate" else target - csl
    return np.where(np.isnan(gap) | (settings.target == "cost"), np.nan, gap > WELL_UNDER + 1e-9)


@dataclass(frozen=True, eq=False)
class ReplaySums(Additive):
    policies: dict[str, OutcomeSums]
    difference: Floats  # dynamic less static cost, by replication
    remarks: Remarks


def replay_sums(block: ReplayedBlock, settings: Settings) -> ReplaySums:
    outcomes, params = block.outcomes, block.levels.params
    static, dynamic = outcomes[STATIC.name], outcomes[DYNAMIC.name]
    return ReplaySums(
        {name: OutcomeSums.of(outcome, params, settings) for name, outcome in outcomes.items()},
        dynamic.cost_by_replication - static.cost_by_replication,
        block.remarks,
    )


def rough_replications(config: RunConfig, skus: int) -> int:
    """For searches and curves. Over many SKUs, random lead times even out in a few replications."""
    asked = config.settings.replications
    return min(asked, _FEW_REPLICATIONS) if skus * config.decisions >= _MANY_SKU_PERIODS else asked


def shifted_rules(
    block: ReplayedBlock, config: RunConfig, pooled: Pooled, policy: Policy, shifts: list[float]
) -> Iterator[Rule]:
    """A policy with its safety factor moved by each shift."""
    given = policy_inputs(block.levels.prepared, config, pooled, block.levels.params)
    if config.settings.target != "csl":  # only a service level has a safety factor to move
        given = replace(given, settings=config.settings.change(target="csl"))
    given = inputs_for(policy, given, config)
    return (given.at_reviews(policy.rule(given, shift), block.inputs.first) for shift in shifts)


def sku_table(block: ReplayedBlock, config: RunConfig) -> pd.DataFrame:
    """A row for each SKU: its attributes, then each policy's measures for the average period."""
    outcomes = block.outcomes

    def measures(name: str) -> dict[str, Floats]:
        outcome = outcomes[name]
        values = {
            "cost": outcome.cost,
            "csl": outcome.csl,
            "fill_rate": _fill_rate(outcome),
            **{measure: getattr(outcome, measure) for measure in _ADDITIVE},
            "stock_value": outcome.on_hand * block.levels.params.unit_cost,
        }
        return {f"{name}_{measure}": column for measure, column in values.items()}

    # Scripts may count on the places of the columns up to `saving`, so other policies follow it.
    first = [each.name for each in (STATIC, DYNAMIC, CURRENT) if each.name in outcomes]
    columns, own_cost = (
        {"replayed_demand": outcomes[STATIC.name].demand},
        outcomes[DYNAMIC.name].cost,
    )
    for name in first:
        columns |= measures(name)
    columns["saving"] = outcomes[STATIC.name].cost - own_cost
    for name in (name for name in outcomes if name not in first):
        columns |= measures(name) | {f"saving_against_{name}": outcomes[name].cost - own_cost}
    return pd.concat([sku_attributes(block.levels, config), pd.DataFrame(columns)], axis=1)


def _fill_rate(outcome: Outcome) -> Floats:
    return 1 - outcome.short / np.where(outcome.demand > 0, outcome.demand, np.nan)


def _with_stand_ins(demand: Floats, gaps: Flags, whole: Flags) -> Floats:
    """Stock must keep moving through an unknown period. The stand-in favours neither policy."""
    rows = np.flatnonzero(gaps.any(axis=1))
    if len(rows) == 0:
        return demand
    filled, last = demand.copy(), np.full((len(rows), tuning.STAND_IN_PERIODS), np.nan)
    for period, values in enumerate(demand[rows].T):
        known, gap = ~np.isnan(values), gaps[rows, period]
        mean = np.nanmean(last[gap], axis=1)
        filled[rows[gap], period] = np.where(whole[rows[gap]], np.rint(mean), mean)
        last[known] = np.column_stack([last[known, 1:], values[known]])
    return filled
