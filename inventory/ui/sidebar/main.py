"""The settings beside every page: three main choices in front, the rest folded away."""

from functools import partial

import streamlit as st

from inventory.analysis.what_if.descriptions import capital
from inventory.reporting.text import count, escape_markdown, shorten
from inventory.settings import PRESETS, SETTINGS
from inventory.ui.controls import SETTING_ERROR, change_settings
from inventory.ui.sidebar.advanced import show_advanced, show_costs
from inventory.ui.sidebar.allocation import show_allocated_goal
from inventory.ui.sidebar.editors import editor_of, say_overridden, settings_in, show_setting
from inventory.ui.sidebar.lead_time import show_lead_time
from inventory.ui.sidebar.saved_work import show_saved_work
from inventory.ui.workspace import Workspace

_PERCENTS = (50, 60, 70, 75, *range(80, 98), 97.5, 98, 98.5, 99, 99.5, 99.9)


def show_sidebar(workspace: Workspace) -> None:
    _say_what_is_loaded(workspace)
    with st.container(key="main_choices"):
        if SETTING_ERROR in st.session_state:
            refusal = st.session_state.pop(SETTING_ERROR)
            st.toast(escape_markdown(refusal), icon=":material/error:", duration="long")
        _target(workspace)
    own_editors = {"lead_time": show_lead_time, "preset": _method}
    # A container for each editor that is always there, so that none moves when another appears.
    for setting in settings_in("Main"):
        if setting.name == "csl":
            continue
        if not setting.used_with:
            place = st.container()
        with place:
            own_editors.get(setting.name, partial(show_setting, setting=setting))(workspace)
    folded = (("Costs", "payments", show_costs), ("Advanced", "settings", show_advanced))
    for title, icon, show in folded:
        # Filled only when open: the browser would draw their hidden widgets again on every run.
        key = f"sidebar.{title.lower()}"
        st.session_state[key] = st.session_state.get(key, False)  # or a new page would close it
        part = st.expander(title, icon=f":material/{icon}:", key=key, on_change="rerun")
        if part.open:
            with part:
                show(workspace)
    show_saved_work(workspace)


def _say_what_is_loaded(workspace: Workspace) -> None:
    portfolio = workspace.portfolio
    size = f"{count(len(portfolio), 'SKU')}, {count(portfolio.periods, portfolio.calendar.unit)}"
    st.caption(f"**{escape_markdown(shorten(workspace.project.title, 32))}** · {size}")


def _target(workspace: Workspace) -> None:
    target = workspace.settings.target
    if workspace.settings.allocate:
        show_allocated_goal(workspace)
        return
    if target == "cost":
        st.markdown("**Target:** least total cost")
        st.caption(
            "Each SKU gets the service level that its costs justify. Change this under Advanced."
        )
        return
    setting = SETTINGS["csl" if target == "csl" else "fill_rate"]
    editor, share = editor_of(workspace, setting), getattr(workspace.settings, setting.name)
    st.select_slider(
        capital(setting.words),
        sorted({*map(float, _PERCENTS), round(100 * share, 10)}),
        format_func=lambda percent: f"{percent:.10g}%",
        help=editor.help("Type any other value under Advanced."),
        **editor.bound(
            f"slider.{setting.name}",
            share,
            lambda chosen: change_settings(workspace, **{setting.name: chosen}),
        ),
    )
    say_overridden(workspace, setting)


def _method(workspace: Workspace) -> None:
    show_setting(workspace, SETTINGS["preset"])
    preset = PRESETS[workspace.settings.preset]
    changed = {
        name: value
        for name, value in preset.items()
        if SETTINGS[name].section != "Main" and getattr(workspace.settings, name) != value
    }
    if changed:
        st.button(
            f"Undo {count(len(changed), 'change')} to this method",
            help="Put its choices under Advanced back as they were.",
            on_click=lambda: change_settings(workspace, **changed),
            type="tertiary",
            icon=":material/undo:",
        )
