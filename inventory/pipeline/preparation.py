"""The stages before any policy: screen, pool, forecast and measure errors.

None of it depends on targets, costs or random streams, so a recent preparation is used again.
"""

from dataclasses import dataclass, replace
from functools import partial
from operator import attrgetter

import numpy as np

from inventory import tuning
from inventory.arrays import Floats, Ints
from inventory.blocks import Additive, Blocks, LocalBlocks
from inventory.cache import BoundedCache
from inventory.forecasting.combination import pooled_products
from inventory.forecasting.cycles import with_cycle
from inventory.lead_time import parse_lead_time, periods_in
from inventory.model.portfolio import LeftOut, Portfolio
from inventory.pipeline import fitting
from inventory.pipeline.config import RunConfig
from inventory.pipeline.fallback import beaten_classes, fallback_sums, simple_rule_scores
from inventory.pipeline.forecasts import written_out
from inventory.pipeline.horizons import Horizons
from inventory.pipeline.notes import fitting_remarks
from inventory.pipeline.own_forecasts import (
    Candidates,
    combination_memory,
    combination_sums,
    combines,
    fit_candidates,
)
from inventory.pipeline.pooling import Pooled, block_cycle_sums, block_uplift_sums, portfolio_sums
from inventory.pipeline.prepared_block import Decided, PreparedBlock
from inventory.pipeline.screening import Screened, screen, shutdowns_in
from inventory.progress import Progress, part_of
from inventory.settings import AFTER_PREPARATION
from inventory.uncertainty import empirical
from inventory.uncertainty.drift import drift_sums, pooled_drift, without_drift
from inventory.uncertainty.shrinkage import PooledVariance, VarianceSums
from inventory.uncertainty.simple_rule import RuleScores, simple_is_better

_BLOCK_CELLS = 3_000_000  # SKUs x origins x steps ahead in a block
_CELLS_AN_ORIGIN = 24  # what is held where no steps are
_KEPT_BYTES = 600e6  # past this, forecasts are made again when needed rather than kept
_recent = BoundedCache(200e6, keep_large=True, size=lambda preparation: preparation.size)


@dataclass(frozen=True, eq=False)
class Preparation:
    blocks: Blocks[PreparedBlock]
    pooled: Pooled
    skus: int
    left_out: tuple[LeftOut, ...]
    size: int  # in bytes, roughly


def prepare(
    blocks: Blocks[Portfolio], config: RunConfig, progress: Progress, keep: bool
) -> Preparation:
    shutdowns, step = shutdowns_in(blocks, config), part_of(progress, 0, 0.1, "Screening")
    screened = blocks.map(partial(screen, config=config, shutdowns=shutdowns), step)
    step = part_of(progress, 0.1, 0.2, "Finding seasons and classes")
    uplift = screened.total(partial(block_uplift_sums, config=config))
    cycles, seasonal = screened.total(partial(block_cycle_sums, config=config)), config
    if cycles is not None:
        seasonal = replace(config, calendar=with_cycle(config.calendar, cycles))
    sums = screened.total(partial(portfolio_sums, config=seasonal, uplift=uplift), step)
    pooled = replace(Pooled.of(sums, uplift, seasonal), shutdowns=shutdowns)
    if (
        records := screened.total(partial(fallback_sums, config=config, pooled=pooled))
    ) is not None:
        pooled = replace(pooled, beaten=beaten_classes(records))
    allowance = _KEPT_BYTES / sums.skus if keep else 0.0
    step = part_of(progress, 0.2, 0.5, "Judging the forecasting methods")
    judged = screened.map(partial(_judge, config=config, pooled=pooled, allowance=allowance), step)
    if combines(config):
        evidence = judged.total(attrgetter("evidence"))
        pooled = replace(pooled, combination=pooled_products(evidence, combination_memory(config)))
    step = part_of(progress, 0.5, 1, "Forecasting and measuring errors")
    prepared = judged.map(
        partial(_prepare, config=config, pooled=pooled, allowance=allowance), step
    )
    rules = prepared.total(partial(_rule_scores, config=config, pooled=pooled))
    if rules and (simple := simple_is_better(rules)).any():
        pooled = replace(pooled, simple=simple)
        again = partial(_refitted, config=config, pooled=pooled, allowance=allowance)
        prepared = prepared.map(again)
    if (drifts := prepared.total(partial(_drift_sums, config=config))) is not None:
        pooled = replace(pooled, drift=pooled_drift(drifts, config.calendar.year))
        prepared = prepared.map(partial(_without_drift, pooled=pooled))
    errors = prepared.total(_error_sums)
    if errors.variance:
        pooled = replace(
            pooled,
            variance=PooledVariance.of(
                errors.variance, fitting.error_memory(config) ** tuning.MULTIPLE_FORGETTING
            ),
        )
    if fitting.uses_empirical(config):
        scores = prepared.total(partial(_score_counts, pooled=pooled))
        memory = (
            tuning.SCORE_MEMORY ** min(1, 52 / config.calendar.year)
            if config.settings.update_errors
            else 1.0
        )
        pooled = replace(pooled, empirical=empirical.pooled_distributions(scores, memory))
    return Preparation(prepared, pooled, sums.skus, tuple(sums.left_out), errors.size)


def prepare_locally(portfolio: Portfolio, config: RunConfig, progress: Progress) -> Preparation:
    settings = config.settings.model_dump_json(exclude=AFTER_PREPARATION)
    data = portfolio.fingerprint, config.items.fingerprint
    key = (data, settings, config.adjustment.before_policies, config.history, config.decisions)
    return _recent.get(
        key, lambda: prepare(LocalBlocks(split(portfolio, config)), config, progress, keep=True)
    )


def split(portfolio: Portfolio, config: RunConfig) -> list[Portfolio]:
    """Blocks small enough for the processor's cache, and the same on every machine."""
    lead = parse_lead_time(config.settings.lead_time)
    reach = (
        lead.values[-1] * periods_in(lead.unit, config.calendar.days)
        + config.items.longest_lead_time
    )
    origins = config.decisions + config.history * written_out(portfolio, config)
    steps = reach + config.horizon + config.is_plan * config.decisions
    largest = _BLOCK_CELLS / (origins * steps + config.periods * _CELLS_AN_ORIGIN)
    if config.settings.forecaster != "builtin":
        largest = 2  # they are slow, and progress is reported between blocks
    size = max(1, int(min(largest, max(68, len(portfolio) / 8 + 1))))
    return [portfolio.take(slice(at, at + size)) for at in range(0, len(portfolio), size)]


@dataclass(frozen=True, eq=False)
class _Judged:
    screened: Screened
    evidence: Floats | None
    kept: Candidates | None


def _judge(block: Screened, config: RunConfig, pooled: Pooled, allowance: float) -> _Judged:
    if not combines(config):
        return _Judged(block, None, None)
    made = fit_candidates(block, config, pooled, Horizons.of(config, pooled.params(block, config)))
    wanted = made.size <= allowance * len(block.first) and not written_out(block.portfolio, config)
    return _Judged(block, combination_sums(block, made), made if wanted else None)


def _prepare(block: _Judged, config: RunConfig, pooled: Pooled, allowance: float) -> PreparedBlock:
    return prepare_block(block.screened, config, pooled, allowance, block.kept)


def prepare_block(
    block: Screened,
    config: RunConfig,
    pooled: Pooled,
    allowance: float,
    candidates: Candidates | None = None,
) -> PreparedBlock:
    """`allowance` is how many bytes of forecasts a SKU may keep."""
    fitted = fitting.fit(block, config, pooled, candidates)
    prepared = PreparedBlock(
        screened=block,
        choice=fitted.choice,
        from_user=np.asarray(fitted.forecasts.from_user[:, config.decided].any(axis=1)),
        running=fitted.running,
        remarks=fitting_remarks(block, config, pooled, fitted),
        kept=Decided.of(block, config, fitted).within(allowance * len(block.first), config),
    )
    return _without_drift(prepared, pooled)


def _rule_scores(block: PreparedBlock, config: RunConfig, pooled: Pooled) -> RuleScores | None:
    if not (block.running and config.settings.fall_back and combines(config)):
        return None
    return simple_rule_scores(block.running, block.screened, config, pooled)


def _refitted(
    block: PreparedBlock, config: RunConfig, pooled: Pooled, allowance: float
) -> PreparedBlock:
    follows = pooled.follows_simple_rule(block.screened).any()
    return prepare_block(block.screened, config, pooled, allowance) if follows else block


def _drift_sums(block: PreparedBlock, config: RunConfig) -> Floats | None:
    if not (block.running and combines(config)):
        return None
    return drift_sums(block.running, block.screened.informs_others)


def _without_drift(block: PreparedBlock, pooled: Pooled) -> PreparedBlock:
    if block.running is None or pooled.drift is None:
        return block
    return replace(block, running=without_drift(block.running, pooled.drift))


@dataclass(frozen=True, eq=False)
class _ErrorSums(Additive):
    variance: VarianceSums | None
    size: int  # in bytes


def _error_sums(block: PreparedBlock) -> _ErrorSums:
    size = (block.kept.size if block.kept else 0) + 10 * block.screened.demand.nbytes + 20_000
    running = block.running
    return _ErrorSums(running.sums(block.screened.informs_others) if running else None, size)


def _score_counts(block: PreparedBlock, pooled: Pooled) -> Ints:
    assert block.running and pooled.variance
    group = np.where(block.screened.informs_others, block.running.groups(block.screened.first), -1)
    return empirical.count_scores(block.running.score_bins(pooled.variance), group)
