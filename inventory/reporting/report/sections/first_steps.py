"""What to do first, and the SKUs that would lose service."""

import numpy as np
import pandas as pd

from inventory.analysis.compare.choices import Choices
from inventory.analysis.compare.comparison import Comparison
from inventory.analysis.compare.positions import stock_weights
from inventory.analysis.compare.today import Change
from inventory.pipeline.replaying import WELL_UNDER
from inventory.policies.current import CURRENT
from inventory.reporting import findings, lineup, text
from inventory.reporting.report.content import SHARE, Section, Table
from inventory.reporting.report.sections.change_words import ChangeWords
from inventory.reporting.report.sections.decision import cheaper_rivals, is_advised
from inventory.reporting.report.sections.scale import described, rounded
from inventory.reporting.report.sections.sources import class_names

_LISTED = 8
_BULK = 0.8


def first_steps(result: Comparison, choices: Choices) -> Section:
    """The first step is the title."""
    words, change = ChangeWords(result, choices), choices.lead
    size = result.by_sku["replayed_demand"] * stock_weights(result)
    losers = size[change.loses_service].sort_values(ascending=False, kind="stable").index
    worth_trying = choices.verdict in ("gain", "trade-off")
    steps = (
        "Set your holding and ordering costs before deciding, since they size the orders."
        * result.costs_are_assumed,
        *(
            f"Look at the {lineup.word(each)} rule first: tuned with hindsight, it costs less."
            for each in cheaper_rivals(result)[:1]
            if worth_trying and choices.costs_count
        ),
        _move(words),
        _targets(words) * worth_trying,
        _another_run(choices) * worth_trying,
        _where_to_start(words, change) * worth_trying,
        _losers(words, change, losers) * (choices.verdict != "unknown"),
        _remedy(result) * (worth_trying and len(losers) > 0),
        "Check the forecasts that they follow, under Forecast accuracy on the Comparison page."
        * (choices.verdict == "loss"),
        "Add your current re-order points to the item table, to replace the stand-in."
        * (choices.today.policy is not CURRENT),
    )
    title, *points = filter(None, steps)
    return Section(
        "What to do first",
        title.removesuffix("."),
        tuple(points),
        table=_loser_table(words, change, losers) if len(losers) else None,
        footnote=words.footnote,
        points_lead=True,
    )


def _move(words: ChangeWords) -> str:
    choices = words.choices
    aim = words.at(choices.asked) if len(choices.offered) == 1 else "at one of the targets on offer"
    if is_advised(words.result, choices):
        return f"Move to dynamic re-order points, {aim}."
    return {
        "gain": f"Try dynamic re-order points on a few SKUs, {aim}.",
        "trade-off": f"Decide whether the trade-off is worth it. If so, go dynamic {aim}.",
        "unclear": "Keep today's way of ordering: the replay shows no clear reason to change.",
        "loss": "Keep today's way of ordering: dynamic re-order points do worse.",
        "unknown": "Bring a longer history, so that there are order cycles to judge by.",
    }[choices.verdict]


def _targets(words: ChangeWords) -> str:
    *others, asked = words.choices.offered
    if not others:
        return ""
    listed = (f"{words.target(each)} for {words.label(each).split(', ')[1]}" for each in others)
    kept = words.target(asked) if asked.position.target else findings.aim(words.result)
    return f"Set the target {words.measure} to {' or '.join(listed)}, or leave it at {kept}."


def _another_run(choices: Choices) -> str:
    """Whoever sets an offered target will run the report again."""
    if len(choices.offered) == 1:
        return ""
    moved = "the opening stock"
    if choices.today.policy is not CURRENT:
        moved += " and the stand-in"
    return f"Judge by this report: a run at another target also moves {moved}, so it will differ."


def _where_to_start(words: ChangeWords, change: Change) -> str:
    """With the SKUs that carry most of what the choice is for."""
    new, old = change.position, change.today.position
    if change.stock.sign < 0:
        gains, what = -change.stock_by_sku, "the stock that is freed"
    elif words.choices.costs_count and change.cost.sign < 0:
        gains, what = old.skus["cost"] - new.skus["cost"], "the savings"
    else:
        gains = (new.service_by_sku - old.service_by_sku) * words.result.by_sku["replayed_demand"]
        what = "the gains in service by volume"
    gains = gains[gains > 0].sort_values(ascending=False, kind="stable")
    if len(gains) < 2:
        return ""
    running = gains.cumsum().to_numpy() / gains.sum()
    count = int(np.searchsorted(running, _BULK)) + 1
    first = text.shorten(words.result.by_sku["sku"][gains.index[0]], 24)
    share = f"{text.share(running[count - 1], 0)} of {what} {words.at(change)}"
    if count == 1:
        return f"Start with {first}, which gives {share}."
    return f"Start with the {count:,} SKUs that give {share}, led by {first}."


def _losers(words: ChangeWords, change: Change, losers: pd.Index) -> str:
    loss = f"more than {100 * WELL_UNDER:g} points of {words.name} {words.at(change)}"
    if losers.empty:
        return f"No SKU loses {loss}."
    classes = class_names(words.result)[losers].value_counts().sort_index()
    spread = ", ".join(f"{n:,} in {name.removeprefix('Class ')}" for name, n in classes[:4].items())
    verb = "loses" if len(losers) == 1 else "lose"
    return (
        f"{len(losers):,} of {text.count(words.result.skus, 'SKU')} {verb} {loss}"
        f"{f' (by class: {spread})' * (1 < len(classes) <= 4)}."
    )


def _remedy(result: Comparison) -> str:
    if result.settings.allocate:
        return "Mark the critical ones in the item table, or set a lowest service level."
    return "Give any critical one a target of its own."


def _loser_table(words: ChangeWords, change: Change, losers: pd.Index) -> Table:
    skus, stock = words.result.by_sku, words.scale.stock_format._replace(signed=True)
    before, after = change.today.position.service_by_sku, change.position.service_by_sku
    rows = tuple(
        (
            described(skus["sku"][at], skus["description"][at]),
            SHARE(before[at]),
            SHARE(after[at]),
            stock(rounded(change.stock_by_sku[at], 2)),
        )
        for at in losers[:_LISTED]
    )
    header = ("SKU", "Today", "Dynamic", "Stock")
    return Table(f"The largest SKUs that lose {words.name}", header, rows)
