"""What a report says. Every format renders this and adds no figure of its own."""

import math
import re
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Literal, NamedTuple

from inventory import __version__
from inventory.reporting import text

if TYPE_CHECKING:
    from inventory.analysis.compare.choices import Choices
    from inventory.analysis.compare.comparison import Comparison
    from inventory.analysis.plan.plan import Plan

Kind = Literal["money", "share", "points", "number"]

_NOT_IN_XML = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_CONTROL_PICTURES = 0x2400


def printable(words: str) -> str:
    """Control characters as their visible signs, so that two codes never look like one."""

    def sign(match: re.Match[str]) -> str:
        code = ord(match[0])
        return chr(_CONTROL_PICTURES + code) if code < 0x20 else "\ufffd"

    return _NOT_IN_XML.sub(sign, words)


class Format(NamedTuple):
    kind: Kind
    decimals: int = 0
    currency: str = ""
    signed: bool = False

    def __call__(self, value: float | None) -> "Value":
        return Value(float(value) if value is not None and math.isfinite(value) else None, self)

    def show(self, value: float | None) -> str:
        if self.kind == "money":
            return text.money(value, self.currency, self.decimals, signed=self.signed)
        if self.kind == "share":
            return text.share(value, self.decimals, signed=self.signed)
        digits = text.number(value, self.decimals, signed=self.signed)
        return f"{digits} points" if self.kind == "points" and value is not None else digits

    @property
    def code(self) -> str:
        """The same format, as Excel and PowerPoint write it."""
        digits = "#,##0" + ("." + "0" * self.decimals if self.decimals else "")
        sign = "".join(f"\\{letter}" for letter in printable(self.currency))
        code = {
            "money": sign + "\\ " * self.currency[-1:].isalpha() + digits,
            "share": f"{digits}%",
            "points": f'{digits}" points"',
            "number": digits,
        }[self.kind]
        return f"+{code};-{code};{code}" if self.signed else code


SHARE, COUNT = Format("share", 1), Format("number")


@dataclass(frozen=True)
class Value:
    """A real number in the workbook, and its text elsewhere."""

    number: float | None
    format: Format

    def __str__(self) -> str:
        return self.format.show(self.number)


Cell = str | Value


@dataclass(frozen=True)
class Table:
    title: str
    header: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], Value) for row in self.rows)


class BarSeries(NamedTuple):
    name: str
    values: tuple[float, ...]
    colours: tuple[str, ...]  # one for each bar
    pattern: str = ""  # as in `style.Look`


@dataclass(frozen=True)
class Bars:
    """Horizontal bars, the first category on top."""

    title: str
    categories: tuple[str, ...]
    series: tuple[BarSeries, ...]
    format: Format

    @property
    def below_zero(self) -> bool:
        """The label of such a bar needs more room, or it runs into the names."""
        return any(value < 0 for series in self.series for value in series.values)

    def value_range(self, room: float) -> tuple[float, float]:
        """From zero, with `room`, a share of the bars' span, for the labels at their ends."""
        values = [0.0, *(value for series in self.series for value in series.values)]
        low, high = min(values), max(values)
        margin = room * (high - low) or 1.0
        return low - margin * (low < 0), high + margin * (high > 0 or low == 0)


class Curve(NamedTuple):
    """Single points are named in the legend, since a label beside one would cross the lines."""

    name: str
    policy: str
    service: tuple[float, ...]
    cost: tuple[float, ...]

    @property
    def is_line(self) -> bool:
        return len(self.cost) > 1

    @property
    def marker_size(self) -> int:
        return 5 if self.is_line else 12


@dataclass(frozen=True)
class Curves:
    """Cost against achieved service."""

    title: str
    curves: tuple[Curve, ...]
    format: Format
    x_title = "Service level achieved"

    @property
    def service_range(self) -> tuple[float, float, float]:
        """The axis's start, end and step, on whole percentages."""
        lowest = min(min(curve.service) for curve in self.curves)
        step = next((s for s in (1, 2, 5, 10) if 100 * (1 - lowest) / s <= 8), 20)
        return max(math.floor(100 * lowest / step - 0.2), 0) * step / 100, 1.0, step / 100

    @property
    def cost_floor(self) -> float:
        """A round number under the lowest cost, so that a gap of a few percent can be seen."""
        costs = [cost for curve in self.curves for cost in curve.cost]
        if max(costs) - min(costs) <= 1e-9 * max(costs):
            return 0.0
        step = 10.0 ** math.floor(math.log10(max(costs) - min(costs)))
        return max(math.floor(min(costs) / step - 0.2) * step, 0.0)


Chart = Bars | Curves


@dataclass(frozen=True)
class Section:
    """One slide. `title` states its finding, and `points` come most important first."""

    topic: str
    title: str
    points: tuple[str, ...]
    charts: tuple[Chart, ...] = ()
    table: Table | None = None
    footnote: str = ""
    points_lead: bool = False  # they matter more than the table, and take half of a slide


@dataclass(frozen=True, eq=False)
class Report:
    source: str
    made: date
    sections: tuple[Section, ...]  # the decision first
    scenarios: Table | None  # every one, where a slide holds only some
    settings: tuple[tuple[str, str | float], ...]
    notes: tuple[str, ...]
    result: "Comparison"
    choices: "Choices"
    plan: "Plan | None"
    no_plan: str = ""  # why there is none

    title = "Re-order point review"

    @property
    def stamp(self) -> str:
        return (
            f"Reorder Planner {__version__} · seed {self.result.settings.seed} · "
            f"{self.made.isoformat()}"
        )
