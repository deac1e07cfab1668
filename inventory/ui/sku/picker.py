"""Choosing the SKU on screen, among one or among 100,000."""

import numpy as np
import pandas as pd
import streamlit as st

from inventory.analysis.compare.comparison import Comparison
from inventory.analysis.plan.plan import Plan
from inventory.reporting.text import count, escape_markdown
from inventory.ui.controls import bound
from inventory.ui.workspace import Workspace

# Past this many, the list is searched here and only its matches go to the browser.
_MOST_LISTED = 300
_MOST_MATCHES = 50


def pick_sku(workspace: Workspace, result: Plan | Comparison, first: str | None) -> str:
    """`first` is the SKU to show until the planner chooses one."""
    skus = result.by_sku[["sku", "description"]]
    found = np.flatnonzero(skus["sku"] == workspace.selected_sku)
    at = int(found[0]) if len(found) else int(np.argmax(skus["sku"] == first))
    chosen = str(skus["sku"].iloc[at])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        listed = skus if len(skus) <= _MOST_LISTED else _search(workspace, skus, at)
        labels = {
            sku: f"{sku} · {about}" if isinstance(about, str) and about else sku
            for sku, about in zip(listed["sku"], listed["description"], strict=True)
        }
        st.selectbox(
            "SKU",
            list(labels),
            format_func=lambda sku: labels.get(sku, sku),
            help="Type any part of a code or a description.",
            width=420,
            **bound("sku.chosen", chosen, workspace.select_sku),
        )
        for label, icon, to in (("Previous", "left", at - 1), ("Next", "right", at + 1)):
            exists = 0 <= to < len(skus)
            st.button(
                label,
                help=f"The {label.lower()} SKU in your file.",
                icon=f":material/chevron_{icon}:",
                disabled=not exists,
                on_click=workspace.select_sku,
                args=(str(skus["sku"].iloc[to]) if exists else chosen,),
            )
    with st.container():
        if not len(found):
            _say_if_left_out(workspace.selected_sku, chosen, result)
    return chosen


def matching(skus: pd.DataFrame, wanted: str) -> pd.DataFrame:
    """The rows whose code or description holds `wanted`, an exact code first."""
    wanted = wanted.strip().lower()
    if not wanted:
        return skus
    codes, descriptions = (skus[name].fillna("").astype(str).str.lower() for name in skus)
    holds = codes.str.contains(wanted, regex=False) | descriptions.str.contains(wanted, regex=False)
    return pd.concat([skus[codes == wanted], skus[holds & (codes != wanted)]])


def _search(workspace: Workspace, skus: pd.DataFrame, at: int) -> pd.DataFrame:
    def open_first_match() -> None:
        wanted = st.session_state["sku.search"]
        if wanted.strip() and len(matches := matching(skus, wanted)):
            workspace.select_sku(str(matches["sku"].iloc[0]))

    wanted = st.text_input(
        f"Search {len(skus):,} SKUs",
        key="sku.search",
        help=f"Any part of a code or a description. The first {_MOST_MATCHES} matches are listed.",
        on_change=open_first_match,
        width=220,
    )
    matches = matching(skus, wanted) if wanted.strip() else skus.iloc[at:]
    if wanted.strip():
        st.caption(count(len(matches), "match", "matches"), width="content")
    return pd.concat([matches.head(_MOST_MATCHES), skus.iloc[[at]]])


def _say_if_left_out(wanted: str | None, shown: str, result: Plan | Comparison) -> None:
    for sku, reason in result.left_out:
        if sku == wanted:
            why = reason.rstrip(".")
            st.info(escape_markdown(f"{sku} is left out ({why}), so {shown} is shown instead."))
            return
