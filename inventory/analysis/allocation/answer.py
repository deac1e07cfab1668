"""What service by SKU saves against one target for all, and who pays for it in service."""

from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from inventory.analysis.allocation.curve import stock_curve
from inventory.analysis.allocation.trials import Point, Trial, Trials
from inventory.analysis.plan.totals import records
from inventory.model.portfolio import LeftOut, Portfolio
from inventory.model.supply import Supply
from inventory.pipeline.allocation.result import Allocation
from inventory.progress import Progress, part_of, silent
from inventory.settings import Settings

_LOSERS_LISTED = 10


@dataclass(frozen=True, eq=False)
class AllocationAnswer:
    """Both sides are replayed. `uniform` is one target for all SKUs, with the same fill rate.

    Where no such target reaches it, `uniform` is the highest one and `saving` is None.
    """

    settings: Settings
    allocation: Allocation
    saving: float | None  # a share of the uniform stock; negative where allocation holds more
    trials: Trials = field(repr=False)
    _allocated: Trial = field(repr=False)
    _uniform: Trial = field(repr=False)

    @classmethod
    def of(
        cls, trials: Trials, settings: Settings, progress: Progress = silent
    ) -> "AllocationAnswer":
        own = trials.under(settings, part_of(progress, 0, 0.25))
        allocation = own.allocation
        assert allocation
        uniform: Trial | None = Trial(own.rows, allocation.uniform_target)
        if not allocation.is_uniform:
            near, rest = allocation.uniform_target, part_of(progress, 0.25, 1)
            uniform = trials.uniform_reaching(own.point.fill_rate, near, rest)
        saving = None
        if uniform:
            saving = 1 - own.point.stock / uniform.point.stock if uniform.point.stock else 0.0
        settings = settings.change(currency=trials.config.settings.currency)
        return cls(settings, allocation, saving, trials, own, uniform or trials.uniform(0.999))

    @property
    def allocated(self) -> Point:
        return self._allocated.point

    @property
    def uniform(self) -> Point:
        return self._uniform.point

    @property
    def uniform_target(self) -> float:
        assert self._uniform.target
        return self._uniform.target

    @property
    def skus(self) -> int:
        return len(self._allocated.rows)

    @property
    def notes(self) -> tuple[str, ...]:
        return self._allocated.notes

    @property
    def left_out(self) -> tuple[LeftOut, ...]:
        return self.trials.left_out

    @cached_property
    def by_sku(self) -> pd.DataFrame:
        """Each SKU's target and what it achieved, beside `uniform_` ones. Most units lost first."""
        table = self.trials.attributes.assign(demand=self._allocated.rows["demand"])
        for name in ("target", "csl", "fill_rate", "stock"):
            for prefix, trial in (("", self._allocated), ("uniform_", self._uniform)):
                table[prefix + name] = _with_fill_rate(trial.rows)[name]
        table["more_short"] = self._allocated.rows["short"] - self._uniform.rows["short"]
        return table.sort_values("more_short", ascending=False, kind="stable").reset_index()

    @cached_property
    def losers(self) -> pd.DataFrame:
        """The rows of `by_sku` whose target is lower than the uniform one."""
        return self.by_sku[self.by_sku["target"] < self.by_sku["uniform_target"]]

    @cached_property
    def by_class(self) -> pd.DataFrame:
        """By ABC class. `target` is the mean, and `lower` counts the class's losers."""
        classes, rows = self.trials.attributes["abc"], []
        for name, own in self._allocated.rows.groupby(classes):
            uniform, targets = self._uniform.rows[classes == name], own["target"]
            row = {"abc": name, "skus": len(own), "lower": (targets < uniform["target"]).sum()}
            row |= {"target": targets.mean(), "lowest_target": targets.min()}
            for measure in ("csl", "fill_rate", "stock"):
                row[measure] = getattr(Point.of(own), measure)
                row[f"uniform_{measure}"] = getattr(Point.of(uniform), measure)
            rows.append(row)
        return pd.DataFrame(rows).astype({"csl": float, "uniform_csl": float})

    def curve(self, progress: Progress = silent) -> pd.DataFrame:
        """Stock against fill rate, for a range of uniform targets and of allocated goals."""
        return stock_curve(self.trials, progress)

    def to_dict(self) -> dict[str, Any]:
        """What `inventory allocate --format json` prints."""
        return {
            "skus": self.skus,
            "left_out": [entry._asdict() for entry in self.left_out],
            "notes": list(self.notes),
            "settings": self.settings.model_dump(),
            "allocation": asdict(self.allocation),
            "allocated": asdict(self.allocated),
            "uniform": {"target": self.uniform_target} | asdict(self.uniform),
            "saving": self.saving,
            "lower": len(self.losers),
            "by_class": records(self.by_class),
            "losers": records(self.losers.head(_LOSERS_LISTED)),
        }


def allocate(
    portfolio: Portfolio, settings: Settings, supply: Supply | None, progress: Progress = silent
) -> AllocationAnswer:
    """For the fill rate or the stock budget in `settings`."""
    settings = settings.change(allocate=True)
    trials = Trials.of(portfolio, settings, supply, part_of(progress, 0, 0.4))
    return AllocationAnswer.of(trials, settings, part_of(progress, 0.4, 1))


def _with_fill_rate(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(fill_rate=1 - rows["short"] / rows["demand"].where(rows["demand"] > 0))
