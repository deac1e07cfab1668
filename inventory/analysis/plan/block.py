"""One block's part of a plan. Each step pickles, so that a cluster can run it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from inventory.analysis.plan.by_sku import item_columns, order_table, plan_by_sku
from inventory.analysis.plan.demand import ComingDemand
from inventory.analysis.plan.exceptions import find_exceptions, ranked
from inventory.analysis.plan.limits import Limits
from inventory.analysis.plan.records import ACTIVE, Records
from inventory.analysis.plan.stock import Stock
from inventory.analysis.plan.suppliers.changes import change_columns
from inventory.analysis.plan.suppliers.consolidate import Change
from inventory.analysis.plan.suppliers.lines import Lines, candidate_lines
from inventory.analysis.plan.timing import Timing, closure_delays, next_reviews
from inventory.analysis.plan.warnings import FEW_SALES_WARNING, rests_on_few_sales
from inventory.arrays import Flags, Floats, Texts
from inventory.pipeline.config import RunConfig
from inventory.pipeline.forecast_changes import ChangesInForce
from inventory.pipeline.item_layers import Columns
from inventory.pipeline.levels import Levels, level_table, policy_inputs, set_levels
from inventory.pipeline.pooling import Pooled
from inventory.pipeline.prepared_block import PreparedBlock
from inventory.policies.base import PolicyInputs
from inventory.policies.dynamic import DYNAMIC
from inventory.policies.ordering import demand_in_cover
from inventory.policies.parameters import ItemParameters
from inventory.policies.rule import Rule
from inventory.settings import LONGEST_COVER_MONTHS


@dataclass(frozen=True, eq=False)
class PlannedBlock:
    levels: Levels
    stock: Stock
    item: Columns  # what the item table says of each SKU, beyond its parameters
    warnings: Mapping[str, list[str]]  # on the SKUs' records
    changes: Columns  # for the suppliers' orders, by the fields of `Change`
    by_sku: pd.DataFrame
    exceptions: pd.DataFrame
    lines: Lines | None = None  # to consolidate


def plan_block(
    block: PreparedBlock,
    config: RunConfig,
    pooled: Pooled,
    records: Records,
    edited_orders: Mapping[str, float],
    changes: ChangesInForce,
) -> PlannedBlock:
    portfolio = block.screened.portfolio
    skus, params = portfolio.skus, pooled.params(block.screened, config)
    layers = config.items.layers(skus, params.abc)
    item = item_columns(portfolio, layers, records, config)
    item["forecast_change"] = changes.reasons(block.screened, params)
    covers = _longest_covers(params, item["shelf_life"], config)
    params = replace(
        params,
        longest_cover=np.minimum(*covers),
        closure=closure_delays(skus, params.supplier, next_reviews(params, config), config),
    )
    given = policy_inputs(block, config.from_the_data, pooled, params)
    given = _from_today(changes.applied(given, block, config.from_the_data, pooled), config)
    levels, bought = set_levels(block, config, given, [DYNAMIC]), item["status"] == ACTIVE
    rule = _only_for(bought, levels.rules[DYNAMIC.name])
    timing = Timing.of(skus, params, rule, config)
    demand = ComingDemand.of(given.forecast)
    free = records.stock.free(skus, layers[0], demand, timing.window)
    in_cover, in_shelf_life = (
        demand_in_cover(given.forecast, params, config.settings, cover) for cover in covers
    )
    current = config.history + int(config.elapsed)
    stock = Stock(
        params=params,
        rule=rule,
        demand=demand.with_booked(portfolio.booked, current, free.reserved),
        free=free,
        pipeline=records.open_orders.pipeline(skus, timing.arrival, config),
        timing=timing,
        limits=Limits(in_cover, covers[0], in_shelf_life),
        bought=bought,
        lost_sales=config.settings.shortage == "lost",
        consolidation=np.zeros(len(skus)),
        edited=_edits(skus, edited_orders),
    )
    warnings = {sku: records.warnings[sku] for sku in skus if sku in records.warnings}
    for sku in skus[rests_on_few_sales(given, stock)]:
        warnings[sku] = [*warnings.get(sku, ()), FEW_SALES_WARNING]
    levels, unchanged = replace(levels, rules={DYNAMIC.name: rule}), change_columns(skus, {})
    planned = _tabulated(levels, stock, item, warnings, unchanged, config)
    if not config.settings.consolidate or records.terms.keys().isdisjoint(params.supplier):
        return planned
    evidence = planned.by_sku["thin_evidence"].to_numpy(object)
    lines = candidate_lines(skus, stock, item, evidence, given.forecast, records.terms, config)
    return replace(planned, lines=lines)


def block_lines(block: PlannedBlock) -> list[Lines]:
    return [] if block.lines is None else [block.lines]


def consolidate_block(
    block: PlannedBlock, config: RunConfig, changes: Mapping[str, Change]
) -> PlannedBlock:
    own = change_columns(block.levels.skus, changes)
    if not own["units"].any():
        return block
    stock = replace(block.stock, consolidation=own["units"])
    return _tabulated(block.levels, stock, block.item, block.warnings, own, config)


def allocation_inputs(
    block: PreparedBlock, config: RunConfig, pooled: Pooled, records: Records
) -> tuple[PolicyInputs, Flags]:
    """The plan's usual inputs, before closures and forecast changes, and the SKUs still bought."""
    portfolio, params = block.screened.portfolio, pooled.params(block.screened, config)
    item = item_columns(portfolio, config.items.layers(portfolio.skus, params.abc), records, config)
    covers = _longest_covers(params, item["shelf_life"], config)
    params = replace(params, longest_cover=np.minimum(*covers))
    given = policy_inputs(block, config.from_the_data, pooled, params)
    return _from_today(given, config), item["status"] == ACTIVE


def edit_block(
    block: PlannedBlock, config: RunConfig, edited_orders: Mapping[str, float]
) -> PlannedBlock:
    edited = _edits(block.levels.skus, edited_orders)
    if np.array_equal(edited, block.stock.edited, equal_nan=True):
        return block
    stock = replace(block.stock, edited=edited)
    return _tabulated(block.levels, stock, block.item, block.warnings, block.changes, config)


def block_levels(block: PlannedBlock, config: RunConfig) -> pd.DataFrame:
    table = level_table(block.levels, config)
    table["safety_stock"] = block.stock.safety_stock.ravel()
    table["expected_demand"] = block.stock.demand.by_period[:, : config.decisions].ravel()
    for name in ("product", "location"):
        table[name] = np.repeat(block.item[name], config.decisions)
    return table


def block_tables(block: PlannedBlock, config: RunConfig) -> dict[str, pd.DataFrame]:
    """What `inventory plan --out` writes, for this block alone."""
    return {
        "reorder_points": block_levels(block, config),
        "orders": order_table(block.by_sku),
        "exceptions": ranked(block.exceptions),
        "by_sku": block.by_sku,
    }


def _longest_covers(
    params: ItemParameters, shelf_life_days: Floats, config: RunConfig
) -> tuple[Floats, Floats]:
    """The periods that an order may last, while costs are assumed and by its shelf life."""
    settings, calendar = config.settings, config.calendar
    capped = params.assumed_lot & settings.cap_orders & (settings.order_quantity is None)
    months = LONGEST_COVER_MONTHS * (calendar.per_year or np.inf) / 12
    shelf_life = shelf_life_days / (calendar.days or np.nan)
    return np.where(capped, months, np.inf), np.where(shelf_life > 0, shelf_life, np.inf)


def _from_today(given: PolicyInputs, config: RunConfig) -> PolicyInputs:
    if not config.elapsed:
        return given
    forecast = given.forecast.later(config.elapsed, config.decisions)
    return replace(given, decisions=config.decisions, make_forecast=lambda: forecast)


def _only_for(bought: Flags, rule: Rule) -> Rule:
    """The others' levels are 0, so that no table or ERP file brings them back."""
    names = ("reorder_point", "quantity", "order_up_to", "safety_stock")
    levels = {name: values for name in names if (values := getattr(rule, name)) is not None}
    kept: dict[str, Any] = {name: np.where(bought[:, None], v, 0.0) for name, v in levels.items()}
    return replace(rule, **kept)


def _tabulated(
    levels: Levels,
    stock: Stock,
    item: Columns,
    warnings: Mapping[str, list[str]],
    changes: Columns,
    config: RunConfig,
) -> PlannedBlock:
    by_sku = plan_by_sku(levels, stock, item, warnings, changes, config)
    exceptions = find_exceptions(by_sku, stock, config)
    return PlannedBlock(levels, stock, item, warnings, changes, by_sku, exceptions)


def _edits(skus: Texts, edited_orders: Mapping[str, float]) -> Floats:
    return np.array([edited_orders.get(sku, np.nan) for sku in skus], dtype=float)
