"""Takes the records out of a table whose columns have their roles, whatever its layout."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from inventory.arrays import Texts
from inventory.readers.cells.codes import bare_code
from inventory.readers.cells.days import UNKNOWN
from inventory.readers.cells.periods import Periods, read_periods
from inventory.readers.demand.drivers import read_drivers
from inventory.readers.demand.identify import identify_rows
from inventory.readers.demand.keyed import Rows
from inventory.readers.demand.mapping import Mapping
from inventory.readers.demand.open_lines import split_lines
from inventory.readers.demand.period_columns import RowPeriods, join_parts, read_row_periods
from inventory.readers.demand.records import Records
from inventory.readers.demand.scaled_units import note_scale
from inventory.readers.demand.signs import with_demand_positive
from inventory.readers.demand.sku_parts import split_keys, with_header
from inventory.readers.demand.values import read_flags, read_quantities
from inventory.readers.files.grid import Codes
from inventory.readers.findings import Findings
from inventory.readers.interpretation import Kind


def extract(
    mapping: Mapping, kind: Kind, findings: Findings, chosen: dict[str, str]
) -> dict[str, Records]:
    """The records of each series that the table holds."""
    found = identify_rows(mapping, findings)
    drivers = read_drivers(mapping, found) if mapping.default != "out_of_stock" else {}
    for note in mapping.notes:
        findings.note(note)
    note_scale(mapping, findings)
    extracted: dict[str, Records] = {}
    listed = mapping.default == "out_of_stock" and not mapping.series
    for series in ("out_of_stock",) if listed else mapping.series:
        positions, rows = _cells_of(mapping, found, series)
        if not len(rows.rows):
            continue
        records = _located(mapping, rows, series, positions, kind, findings, chosen)
        if listed:
            records = replace(records, value=np.ones(len(records.sku)))
        elif series == "out_of_stock":
            records = replace(records, value=read_flags(mapping, rows.rows, positions, records))
        else:
            value, marked, errors = read_quantities(mapping, rows.rows, positions, records)
            if rows.cancelled is not None and series == "demand":
                value = value - rows.cancelled
            if rows.turned is not None:
                value = np.where(rows.turned, -value, value)
            if series == "demand" and marked.any() and "out_of_stock" not in mapping.series:
                flags = replace(records, series="out_of_stock", value=marked.astype(float))
                extracted["out_of_stock"] = flags.keep(marked & (records.when != UNKNOWN))
            records = replace(records, value=value, errors=errors)
        extracted[series] = records.keep(records.when != UNKNOWN)
        if series == "demand":
            signed = with_demand_positive(extracted[series])
            extracted |= split_lines(mapping, rows.rows, signed)
    for role, (position, value) in drivers.items():
        records = _located(mapping, found, role, [position], kind, findings, chosen)
        header = mapping.table.headers[position]
        extracted[role] = replace(records, value=value, header=header, made=None, lag=None)
    return extracted


def _cells_of(mapping: Mapping, found: Rows, series: str) -> tuple[list[int], Rows]:
    own = mapping.having(series, "in_stock" if series == "out_of_stock" else series)
    if not mapping.having("value") or series not in mapping.measures:
        return sorted(own) or mapping.having("period")[:1], found
    inverse, names = mapping.table.column(mapping.having("measure")[0], found.rows).distinct()
    wanted = [name.casefold() == mapping.measures[series].casefold() for name in names.to_pylist()]
    rows = replace(found)
    rows.keep(np.array(wanted, dtype=bool)[inverse])
    return sorted(mapping.having("value")), rows


def _located(
    mapping: Mapping,
    found: Rows,
    series: str,
    positions: list[int],
    kind: Kind,
    findings: Findings,
    chosen: dict[str, str],
) -> Records:
    table, rows, shape = mapping.table, found.rows, (len(found.rows), len(positions))
    sku, skus = found.sku[:, None], found.skus
    if found.periods:
        when, periods = found.periods.values[:, None], found.periods.periods
    else:
        when, periods = _periods_across(mapping, rows, positions, findings)
    names: Sequence[str] | Texts = ()
    if mapping.layout == "skus-across":
        own, names = pd.factorize(
            np.array([bare_code(mapping.across[k]) for k in positions], dtype=object)
        )
        sku = sku * len(names) + own.astype(np.int32)
        skus = np.array([with_header(code, name) for code in skus for name in names], dtype=object)
    if periods.note:
        findings.note(periods.note)
    if periods.date_order:
        chosen["date_order"] = periods.date_order

    def flat(values: np.ndarray | None) -> Codes | None:
        return None if values is None else np.broadcast_to(values, shape).ravel()

    def place(cell: int) -> str:
        return table.place(rows[cell // shape[1]], positions[cell % shape[1]])

    made, lag = _vintage(mapping, rows, positions if series == "forecast" else [], periods)
    until = None
    for position in mapping.having("period_end")[:1]:
        until = _other_dates(mapping, position, rows, periods).values[:, None]
    return Records(
        series, table.name, kind, mapping.options, findings, chosen, skus, periods.unit,
        periods.dated, found.lines, mapping.layout, place, np.broadcast_to(sku, shape).ravel(),
        np.broadcast_to(when, shape).ravel(), np.zeros(0),
        np.arange(shape[0] * shape[1], dtype=np.int32), flat(made), flat(lag), flat(until),
        split_keys(mapping, found, names) if series in ("demand", mapping.default) else {},
    )  # fmt: skip


def _periods_across(
    mapping: Mapping, rows: Codes, positions: list[int], findings: Findings
) -> tuple[Codes, Periods]:
    table, texts = mapping.table, [mapping.across[position] for position in positions]
    year = np.zeros(1, dtype=np.int32)
    if mapping.having("period"):
        year, years = table.column(mapping.having("period")[0], rows).distinct()
        texts = [join_parts((y, text), "period") for y in years.to_pylist() for text in texts]
    periods = read_periods(texts, f"{table.name}: the header", mapping.options)
    findings.each(
        "period[s] that cannot be read",
        "left out",
        np.flatnonzero(periods.values == UNKNOWN),
        lambda k: (
            f"column {table.grid.letter(table.columns[positions[k % len(positions)]])}",
            "",
            f"'{texts[k]}'",
        ),
    )
    return periods.values.astype(np.int32).reshape(-1, len(positions))[year], periods


def _other_dates(mapping: Mapping, position: int, rows: Codes, periods: Periods) -> RowPeriods:
    options = mapping.options.change(date_order=mapping.options.date_order or periods.date_order)
    return read_row_periods(
        [mapping.columns[position]], [mapping.table.column(position, rows)], options
    )


def _vintage(
    mapping: Mapping, rows: Codes, forecasts: list[int], periods: Periods
) -> tuple[Codes | None, Codes | None]:
    table = mapping.table
    if mapping.layout == "long" and forecasts and forecasts[0] in mapping.across:
        return None, np.array([[int(mapping.across[k]) for k in forecasts]], dtype=np.int32)
    for position in mapping.having("cutoff")[:1]:
        made = _other_dates(mapping, position, rows, periods)
        if made.periods.dated == periods.dated:
            return made.values[:, None], None
    for position in mapping.having("lag")[:1]:
        inverse, texts = table.column(position, rows).distinct()
        digits = pd.Series(texts.to_pylist(), dtype=object).str.extract(r"([0-9]{1,4})")[0]
        return None, digits.astype(float).fillna(UNKNOWN).to_numpy().astype(np.int32)[inverse][
            :, None
        ]
    return None, None
