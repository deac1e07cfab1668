"""The SKU page's answer: today's order, the coming forecast and the coming levels."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from inventory.analysis.plan.plan import Plan
from inventory.analysis.plan.records import ACTIVE
from inventory.analysis.sku_plan import Largest, SkuPlan, sku_plan
from inventory.reporting import text
from inventory.reporting.charts import sku as charts
from inventory.reporting.plan_findings import when
from inventory.ui.figures import Figure, show_figures
from inventory.ui.sku import labels as sku_words
from inventory.ui.widgets import chart, headline, section


def show_answer(plan: Plan, unchanged: Plan, largest: Largest, sku: str) -> None:
    """`unchanged` is the plan without the planner's forecast changes."""
    now = sku_plan(plan, sku)
    before = sku_plan(unchanged, sku)
    moved = now.row["forecast_change"] or now.row["quantity"] != before.row["quantity"]
    was = before if moved and plan is not unchanged else None
    start = when(plan.start) if plan.start else f"{plan.calendar.unit} {plan.labels[0]}"
    why = why_first(largest) if sku == largest.sku and plan.skus > 1 else ""
    headline(answer(now.row), f"{why} Planned as of {start}.")
    _show_classes(plan, now.row)
    show_figures(_figures(plan, now, was))
    with st.container():
        if now.row["warning"]:
            st.warning(text.escape_markdown(now.row["warning"]), icon=":material/warning:")
        if fitted := for_the_supplier(now.row, plan.settings.currency):
            st.info(text.escape_markdown(fitted), icon=":material/local_shipping:")
        if now.row["forecast_change"]:
            st.caption(f"**Forecast changed:** {text.escape_markdown(now.row['forecast_change'])}")
    demand, points = st.columns(2, gap="large")
    with demand:
        section("Coming forecast", "The demand that the plan expects, after the latest known.")
        chart(charts.coming_forecast(now, was, plan.calendar), "sku.coming")
    with points:
        section("Coming re-order points", "Order when stock and open orders are below this.")
        chart(charts.coming_points(now, was, plan.calendar), "sku.coming_points")


def answer(row: pd.Series) -> str:
    opening = f"For {text.shorten(row['sku'], 60)},"
    if row["quantity"] > 0:
        source = f" from {text.shorten(row['supplier'])}" if row["supplier"] else ""
        return f"{opening} order {_units(row['quantity'])}{source} today."
    if row["status"] != ACTIVE:
        return f"{opening} order nothing: it is no longer bought."
    if row["edited"] and row["suggested"] > 0:
        return f"{opening} order nothing today: you dropped its line."
    if row["consolidation"] < 0:
        return f"{opening} order nothing today: it can wait for the supplier's next order."
    if pd.isna(row["position"]):
        return f"{opening} today's re-order point is {_units(row['reorder_point'])}."
    return f"{opening} there is nothing to order today."


def for_the_supplier(row: pd.Series, currency: str) -> str:
    """Why the order is not the SKU's own. Empty where it is, or where the planner has set it."""
    units = row["consolidation"]
    if not units or row["edited"]:
        return ""
    own = row["suggested"] - units
    alone = f"would order {_units(own)}" if own > 1e-9 else "needs no order yet"
    moved = "adds" if units > 0 else "holds back"
    sentence = (
        f"By itself this SKU {alone}. For the supplier's {row['consolidated_for']}, the plan "
        f"{moved} {_units(abs(units))}"
    )
    if units < 0:
        return f"{sentence}. Its chance of running out is {text.share(row['stockout_chance'], 0)}."
    if pd.isna(cost := row["added_holding_cost"]):
        return f"{sentence}."
    return f"{sentence}, at about {text.money(cost, currency)} to hold until needed."


def why_first(largest: Largest) -> str:
    if pd.isna(largest.share):
        return ""
    measure = "by value" if largest.by_value else "in units"
    among = " for SKUs with a unit cost" if largest.unpriced else ""
    return (
        f"This SKU matters most: it has the largest forecast {measure}, "
        f"{text.share(largest.share)} of the total{among}."
    )


def _units(amount: float) -> str:
    return f"{text.number(amount)} unit{'s' * (text.number(amount) != '1')}"


def _figures(plan: Plan, now: SkuPlan, was: SkuPlan | None) -> list[Figure]:
    def figure(label: str, of: Callable[[SkuPlan], float], beside: str, help: str) -> Figure:
        if was and pd.notna(of(was)):
            beside = f"{text.number(of(was))} without your changes"
        return Figure(label, text.number(of(now)), beside, help)

    row, unit = now.row, plan.calendar.unit
    stocked = pd.notna(row["position"])
    stock = f"{text.number(row['on_hand'])} on hand, {text.number(row['on_order'])} on order"
    if (apart := row["on_hand"] + row["on_order"] - row["position"]) >= 0.5:
        stock += f", less {text.number(apart)} not free or too late"
    order = _about_the_order(row, plan.settings.currency) if stocked else "Needs stock on hand"
    ordered = figure(
        "Order today", lambda sku: sku.row["quantity"], order, "In units, as on the Plan page."
    )
    return [
        ordered._replace(beside=order) if row["edited"] else ordered,
        figure(
            "Re-order point",
            lambda sku: sku.row["reorder_point"],
            f"{text.number(row['safety_stock'])} of it is safety stock",
            "An order is due when the stock position is below this.",
        ),
        Figure(
            "Stock position",
            text.number(row["position"]),
            stock if stocked else "Add it on the Plan page",
            "Free stock, and the open orders that come in time.",
        ),
        figure(
            f"Forecast, {text.count(plan.periods, unit)}",
            lambda sku: sku.coming["expected_demand"].sum(),
            f"{text.number(row['expected_demand'])} for the first {unit}",
            "The units expected from the plan's day to its end.",
        ),
    ]


def _about_the_order(row: pd.Series, currency: str) -> str:
    if row["edited"]:
        return f"Your own quantity; the plan suggests {text.number(row['suggested'])}"
    if not row["quantity"] > 0:
        return "Held back" if row["consolidation"] < 0 else "No order is due"
    worth = f"{text.money(row['value'], currency)}, arrives" if row["value"] > 0 else "Arrives"
    return f"{worth} {when(row['arrives'])}"


def _show_classes(plan: Plan, attributes: pd.Series) -> None:
    periods = text.number(attributes["lead_time"])
    if attributes["lead_time_sd"] > 1e-9:
        periods += f" ± {text.number(attributes['lead_time_sd'])}"
    lead = f"Lead time {periods} {plan.calendar.unit}{'' if periods == '1' else 's'}"
    source = (
        f"The mean, ± any standard deviation. It comes from the {attributes['lead_time_source']}."
    )
    badges = [
        (f"{attributes['demand_class'].capitalize()} demand", sku_words.DEMAND_CLASS),
        (f"ABC: {attributes['abc']}", sku_words.ABC),
        (f"XYZ: {attributes['xyz']}", sku_words.XYZ),
        (lead, source),
    ]
    if plan.settings.target == "csl" or attributes["target"] != plan.settings.csl:
        badges.append((f"Target {text.target(attributes['target'])}", sku_words.SERVICE))
    if isinstance(attributes["supplier"], str) and attributes["supplier"]:
        badges.append((text.shorten(attributes["supplier"]), "The supplier."))
    with st.container(horizontal=True, gap="xsmall"):
        if attributes["thin_evidence"]:
            flag = f"Thin evidence: {attributes['thin_evidence']}"
            st.badge(flag, icon=":material/warning:", color="orange", help=sku_words.THIN_EVIDENCE)
        for label, help in badges:
            st.badge(text.escape_markdown(label), color="gray", help=help)
