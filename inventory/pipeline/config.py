"""One run's configuration, under which every block of SKUs is worked on."""

import math
from dataclasses import dataclass, replace

import numpy as np

from inventory.errors import InputError
from inventory.lead_time import parse_lead_time, periods_in
from inventory.model.calendar import Calendar
from inventory.model.supply import Supply
from inventory.pipeline.adjustment import UNCHANGED, Adjustment
from inventory.pipeline.allocation.result import Allocation
from inventory.pipeline.item_master import ItemMaster
from inventory.policies.base import Policy
from inventory.policies.demand_forecast import lot_horizon
from inventory.policies.parameters import ItemParameters
from inventory.policies.registry import POLICIES
from inventory.settings import Settings


@dataclass(frozen=True, eq=False)
class RunConfig:
    """Decisions are made for the periods from `history` up to `history + decisions`.

    In a replay they lie inside the data. In a plan they follow it, and `history` is all of it.
    A plan's first decision comes `elapsed` periods after the data ends.
    """

    settings: Settings
    calendar: Calendar
    periods: int
    history: int
    decisions: int
    items: ItemMaster
    adjustment: Adjustment = UNCHANGED
    elapsed: float = 0.0
    allocation: Allocation | None = None  # once service by SKU has set the targets in `items`

    @classmethod
    def for_replay(
        cls,
        settings: Settings,
        calendar: Calendar,
        periods: int,
        supply: Supply | None,
        adjustment: Adjustment = UNCHANGED,
    ) -> "RunConfig":
        history = settings.history or periods // 2
        if history >= periods:
            raise InputError(
                f"A history of {history} {calendar.unit}s leaves none of the file's {periods} to "
                f"replay. Choose a history of at most {periods - 1}."
            )
        items = ItemMaster.of(supply, calendar, settings.currency)
        settings = settings.change(history=max(history, 2), currency=items.currency)
        return cls(settings, calendar, periods, history, periods - history, items, adjustment)

    @classmethod
    def for_plan(
        cls, settings: Settings, calendar: Calendar, periods: int, supply: Supply | None, ahead: int
    ) -> "RunConfig":
        items = ItemMaster.of(supply, calendar, settings.currency)
        return cls(
            settings.change(currency=items.currency), calendar, periods, periods, ahead, items
        )

    def __post_init__(self) -> None:
        lead = parse_lead_time(self.settings.lead_time)
        longest = lead.values[-1] * periods_in(lead.unit, self.calendar.days)
        # Two windows of the lead time plus one period are the fewest that have a deviation.
        needed = 2 if self.settings.model == "given" else math.ceil(longest - 1e-9) + 2
        if self.history < needed:
            raise InputError(
                f"The history is too short for the lead time: {self.history} "
                f"{self.calendar.unit}s, where a lead time of up to {longest:.3g} needs {needed}. "
                "Use more periods as history (--history), bring a longer file, or shorten the "
                "lead time."
            )

    @property
    def policies(self) -> list[Policy]:
        """Those that this run compares."""
        has_current = self.items.has_current_settings
        return [policy for policy in POLICIES if policy.takes_part(self.settings, has_current)]

    @property
    def is_plan(self) -> bool:
        return self.history == self.periods

    @property
    def decided(self) -> slice:
        return slice(self.history, self.history + self.decisions)

    @property
    def horizon(self) -> int:
        return lot_horizon(self.calendar)

    @property
    def labels(self) -> list[str]:
        """Of the periods decided on."""
        first = self.history + int(self.elapsed)
        return self.calendar.labels(first, first + self.decisions)

    @property
    def from_the_data(self) -> "RunConfig":
        """What to prepare: every period from the end of the data to the end of the plan."""
        return replace(self, decisions=self.decisions + math.ceil(self.elapsed), elapsed=0.0)

    def longest_wait(self, params: ItemParameters) -> int:
        """The most whole periods between one decision and the next chance to order."""
        wait = params.review.max(initial=1.0)
        if self.settings.policy == "periodic":
            given = not np.isnan(params.order_every).all()
            wait = (self.settings.review_every or self.horizon) + given * math.ceil(wait)
        return math.ceil(wait + self.is_plan * self.items.closures.longest)
