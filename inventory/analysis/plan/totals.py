"""A plan's portfolio figures, added up over its blocks. What is unknown is None."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from inventory.analysis.plan.block import PlannedBlock
from inventory.analysis.plan.exceptions import KINDS
from inventory.analysis.plan.suppliers.notes import missing_figures
from inventory.analysis.plan.suppliers.table import SupplierSums, supplier_sums
from inventory.analysis.plan.suppliers.terms import Terms
from inventory.analysis.plan.warnings import broken_rules
from inventory.arrays import Floats
from inventory.blocks import Additive
from inventory.model.calendar import Calendar
from inventory.model.portfolio import LeftOut
from inventory.pipeline.notes import Remarks, remarks
from inventory.settings import Settings

LARGE_ORDER_YEARS = 2


@dataclass(frozen=True)
class KnownSum(Additive):
    """The sum and the number of the values that are not NaN."""

    total: float
    count: int

    @classmethod
    def of(cls, values: Floats) -> "KnownSum":
        return cls(float(np.nansum(values)), int((~np.isnan(values)).sum()))


@dataclass(frozen=True, eq=False)
class PlanSums(Additive):
    figures: dict[str, KnownSum]
    suppliers: SupplierSums
    unconverted: dict[str, KnownSum]  # the value of orders, by currency
    edited: list[str]
    flagged: int
    unpriced_exceptions: int
    remarks: Remarks


@dataclass(frozen=True)
class Totals:
    skus_with_stock: int
    order_lines: int
    order_units: float
    order_value: float | None  # of the lines that have a unit cost
    unpriced_lines: int
    edited_lines: int
    flagged_lines: int  # edits that break an MOQ or a pack size
    stock_value: float | None  # on hand
    safety_stock_value: float | None
    exceptions: dict[str, int]
    exception_money: dict[str, float]
    unpriced_exceptions: int
    skus_with_current: int
    compared_skus: int  # with a unit cost as well; the figures below are theirs
    current_stock_value: float | None  # on average, under today's settings
    stock_value_change: float | None
    reorder_point_value_change: float | None
    other_currencies: dict[str, float]  # the value of orders that no rate converts
    other_currency_lines: int  # they are among the unpriced lines
    long_overdue_skus: int  # with open orders that are not counted for that reason
    added_lines: int  # added or raised for their supplier's order, and not edited since
    added_value: float | None
    added_holding_cost: float | None  # until they would have been ordered
    held_lines: int  # cut, or held back whole
    held_value: float | None
    uncosted_changes: int  # lines that one of those three amounts leaves out

    @classmethod
    def of(cls, sums: PlanSums) -> "Totals":
        def known(name: str) -> float | None:
            return sums.figures[name].total if sums.figures[name].count else None

        return cls(
            skus_with_stock=sums.figures["on_hand"].count,
            order_lines=sums.figures["order_units"].count,
            order_units=known("order_units") or 0.0,
            order_value=known("order_value"),
            unpriced_lines=sums.figures["order_units"].count - sums.figures["order_value"].count,
            edited_lines=len(sums.edited),
            flagged_lines=sums.flagged,
            stock_value=known("stock_value"),
            safety_stock_value=known("safety_stock_value"),
            exceptions={kind: sums.figures[f"{kind} units"].count for kind in KINDS},
            exception_money={kind: known(kind) or 0.0 for kind in KINDS},
            unpriced_exceptions=sums.unpriced_exceptions,
            skus_with_current=sums.figures["current"].count,
            compared_skus=sums.figures["stock_value_change"].count,
            current_stock_value=known("current_stock_value"),
            stock_value_change=known("stock_value_change"),
            reorder_point_value_change=known("reorder_point_value_change"),
            other_currencies={
                code: sums.unconverted[code].total for code in sorted(sums.unconverted)
            },
            other_currency_lines=sum(value.count for value in sums.unconverted.values()),
            long_overdue_skus=sums.remarks["long overdue"].count
            if "long overdue" in sums.remarks
            else 0,
            added_lines=sums.figures["added_units"].count,
            added_value=known("added_value"),
            added_holding_cost=known("added_holding_cost"),
            held_lines=sums.figures["held_units"].count,
            held_value=known("held_value"),
            uncosted_changes=sums.figures["uncosted_changes"].count,
        )


@dataclass(frozen=True, eq=False)
class PlanSummary:
    settings: Settings
    calendar: Calendar
    history: int  # the number of periods in the data
    periods: int  # the number planned
    skus: int
    left_out: tuple[LeftOut, ...]
    notes: tuple[str, ...]
    totals: Totals
    by_supplier: pd.DataFrame
    unmet_terms: tuple[str, ...]  # they are among the notes
    as_of: date | None

    @property
    def start(self) -> date | None:
        """The first day planned. Stock and open orders are taken as of that morning."""
        return self.as_of or self.calendar.first_day(self.history)

    @property
    def first_period(self) -> int:
        return int(self.calendar.position(self.as_of) or 0) if self.as_of else self.history

    @property
    def labels(self) -> list[str]:
        return self.calendar.labels(self.first_period, self.first_period + self.periods)

    def to_dict(self) -> dict[str, Any]:
        return {
            "skus": self.skus,
            "left_out": [entry._asdict() for entry in self.left_out],
            "notes": list(self.notes),
            "settings": self.settings.model_dump(),
            "period": self.calendar.unit,
            "start": self.start.isoformat() if self.start else None,
            "periods": self.labels,
            "totals": asdict(self.totals),
            "suppliers": records(self.by_supplier),
        }


def block_sums(block: PlannedBlock, calendar: Calendar, terms: Mapping[str, Terms]) -> PlanSums:
    stock, params, attributes, found = (
        block.stock,
        block.stock.params,
        block.by_sku,
        block.exceptions,
    )
    cost, ordered = params.unit_cost, stock.quantity > 0
    units, value = stock.quantity[ordered], (stock.quantity * cost)[ordered]
    money, kinds = found["money"].to_numpy(), found["kind"].to_numpy(object)
    change, early = stock.consolidation * np.isnan(stock.edited), block.changes["holding_cost"]
    added, held = change > 0, change < 0
    figures = {
        "on_hand": stock.free.units,
        "order_units": units,
        "order_value": value,
        "stock_value": params.on_hand.clip(0) * cost,
        "safety_stock_value": stock.safety_stock[:, 0].clip(0) * cost,
        "current": params.current_reorder_point,
        "current_stock_value": attributes["current_average_stock"].to_numpy() * cost,
        "stock_value_change": attributes["stock_value_change"].to_numpy(),
        "reorder_point_value_change": attributes["reorder_point_value_change"].to_numpy(),
        **{kind: money[kinds == kind] for kind in KINDS},
        **{f"{kind} units": np.ones((kinds == kind).sum()) for kind in KINDS},
        "added_units": change[added],
        "added_value": (change * cost)[added],
        "added_holding_cost": early[added],
        "held_units": -change[held],
        "held_value": -(change * cost)[held],
        "uncosted_changes": change[((added | held) & np.isnan(cost)) | (added & np.isnan(early))],
    }
    cases = {
        "no stock": np.isnan(stock.position),
        "overdue": stock.pipeline.overdue > 0,
        "large": attributes["lasts"].to_numpy() > LARGE_ORDER_YEARS * (calendar.per_year or np.inf),
        "no due date": stock.pipeline.undated,
        "long overdue": stock.pipeline.long_overdue > 0,
        "unconfirmed": stock.pipeline.unconfirmed > 0,
        "warned": (attributes["warning"].to_numpy(object) != "") & ~ordered,
        "not bought": ~stock.bought,
        "replaced": block.item["successor"] != "",
        "capped": np.isfinite(stock.limits.cover),
        "booked": stock.customer_orders > 0,
        "located": block.item["location"] != "",
        "no shelf life": block.item["shelf_life"] > (np.inf if calendar.days else 0),
        **missing_figures(params, block.item, stock.bought & ~np.isnan(stock.position), terms),
    }
    currency, priced = block.item["currency"], stock.quantity * block.item["price"]
    unconverted = ordered & params.unconverted
    return PlanSums(
        figures={name: KnownSum.of(values) for name, values in figures.items()},
        suppliers=supplier_sums(attributes, block.item, terms),
        unconverted={
            code: KnownSum.of(priced[unconverted & (currency == code)])
            for code in set(currency[unconverted])
        },
        edited=list(block.levels.skus[~np.isnan(stock.edited)]),
        flagged=int((broken_rules(stock) != "").sum()),
        unpriced_exceptions=int((found["valued_at"].to_numpy(object) != "unit cost").sum()),
        remarks=block.levels.remarks | remarks(block.levels.skus, cases),
    )


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows as JSON takes them: ISO dates, and None for what is unknown."""
    dated = {
        name: table[name].dt.strftime("%Y-%m-%d") for name in table if table[name].dtype.kind == "M"
    }
    return table.assign(**dated).astype(object).where(table.notna(), None).to_dict("records")
