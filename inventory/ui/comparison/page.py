"""The Comparison page's answer and charts."""

from collections.abc import Callable
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from inventory.analysis.compare.comparison import Comparison
from inventory.policies.current import CURRENT
from inventory.policies.dynamic import DYNAMIC
from inventory.reporting import findings, lineup, text
from inventory.reporting.charts import comparison as charts
from inventory.ui.comparison import first_estimate
from inventory.ui.comparison.key_figures import key_figures, measure_help
from inventory.ui.figures import show_figures
from inventory.ui.navigation import link_to
from inventory.ui.on_request import on_request
from inventory.ui.widgets import chart, headline, progress_bar, section
from inventory.ui.workspace import Workspace

# The curves take a dozen further replays. Past this many SKUs they wait for a click.
_MOST_SKUS_UNASKED = 20_000
# Building a figure takes longer than sending it, so each lasts as long as its result.
_built: WeakKeyDictionary[Comparison, dict[str, go.Figure]] = WeakKeyDictionary()


def answer(workspace: Workspace) -> Comparison:
    """Show the page's answer, and return the result behind it."""
    place = None
    if estimate := first_estimate.find(workspace):
        place = st.empty()
        with place.container():
            first_estimate.show(estimate)
    result = workspace.comparison()
    with place.container() if place else st.container():
        _show_answer(workspace, result)
    return result


def _show_answer(workspace: Workspace, result: Comparison) -> None:
    meanings = "Dynamic re-order points follow the forecast; static ones stay fixed."
    if result.against_refreshed:
        meanings += (
            " Refreshed ones are the textbook formula, worked out again every "
            f"{result.calendar.unit}."
        )
    if result.left_out:
        meanings += f" Left out, and listed below: {text.count(len(result.left_out), 'SKU')}."
    headline(findings.headline(result), meanings)
    show_figures(key_figures(result))
    if result.too_few_cycles:
        st.warning(text.escape_markdown(result.too_few_cycles), icon=":material/warning:")
    if "demand" in workspace.inputs.samples:
        link_to("data", "This is a generated sample. **Load your own demand history**")
    elif result.costs_are_assumed:
        link_to("data", f"{findings.assumed_costs(result)} **Set your costs**", basics="open")
    elif warning := findings.assumed_costs(result):
        st.caption(text.escape_markdown(f"{warning} Set yours under Costs, in the sidebar."))


def show_basis(result: Comparison) -> None:
    st.caption(text.escape_markdown(f"{findings.basis(result)} {findings.assumed_costs(result)}"))


def show_costs(result: Comparison) -> None:
    meanings = [f"**{each.label}**: {each.description}" for each in lineup.policies(result)]
    meanings += [
        f"**{lineup.equal_service_label(rival)}**: {rival.label} with its target moved until it "
        "achieves the same service as dynamic."
        for rival in lineup.rivals(result)
    ]
    section("Where the cost goes", "\n\n".join(meanings))
    _chart(result, "cost_by_kind", charts.cost_by_kind)
    st.caption(text.escape_markdown(findings.savings(result, interval=False)))


def show_achieved(result: Comparison) -> None:
    stick = charts.yardstick(result)
    section(
        "Service achieved against the target", f"{measure_help(stick.measure)} {_targets(result)}"
    )
    if all(getattr(measures, stick.measure) is None for measures in result.policies.values()):
        st.info("Nothing was delivered and nothing ran out, so there is no service to measure.")
        return
    _chart(result, "achieved", charts.achieved_against_target)


def show_spread(result: Comparison) -> None:
    section(
        "How service spreads over SKUs",
        "An average can meet the target while many SKUs miss it. A SKU has few order cycles in a "
        "short replay, so some spread is chance.",
    )
    _chart(result, "spread", charts.service_spread)
    st.caption(f"{findings.service_in_depth(result)} {_unmeasured(result)}")


def _unmeasured(result: Comparison) -> str:
    measure = charts.yardstick(result).measure
    columns = [lineup.column(policy, measure) for policy in lineup.policies(result)]
    if unmeasured := int(result.by_sku[columns].isna().any(axis=1).sum()):
        lack = "no order cycle" if measure == "csl" else "no demand"
        return f"Missing from some bars: {text.count(unmeasured, 'SKU')} with {lack}."
    return ""


def show_curves(workspace: Workspace, result: Comparison) -> None:
    section(
        "What more service costs",
        "Each point replays your history at another target. The lower line gives the same "
        "service for less.",
    )
    if result.skus > _MOST_SKUS_UNASKED:
        key, help = ("curves", workspace.settings), "Replays every SKU at a dozen other targets."
        curves = on_request(workspace, key, result.curves, "Trace the curves", help)
        if curves is None:
            st.caption("With this many SKUs the curves take a while, so they wait for a click.")
    else:
        with progress_bar("Tracing cost against service") as progress:
            curves = result.curves(progress)
    if curves is not None:
        first_estimate.remember(workspace, result, curves)
        _chart(result, "curves", lambda result: charts.cost_against_service(result, curves))
        legend = "Rings mark your settings. Lower and further right is better."
        st.caption(text.escape_markdown(f"{legend} {at_current_service(result, curves)}"))


def at_current_service(result: Comparison, curves: pd.DataFrame) -> str:
    """What dynamic would cost for today's service, where its curve reaches that far."""
    current = result.policies.get(CURRENT.name)
    curve = curves[curves["policy"] == DYNAMIC.name].dropna(subset="csl").sort_values("csl")
    if current is None or current.csl is None:
        return ""
    if not curve["csl"].min() <= current.csl <= curve["csl"].max():
        return ""
    cost = float(np.interp(current.csl, curve["csl"], curve["cost"]))
    return (
        f"At your current {text.share(current.csl)} service, dynamic would cost about "
        f"{_money(result, float(f'{cost:.3g}'))}, against {_money(result, current.cost)} today"
        f"{', on assumed costs' * result.costs_are_assumed}."
    )


def _chart(result: Comparison, key: str, build: Callable[[Comparison], go.Figure]) -> None:
    figures = _built.setdefault(result, {})
    if key not in figures:
        figures[key] = build(result)
    chart(figures[key], key)


def _targets(result: Comparison) -> str:
    if not result.settings.one_aim:
        level = text.target(result.settings.csl)
        aim, rivals = findings.aim(result), " and ".join(map(lineup.word, lineup.rivals(result)))
        return f"Dynamic aims at {aim}, and {rivals} at a service level of {level}."
    return "Where SKUs have targets of their own, the line is their mean."


def _money(result: Comparison, amount: float | None) -> str:
    return text.money(amount, result.settings.currency, short=True)
