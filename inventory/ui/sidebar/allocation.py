"""The sidebar while service by SKU sets the targets, and the way into that and out of it."""

from dataclasses import replace

import streamlit as st

from inventory.pipeline.allocation.notes import goal_words
from inventory.reporting.text import escape_markdown
from inventory.settings import SETTINGS
from inventory.ui.controls import change_settings
from inventory.ui.sidebar.editors import show_setting
from inventory.ui.workspace import Workspace

_EARLIER_AIM = "allocation.earlier_aim"


def adopt_goal(workspace: Workspace, **goal: float) -> None:
    settings = workspace.settings
    if not settings.allocate:
        st.session_state[_EARLIER_AIM] = settings.model_dump(include={"target", "fill_rate"})
    change_settings(workspace, allocate=True, **goal)


def leave_allocation(workspace: Workspace) -> None:
    earlier = st.session_state.pop(_EARLIER_AIM, {})
    change_settings(workspace, allocate=False, stock_budget=None, **earlier)


def show_allocated_goal(workspace: Workspace) -> None:
    """In place of the target's slider, which would not apply."""
    items = workspace.supply.items
    by_value = items is not None and bool((items["unit_cost"] > 0).any())
    goal = escape_markdown(goal_words(workspace.settings, by_value))
    st.markdown("**Target:** service by SKU")
    st.caption(f"The SKUs' service levels are set for {goal}. Change this under What if.")
    st.button(
        "Back to one target",
        help="Give all SKUs the same target again.",
        on_click=leave_allocation,
        args=(workspace,),
        type="tertiary",
        icon=":material/undo:",
    )


def show_allocation_settings(workspace: Workspace) -> None:
    if workspace.settings.stock_budget is None:
        goal = replace(SETTINGS["fill_rate"], label="Portfolio fill rate", used_with=None)
        show_setting(workspace, goal)
    fallback = replace(
        SETTINGS["csl"],
        label="Service level without a unit cost",
        help="The target of SKUs whose stock cannot be weighed against the others'.",
        item_columns=(),
    )
    show_setting(workspace, fallback)
