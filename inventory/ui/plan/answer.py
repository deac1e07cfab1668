"""The plan in force, and its answer in a sentence and four figures."""

from datetime import date

import streamlit as st

from inventory.analysis.plan.dates import today, today_if_recent
from inventory.analysis.plan.exceptions import OUT, RUNS_OUT
from inventory.analysis.plan.notes import old_history
from inventory.analysis.plan.plan import Plan, plan, usual_periods
from inventory.reporting import plan_findings as findings
from inventory.reporting.text import UNKNOWN, count, money, number
from inventory.ui.controls import bound
from inventory.ui.figures import Figure, show_figures
from inventory.ui.widgets import headline
from inventory.ui.workspace import Workspace

PERIODS = "plan.periods"
_DAY = "plan.day"


def day_and_periods(workspace: Workspace) -> tuple[date | None, int]:
    """Of the plan, as chosen on its page."""
    calendar = workspace.portfolio.calendar
    periods = st.session_state.get(PERIODS, {}).get(calendar.unit) or usual_periods(calendar)
    return _day(workspace), periods


def current_plan(workspace: Workspace, with_forecast_changes: bool = True) -> Plan:
    """With the planner's day, horizon and edits. Other pages that show the plan should use this."""
    portfolio, settings, supply = workspace.portfolio, workspace.settings, workspace.supply
    (day, periods), edits = day_and_periods(workspace), workspace.edited_orders
    changes = workspace.forecast_changes if with_forecast_changes else ()
    suggested = workspace.compute(
        ("plan", periods, day, today(), changes),
        lambda progress: plan(
            portfolio,
            settings,
            supply,
            periods=periods,
            as_of=day,
            forecast_changes=changes,
            progress=progress,
        ),
        title="Planning",
    )
    key = ("plan", periods, day, today(), changes, tuple(sorted(edits.items())))
    return workspace.compute(key, lambda _: suggested.with_edits(edits) if edits else suggested)


def show_answer(workspace: Workspace) -> Plan:
    words, day = st.columns([6, 1])
    with day:
        _show_day(workspace)
    with words:
        plan = current_plan(workspace)
        headline(findings.headline(plan), findings.basis(plan))
    old = old_history(plan.calendar, plan.history, plan.as_of)
    if old and plan.totals.skus_with_stock and not _is_sample(workspace):
        st.warning(old.replace(" (--as-of)", ""), icon=":material/history:")
    if plan.totals.skus_with_stock or plan.totals.skus_with_current:
        show_figures([_orders(plan), _shortages(plan), _safety_stock(plan), _change(plan)])
    return plan


def _show_day(workspace: Workspace) -> None:
    """Drawn before the plan is made, so that a day which stops it can be changed."""
    portfolio = workspace.portfolio
    calendar, history = portfolio.calendar, portfolio.periods
    if calendar.start is None:
        return
    st.date_input(
        "Plan as of",
        min_value=calendar.first_day(history - 1),
        max_value=date(2200, 1, 1),
        format="YYYY-MM-DD",
        help="The day of the stock figures and of the orders. It is today if the history is "
        "recent. Otherwise, and for the sample, it is the day after the history.",
        width=140,
        **bound(
            "plan.as_of",
            _day(workspace) or calendar.first_day(history),
            lambda day: st.session_state.update({_DAY: {portfolio.fingerprint: day}}),
        ),
    )


def _day(workspace: Workspace) -> date | None:
    portfolio = workspace.portfolio
    chosen = st.session_state.get(_DAY, {}).get(portfolio.fingerprint)
    if chosen or _is_sample(workspace):
        return chosen
    return today_if_recent(portfolio.calendar, portfolio.periods)


def _is_sample(workspace: Workspace) -> bool:
    """The sample's stock and orders are those of the day after its history, whatever today is."""
    return "demand" in workspace.inputs.samples


def _money(plan: Plan, amount: float | None, signed: bool = False) -> str:
    return money(amount, plan.settings.currency, signed=signed, short=True)


def _orders(plan: Plan) -> Figure:
    totals = plan.totals
    beside = f"{count(totals.order_lines, 'SKU')}, {number(totals.order_units)} units"
    value, *others = findings.order_amounts(plan, short=True) or [""]
    if others:
        beside = f"And {', '.join(others)}"
    elif not value:
        value = f"{number(totals.order_units)} units" if totals.skus_with_stock else UNKNOWN
        beside = count(totals.order_lines, "SKU")
    elif totals.unpriced_lines > totals.other_currency_lines:
        beside += f"; {totals.unpriced_lines:,} without a cost"
    help = "SKUs below their re-order point, with any changes for suppliers' terms and your edits."
    return Figure("To order now", value, beside, help)


def _shortages(plan: Plan) -> Figure:
    found = plan.totals.exceptions
    value = count(found[OUT] + found[RUNS_OUT], "SKU") if plan.totals.skus_with_stock else UNKNOWN
    help = "Out of stock now, or more likely than not to run out before a delivery. See Exceptions."
    return Figure("Out or running out", value, f"{found[OUT]:,} out of stock now", help)


def _safety_stock(plan: Plan) -> Figure:
    totals = plan.totals
    beside = f"{_money(plan, totals.stock_value)} is on hand"
    if totals.stock_value is None:
        beside = "Needs unit costs" if totals.safety_stock_value is None else "At unit cost"
    help = "The value of what is expected to be left just before deliveries, under these levels."
    return Figure("Safety stock", _money(plan, totals.safety_stock_value), beside, help)


def _change(plan: Plan) -> Figure:
    totals = plan.totals
    beside = f"From {_money(plan, totals.current_stock_value)} on today's settings"
    if totals.stock_value_change is None:
        beside = f"Needs {'unit costs' if totals.skus_with_current else 'current re-order points'}"
    help = (
        "The value of average stock under these levels, less that under the re-order points and "
        "quantities in your item table. The Comparison page shows the service that each gives."
    )
    return Figure("Stock change", _money(plan, totals.stock_value_change, True), beside, help)
