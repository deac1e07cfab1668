"""What the reader hands back: the data, and an account of how it read them."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import pandas as pd

from inventory.errors import Question
from inventory.model.portfolio import Portfolio
from inventory.model.supply import Supply

Kind = Literal["demand", "forecast", "out_of_stock", "items", "stock", "open_orders", "receipts"]
SUPPLY_KINDS: tuple[Kind, ...] = ("items", "stock", "open_orders", "receipts")
FINDING_COLUMNS = ("file", "place", "sku", "found", "action")


class TableQuestion(Question):
    """A question about one of the files given: `kind` says whose options take the answer."""

    kind: Kind = "demand"


class Omission(NamedTuple):
    """What was not read as demand, for one reason.

    rows: of the file, or cells where periods or SKUs run across.
    volume: their quantities added up, whatever their signs.
    """

    reason: str
    rows: int
    volume: float


@dataclass(frozen=True, eq=False)
class Preview:
    """A table as it stands in the file, before any column is interpreted.

    raw: the first rows as text, labelled with the sheet's row numbers and column letters.
    columns: the headers, as `ReadOptions.roles` names them.
    tables: a title for each of the sheet's stacked tables; `table` counts from 1.
    """

    file: str
    raw: pd.DataFrame
    columns: tuple[str, ...] = ()
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    table: int = 1
    tables: tuple[str, ...] = ()
    header_row: int | None = None
    encoding: str | None = None
    separator: str | None = None


@dataclass(frozen=True, eq=False)
class Interpretation:
    """How one table was read.

    kind: the argument that brought the file, and so the options that correct it.
    holds: what the table gave, such as ("demand", "forecast").
    roles: the role of every column, by header.
    chosen: the value in force, given or detected, of each `ReadOptions` field that matters here.
    choices: for each of those fields, the values that could be chosen instead.
    """

    kind: Kind
    preview: Preview
    holds: tuple[str, ...]
    roles: dict[str, str]
    role_choices: tuple[str, ...]
    chosen: dict[str, str] = field(default_factory=dict)
    choices: dict[str, tuple[str, ...]] = field(default_factory=dict)
    rows: int = 0
    skus: int = 0
    periods: int = 0


@dataclass(frozen=True, eq=False)
class Reading:
    """A demand file as read.

    interpretation: one for each table read, the demand's first.
    findings: the data-quality table, with `FINDING_COLUMNS`.
    items: item columns found in the demand file, as a table for `read_supply`.
    omitted: what was left out of the history, the largest volume first.
    """

    portfolio: Portfolio
    interpretation: tuple[Interpretation, ...]
    findings: pd.DataFrame
    items: pd.DataFrame | None = None
    omitted: tuple[Omission, ...] = ()

    @property
    def raw(self) -> pd.DataFrame:
        return self.interpretation[0].preview.raw


@dataclass(frozen=True, eq=False)
class SupplyReading:
    supply: Supply
    interpretation: tuple[Interpretation, ...]
    findings: pd.DataFrame
