import streamlit as st

from inventory.ui.shell import open_page
from inventory.ui.what_if.allocation_tab import show_allocation
from inventory.ui.what_if.answers import Answers
from inventory.ui.what_if.budget_tab import show_budget
from inventory.ui.what_if.levers_tab import show_levers
from inventory.ui.what_if.scenarios_tab import show_scenarios

workspace = open_page("what_if")

parts = {
    "Scenarios": lambda: show_scenarios(Answers(workspace)),
    "Biggest levers": lambda: show_levers(Answers(workspace)),
    "Stock budget": lambda: show_budget(Answers(workspace)),
    "Service by SKU": lambda: show_allocation(workspace),
}
tabs = st.tabs(list(parts), key="what_if.tab", on_change="rerun")
for tab, show in zip(tabs, parts.values(), strict=True):
    if tab.open:
        with tab:
            show()
