"""Gives each row of a table its SKU and period, and decides what repeated rows are."""

from pathlib import PurePath

import numpy as np
import pyarrow as pa

from inventory.arrays import Flags, Texts
from inventory.errors import InputError
from inventory.readers.cells.codes import (
    KEY_SEPARATOR,
    combine,
    count_repeats,
    first_positions,
    read_codes,
)
from inventory.readers.cells.days import UNKNOWN
from inventory.readers.cells.numbers import ERROR
from inventory.readers.cells.row_words import CANCELLED_FLAG, KIND_HEADER, NOT_A_SALE, YES_OR_NO
from inventory.readers.cells.vocabulary import mentions_a_product
from inventory.readers.cells.words import plain
from inventory.readers.demand.evidence import is_party, names_of_uncoded, quantities
from inventory.readers.demand.kept_rows import keep_chosen_rows
from inventory.readers.demand.keyed import Rows, count_omitted, identity_of, leave_out
from inventory.readers.demand.keys import separating_columns
from inventory.readers.demand.mapping import Mapping
from inventory.readers.demand.order_lines import (
    are_order_lines,
    leave_out_mixed_units,
)
from inventory.readers.demand.period_columns import read_row_periods
from inventory.readers.demand.profiles import headed
from inventory.readers.demand.row_kinds import Kinds, screen_kinds
from inventory.readers.demand.unmarked_kinds import screen_returned_units, screen_unmarked
from inventory.readers.files.grid import Cells, Codes, matches
from inventory.readers.findings import Findings, quoted
from inventory.readers.interpretation import TableQuestion
from inventory.readers.tables.columns import Column
from inventory.readers.tables.kinds import TEXT
from inventory.readers.tables.rows import (
    drop_totals,
    total_rows,
    whole_rows,
    without_units_row,
)


def identify_rows(mapping: Mapping, findings: Findings) -> Rows:
    table = mapping.table
    every = without_units_row(table, whole_rows(table, findings), findings)
    every = _fill_down(mapping, every, findings)
    rows = keep_chosen_rows(mapping, every, findings)
    found = Rows(rows, *row_keys(mapping, rows), None)
    if keys := mapping.having("sku"):
        uncoded = ~np.asarray(table.block(keys, rows).filled.any(axis=1))
        if (errors := matches(pa.array(found.skus, pa.large_string()), ERROR)).any():
            uncoded |= errors[found.sku]
        leave_out(mapping, found, uncoded, "row[s] with no SKU", findings)
    if not len(found.rows):
        raise InputError(
            f"{table.name} has no rows with a SKU. Name the SKU column, or the row of headers."
        )
    if mapping.layout != "periods-across":
        _read_periods(mapping, found, findings)
    found.lines = are_order_lines(mapping, found)
    screen_kinds(mapping, found, findings)
    screen_unmarked(mapping, found, findings)
    screen_returned_units(mapping, found, findings)
    _complete_key(mapping, found, findings)
    if found.lines:
        leave_out_mixed_units(mapping, found, findings)
    return found


def _fill_down(mapping: Mapping, rows: Codes, findings: Findings) -> Codes:
    """Drop the totals, and repeat the labels that merged cells and pivot tables write once."""
    table = mapping.table
    keys = mapping.having("sku", "period", "measure")
    labels = [c.position for c in mapping.free()[:30] if c.holds == TEXT]
    merged = not all(table.column(position, rows).filled.all() for position in keys)
    totals = headings = np.zeros(len(rows), dtype=bool)
    if merged:
        totals = total_rows(table, rows, keys, labels, loosely=False)
        headings = _headings(mapping, rows)
    outer = [c.position for c in mapping.free("location", "group", "version")]
    outer += [k for k in labels if k < max(keys, default=0) and k not in outer]
    once = [*mapping.having("sku", "period", "measure", "cutoff"), *outer]
    if mapping.profile:  # its blanks are blanks
        once = []
        _fill_orders(mapping, rows, mapping.profile.order)
    for position in once:
        filled = table.column(position, rows).filled
        if filled.all() or not len(rows) or not _written_once(mapping, rows, position, filled):
            continue
        column = table.grid.cells.codes[:, table.columns[position]]
        above = np.maximum.accumulate(np.where(filled, np.arange(len(rows)), 0))
        column[rows] = column[rows[above]]
        findings.note(
            f"Empty cells of '{table.headers[position]}' were read as the cell above, as for "
            "merged cells."
        )
    totals = np.logical_or(totals, total_rows(table, rows, keys, labels))
    if headings.any():
        body = totals | ~headings
        rows, totals = rows[body], totals[body]
    rows = drop_totals(table, rows, totals, findings)
    if mapping.layout == "long" or not len(rows):
        return rows
    quantities = mapping.having("demand", "forecast", "value", "out_of_stock")
    return rows[
        table.block(quantities, rows).filled.any(axis=1)
        | table.block(keys, rows).filled.all(axis=1)
    ]


def _fill_orders(mapping: Mapping, rows: Codes, header: str) -> None:
    """Give every line of an order the date and the cancellation of its first."""
    table, orders = mapping.table, headed(mapping.columns, header)
    if orders is None:
        return
    cells = table.column(orders.position, rows)
    order = cells.distinct()[0]
    order = order[np.maximum.accumulate(np.where(cells.filled, np.arange(len(rows)), 0))]
    first = rows[first_positions(order)[order]]
    labels = {c.position: plain(c.label) for c in mapping.free()}
    states = [k for k, text in labels.items() if CANCELLED_FLAG.are(text) or "status" in text]
    for position in [*mapping.having("period"), *states]:
        column = table.grid.cells.codes[:, table.columns[position]]
        column[rows] = np.where(column[rows] == 0, column[first], column[rows])


def _headings(mapping: Mapping, rows: Codes) -> Flags:
    """Rows of a report that only name the SKU of the lines below them."""
    table, skus = mapping.table, mapping.having("sku")
    if mapping.layout != "long" or not skus:
        return np.zeros(len(rows), dtype=bool)
    named = np.asarray(table.block(skus, rows).filled.any(axis=1))
    rest = mapping.having("period", "demand", "forecast", "value")
    alone = named & ~table.block(rest, rows).filled.any(axis=1)
    return np.asarray(alone & np.append(~named[1:], False))


def _written_once(mapping: Mapping, rows: Codes, position: int, filled: Flags) -> bool:
    if not filled[0]:
        return False
    if mapping.layout == "periods-across" and position in mapping.having("sku"):
        inner = [c.position for c in mapping.free("location", "version") if c.position > position]
        if inner and mapping.table.block(inner, rows[~filled]).filled.any(axis=1).mean() > 0.5:
            return True
    if filled.mean() > 0.7:
        return False
    if position in mapping.having("sku") and names_of_uncoded(mapping, mapping.columns[position]):
        return False
    written = mapping.table.column(position, rows[filled]).distinct()[0]
    others = [k for k in mapping.having("sku", "period", "measure", "cutoff") if k != position]
    # Without another column to tell them apart, the rows below would only repeat this one.
    return bool(others) and (
        len(written) == 1 or (np.diff(written) == 0).mean() < 0.2 or len(others) > 1
    )


def row_keys(mapping: Mapping, rows: Codes) -> tuple[Codes, Texts]:
    parts = [read_codes(mapping.table.column(position, rows)) for position in mapping.having("sku")]
    if not parts:
        name = (
            ""
            if mapping.layout == "skus-across"
            else mapping.sku_name or PurePath(mapping.table.grid.file).stem
        )
        return np.zeros(len(rows), dtype=np.int32), np.array([name], dtype=object)
    sku, names = parts[0]
    for codes, texts in parts[1:]:
        joined = combine(sku, codes)
        first = first_positions(joined)
        sku, names = joined, names[sku[first]] + KEY_SEPARATOR + texts[codes[first]]
    return sku, names


def _read_periods(mapping: Mapping, found: Rows, findings: Findings) -> None:
    table, positions = mapping.table, mapping.having("period")
    columns = [mapping.columns[position] for position in positions]
    cells: list[Cells] = [table.column(position, found.rows) for position in positions]
    found.periods = read_row_periods(columns, cells, mapping.options)
    unknown = found.periods.values == UNKNOWN
    rows, sku = found.rows, found.sku

    def detail(k: int) -> tuple[str, str, str]:
        shown = " ".join(table.shown(rows[k], position) for position in positions)
        return table.place(rows[k], positions[-1]), found.skus[sku[k]], shown

    if unknown.sum() > max(0.3 * len(unknown), 0 if unknown.all() else 5):
        place, _, shown = detail(int(unknown.argmax()))
        raise InputError(
            f"{table.name}: {unknown.sum():,} of {len(unknown):,} rows have no period that can be "
            f"read, such as {shown} in {place}. Write periods like 2024-01-31, 2024-01 or "
            "2024-W05, or name the period column."
        )
    findings.each("row[s] with no readable period", "left out", np.flatnonzero(unknown), detail)
    count_omitted(mapping, rows[unknown], "row[s] with no readable period", findings)
    found.keep(~unknown)


def _complete_key(mapping: Mapping, found: Rows, findings: Findings) -> None:
    given = mapping.options.columns("sku") or mapping.options.repeated_rows
    if found.lines:
        places = [] if given else [c for c in mapping.free("location") if len(c.distinct) > 1][:1]
        extra = [c for c in places if _splits_skus(c, found)]
    elif mapping.options.repeated_rows or not (
        repeats := count_repeats(identity := identity_of(mapping, found))
    ):
        return
    else:
        extra = separating_columns(mapping, found.rows, identity)
        if repeats < 0.1 * len(identity) and mapping.layout == "long":
            extra = [c for c in extra if c.concept in ("location", "version")]
        extra = (
            extra
            if any(c.concept != "description" for c in extra) or repeats > 0.3 * len(identity)
            else []
        )
        if extra:
            _ask_unless_key(mapping, found, identity, extra, bool(given))
        elif (
            len(found.skus) == 1
            and not mapping.having("sku")
            and mapping.layout != "skus-across"
            and repeats > 0.3 * len(identity)
        ):
            raise TableQuestion(
                f"{mapping.table.name} has several rows for each period, and no column that names "
                "their SKUs. Name the SKU column; or, for one product, have repeated rows added.",
                "sku_column",
                [column.header for column in mapping.free()[:30] if column.values],
            )
    if extra:
        mapping.assign("sku", extra)
        mapping.roles = dict(sorted(mapping.roles.items()))
        found.sku, found.skus = row_keys(mapping, found.rows)
        names = quoted(mapping.table.headers[position] for position in mapping.having("sku"))
        findings.note(
            f"Each combination of {names} is one SKU. To pool them, name the SKU column alone and "
            "have repeated rows added."
        )


def _splits_skus(column: Column, found: Rows) -> bool:
    places = column.table.column(column.position, found.rows).distinct()[0]
    return int(combine(found.sku, places).max()) + 1 > len(found.skus)


def _ask_unless_key(
    mapping: Mapping, found: Rows, identity: np.ndarray, extra: list[Column], given: bool
) -> None:
    """A store makes another SKU; a forecast method is a choice; customers are to be added up."""
    table = mapping.table
    copied = False
    if mapping.layout == "long" and mapping.having("demand") and mapping.having("forecast"):
        demand = table.column(mapping.having("demand")[0], found.rows).distinct()[0]
        copied = count_repeats(combine(identity, demand)) >= 0.98 * count_repeats(identity)
    versions = [
        c
        for c in extra
        if c.concept in ("version", "measure") or (copied and c.concept != "location")
    ]
    doubtful = versions or [c for c in extra if given or is_party(c)]
    if not doubtful:
        _ask_about_unknown_keys(mapping, found, extra)
        return
    column = doubtful[0]
    values = table.column(column.position, found.rows).distinct()[1].to_pylist()
    cause = (
        f"{table.name} has several rows for one SKU and period, one for each "
        f"'{column.header}': {quoted(values)}."
    )
    if versions:
        if marks := _marks_one_row(mapping, found, identity):
            raise marks[0].question(
                "One value marks one row of each SKU and period. Adding the others would count "
                "demand more than once. Which is to be read?",
                marks[1],
            )
        raise TableQuestion(
            f"{cause} Adding them would count demand more than once. Which is to be read?",
            "where",
            [f"{column.header}={value}" for value in values[:30]],
        )
    raise TableQuestion(
        f"{cause} Are they to be added up? If each is a SKU of its own, name '{column.header}' as "
        "a SKU column too.",
        "repeated_rows",
        ("add",),
    )


def _marks_one_row(
    mapping: Mapping, found: Rows, identity: np.ndarray
) -> tuple[Kinds, Flags] | None:
    """A column of yes and no, such as "Adopted", and the value that settles the repeats."""
    wanted = len(identity) - count_repeats(identity)
    for column in mapping.free()[:100]:
        if 0 < len(column.distinct) <= 2 and all(YES_OR_NO.are(plain(t)) for t in column.distinct):
            kinds = Kinds.of(column, found.rows, lambda: quantities(mapping, found.rows))
            for k in np.flatnonzero(np.abs(kinds.sums() - wanted) <= 0.1 * wanted):
                if not count_repeats(identity[kinds.inverse == k]):
                    return kinds, np.arange(len(kinds.texts)) == k
    return None


def _ask_about_unknown_keys(mapping: Mapping, found: Rows, extra: list[Column]) -> None:
    """Beside a product, a column that no header explains may hold stores, customers or kinds."""
    keys = [mapping.columns[position] for position in mapping.having("sku")]
    unknown = [c for c in extra if not c.concept and not mentions_a_product(c.label)]
    filtered = [mapping.table.find(header) for header in mapping.options.where]
    for column in unknown:
        kinds = Kinds.of(column, found.rows, lambda: quantities(mapping, found.rows))
        movements = KIND_HEADER.within(plain(column.label)) or kinds.having(NOT_A_SALE.are).any()
        if mapping.layout != "long" and not movements:
            continue
        if column.position in filtered:
            raise TableQuestion(
                f"{mapping.table.name} has several rows for one SKU and period, one for each "
                f"'{column.header}' that you kept: {quoted(kinds.texts)}. Are they to be added "
                f"up? If each is a SKU of its own, name '{column.header}' as a SKU column too.",
                "repeated_rows",
                ("add",),
            )
        if mapping.having("demand") and movements:
            raise kinds.question("Which rows are the demand? Several or all can be.")
    partial = [
        c
        for c in keys
        if c.concept in ("location", "group") or (not c.concept and mentions_a_product(c.label))
    ]
    if mapping.layout == "long" and unknown and len(partial) < len(keys):
        raise TableQuestion(
            f"{mapping.table.name} has several rows for one SKU and period, one for each "
            f"'{unknown[0].header}': {quoted(unknown[0].distinct)}. Which columns make a SKU? "
            "Choose all of them for stores or variants. For kinds of movement, keep only the rows "
            "that are demand instead.",
            "sku_column",
            [c.header for c in keys + extra],
            several=True,
        )
