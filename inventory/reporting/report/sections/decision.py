"""The opening: the change from today, and the choices on offer."""

from collections.abc import Callable

from inventory.analysis.compare.choices import Choices
from inventory.analysis.compare.comparison import Comparison
from inventory.analysis.compare.positions import service_measure
from inventory.analysis.compare.today import Change, Estimate
from inventory.pipeline.replaying import WELL_UNDER
from inventory.policies.base import Policy
from inventory.policies.current import CURRENT
from inventory.policies.dynamic import DYNAMIC
from inventory.reporting import findings, lineup, text
from inventory.reporting.report.content import SHARE, Cell, Section, Table
from inventory.reporting.report.sections.change_words import ChangeWords
from inventory.reporting.report.sections.scale import rounded


def decision(result: Comparison, choices: Choices) -> Section:
    words = ChangeWords(result, choices)
    points = (
        _simpler_rule(result),
        _allocation(words),
        _missing(words),
        _by_volume(words, choices.evidence),
        _today(words),
        _on_hand(words),
        _ranges(words, choices.evidence),
        result.too_few_cycles,
    )
    return Section(
        "Decision",
        _title(words),
        tuple(filter(None, points)),
        table=_table(words),
        footnote=words.footnote,
    )


def is_advised(result: Comparison, choices: Choices) -> bool:
    """On the user's own costs, and only where the saving at equal service agrees."""
    agrees = findings.verdict(result, choices.today.policy) in ("wins", "unknown")
    sound = choices.verdict == "gain" and agrees and not cheaper_rivals(result)
    return sound and not result.costs_are_assumed


def cheaper_rivals(result: Comparison) -> list[Policy]:
    """At dynamic's service level. Where the aim is a fill rate, they must match that too."""
    measure, dynamic = service_measure(result), result.policies[DYNAMIC.name]
    least = (getattr(dynamic, measure) or 0.0) - findings.TIE
    return [
        each
        for each in lineup.rivals(result)
        if findings.verdict(result, each) == "loses"
        and (getattr(lineup.to_beat(result, each), measure) or 0.0) >= least
    ]


def _simpler_rule(result: Comparison) -> str:
    """A gain over today must not hide that a simpler rule does better still."""
    beating = cheaper_rivals(result)
    if not beating:
        return ""
    losses = " and ".join(findings.saving(result, each, interval=False) for each in beating)
    assumed = " and on assumed costs" * result.costs_are_assumed
    at = text.share(result.policies[DYNAMIC.name].csl, 0)
    return f"A simpler rule is cheaper: at {at} service{assumed}, dynamic costs {losses}."


def _title(words: ChangeWords) -> str:
    result, choices = words.result, words.choices
    if choices.verdict == "unknown":
        return f"This replay supports no decision: it is too short or quiet to measure {words.name}"
    verdict = {
        "gain": "Worth the change: " * is_advised(result, choices),
        "unclear": "No clear gain: ",
        "trade-off": "A trade-off: ",
        "loss": "Dynamic does worse: " if result.costs_are_assumed else "Do not change: ",
    }[choices.verdict]
    stand_in = choices.today.policy is not CURRENT
    against = f"against {words.today} (a stand-in for today), " * stand_in
    title = f"{verdict}{against}dynamic re-order points {words.outcome(choices.evidence)}"
    return title[0].upper() + title[1:]


def _table(words: ChangeWords) -> Table:
    scale, today, choices = words.scale, words.choices.today, words.choices
    stock, cost = (form._replace(signed=True) for form in (scale.stock_format, scale.cost_format))
    other, name = (
        ("csl", "Service level") if words.name != "service" else ("fill_rate", "Fill rate")
    )
    rows: list[tuple[Cell, ...]] = [
        (
            "Today" if today.policy is CURRENT else f"Today (stand-in: {words.today})",
            "",
            words.share(today.position.service),
            SHARE(getattr(today.position.measures, other)),
            scale.stock_format(rounded(today.stock, 3)),
            scale.cost_format(rounded(scale.factor * today.position.measures.cost, 3)),
        )
    ]
    rows += [
        (
            words.label(each),
            words.target(each),
            words.share(each.position.service),
            SHARE(getattr(each.position.measures, other)),
            stock(words.supported(each.stock)),
            cost(words.supported(each.cost, scale.factor)),
        )
        for each in dict.fromkeys([*choices.offered, choices.evidence])
    ]
    held = ("Stock on hand" if today.from_on_hand else "Stock") + ", units" * (not scale.priced)
    header = ("Choice", "Target to set", words.measure.capitalize(), name, held, scale.cost_name)
    shown = len(header) - words.result.costs_are_assumed
    return Table(
        f"Today, and each choice's change in stock{' and cost' * choices.costs_count}",
        header[:shown],
        tuple(r[:shown] for r in rows),
    )


def _today(words: ChangeWords) -> str:
    policy = words.choices.today.policy
    if policy is CURRENT:
        return "Today is your current re-order points. Dynamic ones follow the forecast."
    target = text.target(words.result.settings.csl)
    meaning = policy.description[0].lower() + policy.description[1:]
    return f"The stand-in, at a {target} target, is {meaning} Dynamic ones follow the forecast."


def _on_hand(words: ChangeWords) -> str:
    today, scale = words.choices.today, words.scale
    if today.on_hand is None:
        return ""
    uncounted = today.uncounted
    rest = f" For {text.count(uncounted, 'SKU')} the replay's stock stands in." * bool(uncounted)
    if not today.from_on_hand:
        held = scale.say_stock(rounded(float(today.on_hand.sum()), 3))
        return f"Stock is the replay's average. On hand now: {held}.{rest}"
    growth = text.share(today.growth - 1, 0)
    raised = f", and raised by {growth} for today's demand" * (growth != "0%")
    return f"Each choice's stock is set against what is on hand now{raised}.{rest}"


def _missing(words: ChangeWords) -> str:
    """Why a choice that a reader would look for is not there."""
    choices = words.choices
    if choices.verdict == "unknown":
        return ""
    if not choices.tried:
        return "Every SKU has a target of its own, so there is no other target to offer."
    if choices.matched is None:
        return f"No target tried brings dynamic to today's {words.name}."
    if choices.matched.stock.sign >= 0:
        than = " than is on hand" * choices.today.from_on_hand
        return f"No target tried gives today's {words.name} with less stock{than}."
    return ""


def _allocation(words: ChangeWords) -> str:
    if not words.result.settings.allocate:
        return ""
    lead = words.choices.lead
    losers = text.count(int(lead.loses_service.sum()), "SKU loses", "SKUs lose")
    return (
        f"Service is set by SKU, and each target here is the portfolio's {words.measure}. "
        f"{losers} more than {100 * WELL_UNDER:g} points {words.at(lead)}."
    )


def _by_volume(words: ChangeWords, change: Change) -> str:
    """An average over SKUs can hold while the SKUs that sell most are served worse."""
    before, after = (p.measures.weighted_csl for p in (change.today.position, change.position))
    if before is None or after is None or change.service.sign < 0 or before - after < 0.01:
        return ""
    return (
        f"Weighted by volume, the service level falls from {text.share(before)} to "
        f"{text.share(after)} {words.at(change)}."
    )


def _ranges(words: ChangeWords, change: Change) -> str:
    if change.stock.margin is None or change.service.margin is None:
        return "There is too little here to say how far these changes could be chance."

    def span(estimate: Estimate, say: Callable[[float], str], factor: float = 1.0) -> str:
        margin = estimate.margin or 0.0
        low, high = (rounded(factor * (estimate.amount + side * margin), 2) for side in (-1, 1))
        if low < 0 < high:
            return f"{say(-low)} less to {say(high)} more"
        near, far = sorted((abs(low), abs(high)))
        return f"{say(near)} to {say(far)} {'less' if low < 0 else 'more'}"

    scale = words.scale
    parts = [
        f"stock {span(change.stock, scale.say_stock)}",
        f"{words.name} {span(change.service, text.points)}",
    ]
    if not words.result.costs_are_assumed:
        parts.append(f"cost {span(change.cost, scale.amount, scale.factor)}")
    return f"Likely range {words.at(change)}: {'; '.join(parts)}."
