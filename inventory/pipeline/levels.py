"""A block's policies for the periods decided on, in a replay or in a plan."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from inventory import tuning
from inventory.arrays import Texts
from inventory.pipeline.classes import DEMAND_CLASSES, xyz_classes
from inventory.pipeline.config import RunConfig
from inventory.pipeline.notes import Remarks, policy_remarks, remarks
from inventory.pipeline.pooling import Pooled
from inventory.pipeline.prepared_block import PreparedBlock
from inventory.pipeline.screening import Screened
from inventory.policies.base import Policy, PolicyInputs
from inventory.policies.dynamic import DYNAMIC
from inventory.policies.parameters import ItemParameters
from inventory.policies.projected import not_worth_stocking
from inventory.policies.rule import Rule
from inventory.uncertainty.choice import MODELS


@dataclass(frozen=True, eq=False)
class Levels:
    prepared: PreparedBlock
    params: ItemParameters
    rules: dict[str, Rule]  # by policy
    remarks: Remarks

    @property
    def skus(self) -> Texts:
        return self.prepared.screened.portfolio.skus


def policy_inputs(
    block: PreparedBlock, config: RunConfig, pooled: Pooled, params: ItemParameters | None = None
) -> PolicyInputs:
    """`params` spares working out the block's item parameters again."""
    screened = block.screened
    params = params or pooled.params(screened, config)
    if not config.is_plan:  # the data has no moment inside a period
        params = replace(params, review=np.maximum(np.rint(params.review), 1.0))
    return PolicyInputs(
        params=params,
        settings=config.settings,
        demand=config.adjustment.changed_demand(screened.portfolio.skus, screened.demand),
        history=config.history,
        decisions=config.decisions,
        year=config.calendar.year,
        unsold=screened.first > screened.start,
        mean=screened.history.mean,
        deviation=screened.history.sd,
        make_forecast=partial(block.demand_forecast, config, pooled),
    )


def inputs_for(policy: Policy, inputs: PolicyInputs, config: RunConfig) -> PolicyInputs:
    """Service by SKU is the dynamic policy's. Its rivals keep the targets that they had."""
    if policy is DYNAMIC or not config.items.allocated:
        return inputs
    params = inputs.params
    csl = np.where(params.own_target, params.csl, config.settings.csl)
    return replace(inputs, params=replace(params, csl=csl))


def set_levels(
    block: PreparedBlock, config: RunConfig, inputs: PolicyInputs, policies: list[Policy]
) -> Levels:
    rules = {policy.name: policy.rule(inputs_for(policy, inputs, config)) for policy in policies}
    if not config.is_plan:
        first = block.screened.start - config.history
        rules = {name: inputs.at_reviews(rule, first) for name, rule in rules.items()}
    own = policy_remarks(block.screened.portfolio.skus, config, inputs.params, inputs.forecast)
    for rule in rules.values():
        own |= remarks(block.screened.portfolio.skus, {"not stocked": not_worth_stocking(rule)})
    return Levels(block, inputs.params, rules, block.remarks | own)


def sku_attributes(levels: Levels, config: RunConfig) -> pd.DataFrame:
    """What each SKU is and what it is planned under. Lead times and costs are per period."""
    block, params = levels.prepared, levels.params
    history, model = block.screened.history, np.array(MODELS, dtype=object)[block.choice.model]
    if config.settings.model == "empirical":
        model[:] = "empirical"
    return pd.DataFrame(
        {
            "sku": levels.skus,
            "description": params.description,
            "supplier": params.supplier,
            "abc": params.abc,
            "xyz": xyz_classes(history.cv),
            "demand_class": DEMAND_CLASSES[block.screened.demand_class],
            "thin_evidence": _thin_evidence(block.screened, params, config.settings.clean_history),
            "model": model,
            "forecast_source": np.where(block.from_user, "file", config.settings.forecaster),
            "mean_demand": history.mean,
            "demand_sd": history.sd,
            "target": params.csl,
            "lead_time": params.lead.mean,
            "lead_time_sd": np.sqrt(params.lead.variance),
            "lead_time_source": params.lead_source,
            "unit_cost": params.unit_cost,
        }
    )


def level_table(levels: Levels, config: RunConfig) -> pd.DataFrame:
    """A row for each SKU, policy and period; `order_up_to` only where a policy has such a level."""
    policies = list(levels.rules)
    shape = (len(levels.skus), len(policies), config.decisions)
    started = (
        np.arange(config.history, config.history + config.decisions)
        >= (levels.prepared.screened.start[:, None])
    )
    values = np.full((3, *shape), np.nan)
    for at, policy in enumerate(policies):
        rule = levels.rules[policy]
        for column, level in enumerate((rule.reorder_point, rule.quantity, rule.order_up_to)):
            if level is not None:
                values[column, :, at] = np.where(started, level, np.nan)
    sku, policy_at, period = np.indices(shape).reshape(3, -1)
    table = pd.DataFrame(
        {
            "sku": levels.skus[sku],
            "period": np.array(config.labels, dtype=object)[period],
            "policy": np.array(policies, dtype=object)[policy_at],
            "reorder_point": values[0].ravel(),
            "order_quantity": values[1].ravel(),
        }
    )
    if any(levels.rules[policy].order_up_to is not None for policy in policies):
        table["order_up_to"] = values[2].ravel()
    return table


def _thin_evidence(block: Screened, params: ItemParameters, cleaned: bool) -> Texts:
    """Why a SKU's levels deserve a second look, or ""."""
    periods = np.arange(block.demand.shape[1])
    before = periods < block.start[:, None]
    sold = before & (block.demand > 0)
    demands, known = sold.sum(axis=1), block.history.known
    launch = np.minimum(np.isnan(block.learned).argmin(axis=1), block.start)
    last_sale = np.where(sold, periods, -1).max(axis=1, initial=-1)
    silent = block.start - 1 - last_sale
    # Without a cleaned history: a silence that its earlier rate of sales hardly explains.
    rate = demands / np.maximum(last_sale + 1 - launch, 1)
    stopped = (silent >= 3) & ((1 - rate) ** silent < 0.01) & (not cleaned)
    recent = periods >= block.start[:, None] - tuning.RECENT_PERIODS
    cases = [
        ("new", known == 0),
        ("no demand in its history", demands == 0),
        ("seems discontinued", block.dead[np.arange(len(known)), block.start]),
        ("no recent figures", ~(before & ~np.isnan(block.demand) & recent).any(axis=1)),
        ("an outlier in its demand", (before & block.outliers).any(axis=1)),
        ("new", block.start - launch < np.minimum(tuning.SETTLED_PERIODS, block.start)),
        ("seems discontinued", stopped),
        ("few periods with demand", demands < tuning.FEWEST_DEMANDS),
        ("gaps in its history", known < 0.8 * (block.start - launch)),
        (
            "short history",
            known < np.maximum(tuning.SETTLED_PERIODS, 2 * (params.lead.values[:, -1] + 1)),
        ),
    ]
    return np.select([rows for _, rows in cases], [why for why, _ in cases], "").astype(object)
