"""The SKUs that need a planner's attention, and the money at stake in each."""

import numpy as np
import pandas as pd

from inventory.analysis.plan.dates import as_dates
from inventory.analysis.plan.stock import Stock
from inventory.arrays import Flags, Floats
from inventory.pipeline.config import RunConfig

OUT, RUNS_OUT, OVERDUE, EXCESS, UNCONFIRMED, DEAD = KINDS = (
    "out of stock", "running out", "overdue order", "excess", "unconfirmed order",
    "seems discontinued",
)  # fmt: skip
NOT_VALUED = "no cost given"
LIKELY = 0.5
# Levels move with each forecast, so a position a little above them is no cause for alarm.
EXCESS_MARGIN = 0.25

_NAMES = ("sku", "description", "supplier")


def find_exceptions(attributes: pd.DataFrame, stock: Stock, config: RunConfig) -> pd.DataFrame:
    """In no particular order. Its arrays run by kind, as in KINDS, and then by SKU."""
    params, pipeline, free = stock.params, stock.pipeline, stock.free.units
    chance, runs_out = attributes["stockout_chance"].to_numpy(), attributes["runs_out"].to_numpy()
    no_levels = ~(stock.rule.reorder_point[:, 0] > 0) & ~(stock.suggested > 0)
    dead = (attributes["thin_evidence"].to_numpy(object) == DEAD) & no_levels & stock.bought
    stocked = stock.bought & ~dead
    selling = stock.demand.expected(np.arange(len(free)), stock.timing.window) > 1e-9
    out = (free < 0) | ((free == 0) & selling & stocked)
    likely = _runs_short(chance, runs_out) & ~out & stocked
    short = np.maximum(attributes["expected_short"].to_numpy() * stock.bought, -free)
    overdue, excess = (
        pipeline.overdue + pipeline.long_overdue,
        excess_units(stock, chance, runs_out),
    )
    found = [out, likely, overdue > 0, (excess > 0) & ~dead, pipeline.unconfirmed > 0, dead]
    at = np.nonzero(found)
    kind, row = np.array(KINDS, dtype=object)[at[0]], at[1]

    today, never = (as_dates(np.full(len(attributes), moment), config) for moment in (0.0, np.nan))
    since = pipeline.overdue_since if config.calendar.start else never
    relief, idle = attributes["next_delivery"].to_numpy(), np.nan_to_num(free).clip(0)
    units = np.array([short, short, overdue, excess, pipeline.unconfirmed, idle])[at]
    unpriced, held = np.isnan(params.unit_cost[row]), (kind == EXCESS) | (kind == DEAD)
    stand_in = np.where(held, params.holding_cost[row], params.backorder_cost[row])
    settings = config.settings
    usual = params.backorder_cost == settings.backorder_cost
    assumed = np.where(
        held,
        params.holding_source[row] == "default",
        usual[row] & ("backorder_cost" in settings.assumed_costs),
    )
    stand_in = np.where(assumed, np.nan, stand_in)
    basis = np.select([assumed, held], [NOT_VALUED, "holding cost"], "backorder cost")
    return pd.DataFrame(
        {
            **{name: attributes[name].array[row] for name in _NAMES},
            "kind": pd.Series(kind, dtype=str),
            "money": units * np.where(unpriced, stand_in, params.unit_cost[row]),
            "units": units,
            "date": np.array([today, runs_out, since, never, never, never])[at],
            "next_delivery": np.array([relief, relief, never, never, never, never])[at],
            # The chance may count on the overdue order, so beside that order it would reassure.
            "stockout_chance": np.where(kind == OVERDUE, np.nan, chance[row]),
            "on_hand": params.on_hand[row],
            "on_order": pipeline.on_order[row],
            "valued_at": pd.Series(np.where(unpriced, basis, "unit cost"), dtype=str),
            **{name: attributes[name].array[row] for name in ("product", "location")},
        }
    )


def ranked(exceptions: pd.DataFrame) -> pd.DataFrame:
    """By money, and then those that have none by their units."""
    order, ascending = ["money", "units", "sku", "kind"], [False, False, True, True]
    return exceptions.sort_values(order, ascending=ascending, ignore_index=True)


def excess_units(stock: Stock, chance: Floats, runs_out: np.ndarray) -> Floats:
    """0 for a SKU that is short, has an order to place or one to chase: it gets one advice."""
    ceiling = highest_position(stock)
    rows, pipeline = np.arange(len(ceiling)), stock.pipeline
    booked = stock.demand.booked_by(rows, np.full(len(rows), np.inf))
    excess = stock.free.units + stock.supply_in_time - booked - ceiling
    wanting = (stock.suggested > 0) | (stock.free.units < 0)
    wanting |= stock.bought & (_runs_short(chance, runs_out) | (stock.free.units == 0))
    wanting |= (pipeline.overdue > 0) & (excess - pipeline.overdue <= EXCESS_MARGIN * ceiling)
    return np.where((excess > EXCESS_MARGIN * ceiling + 1e-9) & ~wanting, excess, 0.0)


def highest_position(stock: Stock) -> Floats:
    """The most that the policy's own orders could bring the position to in the coming periods.

    For a SKU that is no longer bought, it is what can still be sold in them.
    """
    rule, params = stock.rule, stock.params
    top = rule.reorder_point + np.maximum(rule.step, params.moq[:, None])
    sold = stock.demand.by_period[:, : top.shape[1]].sum(axis=1)
    return np.where(stock.bought, np.fmax.reduce(top, axis=1).clip(0) + params.pack, sold)


def _runs_short(chance: Floats, runs_out: np.ndarray) -> Flags:
    return (chance >= LIKELY) | ~np.isnan(runs_out)
