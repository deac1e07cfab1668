"""A comparison in words. Every sentence is computed, and holds when dynamic loses or ties."""

from typing import Literal

import pandas as pd

from inventory.analysis.compare.positions import service_measure
from inventory.analysis.compare.summary import Measures, Summary
from inventory.lead_time import parse_lead_time
from inventory.pipeline.allocation.notes import goal_words
from inventory.pipeline.replaying import WELL_UNDER
from inventory.policies.base import Policy
from inventory.policies.current import CURRENT
from inventory.policies.dynamic import DYNAMIC
from inventory.policies.static import STATIC
from inventory.reporting import lineup, text

TIE = 0.0005  # a saving that would be shown as 0.0%
_WELL_UNDER = f"more than {100 * WELL_UNDER:g} points under target"

Verdict = Literal["wins", "loses", "ties", "unclear", "unknown"]


def verdict(result: Summary, rival: Policy) -> Verdict:
    """How the dynamic policy fares against `rival` at equal achieved service."""
    equal = result.against.get(rival.name)
    if equal is None or equal.saving is None:
        return "unknown"
    if abs(equal.saving) < TIE:
        return "ties"
    if equal.low is not None and equal.high is not None and equal.low <= 0 <= equal.high:
        return "unclear"
    return "wins" if equal.saving > 0 else "loses"


def headline(result: Summary) -> str:
    """Against the planner's real alternative, and without money while costs are assumed."""
    sentence = stock_headline if result.costs_are_assumed else cost_headline
    return sentence(result, result.main_rival)


def cost_headline(result: Summary, rival: Policy) -> str:
    other, dynamic = _pair(result, rival)
    equal, name = result.against.get(rival.name), lineup.word(rival)
    if equal is None:
        gap = dynamic.cost - other.cost
        way = f"{_cost(result, abs(gap))} {'less' if gap < 0 else 'more'}"
        way = "the same" if abs(gap) <= TIE * other.cost else way
        return f"{_as_they_are(result, rival)}, and cost {way}."
    if equal.saving is None or equal.rival is None:
        return (
            f"Dynamic re-order points achieve {_service(dynamic)} for "
            f"{_cost(result, dynamic.cost)} and {name} ones {_service(other)} for "
            f"{_cost(result, other.cost)}; no {name} target gives equal service."
        )
    at, found = _at_equal_service(dynamic), verdict(result, rival)
    if found == "unclear":
        return f"{at} show no clear difference in cost from {name} ones."
    if found == "ties":
        return f"{at} cost the same as {name} ones."
    amount = _cost(result, abs(equal.rival.cost - dynamic.cost))
    way = "less" if equal.saving > 0 else "more"
    return f"{at} cost {text.share(abs(equal.saving))} {way} than {name} ones: {amount}."


def stock_headline(result: Summary, rival: Policy) -> str:
    """Less stock may come from more orders, so a loss on cost is still said."""
    dynamic, name = result.policies[DYNAMIC.name], lineup.word(rival)
    matched = lineup.at_equal_service(result, rival)
    if matched is None:
        stock = stock_change(dynamic, result.policies[rival.name])
        return f"{_as_they_are(result, rival)}, and hold {stock}."
    stock = stock_change(dynamic, matched)
    than = "as" if stock == "the same stock" else "than"
    loss = {
        "loses": ", and on assumed costs they are dearer",
        "unclear": ", with no clear difference in cost",
    }.get(verdict(result, rival), "")
    return f"{_at_equal_service(dynamic)} hold {stock} {than} {name} ones{loss}."


def stock_change(new: Measures, old: Measures) -> str:
    """For example "12.0% less stock": by value where there are unit costs."""
    after, before = (m.on_hand if m.stock_value is None else m.stock_value for m in (new, old))
    if abs(after - before) <= TIE * before:
        return "the same stock"
    size = f"{text.share(abs(after / before - 1))} " if before else ""
    return f"{size}{'less' if after < before else 'more'} stock"


def saving(result: Summary, rival: Policy, *, interval: bool = True) -> str:
    """For example "4.0% less than refreshed (95% interval 2.1% to 6.0%)", or "" without one."""
    equal, name, found = result.against[rival.name], lineup.word(rival), verdict(result, rival)
    if equal.saving is None:
        return ""
    if found == "ties":
        return f"the same as {name}"
    words = f"{text.share(abs(equal.saving))} {'less' if equal.saving > 0 else 'more'} than {name}"
    doubts = ["no clear difference"] * (found == "unclear")
    if interval and equal.low is not None and equal.high is not None:
        low, high = text.share(abs(equal.low)), text.share(abs(equal.high))
        ends = {"wins": f"{low} to {high}", "loses": f"{high} to {low}"}
        doubts.append(f"95% interval {ends.get(found, f'{high} less to {low} more')}")
    return f"{words} ({': '.join(doubts)})" if doubts else words


def savings(result: Summary, *, interval: bool = True) -> str:
    """Every saving at equal service, in one sentence."""
    parts = [saving(result, rival, interval=interval) for rival in lineup.rivals(result)]
    if not any(parts):
        return ""
    assumed = " and on assumed costs" * result.costs_are_assumed
    return f"At equal service{assumed}, dynamic costs {' and '.join(filter(None, parts))}."


def service_in_depth(result: Summary) -> str:
    """What the plain mean of dynamic's service hides, beside the same for the main rival."""
    other, dynamic = _pair(result, result.main_rival)
    name, sentences = lineup.word(result.main_rival), []
    if dynamic.weighted_csl is not None and other.weighted_csl is not None:
        sentences.append(
            f"Weighted by volume, the service level is {text.share(dynamic.weighted_csl)} with "
            f"dynamic and {text.share(other.weighted_csl)} with {name}."
        )
    if dynamic.well_under_target is not None and other.well_under_target is not None:
        sentences.append(
            f"SKUs {_WELL_UNDER}: {text.share(dynamic.well_under_target)} with dynamic and "
            f"{text.share(other.well_under_target)} with {name}."
        )
    return " ".join(sentences)


def assumed_costs(result: Summary) -> str:
    """The warning that goes with every amount, or "" once costs are set."""
    if not result.costs_are_assumed:
        if not (result.shortage_is_assumed and result.settings.show_evidence):
            return ""
        price = text.money(result.settings.backorder_cost, result.settings.currency)
        per = "lost" if result.settings.shortage == "lost" else f"a {result.calendar.unit}"
        return f"No shortage cost has been set: the figures assume {price} a unit {per}."
    which = " or ".join(result.assumed_costs)
    return f"Cost figures rest on assumed costs: no {which} cost has been set."


def cost_word(result: Summary) -> str:
    """What a label calls an amount of cost."""
    return "assumed cost" if result.costs_are_assumed else "cost"


def lead_times(result: Summary) -> str:
    """Those that the replay used."""
    own, unit = result.own_lead_times, result.calendar.unit
    stated = parse_lead_time(result.settings.lead_time).describe(unit)
    if own is None:
        return stated
    lengths = own.shortest, own.longest, own.total / own.skus
    low, high, mean = (text.number(round(each, 1 if each > 0.5 else 2)) for each in lengths)
    span = f"{low} to {high} {unit}s, {mean} on average"
    if low == high:
        span = f"{low} {unit}{'s' * (low != '1')}"
    if own.skus == result.skus:
        return f"{span} (each SKU's own)"
    return f"{span} for {text.count(own.skus, 'SKU')} (their own); for the rest {stated}"


def same_target(result: Summary) -> str:
    static, dynamic, gap = *_pair(result, STATIC), result.cost_difference
    currency = result.settings.currency
    way = f"{_cost(result, abs(gap.mean))} {'less' if gap.mean < 0 else 'more'}"
    if abs(gap.mean) <= 1e-9 * static.cost:
        way = "the same"
    target = text.target(result.settings.csl)
    aims = f"At the same target of {target}"
    if result.settings.allocate:
        aims = f"With each SKU's target set for {aim(result)}, against static at {target} for all"
    elif result.settings.target != "csl":
        aims = f"Aiming at {aim(result)}, against a static target of {target}"
    reached = f"{_service(dynamic)} and static {_service(static)}"
    if result.settings.target == "fill-rate":
        rates = text.share(dynamic.fill_rate), text.share(static.fill_rate)
        reached = f"a fill rate of {rates[0]} and static {rates[1]}"
    elif result.settings.target == "cost" or result.settings.allocate:
        reached = f"a service level of {reached}"
    sentence = f"{aims}, dynamic achieves {reached}, and dynamic costs {way}."
    if gap.low is None or gap.high is None or gap.high - gap.low <= 1e-9 * static.cost:
        return sentence
    ends = sorted(end if gap.mean >= 0 else -end for end in (gap.low, gap.high))
    low, high = (text.money(end, currency) for end in ends)
    return (
        f"{sentence} The 95% interval for that difference, {low} to {high}, covers random lead "
        "times only. It does not show how the result would change with different demand."
    )


def aim(result: Summary) -> str:
    """What the dynamic policy is set to reach."""
    settings = result.settings
    if settings.allocate:
        return goal_words(settings, result.policies[DYNAMIC.name].stock_value is not None)
    if settings.target == "cost":
        return "the least total cost"
    if settings.target == "fill-rate":
        return f"a fill rate of {text.target(settings.fill_rate)}"
    return f"a service level of {text.target(settings.csl)}"


def basis(result: Summary) -> str:
    calendar, settings = result.calendar, result.settings
    return (
        f"From a replay of {text.count(result.periods - result.history, calendar.unit)} of history "
        f"({calendar.label(result.history)} to {calendar.label(result.periods - 1)}) for "
        f"{text.count(result.skus, 'SKU')}, after learning from the {result.history} before. Lead "
        f"time {lead_times(result)}; "
        f"{text.count(settings.replications, 'replication')}, seed {settings.seed}."
    )


def measure_table(result: Summary) -> pd.DataFrame:
    """As text: a row for each measure, a column for each policy and each rival at equal service."""
    columns = lineup.measures_by_label(result)
    currency, unit = result.settings.currency, result.calendar.unit
    decimals = 0 if max(measures.cost for measures in columns.values()) >= 100 else 2
    shortage = "Lost-sales" if result.settings.shortage == "lost" else "Backorder"
    mark = " (assumed)" * (result.costs_are_assumed and result.settings.show_evidence)

    def cells(measures: Measures) -> dict[str, str]:
        costs = {
            "Total": measures.cost,
            "Holding": measures.holding_cost,
            "Ordering": measures.ordering_cost,
            shortage: measures.backorder_cost,
        }
        money = {
            f"{kind} cost a {unit}{mark}": text.money(cost, currency, decimals)
            for kind, cost in costs.items()
        }
        rows = {"Service level achieved": text.share(measures.csl)}
        if result.settings.show_evidence:
            rows["Service level, by volume"] = text.share(measures.weighted_csl)
            if result.settings.target != "cost":
                rows["SKUs well under target"] = text.share(measures.well_under_target)
        rows["Fill rate"] = text.share(measures.fill_rate)
        rows["Mean stock, units"] = text.number(measures.on_hand)
        if measures.stock_value is not None:
            rows["Mean stock value"] = text.money(measures.stock_value, currency)
        return rows | money if mark else money | rows

    table = pd.DataFrame({name: cells(measures) for name, measures in columns.items()})
    return table.rename_axis("Measure").reset_index()


def study_text(table: pd.DataFrame) -> pd.DataFrame:
    """One of the study's `paper_tables`, as text."""
    rows = []
    for lead, measure, *values in table.itertuples(index=False):
        saving = measure.startswith("Saving")
        cells = [
            ""
            if saving and column.endswith(STATIC.name)
            else text.number(value, 0 if value >= 100 else 2)
            if measure == "Cost"
            else text.share(value)
            for column, value in zip(table.columns[2:], values, strict=True)
        ]
        rows.append([f"{lead:g}", measure, *cells])
    return pd.DataFrame(rows, columns=table.columns)


def _pair(result: Summary, rival: Policy) -> tuple[Measures, Measures]:
    return result.policies[rival.name], result.policies[DYNAMIC.name]


def _at_equal_service(dynamic: Measures) -> str:
    return (
        f"At an equal achieved service level of {text.share(dynamic.csl)}, dynamic re-order points"
    )


def _as_they_are(result: Summary, rival: Policy) -> str:
    other, dynamic = _pair(result, rival)
    own, theirs = _service(dynamic) + " service" * (dynamic.csl is not None), _service(other)
    if service_measure(result) == "fill_rate" and dynamic.fill_rate is not None:
        own, theirs = f"a fill rate of {text.share(dynamic.fill_rate)}", text.share(other.fill_rate)
    whose = "your current" if rival is CURRENT else lineup.word(rival)
    return f"Dynamic re-order points achieve {own} against {theirs} with {whose} ones"


def _service(measures: Measures) -> str:
    return "no measurable service level" if measures.csl is None else text.share(measures.csl)


def _cost(result: Summary, amount: float) -> str:
    return f"{text.money(amount, result.settings.currency)} a {result.calendar.unit}"
