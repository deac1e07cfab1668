"""Whether a replay kept to its allocation's goal, and if not, why."""

from dataclasses import dataclass
from functools import partial

from inventory.blocks import Additive, Blocks
from inventory.pipeline.allocation.notes import amount, goal_words, weighting
from inventory.pipeline.allocation.terms import AllocationTerms
from inventory.pipeline.config import RunConfig
from inventory.pipeline.replaying import ReplayedBlock
from inventory.policies.dynamic import DYNAMIC

_BUDGET_TOLERANCE = 0.1
_FILL_RATE_TOLERANCE = 0.01
_OTHER_DEMAND = 0.05  # demand this far from its forecast is a reason for a miss


@dataclass(frozen=True)
class Attained(Additive):
    """In the average replayed period, measured as the allocation measures them."""

    stock: float
    demand: float
    short: float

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
            note += f" That is {way} than expected, because {_reason(replayed, config)}."
    elif abs(gap := replayed.stock / budget - 1) > _BUDGET_TOLERANCE:
        unspent = gap < 0 and allocation.expected_stock < (1 - _BUDGET_TOLERANCE / 2) * budget
        reason = "no higher target that helps fits in it" if unspent else _reason(replayed, config)
        note += f" That is {abs(gap):.0%} {'over' if gap > 0 else 'under'} it, because {reason}."
    return (note,)


def _reason(replayed: Attained, config: RunConfig) -> str:
    assert config.allocation
    change = replayed.demand / config.allocation.expected_demand - 1
    what = "forecasts and their errors moved from SKU to SKU, and the levels with them"
    if abs(change) > _OTHER_DEMAND:
        way = "above" if change > 0 else "below"
        what = f"demand ran {abs(change):.0%} {way} the forecast of that time"
    return f"the targets were set once, before the replay. After that, {what}"


def _sums(block: ReplayedBlock, config: RunConfig, by_value: bool) -> Attained:
    terms = AllocationTerms.of(block.levels.skus, block.levels.params, config, by_value)
    outcome = block.outcomes[DYNAMIC.name]
    return Attained(
        float(outcome.on_hand @ terms.price),
        float(outcome.demand @ terms.weight),
        float(outcome.short @ terms.weight),
    )
