"""The comparison and the plan, for a folder that has been read."""

from collections.abc import Sequence
from datetime import date
from functools import partial

import pandas as pd

from inventory.analysis.compare.comparison import Comparison, compare_prepared
from inventory.analysis.plan.plan import Plan, plan_config, plan_prepared
from inventory.cluster.executor import Executor
from inventory.cluster.reading import FolderReading, Part
from inventory.model.forecast_change import ForecastChange
from inventory.model.portfolio import Portfolio
from inventory.model.supply import Supply
from inventory.pipeline.config import RunConfig
from inventory.pipeline.levels import level_table
from inventory.pipeline.preparation import Preparation, prepare, split
from inventory.pipeline.replaying import ReplayedBlock, sku_table
from inventory.progress import Progress, part_of
from inventory.settings import Settings


def compare_folder(
    executor: Executor, read: FolderReading, settings: Settings, supply: Supply, progress: Progress
) -> Comparison:
    config = RunConfig.for_replay(settings, read.calendar, read.periods, supply)
    preparation = _prepare(executor, read, config, part_of(progress, 0, 0.3))
    return compare_prepared(
        preparation, config, read.notes, read.left_out, part_of(progress, 0.3, 1)
    )


def plan_folder(
    executor: Executor,
    read: FolderReading,
    settings: Settings,
    supply: Supply,
    periods: int | None,
    progress: Progress,
    as_of: date | None = None,
    forecast_changes: Sequence[ForecastChange] = (),
) -> Plan:
    config = plan_config(settings, read.calendar, read.periods, supply, periods, as_of)
    preparation = _prepare(executor, read, config.from_the_data, part_of(progress, 0, 0.6))
    rest = part_of(progress, 0.6, 1)
    return plan_prepared(
        preparation, config, supply, read.notes, read.left_out, rest, as_of=as_of, from_folder=True,
        forecast_changes=forecast_changes,
    )  # fmt: skip


def comparison_tables(block: ReplayedBlock, config: RunConfig) -> dict[str, pd.DataFrame]:
    return {
        "reorder_points": level_table(block.levels, config),
        "by_sku": sku_table(block, config),
    }


def _prepare(
    executor: Executor, read: FolderReading, config: RunConfig, progress: Progress
) -> Preparation:
    blocks = executor.flatten(read.parts.map(partial(_blocks, config=config)))
    return prepare(blocks, config, progress, keep=True)


def _blocks(part: Part, config: RunConfig) -> list[Portfolio]:
    return [] if part.portfolio is None else split(part.portfolio, config)
