"""A change from today in words, no more exact than its interval allows."""

from dataclasses import dataclass
from functools import cached_property

from inventory.analysis.compare.choices import Choices
from inventory.analysis.compare.comparison import Comparison
from inventory.analysis.compare.positions import service_measure
from inventory.analysis.compare.today import Change, Estimate
from inventory.pipeline.allocation.notes import weighting
from inventory.policies.current import CURRENT
from inventory.reporting import findings, lineup, text
from inventory.reporting.report.content import Format
from inventory.reporting.report.sections.scale import Scale, rounded


@dataclass(frozen=True)
class ChangeWords:
    result: Comparison
    choices: Choices

    @property
    def scale(self) -> Scale:
        return Scale(self.result)

    @property
    def measure(self) -> str:
        settings = self.result.settings
        if service_measure(self.result) == "csl":
            return "service level"
        return "fill rate" + weighting(settings) * settings.allocate

    @property
    def name(self) -> str:
        """The measure in the middle of a sentence."""
        return self.measure.removesuffix(" level")

    @property
    def today(self) -> str:
        policy = self.choices.today.policy
        return "today's levels" if policy is CURRENT else f"the {lineup.word(policy)} rule"

    @property
    def footnote(self) -> str:
        unpriced = int(self.result.by_sku["unit_cost"].isna().sum()) * self.scale.priced
        left_out = f" Stock leaves out {text.count(unpriced, 'SKU')} without a unit cost."
        return self.scale.footnote + left_out * bool(unpriced)

    @cached_property
    def share(self) -> Format:
        """Whole percentages where the intervals are wide, unless that would hide a change."""
        changes = [*self.choices.offered, self.choices.evidence]
        coarse = all(
            (each.service.margin or 0.0) >= 0.005
            and (each.keeps_service or abs(each.service.amount) >= 0.02)
            and max(each.position.service or 1, each.today.position.service or 1) < 0.985
            for each in changes
        )
        return Format("share", 0 if coarse else 1)

    def supported(self, estimate: Estimate, factor: float = 1.0) -> float:
        """Two significant figures, or one where the interval spans zero."""
        vague = (estimate.margin or 0.0) >= abs(estimate.amount)
        return rounded(factor * estimate.amount, 1 if vague else 2)

    def keeps_service(self, change: Change) -> bool:
        """The search for today's service may end above it. Within chance, that is no gain."""
        by_chance = change.service.sign > 0 and not change.service.clear_sign
        return change.keeps_service or (change is self.choices.matched and by_chance)

    def label(self, change: Change) -> str:
        if change is self.choices.asked:
            return "The target asked for"
        if change not in self.choices.offered:
            return "For comparison: today's service"
        if change is self.choices.same_service:
            gain = "less stock" if change.stock.sign < 0 else "lower cost"
            return f"{'Same' if self.keeps_service(change) else 'More'} service, {gain}"
        return f"{'Same' if change.keeps_stock else 'Less'} stock, more service"

    def target(self, change: Change) -> str:
        target = change.position.target
        if target is not None:
            return text.target(target)
        budget = self.result.settings.stock_budget
        return f"A budget of {self.scale.say_stock(budget)}" if budget else "Least cost"

    def at(self, change: Change) -> str:
        if change.position.target is None:
            return f"when aiming at {findings.aim(self.result)}"
        return f"at the {self.target(change)} target"

    def outcome(self, change: Change) -> str:
        """For example "keep service at 82% with about £380,000 less stock"."""
        before, after = (self.share(p.service) for p in (change.today.position, change.position))
        way = "raise" if change.service.sign > 0 else "lower"
        served = f"{way} {self.name} from {before} to {after}"
        if self.keeps_service(change):
            served = f"match today's {before} {self.name}"
        said = f"{served} with {self.stock(change)}"
        if self.result.costs_are_assumed:
            return said
        if change.cost.sign == 0:
            return f"{said}, at about the same cost"
        amount = self.scale.amount(abs(self.supported(change.cost, self.scale.factor)))
        way = "less" if change.cost.sign < 0 else "more"
        return f"{said}, and cost about {amount} {self.scale.span} {way}"

    def stock(self, change: Change) -> str:
        counted = change.today.from_on_hand
        if change.stock.sign == 0:
            return f"about the same stock{' as is on hand' * counted}"
        size = self.scale.say_stock(abs(self.supported(change.stock)))
        way = "less" if change.stock.sign < 0 else "more"
        return f"about {size} {way} stock{' than is on hand' * counted}"
