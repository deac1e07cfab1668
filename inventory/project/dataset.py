"""The files that a planner brought, and what was read from them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import pandas as pd

from inventory.errors import InputError
from inventory.model.portfolio import Portfolio
from inventory.model.supply import Supply
from inventory.readers.interpretation import SUPPLY_KINDS, Kind, Omission, Reading, SupplyReading
from inventory.readers.options import ReadOptions, parse_filters
from inventory.readers.source import Source
from inventory.readers.upload import OVERLAP, Upload

T = TypeVar("T")

DEMAND_KINDS: tuple[Kind, ...] = ("demand", "forecast", "out_of_stock")
SUPPLY_FAULT = "In the item table, stock, open orders or receipts."


@dataclass(frozen=True, eq=False)
class Inputs:
    """Files and the choices for reading them. They may not be readable yet.

    edited_items: the item table as edited on screen. It replaces the item file.
    use_item_columns: whether item columns in the demand file stand in for a missing item table.
    samples: the files that are our generated samples.
    more_demand: other exports of the demand, joined to it and read with its choices.
    overlaps: the planner's answers where two of those cover the same days.
    unused: files and sheets that were brought, but are not in use.
    find_forecasts: whether the demand file's other sheets stand in for missing forecasts.
    """

    sources: Mapping[Kind, Source]
    options: Mapping[Kind, ReadOptions] = field(default_factory=dict)
    edited_items: pd.DataFrame | None = None
    use_item_columns: bool = True
    samples: frozenset[Kind] = frozenset()
    more_demand: tuple[Upload, ...] = ()
    overlaps: Mapping[str, str] = field(default_factory=dict)
    unused: tuple[Upload, ...] = ()
    find_forecasts: bool = True

    @property
    def uploads(self) -> list[Upload]:
        """Every file, the demand's first and the unused last."""
        used = [
            Upload(self.sources[kind], kind, self.options_for(kind))
            for kind in (*DEMAND_KINDS, *SUPPLY_KINDS)
            if kind in self.sources
        ]
        return [*used[:1], *self.more_demand, *used[1:], *self.unused]

    def options_for(self, kind: Kind) -> ReadOptions:
        return self.options.get(kind, ReadOptions())

    def with_options(self, kind: Kind, options: ReadOptions) -> "Inputs":
        return replace(self, options={**self.options, kind: options})

    def with_answer(
        self, kind: Kind, option: str, answer: str | list[str], offered: Sequence[str] = ()
    ) -> "Inputs":
        """The answer to a reader's question about one of the files, and the choices it had."""
        if option.startswith(OVERLAP):
            return replace(self, overlaps={**self.overlaps, option: str(answer)})
        before = self.options_for(kind)
        inputs = self.with_options(kind, before.change(**{option: answer}))
        if (kind, option) != ("demand", "where") or not offered:
            return inputs
        if not self.more_demand and not before.passed_over:
            return inputs
        # The question showed one export's values, and the others may have more.
        inputs = inputs.with_options(kind, inputs.options[kind].passing_over(before.passed_over))
        options = inputs._knowing_values(inputs.uploads[:1]).options[kind]
        return inputs.with_options(kind, options.passing_over(parse_filters(list(offered))))

    def _knowing_values(self, exports: Sequence[Upload] = ()) -> "Inputs":
        """Record the kinds of row that are left out now, so that a new one is asked about."""
        options = self.options_for("demand")
        if options.where.keys() <= options.passed_over.keys() or "demand" not in self.sources:
            return self
        from inventory.readers.join import passed_values

        passed = passed_values(exports or [self.uploads[0], *self.more_demand], options)
        return self.with_options("demand", options.passing_over(passed))

    def with_upload(self, upload: Upload, *, join: bool = False) -> "Inputs":
        """Use a file or sheet of known kind. `join` adds it to the demand."""
        assert upload.kind
        unused = tuple(other for other in self.unused if not other.is_same_table(upload))
        inputs, sheet = replace(self, unused=unused), upload.options.sheet
        if join:
            if any(u.kind == "demand" and u.is_same_table(upload) for u in inputs.uploads):
                return inputs
            more = Upload(upload.source, "demand", ReadOptions(sheet=sheet))
            return replace(inputs._knowing_values(), more_demand=(*inputs.more_demand, more))
        inputs = inputs.with_file(upload.kind, upload.source)
        if upload.options != ReadOptions(sheet=sheet):
            return inputs.with_options(upload.kind, upload.options)
        return inputs.with_answer(upload.kind, "sheet", sheet) if sheet else inputs

    def without_upload(self, upload: Upload) -> "Inputs":
        """For any of `uploads` but the only demand."""
        if upload.reason or upload in self.more_demand:
            return replace(
                self,
                unused=tuple(other for other in self.unused if other != upload),
                more_demand=tuple(other for other in self.more_demand if other != upload),
            )
        assert upload.kind
        if upload.kind == "demand":
            first, *rest = self.more_demand
            sources = {**self.sources, upload.kind: first.source}
            inputs = replace(self, sources=sources, more_demand=tuple(rest))
            return inputs.with_options("demand", upload.options.change(sheet=first.options.sheet))
        # Nothing in the demand file may take the removed file's place unasked.
        if upload.kind == "forecast":
            return replace(self.without("forecast"), find_forecasts=False)
        columns = self.use_item_columns and (upload.kind != "items" or "items" in self.samples)
        return replace(self.without(upload.kind), use_item_columns=columns)

    def setting_aside(self, upload: Upload, reason: str) -> "Inputs":
        others = (other for other in self.unused if not other.is_same_table(upload))
        return replace(self, unused=(*others, replace(upload, reason=reason)))

    def with_file(self, kind: Kind, source: Source) -> "Inputs":
        """Replace one file. Real demand displaces all the samples.

        The choices made for the old file carry over to its next export, but would silently
        misread a file of another make.
        """
        inputs = self.without(*self.samples & (self.samples if kind == "demand" else {kind}))
        if kind in inputs.options and not inputs.same_make(kind, source):
            inputs = inputs.without(kind)
        if kind == "demand":
            inputs = inputs._knowing_values()
            inputs = replace(inputs, more_demand=(), overlaps={}, find_forecasts=True)
        edited = None if kind == "items" else inputs.edited_items
        if kind == "stock" and edited is not None:
            edited = edited.assign(on_hand=float("nan"))  # so that the new file gives it
        return replace(
            inputs,
            sources={**inputs.sources, kind: source},
            edited_items=edited,
        )

    def without(self, *kinds: Kind) -> "Inputs":
        return replace(
            self,
            sources={kind: file for kind, file in self.sources.items() if kind not in kinds},
            options={kind: given for kind, given in self.options.items() if kind not in kinds},
            edited_items=None if "items" in kinds else self.edited_items,
            samples=self.samples - set(kinds),
        )

    def same_demand(self, other: "Inputs") -> bool:
        names = ("more_demand", "overlaps", "find_forecasts")
        return all(getattr(self, name) == getattr(other, name) for name in names) and all(
            self.sources.get(kind) == other.sources.get(kind)
            and self.options_for(kind) == other.options_for(kind)
            for kind in DEMAND_KINDS
        )

    def same_make(self, kind: Kind, source: Source) -> bool:
        """Whether the headers are the old file's, but for periods or SKUs that come and go."""
        from inventory.readers.read import preview
        from inventory.readers.recognise_files import lasting_headers, same_headers

        if kind not in self.sources:
            return False
        try:
            old, new = (
                preview(file, self.options_for(kind)) for file in (self.sources[kind], source)
            )
        except InputError:
            return False
        headers = lasting_headers(old.columns), lasting_headers(new.columns)
        return old.separator == new.separator and same_headers(*headers)

    def read_demand(self) -> Reading:
        # Imported here, since opening a project needs no reader.
        from inventory.readers.join import Joining
        from inventory.readers.read import read_demand

        options = self.options_for("demand")
        joining = Joining(self.sources["demand"], self.more_demand, options, self.overlaps)
        return read_demand(
            self.sources["demand"],
            forecast=self.sources.get("forecast"),
            out_of_stock=self.sources.get("out_of_stock"),
            options=options,
            join=joining if self.more_demand else None,
            find_forecasts=self.find_forecasts,
            forecast_options=self.options.get("forecast"),
            out_of_stock_options=self.options.get("out_of_stock"),
        )

    def read_supply(self, portfolio: Portfolio, item_columns: pd.DataFrame | None) -> SupplyReading:
        from inventory.readers.read_supply import read_supply

        items: Source | pd.DataFrame | None = self.sources.get("items")
        if items is None and self.use_item_columns:
            items = item_columns
        return read_supply(
            portfolio,
            items=items,
            stock=self.sources.get("stock"),
            edited_items=self.edited_items,
            stock_options=self.options.get("stock"),
            open_orders=self.sources.get("open_orders"),
            receipts=self.sources.get("receipts"),
            items_options=self.options.get("items"),
            open_orders_options=self.options.get("open_orders"),
            receipts_options=self.options.get("receipts"),
        )


@dataclass(frozen=True, eq=False)
class Dataset:
    """Inputs that were read. Results rest on what is kept here, never on a later re-reading.

    omitted: what was left out of the history. None where a project of format 1 does not say.
    previous: the demand alone, as it was before the last upload.
    """

    inputs: Inputs
    portfolio: Portfolio
    supply: Supply
    findings: pd.DataFrame
    supply_findings: pd.DataFrame
    item_columns: pd.DataFrame | None = None
    omitted: tuple[Omission, ...] | None = None
    previous: Portfolio | None = None

    @classmethod
    def read(cls, inputs: Inputs, earlier: "Dataset | None" = None) -> "Dataset":
        """Read the files. Demand that is unchanged since `earlier` is taken from there."""
        if earlier and inputs.same_demand(earlier.inputs):
            portfolio, findings, columns = earlier.portfolio, earlier.findings, earlier.item_columns
            reading, omitted = vars(earlier).get("reading"), earlier.omitted
        else:
            reading = inputs.read_demand()
            portfolio, findings, columns = reading.portfolio, reading.findings, reading.items
            omitted = reading.omitted
        try:
            tables = inputs.read_supply(portfolio, columns)
        except InputError as error:
            error.add_note(SUPPLY_FAULT)
            raise
        dataset = cls(
            inputs,
            portfolio,
            tables.supply,
            findings,
            tables.findings,
            columns,
            omitted,
            earlier._before(inputs) if earlier else None,
        )
        # Fill the cached properties with what is already at hand.
        vars(dataset)["supply_reading"] = tables
        if reading is not None:
            vars(dataset)["reading"] = reading
        return dataset

    def _before(self, inputs: Inputs) -> Portfolio | None:
        """What the demand of `inputs` is compared with. A corrected choice is no new upload."""
        old, new = (
            {given.sources["demand"], *(upload.source for upload in given.more_demand)}
            for given in (self.inputs, inputs)
        )
        if new <= old:
            return self.previous
        if "demand" in self.inputs.samples | inputs.samples:
            return None
        return Portfolio(self.portfolio.skus, self.portfolio.calendar, self.portfolio.demand)

    @property
    def name(self) -> str:
        if "demand" in self.inputs.samples:
            return "Generated sample"
        more = len(self.inputs.more_demand)
        return self.inputs.sources["demand"].name + f" and {more:,} more" * bool(more)

    def derived(self, name: str, choices: object, make: Callable[[], T]) -> T:
        """`make()`, kept until `choices` change, so that its fingerprint is taken only once."""
        kept = vars(self).get(f"derived {name}")
        if kept is None or kept[0] != choices:
            kept = vars(self)[f"derived {name}"] = (choices, make())
        return kept[1]

    @cached_property
    def reading(self) -> Reading:
        """How the demand files are read. After a project is opened, this reads them again."""
        return self.inputs.read_demand()

    @cached_property
    def supply_reading(self) -> SupplyReading:
        return self.inputs.read_supply(self.portfolio, self.item_columns)


def is_supply_fault(error: InputError) -> bool:
    """Whether `Dataset.read` read the demand, and failed on the master data."""
    return SUPPLY_FAULT in getattr(error, "__notes__", ())
