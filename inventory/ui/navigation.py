"""The dashboard's pages, and the ways from one to another."""

from typing import NoReturn

import streamlit as st

from inventory.project.bundled import dashboard_folder

# File name: title. No icons: Streamlit would fetch a page's icon from Google for the browser's tab.
PAGES = {
    "data": "Data",
    "comparison": "Comparison",
    "sku": "SKU",
    "what_if": "What if",
    "plan": "Plan",
    "report": "Report",
    "study": "Study",
}
FIRST_PAGE = "comparison"


def script_of(name: str) -> str:
    return str(dashboard_folder() / "pages" / f"{name}.py")


def page(name: str) -> st.Page:
    first = name == FIRST_PAGE
    return st.Page(
        script_of(name),
        title=PAGES[name],
        url_path="home" if first else name,
        default=first,
    )


def navigation() -> st.Page:
    # Streamlit serves the first page at "/" only. This makes its name work as an address too.
    alias = st.Page(
        lambda: go_to(FIRST_PAGE), title="Home", url_path=FIRST_PAGE, visibility="hidden"
    )
    return st.navigation([*map(page, PAGES), alias], position="top")


def go_to(name: str) -> NoReturn:
    st.switch_page(page(name))


def link_to(name: str, label: str, **query: str) -> None:
    st.page_link(page(name), label=f":primary[{label} →]", query_params=query)
