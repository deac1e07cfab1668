"""Several exports of the demand as one history, in which nothing counts twice unasked."""

import hashlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, pairwise

import numpy as np
import pandas as pd

from inventory.arrays import Flags
from inventory.errors import InputError, Question
from inventory.readers.cells.codes import match_codes, unknown_codes
from inventory.readers.cells.days import UNKNOWN
from inventory.readers.demand.records import Records, join_records
from inventory.readers.findings import Findings, count, quoted, shorten
from inventory.readers.interpretation import TableQuestion
from inventory.readers.options import ReadOptions
from inventory.readers.read import read_records
from inventory.readers.source import Source
from inventory.readers.upload import OVERLAP, Upload

OVERLAP_CHOICES = ("newer", "add")
# Exports that agree on this share of the volume are of the same sales, some since restated.
_AGREEING = 0.8
_LONGEST_PAUSE_DAYS = 14


@dataclass(eq=False)
class _Export:
    source: Source
    series: dict[str, Records]
    items: pd.DataFrame | None

    def __post_init__(self) -> None:
        demand = self.series["demand"]
        self.days = np.unique(demand.when[~np.isnan(demand.value) & (demand.when != UNKNOWN)])
        if not len(self.days):
            raise InputError(f"{self.source.name} has no demand to join. Remove it.")
        self.first, self.last = int(self.days[0]), int(self.days[-1])

    def label(self, when: int) -> str:
        return str(np.datetime64(when, "D")) if self.series["demand"].dated else f"period {when}"


@dataclass(frozen=True)
class Joining:
    """For `read_demand`: adds `more` exports, read with the same `options`, to the one it read.

    overlaps: the answers to questions whose option begins with OVERLAP.
    otherwise: the answer to those that `overlaps` lacks.
    """

    source: Source
    more: Sequence[Upload]
    options: ReadOptions
    overlaps: Mapping[str, str]
    otherwise: str | None = None

    def __call__(
        self, series: dict[str, Records], items: pd.DataFrame | None, findings: Findings
    ) -> tuple[dict[str, Records], pd.DataFrame | None]:
        main = _Export(self.source, series, items)
        added = [main]
        for upload in self.more:
            known = len(findings.passed)
            added.append(self._read(upload, added, findings))
            if not self.options.passed_over:  # or else the planner has been asked
                _note_new_values(upload, known, series["demand"].findings)
        exports = _oldest_first(added)
        _check_periods(exports)
        for older, newer in combinations(exports, 2):
            self._settle_overlap(older, newer)
        _note_joining(exports, series["demand"].findings)
        joined = {}
        for name in dict.fromkeys(name for export in exports for name in export.series):
            # Orders that were open in an older export have been delivered or are listed again.
            holders = [max(exports, key=lambda e: e.last)] if name == "booked" else exports
            holders = sorted(holders, key=lambda export: export is not main)
            if parts := [export.series[name] for export in holders if name in export.series]:
                joined[name] = join_records(parts)
        tables = [export.items for export in exports if export.items is not None]
        return joined, pd.concat(tables).drop_duplicates("sku", keep="last") if tables else None

    def _read(self, upload: Upload, earlier: list[_Export], findings: Findings) -> _Export:
        options = self.options.change(sheet=upload.options.sheet)
        try:
            series, _, items = read_records(upload.source, "demand", options, findings, False)
        except Question as question:
            # The first days of a month cannot show which comes first, but the other exports do.
            orders = {export.series["demand"].chosen.get("date_order") for export in earlier}
            if question.option != "date_order" or "mixes" in str(question) or len(orders) > 1:
                raise
            options = options.change(date_order=orders.pop())
            series, _, items = read_records(upload.source, "demand", options, findings, False)
        export = _Export(upload.source, series, items)
        _spell_alike(export, earlier)
        return export

    def _settle_overlap(self, older: _Export, newer: _Export) -> None:
        old, new = older.series["demand"], newer.series["demand"]
        shared = pd.Index(old.skus).isin(new.skus)[old.sku]
        again = shared & (old.when >= newer.first) & (old.when <= newer.last)
        if np.nansum(np.abs(old.value[again])):
            first, last = max(newer.first, older.first), min(newer.last, older.last)
            span = f"{newer.label(first)} to {newer.label(last)}"
            both = f"{older.source.name} and {newer.source.name} both cover {span}"
            if _agreement(old.keep(again), new) < _AGREEING and self._adds(older, newer, both):
                old.findings.note(f"{both}. As you chose, they were added up.")
                older.series["demand"] = replace(old, lines=True)
                return
            old.findings.note(f"{both}. That counts once, as {newer.source.name} has it.")
            old.findings.omit(
                "row[s] repeated in a newer export", int(again.sum()), old.value[again]
            )
        older.series["demand"] = old.keep(~again)
        for name in (older.series.keys() & newer.series.keys()) - {"demand"}:
            records = older.series[name]
            older.series[name] = records.keep(~_given_again(records, newer.series[name]))

    def _adds(self, older: _Export, newer: _Export, both: str) -> bool:
        digest = hashlib.sha256(older.source.content + newer.source.content).hexdigest()
        option = OVERLAP + digest[:16]
        if not (answer := self.overlaps.get(option, self.otherwise)):
            raise TableQuestion(
                f"{both}, with different figures for the same SKUs. Does {newer.source.name} "
                "replace the other there, or are they different sales, to be added up?",
                option,
                OVERLAP_CHOICES,
            )
        return answer == "add"


def _note_new_values(upload: Upload, known: int, findings: Findings) -> None:
    """The rows to keep were chosen for the first export, and a later one may have other kinds."""
    for header, values in findings.passed[known:]:
        seen = [v.text for name, old in findings.passed[:known] if name == header for v in old]
        for value in (value for value in values if not value.among(seen)):
            findings.note(
                f"{upload.name} has a new value in '{header}': {quoted([value.text])} "
                f"({count(value.rows, 'row[s]')}, quantity {value.volume:,.10g}). It was left out. "
                f'If it is demand, keep it too: --where "{header}={shorten(value.text)}".'
            )


def passed_values(uploads: Sequence[Upload], options: ReadOptions) -> dict[str, list[str]]:
    """The kinds of row that `options` leave out of these exports, by column."""
    findings = Findings()
    for upload in uploads:
        own = options.change(sheet=upload.options.sheet, passed_over={})
        with suppress(InputError):  # rows are filtered before most questions come up
            read_records(upload.source, "demand", own, findings, False)
    found: dict[str, list[str]] = {}
    for header, values in findings.passed:
        found.setdefault(header, []).extend(value.text for value in values)
    return found


def extent(upload: Upload) -> tuple[set[str], np.datetime64, np.datetime64] | None:
    """An export's SKUs and its first and last day. None if its periods have no dates."""
    series, _, _ = read_records(upload.source, "demand", upload.options, Findings(), False)
    export, demand = _Export(upload.source, series, None), series["demand"]
    first, last = np.datetime64(export.first, "D"), np.datetime64(export.last, "D")
    return (set(demand.skus), first, last) if demand.dated else None


def _spell_alike(export: _Export, earlier: list[_Export]) -> None:
    """An export that went through a spreadsheet has 123 for 000123. The longer spelling stays."""
    known = pd.unique(np.concatenate([other.series["demand"].skus for other in earlier]))
    demand = export.series["demand"]
    codes = demand.skus[~unknown_codes(demand.skus, known)]
    found = match_codes(codes, known, Findings())
    pairs = [(known[k], code) for code, k in zip(codes, found, strict=True) if k >= 0]
    spelling = {code: max(pair, key=len) for pair in pairs if pair[0] != pair[1] for code in pair}
    demand.findings.each(
        "code[s] spelt otherwise in another export",
        "matched",
        np.array([code for code, kept in spelling.items() if code != kept], dtype=object),
        lambda code: ("", spelling[code], f"written '{code}'"),
    )
    for each in (*earlier, export) if spelling else ():
        for name, records in each.series.items():
            skus = np.array([spelling.get(code, code) for code in records.skus], dtype=object)
            each.series[name] = replace(records, skus=skus)
        if each.items is not None:
            each.items = each.items.assign(sku=each.items["sku"].replace(spelling))


def _oldest_first(added: list[_Export]) -> list[_Export]:
    """By their last day. One that lies within an export added before it corrects that one."""

    def age(at: int) -> tuple[int, int]:
        own = added[at]
        return max([own.last, *(e.last for e in added[:at] if e.first < own.first)]), at

    return [added[at] for at in sorted(range(len(added)), key=age)]


def _keys(records: Records) -> pd.MultiIndex:
    versions = [v for v in (records.made, records.lag) if v is not None]
    return pd.MultiIndex.from_arrays([records.skus[records.sku], records.when, *versions])


def _given_again(old: Records, new: Records) -> Flags:
    return np.asarray(_keys(old).isin(_keys(new.keep(~np.isnan(new.value)))))


def _agreement(old: Records, new: Records) -> float:
    """The share of the old volume whose SKU and day have the same total in the new records."""
    before, after = (
        pd.Series(records.value).groupby([records.skus[records.sku], records.when]).sum()
        for records in (old, new)
    )
    same = np.isclose(before, after.reindex(before.index))
    volume = before.abs()
    return float(volume[same].sum() / volume.sum()) if volume.sum() else 1.0


def _step(export: _Export) -> float:
    return float(np.median(np.diff(export.days))) if len(export.days) > 1 else np.nan


def _check_periods(exports: list[_Export]) -> None:
    """A month's total must not be taken for the sales of its first day."""
    for coarse in exports:
        records = coarse.series["demand"]
        for fine in exports:
            other = fine.series["demand"]
            named = {records.unit, other.unit} - {"period"}
            finer = not records.lines and len(coarse.days) > 2 and _step(coarse) > 3 * _step(fine)
            if len(named) > 1 or (finer and _step(coarse) > 6):
                raise InputError(
                    f"{coarse.source.name} and {fine.source.name} have periods of different "
                    "lengths, and cannot be joined. Export both by the same period."
                )


def _note_joining(exports: list[_Export], findings: Findings) -> None:
    exports = sorted(exports, key=lambda export: export.first)
    findings.note(f"{count(len(exports), 'export[s]')} were joined into one history.")
    days = np.unique(np.concatenate([export.days for export in exports]))
    usual = 1.5 * float(np.diff(days).min(initial=10**6))
    longest = max(usual, _LONGEST_PAUSE_DAYS) if exports[0].series["demand"].dated else usual
    reached = exports[0].last
    for before, after in pairwise(exports):
        reached = max(reached, before.last)
        if after.first - reached > longest:
            findings.note(
                f"No export covers the time between {after.label(reached)} and "
                f"{after.label(after.first)}. If one is missing, add it."
            )
