"""The SKU page's detail: stock, the re-order point's parts, forecast error and the numbers."""

from typing import Any

import streamlit as st

from inventory.analysis.compare.comparison import Comparison
from inventory.analysis.compare.detail import SkuDetail
from inventory.policies.registry import policy_named
from inventory.reporting import text
from inventory.reporting.charts import sku as charts
from inventory.reporting.charts.stock import stock_panels, stock_table
from inventory.reporting.parts import breakdown
from inventory.ui.controls import bound
from inventory.ui.figures import Column, number_table, show_accuracy
from inventory.ui.sku.labels import NOT_REPLAYED
from inventory.ui.tables import download_table
from inventory.ui.widgets import chart, section

_NOT_REPLAYED = f"There is nothing to show for this SKU: {NOT_REPLAYED}."


def show_stock(result: Comparison, detail: SkuDetail) -> None:
    replications = result.settings.replications
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        replay = st.number_input(
            f"Replay, of {replications:,}",
            1,
            replications,
            help="Each replay has the same demand, but different random lead times. Within one "
            "replay, every policy gets the same lead times.",
            width=170,
            **_kept("sku.replay", range(1, replications + 1)),
        )
        below = "" if result.settings.shortage == "lost" else " Below zero, customers are waiting."
        st.caption(f"Stock at the end of each {result.calendar.unit}.{below}")
    table = stock_table(detail, replay - 1)
    if table.empty:
        st.info(_NOT_REPLAYED)
        return
    chart(stock_panels(table, result.calendar), "sku.stock")
    names = {"low": "net_stock_5_percent", "high": "net_stock_95_percent"}
    download_table(table.drop(columns="date").rename(columns=names), "sku_stock")


def show_parts(result: Comparison, detail: SkuDetail) -> None:
    reviews = detail.parts.dropna(subset="reorder_point").set_index("period")
    if reviews.empty:
        st.info(_NOT_REPLAYED)
        return
    periods = list(reviews.index)
    period = st.selectbox(
        result.calendar.unit.capitalize(),
        periods,
        help="Any replayed period in which this SKU was reviewed.",
        width=220,
        **_kept("sku.period", periods),
    )
    parts = breakdown(reviews.loc[period], result.settings)
    *figures, total = parts.figures()
    addition = " ".join([figures[0], *(_term(figure) for figure in figures[1:])])
    st.markdown(
        f"The replay's re-order point for {period} is **{total}** units: {addition} = {total}."
    )
    picture, words = st.columns([6, 7], gap="medium")
    with picture:
        chart(charts.parts_waterfall(parts), "sku.parts")
    with words:
        rows = zip(parts.table["part"], figures, parts.table["meaning"], strict=True)
        lines = [f"| {part} | {units} | :small[{meaning}] |" for part, units, meaning in rows]
        head = ["| Part | Units | Why |", "|:--|--:|:--|"]
        st.markdown("\n".join([*head, *lines, f"| **Re-order point** | **{total}** | |"]))
    download_table(detail.parts.drop(columns="date"), "sku_parts", "Download every period")


def show_errors(result: Comparison, detail: SkuDetail) -> None:
    fit, span = detail.error_fit, text.count(detail.error_fit.length, result.calendar.unit)
    st.write(text.escape_markdown(detail.model_reason))
    spread, accuracy = st.columns([3, 2], gap="large")
    with spread:
        section(
            "Past errors against the model",
            "The errors known when the replay begins. Where the model ties them to the size of "
            "the forecast, they are scaled to the forecast at that time.",
        )
        if fit.curve.empty:
            st.info("The errors do not vary, or there are none yet, so there is no spread to draw.")
        else:
            chart(charts.errors_against_fit(fit, result.calendar), "sku.errors")
            st.caption(
                f"From {text.count(len(fit.errors), 'past error')}. Over {span}, the model expects "
                f"demand to differ from the forecast by {text.number(fit.bias, signed=True)} "
                f"units, with a standard deviation of {text.number(fit.deviation)}."
            )
    with accuracy:
        section("Accuracy in the replay")
        show_accuracy(detail.accuracy, "sku_accuracy")


def show_numbers(result: Comparison, detail: SkuDetail) -> None:
    table = detail.demand.set_index("period")
    columns = {
        "period": Column(result.calendar.unit.capitalize()),
        "demand": Column("Demand", "", "amount"),
        "forecast": Column("Forecast", "As known just before the period.", "amount"),
    }
    levels = {
        "reorder_point": "re-order point",
        "order_quantity": "order size",
        "order_up_to": "order up to",
    }
    for policy, rows in detail.levels.set_index("period").groupby("policy", sort=False):
        for level in filter(rows.columns.__contains__, levels):
            table[f"{policy}_{level}"] = rows[level]
            title = f"{policy_named(str(policy)).label} {levels[level]}"
            columns[f"{policy}_{level}"] = Column(title, "", "amount")
    newest_first = table.reset_index().iloc[::-1]
    number_table(newest_first, "sku_by_period", columns)


def _term(figure: str) -> str:
    return f"− {figure[1:]}" if figure[0] == "-" else f"+ {figure.lstrip('+')}"


def _kept(key: str, allowed: range | list[str]) -> dict[str, Any]:
    """Keeps a choice from one SKU to the next, for as long as it is among those allowed."""
    wanted = st.session_state.get(f"{key}.wanted")
    value = wanted if wanted in allowed else allowed[0]
    return bound(key, value, lambda chosen: st.session_state.update({f"{key}.wanted": chosen}))
