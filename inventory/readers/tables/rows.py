"""Which of a table's rows are data."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from inventory.arrays import Flags
from inventory.errors import InputError
from inventory.readers.cells.codes import ANY_NUMBER, series_of
from inventory.readers.cells.labels import parse_label
from inventory.readers.cells.vocabulary import TOTAL, meaning, measure_meaning
from inventory.readers.cells.words import Words, plain, same_name
from inventory.readers.files.grid import Codes, matches
from inventory.readers.findings import Findings, quoted
from inventory.readers.interpretation import TableQuestion
from inventory.readers.options import ReadOptions
from inventory.readers.tables.header import is_units_row
from inventory.readers.tables.table import ONE_UNIT_A_ROW, Table

_MAYBE_TOTAL = (
    r"(?i)tota|sum|somme|gesamt|ergebnis|result|average|mean|moyenne|promedio|schnitt|mittel|days"
)
_SUMMARY = Words("average, mean, moyenne, promedio, durchschnitt, mittelwert, working days")


def whole_rows(table: Table, findings: Findings) -> Codes:
    """Without the lines of a text file whose cells cannot be trusted to be in their columns."""
    grid, rows = table.grid, table.rows
    if grid.lengths is None or table.header_row is None or not len(rows):
        return rows
    width = int(grid.lengths[max(table.header_row - 2, 0) : table.header_row + 1].max())
    end = -1 if table.labels[-1] == ONE_UNIT_A_ROW else None
    spilt = grid.cells[rows, width:end].filled.any(axis=1)
    if spilt.mean() > 0.5 or (spilt.sum() > 3 and spilt.mean() > 0.02):
        raise InputError(
            f"{table.name}: {table.place(rows[spilt][0])} has more cells than the header, as have "
            f"{spilt.sum() - 1:,} more rows. Numbers or names probably hold the separator "
            f"'{grid.separator}' without quotation marks. Export the file again, or add the "
            "missing header."
        )
    findings.each(
        "row[s] with more cells than the header",
        "left out",
        rows[spilt],
        lambda row: (table.place(row), "", f"starting {table.shown(row, 0)}"),
        f"Look for a '{grid.separator}' inside a number or name.",
    )
    short = grid.lengths[rows] < width
    if short[-1] and short.sum() == 1 and len(rows) > 2 and grid.lengths[rows[-1]] > 1:
        findings.note(
            f"The last row ({table.place(rows[-1])}) has fewer cells than the others: check that "
            "the file is not cut off.",
            table.place(rows[-1]),
        )
    return rows[~spilt]


def without_units_row(table: Table, rows: Codes, findings: Findings) -> Codes:
    if len(rows) < 2 or not is_units_row(texts := table.grid.cells[rows[0], :80].texts()):
        return rows
    findings.note(
        f"The units under the header ({quoted(dict.fromkeys(filter(None, texts)))}) were passed "
        "over. The quantities were read as they are written.",
        table.place(rows[0]),
    )
    return rows[1:]


def names_series(kept: Sequence[str], texts: pa.Array) -> bool:
    """Whether the values to keep are such as "SO-#", and no cell is written so."""
    marked = any(value.endswith(ANY_NUMBER) for value in kept)
    return marked and not matches(texts, f"{ANY_NUMBER}$").any()


def filter_rows(table: Table, rows: Codes, options: ReadOptions, findings: Findings) -> Codes:
    for header, kept in options.where.items():
        inverse, texts, wanted = filtered_values(table, rows, header, kept)
        findings.note(only_note(table, header, kept, inverse, texts, wanted))
        rows = rows[wanted[inverse]]
    return rows


def filtered_values(
    table: Table, rows: Codes, header: str, kept: Sequence[str]
) -> tuple[Codes, list[str], Flags]:
    """Each row's position among a column's values, those values, and which of them are kept."""
    inverse, distinct = table.column(table.find(header), rows).distinct()
    if names_series(kept, distinct):
        series = series_of(distinct).dictionary_encode()
        inverse, distinct = series.indices.to_numpy()[inverse], series.dictionary
    texts = distinct.to_pylist()
    wanted = np.array([any(same_name(text, value) for value in kept) for text in texts], bool)
    return inverse, texts, wanted


def only_note(
    table: Table, header: str, kept: Sequence[str], inverse: Codes, texts: list[str], wanted: Flags
) -> str:
    """What a filter keeps. If that is nothing, it is a question."""
    if not wanted.any():
        raise TableQuestion(
            f"{table.name}: no row has {quoted(kept)} in the column '{header}'. It has "
            f"{quoted(texts)}.",
            "where",
            [f"{header}={text}" for text in texts[:30]],
        )
    return (
        f"Only the {wanted[inverse].sum():,} of {len(inverse):,} rows with {quoted(kept)} in "
        f"'{header}' were read."
    )


def total_rows(
    table: Table, rows: Codes, keys: list[int], others: list[int], loosely: bool = True
) -> Flags:
    """Rows that add up others. "Total Care 50ml" is a product, and "North Total" is not.

    `keys` are the columns that identify a row; `others` count only where a key is blank.
    `loosely` takes any label with the word total for one, where a key is blank.
    """
    totals = np.zeros(len(rows), dtype=bool)
    unkeyed = ~np.asarray(table.block(keys, rows).filled.all(axis=1))
    for position in [*keys, *others]:
        at = slice(None) if position in keys else np.flatnonzero(unkeyed)
        cells = table.column(position, rows[at])
        near = cells.pool[cells.span()]
        if len(near) < len(cells) / 4 and not matches(near, _MAYBE_TOTAL).any():
            continue
        used = np.zeros(len(cells.pool), dtype=bool)
        used[cells.codes] = True
        texts = cells.pool.filter(used)
        suspects = np.flatnonzero(matches(texts, _MAYBE_TOTAL))
        if not len(suspects):
            continue
        inverse = (np.cumsum(used) - 1)[cells.codes]
        names = {plain(text) for text in texts.unique().to_pylist()}
        worded, certain = np.zeros((2, len(texts)), dtype=bool)
        for k, text in zip(suspects, texts.take(suspects).to_pylist(), strict=True):
            rest = TOTAL.removed(plain(text))
            worded[k] = rest != plain(text)
            certain[k] = worded[k] and (not rest or rest in names or _is_no_product(rest))
            certain[k] |= _SUMMARY.are(rest)
        totals[at] |= certain[inverse] | (worded[inverse] & unkeyed[at] & loosely)
    return totals


def _is_no_product(words: str) -> bool:
    known = meaning(words).exact or measure_meaning(words).exact
    label = parse_label(words)
    year = words.isdigit() and len(words) == 4 and words.startswith(("19", "20"))
    # TOTAL 5W30 and SUM-M8 are products, though they can be read as a week and a month.
    period = label is not None and not re.fullmatch(r"\d+|(\d\d? )?[wmpdvts] \d+", words)
    return known or year or period or words in ("all", "for")


def drop_totals(table: Table, rows: Codes, totals: Flags, findings: Findings) -> Codes:
    def detail(row: int) -> tuple[str, str, str]:
        texts = table.grid.cells[row, :50].texts()
        return (
            table.place(row),
            "",
            quoted([t for t in texts if TOTAL.within(plain(t)) or _SUMMARY.are(plain(t))][:1]),
        )

    findings.each("row[s] of totals", "left out", rows[totals], detail)
    return rows[~totals]
