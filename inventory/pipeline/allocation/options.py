"""The targets on offer to each SKU of a block, and what each would cost and bring."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from inventory.arrays import Flags, Floats, Texts
from inventory.blocks import Additive, on_grid
from inventory.pipeline.allocation.expectation import Expected, expected_at
from inventory.pipeline.allocation.frontier import Choices
from inventory.pipeline.allocation.terms import AllocationTerms
from inventory.pipeline.config import RunConfig
from inventory.pipeline.levels import policy_inputs
from inventory.pipeline.pooling import Pooled
from inventory.pipeline.prepared_block import PreparedBlock
from inventory.policies.base import PolicyInputs

# They start at a half, since the policy never plans a stock-out that is more likely than not.
TARGETS = np.array([50, 60, 70, 75, 80, 85, 88, 90, 93, 95, 96, 97, 98, 99, 99.5, 99.8, 99.9]) / 100
TARGETS = TARGETS.round(3)
# How far a SKU's own figures decide what a step saves; the portfolio's decide the rest. Trusted in
# full, they send stock to the SKUs whose risk happens to be overestimated, and lose in the replay.
_CREDIBILITY = 0.5
# Where targets give the same levels today, as with no forecast yet, price alone should decide.
_TIE_UNITS = 1e-6

# A block's inputs to the policies, and the SKUs that are stocked at all.
InputsOf = Callable[[PreparedBlock, RunConfig, Pooled], tuple[PolicyInputs, Flags]]


def replay_inputs(
    block: PreparedBlock, config: RunConfig, pooled: Pooled
) -> tuple[PolicyInputs, Flags]:
    inputs = policy_inputs(block, config, pooled)
    return inputs, np.ones(len(inputs.mean), dtype=bool)


@dataclass(frozen=True, eq=False)
class StepSums(Additive):
    """By step from one target to the next, in units."""

    added_stock: Floats
    saved_short: Floats

    @property
    def usual_saving(self) -> Floats:
        """The shortage that one more unit of stock saves."""
        return self.saved_short / np.where(self.added_stock > 0, self.added_stock, np.inf)


@dataclass(frozen=True, eq=False)
class Options:
    skus: Texts
    terms: AllocationTerms
    targets: Floats  # SKU x target
    expected: Expected

    @classmethod
    def of(
        cls, block: PreparedBlock, config: RunConfig, pooled: Pooled, inputs_of: InputsOf
    ) -> "Options":
        skus, (inputs, stocked) = block.screened.portfolio.skus, inputs_of(block, config, pooled)
        stocked = stocked & (inputs.forecast.first <= 0)  # of later SKUs nothing is known yet
        terms = AllocationTerms.of(skus, inputs.params, config, pooled.by_value)
        targets = terms.within_limits(TARGETS)
        stock, short, demand = expected_at(targets, skus, inputs, long_run=config.is_plan)
        expected = Expected(
            np.maximum.accumulate(stock, axis=1) * stocked[:, None],
            np.minimum.accumulate(short, axis=1) * stocked[:, None],
            demand * stocked,
        )
        return cls(skus, terms, targets, expected)

    def step_sums(self) -> StepSums:
        stock, short, _ = self.expected
        return StepSums(on_grid(np.diff(stock)).sum(axis=0), on_grid(-np.diff(short)).sum(axis=0))

    def choices(self, usual_saving: Floats) -> Choices:
        stock, short, demand = self.expected
        ties = _TIE_UNITS * (np.diff(self.targets) > 0)
        borrowed = usual_saving * ((1 - _CREDIBILITY) * np.diff(stock) + ties)
        saved = np.column_stack([borrowed - _CREDIBILITY * np.diff(short), short[:, -1]])
        short = np.cumsum(saved[:, ::-1], axis=1)[:, ::-1]
        stock = stock + np.cumsum(np.pad(ties, ((0, 0), (1, 0))), axis=1)
        price, weight = self.terms.price, self.terms.weight
        return Choices(stock * price[:, None], short * weight[:, None], demand * weight)
