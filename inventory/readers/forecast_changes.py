"""A table of forecast changes, in the one layout that docs/forecast-changes.md gives."""

import re
from datetime import date
from typing import get_args

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from inventory.arrays import Floats
from inventory.errors import InputError
from inventory.model.calendar import Calendar
from inventory.model.forecast_change import ForecastChange, Kind, Scope, period_of, span_of
from inventory.readers.files.formats import open_source
from inventory.readers.files.grid import Cells
from inventory.readers.options import ReadOptions
from inventory.readers.source import Source
from inventory.readers.tables.find import tables_of
from inventory.readers.tables.table import Table

_LEAST_SURE_PERCENT = 5  # a change of 500% is rarer than one of 5%
_NEEDED = ("from", "reason")
_COLUMNS = ("for", "name", "from", "to", *get_args(Kind), "reason")
_DATE = re.compile(r"(\d{4})-(?:Q([1-4])|(\d\d)(?:-(\d\d)(?:[ T]00:00(?::00)?)?)?)")


def read_forecast_changes(
    source: Source | pd.DataFrame | None, calendar: Calendar
) -> tuple[ForecastChange, ...]:
    """A row that cannot be used stops the reading: leaving it out would change an order."""
    if source is None or (isinstance(source, pd.DataFrame) and source.empty):
        return ()
    options = ReadOptions(header_row=1)
    table, *others = tables_of(open_source(source, options, "The forecast changes"), options)
    if others:
        raise InputError(f"{table.grid.file} holds several tables. Keep the changes in one.")
    at = {header.casefold(): position for position, header in enumerate(table.headers)}
    problems = [f"a column '{name}' that is not known" for name in at if name not in _COLUMNS]
    if problems := problems + [f"no column '{name}'" for name in _NEEDED if name not in at]:
        raise InputError(f"{table.name} has {problems[0]}. Use {', '.join(_COLUMNS)}.")
    sizes = {kind: _sizes(table, at[kind], kind, options) for kind in get_args(Kind) if kind in at}
    percents = table.column(at.get("percent", 0))
    in_workbook = percents.typed[percents.codes] & (not table.grid.named)
    changes = []
    for number, row in enumerate(table.rows):
        cells = dict.fromkeys(_COLUMNS, "") | {n: table.text(row, p).strip() for n, p in at.items()}
        try:
            given = {kind: values[number] for kind, values in sizes.items() if cells[kind]}
            if "percent" in given and not cells["percent"].endswith("%"):
                _check_percent(given["percent"], in_workbook[number])
            changes.append(_change(cells, given, calendar))
        except InputError as error:
            raise InputError(f"{_place(table, row)}: {error}") from None
    return tuple(changes)


def _sizes(table: Table, position: int, kind: str, options: ReadOptions) -> Floats:
    cells = table.column(position)
    if kind == "percent":
        pool = pc.replace_substring_regex(cells.pool, r"[\s\x{a0}\x{202f}]*%\s*$", "")
        cells = Cells(cells.codes, pool, cells.typed)
    return table.numbers(cells, options, kind).values


def _check_percent(size: float, in_workbook: bool) -> None:
    """A spreadsheet stores 20% as 0.2, and -100% as -1. Its formats are not read."""
    if 0 < abs(size) < (_LEAST_SURE_PERCENT if in_workbook else 1):
        raise InputError(
            f"percent is {size:g}, which is also how a spreadsheet stores {size:.0%}. Write 20 for "
            f"20%, in a cell with no % format. If you mean {size:g}%, write that as text, with "
            "its sign."
        )


def _place(table: Table, row: int) -> str:
    return f"{table.name}, row {table.grid.row_number(row)}"


def _change(cells: dict[str, str], sizes: dict[str, float], calendar: Calendar) -> ForecastChange:
    scope = cells["for"].casefold().replace(" ", "_") or "sku"
    if scope not in get_args(Scope):
        raise InputError(f"'for' is '{cells['for']}'. Use {', '.join(get_args(Scope))}.")
    if len(sizes) != 1:
        raise InputError("Fill in just one of percent, add and set.")
    ((kind, size),) = sizes.items()
    if np.isnan(size):
        raise InputError(f"{kind} is '{cells[kind]}'. Write a plain number, such as 20.")
    first = _periods(cells["from"], "from", calendar)
    last = _periods(cells["to"], "to", calendar) if cells["to"] else first
    span = span_of(calendar, range(first.start, last.stop))
    words = {"name": cells["name"], "reason": cells["reason"]}
    return ForecastChange(scope=scope, kind=kind, size=float(size), **span, **words)


def _periods(text: str, column: str, calendar: Calendar) -> range:
    """The data's periods that a day, a month or a quarter touches, or that a number names."""
    try:
        if calendar.start is None:
            return range(at := int(text) - calendar.first_number, at + 1)
        if not (found := _DATE.fullmatch(text)):
            raise ValueError(text)
        year, quarter, month, day = found.groups()
        opens = date(int(year), int(month or 3 * int(quarter) - 2), int(day or 1))
        named = Calendar("day" if day else "month" if month else "quarter", opens)
        span = span_of(named, range(1))
        first, last = (period_of(span[end], calendar) or 0 for end in ("first", "last"))
        span_of(calendar, range(first, last + 1))  # beyond the year 9999 this fails
        return range(first, last + 1)
    except (ValueError, OverflowError):
        like = "2027-03-15, 2027-03 or 2027-Q1"
        fix = f"Write it like {like}" if calendar.start else "Give the period's number"
        raise InputError(f"'{column}' is '{text}'. {fix}.") from None
