"""Where the change in stock comes from: by class, by kind of stock and by SKU."""

import numpy as np
import pandas as pd

from inventory.analysis.compare.choices import Choices
from inventory.analysis.compare.comparison import Comparison
from inventory.analysis.compare.today import Change
from inventory.reporting import style, text
from inventory.reporting.parts import round_to_total
from inventory.reporting.report.content import SHARE, Bars, BarSeries, Cell, Format, Section, Table
from inventory.reporting.report.sections.change_words import ChangeWords
from inventory.reporting.report.sections.scale import cost_kinds, described, places, short

_LISTED, _CLASSES = 5, 4
_KINDS = {"safety": "Safety stock", "cycle": "Cycle stock", "on hand": "Gap to stock on hand"}


def sources(result: Comparison, choices: Choices) -> Section:
    words, change = ChangeWords(result, choices), choices.lead
    by_sku, form = change.stock_by_sku, words.scale.stock_format._replace(signed=True)
    classes = _largest(by_sku.groupby(class_names(result)).sum(), _CLASSES, "Other classes")
    classes = classes.sort_index()
    kinds = pd.Series(change.stock_by_kind).rename(_KINDS)
    skus = _largest(by_sku, _LISTED, -1)
    # One step for all three, so that they show one total, and fine enough for the largest SKU.
    decimals = max(places(change.stock.amount, 2), places(by_sku.abs().max(), 2))
    decimals = min(decimals, places(by_sku.abs().max(), 3), form.decimals)

    def shown(parts: pd.Series) -> pd.Series:
        adding_up = round_to_total(parts.to_numpy(), change.stock.amount, decimals)
        return pd.Series(np.round(adding_up, form.decimals), parts.index)

    points = (
        _both_ways(words, by_sku),
        _costs(words, change),
        "Cycle stock comes from the size of orders. Safety stock is the rest.",
        "The gap arises because there is less on hand, or more demand, than in the replay."
        * change.today.from_on_hand,
    )
    return Section(
        "Where the change comes from",
        _title(words, change, classes, kinds),
        tuple(filter(None, points)),
        charts=(
            _bars("Change in stock, by class", shown(classes), form),
            _bars("By kind of stock", shown(kinds), form),
        ),
        table=_sku_table(words, change, shown(skus), form),
        footnote=words.footnote,
    )


def class_names(result: Comparison) -> pd.Series:
    return ("Class " + result.by_sku["abc"]).replace("Class ", "No class")


def _largest(parts: pd.Series, count: int, rest: object) -> pd.Series:
    ranked = parts.loc[parts.abs().sort_values(ascending=False, kind="stable").index]
    if len(ranked) <= count + 1:
        return ranked
    return pd.concat([ranked.iloc[:count], pd.Series({rest: ranked.iloc[count:].sum()})])


def _title(words: ChangeWords, change: Change, classes: pd.Series, kinds: pd.Series) -> str:
    at, sign = words.at(change), change.stock.sign
    title = f"{at[0].upper()}{at[1:]}, dynamic holds {words.stock(change)}"
    if sign == 0:
        return title
    group, kind = (short((sign * parts).idxmax()) for parts in (classes, kinds))
    kind = f"{'the ' * (kind == _KINDS['on hand'])}{kind.lower()}"
    within = f"{group[0].lower()}{group[1:]} and in " * (len(classes) > 1)
    return f"{title}. The largest part is in {within}{kind}"


def _bars(title: str, parts: pd.Series, form: Format) -> Bars:
    colours = (style.DYNAMIC.colour,) * len(parts)
    names = tuple(map(short, parts.index))
    return Bars(title, names, (BarSeries(title, tuple(parts), colours),), form)


def _sku_table(words: ChangeWords, change: Change, parts: pd.Series, form: Format) -> Table:
    skus, both = words.result.by_sku, (change.today.position, change.position)
    services = [position.service_by_sku for position in both]
    rows: list[tuple[Cell, ...]] = []
    for at, part in zip(parts.index, parts, strict=True):
        if at < 0:
            rows.append((text.count(len(skus) - _LISTED, "other SKU"), form(part), "", ""))
        else:
            name = described(skus["sku"][at], skus["description"][at])
            rows.append((name, form(part), *(SHARE(service[at]) for service in services)))
    rows.append(("Total", form(parts.sum()), *(SHARE(position.service) for position in both)))
    header = ("Largest changes", "Stock", f"{words.name.capitalize()} today", "With dynamic")
    return Table("", header, tuple(rows))


def _both_ways(words: ChangeWords, by_sku: pd.Series) -> str:
    sides = {"falls": -by_sku[by_sku < -1e-9], "rises": by_sku[by_sku > 1e-9]}
    said = [
        f"{way} by {words.scale.about_stock(part.sum())} on {text.count(len(part), 'SKU')}"
        for way, part in sides.items()
        if len(part)
    ]
    return f"Stock {', and '.join(said)}." if said else "No SKU's stock changes."


def _costs(words: ChangeWords, change: Change) -> str:
    if words.result.costs_are_assumed:
        return ""
    scale, new, old = words.scale, change.position.measures, change.today.position.measures
    kinds = cost_kinds(words.result)
    parts = scale.factor * np.array([getattr(new, f) - getattr(old, f) for f in kinds.values()])
    amounts = round_to_total(parts, parts.sum(), min(places(np.abs(parts).max(), 2), 2))
    said = [
        f"{kind.lower()} {scale.amount(abs(amount))} {'less' if amount < 0 else 'more'}"
        if amount
        else f"{kind.lower()} about the same"
        for kind, amount in zip(kinds, amounts, strict=True)
    ]
    return f"Cost {scale.span}: {', '.join(said)}."
