"""An upload that did not read: the reader's one question or its error, and the ways on."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from inventory.errors import InputError, Question
from inventory.project.dataset import DEMAND_KINDS
from inventory.readers import options as reader
from inventory.readers.interpretation import Interpretation, Kind
from inventory.readers.read import preview
from inventory.readers.upload import OVERLAP
from inventory.reporting.text import count, escape_markdown, number
from inventory.ui.controls import bound
from inventory.ui.data import uploads
from inventory.ui.data.labels import KIND_NAMES, choice_label
from inventory.ui.data.read_choices import AUTOMATIC, show_interpretation
from inventory.ui.widgets import show_error
from inventory.ui.workspace import Workspace

_MOST_BUTTONS = 6
_UNIT = re.compile(r"as in (.+)=\d+\.$")
_ROLES: dict[Kind, tuple[str, ...]] = {
    "items": reader.ITEM_ROLES,
    "stock": reader.ITEM_ROLES,
    "open_orders": reader.OPEN_ORDER_ROLES,
    "receipts": reader.RECEIPT_ROLES,
}


def show_pending(workspace: Workspace) -> None:
    waiting = uploads.pending(workspace)
    if waiting is None:
        return
    with st.container(border=True):
        question = waiting.question
        if question:
            st.warning(escape_markdown(waiting.message), icon=":material/help:")
            _answers(waiting, question)
        else:
            show_error(waiting.message)
        with st.container(horizontal=True, vertical_alignment="center"):
            name = escape_markdown(workspace.name)
            if waiting.about == "demand":
                st.caption(f"Nothing has changed: {name} is still loaded.")
            else:
                st.caption(f"{name} is loaded. This is about the {KIND_NAMES[waiting.about]} only.")
            _way_round(waiting)
            st.button("Cancel", on_click=uploads.discard_pending, help="Keep what is loaded.")
        mappable = waiting.inputs is not workspace.inputs and not (
            question and question.option.startswith(OVERLAP)
        )
        if mappable and (view := _unread(waiting)):
            with st.expander(
                "Show the rows, and say what each column holds", not (question and question.choices)
            ):
                show_interpretation(waiting.inputs, view, "pending")


def _answers(waiting: uploads.Pending, question: Question) -> None:
    def answer(choice: str | list[str] | None) -> None:
        if choice:
            offered = question.choices if question.several else ()
            inputs = waiting.inputs.with_answer(waiting.about, question.option, choice, offered)
            uploads.queue(inputs, waiting.kind)

    label = partial(choice_label, question.option)
    help = "Your answer is remembered for the next export of this file."
    if question.several:
        _several(question, answer, help)
    elif len(question.choices) > _MOST_BUTTONS:
        st.selectbox(
            "Your answer",
            [None, *question.choices],
            format_func=lambda choice: "Choose one" if choice is None else label(choice),
            help=help,
            **bound("answer", None, answer),
        )
    else:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for at, choice in enumerate(question.choices):
                text = escape_markdown(_sized(question, at))
                st.button(text, f"answer.{at}", help, partial(answer, choice), type="primary")
            if question.option == "unit_holds" and (unit := _UNIT.search(str(question))):
                st.number_input(
                    "Stock units in one",
                    min_value=0.0,
                    value=None,
                    format="%g",
                    help=help,
                    width=200,
                    **bound("answer.units", None, lambda n: answer(n and f"{unit[1]}={n:.12g}")),
                )


def _several(question: Question, answer: Callable[[list[str]], None], help: str) -> None:
    keys = [f"answer.{hash(str(question))}.{at}" for at in range(len(question.choices))]
    with st.container(horizontal=True, gap="medium"):
        ticked = [
            choice
            for at, (choice, key) in enumerate(zip(question.choices, keys, strict=True))
            if st.checkbox(escape_markdown(_sized(question, at)), choice in question.suggested, key)
        ]
    st.button(
        "Use those ticked",
        "answer.ticked",
        help,
        answer,
        (ticked,),
        type="primary",
        disabled=not ticked,
    )


def _sized(question: Question, at: int) -> str:
    label = choice_label(question.option, question.choices[at])
    if at >= len(question.sizes):
        return label
    rows, total = question.sizes[at]
    return f"{label} ({count(rows, 'row')}, total {number(total)})"


def _way_round(waiting: uploads.Pending) -> None:
    """New demand may clash with item data that is in no file of its own."""
    if waiting.kind == "demand" and waiting.supply_fault:
        alone = replace(waiting.inputs.without("items"), use_item_columns=False)
        help = "Your item table and its edits are dropped. You can add them again later."
        st.button("Load it without item data", on_click=lambda: uploads.queue(alone), help=help)


def _unread(waiting: uploads.Pending) -> Interpretation | None:
    """What can be said of a file that did not read, if it is a table at all."""
    kind = waiting.about
    options = waiting.inputs.options_for(kind)
    names = ["date_order", "number_format"]
    names += (
        ["layout", "period"] if kind in DEMAND_KINDS else ["lead_time_unit"] * (kind == "items")
    )
    with suppress(InputError, KeyError):
        seen = preview(waiting.inputs.sources[kind], options)
        roles = {header: options.roles.get(header, AUTOMATIC) for header in seen.columns}
        choices = {name: reader.CHOICES[name] for name in names}
        return Interpretation(
            kind, seen, (), roles, _ROLES.get(kind, reader.DEMAND_ROLES), {}, choices
        )
    return None
