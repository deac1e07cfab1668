"""Everything that a planner would be sorry to lose."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache

from inventory.analysis.forecast_changes.saved import SavedChange
from inventory.analysis.what_if.scenario import Scenario
from inventory.errors import InputError
from inventory.model.calendar import Unit
from inventory.model.forecast_change import ForecastChange
from inventory.model.portfolio import Portfolio
from inventory.model.supply import Supply
from inventory.project.bundled import sample_file
from inventory.project.dataset import Dataset, Inputs
from inventory.project.period_change import length_ratio, restated_options, restated_supply
from inventory.project.promotions import Promotion, with_promotions
from inventory.readers.interpretation import Kind
from inventory.readers.source import Source
from inventory.settings import Settings

SAMPLE_KINDS: tuple[Kind, ...] = ("demand", "items", "open_orders", "receipts")


@dataclass(frozen=True, eq=False)
class Project:
    """
    name: the planner's own for it, if any.
    item_periods: the period that the item "file" or the "edits" to it count in, where the
        demand's has changed since they were given.
    basics_asked: whether the questions on lead time and costs were answered or skipped.
    notice: to be said once, on opening. It is not saved.
    """

    data: Dataset
    settings: Settings = field(default_factory=Settings)
    scenarios: tuple[Scenario, ...] = ()
    edited_orders: Mapping[str, float] = field(default_factory=dict)
    selected_sku: str | None = None
    name: str = ""
    promotions: tuple[Promotion, ...] = ()
    item_periods: Mapping[str, Unit] = field(default_factory=dict)
    basics_asked: bool = False
    notice: str = ""
    saved_changes: tuple[SavedChange, ...] = ()

    @property
    def title(self) -> str:
        return self.name or self.data.name

    @property
    def forecast_changes(self) -> tuple[ForecastChange, ...]:
        return tuple(saved.change for saved in self.saved_changes)

    @property
    def portfolio(self) -> Portfolio:
        """As read, with the promotion calendar."""
        data, promotions = self.data, self.promotions
        return data.derived(
            "portfolio",
            promotions,
            lambda: with_promotions(data.portfolio, data.supply, promotions),
        )

    @property
    def supply(self) -> Supply:
        """As read, with the item table restated in the demand's period."""
        data, settings, now = self.data, self.settings, self.data.portfolio.calendar.unit
        given = self.item_periods.get("file" if data.inputs.edited_items is None else "edits", now)
        return data.derived(
            "supply",
            (given, settings.shortage, settings.error_unit),
            lambda: restated_supply(data.supply, settings, given, now),
        )

    def with_data(self, data: Dataset) -> tuple["Project", list[str]]:
        """The same work on other data, and notes on what the planner should look at again."""
        project = replace(self, data=data, item_periods=self._item_periods_with(data))
        notes: list[str] = []
        if data.portfolio is self.data.portfolio:
            return project, notes
        old, new = self.data.portfolio.calendar.unit, data.portfolio.calendar.unit
        if old != new:
            project = project._restated(old, new)
        # On a first upload there is nothing of the planner's own to restate.
        untouched = self.settings == Settings() and not self.scenarios
        if old != new and not (untouched and "demand" in self.data.inputs.samples):
            notes.append(
                f"Periods are now {new}s, not {old}s. "
                + (
                    "Lead times and the costs that you set were restated to mean the same."
                    if length_ratio(old, new)
                    else "Check the lead time and the costs, which count in periods."
                )
            )
        history = project.settings.history
        if history is not None and history >= data.portfolio.periods:
            project = replace(project, settings=project.settings.change(history=None))
            notes.append(
                f"The data is too short to learn from {history} periods, so half of it is used."
            )
        if "demand" in self.data.inputs.samples ^ data.inputs.samples:
            if self.saved_changes:
                notes.append("Forecast changes do not carry over between the sample and your data.")
            project = replace(project, edited_orders={}, saved_changes=(), basics_asked=False)
        if project.saved_changes:
            notes.append("Your forecast changes were kept. The SKU page says how they did.")
        if project.edited_orders:
            notes.append("Your edited order quantities were kept. Check them on the Plan page.")
        return project, notes

    def _restated(self, old: Unit, new: Unit) -> "Project":
        settings = self.settings

        def restated(scenario: Scenario) -> Scenario:
            try:
                changed = restated_options(scenario.settings, settings, old, new)
            except InputError:  # its own page says what is wrong with it
                return scenario
            return scenario.model_copy(update={"settings": scenario.settings | changed})

        own = settings.as_given()
        return replace(
            self,
            settings=Settings(**own | restated_options(own, settings, old, new)),
            scenarios=tuple(map(restated, self.scenarios)),
        )

    def _item_periods_with(self, data: Dataset) -> dict[str, Unit]:
        """An item table keeps the period that it was given in, and so does its next export."""
        before, after = self.data.inputs, data.inputs
        was, now = self.data.portfolio.calendar.unit, data.portfolio.calendar.unit
        periods = {name: self.item_periods.get(name, was) for name in ("file", "edits")}
        if after.edited_items is None or after.edited_items is not before.edited_items:
            periods["edits"] = now
        kind: Kind = "items" if "items" in after.sources else "demand"
        source = after.sources[kind]
        if periods["file"] != now and source != before.sources.get(kind):
            next_export = kind == "items" and kind not in before.samples
            if not (next_export and before.same_make(kind, source)):
                periods["file"] = now
        return {name: unit for name, unit in periods.items() if unit != now}


@cache
def sample_data() -> Dataset:
    sources = {
        kind: Source.from_path(sample_file(f"generated_{kind}.csv")) for kind in SAMPLE_KINDS
    }
    return Dataset.read(Inputs(sources, samples=frozenset(sources)))
