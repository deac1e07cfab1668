"""How the policies would have done on one SKU's history."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import streamlit as st

from inventory.analysis.compare.comparison import Comparison
from inventory.analysis.compare.detail import SkuDetail
from inventory.policies.dynamic import DYNAMIC
from inventory.reporting import findings, lineup, text
from inventory.reporting.charts import sku as charts
from inventory.ui.figures import Figure, show_figures
from inventory.ui.sku import labels as sku_words
from inventory.ui.widgets import chart, progress_bar, section
from inventory.ui.workspace import Workspace


def detail_of(workspace: Workspace, result: Comparison, sku: str) -> SkuDetail | None:
    """Only the SKU on screen is kept, so that browsing never pushes a comparison from the cache."""
    if not (result.by_sku["sku"] == sku).any():
        return None
    content = (workspace.portfolio.fingerprint, workspace.supply.fingerprint, result.settings, sku)
    with progress_bar("Replaying this SKU"):
        if st.session_state.get("sku.detail", [None])[0] != content:
            st.session_state["sku.detail"] = (content, result.detail(sku))
    return st.session_state["sku.detail"][1]


def show_replay(result: Comparison, detail: SkuDetail) -> None:
    replayed = not np.isnan(detail.paths[DYNAMIC.name].net_stock[0]).all()
    otherwise = f"This SKU is not replayed: {sku_words.NOT_REPLAYED}."
    st.write(text.escape_markdown(answer(result, detail.attributes) if replayed else otherwise))
    with st.container():
        if replayed:
            show_figures(_figures(result, detail.attributes))
    _show_history(result, detail)


def answer(result: Comparison, attributes: pd.Series) -> str:
    """Against the planner's real alternative: in stock while costs are assumed, or else in cost."""
    rival, assumed = result.main_rival, result.costs_are_assumed
    theirs, own = (
        attributes[lineup.column(policy, "on_hand" if assumed else "cost")]
        for policy in (rival, DYNAMIC)
    )
    gap, than = abs(theirs - own), "less" if own < theirs else "more"
    amount = f"{text.money(gap, result.settings.currency)} a {result.calendar.unit}"
    way = f"cost {amount} {than} than" if gap >= 0.005 else "cost the same as"
    if assumed:
        units = f"{text.number(gap)} unit{'s' * (text.number(gap) != '1')}"
        way = f"hold {units} {than} stock than" if gap >= 0.005 else "hold the same stock as"
    sentence = f"On its history, dynamic re-order points {way} {lineup.word(rival)} ones"
    measure, name = ("csl", "service level")
    if result.settings.target == "fill-rate":
        measure, name = ("fill_rate", "fill rate")
    other, dynamic = (attributes[lineup.column(policy, measure)] for policy in (rival, DYNAMIC))
    if pd.isna(dynamic) or pd.isna(other):
        return f"{sentence}; too little happened in the replay to compare their {name}s."
    if text.share(other) == text.share(dynamic):
        return f"{sentence}, at the same {name} of {text.share(dynamic)}."
    return f"{sentence}, at a {name} of {text.share(dynamic)} against {text.share(other)}."


def _show_history(result: Comparison, detail: SkuDetail) -> None:
    demand, points = st.columns(2, gap="large")
    with demand:
        section(
            "Demand and forecast",
            "Each forecast is the one known just before its period. The policies learn from the "
            "earlier periods, and are judged on the shaded ones.",
        )
        figure = charts.demand_and_forecast(detail, result.calendar, result.settings.forecaster)
        chart(figure, "sku.demand")
    with points:
        section(
            "Replayed re-order points",
            "An order goes out when stock on hand and on order, less backorders, is below the "
            "re-order point. Dots mark the reviews where a SKU is not reviewed every period.",
        )
        chart(charts.reorder_points(detail, result.calendar), "sku.points")


def _figures(result: Comparison, attributes: pd.Series) -> list[Figure]:
    def money(amount: float) -> str:
        return text.money(amount, result.settings.currency, short=True)

    stock = ("stock_value", "stock value", money, "Average stock on hand, at its unit cost.")
    measures: list[tuple[str, str, Callable[[float], str], str]] = [
        ("csl", "service level", text.share, sku_words.SERVICE),
        ("fill_rate", "fill rate", text.share, sku_words.FILL_RATE),
        stock
        if pd.notna(attributes["unit_cost"])
        else ("on_hand", "stock, units", text.number, "Average stock on hand."),
    ]
    cost = f"{findings.cost_word(result)} a {result.calendar.unit}"
    about = f"Holding, ordering and shortages. {findings.assumed_costs(result)}"
    measures.insert(len(measures) if result.costs_are_assumed else 0, ("cost", cost, money, about))
    rival = result.main_rival
    return [
        Figure(
            f"{DYNAMIC.label} {label}",
            show(attributes[lineup.column(DYNAMIC, measure)]),
            f"{rival.label} {show(attributes[lineup.column(rival, measure)])}",
            help,
        )
        for measure, label, show, help in measures
    ]
