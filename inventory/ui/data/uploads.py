"""Taking in files. What cannot be read yet waits as `Pending`, and the loaded data stays."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from inventory.errors import InputError, Question
from inventory.project.archive import is_project
from inventory.project.dataset import Dataset, Inputs, is_supply_fault
from inventory.project.file import load
from inventory.readers.interpretation import Kind
from inventory.readers.options import ReadOptions
from inventory.readers.source import Source
from inventory.readers.upload import Upload
from inventory.ui.widgets import progress_bar
from inventory.ui.workspace import Workspace, current_workspace

_QUEUED, _PENDING, _UPLOADS = "uploads.queued", "uploads.pending", "uploads.count"
# Unused files whose question has been put since the last drop.
_ASKED = "uploads.asked"


@dataclass(frozen=True, eq=False)
class Pending:
    """Inputs that did not read, after the planner changed the file `kind` of the data `loaded`.

    about: the file that the error or the question is about.
    """

    inputs: Inputs
    kind: Kind
    message: str
    loaded: Dataset
    about: Kind
    question: Question | None = None
    supply_fault: bool = False


def pending(workspace: Workspace) -> Pending | None:
    waiting = st.session_state.get(_PENDING)
    return waiting if waiting and waiting.loaded is workspace.project.data else None


def discard_pending() -> None:
    """Go on to the next file's question, if one has any."""
    st.session_state.pop(_PENDING, None)
    queue(current_workspace().inputs)


def queue(wanted: Inputs | list[Source], kind: Kind = "demand") -> None:
    """For callbacks: have these inputs, or these dropped files, read before the page is drawn."""
    st.session_state[_QUEUED] = (wanted, kind, current_workspace().project.data)


def read_queued(workspace: Workspace) -> None:
    with progress_bar("Reading the files"):
        if _QUEUED not in st.session_state:
            return
        wanted, kind, shown = st.session_state[_QUEUED]
        try:
            if not isinstance(wanted, Inputs):
                waiting = _take_dropped(workspace, wanted)
            else:
                # A correction to data that another tab has since replaced must not bring it back.
                waiting = (
                    _read(workspace, wanted, kind) if shown is workspace.project.data else None
                )
            waiting = waiting or _next_question(workspace)
        finally:
            st.session_state.pop(_QUEUED, None)
        st.session_state[_PENDING] = waiting


def uploader(
    label: str, help: str, name: str, take: Callable[[Source], None] | None = None
) -> None:
    """An uploader that is emptied at once. It queues its files, or hands one to `take`."""
    key = f"upload.{name}.{st.session_state.get(f'{_UPLOADS}.{name}', 0)}"

    def hand_over() -> None:
        if given := st.session_state[key]:
            if take:
                take(Source(given.name, given.getvalue()))
            else:
                queue([Source(file.name, file.getvalue()) for file in given])
            st.session_state[f"{_UPLOADS}.{name}"] = int(key.rpartition(".")[2]) + 1

    # Any type is let in: the reader goes by content, and explains what it cannot read.
    st.file_uploader(label, key=key, help=help, on_change=hand_over, accept_multiple_files=not take)


def _take_dropped(workspace: Workspace, sources: list[Source]) -> Pending | None:
    """A project among them is opened first, and the other files go into it."""
    from inventory.project.intake import with_files

    st.session_state[_ASKED] = []
    projects = [source for source in sources if is_project(source)]
    try:
        if len(projects) > 1:
            raise InputError("These are several projects. Open one at a time.")
        for source in projects:
            workspace.open(load(source))
            workspace.messages.append(f"Opened {source.name}.")
    except InputError as error:
        return _pending_after(error, workspace, workspace.inputs, "demand")
    if not (tables := [source for source in sources if source not in projects]):
        return None
    data = workspace.before_upload = workspace.project.data
    inputs = with_files(data, tables, _held_up(workspace))
    renewed = inputs.sources["demand"] in tables and "demand" not in data.inputs.samples
    if renewed and inputs.options_for("demand").change(sheet=None) != ReadOptions():
        workspace.messages.append("It has the last file's columns, so your choices for it apply.")
    return _read(workspace, inputs, "demand")


def _held_up(workspace: Workspace) -> list[Upload]:
    """The files of an earlier drop that wait on its demand. Demand that was refused is not one."""
    waiting = pending(workspace)
    if waiting is None or waiting.about != "demand":
        return []
    loaded = workspace.inputs.uploads
    new = (u for u in waiting.inputs.uploads if u not in loaded and not u.reason)
    return [upload for upload in new if waiting.question or upload.kind != "demand"]


def _read(workspace: Workspace, inputs: Inputs, kind: Kind) -> Pending | None:
    try:
        if inputs is not workspace.inputs:
            workspace.set_inputs(inputs, kind)
    except InputError as error:
        return _pending_after(error, workspace, inputs, kind)
    return None


def _next_question(workspace: Workspace) -> Pending | None:
    asked = st.session_state.setdefault(_ASKED, [])
    for upload in workspace.inputs.unused:
        if upload.kind and upload.asks and upload.name not in asked:
            asked.append(upload.name)
            if waiting := _read(workspace, workspace.inputs.with_upload(upload), upload.kind):
                return waiting
    return None


def _pending_after(error: InputError, workspace: Workspace, inputs: Inputs, kind: Kind) -> Pending:
    question = None
    if isinstance(error, Question) and error.option:
        # A copy: the error's traceback would hold on to the reader's memory.
        question = Question(
            str(error),
            error.option,
            error.choices,
            several=error.several,
            sizes=error.sizes,
            suggested=error.suggested,
        )
    about, data = getattr(error, "kind", kind), workspace.project.data
    return Pending(inputs, kind, str(error), data, about, question, is_supply_fault(error))
