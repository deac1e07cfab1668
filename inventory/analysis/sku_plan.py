"""One SKU's part of a plan, and the SKU that matters most."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from inventory.analysis.plan.block import PlannedBlock, block_levels
from inventory.analysis.plan.plan import Plan
from inventory.blocks import LocalBlocks
from inventory.errors import InputError


@dataclass(frozen=True, eq=False)
class SkuPlan:
    row: pd.Series  # of the plan's `by_sku`
    # Its rows of `reorder_points`, with a date, and a forecast for the whole of each period.
    coming: pd.DataFrame
    past: pd.DataFrame  # date, demand: the latest periods


class Largest(NamedTuple):
    sku: str
    share: float  # of all the demand that is forecast; NaN if there is none
    by_value: bool  # else in units
    unpriced: int  # SKUs that the value leaves out


def sku_plan(plan: Plan, sku: str) -> SkuPlan:
    for block in _blocks(plan):
        for at in np.flatnonzero(block.levels.skus == sku):
            row = plan.by_sku[plan.by_sku["sku"] == sku].iloc[0]
            levels = block_levels(block, plan.config)
            coming = levels[levels["sku"] == sku].reset_index(drop=True)
            first = plan.history + int(plan.config.elapsed)
            coming["date"] = plan.calendar.axis(first, first + plan.periods)
            coming["forecast"] = [row["expected_demand"], *coming["expected_demand"][1:]]
            start = max(plan.history - max(2 * plan.periods, 12), 0)
            past = {
                "date": plan.calendar.axis(start, plan.history),
                "demand": block.levels.prepared.screened.demand[at, start:],
            }
            return SkuPlan(row, coming, pd.DataFrame(past))
    raise InputError(f"There is no SKU '{sku}' in the plan.")


def largest_sku(plan: Plan) -> Largest:
    """Of those still bought: the most demand over the plan, by value where there are unit costs."""
    units = np.concatenate(
        [
            block.stock.demand.by_period[:, : plan.periods].sum(axis=1) * block.stock.bought
            for block in _blocks(plan)
        ]
    )
    skus = np.concatenate([block.levels.skus for block in _blocks(plan)])
    costs = np.concatenate([block.levels.params.unit_cost for block in _blocks(plan)])
    values = np.nan_to_num(units * costs)
    by_value = bool(values.any())
    sizes = values if by_value else units
    at = int(sizes.argmax())
    share = float(sizes[at] / sizes.sum()) if sizes.any() else np.nan
    return Largest(str(skus[at]), share, by_value, int(np.isnan(costs).sum()) * by_value)


def _blocks(plan: Plan) -> Sequence[PlannedBlock]:
    assert isinstance(plan.blocks, LocalBlocks), "a cluster's tables stay on its workers"
    return plan.blocks.items
