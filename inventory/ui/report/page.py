"""The Report page: the three files, and a preview of what they say."""

from datetime import date
from functools import partial

import pandas as pd
import streamlit as st

from inventory.analysis.compare.comparison import Comparison
from inventory.reporting.report.build import build_report
from inventory.reporting.report.content import Report, Section, Table, printable
from inventory.reporting.report.figures import figure_of
from inventory.reporting.report.formats import FORMATS, render
from inventory.reporting.text import escape_markdown
from inventory.ui import widgets
from inventory.ui.navigation import link_to
from inventory.ui.plan.answer import day_and_periods
from inventory.ui.tables import download_table
from inventory.ui.workspace import Workspace

# Past this many SKUs a workbook takes long enough to deserve a progress bar.
QUICK_SKUS = 3_000

_FILES = {
    ".pptx": ("slideshow", "{slides} slides, with charts and tables that you can edit."),
    ".xlsx": ("table", "The summary, then every SKU and order."),
    ".html": ("language", "One file with live charts. It opens offline, and prints."),
}


def show_answer(opening: Section) -> None:
    widgets.headline(f"{opening.title}.", opening.footnote)


def current_report(workspace: Workspace, result: Comparison) -> Report:
    """Kept by the visitor: in the shared cache a large report would push out its comparison."""
    portfolio, settings, supply = workspace.portfolio, workspace.settings, workspace.supply
    name, questions, edits = workspace.name, workspace.scenarios, dict(workspace.edited_orders)
    day, periods = day_and_periods(workspace)
    key = (
        portfolio.fingerprint,
        supply.fingerprint,
        settings,
        name,
        questions,
        edits,
        workspace.forecast_changes,
        day,
        periods,
        date.today(),
    )
    if st.session_state.get("report.key") != key:
        with widgets.progress_bar("Gathering the report") as progress:
            report = build_report(
                name, result, portfolio, settings, supply,
                questions=questions, edited_orders=edits, progress=progress,
                forecast_changes=workspace.forecast_changes, as_of=day, periods=periods,
            )  # fmt: skip
        st.session_state.pop("report.key", None)  # a rerun may stop this between two keys
        st.session_state.update({"report.workbook": None, "report": report, "report.key": key})
    else:
        st.empty()  # the bar's place, so that what follows is not redrawn
    return st.session_state["report"]


def show_downloads(report: Report) -> None:
    for place, suffix in zip(st.columns(len(FORMATS), border=True), FORMATS, strict=True):
        icon, about = _FILES[suffix]
        about = about.format(slides=len(report.sections))
        with place:
            _download(report, suffix, f":material/{icon}:", about)
            st.caption(about)
    if report.no_plan:
        st.warning(escape_markdown(report.no_plan), icon=":material/warning:")


def show_preview(report: Report) -> None:
    widgets.section("What the report says", "Each tab is one slide. All three files say the same.")
    topics = [section.topic for section in report.sections]
    tabs = st.tabs(topics, key="report.tab", on_change="rerun")
    for tab, section in zip(tabs, report.sections, strict=True):
        if tab.open:
            with tab:
                if section is not report.sections[0]:  # whose title is the page's headline
                    st.markdown(f"**{_plain(section.title)}**")
                _show_section(section)
    if report.scenarios is None:
        link_to("what_if", "Add scenarios on the What if page, and the report gains a slide")
    widgets.notes(report.notes, "Notes that go with the report")


def _download(report: Report, suffix: str, icon: str, about: str) -> None:
    kind, place = FORMATS[suffix], st.empty()
    slow = suffix == ".xlsx" and report.result.skus > QUICK_SKUS
    if slow and st.session_state["report.workbook"] is None:
        why = "With this many SKUs the workbook takes a while to write."
        if not place.button("Prepare Excel", help=why, icon=icon, width="stretch"):
            return
        with widgets.progress_bar("Writing the workbook") as progress:
            st.session_state["report.workbook"] = render(report, suffix, progress)
    place.download_button(
        f"Download {kind.name}",
        st.session_state["report.workbook"] if slow else partial(render, report, suffix),
        f"reorder-point-review-{report.made}{suffix}",
        kind.media_type,
        help=about,
        on_click="ignore",
        type="primary",
        icon=icon,
        width="stretch",
    )


def _show_section(section: Section) -> None:
    points = "\n".join(f"- {_plain(point)}" for point in section.points)
    exhibits, side = st.columns([7, 3], gap="medium")
    side.markdown(points)
    with exhibits:
        for at, chart in enumerate(section.charts):
            st.caption(_plain(chart.title))
            widgets.chart(figure_of(chart), f"report.{section.topic}.{at}")
        if section.table:
            _show_table(section.table, section.topic.lower().replace(" ", "_"))
    st.caption(_plain(section.footnote))


def _show_table(content: Table, name: str) -> None:
    if content.title:
        st.caption(_plain(content.title))
    rows = [[printable(str(cell)) for cell in row] for row in content.rows]
    columns = {
        heading: st.column_config.TextColumn(alignment="right")
        for at, heading in enumerate(content.header)
        if content.is_numeric(at)
    }
    frame = pd.DataFrame(rows, columns=list(content.header))
    st.dataframe(frame, column_config=columns, hide_index=True, height="content")
    numbers = [[getattr(cell, "number", cell) for cell in row] for row in content.rows]
    download_table(pd.DataFrame(numbers, columns=frame.columns), f"report_{name}")


def _plain(words: str) -> str:
    return escape_markdown(printable(words))
