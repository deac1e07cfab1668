"""Levels for the coming periods, fitted on the whole history, and what to order now."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from inventory.analysis.forecast_changes.notes import change_notes
from inventory.analysis.plan.block import (
    PlannedBlock,
    allocation_inputs,
    block_levels,
    block_lines,
    consolidate_block,
    edit_block,
    plan_block,
)
from inventory.analysis.plan.by_sku import order_table
from inventory.analysis.plan.exceptions import ranked
from inventory.analysis.plan.history import before, inherited, successors
from inventory.analysis.plan.lead_times import promised_and_actual
from inventory.analysis.plan.notes import old_history, plan_notes
from inventory.analysis.plan.projection import Projection, project
from inventory.analysis.plan.records import Records
from inventory.analysis.plan.suppliers.changes import change_table
from inventory.analysis.plan.suppliers.consolidate import consolidate
from inventory.analysis.plan.suppliers.lines import Lines
from inventory.analysis.plan.suppliers.notes import unmet_terms
from inventory.analysis.plan.suppliers.table import supplier_table
from inventory.analysis.plan.suppliers.terms import Terms
from inventory.analysis.plan.totals import PlanSummary, Totals, block_sums, records
from inventory.analysis.plan.transfers import beside_orders, find_transfers
from inventory.blocks import Blocks, LocalBlocks
from inventory.errors import InputError
from inventory.model.calendar import Calendar
from inventory.model.forecast_change import ForecastChange
from inventory.model.portfolio import LeftOut, Portfolio
from inventory.model.supply import Supply
from inventory.pipeline.allocation.stage import allocated
from inventory.pipeline.config import RunConfig
from inventory.pipeline.forecast_changes import ChangesInForce
from inventory.pipeline.notes import write_notes
from inventory.pipeline.preparation import Preparation, prepare_locally
from inventory.progress import Progress, part_of, silent
from inventory.settings import Settings

MAX_PERIODS = 104
_MOST_ELAPSED = 800  # periods between the data and the plan, each of which is forecast
_USUAL_PERIODS = {"day": 28, "week": 26, "quarter": 4}


@dataclass(frozen=True, eq=False)
class Plan(PlanSummary):
    """The one plan that the page, the command line and every export show.

    Its tables are made on first use and then shared, so treat them as read-only. docs/plan.md
    lists their columns.
    """

    config: RunConfig = field(repr=False)
    supply: Supply = field(repr=False)
    terms: Mapping[str, Terms] = field(repr=False)
    file_notes: tuple[str, ...] = field(repr=False)
    blocks: Blocks[PlannedBlock] = field(repr=False)
    from_folder: bool = field(repr=False)  # read in parts, so no SKU could draw on another

    @cached_property
    def by_sku(self) -> pd.DataFrame:
        """Each SKU's levels in the first period, its order and its prospects."""
        return beside_orders(self._joined, self.transfers)

    @cached_property
    def transfers(self) -> pd.DataFrame:
        """Excess at one location that would spare a purchase at another."""
        return find_transfers(self._joined)

    @cached_property
    def reorder_points(self) -> pd.DataFrame:
        """A row for each SKU and coming period."""
        tables = [block_levels(block, self.config) for block in self._local]
        return pd.concat(tables, ignore_index=True)

    @cached_property
    def orders(self) -> pd.DataFrame:
        return order_table(self.by_sku)

    @cached_property
    def consolidation(self) -> pd.DataFrame:
        """The lines that were added, raised, cut or held back for their supplier's order."""
        return change_table(self.by_sku)

    @cached_property
    def exceptions(self) -> pd.DataFrame:
        """Most money first."""
        return ranked(pd.concat([block.exceptions for block in self._local]))

    @cached_property
    def lead_times(self) -> pd.DataFrame:
        """Promised beside actual days, for the SKUs that have receipts or borrow some."""
        return promised_and_actual(self.by_sku, self.supply.receipts, self.config)

    def projection(self, sku: str) -> Projection:
        for block in self._local:
            for row in np.flatnonzero(block.levels.skus == sku):
                if np.isnan(block.stock.position[row]):
                    raise InputError(f"{sku} has no stock on hand. Add it to the item table.")
                return project(sku, block.stock, int(row), self.config)
        raise InputError(f"There is no SKU '{sku}' in the plan.")

    def with_edits(self, edited_orders: Mapping[str, float]) -> "Plan":
        """The same plan with these quantities, by SKU, in place of the suggested ones."""
        edits = _checked(edited_orders)
        blocks = self.blocks.map(partial(edit_block, config=self.config, edited_orders=edits))
        figures = _figures(
            blocks,
            self.config,
            self.supply,
            self.terms,
            self.file_notes,
            edits,
            self.as_of,
            self.from_folder,
        )
        return replace(self, blocks=blocks, **figures)

    def to_dict(self) -> dict[str, Any]:
        """What `inventory plan --format json` prints. A cluster's tables stay on its workers."""
        content = super().to_dict()
        if self.config.allocation:
            content["allocation"] = asdict(self.config.allocation)
        if not isinstance(self.blocks, LocalBlocks):
            return content
        names = "orders", "exceptions", "transfers", "consolidation"
        return content | {name: records(getattr(self, name)) for name in names}

    @cached_property
    def _joined(self) -> pd.DataFrame:
        return pd.concat([block.by_sku for block in self._local], ignore_index=True)

    @property
    def _local(self) -> Sequence[PlannedBlock]:
        assert isinstance(self.blocks, LocalBlocks), "a cluster's tables stay on its workers"
        return self.blocks.items


def plan(
    portfolio: Portfolio,
    settings: Settings,
    supply: Supply | None = None,
    *,
    periods: int | None = None,
    as_of: date | None = None,
    edited_orders: Mapping[str, float] | None = None,
    forecast_changes: Sequence[ForecastChange] = (),
    progress: Progress = silent,
) -> Plan:
    """Plan `periods` from the day `as_of`, or else from the end of the data.

    `edited_orders` replace suggested quantities.
    """
    portfolio = inherited(before(portfolio, as_of), successors(supply or Supply())[0])
    config = plan_config(settings, portfolio.calendar, portfolio.periods, supply, periods, as_of)
    preparation = prepare_locally(portfolio, config.from_the_data, part_of(progress, 0, 0.6))
    rest = part_of(progress, 0.6, 1)
    return plan_prepared(
        preparation, config, supply, portfolio.notes, portfolio.left_out, rest, edited_orders,
        as_of, forecast_changes=forecast_changes,
    )  # fmt: skip


def usual_periods(calendar: Calendar) -> int:
    return _USUAL_PERIODS.get(calendar.unit, 6)


def plan_config(
    settings: Settings,
    calendar: Calendar,
    history: int,
    supply: Supply | None,
    periods: int | None,
    as_of: date | None = None,
) -> RunConfig:
    if periods is not None and not 1 <= periods <= MAX_PERIODS:
        raise InputError(f"A plan covers 1 to {MAX_PERIODS} periods, not {periods}.")
    ahead = periods or usual_periods(calendar)
    config = RunConfig.for_plan(settings, calendar, history, supply, ahead)
    if as_of is None:
        return config
    if (place := calendar.position(as_of)) is None:
        raise InputError(
            "The plan is given a day (--as-of), but the demand's periods have no dates. Leave the "
            "day out, or give the periods dates."
        )
    if not 0 <= place - history <= _MOST_ELAPSED:
        raise InputError(
            f"The plan's day, {as_of}, must be from {calendar.first_day(history)}, where the "
            f"demand history ends, to {_MOST_ELAPSED} {calendar.unit}s after that."
        )
    return replace(config, elapsed=place - history)


def plan_prepared(
    preparation: Preparation,
    config: RunConfig,
    supply: Supply | None,
    file_notes: tuple[str, ...],
    unread: tuple[LeftOut, ...],
    progress: Progress = silent,
    edited_orders: Mapping[str, float] | None = None,
    as_of: date | None = None,
    from_folder: bool = False,
    forecast_changes: Sequence[ForecastChange] = (),
) -> Plan:
    supply, edits = supply or Supply(), _checked(edited_orders or {})
    changes = ChangesInForce.of(forecast_changes, config, as_of)
    file_notes = change_notes(forecast_changes, changes, preparation, config) + file_notes
    master = Records.of(supply, config, inherits=not from_folder)
    inputs_of = partial(allocation_inputs, records=master)
    config = allocated(preparation, config, part_of(progress, 0, 0), inputs_of)
    step = partial(
        plan_block,
        config=config,
        pooled=preparation.pooled,
        records=master,
        edited_orders=edits,
        changes=changes,
    )
    blocks = preparation.blocks.map(step, part_of(progress, 0, 1, "Setting levels and orders"))
    if master.terms and (lines := blocks.total(block_lines)):
        fitted = consolidate(Lines.joined(lines), master.terms)
        blocks = blocks.map(partial(consolidate_block, config=config, changes=fitted))
    return Plan(
        settings=config.settings,
        calendar=config.calendar,
        history=config.history,
        periods=config.decisions,
        skus=preparation.skus,
        left_out=unread + preparation.left_out,
        as_of=as_of,
        config=config,
        supply=supply,
        terms=master.terms,
        file_notes=file_notes,
        blocks=blocks,
        from_folder=from_folder,
        **_figures(blocks, config, supply, master.terms, file_notes, edits, as_of, from_folder),
    )


def _figures(
    blocks: Blocks[PlannedBlock],
    config: RunConfig,
    supply: Supply,
    terms: Mapping[str, Terms],
    file_notes: tuple[str, ...],
    edits: Mapping[str, float],
    as_of: date | None,
    from_folder: bool,
) -> dict[str, Any]:
    sums = blocks.total(partial(block_sums, calendar=config.calendar, terms=terms))
    by_supplier = supplier_table(sums.suppliers, terms)
    own_notes = plan_notes(sums, config, supply.open_orders is not None, edits, from_folder)
    if old := old_history(config.calendar, config.history, as_of):
        own_notes = (old, *own_notes)
    unmet = unmet_terms(by_supplier, terms, config.settings.consolidate)
    return {
        "notes": own_notes + unmet + file_notes + write_notes(sums.remarks, config),
        "totals": Totals.of(sums),
        "by_supplier": by_supplier,
        "unmet_terms": unmet,
    }


def _checked(edited_orders: Mapping[str, float]) -> dict[str, float]:
    for sku, quantity in edited_orders.items():
        if not 0 <= quantity < math.inf:
            raise InputError(f"The order for {sku} is {quantity}. Enter 0 or more.")
    return dict(edited_orders)
