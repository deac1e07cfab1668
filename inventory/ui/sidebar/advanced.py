"""The sidebar's folded settings: costs, and everything that the method otherwise decides."""

from dataclasses import replace
from typing import get_args

import streamlit as st

from inventory.declaration import Section
from inventory.settings import SETTINGS
from inventory.ui.sidebar.allocation import show_allocation_settings
from inventory.ui.sidebar.editors import settings_in, show_setting
from inventory.ui.workspace import Workspace

_ADVANCED = [section for section in get_args(Section) if section not in ("Main", "Costs")]


def show_costs(workspace: Workspace) -> None:
    for setting in settings_in("Costs"):
        show_setting(workspace, setting)


def show_advanced(workspace: Workspace) -> None:
    for section in _ADVANCED:
        st.markdown(f"**{section}**")
        for setting in settings_in(section):
            if workspace.settings.allocate and setting.name in ("target", "fill_rate"):
                continue
            show_setting(workspace, setting)
            if setting.name == "target":
                _exact_service_level(workspace)
            if setting.name == "allocate" and workspace.settings.allocate:
                show_allocation_settings(workspace)


def _exact_service_level(workspace: Workspace) -> None:
    show_setting(
        workspace,
        replace(SETTINGS["csl"], label="Exact service level", item_columns=()),
        "Type a value that the slider lacks. It also sets the stock that the replay opens with.",
    )
