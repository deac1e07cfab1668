"""An allocation's targets, by class and by SKU."""

import streamlit as st

from inventory.analysis.allocation.answer import AllocationAnswer
from inventory.reporting import allocation_findings as words
from inventory.reporting import text
from inventory.ui.tables import download_table, sku_table
from inventory.ui.widgets import section


def show_targets(answer: AllocationAnswer) -> None:
    uniform = text.target(answer.uniform_target)
    section("Targets by class", f"Arrows lead from {uniform} for all SKUs to service by SKU.")
    st.dataframe(words.by_class(answer), hide_index=True)
    download_table(answer.by_class, "targets_by_class")

    section("Targets by SKU", "Those that lose the most units come first.")
    shares = {
        "target": "Target",
        "fill_rate": "Fill rate",
        "uniform_fill_rate": f"At {uniform}",
    }
    stocks = {"stock": words.stock_label(answer), "uniform_stock": f"Stock at {uniform}"}
    texts = {"sku": "SKU", "description": "Description", "abc": "Class"}
    if not answer.by_sku["description"].any():
        del texts["description"]
    table = answer.by_sku[[*texts, "unit_cost", *shares, *stocks]]
    number = st.column_config.NumberColumn
    sku_table(
        table.assign(**{name: 100 * table[name] for name in shares}),
        "targets_by_sku",
        sku_column="sku",
        columns=texts
        | {"unit_cost": number("Unit cost", format="%,.2f")}
        | {name: number(title, format="%.1f%%") for name, title in shares.items()}
        | {name: number(title, format="%,.0f") for name, title in stocks.items()},
    )
