"""Project files: `save(project, path)` and `load(path)` give back identical numbers."""

import io
import json
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

import numpy as np

from inventory import __version__
from inventory.errors import InputError
from inventory.model.calendar import Calendar
from inventory.model.portfolio import LeftOut, Portfolio, SkuParts
from inventory.model.supply import Supply, with_every_item_column, with_every_order_column
from inventory.project import members
from inventory.project.archive import MANIFEST, opened
from inventory.project.checks import check_dataset
from inventory.project.dataset import Dataset, Inputs
from inventory.project.manifest import FORMAT, VERSION, Choices, Demand, Manifest, OtherFile, Parts
from inventory.project.model import Project
from inventory.project.upgrade import with_sku_parts
from inventory.readers.interpretation import Omission
from inventory.readers.options import ReadOptions
from inventory.readers.source import Source
from inventory.readers.upload import Upload

MAX_UNPACKED_BYTES = 8 * 1024**3
MAX_MANIFEST_BYTES = 256 * 1024**2

_PREVIOUS = "arrays/previous_demand.npy"
_ARRAYS = {
    "demand": float,
    "forecast": float,
    "dated_forecast": float,
    "out_of_stock": bool,
    "promotion": float,
    "price": float,
    "booked": float,
}


class _Refused(InputError):
    """The file may be sound, but this release will not open it."""


def save(project: Project, path: Path, *, compress: bool = True) -> None:
    with replacing(path) as stream:
        _write(project, stream, compress)


def to_bytes(project: Project) -> bytes:
    stream = io.BytesIO()
    _write(project, stream, compress=True)
    return stream.getvalue()


def load(file: Path | Source) -> Project:
    if isinstance(file, Path) and not file.is_file():
        raise InputError(f"There is no file {file}. Check its name and folder.")
    try:
        with ZipFile(opened(file)) as archive:
            manifest = _read_manifest(archive, file.name)
            return manifest.choices.applied_to(_read_dataset(archive, manifest), manifest.version)
    except (_Refused, PermissionError):
        raise
    except Exception as error:
        # Each library has errors of its own for broken bytes, and all mean the same here.
        reason = f" ({error})" if isinstance(error, InputError) else ""
        raise InputError(
            f"{file.name} is damaged, or is not a Reorder Planner project{reason}. Use another "
            "copy, or save the project again."
        ) from error


def demand_name(path: Path) -> str:
    """The name of a project's demand file, without loading its data. Empty if it is damaged."""
    try:
        with ZipFile(path) as archive:
            return _read_manifest(archive, path.name).files["demand"]
    except (BadZipFile, OSError, ValueError, KeyError, TypeError):
        return ""


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A stream whose content replaces `path` whole, or not at all."""
    partial = path.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        with partial.open("wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _write(project: Project, stream: IO[bytes], compress: bool) -> None:
    data = project.data
    tables = data.supply.tables | {
        "edited_items": data.inputs.edited_items,
        "item_columns": data.item_columns,
        "findings": data.findings,
        "supply_findings": data.supply_findings,
    }
    with ZipFile(stream, "w", ZIP_DEFLATED if compress else ZIP_STORED, compresslevel=1) as archive:
        for kind, source in data.inputs.sources.items():
            archive.writestr(f"files/{kind}", source.content)
        others = _write_other_files(archive, data.inputs)
        if data.previous is not None:
            members.write_array(archive, _PREVIOUS, data.previous.demand)
        for name in _ARRAYS:
            if (values := getattr(data.portfolio, name)) is not None:
                members.write_array(archive, f"arrays/{name}.npy", values)
        for name, table in tables.items():
            if table is not None:
                members.write_table(archive, f"tables/{name}.parquet", table)
        manifest = _manifest_of(project, archive.namelist(), others)
        archive.writestr(MANIFEST, json.dumps(manifest.model_dump(mode="json"), indent=1))


def _write_other_files(archive: ZipFile, inputs: Inputs) -> list[OtherFile]:
    """A workbook is written once, however many of its sheets are listed."""
    written = {source: f"files/{kind}" for kind, source in inputs.sources.items()}
    others: list[OtherFile] = []
    for upload in (*inputs.more_demand, *inputs.unused):
        if upload.source not in written:
            written[upload.source] = f"files/other_{len(others) + 1}"
            archive.writestr(written[upload.source], upload.source.content)
        others.append(
            OtherFile(
                name=upload.source.name,
                member=written[upload.source],
                kind=upload.kind,
                read_options=upload.options.model_dump(mode="json", exclude_defaults=True),
                reason=upload.reason,
                asks=upload.asks,
            )
        )
    return others


def _described(portfolio: Portfolio) -> Demand:
    parts = portfolio.parts
    return Demand(
        skus=list(portfolio.skus),
        parts=parts and Parts(products=list(parts.products), locations=list(parts.locations)),
        unit=portfolio.calendar.unit,
        start=portfolio.calendar.start,
        first_number=portfolio.calendar.first_number,
        notes=list(portfolio.notes),
        left_out=list(portfolio.left_out),
    )


def _manifest_of(project: Project, names: list[str], others: list[OtherFile]) -> Manifest:
    data, inputs = project.data, project.data.inputs
    return Manifest(
        format=FORMAT,
        version=VERSION,
        written_by=__version__,
        files={kind: source.name for kind, source in inputs.sources.items()},
        read_options={
            kind: options.model_dump(mode="json", exclude_defaults=True)
            for kind, options in inputs.options.items()
        },
        samples=sorted(inputs.samples),
        use_item_columns=inputs.use_item_columns,
        demand=_described(data.portfolio),
        supply_notes=list(project.data.supply.notes),
        members=names,
        choices=Choices.of(project),
        other_files=others,
        overlaps=dict(inputs.overlaps),
        find_forecasts=inputs.find_forecasts,
        omitted=None if data.omitted is None else list(data.omitted),
        previous_demand=None if data.previous is None else _described(data.previous),
    )


def _read_manifest(archive: ZipFile, name: str) -> Manifest:
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > MAX_UNPACKED_BYTES or archive.getinfo(MANIFEST).file_size > MAX_MANIFEST_BYTES:
        raise _Refused(
            f"{name} is too large to open: a project may unpack to {MAX_UNPACKED_BYTES >> 30} GB, "
            f"and its list of SKUs and choices to {MAX_MANIFEST_BYTES >> 20} MB. Split the data "
            "by SKU into several projects."
        )
    fields = json.loads(archive.read(MANIFEST))
    if fields["format"] != FORMAT:
        raise ValueError("another program's file")
    if fields["version"] > VERSION:
        raise _Refused(
            f"{name} was saved by a newer Reorder Planner, in format {fields['version']}. This "
            f"release ({__version__}) opens formats up to {VERSION}. Update it to open the file."
        )
    return Manifest.model_validate(fields)


def _read_dataset(archive: ZipFile, manifest: Manifest) -> Dataset:
    arrays = {
        name: members.read_array(archive, f"arrays/{name}.npy", dtype)
        for name, dtype in _ARRAYS.items()
        if f"arrays/{name}.npy" in manifest.members
    }
    tables = {
        Path(name).stem: members.read_table(archive, name)
        for name in manifest.members
        if name.startswith("tables/")
    }
    portfolio, content = _portfolio(manifest.demand, arrays), cache(archive.read)
    others = [
        Upload(
            Source(f.name, content(f.member)),
            f.kind,
            ReadOptions(**f.read_options),
            f.reason,
            f.asks,
        )
        for f in manifest.other_files
    ]
    inputs = Inputs(
        {kind: Source(name, content(f"files/{kind}")) for kind, name in manifest.files.items()},
        {kind: ReadOptions(**options) for kind, options in manifest.read_options.items()},
        tables.get("edited_items"),
        manifest.use_item_columns,
        frozenset(manifest.samples),
        tuple(upload for upload in others if not upload.reason),
        manifest.overlaps,
        tuple(upload for upload in others if upload.reason),
        manifest.find_forecasts,
    )
    if manifest.version == 1 and "demand" in inputs.sources:
        portfolio = with_sku_parts(portfolio, inputs)
    items = tables.get("items")
    if items is not None and "sku" in items:
        items = with_every_item_column(items)
    orders = tables.get("open_orders")
    supply = Supply(
        items,
        None if orders is None else with_every_order_column(orders),
        tables.get("receipts"),
        tuple(manifest.supply_notes),
        tables.get("batches"),
        tables.get("closures"),
        tables.get("warnings"),
    )
    findings = tables["findings"], tables["supply_findings"]
    omitted = None if manifest.omitted is None else tuple(Omission(*o) for o in manifest.omitted)
    previous = None
    if manifest.previous_demand:
        demand = members.read_array(archive, _PREVIOUS, float)
        previous = _portfolio(manifest.previous_demand, {"demand": demand})
    columns = tables.get("item_columns")
    dataset = Dataset(inputs, portfolio, supply, *findings, columns, omitted, previous)
    check_dataset(dataset)
    return dataset


def _portfolio(demand: Demand, arrays: dict[str, Any]) -> Portfolio:
    return Portfolio(
        np.array(demand.skus, dtype=object),
        Calendar(demand.unit, demand.start, demand.first_number),
        **arrays,
        notes=tuple(demand.notes),
        left_out=tuple(LeftOut(*entry) for entry in demand.left_out),
        parts=_sku_parts(demand.parts),
    )


def _sku_parts(parts: Parts | None) -> SkuParts | None:
    if parts is None:
        return None
    return SkuParts(np.array(parts.products, dtype=object), np.array(parts.locations, dtype=object))
