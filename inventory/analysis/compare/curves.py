"""Cost against service for each policy, as its target moves."""

from collections.abc import Iterable
from dataclasses import asdict, fields, replace
from functools import partial
from statistics import NormalDist
from weakref import WeakKeyDictionary

import pandas as pd

from inventory.analysis.compare.summary import Measures, Summary
from inventory.blocks import Blocks
from inventory.pipeline.config import RunConfig
from inventory.pipeline.pooling import Pooled
from inventory.pipeline.prepared_block import PreparedBlock
from inventory.pipeline.replaying import (
    OutcomeSums,
    ReplayedBlock,
    rough_replications,
    shifted_rules,
)
from inventory.policies.base import Policy
from inventory.policies.dynamic import DYNAMIC
from inventory.policies.rule import Rule
from inventory.progress import Progress, part_of
from inventory.simulation.replay import replay

# Solving the levels is most of a curve's work, and they stay the same when only the target moves.
_dynamic_rules: WeakKeyDictionary[PreparedBlock, tuple[object, list[Rule]]] = WeakKeyDictionary()


def cost_service_curves(
    blocks: Blocks[ReplayedBlock],
    config: RunConfig,
    pooled: Pooled,
    summary: Summary,
    progress: Progress,
) -> pd.DataFrame:
    """Columns: policy, target and the measures. Every point starts from the same opening stock."""
    replications = rough_replications(config, summary.skus)
    step = partial(_curve_sums, config=config, pooled=pooled, replications=replications)
    sums = blocks.total(step, part_of(progress, 0, 1, "Tracing cost against service"))
    points = {key: Measures.of(totals) for key, totals in sums.items()}
    for name, equal in summary.against.items():
        points[name, config.settings.csl] = summary.policies[name]
        if equal.rival and equal.target:
            points[name, equal.target] = equal.rival
    if config.settings.target == "csl":
        points[DYNAMIC.name, config.settings.csl] = summary.policies[DYNAMIC.name]
    rows = [
        {"policy": policy, "target": target, **asdict(measures)}
        for (policy, target), measures in sorted(points.items())
    ]
    return pd.DataFrame(rows).astype({field.name: float for field in fields(Measures)})


def _curve_sums(
    block: ReplayedBlock, config: RunConfig, pooled: Pooled, replications: int
) -> dict[tuple[str, float], OutcomeSums]:
    params, sums = block.levels.params, {}
    for policy in config.policies:
        rules = _curve_rules(block, config, pooled, policy)
        for target, rule in zip(policy.curve_targets, rules, strict=True):
            outcome = replay(block.inputs, rule, replications)
            sums[policy.name, target] = OutcomeSums.of(outcome, params, config.settings)
    return sums


def _curve_rules(
    block: ReplayedBlock, config: RunConfig, pooled: Pooled, policy: Policy
) -> Iterable[Rule]:
    """Items with targets of their own move by the same step as the portfolio's."""
    z, prepared, params = NormalDist().inv_cdf, block.levels.prepared, block.levels.params
    shifts = [z(target) - z(config.settings.csl) for target in policy.curve_targets]
    rules = partial(shifted_rules, block, config, pooled, policy, shifts)
    if policy is not DYNAMIC or prepared.kept is None or (params.csl != config.settings.csl).any():
        return rules()
    key = config.settings.as_given() | {"csl": None}, config.adjustment
    known = _dynamic_rules.get(prepared)
    if known is None or known[0] != key:
        known = _dynamic_rules[prepared] = key, [replace(r, safety_stock=None) for r in rules()]
    return known[1]
