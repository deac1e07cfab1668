"""Whether a replay kept to its allocation's goal, and if not, why."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from inventory.arrays import Floats
from inventory.blocks import Additive, Blocks
from inventory.pipeline.allocation.notes import amount, goal_words, weighting
from inventory.pipeline.allocation.terms import AllocationTerms
from inventory.pipeline.config import RunConfig
from inventory.pipeline.replaying import ReplayedBlock
from inventory.policies.dynamic import DYNAMIC
from inventory.policies.rule import Rule

_BUDGET_TOLERANCE = 0.1
_FILL_RATE_TOLERANCE = 0.01
_OTHER_DEMAND = 0.05  # demand this far from its forecast is a reason for a miss
_LEAST_PART = 0.25  # of the gap to a budget, that a cause must explain to be named
_SET_ONCE = "the targets were set once, before the replay"


@dataclass(frozen=True)
class Attained(Additive):
    """In the average replayed period, measured as the allocation measures them."""

    stock: float
    demand: float
    short: float
    joined: float  # the stock of SKUs that had not begun when the targets were set
    drift: float  # the rise since then in the stock that the other SKUs' levels call for

    @property
    def fill_rate(self) -> float | None:
        return 1 - self.short / self.demand if self.demand else None


def attained(blocks: Blocks[ReplayedBlock], config: RunConfig) -> Attained | None:
    """None without an allocation."""
    if config.allocation is None:
        return None
    return blocks.total(partial(_sums, config=config, by_value=config.allocation.by_value))


def attainment_notes(replayed: Attained | None, config: RunConfig) -> tuple[str, ...]:
    allocation, settings = config.allocation, config.settings
    if allocation is None or replayed is None or replayed.fill_rate is None:
        return ()
    goal, budget = goal_words(settings, allocation.by_value), allocation.stock_budget
    held = amount(replayed.stock, settings, allocation.by_value)
    note = (
        f"For {goal}, the replay achieved a fill rate of {replayed.fill_rate:.1%}"
        f"{weighting(settings)} with {held} of stock."
    )
    if budget is None:
        if abs(replayed.fill_rate - allocation.expected_fill_rate) > _FILL_RATE_TOLERANCE:
            way = "more" if replayed.fill_rate > allocation.expected_fill_rate else "less"
            reason = _other_demand(replayed, config) or (
                f"forecast errors were {'smaller' if way == 'more' else 'larger'} than before, or "
                "fell on other SKUs"
            )
            note += f" That is {way} than expected, because {_SET_ONCE}. After that, {reason}."
    elif abs(gap := replayed.stock / budget - 1) > _BUDGET_TOLERANCE:
        reason = f"{_SET_ONCE}. After that, {_moved_stock(replayed, config, budget)}"
        if gap < 0 and allocation.expected_stock < (1 - _BUDGET_TOLERANCE / 2) * budget:
            reason = "no higher target that helps fits in it"
        note += f" That is {abs(gap):.0%} {'over' if gap > 0 else 'under'} it, because {reason}."
    return (note,)


def _other_demand(replayed: Attained, config: RunConfig) -> str:
    assert config.allocation
    change = replayed.demand / config.allocation.expected_demand - 1
    way = "above" if change > 0 else "below"
    said = f"demand ran {abs(change):.0%} {way} the forecast of that time"
    return said * (abs(change) > _OTHER_DEMAND)


def _moved_stock(replayed: Attained, config: RunConfig, budget: float) -> str:
    """The causes that the replay shows, with the stock that each accounts for."""
    assert config.allocation
    drift, joined = (
        amount(abs(part), config.settings, config.allocation.by_value)
        for part in (replayed.drift, replayed.joined)
    )
    gap = replayed.stock - budget
    causes = (
        _other_demand(replayed, config),
        f"newer forecasts and their errors called for {drift} {'more' if gap > 0 else 'less'} "
        "safety and cycle stock" * (replayed.drift / gap > _LEAST_PART),
        f"SKUs that began later held {joined}" * (replayed.joined / gap > _LEAST_PART),
    )
    return ", and ".join(filter(None, causes)) or (
        f"single SKUs sold {'slower' if gap > 0 else 'faster'} than their forecasts or their "
        "opening stock allowed for"
    )


def _sums(block: ReplayedBlock, config: RunConfig, by_value: bool) -> Attained:
    terms = AllocationTerms.of(block.levels.skus, block.levels.params, config, by_value)
    outcome = block.outcomes[DYNAMIC.name]
    joined = block.inputs.first > 0
    return Attained(
        float(outcome.on_hand @ terms.price),
        float(outcome.demand @ terms.weight),
        float(outcome.short @ terms.weight),
        float(outcome.on_hand @ (terms.price * joined)),
        float(_drift(block.levels.rules[DYNAMIC.name]) @ (terms.price * ~joined)),
    )


def _drift(rule: Rule) -> Floats:
    """By SKU: safety stock and half a lot, at the mean decision less at the first."""
    assert rule.safety_stock is not None
    called_for = rule.safety_stock + rule.quantity / 2
    rise = called_for - called_for[:, :1]
    return np.nansum(rise, axis=1) / np.maximum((~np.isnan(rise)).sum(axis=1), 1)
