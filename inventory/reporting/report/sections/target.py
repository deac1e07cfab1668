"""Whether the dynamic policy reached what it was set to reach."""

from dataclasses import dataclass

from inventory.analysis.compare.comparison import Comparison
from inventory.pipeline.allocation.notes import weighting
from inventory.policies.dynamic import DYNAMIC
from inventory.reporting import findings, text
from inventory.reporting.charts.comparison import yardstick

_ROUNDING = 0.0005  # a miss that would be shown as 0.0 points


@dataclass(frozen=True)
class Attainment:
    measure: str
    name: str
    achieved: float | None
    target: float | None  # None where the aim is least cost, or a budget
    by_sku: bool
    goal: str

    @classmethod
    def of(cls, result: Comparison) -> "Attainment":
        settings, goal = result.settings, findings.aim(result)
        if result.attained:
            wanted = None if settings.stock_budget else settings.fill_rate
            name = f"fill rate{weighting(settings)}"
            return cls("fill_rate", name, result.attained.fill_rate, wanted, False, goal)
        stick = yardstick(result)
        achieved = getattr(result.policies[DYNAMIC.name], stick.measure)
        target = None if result.settings.target == "cost" else stick.target
        return cls(stick.measure, stick.name.lower(), achieved, target, stick.by_sku, goal)

    @property
    def shortfall(self) -> float:
        if self.achieved is None or self.target is None:
            return 0.0
        gap = self.target - self.achieved
        return gap if gap >= _ROUNDING else 0.0

    @property
    def sentence(self) -> str:
        if self.achieved is None:
            return f"The replay is too short or too quiet to measure dynamic's {self.name}."
        achieved = f"a {self.name} of {text.share(self.achieved)}"
        if self.target is None:
            return f"Dynamic aims at {self.goal}, which gives {achieved}."
        verb = f"misses its target by {text.points(self.shortfall)}"
        aim = f"target of {text.target(self.target)}"
        if self.by_sku:
            aim = f"mean target of {text.share(self.target)}"
        return f"Dynamic {verb if self.shortfall else 'meets its target'}: {achieved} for a {aim}."
