"""A stored scenario, turned into what the replay needs for the data at hand."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from inventory.analysis.compare.summary import Summary
from inventory.analysis.what_if.baseline import Baseline
from inventory.analysis.what_if.descriptions import listed, selection_words
from inventory.analysis.what_if.scenario import Scenario
from inventory.arrays import Flags
from inventory.errors import InputError
from inventory.pipeline.adjustment import Adjustment
from inventory.settings import SETTINGS, Settings

SHARED_SETTINGS = [name for name, each in SETTINGS.items() if not each.in_scenarios]
_FACTORS = [name for name in Scenario.model_fields if name.endswith("_factor")]
_FORECAST_REACH = 1_000  # periods past the data: more than any decision looks ahead


@dataclass(frozen=True, eq=False)
class Changes:
    settings: Settings
    adjustment: Adjustment
    selected: Flags  # by row of the baseline
    notes: tuple[str, ...]

    @classmethod
    def of(cls, scenario: Scenario, baseline: Baseline) -> "Changes":
        """Raises InputError where the scenario cannot be run on this data."""
        notes: list[str] = []
        selected = select(scenario, baseline.attributes, notes)
        chosen = _chosen_settings(scenario, baseline.summary.settings, notes)
        settings = baseline.summary.settings.change(**chosen)
        history = settings.history or baseline.summary.periods // 2
        by_sku = (scenario.demand_factor, scenario.error_factor) != (1, 1) and not selected.all()
        adjustment = Adjustment(
            overriding=frozenset(chosen),
            demand_periods=_demand_periods(scenario, baseline.summary, history, notes),
            rounding_seed=settings.seed if settings.whole_units else None,
            foreseen=scenario.foreseen,
            skus=frozenset(baseline.attributes.index[selected]) if by_sku else None,
            **{name: getattr(scenario, name) for name in _FACTORS},
        )
        return cls(settings, adjustment, selected, tuple(notes))


def select(scenario: Scenario, attributes: pd.DataFrame, notes: list[str]) -> Flags:
    """The SKUs that meet every selection, by the baseline's classes."""
    selections = {
        "SKUs": (scenario.skus, attributes.index),
        "suppliers": (scenario.suppliers, attributes["supplier"]),
        "ABC classes": (scenario.abc, attributes["abc"]),
        "XYZ classes": (scenario.xyz, attributes["xyz"]),
        "kinds of demand": (scenario.demand_classes, attributes["demand_class"]),
    }
    selected = np.ones(len(attributes), dtype=bool)
    for what, (wanted, values) in selections.items():
        if wanted:
            selected &= np.asarray(values.isin(wanted))
            present = set(values)
            if gone := [name for name in wanted if name not in present]:
                notes.append(f"Chosen {what} that are not in the baseline: {listed(gone)}.")
    if not selected.any():
        raise InputError(
            f"No SKU of the baseline matches its selection ({selection_words(scenario)}). Edit the "
            "scenario and choose again."
        )
    return selected


def _chosen_settings(scenario: Scenario, baseline: Settings, notes: list[str]) -> dict[str, object]:
    chosen = dict(scenario.settings)
    for name in SHARED_SETTINGS:
        if chosen.pop(name, getattr(baseline, name)) != getattr(baseline, name):
            notes.append(
                f"Its {name} setting is not used: a scenario shares the baseline's seed, "
                "replications and currency, so that the two can be compared."
            )
    # A service level would be ignored while the baseline aims at something else.
    if "csl" in chosen and "fill_rate" not in chosen:
        chosen.setdefault("target", "csl")
    if "target" in chosen and baseline.allocate:
        chosen.setdefault("allocate", False)
    return chosen


def _demand_periods(
    scenario: Scenario, summary: Summary, history: int, notes: list[str]
) -> frozenset[int]:
    if scenario.demand_factor == 1:
        return frozenset()
    if not scenario.demand_periods:
        return frozenset(range(history, summary.periods + _FORECAST_REACH))
    calendar = summary.calendar
    replayed = {calendar.label(period): period for period in range(history, summary.periods)}
    gone = [label for label in scenario.demand_periods if label not in replayed]
    span = f"the replay ({calendar.label(history)} to {calendar.label(summary.periods - 1)})"
    if len(gone) == len(scenario.demand_periods):
        raise InputError(
            f"It changes demand in {listed(gone)}, outside {span}. Edit the scenario and choose "
            "other periods."
        )
    if gone:
        notes.append(f"Demand is not changed in {listed(gone)}, outside {span}.")
    return frozenset(replayed[label] for label in scenario.demand_periods if label in replayed)
