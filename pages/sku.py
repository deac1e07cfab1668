import streamlit as st

from inventory.analysis.sku_plan import largest_sku
from inventory.ui.plan.answer import current_plan
from inventory.ui.shell import open_page
from inventory.ui.sku import page as sku_page
from inventory.ui.sku import replay as sku_replay
from inventory.ui.sku import tabs as sku_tabs
from inventory.ui.sku.changes import show_changes
from inventory.ui.sku.picker import pick_sku
from inventory.ui.widgets import guard

workspace = open_page("sku")

# What stops the plan, such as its day, need not hide the replay.
plan = None
with st.container(), guard():
    unchanged = current_plan(workspace, with_forecast_changes=False)
    plan = current_plan(workspace)
if plan:
    largest = largest_sku(unchanged)
    sku = pick_sku(workspace, plan, largest.sku)
    sku_page.show_answer(plan, unchanged, largest, sku)
    show_changes(workspace, plan, unchanged, sku)
else:
    sku = pick_sku(workspace, workspace.comparison(), None)

parts = {
    "Replay": sku_replay.show_replay,
    "Simulated stock": sku_tabs.show_stock,
    "Why this re-order point": sku_tabs.show_parts,
    "Forecast error": sku_tabs.show_errors,
    "Period by period": sku_tabs.show_numbers,
}
tabs = st.tabs(list(parts), key="sku.tab", on_change="rerun")
for tab, show in zip(tabs, parts.values(), strict=True):
    if tab.open:
        with tab, guard():
            result = workspace.comparison()
            if detail := sku_replay.detail_of(workspace, result, sku):
                show(result, detail)
            else:
                st.info("This SKU has no demand history of its own to replay.")
