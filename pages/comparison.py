import streamlit as st

from inventory.ui.comparison import page as comparison_page
from inventory.ui.comparison import tables as comparison_tables
from inventory.ui.comparison.alternatives import show_alternatives
from inventory.ui.shell import open_page
from inventory.ui.widgets import guard, notes

workspace = open_page("comparison")
result = comparison_page.answer(workspace)

costs, achieved = st.columns(2, gap="large")
curves, spread = st.columns(2, gap="large")
with costs:
    comparison_page.show_costs(result)
with achieved:
    comparison_page.show_achieved(result)
with spread:
    comparison_page.show_spread(result)
with st.container():
    comparison_page.show_basis(result)
    notes(result.notes, "Notes on this result")

parts = {
    "SKUs": comparison_tables.show_skus,
    "All figures": comparison_tables.show_measures,
    "Forecast accuracy": comparison_tables.show_forecasts,
    "Side by side": show_alternatives,
    "Left out": comparison_tables.show_left_out,
}
tabs = st.tabs(list(parts), key="comparison.tab", on_change="rerun")
for tab, show in zip(tabs, parts.values(), strict=True):
    if tab.open:
        with tab, guard():
            show(workspace, result)

# Last, because it takes further replays.
with curves:
    comparison_page.show_curves(workspace, result)
