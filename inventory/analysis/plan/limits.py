"""What holds today's order below the policy's, and the sum that explains each order."""

from dataclasses import dataclass

import numpy as np

from inventory.analysis.plan.position import Position
from inventory.arrays import Flags, Floats
from inventory.policies.rule import orderable, whole_packs_within


@dataclass(frozen=True, eq=False)
class Limits:
    """SKU x period: the demand expected in a time after its order arrives, or infinity."""

    in_cover: Floats  # the longest that an order may last while costs are assumed
    cover: Floats  # by SKU: that time, in periods
    in_shelf_life: Floats


@dataclass(frozen=True, eq=False)
class OrderSum:
    """By SKU: quantity = need - held_back + rounding. The parts are NaN where no order is due."""

    level: Floats
    need: Floats  # the level less the inventory position
    held_back: Floats
    rounding: Floats  # up to the minimum, to packs, or to multiples of the order quantity
    quantity: Floats
    left_short: Floats  # how far below the re-order point the cap leaves the position
    by_shelf_life: Flags
    spoils: Flags  # even the smallest order outlasts the shelf life


def order_sum(stock: Position, limits: Limits, wanted: Floats) -> OrderSum:
    """`wanted` is what the policy orders at this position."""
    params, rule, position = stock.params, stock.rule, stock.position
    point, up_to = rule.reorder_point[:, 0], rule.order_up_to is not None
    level = point + rule.step[:, 0] * up_to
    # On projected stock the levels are only typical, and today's follows from the order.
    level = np.where(stock.projects(0) & (wanted > 0), position + wanted, level)
    least = _least(stock)
    capped = _capped(stock, limits, position, 0, np.zeros(len(point)))
    bridge = _until_late_supply(stock)
    bridged = _covering(stock, bridge, 0) * (bridge > 1e-9)
    fresh = _sold_while_fresh(stock, limits, position, 0, np.zeros(len(point)))
    kept_fresh = np.maximum(whole_packs_within(fresh, params.pack), least)

    otherwise = np.minimum.reduce([wanted, capped, bridged])
    due = wanted > 0
    quantity = np.where(due, np.minimum(otherwise, kept_fresh), 0.0)
    need = np.where(due, level - position, np.nan)
    more = np.round(quantity - need, 9)
    return OrderSum(
        level=level,
        need=need,
        held_back=np.maximum(-more, 0.0) + 0.0,
        rounding=np.maximum(more, 0.0) + 0.0,
        quantity=quantity,
        left_short=np.where(
            (quantity == capped) & (capped < wanted), (point - position - quantity).clip(0), 0.0
        ),
        by_shelf_life=due & (kept_fresh < otherwise),
        spoils=(quantity > 0) & (quantity > fresh + 1e-9),
    )


def most_later(stock: Position, limits: Limits, position: Floats, period: int, at: float) -> Floats:
    """What the cap and the shelf life allow an order at a later moment, and at this position."""
    now = np.full(len(position), at)
    fresh = _sold_while_fresh(stock, limits, position, period, now)
    kept_fresh = np.maximum(whole_packs_within(fresh, stock.params.pack), _least(stock))
    return np.minimum(_capped(stock, limits, position, period, now), kept_fresh)


def most_to_order(stock: Position, limits: Limits) -> Floats:
    """Today's limits where nothing makes them give way, as for an order that is not yet needed."""
    fresh = _sold_while_fresh(stock, limits, stock.position, 0, np.zeros(len(stock.position)))
    return np.minimum(limits.in_cover[:, 0], fresh)


def _least(stock: Position) -> Floats:
    return orderable(np.zeros(len(stock.arrival)), stock.params.moq, stock.params.pack)


def _multiple(stock: Position, period: int) -> Floats:
    return stock.rule.quantity[:, period] if stock.rule.order_up_to is None else stock.params.pack


def _covering(stock: Position, units: Floats, period: int) -> Floats:
    return np.maximum(-whole_packs_within(-units, _multiple(stock, period)), _least(stock))


def _capped(stock: Position, limits: Limits, position: Floats, period: int, now: Floats) -> Floats:
    point, in_cover = stock.rule.reorder_point[:, period], limits.in_cover[:, period]
    cover = whole_packs_within(in_cover, _multiple(stock, period))
    # Where more than the cap sells before the next order can arrive, it would plan a shortage.
    until_next = _sold_from(stock, now, stock.arrival + stock.timing.wait)
    too_short = until_next > np.maximum(in_cover, stock.params.whole)
    reach = np.where(too_short, point, np.minimum(point, np.maximum(cover, _least(stock))))
    return np.maximum(cover, _covering(stock, reach - position, period))


def _sold_from(stock: Position, now: Floats, during: Floats) -> Floats:
    rows = np.arange(len(now))
    return stock.demand.expected(rows, now + during) - stock.demand.expected(rows, now)


def _until_late_supply(stock: Position) -> Floats:
    """The order that keeps safety stock until each late delivery; infinity where none is late."""
    rule, demand, pipeline = stock.rule, stock.demand, stock.pipeline
    rows, point = np.arange(len(stock.position)), rule.reorder_point[:, 0]
    top, safety = point + rule.step[:, 0], stock.safety_stock[:, 0].clip(0)
    late = pipeline.quantity * ~stock.in_time
    have, needed = stock.position, np.zeros(len(rows))
    for moment, quantity in zip(pipeline.moment.T, late.T, strict=True):
        level = np.minimum(top, safety + demand.expected(rows, moment))
        level = np.where(moment > demand.reach, top, level)
        needed = np.where(quantity > 0, np.maximum(needed, level - have), needed)
        have = have + quantity
    needed = np.where(have < point, np.maximum(needed, top - have), needed)
    return np.where(late.any(axis=1), needed, np.inf)


def _sold_while_fresh(
    stock: Position, limits: Limits, position: Floats, period: int, now: Floats
) -> Floats:
    """Older stock sells first. What customers are waiting for leaves at once."""
    left = np.maximum(position - _sold_from(stock, now, stock.arrival), 0.0)
    return limits.in_shelf_life[:, period] - left + np.maximum(-position, 0.0)
