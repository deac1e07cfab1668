"""Scenarios beside their baseline. Costs are per period, and what is unknown is None or NaN."""

from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from inventory.analysis.compare.summary import Measures
from inventory.analysis.what_if.baseline import Baseline
from inventory.analysis.what_if.descriptions import describe
from inventory.analysis.what_if.scenario import Scenario

BASELINE = "Baseline"
_HEADLINE = ("cost", "stock", "csl", "fill_rate")
_PARTS = ("holding_cost", "ordering_cost", "backorder_cost")


@dataclass(frozen=True, eq=False)
class ScenarioResult:
    """Where the scenario could not be run, `problem` says why and `measures` is None."""

    scenario: Scenario
    baseline: Baseline
    measures: Measures | None = None
    rows: pd.DataFrame | None = None  # of the SKUs that it applies to
    notes: tuple[str, ...] = ()
    problem: str = ""

    @property
    def name(self) -> str:
        return self.scenario.name

    @property
    def description(self) -> str:
        summary = self.baseline.summary
        return describe(self.scenario, summary.calendar.unit, summary.settings.currency)

    @property
    def skus(self) -> int:
        """How many SKUs it applies to."""
        return 0 if self.rows is None else len(self.rows)

    def change(self, measure: str) -> float | None:
        """Scenario less baseline, for a field of Measures or for "stock"."""
        name = self.baseline.stock_measure if measure == "stock" else measure
        after, before = getattr(self.measures, name, None), getattr(self.baseline.measures, name)
        return None if after is None or before is None else after - before

    def later_change(self, measure: str) -> float | None:
        """The change in "cost" or "stock" without the start-up. None where that would say
        nothing: in a very short replay, or where chosen periods' demand is the question."""
        if self.rows is None or (self.scenario.demand_factor != 1 and self.scenario.demand_periods):
            return None
        column = f"later_{self.baseline.stock_measure if measure == 'stock' else measure}"
        change = (self.rows[column] - self.baseline.rows[column]).sum()
        return float(change) if self.baseline.start_up else None

    @property
    def by_sku(self) -> pd.DataFrame:
        """The SKUs that it applies to: sku, description, supplier, abc, then `X`, `baseline_X`
        and `X_change` for cost, stock, csl and fill_rate. The largest cost changes come first."""
        after = self.baseline.rows.iloc[:0] if self.rows is None else self.rows
        before = self.baseline.rows.loc[after.index]
        table = self.baseline.attributes.loc[after.index, ["description", "supplier", "abc"]].copy()
        for name in _HEADLINE:
            column = self.baseline.stock_measure if name == "stock" else name
            table[f"baseline_{name}"], table[name] = before[column], after[column]
            table[f"{name}_change"] = after[column] - before[column]
        order = [f"{name}_change" for name in _HEADLINE]
        return table.sort_values(order, key=abs, ascending=False).reset_index()

    def movers(self, most: int | None = 10) -> pd.DataFrame:
        """The first rows of `by_sku`, without the SKUs that stay as they were."""
        table = self.by_sku
        moved = (table[[f"{name}_change" for name in _HEADLINE]].abs() > 0).any(axis=1)
        return table[moved].iloc[:most].reset_index(drop=True)

    def to_dict(self) -> dict[str, Any]:
        measures = asdict(self.measures) if self.measures else None
        movers = self.movers()
        return {
            "name": self.name,
            "description": self.description,
            "definition": self.scenario.model_dump(mode="json", exclude_defaults=True),
            "problem": self.problem or None,
            "notes": list(self.notes),
            "skus": self.skus,
            "measures": measures,
            "change": measures and {name: self.change(name) for name in measures},
            "change_after_start_up": {name: self.later_change(name) for name in ("cost", "stock")},
            "movers": movers.astype(object).where(movers.notna(), None).to_dict("records"),
        }


@dataclass(frozen=True, eq=False)
class WhatIf:
    baseline: Baseline
    scenarios: tuple[ScenarioResult, ...]

    @property
    def table(self) -> pd.DataFrame:
        """The baseline's row, then each scenario's: scenario, description, skus, `X` and
        `X_change` for cost, stock, csl and fill_rate, the cost's parts, problem and notes.

        `stock` is in the measure that `baseline.stock_measure` names.
        """
        base = self.baseline
        first = ScenarioResult(Scenario(name=BASELINE), base, base.measures, base.rows)
        table = pd.DataFrame([self._row(result) for result in (first, *self.scenarios)])
        table.loc[0, "description"] = "Dynamic re-order points under the current settings."
        return table.astype(dict.fromkeys(table.columns[3:-2], float))

    @property
    def by_sku(self) -> pd.DataFrame:
        """Every scenario's `by_sku`, under a first column `scenario`."""
        results = [result for result in self.scenarios if result.skus]
        results = results or [ScenarioResult(Scenario(name=BASELINE), self.baseline)]
        tables = [result.by_sku.assign(scenario=result.name) for result in results]
        table = pd.concat(tables, ignore_index=True)
        return table[["scenario", *table.columns[:-1]]]

    def to_dict(self) -> dict[str, Any]:
        """What `inventory scenarios --format json` prints."""
        return self.baseline.to_dict() | {"scenarios": [each.to_dict() for each in self.scenarios]}

    def _row(self, result: ScenarioResult) -> dict[str, Any]:
        row = {"scenario": result.name, "description": result.description, "skus": result.skus}
        for name in _HEADLINE:
            field = self.baseline.stock_measure if name == "stock" else name
            row[name] = getattr(result.measures, field, None)
            row[f"{name}_change"] = result.change(name)
        row |= {name: getattr(result.measures, name, None) for name in _PARTS}
        return row | {"problem": result.problem, "notes": " ".join(result.notes)}
