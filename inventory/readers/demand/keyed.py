"""A table's rows, each with its SKU and period."""

from dataclasses import dataclass

import numpy as np

from inventory.arrays import Flags, Floats, Texts
from inventory.readers.cells.codes import (
    combine,
)
from inventory.readers.demand.evidence import quantities
from inventory.readers.demand.mapping import Mapping
from inventory.readers.demand.period_columns import RowPeriods
from inventory.readers.files.grid import Codes
from inventory.readers.findings import Findings


@dataclass(eq=False)
class Rows:
    """
    lines: the rows are order lines, to add up.
    turned: the rows whose quantity is to be taken off, though its sign does not say so.
    cancelled: the part of each row's quantity that does not count: cancelled, or returned.
    """

    rows: Codes
    sku: Codes
    skus: Texts
    periods: RowPeriods | None
    lines: bool = False
    turned: Flags | None = None
    cancelled: Floats | None = None

    def keep(self, kept: Flags) -> None:
        if kept.all():
            return
        self.rows, sku = self.rows[kept], self.sku[kept]
        used = np.zeros(len(self.skus), dtype=bool)
        used[sku] = True
        self.sku, self.skus = (np.cumsum(used, dtype=np.int32) - 1)[sku], self.skus[used]
        if self.turned is not None:
            self.turned = self.turned[kept]
        if self.cancelled is not None:
            self.cancelled = self.cancelled[kept]
        if self.periods:
            self.periods = self.periods._replace(values=self.periods.values[kept])


def leave_out(
    mapping: Mapping, found: Rows, gone: Flags, what: str, findings: Findings, advice: str = ""
) -> None:
    """Drop rows, and account for them and their volume."""
    rows = found.rows[gone]
    findings.each(what, "left out", rows, lambda row: (mapping.table.place(row), "", ""), advice)
    count_omitted(mapping, rows, what, findings)
    found.keep(~gone)


def count_omitted(mapping: Mapping, rows: Codes, what: str, findings: Findings) -> None:
    if mapping.default == "demand":
        findings.omit(what, len(rows), quantities(mapping, rows))


def identity_of(mapping: Mapping, found: Rows) -> np.ndarray:
    """Equal for rows that say something about the same SKU, period and key figure."""
    identity: np.ndarray = found.sku.astype(np.int64)
    if found.periods:
        days = np.subtract(found.periods.values, found.periods.values.min(), dtype=np.intp)
        rank = np.cumsum(np.bincount(days) > 0, dtype=np.int32) - 1
        identity *= int(rank[-1]) + 1
        identity += rank.take(days)
    extra = mapping.having("measure", "cutoff", "lag") + (
        [] if found.periods else mapping.having("period")
    )
    for position in extra:
        identity = combine(identity, mapping.table.column(position, found.rows).distinct()[0])
    return identity
