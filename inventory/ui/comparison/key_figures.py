"""The Comparison page's three figures, each beside that of the planner's real alternative."""

from inventory.analysis.compare.positions import service_measure
from inventory.analysis.compare.summary import Summary
from inventory.policies.base import Policy
from inventory.policies.dynamic import DYNAMIC
from inventory.reporting import findings, lineup, text
from inventory.ui.figures import Figure
from inventory.ui.sku import labels as sku_words


def key_figures(result: Summary, saving_decimals: int = 1) -> list[Figure]:
    """Stock and service come first while costs are assumed."""
    rival = result.main_rival
    goods = [_service(result, rival), _stock(result, rival)]
    saving = _saving(result, rival, saving_decimals)
    return [*goods, saving] if result.costs_are_assumed else [saving, *goods]


def measure_help(measure: str) -> str:
    if measure == "fill_rate":
        return sku_words.FILL_RATE
    return f"{sku_words.SERVICE} Averaged over SKUs."


def _saving(result: Summary, rival: Policy, decimals: int) -> Figure:
    equal, name = result.against.get(rival.name), lineup.word(rival)
    assumed = result.costs_are_assumed
    if equal is None:
        other, dynamic = result.policies[rival.name], result.policies[DYNAMIC.name]
        return Figure(
            "Saving on assumed costs" if assumed else f"Saving over {name}",
            text.share(1 - dynamic.cost / other.cost, decimals) if other.cost else "No figure",
            f"Over {name}; service may differ" if assumed else "Service may differ",
            f"Each policy at the service that it achieves. Below 0, {name} is cheaper.",
        )
    label = "Saving on assumed costs" if assumed else "Saving at equal service"
    help = (
        f"The {name} target is moved until both policies achieve the same service level, and "
        f"then their costs are compared. Below 0, {name} is cheaper."
    )
    if equal.rival is None:
        beside = f"{rival.label} cannot be matched"
        return Figure(label, "No figure", beside, f"{help} {equal.why_not}")
    beside = f"Over {name}"
    if equal.low is not None:
        unclear = findings.verdict(result, rival) == "unclear"
        ends = f"{text.share(equal.low)} to {text.share(equal.high)}"
        beside = f"{'No clear difference:' if unclear else 'Likely from'} {ends}"
        help += " The range is a 95% interval, from resampling your SKUs."
    return Figure(label, text.share(equal.saving, decimals), beside, help)


def _service(result: Summary, rival: Policy) -> Figure:
    measure = service_measure(result)
    name = "fill rate" if measure == "fill_rate" else "service level"
    other, dynamic = (getattr(result.policies[p.name], measure) for p in (rival, DYNAMIC))
    beside = f"{rival.label} {text.share(other)}"
    if rival.curve_targets:
        beside += " at the same target" if result.settings.one_aim else " at its own target"
    label = f"{DYNAMIC.label} {name}"
    return Figure(label, text.share(dynamic), beside, measure_help(measure))


def _stock(result: Summary, rival: Policy) -> Figure:
    other, dynamic = lineup.to_beat(result, rival), result.policies[DYNAMIC.name]
    help = "Average stock on hand at the end of a period, over all SKUs"
    if dynamic.stock_value is None:
        beside = _beside(result, rival, text.number(other.on_hand))
        help += ". Add unit costs to see its value."
        return Figure(f"{DYNAMIC.label} stock, units", text.number(dynamic.on_hand), beside, help)
    value = _money(result, dynamic.stock_value)
    beside = _beside(result, rival, _money(result, other.stock_value))
    return Figure(f"{DYNAMIC.label} stock value", value, beside, f"{help} with a unit cost.")


def _beside(result: Summary, rival: Policy, figure: str) -> str:
    matched = lineup.at_equal_service(result, rival)
    return f"{rival.label} {figure}{' at equal service' if matched else ''}"


def _money(result: Summary, amount: float | None) -> str:
    return text.money(amount, result.settings.currency, short=True)
