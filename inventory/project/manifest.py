"""The JSON inside a project file. docs/project-files.md describes it."""

from datetime import date
from typing import Any

from pydantic import BaseModel, ConfigDict, NonNegativeFloat

from inventory.analysis.forecast_changes.saved import SavedChange
from inventory.analysis.what_if.scenario import Scenario
from inventory.model.calendar import Unit
from inventory.project.dataset import Dataset
from inventory.project.model import Project
from inventory.project.promotions import Promotion
from inventory.readers.interpretation import Kind
from inventory.settings import COSTS, PRESETS, SETTINGS, Settings

FORMAT = "reorder-planner-project"
VERSION = 2

_FIGURES_CHANGED = (
    "This project was saved by an earlier release. Its data and settings are all kept, but the "
    "recommended method has been corrected since, so its levels, orders and costs may differ from "
    "those that you saw before."
)


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Choices(_Part):
    """The small part of a project, which changes with every click."""

    settings: dict[str, Any]
    scenarios: list[dict[str, Any]]
    edited_orders: dict[str, NonNegativeFloat]
    selected_sku: str | None
    assumed_costs: list[str] | None = None  # version 1 did not record them
    name: str = ""
    promotions: list[dict[str, Any]] = []
    item_periods: dict[str, Unit] = {}
    basics_asked: bool | None = None
    forecast_changes: list[SavedChange] = []

    @classmethod
    def of(cls, project: Project) -> "Choices":
        return cls(
            # Every setting is written out, so a later change to a preset cannot reach it.
            settings=project.settings.model_dump(mode="json"),
            scenarios=[scenario.model_dump(mode="json") for scenario in project.scenarios],
            edited_orders=dict(project.edited_orders),
            selected_sku=project.selected_sku,
            assumed_costs=sorted(project.settings.assumed_costs),
            name=project.name,
            promotions=[promotion.model_dump(mode="json") for promotion in project.promotions],
            item_periods=dict(project.item_periods),
            basics_asked=project.basics_asked,
            forecast_changes=list(project.saved_changes),
        )

    def applied_to(self, data: Dataset, version: int) -> Project:
        scenarios = tuple(Scenario(**fields) for fields in self.scenarios)
        assumed = self.assumed_costs
        if assumed is None:
            assumed = [name for name in COSTS if self.settings.get(name) == SETTINGS[name].default]
        settings = Settings(**self.settings | dict.fromkeys(assumed))
        asked = self.basics_asked
        return Project(
            data,
            settings,
            scenarios,
            self.edited_orders,
            self.selected_sku,
            self.name,
            tuple(Promotion(**fields) for fields in self.promotions),
            self.item_periods,
            basics_asked="demand" not in data.inputs.samples if asked is None else asked,
            notice=_FIGURES_CHANGED if version == 1 and _follows_our_method(settings) else "",
            saved_changes=tuple(self.forecast_changes),
        )


def _follows_our_method(settings: Settings) -> bool:
    """Whether any choice is the recommended preset's, or the error model is not the paper's."""
    ours = [*PRESETS["recommended"].items(), ("model", "mixed")]
    return any(getattr(settings, name) == value for name, value in ours)


class Parts(_Part):
    products: list[str]
    locations: list[str]


class Demand(_Part):
    skus: list[str]
    parts: Parts | None = None
    unit: Unit
    start: date | None
    first_number: int
    notes: list[str]
    left_out: list[tuple[str, str]]


class OtherFile(_Part):
    """An export joined to the demand, or a file that is not in use, which has a `reason`."""

    name: str
    member: str
    kind: Kind | None
    read_options: dict[str, Any]
    reason: str
    asks: bool


class Manifest(_Part):
    format: str
    version: int
    written_by: str
    files: dict[Kind, str]
    read_options: dict[Kind, dict[str, Any]]
    samples: list[Kind]
    use_item_columns: bool
    demand: Demand
    supply_notes: list[str]
    members: list[str]
    choices: Choices
    other_files: list[OtherFile] = []
    overlaps: dict[str, str] = {}
    find_forecasts: bool = True
    omitted: list[tuple[str, int, float]] | None = None
    previous_demand: Demand | None = None
