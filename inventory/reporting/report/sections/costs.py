"""Cost and stock at equal service, and what each level of service costs."""

from typing import NamedTuple

import pandas as pd

from inventory.analysis.compare.summary import Measures, Summary
from inventory.policies.base import Policy
from inventory.policies.dynamic import DYNAMIC
from inventory.policies.static import STATIC
from inventory.reporting import findings, lineup, style, text
from inventory.reporting.report.content import (
    SHARE,
    Bars,
    BarSeries,
    Cell,
    Curve,
    Curves,
    Format,
    Section,
    Table,
)
from inventory.reporting.report.sections.scale import Scale, cost_kinds, service


class _Entry(NamedTuple):
    """A bar, or a column of the table."""

    label: str
    policy: Policy
    measures: Measures


def cost_and_stock(result: Summary) -> Section:
    """The title is against the fair rival. The bars and the table hold every policy."""
    scale, dynamic, rival = Scale(result), result.policies[DYNAMIC.name], result.fair_rival
    if (equal := result.against[rival.name]).rival and equal.why_not:
        rival = STATIC  # the other matches only at a target that nobody would set
    rivals = lineup.rivals(result)
    unmatched = [_as_set(result, policy) for policy in lineup.without_target(result)]
    points = [
        findings.savings(result),
        *(
            f"{label} is not like for like: it achieves {service(measures)}."
            for label, _, measures in unmatched
            if service(measures) != service(dynamic)
        ),
        _fair_comparison(result, result.fair_rival),
        *(result.against[each.name].why_not for each in rivals),
    ]
    if not scale.priced:
        points.append("Stock is counted in units, since no SKU has a unit cost of its own.")
    own, matched = _as_set(result, DYNAMIC), _matched(result)
    bars = [own, *(matched.get(each) or _as_set(result, each) for each in rivals), *unmatched]
    costs = [scale.factor * bar.measures.cost for bar in bars]
    stocks = [scale.stock(bar.measures) for bar in bars]
    charts = (
        _policy_bars(scale.cost_name, bars, costs, scale.cost_format),
        _policy_bars(scale.stock_name, bars, stocks, scale.stock_format),
    )[:: -1 if result.costs_are_assumed else 1]
    at_target = f", {text.target(result.settings.csl)} target"
    as_set = [_as_set(result, r, at_target) for r in rivals if lineup.is_shown_as_set(result, r)]
    table = _measures(scale, [own, *matched.values(), *as_set, *unmatched])
    return Section(
        "Cost and stock",
        _title(scale, rival),
        tuple(dict.fromkeys(filter(None, points))),
        charts,
        table,
        " ".join([scale.footnote, *(f"{each.label}: {each.description}" for each in rivals)]),
    )


def cost_against_service(result: Summary, curves: pd.DataFrame) -> Section:
    scale, known = Scale(result), curves.dropna(subset="csl")
    dynamic = known[known["policy"] == DYNAMIC.name]
    if dynamic.empty:
        return _cost_by_target(scale, curves[curves["policy"] == DYNAMIC.name])
    chart = Curves(
        f"{scale.cost_name} as the target moves", _curves(scale, known), scale.cost_format
    )
    points = (
        _cheapest(scale, dynamic),
        "Each point is a replay at one target. Lower and further right is better.",
    )
    return Section(
        "Cost against service",
        _price_of_service(scale, dynamic),
        tuple(filter(None, points)),
        charts=(chart,),
        footnote=scale.footnote,
    )


def _title(scale: Scale, rival: Policy) -> str:
    result, name = scale.result, lineup.word(rival)
    dynamic, other = result.policies[DYNAMIC.name], lineup.to_beat(result, rival)
    equal = lineup.at_equal_service(result, rival) or service(dynamic) == service(other)
    opening = "At equal service" if equal else "At unequal service"
    stock, verdict = scale.stock_change(dynamic, other), findings.verdict(result, rival)
    if result.costs_are_assumed or verdict == "unclear":
        than = "as" if stock == "the same stock" else "than"
        doubt = ", with no clear difference in cost" * (verdict == "unclear")
        return f"{opening}, dynamic holds {stock} {than} {name}{doubt}"
    change = "the same" if verdict == "ties" else scale.cost_change(dynamic.cost, other.cost)
    than = "as" if change == "the same" else "than"
    return f"{opening}, dynamic costs {change} {than} {name} and holds {stock}"


def _cost_by_target(scale: Scale, points: pd.DataFrame) -> Section:
    rows = tuple(
        (text.target(target), scale.cost(cost), Format("number", 1)(stock))
        for target, cost, stock in points[["target", "cost", "on_hand"]].to_numpy()
    )
    return Section(
        "Cost against service",
        "At no target does dynamic finish an order cycle, so its service cannot be measured",
        ("A longer history, or smaller orders, would give cycles to count.",),
        table=Table(DYNAMIC.label, ("Target", scale.cost_name, "Mean stock, units"), rows),
        footnote=scale.footnote,
    )


def _as_set(result: Summary, policy: Policy, suffix: str = "") -> _Entry:
    return _Entry(policy.label + suffix, policy, result.policies[policy.name])


def _matched(result: Summary) -> dict[Policy, _Entry]:
    """The rivals that reach the dynamic policy's service, at that service."""
    return {
        rival: _Entry(lineup.equal_service_label(rival), rival, measures)
        for rival in lineup.rivals(result)
        if (measures := lineup.at_equal_service(result, rival))
    }


def _fair_comparison(result: Summary, rival: Policy) -> str:
    equal = result.against[rival.name]
    target, csl = equal.target, equal.csl
    if target is None:
        return equal.why_not
    if abs(target - result.settings.csl) < 1e-9:
        return f"{rival.label} achieves the same {text.share(csl)} without a change of target."
    needed = text.share(target, 2 if target > 0.999 else 1)
    needed = "over 99.99%" if target > 0.9999 else "under 0.1%" if target < 0.001 else needed
    return (
        f"To achieve the same {text.share(csl)}, {lineup.word(rival)} needs a target of {needed}. "
        "That target was found with hindsight."
    )


def _policy_bars(title: str, bars: list[_Entry], values: list[float], format: Format) -> Bars:
    colours = tuple(style.look_of(bar.policy.name).colour for bar in bars)
    labels = tuple(bar.label for bar in bars)
    return Bars(title, labels, (BarSeries(title, tuple(values), colours),), format)


def _measures(scale: Scale, entries: list[_Entry]) -> Table:
    columns = [entry.measures for entry in entries]
    rows: list[tuple[Cell, ...]] = [
        (f"{kind} cost {scale.span}", *(scale.cost(getattr(m, field)) for m in columns))
        for kind, field in (cost_kinds(scale.result) | {"Total": "cost"}).items()
    ]
    rows += [
        (scale.stock_name, *(scale.stock_format(scale.stock(m)) for m in columns)),
        ("Service level achieved", *(SHARE(m.csl) for m in columns)),
        ("Fill rate", *(SHARE(m.fill_rate) for m in columns)),
    ]
    return Table("", ("Measure", *(entry.label for entry in entries)), tuple(rows))


def _curves(scale: Scale, points: pd.DataFrame) -> tuple[Curve, ...]:
    result, curves = scale.result, []
    for policy in (DYNAMIC, *lineup.rivals(result)):
        own = points[points["policy"] == policy.name]
        if len(own):
            costs = tuple(scale.factor * own["cost"])
            curves.append(Curve(policy.label, policy.name, tuple(own["csl"]), costs))
    singled_out = (
        *_matched(result).values(),
        _as_set(result, DYNAMIC, ", as set"),
        *(_as_set(result, policy) for policy in lineup.without_target(result)),
    )
    for label, policy, measures in singled_out:
        if measures.csl is not None:
            cost = scale.factor * measures.cost
            curves.append(Curve(label, policy.name, (measures.csl,), (cost,)))
    return tuple(curves)


def _price_of_service(scale: Scale, points: pd.DataFrame) -> str:
    """From the set target to the next one that gives more service, or else up to the set one."""
    as_set = scale.result.policies[DYNAMIC.name].csl or 1.0
    here = points.loc[(points["csl"] - as_set).abs().idxmin()]
    above = points[points["csl"] >= here["csl"] + 0.001]
    below = points[points["csl"] <= here["csl"] - 0.001]
    if above.empty and below.empty:
        return f"Dynamic achieves about {text.share(here['csl'])} service at every target tried"
    low, high = (here, above.iloc[0]) if len(above) else (below.iloc[-1], here)
    return scale.marked(
        f"raising dynamic's service from {text.share(low['csl'])} to {text.share(high['csl'])} "
        f"costs {scale.cost_change(high['cost'], low['cost'])}"
    )


def _cheapest(scale: Scale, points: pd.DataFrame) -> str:
    best = points.loc[points["cost"].idxmin()]
    # With service by SKU a point moves every SKU's target, and is no one target to set.
    at = "" if scale.result.settings.allocate else f" at {text.target(best['target'])}"
    return (
        f"Of the targets tried, dynamic costs least{at}: "
        f"{scale.say_cost(best['cost'])}, for {text.share(best['csl'])} service."
    )
