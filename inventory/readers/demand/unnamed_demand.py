"""Whether a column of numbers whose header says nothing can be taken for the demand unasked."""

import numpy as np
import pandas as pd

from inventory.readers.cells.codes import combine, count_repeats
from inventory.readers.cells.numbers import CURRENCY
from inventory.readers.demand.evidence import KeyEvidence, has_cents, quantities
from inventory.readers.demand.mapping import Mapping
from inventory.readers.tables.columns import Column

_MONEY = rf"(?i)^-?(?:{CURRENCY})|(?:{CURRENCY})$|^\d+[.,]00$"
_ENOUGH = 5  # figures, for a pattern in them to be more than chance


def reason_to_doubt(mapping: Mapping, column: Column) -> str:
    """Empty only for a series for each SKU that moves as demand does."""
    written = mapping.table.sample[:, column.position].matching(_MONEY)
    if has_cents(column) or 2 * written.sum() > len(column.values):
        return "They look like money."
    if not mapping.having("period"):
        return ""
    evidence = KeyEvidence(mapping)
    sku = np.zeros(len(evidence.periods), dtype=np.int32)
    for position in mapping.having("sku"):
        sku = combine(sku, evidence.codes(mapping.columns[position]))
    cells = (int(sku.max(initial=0)) + 1) * (int(evidence.periods.max(initial=0)) + 1)
    if count_repeats(combine(sku, evidence.periods)) > 0.02 * len(sku) or len(sku) < 0.5 * cells:
        return "On lines like these, they could as well be prices, amounts or codes."
    values = quantities(mapping, mapping.table.rows[evidence.dated_rows], [column.position])
    figures = pd.DataFrame({"sku": sku, "value": values})[values > 0]
    if len(figures) < _ENOUGH:
        return ""
    if _are_prices(figures) and len(figures) > 0.8 * len(values):
        return "They hardly change for a SKU, as prices do."
    if _are_amounts(figures):
        return "They are multiples of one figure for each SKU, as amounts of money are."
    return "They look like codes." if _are_codes(figures["value"].to_numpy()) else ""


def _are_prices(figures: pd.DataFrame) -> bool:
    steps = figures.groupby("sku")["value"].diff().dropna()
    return bool((steps == 0).mean() > 0.6)


def _are_amounts(figures: pd.DataFrame) -> bool:
    whole = figures[(figures["value"] % 1 == 0) & (figures["value"] < 1e15)].drop_duplicates()
    varied = whole[whole.groupby("sku")["value"].transform("size") >= _ENOUGH]
    divisors = np.zeros(int(figures["sku"].max()) + 1, dtype=np.int64)
    np.gcd.at(divisors, varied["sku"].to_numpy(), varied["value"].to_numpy(np.int64))
    return bool(2 * (divisors > 1).sum() > (divisors > 0).sum())


def _are_codes(values: np.ndarray) -> bool:
    """Of one length, and either only rising or drawn from a few that lie far apart."""
    distinct = np.unique(values)
    if distinct[0] < 100 or len(str(int(distinct[0]))) != len(str(int(distinct[-1]))):
        return False
    few = len(values) > 2 * len(distinct) and np.ptp(distinct) > 3 * len(distinct)
    return bool(few or (len(values) > 2 * _ENOUGH and (np.diff(values) >= 0).all()))
