"""The planner's forecast changes in words: what they do to the plan, and whether they helped."""

from collections.abc import Sequence

import pandas as pd

from inventory.analysis.forecast_changes.saved import SavedChange
from inventory.analysis.forecast_changes.score import NEITHER, WAITING, Score, Scores
from inventory.analysis.plan.plan import Plan
from inventory.reporting.text import count, money, number

# By column of `change_table`: its title, and what it means.
SCORE_COLUMNS = {
    "forecast_without": ("Forecast without", "As it stood when you made the change."),
    "forecast_with": ("Forecast with", "The same forecast, with this change."),
    "demand": ("Demand", "In the periods of the change that are known by now."),
    "error_without": ("Missed without", "Units too high or too low, over each SKU and period."),
    "error_with": ("Missed with", "The change helped if this is the smaller."),
}


def effect(before: Plan, after: Plan) -> str:
    """`before` is the plan without the changes."""
    if not (changed := int((after.by_sku["forecast_change"] != "").sum())):
        return "No change is in force for the coming periods."
    opening = f"Your changes cover {count(changed, 'SKU')}"
    if not after.totals.skus_with_stock:
        points = (number(plan.by_sku["reorder_point"].sum()) for plan in (before, after))
        return f"{opening}. Today's re-order points, in units in all, {_move(*points)}."
    priced = not (before.totals.unpriced_lines or after.totals.unpriced_lines)

    def orders(plan: Plan) -> str:
        totals = plan.totals
        if not totals.order_lines:
            return "nothing"
        value = money(totals.order_value, plan.settings.currency)
        size = value if priced else f"{number(totals.order_units)} units"
        return f"{size} for {count(totals.order_lines, 'SKU')}"

    return f"{opening}. Today's orders {_move(orders(before), orders(after))}."


def verdict(total: Score) -> str:
    if not total.sku_periods:
        if total.verdict == WAITING:
            return "Changes are scored once you bring the demand of their periods."
        return "No change can be scored: the data has no demand for their SKUs and periods."
    without, with_them = number(total.error_without), number(total.error_with)
    if total.verdict == NEITHER:
        return f"So far your changes made no difference: the forecast missed by {without} units."
    return (
        f"So far your changes {total.verdict}: the forecast missed by {with_them} units with them, "
        f"against {without} without."
    )


def change_table(saved: Sequence[SavedChange], scores: Scores) -> pd.DataFrame:
    """A row for each change, in the order in which they apply."""
    rows = [
        {
            "for": each.change.whom,
            "change": each.change.how,
            "when": each.change.when,
            "reason": each.change.reason,
            "made_on": each.made_on.isoformat(),
            **score._asdict(),
        }
        for each, score in zip(saved, scores.by_change, strict=True)
    ]
    columns = ["for", "change", "when", "reason", "made_on", *Score._fields]
    return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(SCORE_COLUMNS, float))


def _move(before: str, after: str) -> str:
    return f"stay at {after}" if before == after else f"go from {before} to {after}"
