"""A plan in sentences, the same on the page, in the terminal and in the workbook."""

from datetime import date
from typing import Any

import pandas as pd

from inventory.analysis.plan.exceptions import DEAD, EXCESS, OUT, OVERDUE, RUNS_OUT, UNCONFIRMED
from inventory.analysis.plan.totals import PlanSummary
from inventory.reporting.text import count, money, number, share

ACTIONS = {
    OUT: "Chase the next delivery",
    RUNS_OUT: "Bring a delivery forward",
    OVERDUE: "Ask for a new date",
    EXCESS: "Delay, cancel or sell off",
    UNCONFIRMED: "Confirm it in place of a new order, or delete it",
    DEAD: "Check whether it is still sold",
}


def when(moment: Any) -> str:
    """A date, or the number of an undated period."""
    if isinstance(moment, date):
        return f"{moment.day} {moment:%b %Y}"
    return f"period {moment:.0f}"


def headline(plan: PlanSummary) -> str:
    totals = plan.totals
    if not totals.order_lines:
        if not totals.skus_with_stock:
            return f"Levels are set for {count(plan.skus, 'SKU')}. Add stock on hand to get orders."
        if totals.edited_lines:
            return "Nothing is left to order after your edits."
        if totals.held_lines:
            waiting = count(totals.held_lines, "SKU")
            return f"Nothing to order now: {waiting} can wait for a fuller order."
        partly = " whose stock is given" if totals.skus_with_stock < plan.skus else ""
        if plan.settings.accepts_stockouts:
            return f"Nothing to order now: for no SKU{partly} would an order pay at your costs."
        return f"Nothing to order now: no SKU{partly} needs more than it has and has on order."
    named = int((plan.by_supplier["supplier"] != "").sum())
    source = f" from {count(named, 'supplier')}" if named == len(plan.by_supplier) else ""
    size = f"{number(totals.order_units)} units in all"
    if amounts := order_amounts(plan):
        least = "at least " if totals.unpriced_lines > totals.other_currency_lines else ""
        size = f"worth {least}{' and '.join(amounts)}"
    return f"Order {count(totals.order_lines, 'SKU')} now{source}, {size}."


def order_amounts(plan: PlanSummary, short: bool = False) -> list[str]:
    """One for each currency."""
    own = plan.totals.order_value
    values = ({} if own is None else {plan.settings.currency: own}) | plan.totals.other_currencies
    return [money(value, currency, short=short) for currency, value in values.items()]


def consolidation(plan: PlanSummary) -> str:
    """What the suppliers' terms changed. Empty where they changed nothing."""
    totals, currency, said = plan.totals, plan.settings.currency, []
    least = "at least " * bool(totals.uncosted_changes)

    def worth(value: float | None) -> str:
        return "" if value is None else f", worth {least}{money(value, currency)}"

    if totals.added_lines:
        skus = count(totals.added_lines, "SKU")
        said.append(
            f"To fill suppliers' orders, more is bought of {skus}{worth(totals.added_value)}."
        )
    if totals.added_holding_cost is not None:
        cost = money(totals.added_holding_cost, currency)
        said.append(f"Holding that until it is needed costs {least or 'about '}{cost}.")
    if totals.held_lines:
        lines = count(totals.held_lines, "line is", "lines are")
        said.append(f"{lines} cut or held back for a later order{worth(totals.held_value)}.")
    return " ".join(said)


def basis(plan: PlanSummary) -> str:
    unit = plan.calendar.unit
    start = when(plan.start) if plan.start else f"{unit} {plan.labels[0]}"
    where = "" if plan.as_of else ", where your demand history ends,"
    sentence = (
        f"The plan starts {'on' if plan.start else 'with'} {start}{where} and covers "
        f"{count(plan.periods, unit)}."
    )
    if plan.totals.skus_with_stock:
        sentence += " Stock and open orders are taken as of then."
        if missing := plan.skus - plan.totals.skus_with_stock:
            sentence += f" No order is worked out for {count(missing, 'SKU')} without stock given."
    return sentence


def exceptions(plan: PlanSummary) -> str:
    found = plan.totals.exceptions
    if not plan.totals.skus_with_stock and not any(found.values()):
        return "Shortages and excess need stock on hand."
    words = {
        OUT: "out of stock",
        RUNS_OUT: "likely to run out",
        OVERDUE: "with overdue orders",
        EXCESS: "in excess",
        UNCONFIRMED: "with unconfirmed orders",
        DEAD: "that may be discontinued",
    }
    parts = [f"{found[kind]:,} {said}" for kind, said in words.items() if found[kind]]
    if not parts:
        return "No SKU is out of stock, likely to run out, overdue or in excess."
    return f"SKUs to look at: {', '.join(parts)}."


def money_basis(plan: PlanSummary) -> str:
    sentence = (
        "Money is units times unit cost: the units expected to be short before a delivery, the "
        "units overdue, or the units above the highest level that the plan would order up to."
    )
    if plan.totals.unpriced_exceptions:
        sentence += (
            f" Without a unit cost, one {plan.calendar.unit}'s backorder cost stands in, or for "
            "excess its holding cost, if you gave it. Otherwise there is no amount, and the "
            "exception comes last, by its units."
        )
    return sentence


def against_today(plan: PlanSummary) -> str:
    totals, currency = plan.totals, plan.settings.currency
    change, current = totals.stock_value_change, totals.current_stock_value
    if not totals.skus_with_current:
        return "Give current re-order points in the item table to see the change in stock value."
    if change is None or current is None:
        return "Give unit costs in the item table to see the change in stock value."
    skus = count(totals.compared_skus, "SKU")
    if abs(change) < 0.005:
        return f"These levels leave average stock at {money(current, currency)}, over {skus}."
    relative = f" ({share(abs(change) / current, 0)})" if current > 0 else ""
    return (
        f"Against today's settings, these levels {'raise' if change > 0 else 'lower'} average "
        f"stock by about {money(abs(change), currency)}{relative}, from {money(current, currency)} "
        f"to {money(current + change, currency)}, over {skus}."
    )


def edits(plan: PlanSummary) -> str:
    """Empty where nothing is edited."""
    edited, flagged = plan.totals.edited_lines, plan.totals.flagged_lines
    if not edited:
        return ""
    sentence = f"You have edited {count(edited, 'quantity', 'quantities')}."
    if flagged:
        sentence += f" {count(flagged, 'edit breaks', 'edits break')} an MOQ or a pack size."
    return sentence


def prospect(attributes: pd.Series) -> str:
    """For a row of `Plan.by_sku` that has stock."""
    late = f" This counts on {number(attributes['overdue'])} overdue units arriving at once."
    return _prospect(attributes) + late * bool(attributes["overdue"] > 0)


def _prospect(attributes: pd.Series) -> str:
    sku, chance = attributes["sku"], share(attributes["stockout_chance"], 0)
    chance = {"0%": "under 1%", "100%": "over 99%"}.get(chance, chance)
    on = "on" if isinstance(attributes["next_delivery"], date) else "in"
    coming = (
        "" if pd.isna(attributes["next_delivery"]) else f"{on} {when(attributes['next_delivery'])}"
    )
    if (free := attributes["free_stock"]) <= 0:
        owed = f", with {number(-free)} owed" if free < 0 else ""
        relief = f"The next delivery is expected {coming}" if coming else "Nothing is on order"
        return f"{sku} is out of stock{owed}. {relief}."
    if pd.isna(attributes["runs_out"]):
        return f"{sku} is expected to last. Its chance of running out is {chance}."
    on = "on" if isinstance(attributes["runs_out"], date) else "in"
    relief = f"before its delivery {coming}" if coming else "with no delivery to follow"
    return (
        f"{sku} is expected to run out {on} {when(attributes['runs_out'])}, {relief}. Its chance "
        f"of running out is {chance}."
    )
