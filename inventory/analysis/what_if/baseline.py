"""What every scenario is measured against: dynamic re-order points under today's settings."""

from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from inventory.analysis.compare.comparison import Comparison, compare
from inventory.analysis.compare.summary import Measures, Summary
from inventory.analysis.what_if.start_up import after_start_up, start_up_periods
from inventory.model.portfolio import Portfolio
from inventory.model.supply import Supply
from inventory.pipeline.replaying import well_under_target
from inventory.policies.dynamic import DYNAMIC
from inventory.progress import Progress, part_of, silent
from inventory.settings import Settings

ATTRIBUTES = ("description", "supplier", "abc", "xyz", "demand_class")
_ADDITIVE = ("holding_cost", "ordering_cost", "backorder_cost", "on_hand", "orders")
_MEASURES = ("cost", "csl", "fill_rate", "stock_value", *_ADDITIVE)


@dataclass(frozen=True, eq=False)
class Baseline:
    summary: Summary
    attributes: pd.DataFrame  # indexed by SKU, like `rows`
    rows: pd.DataFrame
    start_up: int  # the first replayed periods, which the opening stock governs

    @classmethod
    def run(
        cls,
        portfolio: Portfolio,
        settings: Settings,
        supply: Supply | None,
        progress: Progress = silent,
    ) -> "Baseline":
        step = part_of(progress, 0, 1, "Replaying the baseline")
        return cls.of(compare(portfolio, settings, supply, progress=step, equal_service=False))

    @classmethod
    def of(cls, comparison: Comparison) -> "Baseline":
        attributes = comparison.by_sku.set_index("sku")[list(ATTRIBUTES)]
        start_up = start_up_periods(comparison)
        rows = policy_rows(comparison, DYNAMIC.name, start_up)
        return cls(comparison.summary, attributes, rows, start_up)

    @property
    def measures(self) -> Measures:
        return self.summary.policies[DYNAMIC.name]

    @property
    def stock_measure(self) -> str:
        """Stock is measured by its value, or in units where no SKU has a unit cost."""
        return "on_hand" if self.measures.stock_value is None else "stock_value"

    @property
    def unpriced(self) -> int:
        """How many SKUs are missing from the stock value."""
        lacking = int(self.rows["stock_value"].isna().sum())
        return lacking if self.stock_measure == "stock_value" else 0

    @property
    def service_measure(self) -> str:
        """What the target is set in: a field of both Settings and Measures."""
        return "fill_rate" if self.summary.settings.target == "fill-rate" else "csl"

    def target_settings(self, target: float) -> dict[str, object]:
        """The change of settings that gives all SKUs this target."""
        aim = "fill-rate" if self.service_measure == "fill_rate" else "csl"
        return {"allocate": False, "target": aim, self.service_measure: target}

    def to_dict(self) -> dict[str, Any]:
        """How the JSON of every what-if command begins."""
        summary = self.summary.to_dict()
        return {
            **{key: summary[key] for key in ("skus", "left_out", "notes", "settings", "period")},
            "stock_measure": self.stock_measure,
            "start_up_periods": self.start_up,
            "baseline": asdict(self.measures),
        }

    def stock(self, measures: Measures) -> float:
        return float(getattr(measures, self.stock_measure) or 0.0)

    def total(self, rows: pd.DataFrame) -> Measures:
        """The portfolio's figures. One that `rows` leave alone is the baseline's to the digit."""
        before, after = _totals(self.rows), _totals(rows)
        moved = {name: value for name, value in after.items() if value != before[name]}
        return Measures(**asdict(self.measures) | moved)


def policy_rows(comparison: Comparison, policy: str, start_up: int) -> pd.DataFrame:
    """One policy's measures and the replayed demand, indexed by SKU."""
    names = {f"{policy}_{name}": name for name in _MEASURES} | {"replayed_demand": "demand"}
    rows = comparison.by_sku.set_index("sku")[list(names)].rename(columns=names)
    service = (rows["csl"], rows["fill_rate"], comparison.by_sku["target"])
    csl, fill_rate, target = (column.to_numpy(float) for column in service)
    rows["well_under_target"] = well_under_target(csl, fill_rate, target, comparison.settings)
    return rows.assign(**after_start_up(comparison, policy, start_up))


def _totals(rows: pd.DataFrame) -> dict[str, Any]:
    demand = rows["demand"].sum()
    totals = {name: rows[name].sum(min_count=1) for name in ("cost", "stock_value", *_ADDITIVE)}
    totals["csl"] = rows["csl"].mean()
    cycled = rows["demand"][rows["csl"].notna()].sum()
    totals["weighted_csl"] = (rows["csl"] * rows["demand"]).sum() / cycled if cycled else None
    totals["well_under_target"] = rows["well_under_target"].mean()
    totals["fill_rate"] = (rows["fill_rate"] * rows["demand"]).sum() / demand if demand else None
    return {name: None if pd.isna(value) else float(value) for name, value in totals.items()}
