"""Making and editing a change, which keeps the forecast of that moment for its score."""

from collections.abc import Sequence
from datetime import date
from functools import partial

import numpy as np
from pydantic import BaseModel, ConfigDict, model_validator

from inventory.analysis.plan.dates import today
from inventory.analysis.plan.history import inherited, successors
from inventory.analysis.plan.plan import Plan
from inventory.errors import InputError
from inventory.model.calendar import Calendar
from inventory.model.forecast_change import ForecastChange, period_edges, span_of
from inventory.model.portfolio import Portfolio
from inventory.pipeline.config import RunConfig
from inventory.pipeline.pooling import Pooled
from inventory.pipeline.preparation import prepare_locally
from inventory.pipeline.prepared_block import PreparedBlock
from inventory.progress import Progress, silent

YEARS_AHEAD = 2  # a mistyped year must not fill the memory


class SavedChange(BaseModel):
    """
    edges: the tick at which each of its periods begins, and that which follows the last.
    forecasts: by SKU and period, with no change at all, as they stood when it was made.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    change: ForecastChange
    made_on: date
    edges: tuple[int, ...]
    forecasts: dict[str, tuple[float, ...]]

    @model_validator(mode="after")
    def _whole(self) -> "SavedChange":
        lengths = {len(values) + 1 for values in self.forecasts.values()}
        if len(self.edges) < 2 or min(np.diff(self.edges)) < 1 or lengths - {len(self.edges)}:
            raise ValueError("a forecast change's periods do not match its forecasts")
        return self


def coming_periods(calendar: Calendar, history: int, plan_day: date | None = None) -> range:
    """Those that a new change may cover: their demand is unknown, and they have not ended."""
    first = max(history, int(calendar.position(plan_day) or 0) if plan_day else 0)
    return range(first, first + YEARS_AHEAD * calendar.year)


def made(
    change: ForecastChange, portfolio: Portfolio, plan: Plan, progress: Progress = silent
) -> SavedChange:
    """`plan` is that of `portfolio`, with or without changes."""
    calendar, periods = portfolio.calendar, change.periods(portfolio.calendar)
    allowed = coming_periods(calendar, portfolio.periods, plan.as_of)
    if not periods or periods.start < allowed.start or periods.stop > allowed.stop:
        raise InputError(
            f"A change is for coming periods, from {calendar.label(allowed[0])} to "
            f"{calendar.label(allowed[-1])}. Choose among those."
        )
    by_sku = plan.by_sku
    covered = change.covers(dict(by_sku))
    if not covered.any():
        raise InputError(f"No SKU in the plan fits {change.whom}. Check the name.")
    # A replaced SKU's demand is scored once, as its successor's.
    skus = frozenset(by_sku["sku"][covered & (by_sku["successor"] == "").to_numpy()])
    if not skus:
        raise InputError(f"A successor replaces {change.whom}. Change the successor's forecast.")
    # No shorter than the plan, whose preparation then serves again.
    ahead = max(periods.stop - portfolio.periods, plan.config.from_the_data.decisions)
    config = RunConfig.for_plan(plan.settings, calendar, portfolio.periods, plan.supply, ahead)
    whole = inherited(portfolio, successors(plan.supply)[0])
    preparation = prepare_locally(whole, config, progress)
    step = partial(_expected, skus=skus, periods=periods, config=config, pooled=preparation.pooled)
    return SavedChange(
        change=change,
        made_on=today(),
        edges=tuple(period_edges(calendar, periods).tolist()),
        forecasts=preparation.blocks.total(step),
    )


def edited(
    saved: Sequence[SavedChange],
    old: SavedChange,
    change: ForecastChange,
    portfolio: Portfolio,
    plan: Plan,
    progress: Progress = silent,
) -> tuple[SavedChange, ...]:
    """The list with `change` in the place of `old`.

    Whatever of `old` is over stays as it was made, so that hindsight cannot improve
    its score. A new reason alone changes nothing else.
    """
    if old not in saved:
        raise InputError("This change has been edited or removed in another tab. Look again.")
    was, calendar = old.change, portfolio.calendar
    touched, now = was.periods(calendar), coming_periods(calendar, portfolio.periods, plan.as_of)
    past = range(touched.start, min(touched.stop, now.start))
    if change.model_copy(update={"reason": was.reason}) == was:
        new = [old.model_copy(update={"change": change})]
    else:
        new = [made(change, portfolio, plan, progress)]
        if past and past == touched:
            new.insert(0, old)
        elif past:
            cut = was.model_copy(update={"last": span_of(calendar, past)["last"]})
            new.insert(0, old.model_copy(update={"change": cut}))
    at = saved.index(old)
    return (*saved[:at], *new, *saved[at + 1 :])


def _expected(
    block: PreparedBlock, skus: frozenset[str], periods: range, config: RunConfig, pooled: Pooled
) -> dict[str, tuple[float, ...]]:
    codes = block.screened.portfolio.skus
    rows = [row for row, sku in enumerate(codes) if sku in skus]
    if not rows:
        return {}
    sums = np.nan_to_num(block.demand_forecast(config, pooled).moments.mean[:, 0]).clip(0)
    each = np.diff(np.maximum.accumulate(sums, axis=1)).round(4)
    wanted = slice(periods.start - config.history, periods.stop - config.history)
    return {codes[row]: tuple(each[row, wanted].tolist()) for row in rows}
