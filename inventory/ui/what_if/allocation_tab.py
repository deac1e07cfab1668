"""Service by SKU: pick a point on the curve of stock against fill rate, and adopt it."""

from contextlib import suppress
from dataclasses import replace

import pandas as pd
import streamlit as st

from inventory.analysis.allocation.answer import AllocationAnswer
from inventory.analysis.allocation.curve import goal_achieving, stock_curve
from inventory.analysis.allocation.trials import Trial, Trials
from inventory.errors import InputError
from inventory.pipeline.allocation.notes import goal_words
from inventory.progress import part_of
from inventory.reporting import allocation_findings as words
from inventory.reporting.charts.allocation import stock_for_fill_rate
from inventory.reporting.style import PLOTLY_CONFIG
from inventory.reporting.text import escape_markdown
from inventory.settings import SETTINGS, Settings
from inventory.ui.controls import bound, change_settings
from inventory.ui.results import remembered
from inventory.ui.sidebar.allocation import adopt_goal, leave_allocation
from inventory.ui.sidebar.editors import editor_of, say_overridden
from inventory.ui.tables import download_table
from inventory.ui.what_if.allocation_tables import show_targets
from inventory.ui.widgets import headline, notes, progress_bar, show_error
from inventory.ui.workspace import Workspace

_CHART = "what_if.allocation_curve"
_GOALS = {"fill_rate": "Fill rate", "stock_budget": "Stock budget"}

Goal = tuple[str, float]  # one of _GOALS, and its value


def show_allocation(workspace: Workspace) -> None:
    top = st.container()
    row = st.container(horizontal=True, vertical_alignment="bottom")
    below = st.container()
    _ask_for_limits(workspace)  # first, so that a choice that is refused can be taken back
    with top, progress_bar("Weighing each SKU's stock") as progress:
        trials = remembered(
            ("allocation", *_content(workspace), _without_goal(workspace.settings)),
            lambda: Trials.of(
                workspace.portfolio,
                _without_goal(workspace.settings),
                workspace.supply,
                part_of(progress, 0, 0.2),
            ),
        )
        curve, today = stock_curve(trials, part_of(progress, 0.2, 0.9)), None
        with suppress(InputError):  # an adopted goal that the data no longer allows
            today = trials.under(workspace.settings, part_of(progress, 0.9, 1))
    kept = f"what_if.goal.{'.'.join(_content(workspace))}"
    with row:
        kind, value = _ask_for_goal(kept, _first_goal(workspace, curve, today), trials, curve)
    with top:
        try:
            with progress_bar("Replaying targets") as progress:
                chosen = workspace.settings.change(allocate=True, **{kind: value})
                answer = AllocationAnswer.of(trials, chosen, progress)
        except InputError as error:
            show_error(error)
            return
        headline(words.headline(answer), words.basis(answer))
        if not answer.losers.empty:
            st.warning(escape_markdown(words.who_loses(answer)), icon=":material/trending_down:")
    with row:
        _offer(workspace, answer, (kind, value))
    with below:
        st.plotly_chart(
            stock_for_fill_rate(answer, curve, today),
            key=_CHART,
            config=PLOTLY_CONFIG,
            on_select=lambda: _take_point(kept),
            selection_mode="points",
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            download_table(curve, "stock_against_fill_rate")
            st.caption("Click a point on the Service by SKU line to choose it.")
        show_targets(answer)
    notes(answer.notes)


def _content(workspace: Workspace) -> tuple[str, str]:
    return workspace.portfolio.fingerprint, workspace.supply.fingerprint


def _without_goal(settings: Settings) -> Settings:
    """The same before and after a goal is adopted, so that nothing is replayed again."""
    return settings.change(allocate=True, fill_rate=SETTINGS["fill_rate"].default)


def _first_goal(workspace: Workspace, curve: pd.DataFrame, today: Trial | None) -> Goal:
    """The adopted one, or else the one that keeps today's fill rate."""
    settings = workspace.settings
    if today and not settings.allocate:
        return "fill_rate", goal_achieving(curve, today.point.fill_rate)
    budget = settings.stock_budget
    return ("fill_rate", settings.fill_rate) if budget is None else ("stock_budget", budget)


def _ask_for_goal(kept: str, first: Goal, trials: Trials, curve: pd.DataFrame) -> Goal:
    kind, value = st.session_state.get(kept, first)
    stocks = curve["stock"][curve["kind"] == "allocated"]
    usual = {
        "fill_rate": float(curve["aim"][curve["kind"] == "allocated"].quantile(0.5, "lower")),
        "stock_budget": float(f"{stocks.median():.2g}") or 1.0,
    } | dict([first])

    def keep(kind: str, value: float) -> None:
        st.session_state[kept] = kind, value

    st.segmented_control(
        "Goal",
        list(_GOALS),
        required=True,
        format_func=_GOALS.__getitem__,
        help="The least stock for a fill rate, or the best fill rate for an amount of stock.",
        **bound("what_if.goal_kind", kind, lambda new: keep(new, usual[new])),
    )
    if kind == "fill_rate":
        st.number_input(
            "Fill rate to aim for (%)",
            step=0.5,
            format="%g",
            width=200,
            help="For the portfolio as a whole. The replay comes near it, but not exactly.",
            **bound(
                "what_if.goal_share",
                round(100 * value, 10),
                lambda new: keep(kind, round(new / 100, 12)),
            ),
        )
    else:
        currency = escape_markdown(trials.config.settings.currency) or "money"
        st.number_input(
            f"Budget ({currency if trials.allocator.by_value else 'units'})",
            step=float(f"{usual[kind] / 20:.1g}"),
            format="%.0f" if value >= 100 else "%.2f",
            width=200,
            help="The most that you want on hand on average; single periods will be higher.",
            **bound("what_if.goal_amount", value, lambda new: keep(kind, new)),
        )
    return kind, value


def _take_point(kept: str) -> None:
    for point in st.session_state[_CHART]["selection"]["points"]:
        if isinstance(goal := point.get("customdata"), float):
            st.session_state[kept] = "fill_rate", goal


def _offer(workspace: Workspace, answer: AllocationAnswer, goal: Goal) -> None:
    kind, value = goal
    if workspace.settings == workspace.settings.change(allocate=True, **{kind: value}):
        st.button(
            "Stop using these targets",
            icon=":material/undo:",
            help="They are in use on every page. This goes back to one target for all SKUs.",
            on_click=leave_allocation,
            args=(workspace,),
        )
        return
    said = escape_markdown(goal_words(answer.settings, answer.allocation.by_value))
    st.button(
        "Adopt service by SKU",
        type="primary",
        icon=":material/check:",
        help=f"Every page, order and ERP file then aims at {said}. The plan sets its targets "
        "from the whole history, so they can differ from those of the replay.",
        on_click=lambda: adopt_goal(workspace, **{kind: value}),
    )


def _ask_for_limits(workspace: Workspace) -> None:
    with st.expander("Floors and weights", icon=":material/tune:"):
        names = ("min_csl", "critical_csl", "weight_by")
        for place, name in zip(st.columns(len(names)), names, strict=True):
            with place:
                _ask_for(workspace, name)
        st.caption(
            "Floors for a class or an item, critical items and selling prices are in the item "
            "table, on the Plan page."
        )


def _ask_for(workspace: Workspace, name: str) -> None:
    setting = SETTINGS[name]
    # Under another name, since the sidebar may show the same setting.
    editor_of(workspace, replace(setting, name=f"what_if.{name}")).show(
        setting.label,
        getattr(workspace.settings, name),
        lambda value: change_settings(workspace, **{name: value}),
        "",
    )
    say_overridden(workspace, setting)
