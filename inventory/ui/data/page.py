"""The parts of the Data page."""

import pandas as pd
import streamlit as st

from inventory.model.portfolio import Portfolio
from inventory.readers.interpretation import SUPPLY_KINDS, Interpretation
from inventory.reporting.text import count, escape_markdown
from inventory.ui.data.labels import KIND_NAMES
from inventory.ui.data.read_choices import show_interpretation
from inventory.ui.data.uploads import pending
from inventory.ui.tables import table
from inventory.ui.widgets import headline, notes, progress_bar, section
from inventory.ui.workspace import Workspace

_FINDINGS = {
    "file": "File",
    "place": "Where",
    "sku": "SKU",
    "found": "What was found",
    "action": "What was done",
}
_STATISTICS = {
    "statistic": "Over SKUs",
    "mean": "Mean",
    "standard_deviation": "Standard deviation",
    "coefficient_of_variation": "Variation",
}


def show_headline(workspace: Workspace) -> None:
    portfolio, calendar = workspace.portfolio, workspace.portfolio.calendar
    sentence = (
        f"{count(len(portfolio), 'SKU')} with {count(portfolio.periods, calendar.unit)} of demand, "
        f"from {calendar.label(0)} to {calendar.label(portfolio.periods - 1)}."
    )
    if "demand" in workspace.inputs.samples:
        detail = "This is a generated sample. Drop your own files below to replace it."
    else:
        detail = f"Read from {workspace.name}. {_about_forecasts(portfolio)}"
    headline(sentence, detail)


def _about_forecasts(portfolio: Portfolio) -> str:
    if portfolio.dated_forecast is not None:
        return "Forecasts are dated, so each decision uses only those made before it."
    if portfolio.forecast is not None:
        return f"Forecasts run to {portfolio.calendar.label(portfolio.forecast.shape[1] - 1)}."
    return "It has no forecasts, so they are made from the demand."


def show_reading(workspace: Workspace) -> None:
    if pending(workspace):
        st.caption("Answer or cancel the above to see how the loaded data was read.")
        return
    with progress_bar("Reading the file"):
        reading = workspace.reading
    if reading.portfolio.fingerprint != workspace.project.data.portfolio.fingerprint:
        st.info(
            "This release reads the project's files differently from the one that saved it. "
            "Results use the data as saved, until you correct a choice or upload the file again."
        )
    for number, interpretation in enumerate(reading.interpretation):
        st.markdown(_summary(interpretation))
        show_interpretation(workspace.inputs, interpretation, f"{interpretation.kind}_{number}")
    notes(workspace.portfolio.notes, "Notes on the file", expanded=True)
    inputs = workspace.inputs
    kinds = set(SUPPLY_KINDS) & set(inputs.sources)
    if inputs.edited_items is not None:
        kinds -= {"items"}
    for interpretation in workspace.supply_reading.interpretation if kinds else ():
        if (kind := interpretation.kind) in kinds:
            part = st.expander(KIND_NAMES[kind].capitalize(), key=f"read.{kind}", on_change="rerun")
            if part.open:
                with part:
                    show_interpretation(inputs, interpretation, kind)


def _summary(interpretation: Interpretation) -> str:
    names = {str(kind): name for kind, name in KIND_NAMES.items()}
    holds = " and ".join(names.get(what, what) for what in interpretation.holds)
    sheet = interpretation.preview.sheet
    place = f" on the sheet “{escape_markdown(sheet)}”" if sheet else ""
    sizes = (
        (interpretation.rows, "row"),
        (interpretation.skus, "SKU"),
        (interpretation.periods, "period"),
    )
    return f"**{holds.capitalize()}**{place}: {', '.join(count(*size) for size in sizes)}"


def show_quality(workspace: Workspace) -> None:
    data = workspace.project.data
    found = [frame for frame in (data.findings, data.supply_findings) if len(frame)]
    if not found:
        st.success("Every value was used as it stands: nothing was changed or left out in reading.")
        return
    findings = pd.concat(found, ignore_index=True).rename(columns=_FINDINGS)
    st.write("Every change made in reading, and everything left out. Your files are untouched.")
    table(findings, "data_quality")


def show_screening(workspace: Workspace) -> None:
    result = workspace.comparison()
    left, right = st.columns(2, gap="large")
    with left:
        section("Screening", "Which SKUs are compared. See “Keep every SKU” under Advanced.")
        left_out = pd.DataFrame(result.left_out, columns=["SKU", "Why it is left out"])
        if left_out.empty:
            st.write("Every SKU is compared.")
        else:
            st.write(f"{count(len(left_out), 'SKU')} left out of the comparison.")
            table(left_out, "left_out")
    with right:
        section("Demand statistics", "As in Table 1 of Babai et al. (2009).")
        st.write(f"How the SKUs compared differ, in units a {workspace.portfolio.calendar.unit}.")
        statistics = result.demand_statistics.rename(columns=_STATISTICS)
        formats = {"Mean": "%,.1f", "Standard deviation": "%,.1f", "Variation": "%.2f"}
        columns = {name: st.column_config.NumberColumn(format=f) for name, f in formats.items()}
        table(statistics, "demand_statistics", columns=columns)
        st.caption("Variation is the standard deviation divided by the mean.")
