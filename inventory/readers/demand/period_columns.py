"""Which columns say the period of a row, and what they say."""

from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from inventory.errors import InputError
from inventory.readers.cells.codes import combine, first_positions
from inventory.readers.cells.days import UNKNOWN, density
from inventory.readers.cells.labels import TIME_OF_DAY, full_year, parse_label
from inventory.readers.cells.periods import Periods, family, fiscal_note, read_periods
from inventory.readers.cells.vocabulary import FISCAL, PERIOD_CONCEPTS, WEEK_ENDING
from inventory.readers.cells.words import plain
from inventory.readers.demand.mapping import Mapping
from inventory.readers.files.grid import Cells, Codes
from inventory.readers.findings import quoted
from inventory.readers.interpretation import TableQuestion
from inventory.readers.limits import MAX_PERIODS
from inventory.readers.options import ReadOptions
from inventory.readers.tables.columns import Column
from inventory.readers.tables.kinds import DATE, NUMBER

_FINENESS = {"day": 4, "week": 3, "month": 2, "period": 2, "quarter": 1}
_MARKERS = {"week": "W", "month": "M", "quarter": "Q", "period": "P"}


class RowPeriods(NamedTuple):
    """`timed`: the dates carry times of day that differ."""

    values: Codes
    periods: Periods
    timed: bool = False


def find_period_columns(mapping: Mapping) -> list[Column]:
    free = [c for c in mapping.free() if c.holds == DATE or c.concept in PERIOD_CONCEPTS]
    named = [c for c in free if c.concept in PERIOD_CONCEPTS]
    dated = [
        c for c in free if c.dated and c.concept not in ("sku", "cutoff", "other", "description")
    ]
    dated = [c for c in dated if len(c.distinct) > 1] or dated
    if mapping.default == "out_of_stock" and len(ends := [c for c in free if c.dated]) == 2:
        mapping.assign("period_end", ends[1:])
        return ends[:1]
    ranks = {c: (c.meaning.rank if c in named else 1.5, _fineness(c)) for c in dated}
    best = max(ranks.values(), default=(0, 0))
    parts = _year_and_parts([c for c in named if c not in dated and c.meaning.exact], mapping)
    if parts and (best[0] < 2 or best[1] < _FINENESS.get(parts[-1].concept, 0)):
        return parts
    counted = [c for c in named if c.labels and c.meaning.exact and c not in dated]
    if dated and (best[0] > 1 or not counted):
        top = [c for c in dated if ranks[c] == best]
        if len(top) > 1 and any(c.values != top[0].values for c in top) and not _start_and_end(top):
            raise TableQuestion(
                f"{mapping.table.name}: {quoted(c.header for c in top)} all hold dates. Which is "
                "the date of the demand?",
                "period_column",
                [c.header for c in top],
            )
        if rest := [
            c.header for c in dated if c not in top and ranks[c][1] >= best[1] and ranks[c][0] < 2.5
        ]:
            mapping.notes.append(f"The dates are those of '{top[0].header}', not {quoted(rest)}.")
        return top[:1]
    if counted:
        return [max(counted, key=lambda c: len(c.distinct))]
    return _by_content(mapping)


def _start_and_end(columns: list[Column]) -> bool:
    return len(columns) == 2 and "end" in plain(columns[1].label)


def _fineness(column: Column) -> int:
    kind = family(column.labels[len(column.labels) // 2])
    return _FINENESS.get("week" if column.concept == "week" and kind == "month" else kind, 0)


def _year_and_parts(named: list[Column], mapping: Mapping) -> list[Column]:
    part = {
        column.concept: column
        for column in reversed(named)
        if column.concept == "year" or column.labels
    }
    if "month" not in part:
        by_content = [
            c
            for c in mapping.free()
            if not c.numeric and c.labels and c.labels[0].form == "month-name"
        ]
        part |= {"month": by_content[0]} if by_content else {}
    if (
        "week" in part
        and "month" in part
        and max(label.parts[0] for label in part["week"].labels) <= 6
    ):
        del part["week"]
    with_month = ("month", "week") if _has_iso_weeks(part) else ("week",)
    for concepts in (("month", "day"), with_month, ("month",), ("period",), ("quarter",)):
        if "year" in part and all(concept in part for concept in concepts):
            return [part[concept] for concept in ("year", *concepts)]
    return []


def _has_iso_weeks(part: dict[str, Column]) -> bool:
    """Whether weeks count from January, so that a month says which year a week belongs to."""
    if "week" not in part or "month" not in part:
        return False
    week, month = part["week"], part["month"]
    pairs = week.table.sample[:, [month.position, week.position]].texts()
    numbers = [(_number(a), _number(b)) for a, b in pairs if a and b]
    return all(a and b and (b - 4.35 * a + 7) % 52 < 10 for a, b in numbers)


def _number(text: str) -> int:
    label = parse_label(text)
    return label.parts[0] if label and not label.dated else 0


def _iso_week(year: str, month: str, week: str) -> str:
    """1 January 2021 is in week 53 of 2020."""
    if year.isdecimal():
        turn = {(1, 52): -1, (1, 53): -1, (12, 1): 1}.get((_number(month), _number(week)), 0)
        year = str(int(year) + turn)
    return join_parts((year, week), "week")


def _by_content(mapping: Mapping) -> list[Column]:
    """Without a known header: 202401, Excel's serial numbers, month names or d_1."""
    # A running document number reads as serial dates, so those come last.
    for column in sorted(mapping.free("", "index", "cutoff"), key=_may_be_serials):
        if len(column.distinct) < 3 or len(column.labels) < 0.95 * len(column.values):
            continue
        if column.holds != NUMBER:
            if column.labels[0].unit != "period" or column.dated:
                return [column]
        elif all(label.dated for label in column.labels):
            in_full = len(column.distinct) > 12 and all(len(t) == 8 for t in column.distinct)
            if (in_full and not _may_be_serials(column)) or evenly_spaced(column, 0.8):
                return [column]
    return []


def _may_be_serials(column: Column) -> bool:
    return column.whole_numbers and all(len(text.lstrip("0")) == 5 for text in column.distinct)


def evenly_spaced(column: Column, share: float) -> bool:
    """Whether its dates fill at least this share of an unbroken run."""
    texts = distinct_days(column.table.column(column.position))[1]
    try:
        return density(read_periods(texts[:MAX_PERIODS], "", ReadOptions()).values) > share
    except InputError:
        return False


def read_row_periods(columns: list[Column], cells: list[Cells], options: ReadOptions) -> RowPeriods:
    name = f"{columns[0].table.name}: the column {quoted(c.header for c in columns)}"
    if len(columns) == 1:
        inverse, texts, timed = distinct_days(cells[0])
        periods = read_periods(texts, name, options, columns[0].concept)
    else:
        inverse, texts = _joined(columns, cells)
        periods, timed = read_periods(texts, name, options), False
    words = plain(" ".join(column.label for column in columns))
    values, note = periods.values, periods.note
    if periods.dated and periods.unit == "day" and WEEK_ENDING.within(words):
        values = np.where(values == UNKNOWN, UNKNOWN, values - 6)
        note = "The dates are the weeks' last days. Each week is labelled with its first."
    elif periods.dated and periods.unit != "day" and FISCAL.within(words):
        note = note or fiscal_note(periods.unit)
    periods = Periods(values, periods.unit, periods.dated, periods.date_order, note)
    return RowPeriods(values.astype(np.int32)[inverse], periods, timed)


def distinct_days(cells: Cells) -> tuple[Codes, list[str], bool]:
    """As `Cells.distinct` without the time of day, and whether times differ within a day."""
    inverse, texts = cells.distinct()
    days = pc.replace_substring_regex(texts, TIME_OF_DAY, "")
    days = pc.replace_substring_regex(days, r"^(\d{5})[.,]\d+$", r"\1").dictionary_encode()
    timed = len(days.dictionary) < 0.9 * len(texts)
    if len(days.dictionary) < len(texts):
        inverse = days.indices.to_numpy().take(inverse)
    return inverse, days.dictionary.to_pylist(), timed


def _joined(columns: list[Column], cells: list[Cells]) -> tuple[Codes, list[str]]:
    inverse = np.zeros(len(cells[0]), dtype=np.int32)
    for column_cells in cells:
        inverse = combine(inverse, column_cells.distinct()[0])
    first = first_positions(inverse)
    by_concept = {column.concept: own for column, own in zip(columns, cells, strict=True)}
    if by_concept.keys() == {"year", "month", "week"}:
        parts = (by_concept[concept][first].texts() for concept in ("year", "month", "week"))
        return inverse, [_iso_week(*row) for row in zip(*parts, strict=True)]
    order = sorted(
        range(len(columns)), key=lambda k: {"year": 0, "day": 2}.get(columns[k].concept, 1)
    )
    if columns[order[0]].concept != "year":
        order.sort(
            key=lambda k: not all(len(text) == 4 and text.isdigit() for text in columns[k].distinct)
        )
    rows = zip(*(cells[k][first].texts() for k in order), strict=True)
    return inverse, [join_parts(row, columns[order[1]].concept) for row in rows]


def join_parts(parts: tuple[str, ...], concept: str) -> str:
    """A year and what follows it, as one label.

    >>> join_parts(("24", "7"), "week"), join_parts(("2024", "Feb", "3"), "month")
    ('2024 W7', '2024 Feb 3')
    """
    year, *rest = (part.removesuffix(".0") for part in parts)
    if not year or not all(rest):
        return ""
    if year.isascii() and year.isdigit() and len(year) <= 2:
        year = str(full_year(int(year)))
    if len(rest) == 1 and (label := parse_label(rest[0])):
        if label.dated:
            return rest[0]
        if rest[0].isdigit() and concept != "period":
            return f"{year} {_MARKERS.get(concept, '')}{rest[0]}"
    return " ".join([year, *rest])
