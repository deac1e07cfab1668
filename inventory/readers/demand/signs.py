"""Which sign of a ledger's quantities is the demand."""

from dataclasses import replace

import numpy as np

from inventory.errors import ChoiceSize
from inventory.readers.demand.records import Records
from inventory.readers.findings import count
from inventory.readers.interpretation import TableQuestion
from inventory.readers.options import CHOICES

_MOST_RETURNS = 0.35  # of the volume that goes the other way
_FEW_RETURNS = 0.05
_LOT_RATIO = 2.5  # returns are no larger than sales, and receipts are


def with_demand_positive(records: Records) -> Records:
    """A ledger books issues as negative. Where much goes both ways, some of it is not demand."""
    value, sign = records.value, records.options.demand_sign
    if sign in ("negative", "positive"):
        value = 0.0 - value if sign == "negative" else value
        records.leave_out("line[s] of the other sign", np.flatnonzero(value < 0))
        return replace(records, value=value).keep(~(value < 0))
    if not records.lines or not (negative := value < 0).any():
        return records
    positive = value > 0
    up, down = float(value[positive].sum()), float(-value[negative].sum())
    ways = ChoiceSize(int(negative.sum()), -down), ChoiceSize(int(positive.sum()), up)
    both = min(up, down) > _MOST_RETURNS * max(up, down) and min(way.rows for way in ways) > 2
    lots = up * ways[0].rows > _LOT_RATIO * down * ways[1].rows
    received = lots and _FEW_RETURNS * down < up < down and not records.options.where
    if (both or received) and not sign:
        raise TableQuestion(
            f"{records.name} has {count(ways[0].rows, 'negative line[s]')} (total {-down:,.10g}) "
            f"and {ways[1].rows:,} positive (total {up:,.10g}), as stock movements in and out do. "
            "Which are the demand? With both, the one is taken off the other, as returns are.",
            "demand_sign",
            CHOICES["demand_sign"],
            sizes=(*ways, ChoiceSize(ways[0].rows + ways[1].rows, up - down)),
        )
    if down <= up or ways[0].rows <= ways[1].rows:
        return records
    records.findings.note(
        "Most quantities are negative, as issues from stock are booked. Their signs were turned."
    )
    return replace(records, value=0.0 - value)
