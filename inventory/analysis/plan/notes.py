"""What a plan assumed about stock, open orders and edits."""

from collections.abc import Mapping
from datetime import date, timedelta

from inventory.analysis.plan.dates import is_old, today
from inventory.analysis.plan.suppliers.notes import MISSING
from inventory.analysis.plan.totals import LARGE_ORDER_YEARS, PlanSums
from inventory.model.calendar import Calendar
from inventory.pipeline.config import RunConfig
from inventory.pipeline.notes import Named
from inventory.settings import LONGEST_COVER_MONTHS

NEEDS_STOCK = (
    "No stock on hand is given, so the plan has levels but no orders. For orders, give an item "
    "table with the columns SKU and On hand, and the open orders if there are any."
)
_EXAMPLES = 5


def plan_notes(
    sums: PlanSums,
    config: RunConfig,
    has_open_orders: bool,
    edited_orders: Mapping[str, float],
    from_folder: bool,
) -> tuple[str, ...]:
    stocked = sums.figures["on_hand"].count > 0
    notes = [] if stocked else [NEEDS_STOCK]
    if stocked and not has_open_orders:
        notes.append(
            "No open orders are given, so nothing counts as on its way. If something is, add it, "
            "or it will be ordered twice."
        )
    undated = "have no due date" if config.calendar.start else "cannot be placed in undated periods"
    texts = {
        "no stock": "Stock on hand is missing for {count}, so only levels are planned: {some}.",
        "large": f"For {{count}}, the order is more than {LARGE_ORDER_YEARS} years' demand. Check "
        "that it is worth stocking, and its costs, MOQ and pack size: {some}.",
        "overdue": "For {count}, open orders were due before the plan starts. They count as "
        "arriving on its first day; remove any that are already in stock: {some}.",
        "long overdue": "For {count}, open orders are long overdue and are not counted: {some}. "
        "Give them new dates, or count them as they are (--count-long-overdue).",
        "unconfirmed": "For {count}, draft or held orders are not counted: {some}.",
        "warned": "There is no order, but something to check, for {count}: {some}.",
        "booked": "For {count}, customers have ordered more than the forecast, and the orders "
        "allow for it: {some}.",
        "no due date": f"For {{count}}, open orders {undated}, and count as arriving after the "
        "mean lead time: {some}.",
        **(MISSING if config.settings.consolidate else {}),
    }
    of_levels = {
        "not bought": "There is no order, and levels are 0, for {count} discontinued, blocked, "
        "being run out or replaced: {some}.",
        "replaced": "A successor takes over the demand and usable stock of {count}: {some}.",
        "no shelf life": "The shelf life of {count} is not used, since the length of a period is "
        "not known (--period): {some}.",
        "capped": f"Costs are not set for {{count}}, so an order covers at most "
        f"{LONGEST_COVER_MONTHS} months, unless a minimum, a backlog or the time until the next "
        "delivery needs more. Set the ordering and holding costs to size orders by them.",
    }
    if from_folder:
        of_levels["replaced"] = (
            "In a folder run, successors do not inherit the demand or stock of {count}: {some}."
        )
        texts["located"] = "A folder run does not look for transfers between locations."
    for kind, text in ((texts if stocked else {}) | of_levels).items():
        if named := sums.remarks.get(kind):
            notes.append(_filled(text, named))
    if unknown := tuple(sorted(set(edited_orders) - set(sums.edited))):
        text = "The edited order is not used for {count} not in the plan: {some}."
        notes.append(_filled(text, Named(len(unknown), unknown)))
    return tuple(notes)


def old_history(calendar: Calendar, periods: int, as_of: date | None) -> str:
    """A warning, or empty text."""
    day, end = as_of or today(), calendar.first_day(periods)
    if end is None or not is_old(calendar, periods, day):
        return ""
    days = (day - end).days
    age = f"{days} days" if days < 60 else f"{round(days / 30.44)} months"
    effect = (
        "The forecast knows nothing of the time since"
        if as_of
        else "The plan starts there, not today (--as-of)"
    )
    return (
        f"The demand history is {age} old: it ends on {end - timedelta(days=1)}. {effect}. Add the "
        "latest demand before you order."
    )


def _filled(text: str, named: Named) -> str:
    count = f"{named.count:,} SKU{'' if named.count == 1 else 's'}"
    return text.format(count=count, some=named.listed(_EXAMPLES))
