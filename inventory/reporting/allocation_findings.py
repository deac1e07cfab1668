"""Service by SKU in words: what it saves, and who loses by it."""

import pandas as pd

from inventory.analysis.allocation.answer import AllocationAnswer
from inventory.analysis.what_if.descriptions import listed
from inventory.pipeline.allocation.notes import goal_words, weighting
from inventory.reporting import text

_NAMED = 3
_NO_SAVING = 0.005  # it would be shown as 0%


def stock(answer: AllocationAnswer, amount: float | None, *, short: bool = False) -> str:
    if answer.allocation.by_value:
        return text.money(amount, answer.settings.currency, short=short)
    return f"{text.number(amount)} units"


def stock_label(answer: AllocationAnswer) -> str:
    return "Stock value" if answer.allocation.by_value else "Stock"


def fill_rate_label(answer: AllocationAnswer) -> str:
    return f"Fill rate{weighting(answer.settings)}"


def headline(answer: AllocationAnswer) -> str:
    own, saving = answer.allocated, answer.saving
    rate = f"a fill rate of {text.share(own.fill_rate)}{weighting(answer.settings)}"
    held, target = stock(answer, own.stock, short=True), text.target(answer.uniform_target)
    if answer.allocation.is_uniform:
        sharing = int((answer.by_sku["target"] == answer.uniform_target).sum())
        if not sharing:
            return f"Floors and the item table set every target, for {rate} with {held} of stock."
        who = "all SKUs" if sharing == answer.skus else f"{sharing:,} of {answer.skus:,} SKUs"
        return (
            f"Service by SKU gains too little here: one target of {target} for {who} gives "
            f"{rate} with {held} of stock."
        )
    gives = f"Service by SKU gives {rate} with {held} of stock"
    if saving is None:
        return f"{gives}. One target for all SKUs does not get there, even at {target}."
    way = f"{text.share(abs(saving), 0)} {'less' if saving > 0 else 'more'} than"
    if abs(saving) < _NO_SAVING:
        way = "as much as"
    advice = " On this history, one target is the better choice." * (saving <= -_NO_SAVING)
    return f"{gives}: {way} one target for all SKUs needs.{advice}"


def basis(answer: AllocationAnswer) -> str:
    goal = goal_words(answer.settings, answer.allocation.by_value)
    said = f"Targets are set for {goal}, and then replayed on history that they have not seen."
    if answer.allocation.is_uniform or answer.saving is None:
        return said
    target, held = text.target(answer.uniform_target), stock(answer, answer.uniform.stock)
    return f"{said} For the same fill rate, one target for all is {target} and holds {held}."


def who_loses(answer: AllocationAnswer) -> str:
    losers = answer.losers
    if losers.empty:
        return "No SKU gets a lower target than it would with one target for all."
    sentences = [
        f"{len(losers):,} of {text.count(answer.skus, 'SKU')} get a lower target than "
        f"{text.target(answer.uniform_target)}, down to {text.target(losers['target'].min())}."
    ]
    if (demand := losers["demand"]).sum():
        before, after = (
            text.share((losers[name] * demand).sum() / demand.sum())
            for name in ("uniform_fill_rate", "fill_rate")
        )
        sentences.append(f"Their fill rate goes from {before} to {after}.")
    if hit := list(losers["sku"][losers["more_short"] > 0][:_NAMED]):
        sentences.append(f"Most units are lost by {listed(hit)}.")
    return " ".join(sentences)


def side_by_side(answer: AllocationAnswer) -> pd.DataFrame:
    target = max(answer.uniform_target, answer.settings.min_csl or 0.0)
    columns = {"Service by SKU": answer.allocated, f"{text.target(target)} for all": answer.uniform}
    table = {"": [stock_label(answer), fill_rate_label(answer), "Mean service level"]}
    for title, point in columns.items():
        shares = (text.share(share) for share in (point.fill_rate, point.csl))
        table[title] = [stock(answer, point.stock), *shares]
    return pd.DataFrame(table)


def by_class(answer: AllocationAnswer) -> pd.DataFrame:
    """As text. Each pair is with one target for all, and then with service by SKU."""
    rows = [
        {
            "Class": row["abc"],
            "SKUs": f"{row['skus']:,}",
            "Lower target": f"{row['lower']:,}",
            "Mean target": text.share(row["target"]),
            "Lowest": text.target(row["lowest_target"]),
            fill_rate_label(answer): " → ".join(
                text.share(row[name]) for name in ("uniform_fill_rate", "fill_rate")
            ),
            stock_label(answer): " → ".join(
                stock(answer, row[name], short=True) for name in ("uniform_stock", "stock")
            ),
        }
        for row in answer.by_class.to_dict("records")
    ]
    return pd.DataFrame(rows)
