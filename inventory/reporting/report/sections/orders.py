"""What the plan asks for now."""

from inventory.analysis.plan.exceptions import DEAD, EXCESS, OVERDUE, UNCONFIRMED
from inventory.analysis.plan.plan import Plan
from inventory.reporting import style, text
from inventory.reporting.plan_findings import consolidation, when
from inventory.reporting.report.content import COUNT, Bars, BarSeries, Format, Section, Table
from inventory.reporting.report.sections.scale import described, short

_BARS, _EXCEPTIONS = 6, 4
_STATES = {
    OVERDUE: "with an overdue order",
    EXCESS: "with excess stock",
    UNCONFIRMED: "with an unconfirmed order",
    DEAD: "that may be discontinued",
}


def orders(plan: Plan) -> Section | None:
    """None without stock on hand, when there is nothing to say about orders."""
    totals, currency = plan.totals, plan.settings.currency
    if not totals.skus_with_stock:
        return None
    title = "Under dynamic re-order points, nothing needs ordering now"
    if totals.held_lines:
        title = "The dynamic plan orders nothing now: what is due can wait for a fuller order"
    if totals.order_lines:
        size = f"{text.number(totals.order_units)} units in all"
        if totals.order_value is not None:
            least = "at least " * bool(totals.unpriced_lines)
            size = f"worth {least}{text.money(totals.order_value, currency, short=True)}"
        title = f"The dynamic plan orders {text.count(totals.order_lines, 'SKU')} now, {size}"
    unit = plan.calendar.unit
    start = when(plan.as_of) if plan.as_of else f"the start of {unit} {plan.labels[0]}"
    return Section(
        "Next orders",
        title,
        _points(plan),
        charts=(_largest_orders(plan),) if totals.order_lines else (),
        table=_attention(plan),
        footnote=(
            "A plan at the target asked for, not a replay: fitted on all "
            f"{text.count(plan.history, unit)} of history, with stock and open orders as at "
            f"{start}. At stake: the units at unit cost, where there is one."
        ),
    )


def _points(plan: Plan) -> tuple[str, ...]:
    totals, points = plan.totals, []
    found = {kind: count for kind, count in totals.exceptions.items() if count}
    listed = ", ".join(f"{count:,} {_STATES.get(kind, kind)}" for kind, count in found.items())
    points.append(
        f"SKUs to look at: {listed}." if found else "No SKU is short, overdue or in excess."
    )
    if totals.stock_value is not None:
        value = text.money(totals.stock_value, plan.settings.currency, short=True)
        unpriced = plan.by_sku["unit_cost"].isna() & plan.by_sku["on_hand"].gt(0)
        points.append(f"Stock on hand is worth {'at least ' * int(unpriced.any())}{value}.")
    if fitted := consolidation(plan):
        points.append(fitted)
    if totals.edited_lines:
        edits = text.count(totals.edited_lines, "quantity", "quantities")
        points.append(f"The orders include {edits} set by the planner.")
    if changed := int((plan.by_sku["forecast_change"] != "").sum()):
        points.append(f"The planner changed the forecast of {text.count(changed, 'SKU')}.")
    if missing := plan.skus - totals.skus_with_stock:
        points.append(f"There is no stock figure, so no order, for {text.count(missing, 'SKU')}.")
    points.append("The workbook lists every order, and each SKU's coming re-order points.")
    return tuple(points)


def _largest_orders(plan: Plan) -> Bars:
    priced = not plan.totals.unpriced_lines
    by_supplier = (plan.orders["supplier"] != "").any()
    names = (
        plan.orders["supplier"].replace("", "No supplier") if by_supplier else plan.orders["sku"]
    )
    sums = plan.orders["value" if priced else "quantity"].groupby(names).sum()
    sums = sums.sort_values(ascending=False, kind="stable")
    shown = sums.head(_BARS)
    title = (
        f"{'Order value' if priced else 'Units ordered'} by {'supplier' if by_supplier else 'SKU'}"
    )
    if len(shown) < len(sums):
        title += f", largest {len(shown)} of {len(sums):,}"
    series = BarSeries(title, tuple(shown), (style.DYNAMIC.colour,) * len(shown))
    money = Format("money", 2 if shown.max() < 100 else 0, plan.settings.currency)
    return Bars(title, tuple(map(short, shown.index)), (series,), money if priced else COUNT)


def _attention(plan: Plan) -> Table | None:
    money = Format("money", 0, plan.settings.currency)
    # Without a unit cost the amount only ranks the SKUs: it may rest on an assumed shortage cost.
    priced = set(plan.by_sku["sku"][plan.by_sku["unit_cost"].notna()])
    rows = tuple(
        (
            described(row["sku"], row["description"]),
            row["kind"].capitalize(),
            COUNT(row["units"]),
            money(row["money"] if row["sku"] in priced else None),
        )
        for row in plan.exceptions.head(_EXCEPTIONS).to_dict("records")
    )
    return Table("Most at stake", ("SKU", "Problem", "Units", "At stake"), rows) if rows else None
