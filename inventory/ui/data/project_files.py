"""Files to take away and bring back: the project, the samples and the blank templates."""

from pathlib import PurePath

import streamlit as st

from inventory.project.archive import SUFFIX
from inventory.project.bundled import sample_file
from inventory.project.file import to_bytes
from inventory.project.model import SAMPLE_KINDS, sample_data
from inventory.ui.data import uploads
from inventory.ui.data.labels import KIND_NAMES
from inventory.ui.data.saved_projects import show_saved_projects
from inventory.ui.widgets import section
from inventory.ui.workspace import Workspace

_HOLDS = {
    "demand": "A row for each SKU and period. Forecasts are optional.",
    "items": "Costs, lead times, MOQs and stock. Every column but the SKU is optional.",
    "open_orders": "What is on its way, and when it is due.",
    "receipts": "Past deliveries, from which lead times are measured.",
}


def show_project(workspace: Workspace) -> None:
    project = workspace.project
    if workspace.own_store:
        show_saved_projects(workspace, workspace.own_store)
    saving, opening = st.columns(2, gap="large")
    with saving:
        section("Save a project file")
        st.write(
            "One file holds your data, column choices, item table, promotions, settings, scenarios "
            "and edited orders. Whoever opens it sees the same numbers."
        )
        st.download_button(
            "Download project",
            lambda: to_bytes(project),
            (project.name or PurePath(workspace.name).stem) + SUFFIX,
            "application/zip",
            help="It contains your original files, so share it as carefully as you would those.",
            on_click="ignore",
            type="primary",
            icon=":material/download:",
        )
    with opening:
        section("Open a project file")
        uploads.uploader(
            "Project file",
            f"A {SUFFIX} file saved from this page.",
            "project",
            lambda source: uploads.queue([source]),
        )
        listed = workspace.own_store and workspace.autosave.key
        st.caption("It joins your projects." if listed else "This replaces all your current work.")


def show_samples(workspace: Workspace) -> None:
    st.caption(
        "You need no template: most exports read as they are. The samples are generated, and "
        "describe no real company."
    )
    for kind, column in zip(SAMPLE_KINDS, st.columns(4, border=True), strict=True):
        with column:
            st.markdown(f"**{KIND_NAMES[kind].capitalize()}**")
            _download(
                "Sample", f"generated_{kind}.csv", "The generated file that the app opens on."
            )
            _download("Blank template", f"template_{kind}.csv", "Just the headings, to fill in.")
            st.caption(_HOLDS[kind])
    if workspace.project.data is not sample_data():
        with st.popover("Go back to the sample", icon=":material/restart_alt:"):
            st.write("This replaces your files. Your settings and scenarios stay.")
            st.button(
                "Replace my files",
                help="Download the project first if you want to come back to them.",
                on_click=lambda: workspace.use_data(sample_data()),
                type="primary",
            )


def _download(label: str, name: str, help: str) -> None:
    st.download_button(
        label,
        sample_file(name).read_bytes,
        name,
        "text/csv",
        key=name,
        help=help,
        on_click="ignore",
        icon=":material/download:",
        width="stretch",
    )
