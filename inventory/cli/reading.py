"""The options that say how files are read, shared by every command that takes a file."""

import dataclasses
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from inventory.errors import InputError, Question

if TYPE_CHECKING:
    from inventory.model.supply import Supply
    from inventory.readers.interpretation import Reading
    from inventory.readers.join import Joining
    from inventory.readers.options import ReadOptions
    from inventory.readers.source import Source
    from inventory.readers.upload import Upload

_FILE_FIELDS = {
    "forecast", "out_of_stock", "choices", "save_choices", "forecast_choice",
    "out_of_stock_choice", "findings", "join", "overlap",
}  # fmt: skip
_CHOICE = "NAME=VALUE"


def _option(metavar: str, text: str, panel: str = "Reading the file") -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel, show_default=False)


def _supply_option(metavar: str, text: str) -> Any:
    return _option(metavar, text, "Items, open orders and receipts")


@dataclass
class ReadingOptions:
    forecast: Annotated[Path | None, _option("FILE", "Forecasts in a file of their own.")] = None
    out_of_stock: Annotated[
        Path | None, _option("FILE", "The SKUs and periods that were out of stock.")
    ] = None
    join: Annotated[
        list[Path] | None, _option("FILE", "Another export of the demand. Repeat it for more.")
    ] = None
    overlap: Annotated[
        str | None, _option("RULE", "Where joined exports differ: the newer counts, or add them.")
    ] = None
    period: Annotated[
        str | None, _option("UNIT", "day, week, month or quarter. Finer data are added up to it.")
    ] = None
    sku_column: Annotated[
        list[str] | None, _option("HEADER", "The SKU code. Repeat it for store and product.")
    ] = None
    period_column: Annotated[
        list[str] | None, _option("HEADER", "The date or period. Repeat it for year and month.")
    ] = None
    demand_column: Annotated[str | None, _option("HEADER", "The demand.")] = None
    forecast_column: Annotated[str | None, _option("HEADER", "The forecast.")] = None
    cutoff_column: Annotated[str | None, _option("HEADER", "When each forecast was made.")] = None
    lag_column: Annotated[
        str | None, _option("HEADER", "How many periods ahead each forecast was made.")
    ] = None
    out_of_stock_column: Annotated[
        str | None, _option("HEADER", "Marks the periods that were out of stock.")
    ] = None
    in_stock_column: Annotated[
        str | None, _option("HEADER", "Marks the periods that were in stock.")
    ] = None
    promotion_column: Annotated[
        str | None, _option("HEADER", "Marks promotions, past and planned; or none.")
    ] = None
    price_column: Annotated[
        str | None, _option("HEADER", "The selling price, past and planned; or none.")
    ] = None
    measure_column: Annotated[str | None, _option("HEADER", "Names each row's key figure.")] = None
    value_column: Annotated[str | None, _option("HEADER", "The key figure's value.")] = None
    ignore_column: Annotated[list[str] | None, _option("HEADER", "A column to pass over.")] = None
    demand_measure: Annotated[str | None, _option("NAME", "The key figure for demand.")] = None
    forecast_measure: Annotated[str | None, _option("NAME", "The key figure for forecasts.")] = None
    where: Annotated[
        list[str] | None, _option("HEADER=VALUE", "Keep only these rows: Method=Consensus.")
    ] = None
    sheet: Annotated[str | None, _option("NAME", "The sheet with the demand.")] = None
    forecast_sheet: Annotated[str | None, _option("NAME", "The sheet with the forecasts.")] = None
    table: Annotated[int | None, _option("N", "Which of several stacked tables, from 1.")] = None
    header_row: Annotated[int | None, _option("N", "The row of headers; 0 if none.")] = None
    layout: Annotated[str | None, _option("NAME", "long, periods-across or skus-across.")] = None
    date_order: Annotated[str | None, _option("ORDER", "day-first, month-first or year-first.")] = (
        None
    )
    number_format: Annotated[
        str | None, _option("NAME", "decimal-point (1,234.5) or decimal-comma (1.234,5).")
    ] = None
    encoding: Annotated[str | None, _option("NAME", "Such as utf-8 or cp1252.")] = None
    separator: Annotated[str | None, _option("CHAR", "One character, or tab.")] = None
    repeated_rows: Annotated[
        str | None,
        _option("RULE", "Rows for one SKU and date: add (order lines), or keep first or last."),
    ] = None
    gaps: Annotated[str | None, _option("RULE", "A period with no row is zero, or missing.")] = None
    partial_periods: Annotated[
        str | None, _option("RULE", "drop or keep a partial first or last period.")
    ] = None
    demand_sign: Annotated[
        str | None,
        _option("SIGN", "Which lines of a ledger are demand: negative, positive or both."),
    ] = None
    swapped_dates: Annotated[
        str | None, _option("RULE", "restore or keep dates whose day and month look swapped.")
    ] = None
    forecast_choice: Annotated[
        list[str] | None, _option(_CHOICE, "One of these options for the forecast file: sheet=Q3.")
    ] = None
    out_of_stock_choice: Annotated[
        list[str] | None, _option(_CHOICE, "One of these options for the out-of-stock file.")
    ] = None
    choices: Annotated[
        Path | None, _option("FILE", "Use saved choices. Other options override them.")
    ] = None
    save_choices: Annotated[
        Path | None, _option("FILE", "Save these choices for the next export.")
    ] = None
    findings: Annotated[
        Path | None, _option("FILE", "Write every change made, with its row or cell, as CSV.")
    ] = None

    def options(self) -> "ReadOptions":
        """The choices for the demand file."""
        given = {
            name: value
            for name, value in dataclasses.asdict(self).items()
            if name not in _FILE_FIELDS and value is not None and value != []
        }
        return self._saved("demand").change(**given)

    def read(self, file: Path, as_of: date | None = None) -> "Reading":
        from inventory.readers.read import read_demand
        from inventory.readers.saved_choices import save_choices
        from inventory.readers.source import Source

        options = {
            "demand": self.options().change(as_of=as_of),
            "forecast": _with_choices(self._saved("forecast"), self.forecast_choice),
            "out_of_stock": _with_choices(self._saved("out_of_stock"), self.out_of_stock_choice),
        }
        source = Source.from_path(file)
        with naming_the_option():
            reading = read_demand(
                source,
                join=self._joining(source, options["demand"]),
                forecast=_source(self.forecast),
                out_of_stock=_source(self.out_of_stock),
                options=options["demand"],
                forecast_options=options["forecast"],
                out_of_stock_options=options["out_of_stock"],
            )
        if self.save_choices:
            save_choices(self.save_choices, options)
        if self.findings:
            from inventory.readers.findings import findings_csv

            self.findings.write_bytes(findings_csv(reading.findings))
        return reading

    def _joining(self, source: "Source", options: "ReadOptions") -> "Joining | None":
        if not self.join and not self.overlap:
            return None
        from inventory.readers.join import OVERLAP_CHOICES, Joining
        from inventory.readers.source import Source
        from inventory.readers.upload import Upload

        if not self.join or self.overlap not in (None, *OVERLAP_CHOICES):
            raise InputError("--overlap is newer or add, and goes with --join FILE.")
        more = [Upload(Source.from_path(path), "demand", options) for path in self.join]
        return Joining(source, more, options, {}, self.overlap)

    def _saved(self, kind: str) -> "ReadOptions":
        from inventory.readers.options import ReadOptions
        from inventory.readers.saved_choices import load_choices

        return (load_choices(self.choices) if self.choices else {}).get(kind, ReadOptions())


@dataclass
class SupplyOptions:
    items: Annotated[
        Path | None, _supply_option("FILE", "Costs, lead times, MOQs and stock for each SKU.")
    ] = None
    stock: Annotated[
        Path | None, _supply_option("FILE", "Stock by SKU, batch or bin, if the items lack it.")
    ] = None
    open_orders: Annotated[
        Path | None, _supply_option("FILE", "Orders on their way: SKU, quantity and due date.")
    ] = None
    receipts: Annotated[
        Path | None, _supply_option("FILE", "Past orders, with order and delivery dates.")
    ] = None
    lead_time_unit: Annotated[
        str | None,
        _supply_option("UNIT", "days, weeks, months or periods, where the items do not say."),
    ] = None
    items_choice: Annotated[
        list[str] | None,
        _supply_option(_CHOICE, "A reading option for the items: unit-cost-column=Price."),
    ] = None
    stock_choice: Annotated[
        list[str] | None,
        _supply_option(_CHOICE, "A reading option for the stock: on-hand-column=Qty."),
    ] = None
    open_orders_choice: Annotated[
        list[str] | None,
        _supply_option(_CHOICE, "A reading option for the open orders: date-order=day-first."),
    ] = None
    receipts_choice: Annotated[
        list[str] | None, _supply_option(_CHOICE, "A reading option for the receipts.")
    ] = None

    def read(self, reading: "Reading") -> "Supply":
        """The master data. Without an item file, item columns in the demand file are used."""
        from inventory.readers.interpretation import SUPPLY_KINDS
        from inventory.readers.options import ReadOptions
        from inventory.readers.supply_sheets import read_with_sheets

        plain = ReadOptions(lead_time_unit=self.lead_time_unit)
        options = {k: _with_choices(plain, getattr(self, f"{k}_choice")) for k in SUPPLY_KINDS}
        given = {kind: _source(getattr(self, kind)) for kind in SUPPLY_KINDS}
        for_stock = partial(_with_choices, choices=self.stock_choice)
        with naming_the_option():
            return read_with_sheets(reading, given, options, for_stock, _how_to_read)


def _how_to_read(sheet: "Upload") -> str:
    option = f"--{str(sheet.kind).replace('_', '-')}"
    choice = _quoted(f"sheet={sheet.options.sheet}")
    return f"{option} {_quoted(sheet.source.name)} {option}-choice {choice}"


def _source(path: Path | None) -> "Source | None":
    from inventory.readers.source import Source

    return None if path is None else Source.from_path(path)


def _with_choices(options: "ReadOptions", choices: list[str] | None) -> "ReadOptions":
    given: dict[str, list[str]] = {}
    for choice in choices or ():
        name, equals, value = choice.partition("=")
        if not equals:
            raise InputError(f"The choice '{choice}' must be written like date-order=day-first.")
        given.setdefault(name.strip(" -").replace("-", "_"), []).append(value)
    return options.change(**{name: v[0] if len(v) == 1 else v for name, v in given.items()})


@contextmanager
def naming_the_option() -> Iterator[None]:
    """End a question with what to type: the dashboard shows buttons instead."""
    try:
        yield
    except Question as question:
        if not question.option:
            raise
        # A question on two exports has their digest after its option.
        name = question.option.partition(" ")[0].replace("_", "-")
        kind = getattr(question, "kind", "demand")
        own_flag = kind == "demand" or name == "lead-time-unit"
        answers = [
            f"--{name} {_quoted(choice)}"
            if own_flag
            else f"--{kind.replace('_', '-')}-choice {_quoted(f'{name}={choice}')}"
            for choice in question.choices[: None if question.several else 12]
        ]
        lead = "Add one or more of:" if question.several else "Add one of:"
        how = "\n  ".join([lead, *answers]) if answers else f"Use --{name}."
        if question.several and 0 < len(question.suggested) < len(answers):
            likely = (answers[question.choices.index(choice)] for choice in question.suggested)
            how += f"\nThe likeliest answer is: {' '.join(likely)}"
        question.args = (f"{question} {how}",)
        raise


def _quoted(text: str) -> str:
    """Double quotes work in every shell, where the text allows them."""
    quoted = shlex.quote(text)
    return quoted if quoted == text or set(text) & set('"$`\\!') else f'"{text}"'
