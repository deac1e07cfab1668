"""The sheets of a workbook that was given as one table of master data."""

from collections.abc import Mapping
from dataclasses import replace

from inventory.readers.cells.words import same_name
from inventory.readers.files.formats import may_have_sheets
from inventory.readers.interpretation import Kind, SupplyReading
from inventory.readers.options import ReadOptions
from inventory.readers.recognise_files import Recognised, recognise
from inventory.readers.source import Source
from inventory.readers.upload import Upload

_KINDS = ("items", "stock", "open_orders", "receipts")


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
        if "stock" in self._given or (upload := self._given.get("items")) is None:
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


def _supply_sheets(source: Source) -> list[Recognised]:
    """Those whose name says what they hold come first. A file of one table has none."""
    sheets = recognise(source) if may_have_sheets(source) else []
    sheets = [s for s in sheets if s.upload.kind in _KINDS and s.upload.options != ReadOptions()]
    return sorted(sheets, key=lambda sheet: not sheet.named)
