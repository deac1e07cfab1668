"""One visitor's work. Pages read it, and change it only through its methods, which autosave."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd
import streamlit as st

from inventory.analysis.forecast_changes.saved import SavedChange
from inventory.analysis.what_if.scenario import Scenario
from inventory.errors import InputError
from inventory.model.forecast_change import ForecastChange
from inventory.model.portfolio import Portfolio
from inventory.model.supply import Supply
from inventory.progress import Progress
from inventory.project.autosave import Autosave
from inventory.project.dataset import Dataset, Inputs
from inventory.project.model import Project, sample_data
from inventory.project.own_store import OwnStore
from inventory.project.promotions import Promotion
from inventory.project.store import new_key
from inventory.readers.interpretation import Kind, Reading, SupplyReading
from inventory.settings import Settings
from inventory.ui.results import remembered
from inventory.ui.visitor import start_autosave
from inventory.ui.widgets import progress_bar

if TYPE_CHECKING:
    from inventory.analysis.compare.comparison import Comparison

T = TypeVar("T")


def current_workspace() -> "Workspace":
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = Workspace(start_autosave())
    return st.session_state["workspace"]


class Workspace:
    """A method that raises InputError has changed nothing.

    The sidebar is drawn before the page: change settings or data in a widget's callback, or
    follow the change with st.rerun().
    """

    def __init__(self, autosave: Autosave) -> None:
        self.autosave = autosave
        # Shown once each, as toasts, at the start of the next run.
        self.messages: list[str] = []
        # Rises when the data is replaced. Put it in the key of an editor that holds its own copy.
        self.generation = 0
        # Shown above every page until it is dismissed.
        self.notice = ""
        # The data before the last upload, to go back to.
        self.before_upload: Dataset | None = None
        self.project = Project(sample_data())
        if saved := autosave.newer():
            self._show(saved)

    @property
    def own_store(self) -> OwnStore | None:
        """The list of projects, on the planner's own computer."""
        return self.autosave.store if isinstance(self.autosave.store, OwnStore) else None

    @property
    def name(self) -> str:
        """The demand file's name: the user's text."""
        return self.project.data.name

    @property
    def portfolio(self) -> Portfolio:
        return self.project.portfolio

    @property
    def supply(self) -> Supply:
        return self.project.supply

    @property
    def inputs(self) -> Inputs:
        """The files, their read options and the edited item table."""
        return self.project.data.inputs

    @property
    def reading(self) -> Reading:
        return self.project.data.reading

    @property
    def supply_reading(self) -> SupplyReading:
        return self.project.data.supply_reading

    @property
    def settings(self) -> Settings:
        return self.project.settings

    @property
    def scenarios(self) -> tuple[Scenario, ...]:
        return self.project.scenarios

    @property
    def edited_orders(self) -> Mapping[str, float]:
        return self.project.edited_orders

    @property
    def forecast_changes(self) -> tuple[ForecastChange, ...]:
        return self.project.forecast_changes

    @property
    def selected_sku(self) -> str | None:
        """The SKU last chosen. It may since have left the data, or been screened out."""
        return self.project.selected_sku

    def comparison(self) -> "Comparison":
        from inventory.analysis.compare.comparison import compare

        portfolio, settings, supply = self.portfolio, self.settings, self.supply
        return self.compute(
            "comparison",
            lambda progress: compare(portfolio, settings, supply, progress=progress),
            title="Replaying your history",
        )

    def compute(self, key: Hashable, work: Callable[[Progress], T], title: str = "Working") -> T:
        """`work(progress)`, under a progress bar, cached by data, settings and `key`.

        `key` names the work and anything else that it depends on. Visitors share the result, so
        never modify it.
        """
        content = (self.portfolio.fingerprint, self.supply.fingerprint, self.settings, key)
        with progress_bar(title) as progress:
            return remembered(content, lambda: work(progress))

    def change_settings(self, **changes: Any) -> None:
        self.catch_up()
        self._choose(settings=self.settings.change(**changes))

    def set_scenarios(self, scenarios: Iterable[Scenario]) -> None:
        self._choose(scenarios=tuple(scenarios))

    def set_edited_orders(self, orders: Mapping[str, float]) -> None:
        for sku, quantity in orders.items():
            if not 0 <= quantity < float("inf"):
                raise InputError(f"The order for {sku} is {quantity}. Enter 0 or more.")
        self._choose(edited_orders={sku: float(quantity) for sku, quantity in orders.items()})

    def select_sku(self, sku: str | None) -> None:
        self._choose(selected_sku=sku)

    def set_promotions(self, promotions: Iterable[Promotion]) -> None:
        self._choose(promotions=tuple(promotions))

    def change_forecasts(
        self, revise: Callable[[tuple[SavedChange, ...]], Iterable[SavedChange]]
    ) -> None:
        """`revise` gets the latest list, so that another tab's changes are not undone."""
        self.catch_up()
        self._choose(saved_changes=tuple(revise(self.project.saved_changes)))

    def settle_basics(self, **changes: Any) -> None:
        """Take the answers on lead time and costs. With none, the questions are skipped."""
        self.catch_up()
        self._choose(settings=self.settings.change(**changes), basics_asked=True)

    def rename(self, name: str) -> None:
        self._choose(name=name.strip())

    def set_edited_items(self, items: pd.DataFrame | None) -> None:
        """Use this table, with the columns of `Supply.items`. None goes back to the file."""
        self.catch_up()
        self._set_data(Dataset.read(replace(self.inputs, edited_items=items), self.project.data))

    def set_inputs(self, inputs: Inputs, needed: Kind = "demand") -> None:
        """Any file but the demand and the `needed` one is set aside if it cannot be used."""
        from inventory.project.intake import read_usable

        self.use_data(read_usable(inputs, self.project.data, needed))

    def use_data(self, data: Dataset) -> None:
        self._set_data(data)
        self.generation += 1

    def open(self, project: Project) -> None:
        """On the planner's own computer it joins the saved projects. Elsewhere it replaces."""
        if self.own_store and self.autosave.key:
            self.autosave.turn_to(new_key())
        self._show(project)
        self._keep(self.project)

    def open_saved(self, key: str) -> None:
        autosave = Autosave(self.autosave.store, key)
        if (project := autosave.newer()) is None:
            raise InputError("This project cannot be opened: it is damaged, or has been deleted.")
        self.autosave = autosave
        self._show(project)

    def delete_saved(self, key: str) -> None:
        if key == self.autosave.key:
            self.start_afresh()
        elif not (other := Autosave(self.autosave.store, key)).delete():
            raise InputError(other.problem)

    def start_afresh(self) -> None:
        """Delete the saved work, and go back to the sample."""
        if self.autosave.delete():
            self._show(Project(sample_data()))
            self.messages.append("Your work was deleted.")

    def catch_up(self) -> None:
        """Take over what another tab has saved, so that neither tab undoes the other."""
        if (newer := self.autosave.newer()) is None:
            return
        if newer.data is not self.project.data:
            self.messages.append(f"Now showing {newer.data.name}, as changed in another tab.")
        self.project = newer
        self.generation += 1

    def _show(self, project: Project) -> None:
        self.notice, self.project = project.notice, replace(project, notice="")
        self.before_upload = None
        self.generation += 1
        if self.notice:  # saved in today's format, it will not be said again
            self.autosave.save(self.project)

    def _set_data(self, data: Dataset) -> None:
        self.catch_up()
        project, notes = self.project.with_data(data)
        self.messages += notes
        self._keep(project)

    def _choose(self, **choices: Any) -> None:
        self.catch_up()
        if any(getattr(self.project, name) != value for name, value in choices.items()):
            self._keep(replace(self.project, **choices))

    def _keep(self, project: Project) -> None:
        self.project = project
        self.autosave.save(project)
