"""Replays of the dynamic policy under other targets, all from one preparation."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from statistics import NormalDist

import numpy as np
import pandas as pd

from inventory.model.portfolio import LeftOut, Portfolio
from inventory.model.supply import Supply
from inventory.pipeline.allocation.attainment import attained, attainment_notes
from inventory.pipeline.allocation.result import Allocation
from inventory.pipeline.allocation.stage import Allocator
from inventory.pipeline.allocation.terms import AllocationTerms
from inventory.pipeline.config import RunConfig
from inventory.pipeline.notes import write_notes
from inventory.pipeline.preparation import Preparation, prepare_locally
from inventory.pipeline.prepared_block import PreparedBlock
from inventory.pipeline.replaying import ReplayedBlock, replay_block
from inventory.policies.base import Policy
from inventory.policies.current import CURRENT
from inventory.policies.dynamic import DYNAMIC
from inventory.progress import Progress, part_of, silent
from inventory.settings import Settings

UNIFORM_TARGETS = (0.5, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98, 0.99, 0.999)
_MOST_KEPT = 40
_NORMAL = NormalDist()


@dataclass(frozen=True)
class Point:
    """A replay's result. Stock and fill rate are measured as the allocation measures them."""

    stock: float
    fill_rate: float
    csl: float | None
    cost: float

    @classmethod
    def of(cls, rows: pd.DataFrame) -> "Point":
        demand, csl = rows["weighted_demand"].sum(), rows["csl"].mean()
        return cls(
            float(rows["stock"].sum()),
            float(1 - rows["weighted_short"].sum() / demand) if demand else 1.0,
            None if math.isnan(csl) else float(csl),
            float(rows["cost"].sum()),
        )


@dataclass(frozen=True, eq=False)
class Trial:
    rows: pd.DataFrame  # numbers for the average period, indexed by SKU
    target: float | None = None  # the one for all SKUs, if there is one
    allocation: Allocation | None = None
    notes: tuple[str, ...] = ()
    current: Point | None = None  # of the levels in the item table, replayed beside it

    @cached_property
    def point(self) -> Point:
        return Point.of(self.rows)


@dataclass(frozen=True, eq=False)
class Trials:
    preparation: Preparation
    allocator: Allocator
    file_notes: tuple[str, ...]
    left_out: tuple[LeftOut, ...]
    _kept: dict[Hashable, Trial] = field(default_factory=dict, repr=False)

    @classmethod
    def of(
        cls,
        portfolio: Portfolio,
        settings: Settings,
        supply: Supply | None,
        progress: Progress = silent,
    ) -> "Trials":
        """The goal in `settings` does not matter."""
        config = RunConfig.for_replay(settings, portfolio.calendar, portfolio.periods, supply)
        preparation = prepare_locally(portfolio, config, part_of(progress, 0, 0.5))
        allocator = Allocator.of(preparation, config, part_of(progress, 0.5, 1))
        left_out = portfolio.left_out + preparation.left_out
        return cls(preparation, allocator, portfolio.notes, left_out)

    @property
    def config(self) -> RunConfig:
        return self.allocator.config

    @cached_property
    def attributes(self) -> pd.DataFrame:
        """What each SKU is, indexed by SKU."""
        pooled, config = self.preparation.pooled, self.config

        def described(block: PreparedBlock) -> list[pd.DataFrame]:
            params = pooled.params(block.screened, config)
            names = ("description", "supplier", "abc", "unit_cost")
            columns = {name: getattr(params, name) for name in names}
            return [pd.DataFrame(columns, pd.Index(block.screened.portfolio.skus, name="sku"))]

        return pd.concat(self.preparation.blocks.total(described))

    def under(self, settings: Settings, progress: Progress = silent) -> Trial:
        """As `compare` replays them. They may differ from the run's only in what they aim at."""
        aim = settings.model_dump(include={"allocate", "target", "fill_rate", "stock_budget"})
        budget = {"stock_budget": aim.pop("stock_budget")}
        chosen = self.config.settings.change(**aim).change(**budget, allocate=settings.allocate)

        def configured() -> RunConfig:
            if chosen.allocate:
                return self.allocator.for_goal(chosen, note_losers=False)
            return replace(self.config, settings=chosen)

        return self._replayed(chosen, configured, progress)

    def uniform(self, target: float, progress: Progress = silent) -> Trial:
        """With one target for all SKUs, within the allocation's floors."""
        configured = partial(self.allocator.at_uniform, target)
        return replace(self._replayed(target, configured, progress), target=target)

    def uniform_reaching(self, fill_rate: float, near: float, progress: Progress) -> Trial | None:
        """The one target for all whose replay has this fill rate, searched from `near`.

        It is read off between two replays. If the lowest target already gives more, it is that
        one, and if the highest gives less there is none.
        """
        targets, tried = UNIFORM_TARGETS, 0

        def attempt(target: float) -> Trial:
            nonlocal tried
            tried += 1
            return self.uniform(target, part_of(progress, 1 - 0.7 ** (tried - 1), 1 - 0.7**tried))

        at = min(int(np.searchsorted(targets, near)), len(targets) - 1)
        while (high := attempt(targets[at])).point.fill_rate < fill_rate:
            if (at := at + 1) == len(targets):
                return None
        while at and (low := attempt(targets[at - 1])).point.fill_rate >= fill_rate:
            at, high = at - 1, low
        if not at:
            return high
        middle = attempt(_between(low, high, fill_rate).target or near)
        ends = (low, middle) if middle.point.fill_rate >= fill_rate else (middle, high)
        return _between(*ends, fill_rate)

    def _replayed(
        self, key: Hashable, configured: Callable[[], RunConfig], progress: Progress
    ) -> Trial:
        if trial := self._kept.get(key):
            return trial
        config, pooled = configured(), self.preparation.pooled
        config = replace(config, settings=config.settings.change(against_refreshed=False))
        step = partial(replay_block, config=config, pooled=pooled)
        blocks = self.preparation.blocks.map(step, part_of(progress, 0, 1, "Replaying targets"))

        def rows(policy: Policy) -> pd.DataFrame:
            return pd.concat(blocks.total(lambda b: [_rows(b, policy, config, pooled.by_value)]))

        current = Point.of(rows(CURRENT)) if CURRENT in config.policies else None
        notes = attainment_notes(attained(blocks, config), config)
        notes += write_notes(blocks.total(lambda block: block.remarks), config)
        if len(self._kept) >= _MOST_KEPT:
            self._kept.clear()
        trial = Trial(rows(DYNAMIC), None, config.allocation, self.file_notes + notes, current)
        self._kept[key] = trial
        return trial


def _rows(block: ReplayedBlock, policy: Policy, config: RunConfig, by_value: bool) -> pd.DataFrame:
    levels, outcome = block.levels, block.outcomes[policy.name]
    terms = AllocationTerms.of(levels.skus, levels.params, config, by_value)
    columns = {
        "target": levels.params.csl,
        "csl": outcome.csl,
        "stock": np.where(terms.unpriced, np.nan, outcome.on_hand * terms.price),
        "cost": outcome.cost,
        "demand": outcome.demand,
        "short": outcome.short,
        "weighted_demand": outcome.demand * terms.weight,
        "weighted_short": outcome.short * terms.weight,
    }
    return pd.DataFrame(columns, pd.Index(levels.skus, name="sku"))


def _between(low: Trial, high: Trial, fill_rate: float) -> Trial:
    assert low.target and high.target
    share = (fill_rate - low.point.fill_rate) / (high.point.fill_rate - low.point.fill_rate)
    z = np.interp(share, (0, 1), [_NORMAL.inv_cdf(end.target or 0.5) for end in (low, high)])
    rows = (low.rows + share * (high.rows - low.rows)).fillna(high.rows)
    target = round(_NORMAL.cdf(float(z)), 3)
    moved = high.rows["target"] == high.target  # the others are at a floor, or their own target
    rows["target"] = high.rows["target"].mask(moved, low.rows["target"].clip(lower=target))
    return Trial(rows, target)
