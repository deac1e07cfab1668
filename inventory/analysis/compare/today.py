"""Today's stock, service and cost, and how far a position is from them."""

import math
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import pandas as pd

from inventory.analysis.compare.comparison import Comparison
from inventory.analysis.compare.positions import Position, as_set, stock_weights
from inventory.analysis.compare.resampling import FEWEST_SKUS
from inventory.pipeline.replaying import WELL_UNDER
from inventory.policies.base import Policy
from inventory.policies.dynamic import DYNAMIC

SAME_SERVICE = 0.0005  # a change that would be shown as 0.0 points
SAME_AMOUNT = 0.005  # of today's stock or cost
# Targets come in steps, so a search for today's service or stock may end this far on the safe side.
NEAR_SERVICE = 0.06  # in standard deviations: 1.5 points at 80%, and 0.6 at 95%
NEAR_STOCK = 0.03


class Estimate(NamedTuple):
    """A change, and half the width of its 95% interval over SKUs. With few SKUs that is None."""

    amount: float
    margin: float | None
    negligible: float = 0.0

    @property
    def sign(self) -> int:
        return 0 if abs(self.amount) <= self.negligible else 1 if self.amount > 0 else -1

    @property
    def clear_sign(self) -> int:
        return self.sign * (abs(self.amount) > (self.margin or 0.0))


@dataclass(frozen=True, eq=False)
class Today:
    """The replay of the planner's real alternative, and the stock that is really there."""

    policy: Policy
    position: Position
    on_hand: pd.Series | None = None  # by SKU; the replay's stock where a SKU has no figure
    uncounted: int = 0  # the SKUs that have none
    growth: float = 1.0  # the plan's stock over the replay's, if demand now calls for more

    @classmethod
    def of(cls, result: Comparison, planned: pd.DataFrame | None = None) -> "Today":
        """`planned` is `Plan.by_sku`, under the same settings."""
        policy, value = result.main_rival, stock_weights(result)
        position = as_set(result, policy)
        units = np.concatenate(result.blocks.total(lambda block: [block.levels.params.on_hand]))
        on_hand = (value * units.clip(0)).where(value > 0)
        if on_hand.isna().all():
            return cls(policy, position)
        growth, replayed = 1.0, as_set(result, DYNAMIC).skus["stock"]
        if planned is not None and replayed.sum() > 0:
            ahead = value * result.by_sku["sku"].map(planned.set_index("sku")["average_stock"])
            growth = max(float(ahead.fillna(replayed).sum() / replayed.sum()), 1.0)
        uncounted = int((on_hand.isna() & (value > 0)).sum())
        return cls(policy, position, on_hand.fillna(position.skus["stock"]), uncounted, growth)

    @cached_property
    def from_on_hand(self) -> bool:
        """Whether stock is measured from what is on hand: so it is where that flatters less."""
        held = math.inf if self.on_hand is None else float(self.on_hand.sum())
        return held < self.growth * self.position.stock

    @property
    def stock_by_sku(self) -> pd.Series:
        counted = self.on_hand if self.from_on_hand else None
        return self.position.skus["stock"] if counted is None else counted

    @property
    def stock(self) -> float:
        return float(self.stock_by_sku.sum())

    def would_hold(self, position: Position) -> pd.Series:
        """By SKU, the stock to set beside `stock_by_sku`."""
        return position.skus["stock"] * (self.growth if self.from_on_hand else 1.0)


@dataclass(frozen=True, eq=False)
class Change:
    """From today to a position. Cost is per period."""

    today: Today
    position: Position

    @cached_property
    def stock(self) -> Estimate:
        return _of_total(self.today.would_hold(self.position), self.today.stock_by_sku)

    @cached_property
    def replayed_stock(self) -> Estimate:
        """Against today's policy, whatever is on hand."""
        return _of_total(self.position.skus["stock"], self.today.position.skus["stock"])

    @cached_property
    def cost(self) -> Estimate:
        return _of_total(self.position.skus["cost"], self.today.position.skus["cost"])

    @cached_property
    def service(self) -> Estimate:
        new, old = self.position, self.today.position
        if new.service is None or old.service is None:
            return Estimate(math.nan, None, math.inf)
        after, before = (
            (p.skus["served"] - (p.service or 0.0) * p.skus["weight"]) / p.skus["weight"].sum()
            for p in (new, old)
        )
        return Estimate(new.service - old.service, _margin(after - before), SAME_SERVICE)

    @property
    def keeps_service(self) -> bool:
        """Whether service is today's, or as little above it as the steps of a target allow."""
        above = probit(self.position.service) - probit(self.today.position.service)
        return self.service.sign == 0 or 0 < above <= NEAR_SERVICE

    @property
    def keeps_stock(self) -> bool:
        return self.stock.sign == 0 or -NEAR_STOCK * self.today.stock <= self.stock.amount < 0

    @property
    def loses_service(self) -> pd.Series:
        """By SKU, whether its service falls well under today's."""
        fall = self.today.position.service_by_sku - self.position.service_by_sku
        return fall > WELL_UNDER + 1e-9

    @cached_property
    def stock_by_sku(self) -> pd.Series:
        return self.today.would_hold(self.position) - self.today.stock_by_sku

    @property
    def stock_by_kind(self) -> dict[str, float]:
        """The parts add up to `stock`. "on hand" is what the replay alone does not explain."""
        new, old = (p.skus["cycle_stock"].sum() for p in (self.position, self.today.position))
        parts = {"safety": self.replayed_stock.amount - (new - old), "cycle": new - old}
        if self.today.from_on_hand:
            parts["on hand"] = self.stock.amount - self.replayed_stock.amount
        return parts


def probit(share: float | None) -> float:
    """Service on the scale of a safety factor. Without a cycle to measure, nothing ran out."""
    return NormalDist().inv_cdf(min(max(1.0 if share is None else share, 1e-6), 1 - 1e-6))


def _of_total(new: pd.Series, old: pd.Series) -> Estimate:
    """The interval is that of the ratio of the totals, times today's total."""
    after, before = float(new.sum()), float(old.sum())
    margin = _margin(new - old * after / before) if before else None
    return Estimate(after - before, margin, SAME_AMOUNT * before)


def _margin(residuals: pd.Series) -> float | None:
    """By the delta method, from each SKU's pull on the figure (Cochran 1977, chapter 6)."""
    count = len(residuals)
    if count < FEWEST_SKUS:
        return None
    return 1.96 * math.sqrt(float((residuals**2).sum()) * count / (count - 1))
