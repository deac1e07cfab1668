"""The few answers that decide a result, in a planner's units, and the settings that they make."""

from typing import Any, NamedTuple

import pandas as pd

from inventory.errors import InputError
from inventory.lead_time import DAYS_IN, parse_lead_time
from inventory.model.currency import currency_code
from inventory.model.supply import Supply
from inventory.project.model import Project
from inventory.settings import SETTINGS, USUAL_HOLDING_RATE


class Basics(NamedTuple):
    """None leaves a setting as it is. `unit_cost` stands in for SKUs that have none."""

    lead_time_days: float | None = None
    order_every_days: float | None = None
    currency: str | None = None
    unit_cost: float | None = None
    holding_rate: float | None = None
    ordering_cost: float | None = None

    @classmethod
    def known(cls, project: Project) -> "Basics":
        """What the planner has set, or else what is typical in the files."""
        settings, supply = project.settings, project.supply
        period_days = project.portfolio.calendar.days
        items = pd.DataFrame() if supply.items is None else supply.items

        def typical(column: str) -> float | None:
            return _median(items[column]) if column in items else None

        def days(text: str) -> float | None:
            time = parse_lead_time(text)
            length = DAYS_IN.get(time.unit, period_days)
            return length and round(time.mean * length, 1)

        untouched = project.portfolio.calendar.unit != "period" and settings.assumes_lead_time
        rate = settings.holding_rate or typical("holding_rate")
        cost, per_year = typical("unit_cost"), project.portfolio.calendar.per_year
        if "holding_cost" not in settings.assumed_costs and per_year:
            cost = round(settings.holding_cost * per_year / (rate or USUAL_HOLDING_RATE), 6)
        elif "currency" in items and items["currency"].nunique() > 1:
            cost = None
        own_ordering = "ordering_cost" not in settings.assumed_costs
        return cls(
            _lead_days(supply, period_days) if untouched else days(settings.lead_time),
            days(settings.order_every) if settings.order_every else typical("order_every"),
            _currency(items, settings.currency),
            cost,
            rate,
            settings.ordering_cost if own_ordering else typical("ordering_cost"),
        )

    def as_settings(self, project: Project) -> dict[str, Any]:
        """A lead time or interval that is only confirmed keeps its spread and its unit."""
        settings, known = project.settings, Basics.known(project)
        changes: dict[str, Any] = {"currency": self.currency, "ordering_cost": self.ordering_cost}
        new_lead = self.lead_time_days != known.lead_time_days or settings.assumes_lead_time
        if self.lead_time_days is not None and new_lead:
            changes["lead_time"] = f"{self.lead_time_days:.12g}d"
        new_wait = self.order_every_days != known.order_every_days or not settings.order_every
        if self.order_every_days is not None and new_wait:
            changes["order_every"] = f"{self.order_every_days:.12g}d"
        new_cost = (self.unit_cost, self.holding_rate) != (known.unit_cost, known.holding_rate)
        # The files' unit cost alone says nothing of the rate, which then stays assumed.
        if new_cost or (self.holding_rate and "holding_cost" in settings.assumed_costs):
            changes |= self._holding(project)
        return {name: value for name, value in changes.items() if value is not None}

    def _holding(self, project: Project) -> dict[str, float | None]:
        if self.unit_cost is None:
            if self.holding_rate and not skus_with(project, "unit_cost"):
                raise InputError("A holding rate is a share of the unit cost. Enter that too.")
            return {"holding_rate": self.holding_rate}
        per_year = project.portfolio.calendar.per_year
        if per_year is None or self.unit_cost <= 0:
            raise InputError("A unit cost must be above 0, and needs periods of known length.")
        rate = USUAL_HOLDING_RATE if self.holding_rate is None else self.holding_rate
        return {"holding_rate": rate, "holding_cost": self.unit_cost * rate / per_year}


def skus_with(project: Project, column: str) -> int:
    """How many SKUs the files give a value of their own."""
    supply = project.supply
    own = set() if supply.items is None else set(supply.items["sku"][supply.items[column].notna()])
    if column == "lead_time" and supply.receipts is not None:
        own |= set(supply.receipts["sku"])
    return len(own.intersection(project.portfolio.skus))


def _median(values: pd.Series) -> float | None:
    return float(values.median()) if values.notna().any() else None


def _lead_days(supply: Supply, period_days: float | None) -> float | None:
    days = None if supply.receipts is None else _median(supply.receipts["days"])
    if days is None and supply.items is not None:
        lengths = supply.items["lead_time_unit"].map(DAYS_IN | {"periods": period_days})
        days = _median(supply.items["lead_time"] * lengths.astype(float))
    return days and round(days, 1)


def _currency(items: pd.DataFrame, chosen: str) -> str:
    """The files' own, if they have just one, or one at rate 1, and the planner has chosen none."""
    named = set(items["currency"][items["unit_cost"].notna()]) if "currency" in items else set()
    if len(named) > 1:
        rates, present = items["exchange_rate"], items["currency"] == currency_code(chosen)
        named = set(items["currency"][rates == 1]) - {""}
        if (rates[present].fillna(1) == 1).any():
            return chosen
    only = named.pop() if len(named) == 1 else ""
    return only if only and chosen == SETTINGS["currency"].default else chosen
