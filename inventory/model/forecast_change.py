"""A planner's change to the forecast (a forecast override): for which SKUs, when, and how much."""

from collections.abc import Mapping
from datetime import date
from typing import Any, Literal, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from inventory.arrays import Flags, Floats, Ints
from inventory.errors import InputError
from inventory.model.calendar import Calendar, Unit
from inventory.settings import explain

Scope = Literal[
    "sku", "product", "location", "supplier", "abc", "xyz", "demand_class", "prefix", "all"
]
Kind = Literal["percent", "add", "set"]
Moment = date | int  # a day, or the number of an undated period
Groups = Mapping[str, Any]  # by scope: what each SKU belongs to

GROUP_NAMES: dict[Scope, str] = {
    "sku": "",
    "product": "product ",
    "location": "location ",
    "supplier": "supplier ",
    "abc": "ABC class ",
    "xyz": "XYZ class ",
    "demand_class": "demand class ",
    "prefix": "codes that begin with ",
    "all": "all SKUs",
}
LARGEST = 1e9  # beyond this a figure is a slip of the hand


class ForecastChange(BaseModel):
    """From `first` to `last`, both included, for each of the SKUs whose `scope` is `name`.

    `size` is a percentage, or units in each `per`. So it means the same whatever the length of
    the data's periods, and wherever they begin.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    scope: Scope = "sku"
    name: str = ""
    first: Moment
    last: Moment
    kind: Kind
    size: float = Field(ge=-LARGEST, le=LARGEST, description="a number of at most 9 digits")
    per: Unit
    reason: str

    def __init__(self, **options: Any) -> None:
        try:
            super().__init__(**options)
        except ValidationError as error:
            raise InputError(explain(error, type(self))) from None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if isinstance(self.first, date) != isinstance(self.last, date):
            raise ValueError("Give its first and last period both as dates, or both as numbers.")
        if tick(self.last) < tick(self.first):
            raise ValueError("It ends before it begins. Correct its first or its last period.")
        if (self.scope == "all") != (not self.name):
            raise ValueError("Name the SKU or group that it is for, or no name for all SKUs.")
        if self.size < {"percent": -100, "set": 0, "add": -LARGEST}[self.kind]:
            raise ValueError("A forecast cannot fall below 0. Enter at least -100%, or 0 units.")
        if self.size == 0 and self.kind != "set":
            raise ValueError("A change by 0 changes nothing. Enter how much demand will move.")
        if not self.reason.strip():
            raise ValueError("Give a reason, so that you can tell later what you knew.")
        return self

    @property
    def whom(self) -> str:
        return GROUP_NAMES[self.scope] + self.name

    @property
    def how(self) -> str:
        if self.kind == "percent":
            return f"{self.size:+,.10g}%"
        size = f"to {self.size:,.10g}" if self.kind == "set" else f"{self.size:+,.10g}"
        return f"{size} a {self.per}" + " for each SKU" * (self.scope != "sku")

    @property
    def when(self) -> str:
        first, last = self.first, self.last
        if not isinstance(first, date):
            return f"period {first}" if first == last else f"periods {first} to {last}"
        return str(first) if first == last else f"{first} to {last}"

    def __str__(self) -> str:
        return f"{self.whom}, {self.how}, {self.when} ({self.reason})"

    def covers(self, groups: Groups) -> Flags:
        """Codes must be exact, since two may differ in case alone. Other names need not be."""
        if self.scope in ("sku", "product"):
            return np.asarray(np.asarray(groups[self.scope], dtype=object) == self.name)
        name = self.name.casefold()
        if self.scope in ("prefix", "all"):
            return np.array([code.casefold().startswith(name) for code in groups["product"]], bool)
        return np.array([str(group).casefold() == name for group in groups[self.scope]], bool)

    def periods(self, calendar: Calendar) -> range:
        """Those that it touches: none if it has dates and the calendar has not, or the reverse."""
        first, last = period_of(self.first, calendar), period_of(self.last, calendar)
        return range(0) if first is None or last is None else range(first, last + 1)

    def terms(
        self, calendar: Calendar, periods: range, since: date | None = None
    ) -> tuple[Floats, Floats]:
        """By period: the factor on the forecast, and the units added after that.

        A period that is partly covered changes by the share of its days. Days before `since` do
        not count, so the period then under way changes as its remaining days do.
        """
        if not self.periods(calendar):
            return np.ones(len(periods)), np.zeros(len(periods))
        edges = period_edges(calendar, periods)
        ticks, starts = np.arange(edges[0], edges[-1]), edges[:-1] - edges[0]
        left = ticks >= (tick(since) if since else edges[0])
        covered = left & (ticks >= tick(self.first)) & (ticks <= tick(self.last))
        counted = np.maximum(np.add.reduceat(left * 1.0, starts), 1)
        share = np.add.reduceat(covered * 1.0, starts) / counted
        if self.kind == "percent":
            return 1 + share * self.size / 100, np.zeros(len(periods))
        lengths = _days_in(self.per, ticks) if calendar.start else 1.0
        pers = np.add.reduceat(covered / lengths, starts) * np.diff(edges) / counted
        return 1 - share * (self.kind == "set"), self.size * pers.round(12)


def changed(forecasts: Floats, factor: Floats, added: Floats) -> Floats:
    """With a change's `terms`. What it does not touch stays as it is, and the rest is 0 or more."""
    touched = (factor != 1) | (added != 0)
    return np.where(touched, np.maximum(np.nan_to_num(forecasts) * factor + added, 0.0), forecasts)


def tick(moment: Moment) -> int:
    """Its place on a line of days, or of undated periods."""
    return moment.toordinal() if isinstance(moment, date) else moment


def period_edges(calendar: Calendar, periods: range) -> Ints:
    """The tick at which each period begins, and that which follows the last."""
    return np.array([tick(edge) for edge in calendar.axis(periods.start, periods.stop + 1)])


def period_of(moment: Moment, calendar: Calendar) -> int | None:
    if not isinstance(moment, date):
        return None if calendar.start else moment - calendar.first_number
    place = calendar.position(moment)
    return None if place is None else int(np.floor(place))


def span_of(calendar: Calendar, periods: range) -> dict[str, Any]:
    """The `first`, `last` and `per` of a change to these periods."""
    first, after = (calendar.axis(at, at + 1)[0] for at in (periods.start, periods.stop))
    last = date.fromordinal(tick(after) - 1) if calendar.start else tick(after) - 1
    return {"first": first, "last": last, "per": calendar.unit}


def _days_in(unit: Unit, ordinals: Ints) -> Floats:
    """For each day, the length of the period that holds it."""
    if unit not in ("month", "quarter"):
        return np.full(len(ordinals), Calendar(unit).days or 1.0)
    step = 3 if unit == "quarter" else 1
    days = (ordinals - date(1970, 1, 1).toordinal()).astype("datetime64[D]")
    months = days.astype("datetime64[M]").astype(np.int64) // step * step
    opens, closes = (m.astype("datetime64[M]").astype(days.dtype) for m in (months, months + step))
    return (closes - opens).astype(float)
