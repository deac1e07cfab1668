"""The cells of a master-data table as checked values. A bad cell is blanked and reported."""

from copy import copy
from dataclasses import dataclass, field

import numpy as np
import pyarrow.compute as pc

from inventory.arrays import Flags, Floats, Texts
from inventory.readers.cells.codes import KEY_SEPARATOR, read_codes
from inventory.readers.cells.days import UNKNOWN, read_days
from inventory.readers.cells.labels import parse_label
from inventory.readers.cells.numbers import DASH
from inventory.readers.demand.period_columns import distinct_days
from inventory.readers.files.grid import Cells, Codes
from inventory.readers.findings import Detail, Findings, shorten
from inventory.readers.interpretation import TableQuestion
from inventory.readers.options import ReadOptions
from inventory.readers.tables.table import Table


@dataclass(eq=False)
class MasterTable:
    """`codes` holds each row's SKU. `warnings` are rows, with a sentence for their SKU's order."""

    table: Table
    rows: Codes
    roles: dict[int, str]
    options: ReadOptions
    findings: Findings
    chosen: dict[str, str] = field(default_factory=dict)
    warnings: list[tuple[int, str]] = field(default_factory=list)
    codes: Texts = field(init=False)

    def __post_init__(self) -> None:
        parts = [self._texts(k) for k, role in self.roles.items() if role == "sku"]
        self.codes = parts[0] if parts else np.full(len(self.rows), "", dtype=object)
        for part in parts[1:]:
            both = (self.codes != "") & (part != "")
            self.codes = np.where(both, self.codes + KEY_SEPARATOR + part, self.codes + part)

    def position(self, role: str) -> int | None:
        return next((k for k, given in self.roles.items() if given == role), None)

    def positions(self, role: str) -> list[int]:
        return sorted(k for k, given in self.roles.items() if given == role)

    def each(self, role: str) -> list["MasterTable"]:
        """For a role with several columns: a view of the table for each."""
        return [self.only(position, role) for position in self.positions(role)]

    def only(self, position: int, role: str) -> "MasterTable":
        view = copy(self)
        view.roles = {position: role}
        return view

    def is_ours(self, role: str) -> bool:
        """Whether the column is one of a `Supply` table, whose units need no converting."""
        return self.table.grid.named and self.header(role) == role

    def warn(self, rows: Flags, sentence: str, role: str = "") -> None:
        """Any "{}" in the sentence stands for the row's cell of `role`."""
        if not rows.any():
            return
        texts = self.texts(role)
        self.warnings += [
            (int(k), sentence.replace("{}", f"'{shorten(texts[k])}'")) for k in np.flatnonzero(rows)
        ]

    def header(self, role: str) -> str:
        position = self.position(role)
        return "" if position is None else self.table.headers[position]

    def cells(self, role: str) -> Cells:
        position = self.position(role)
        if position is None:
            cells = self.table.grid.cells
            return Cells(np.zeros(len(self.rows), dtype=np.int32), cells.pool, cells.typed)
        return self.table.column(position, self.rows)

    def texts(self, role: str) -> Texts:
        if self.position(role) is None:
            return np.full(len(self.rows), "", dtype=object)
        inverse, texts = read_codes(self.cells(role))
        return np.asarray(texts[inverse])

    def numbers(self, role: str, suffix: str = "%") -> Floats:
        """`suffix` is a pattern for what may follow the number."""
        if self.position(role) is None:
            return np.full(len(self.rows), np.nan)
        cells = self.cells(role)
        inverse, entries = cells.entries()
        entries = np.append(0, entries)
        texts = pc.replace_substring_regex(
            cells.pool.take(entries), rf"(\d)[\s\x{{a0}}\x{{202f}}]*(?:{suffix})$", r"\1"
        )
        bare = Cells(
            np.where(cells.filled, inverse + 1, 0).astype(np.int32), texts, cells.typed[entries]
        )
        values, convention = self.table.numbers(
            bare, self.options, f"the column '{self.header(role)}'"
        )
        if convention:
            self.chosen["number_format"] = convention
        self.blank(
            role,
            values,
            np.isnan(values)
            & cells.filled
            & ~cells.matching(DASH)
            & ~cells.matching(r"(?i)^n/?a$"),
            "a number",
        )
        return values

    def blank(self, role: str, values: Floats, bad: Flags, must_be: str) -> None:
        values[bad] = np.nan
        what = f"cell[s] of '{self.header(role)}' that must be {must_be}"
        self.findings.each(what, "left empty", np.flatnonzero(bad), lambda k: self.detail(k, role))
        self.warn(bad, f"{{}} in '{self.header(role)}' was not used: it must be {must_be}.", role)

    def days(self, *roles: str) -> list[np.ndarray]:
        """Each column has its own order of day and month; an unclear one follows the others."""
        found: dict[str, np.ndarray] = {}
        questions = {}
        for role in roles:
            try:
                found[role] = self._days(role, self.options.date_order)
            except TableQuestion as question:
                questions[role] = question
        for role, unsettled in questions.items():
            if "date_order" not in self.chosen or "mixes" in str(unsettled):
                raise unsettled
            found[role] = self._days(role, self.chosen["date_order"])
        return [found[role] for role in roles]

    def detail(self, k: int, role: str) -> Detail:
        position, row = self.position(role), int(self.rows[k])
        return (
            self.table.place(row, position),
            self.codes[k],
            "" if position is None else self.table.shown(row, position),
        )

    def _texts(self, position: int) -> Texts:
        inverse, texts = read_codes(self.table.column(position, self.rows))
        return np.asarray(texts[inverse])

    def _days(self, role: str, order: str | None) -> np.ndarray:
        inverse, texts, _ = distinct_days(self.cells(role))
        name = f"{self.table.name}: the column '{self.header(role)}'"
        days, order = read_days(
            [parse_label(text) for text in texts],
            texts,
            name,
            order,
            regular=False,
            swapped_dates=self.options.swapped_dates,
        )
        if order:
            self.chosen["date_order"] = order
        return np.where(days == UNKNOWN, np.datetime64("NaT", "D"), days.astype("M8[D]")).astype(
            "M8[ns]"
        )[inverse]
