"""Files to take away, after the change in stock value that they would bring."""

import streamlit as st

from inventory.analysis.plan.plan import Plan
from inventory.reporting import plan_findings, plan_tables
from inventory.reporting.plan_workbook import plan_workbook
from inventory.reporting.text import escape_markdown, spreadsheet_csv
from inventory.ui.plan.erp import show_erp
from inventory.ui.plan.orders import XLSX, download_orders, download_purchase_orders
from inventory.ui.workspace import Workspace


def show_export(workspace: Workspace, plan: Plan) -> None:
    st.info(escape_markdown(plan_findings.against_today(plan)), icon=":material/balance:")
    if plan.totals.flagged_lines:
        st.warning(plan_findings.edits(plan), icon=":material/warning:")
    with st.container(horizontal=True):
        st.download_button(
            "Download workbook",
            lambda: plan_workbook(plan),
            "plan.xlsx",
            XLSX,
            help="Orders, suppliers, exceptions, levels, lead times and notes, as on this page.",
            on_click="ignore",
            type="primary",
            icon=":material/download:",
        )
        download_orders(plan)
        download_purchase_orders(plan)
        st.download_button(
            "Download levels",
            lambda: spreadsheet_csv(plan_tables.levels_by_period(plan).table),
            "levels_by_period.csv",
            "text/csv",
            help="Every SKU and period as CSV, unrounded.",
            on_click="ignore",
            icon=":material/download:",
        )
    show_erp(plan)
