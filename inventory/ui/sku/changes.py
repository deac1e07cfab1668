"""Making, editing and removing forecast changes, beside their effect and their score."""

from typing import Any

import pandas as pd
import streamlit as st

from inventory.analysis.forecast_changes.saved import SavedChange, coming_periods, edited, made
from inventory.analysis.forecast_changes.score import score
from inventory.analysis.plan.plan import Plan
from inventory.errors import InputError
from inventory.model.calendar import Calendar
from inventory.model.forecast_change import GROUP_NAMES, ForecastChange, Scope, span_of
from inventory.project.period_change import length_ratio
from inventory.reporting import forecast_changes as words
from inventory.reporting.text import count, escape_markdown, shorten
from inventory.ui.figures import Column, number_table
from inventory.ui.widgets import guard, progress_bar
from inventory.ui.workspace import Workspace

_NEW = _ONE_PERIOD = -1
_COLUMNS = {
    "for": Column("For"),
    "change": Column("Change"),
    "when": Column("When"),
    "reason": Column("Reason"),
    "verdict": Column("Verdict", "Whether it brought the forecast closer to demand."),
    **{name: Column(*about, "amount") for name, about in words.SCORE_COLUMNS.items()},
    "made_on": Column("Made on"),
}


def show_changes(workspace: Workspace, plan: Plan, unchanged: Plan, sku: str) -> None:
    saved = workspace.project.saved_changes
    box = st.expander("Change the forecast", icon=":material/edit:", key="sku.changes")
    with box, guard():
        old = None
        with st.container():
            if saved:
                _show_list(workspace, plan, unchanged)
                old = _pick(workspace)
        _show_form(workspace, plan, sku, old)


def _show_list(workspace: Workspace, plan: Plan, unchanged: Plan) -> None:
    saved = workspace.project.saved_changes
    scores = score(saved, workspace.portfolio, workspace.supply)
    st.write(escape_markdown(f"{words.effect(unchanged, plan)} {words.verdict(scores.total)}"))
    number_table(words.change_table(saved, scores), "forecast_changes", _COLUMNS)
    for note in plan.notes:
        if note.startswith("A forecast change ") or note.endswith("counted twice."):
            st.warning(escape_markdown(note), icon=":material/warning:")


def _pick(workspace: Workspace) -> SavedChange | None:
    changes = workspace.forecast_changes
    labels = {_NEW: "Add a new change"}
    labels |= {at: f"Edit {at + 1}: {shorten(str(each), 110)}" for at, each in enumerate(changes)}
    at = st.selectbox(
        "Add or edit",
        list(labels),
        format_func=labels.__getitem__,
        key=f"sku.change.{hash(changes)}",
        help="Changes apply in the order of the list, each on top of those before it.",
    )
    return None if at == _NEW else workspace.project.saved_changes[at]


def _show_form(workspace: Workspace, plan: Plan, sku: str, old: SavedChange | None) -> None:
    portfolio, calendar = workspace.portfolio, workspace.portfolio.calendar
    coming = coming_periods(calendar, portfolio.periods, plan.as_of)
    was = old.change if old else None
    groups = _groups(plan.by_sku, sku, was)
    kinds = {
        "percent": "By a percentage",
        "add": f"By units a {calendar.unit}",
        "set": f"To units a {calendar.unit}",
    }
    start = _start(was, sku, calendar, coming)
    over = old is not None and old.change.periods(calendar).stop <= coming.start
    # A form that shows other changes, periods or SKUs begins afresh.
    key = f"sku.form.{hash((sku, was, workspace.forecast_changes, coming, calendar))}"

    def choose(place: Any, name: str, label: str, options: dict[Any, str], help: str) -> Any:
        at, shown = list(options).index(start[name]), options.__getitem__
        return place.selectbox(
            label, list(options), at, shown, f"{key}.{name}", help, disabled=over
        )

    periods = {period: calendar.label(period) for period in coming}
    lasts = {_ONE_PERIOD: f"That {calendar.unit} only"} | periods
    with st.form(key, border=False):
        whom, first, last = st.columns([2, 1, 1])
        kind, size, why = st.columns([1, 1, 2])
        entered = {
            "group": choose(whom, "group", "For", groups, "This SKU, or a group that it is in."),
            "first": choose(first, "first", "From", periods, "The first period that changes."),
            "last": choose(last, "last", "To", lasts, "The last period that changes."),
            "kind": choose(kind, "kind", "How", kinds, "It comes on top of any promotion."),
            "size": size.number_input(
                "How much",
                value=start["size"],
                step=1.0,
                format="%g",
                key=f"{key}.size",
                help="20 is 20% or 20 units. Below 0 lowers the forecast.",
                disabled=over,
            ),
        }
        reason = why.text_input(
            "Reason",
            old.change.reason if old else "",
            max_chars=200,
            key=f"{key}.reason",
            help="What you know and the history does not.",
            placeholder="A new customer from March",
        ).strip()
        if plan.skus > 1:
            st.caption(
                "Units are for each SKU, and are not shared out: 100 more for a group of 5 SKUs "
                f"is 500 more a {calendar.unit}."
            )
        with st.container(horizontal=True):
            help = "Plan with it. Periods that are over keep the change as it was made."
            save = st.form_submit_button("Save change", help, type="primary")
            help = "Delete this change, and its score."
            remove = old is not None and st.form_submit_button("Remove change", help)
    if remove:
        workspace.change_forecasts(lambda saved: (each for each in saved if each != old))
        st.rerun()
    if not save:
        return
    if old and entered == start:
        change = ForecastChange(**old.change.model_dump() | {"reason": reason})
    else:
        scope, name = entered["group"]
        if entered["size"] is None:
            raise InputError("Enter how much the forecast changes.")
        end = entered["first"] if entered["last"] == _ONE_PERIOD else entered["last"]
        span = span_of(calendar, range(entered["first"], end + 1))
        how = {"kind": entered["kind"], "size": entered["size"]}
        change = ForecastChange(scope=scope, name=name, reason=reason, **span, **how)
    with progress_bar("Saving the change") as progress:
        workspace.change_forecasts(
            lambda saved: (
                edited(saved, old, change, portfolio, plan, progress)
                if old
                else (*saved, made(change, portfolio, plan, progress))
            )
        )
    st.rerun()


def _groups(
    by_sku: pd.DataFrame, sku: str, old: ForecastChange | None
) -> dict[tuple[Scope, str], str]:
    """The SKU and each group that it is in, with their labels."""
    row = by_sku[by_sku["sku"] == sku].iloc[0]
    groups: dict[tuple[Scope, str], str] = {("sku", sku): f"This SKU, {sku}"}
    for scope, word in GROUP_NAMES.items():
        if scope in by_sku and scope != "sku" and row[scope] not in ("", sku):
            skus = count(int((by_sku[scope] == row[scope]).sum()), "SKU")
            groups[scope, row[scope]] = f"{word[0].upper()}{word[1:]}{row[scope]} ({skus})"
    groups["all", ""] = f"All SKUs ({len(by_sku):,})"
    if old:
        groups.setdefault((old.scope, old.name), old.whom)
    return groups


def _start(
    old: ForecastChange | None, sku: str, calendar: Calendar, coming: range
) -> dict[str, Any]:
    """What the form opens with: what is still to come of `old`, in today's periods."""
    if old is None:
        return {
            "group": ("sku", sku),
            "first": coming.start,
            "last": _ONE_PERIOD,
            "kind": "percent",
            "size": None,
        }
    periods = old.periods(calendar)
    first, last = (min(max(at, coming[0]), coming[-1]) for at in (periods.start, periods.stop - 1))
    ratio = 1.0 if old.kind == "percent" else length_ratio(old.per, calendar.unit) or 1.0
    size = old.size if ratio == 1 else round(old.size * ratio, 2)
    group = old.scope, old.name
    return {"group": group, "first": first, "last": last, "kind": old.kind, "size": size}
