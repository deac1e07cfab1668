"""A row for each SKU: its first levels, its order and its prospects."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from inventory.analysis.plan.dates import as_dates
from inventory.analysis.plan.exceptions import excess_units
from inventory.analysis.plan.records import Records
from inventory.analysis.plan.stock import Stock
from inventory.analysis.plan.warnings import order_warnings
from inventory.arrays import Floats
from inventory.model.portfolio import Portfolio
from inventory.pipeline.config import RunConfig
from inventory.pipeline.item_layers import Columns, first_known
from inventory.pipeline.levels import Levels, sku_attributes

ORDER_COLUMNS = (
    "sku", "quantity", "supplier", "description", "unit_cost", "value", "arrives", "suggested",
    "edited", "warning", "on_hand", "on_order", "position", "reorder_point", "moq", "pack_size",
    "lasts", "thin_evidence", "product", "location", "level", "free_stock", "supply_in_time",
    "customer_orders", "need", "held_back", "rounding", "purchase_quantity", "purchase_unit",
    "currency", "value_in_currency", "transfer", "transfer_from", "forecast_change",
    "consolidation", "consolidated_for",
)  # fmt: skip


def item_columns(
    portfolio: Portfolio, layers: tuple[Columns, ...], records: Records, config: RunConfig
) -> Columns:
    """`currency` is "" for that of the totals, and `price` is in it."""
    own, skus = layers[0], portfolio.skus
    return {
        "product": portfolio.products,
        "location": portfolio.locations,
        "status": records.status(skus, own["status"]),
        "successor": np.array([records.successor.get(sku, "") for sku in skus], dtype=object),
        "purchase_unit": own["purchase_unit"],
        "purchase_factor": own["purchase_factor"],
        "shelf_life": first_known(*(layer["shelf_life"] for layer in layers)),
        "currency": config.items.exchange(layers)[0],
        "price": first_known(*(layer["unit_cost"] for layer in layers)),
        **{
            name: first_known(*(layer[name] for layer in layers))
            for name in ("unit_weight", "unit_volume")
        },
    }


def plan_by_sku(
    levels: Levels,
    stock: Stock,
    item: Columns,
    warnings: Mapping[str, list[str]],
    changes: Columns,
    config: RunConfig,
) -> pd.DataFrame:
    params, rule = stock.params, stock.rule
    point, lot = rule.reorder_point[:, 0], rule.quantity[:, 0]
    top = np.full(len(point), np.nan) if rule.order_up_to is None else rule.order_up_to[:, 0]
    stocked = np.flatnonzero(~np.isnan(stock.position))
    risk = np.full((2, len(point)), np.nan)
    risk[:, stocked] = stock.risk(stocked, np.full(len(stocked), np.inf))
    runs_out, next_delivery = stock.first_shortage()
    limits, order, free = stock.limits, stock.order, stock.free
    rate = stock.demand.mean[:, config.decisions] / config.decisions
    np.divide(limits.in_cover[:, 0], limits.cover, out=rate, where=np.isfinite(limits.cover))
    spare = np.minimum(excess_units(stock, risk[0], as_dates(runs_out, config)), free.units)
    added = (stock.consolidation > 0) & np.isnan(order.need)
    columns = {
        "expected_demand": stock.demand.mean[:, 1],
        "reorder_point": point,
        "safety_stock": stock.safety_stock[:, 0],
        "order_quantity": lot,
        "order_up_to": top,
        "whole_units": params.whole,
        "moq": np.where(params.moq > 0, params.moq, np.nan),
        "pack_size": np.where(params.pack > 0, params.pack, np.nan),
        "on_hand": params.on_hand,
        "on_order": stock.pipeline.on_order,
        "overdue": stock.pipeline.overdue,
        "position": stock.position,
        "suggested": stock.suggested,
        "quantity": stock.quantity,
        "edited": ~np.isnan(stock.edited),
        "warning": order_warnings(levels.skus, stock, config, warnings, risk[0]),
        "value": stock.quantity * params.unit_cost,
        "lasts": stock.quantity / np.where((rate > 1e-9) & (stock.quantity > 0), rate, np.nan),
        "arrives": as_dates(np.where(stock.quantity > 0, stock.arrival, np.nan), config),
        "stockout_chance": risk[0],
        "expected_short": risk[1],
        "runs_out": as_dates(runs_out, config),
        "next_delivery": as_dates(next_delivery, config),
        **_against_today(stock, config),
        **item,
        "reserved": free.reserved,
        "blocked": free.blocked,
        "expired": free.expired,
        "inherited": free.inherited,
        "long_overdue": stock.pipeline.long_overdue,
        "unconfirmed": stock.pipeline.unconfirmed,
        "level": order.level,
        "free_stock": free.units,
        "supply_in_time": stock.supply_in_time,
        "customer_orders": stock.customer_orders,
        **{
            name: np.where(added, 0.0, getattr(order, name))
            for name in ("need", "held_back", "rounding")
        },
        "purchase_quantity": stock.quantity / item["purchase_factor"],
        "value_in_currency": np.where(
            item["currency"] != "", stock.quantity * item["price"], np.nan
        ),
        "order_every": params.review,
        "spare": np.where(params.whole, np.floor(spare), spare).clip(0),
        "transfer": np.nan,
        "transfer_from": "",
        "consolidation": stock.consolidation,
        "consolidated_for": changes["reason"],
        "added_holding_cost": changes["holding_cost"],
        "needed": as_dates(changes["needed_in"], config),
    }
    return pd.concat([sku_attributes(levels, config), pd.DataFrame(columns)], axis=1)


def order_table(by_sku: pd.DataFrame) -> pd.DataFrame:
    """The orders to place now, by supplier and then by value."""
    return by_supplier_and_value(by_sku.loc[by_sku["quantity"] > 0, list(ORDER_COLUMNS)])


def by_supplier_and_value(lines: pd.DataFrame) -> pd.DataFrame:
    """By the suggested value, so that an edit does not move its row."""
    worth = lines["suggested"] * lines["unit_cost"]
    keyed = lines.assign(unnamed=lines["supplier"] == "", worth=-worth)
    ordered = keyed.sort_values(["unnamed", "supplier", "worth"], kind="stable")
    return ordered[list(lines.columns)].reset_index(drop=True)


def _against_today(stock: Stock, config: RunConfig) -> dict[str, Floats]:
    """Average stock is the mid-point of the position, less the demand that is still on its way."""
    params, rule = stock.params, stock.rule
    point, today = rule.reorder_point[:, 0], params.current_reorder_point
    above = rule.step[:, 0] / 2
    if config.settings.policy == "periodic" and rule.order_up_to is not None:
        above = -np.maximum(rule.quantity[:, 0] - stock.demand.mean[:, 1] * params.review, 0.0) / 2
    above_today = np.where(params.current_quantity > 0, params.current_quantity / 2, above)
    on_its_way = stock.demand.expected(np.arange(len(point)), params.lead.mean + params.review / 2)
    planned = np.maximum(point + above - on_its_way, 0.0)
    current = np.maximum(today + above_today - on_its_way, 0.0)
    return {
        "current_reorder_point": today,
        "current_order_quantity": params.current_quantity,
        "average_stock": planned,
        "current_average_stock": current,
        "reorder_point_value_change": (point - today) * params.unit_cost,
        "stock_value_change": (planned - current) * params.unit_cost,
    }
