"""What a block's SKUs order now and later, and whether their stock lasts until it arrives."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from inventory.analysis.plan.limits import Limits, OrderSum, most_later, order_sum
from inventory.analysis.plan.position import Position
from inventory.arrays import Flags, Floats, Ints
from inventory.simulation.kernels import order_size
from inventory.simulation.orders import order_on_projected_stock


@dataclass(frozen=True, eq=False)
class Stock(Position):
    limits: Limits
    bought: Flags
    lost_sales: bool
    consolidation: Floats  # added for the supplier's order; below 0, held back for it
    edited: Floats  # the planner's own quantity, or NaN

    @cached_property
    def order(self) -> OrderSum:
        wanted, on_hand = self._orders(self.position, 0), self.free.units - self.customer_orders
        for s in np.flatnonzero(self.projects(0)).tolist():
            wanted[s] = self._projected(s, 0, on_hand[s], 0.0, np.empty(0), np.empty(0))
        return order_sum(self, self.limits, wanted * self.bought)

    @cached_property
    def suggested(self) -> Floats:
        fitted = np.round(self.order.quantity + self.consolidation, 8) + 0.0
        quantity = np.where(self.consolidation != 0, fitted, self.order.quantity)
        return np.where(np.isnan(self.position), np.nan, quantity)

    @cached_property
    def quantity(self) -> Floats:
        return np.where(np.isnan(self.edited), self.suggested, self.edited)

    def later_orders(self, row: int, reviews: Floats) -> Floats:
        """What one SKU orders at these moments after today, if demand is as expected."""
        rows, lead = np.array([row]), self.params.lead.mean[row]
        orders, lost = np.zeros(len(reviews)), 0.0
        position = np.full(len(self.arrival), np.nan)
        for at, now in enumerate(reviews if self.bought[row] else ()):
            used = self.demand.expected(rows, reviews[at : at + 1])[0]
            if self.lost_sales:
                have = self.supply(rows, np.array([now]), self.arrival[rows])[0]
                lost = max(lost, used - have - orders[reviews + lead < now].sum())
            reach = np.array([now + lead + self.params.review[row]])
            position[row] = self.supply(rows, reach, np.zeros(1))[0] + orders.sum() - used + lost
            period = int(now + self.demand.gone + 1e-9)
            if self.projects(period)[row]:
                due = np.r_[self.arrival[row], reviews + lead]
                placed = np.r_[self.quantity[row], orders]
                booked = np.diff(self.demand.booked_by(rows.repeat(2), np.r_[now, reach]))
                on_hand = have + orders[reviews + lead < now].sum() - used + lost - booked[0]
                orders[at] = self._projected(row, period, on_hand, now, due, placed)
            else:
                orders[at] = self._orders(position, period)[row]
            if orders[at] > 0:
                most = most_later(self, self.limits, position, period, now)[row]
                orders[at] = min(orders[at], most)
        return orders

    def supply(self, rows: Ints, before: Floats, arrival: Floats) -> Floats:
        """Free stock and all that arrives before a moment or at once, less customers' orders."""
        before = np.maximum(before, 1e-12)
        come = self.pipeline.moment[rows] < before[:, None]
        opened = self.free.units[rows] + (self.pipeline.quantity[rows] * come).sum(axis=1)
        return (
            opened + self.quantity[rows] * (arrival < before) - self.demand.booked_by(rows, before)
        )

    def risk(self, rows: Ints, until: Floats) -> tuple[Floats, Floats]:
        """The chance of running out by `until`, within the window, and the expected units short.

        Stock is lowest just before a delivery. Each lead time is judged at its worst such moment.
        """
        lead = self.params.lead
        asked, value = np.nonzero(lead.probabilities[rows] > 0)
        sku = rows[asked]
        lead_time, weight = lead.values[sku, value], lead.probabilities[sku, value]
        arrival = lead_time + self.timing.closed[sku]
        end = np.minimum(lead_time + self.timing.wait[sku], until[asked])
        worst = np.zeros((2, len(sku)))
        for moment in (np.zeros(len(sku)), *self.pipeline.moment[sku].T, arrival, end):
            at = np.flatnonzero(moment <= end)
            case = sku[at], moment[at], self.supply(sku[at], moment[at], arrival[at])
            found = self.demand.chance_above(*case), self.demand.units_above(*case)
            worst[:, at] = np.maximum(worst[:, at], found)
        chance, short = (np.bincount(asked, weight * part, len(rows)) for part in worst)
        return np.minimum(chance, 1.0), short.astype(float)

    def first_shortage(self) -> tuple[Floats, Floats]:
        """When expected stock runs out within the window, or infinity, and the next delivery.

        Deliveries are those of open orders and of today's order.
        """
        rows = np.arange(len(self.arrival))
        today = np.where(self.quantity > 0, self.arrival, np.inf)
        moments = np.sort(np.column_stack([self.pipeline.moment, today]))
        end = self.params.lead.mean + self.timing.wait
        runs_out, relief = np.full(len(rows), np.inf), np.full(len(rows), np.inf)
        for moment in (*moments.T, np.full(len(rows), np.inf)):
            before = np.minimum(moment, end)
            empty = self.demand.reaches(np.nan_to_num(self.supply(rows, before, self.arrival)))
            found = np.isinf(runs_out) & (empty < before - 1e-9) & ~np.isnan(self.position)
            runs_out[found], relief[found] = empty[found], moment[found]
        return runs_out, np.where(np.isinf(runs_out), moments[:, 0], relief)

    def _projected(
        self, row: int, period: int, on_hand: float, now: float, due: Floats, placed: Floats
    ) -> float:
        """`due` and `placed` are the plan's own orders so far."""
        assert self.rule.projected is not None
        due = np.r_[self.pipeline.moment[row], due] - now
        amounts = np.r_[self.pipeline.quantity[row], placed]
        return order_on_projected_stock(self.rule.projected, row, period, on_hand, due, amounts)

    def _orders(self, position: Floats, period: int) -> Floats:
        rule, params = self.rule, self.params
        point, step, up_to = rule.reorder_point[:, period], rule.step, rule.order_up_to is not None
        orders = np.zeros(len(point))
        for s in np.flatnonzero(position < point):
            orders[s] = order_size(
                position[s], point[s], step[s, period], up_to, params.moq[s], params.pack[s]
            )
        return orders
