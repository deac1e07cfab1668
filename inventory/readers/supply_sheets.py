"""The sheets of a workbook that was given as one table of master data."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from inventory.errors import InputError, Question
from inventory.model.supply import Supply
from inventory.readers.cells.words import same_name
from inventory.readers.files.formats import may_have_sheets
from inventory.readers.interpretation import SUPPLY_KINDS, Kind, Reading, SupplyReading
from inventory.readers.options import ReadOptions
from inventory.readers.read_supply import read_supply
from inventory.readers.recognise_files import Recognised, recognise
from inventory.readers.source import Source
from inventory.readers.upload import Upload


class SupplySheets:
    """The files given for each kind of table, and what else their workbooks hold."""

    def __init__(self, given: Mapping[Kind, Upload]) -> None:
        self._sheets = {
            source: _supply_sheets(source)
            for source in dict.fromkeys(upload.source for upload in given.values())
        }
        self._given = given

    def items_and_stock(self) -> dict[Kind, Upload]:
        """The two sheets to read, as on the Data page, if the items' workbook has one of each."""
        if (upload := self._given.get("items")) is None:
            return {}
        options = upload.options
        items, stock = (
            next((s for s in self._sheets[upload.source] if s.upload.kind == kind), None)
            for kind in ("items", "stock")
        )
        if not items or not stock or options.sheet or options.table or options.header_row:
            return {}
        for header in (*options.roles, *options.where):
            if not any(same_name(header, own) for own in items.headers):
                return {}  # the choices were made for another sheet
        for_stock = options.change(sheet=stock.upload.options.sheet, roles={}, where={})
        return {
            "items": replace(upload, options=options.change(sheet=items.upload.options.sheet)),
            "stock": replace(stock.upload, options=for_stock),
        }

    def unread(self, used: Mapping[Kind, Upload], reading: SupplyReading) -> list[Upload]:
        """The sheets of master data that no table was taken from."""
        read = {
            (used[table.kind].source, table.preview.sheet)
            for table in reading.interpretation
            if table.kind in used
        }
        found = (sheet.upload for sheets in self._sheets.values() for sheet in sheets)
        return [upload for upload in found if (upload.source, upload.options.sheet) not in read]


def read_with_sheets(
    reading: Reading,
    tables: Mapping[Kind, Source | pd.DataFrame | None],
    options: Mapping[Kind, ReadOptions],
    for_stock: Callable[[ReadOptions], ReadOptions],
    how_to_read: Callable[[Upload], str],
) -> Supply:
    """The master data, with a note on each sheet that was passed over.

    `for_stock` adds the user's choices to those for a stock sheet.
    """

    def read(files: Mapping[Kind, Upload]) -> SupplyReading:
        arguments: dict[str, Any] = {"items": reading.items}
        arguments |= {kind: table for kind, table in tables.items() if table is not None}
        arguments |= {f"{kind}_options": chosen for kind, chosen in options.items()}
        for kind, upload in files.items():
            arguments |= {kind: upload.source, f"{kind}_options": upload.options}
        return read_supply(reading.portfolio, **arguments)

    given = {k: Upload(t, k, options[k]) for k, t in tables.items() if isinstance(t, Source)}
    sheets, notes, found = SupplySheets(given), [], None
    if tables.get("stock") is None and (both := sheets.items_and_stock()):
        stock = replace(both["stock"], options=for_stock(both["stock"].options))
        used: Mapping[Kind, Upload] = {**given, **both, "stock": stock}
        try:
            found = read(used)
            notes.append(
                f"{both['items'].name} was read as the items, and sheet {stock.options.sheet} as "
                "the stock."
            )
        except Question:
            raise
        except InputError as error:  # one unusable sheet does not block the other
            notes.append(f"The items and stock could not both be read. {error}")
    if found is None:
        used, found = given, read(given)
    notes += (
        f"{sheet.name} looks like {str(sheet.kind).replace('_', ' ')}, and was not read. To read "
        f"it as that table, of which there is one: {how_to_read(sheet)}"
        for sheet in sheets.unread(used, found)
    )
    return replace(found.supply, notes=(*notes, *found.supply.notes))


def _supply_sheets(source: Source) -> list[Recognised]:
    """Those whose name says what they hold come first. A file of one table has none."""
    sheets = recognise(source) if may_have_sheets(source) else []
    sheets = [
        s for s in sheets if s.upload.kind in SUPPLY_KINDS and s.upload.options != ReadOptions()
    ]
    return sorted(sheets, key=lambda sheet: not sheet.named)
