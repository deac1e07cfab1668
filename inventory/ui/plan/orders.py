"""What to order now, open to editing."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import streamlit as st

from inventory.analysis.plan.by_sku import by_supplier_and_value
from inventory.analysis.plan.notes import NEEDS_STOCK
from inventory.analysis.plan.plan import Plan
from inventory.reporting import plan_findings, plan_tables
from inventory.reporting.charts.plan import orders_by_supplier
from inventory.reporting.plan_purchase_orders import (
    ARCHIVE,
    file_names,
    purchase_order,
    purchase_order_archive,
)
from inventory.reporting.text import count, escape_markdown, spreadsheet_csv
from inventory.ui.plan import grids
from inventory.ui.widgets import chart, section
from inventory.ui.workspace import Workspace

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_UNDONE = "plan.undone"
_MOST_WARNINGS = 3


def show_orders(workspace: Workspace, plan: Plan) -> None:
    if not plan.totals.skus_with_stock and not workspace.edited_orders:
        st.info(f"{NEEDS_STOCK} Upload them on Data, or type them under “Items and stock”.")
        return
    with st.container():
        _show_suppliers(plan)
        _show_terms(plan)
    section("Order list", "Double-click a quantity to change it. 0 drops the line.")
    lines, supplier, location = _chosen_lines(plan)
    with st.container():
        listed = grids.first_rows(lines)
    _editor(workspace, plan, listed)
    with st.container(horizontal=True, vertical_alignment="center"):
        download_orders(plan, supplier, location)
        download_purchase_orders(plan, supplier)
        if workspace.edited_orders:
            st.button(
                "Undo my edits",
                help="Go back to the suggested quantities.",
                on_click=lambda: _undo(workspace),
            )
    sentence = escape_markdown(plan_findings.edits(plan))
    if plan.totals.flagged_lines:
        st.warning(f"{sentence} See the column “Check”.", icon=":material/warning:")
    else:
        st.caption(sentence or "Double-click a quantity to change it; empty it to go back.")
    if len(plan.transfers):
        section("Transfers", "Excess at one location that would spare a purchase at another.")
        grids.show(
            plan_tables.transfers(plan), "transfers", height=grids.height(len(plan.transfers))
        )


def download_orders(plan: Plan, supplier: str | None = None, location: str | None = None) -> None:
    orders = _of(plan.orders, supplier, location)
    whose = "this supplier's " if supplier is not None else "this location's " * bool(location)
    st.download_button(
        f"Download {whose}order list",
        lambda: spreadsheet_csv(plan_tables.orders(plan, orders).table),
        "orders.csv",
        "text/csv",
        help=f"{count(len(orders), 'line')} as CSV, with your edits.",
        on_click="ignore",
        type="primary",
        icon=":material/download:",
    )


def download_purchase_orders(plan: Plan, supplier: str | None = None) -> None:
    """One supplier's workbook, or all of them in one archive."""
    names = file_names(plan.by_supplier["supplier"])
    if not any(names) or (supplier is not None and supplier not in names):
        return
    st.download_button(
        "Download purchase orders" if supplier is None else "Download this purchase order",
        lambda: (
            purchase_order_archive(plan) if supplier is None else purchase_order(plan, supplier)
        ),
        ARCHIVE if supplier is None else names[supplier],
        "application/zip" if supplier is None else XLSX,
        help="A workbook to send to each supplier, for all locations, with your edits.",
        on_click="ignore",
        icon=":material/download:",
    )


def _show_terms(plan: Plan) -> None:
    if unmet := plan.unmet_terms:
        more = ["The notes at the foot of the page have the rest."] * (len(unmet) > _MOST_WARNINGS)
        lines = map(escape_markdown, [*unmet[:_MOST_WARNINGS], *more])
        st.warning("\n\n".join(lines), icon=":material/warning:")
    if sentence := plan_findings.consolidation(plan):
        with st.expander(escape_markdown(sentence), icon=":material/local_shipping:"):
            height = grids.height(len(plan.consolidation))
            grids.show(plan_tables.consolidation(plan), "added_and_held", height=height)


def _show_suppliers(plan: Plan) -> None:
    if not (plan.by_supplier["supplier"] != "").any():
        return
    left, right = st.columns(2, gap="large")
    with left:
        chart(orders_by_supplier(plan), "plan.suppliers")
    with right:
        height = grids.height(len(plan.by_supplier))
        grids.show(plan_tables.suppliers(plan), "orders_by_supplier", height=height)


def _of(lines: pd.DataFrame, supplier: str | None, location: str | None) -> pd.DataFrame:
    for name, wanted in ("supplier", supplier), ("location", location):
        lines = lines if wanted is None else lines[lines[name] == wanted]
    return lines


def _chosen_lines(plan: Plan) -> tuple[pd.DataFrame, str | None, str | None]:
    attributes, location = plan.by_sku, None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        supplier = st.selectbox(
            "Supplier",
            sorted(attributes["supplier"].unique()),
            index=None,
            format_func=lambda name: name or plan_tables.NO_SUPPLIER,
            placeholder="All suppliers",
            key="plan.supplier",
            help="List and download one supplier's order.",
            width=260,
        )
        if len(locations := sorted(attributes["location"].unique())) > 1:
            location = st.selectbox(
                "Location",
                locations,
                index=None,
                placeholder="All locations",
                key="plan.location",
                help="List and download one location's orders.",
                width=200,
            )
        lines = grids.searched(attributes, "plan.find_order")
        everything = st.toggle(
            "Also SKUs that need nothing", key="plan.all", help="To add a line of your own."
        )
    lines = _of(lines, supplier, location)
    if not everything:
        lines = lines[(lines["suggested"] > 0) | (lines["consolidation"] < 0) | lines["edited"]]
    return by_supplier_and_value(lines), supplier, location


def _editor(workspace: Workspace, plan: Plan, lines: pd.DataFrame) -> None:
    if lines.empty:
        st.caption("There is no line to list.")
        return
    frame, config = grids.for_screen(plan_tables.orders_to_edit(plan, lines))
    config["Quantity"] = st.column_config.NumberColumn(
        help="What to order now. Double-click to change it.", min_value=0, format="localized"
    )
    rows = grids.digest(lines[["sku", "suggested"]])
    key = f"plan.orders.{workspace.generation}.{st.session_state.get(_UNDONE, 0)}.{rows}"

    def keep() -> None:
        typed = st.session_state[key]["edited_rows"]
        workspace.set_edited_orders(edits_after(workspace.edited_orders, lines, typed))
        if any(cells.get("Quantity") is None for cells in typed.values()):
            _redraw()

    st.data_editor(
        frame,
        key=key,
        on_change=keep,
        column_config=config,
        disabled=[title for title in frame.columns if title != "Quantity"],
        hide_index=True,
        placeholder="",
    )


def edits_after(
    edits: Mapping[str, float], lines: pd.DataFrame, typed: Mapping[int, Mapping[str, Any]]
) -> dict[str, float]:
    """An emptied cell, or the suggested quantity itself, is no edit."""
    after = dict(edits)
    for row, cells in typed.items():
        line, quantity = lines.iloc[int(row)], cells.get("Quantity")
        if quantity is None or quantity == line["suggested"]:
            after.pop(line["sku"], None)
        else:
            after[line["sku"]] = quantity
    return after


def _undo(workspace: Workspace) -> None:
    workspace.set_edited_orders({})
    _redraw()


def _redraw() -> None:
    """A new editor, which forgets what was typed into the old one."""
    st.session_state[_UNDONE] = st.session_state.get(_UNDONE, 0) + 1
