"""The units that a report counts in: money a year where it can, and stock by value where it can."""

import math
from dataclasses import dataclass

from inventory.analysis.compare.summary import Measures, Summary
from inventory.policies.dynamic import DYNAMIC
from inventory.reporting import findings, text
from inventory.reporting.report import fit
from inventory.reporting.report.content import Format, Value

_NAME_ROOM = 17  # times the font size


@dataclass(frozen=True)
class Scale:
    result: Summary

    @property
    def factor(self) -> float:
        return self.result.calendar.per_year or 1.0

    @property
    def span(self) -> str:
        return "a year" if self.result.calendar.per_year else "a period"

    @property
    def cost_name(self) -> str:
        """For headings: "Cost a year", or "Assumed cost a year"."""
        return f"{findings.cost_word(self.result).capitalize()} {self.span}"

    @property
    def priced(self) -> bool:
        return self.result.policies[DYNAMIC.name].stock_value is not None

    @property
    def stock_name(self) -> str:
        return "Mean stock value" if self.priced else "Mean stock, units"

    @property
    def cost_format(self) -> Format:
        return self.money(self.factor * self.result.policies[DYNAMIC.name].cost)

    @property
    def stock_format(self) -> Format:
        usual = self.stock(self.result.policies[DYNAMIC.name])
        return self.money(usual) if self.priced else Format("number", int(usual < 100))

    @property
    def footnote(self) -> str:
        result, calendar = self.result, self.result.calendar
        replay = (
            f"From a replay of {text.count(result.periods - result.history, calendar.unit)} of "
            f"history ({calendar.label(result.history)} to {calendar.label(result.periods - 1)})."
        )
        replay = f"{findings.assumed_costs(result)} {replay}".lstrip()
        if calendar.per_year:
            return f"{replay} Yearly figures are scaled from the replay, and are not a forecast."
        return f"{replay} The file does not say how long a period is, so costs are for one period."

    def marked(self, title: str) -> str:
        """A title that holds an amount is often quoted alone, so it carries the warning itself."""
        return f"On assumed costs, {title}" if self.result.costs_are_assumed else _sentence(title)

    def money(self, usual: float) -> Format:
        """With pence only where amounts are small."""
        return Format("money", 2 if abs(usual) < 100 else 0, self.result.settings.currency)

    def cost(self, per_period: float) -> Value:
        return self.cost_format(self.factor * per_period)

    def stock(self, measures: Measures) -> float:
        return (measures.stock_value or 0.0) if self.priced else measures.on_hand

    def amount(self, value: float) -> str:
        """In a sentence, to two significant figures."""
        return self._money(rounded(value, 2))

    def say_stock(self, stock: float) -> str:
        if self.priced:
            return self._money(stock)
        return f"{text.number(stock)} unit{'s' * (abs(stock) != 1)}"

    def about_stock(self, stock: float) -> str:
        return self.say_stock(rounded(stock, 2))

    def _money(self, value: float) -> str:
        currency, pence = self.result.settings.currency, 0 if abs(value) >= 10 else None
        return text.money(value, currency, pence, short=True)

    def say_cost(self, per_period: float) -> str:
        return f"{self.amount(self.factor * per_period)} {self.span}"

    def cost_change(self, new: float, old: float) -> str:
        """For example "£1,200 a year less"."""
        if abs(new - old) <= 1e-9 * max(new, old):
            return "the same"
        return f"{self.say_cost(abs(new - old))} {'less' if new < old else 'more'}"

    def stock_change(self, new: Measures, old: Measures) -> str:
        """For example "£5,000 less stock"."""
        gap = self.stock(new) - self.stock(old)
        if abs(gap) < 0.005:
            return "the same stock"
        return f"{self.about_stock(abs(gap))} {'less' if gap < 0 else 'more'} stock"


def places(value: float, figures: int) -> int:
    """The decimals, below 0 for tens and so on, that leave so many significant figures."""
    return figures - 1 - math.floor(math.log10(abs(value))) if value else 0


def rounded(value: float, figures: int) -> float:
    """To significant figures.

    >>> rounded(470_194, 2), rounded(-0.0349, 1)
    (470000.0, -0.03)
    """
    return round(float(value), places(value, figures))


def cost_kinds(result: Summary) -> dict[str, str]:
    """Each name, and its field of `Measures`."""
    shortage = "Lost-sales" if result.settings.shortage == "lost" else "Backorder"
    return {"Holding": "holding_cost", "Ordering": "ordering_cost", shortage: "backorder_cost"}


def _sentence(words: str) -> str:
    return words[0].upper() + words[1:]


def short(name: object) -> str:
    """Cut from the middle, to what a chart's axis or a table's first column has room for."""
    cuts = (text.shorten(str(name), letters) for letters in range(60, 0, -1))
    return next(cut for cut in cuts if fit.width(cut, 1) <= _NAME_ROOM)


def described(sku: str, description: str) -> str:
    """The code, and as much of the description as there is room for."""
    cuts = [description, *(f"{description[:letters].rstrip()}…" for letters in range(60, 7, -1))]
    labels = (f"{sku} · {cut}" for cut in cuts if description)
    return next((label for label in labels if fit.width(label, 1) <= _NAME_ROOM), short(sku))


def service(measures: Measures) -> str:
    if measures.csl is None:
        return "no measurable service level"
    return f"{text.share(measures.csl)} service"
