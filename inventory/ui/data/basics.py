"""Asks for lead time, order interval and costs, once the planner's own demand is loaded."""

from typing import Any

import streamlit as st

from inventory.errors import InputError
from inventory.project.basics import Basics, skus_with
from inventory.reporting.text import count
from inventory.settings import USUAL_HOLDING_RATE
from inventory.ui.widgets import show_error
from inventory.ui.workspace import Workspace


def show_basics(workspace: Workspace) -> None:
    project = workspace.project
    own = "demand" not in workspace.inputs.samples
    due = own and not project.basics_asked
    title = "Your lead time and costs" + " decide the answer. Fill in what you know" * due
    with st.expander(title, due or (own and "basics" in st.query_params), icon=":material/tune:"):
        if project.portfolio.calendar.days is None:
            st.write(
                "These periods have no known length. Choose one under “How it was read” to give "
                "times in days, or set lead time and costs by period in the sidebar."
            )
            return
        with st.form("basics", border=False, enter_to_submit=False):
            answers = _questions(workspace)
            with st.container(horizontal=True, vertical_alignment="center"):
                help = "Empty fields stay as they are. The sidebar has these settings too."
                given = st.form_submit_button("Use these", help, type="primary")
                help = "Amounts are then marked as resting on assumed costs."
                skipped = due and st.form_submit_button("Skip for now", help, type="tertiary")
                _say_what_files_give(workspace)
        if given or skipped:
            try:
                workspace.settle_basics(**answers.as_settings(project) if given else {})
            except InputError as error:
                show_error(f"Not changed: {error}")
                return
            st.query_params.pop("basics", None)
            st.rerun()


def _questions(workspace: Workspace) -> Basics:
    known, unit = Basics.known(workspace.project), workspace.portfolio.calendar.unit
    cells = [*st.columns(3), *st.columns(3)]

    def ask(at: int, label: str, value: float | None, help: str, blank: str) -> Any:
        return cells[at].number_input(
            label,
            0.0,
            value=None if value is None else float(value),
            step=1.0,
            format="%g",
            key=f"basics.{at}.{value}",
            help=help,
            placeholder=blank,
        )

    lead = ask(
        0,
        "Lead time (days)",
        known.lead_time_days,
        "From ordering to having it in stock, in calendar days.",
        "Not known",
    )
    every = ask(
        1,
        "Days between orders",
        known.order_every_days,
        "How often you look at stock and can order: 7 for once a week.",
        f"Once a {unit}",
    )
    currency = cells[2].text_input(
        "Your currency",
        known.currency,
        key=f"basics.currency.{known.currency}",
        help="A sign or code, such as € or CHF. Nothing is converted.",
    )
    cost = ask(
        3,
        "Typical unit cost, for the holding cost",
        known.unit_cost,
        "What you pay for one unit. It sets the holding cost of SKUs with no cost in the files. "
        "Stock and orders are valued only at each SKU's own cost, from an item table.",
        "Not known",
    )
    percent = known.holding_rate and round(100 * known.holding_rate, 10)
    rate = ask(
        4,
        "Holding rate (% of unit cost a year)",
        percent,
        "Capital, space and spoilage. 15% to 30% is usual.",
        f"{100 * USUAL_HOLDING_RATE:g}",
    )
    ordering = ask(
        5,
        "Cost of placing an order",
        known.ordering_cost,
        "For one SKU, whatever the quantity: admin, freight and receiving.",
        "Not known",
    )
    return Basics(lead, every, currency, cost, rate and rate / 100, ordering)


def _say_what_files_give(workspace: Workspace) -> None:
    columns = {"lead_time": "lead time", "unit_cost": "unit cost", "ordering_cost": "order cost"}
    given = [
        f"the {words} of {count(skus, 'SKU')}"
        for column, words in columns.items()
        if (skus := skus_with(workspace.project, column))
    ]
    if given:
        st.caption(f"Your files give {' and '.join(given)}. Those win; these are for the rest.")
