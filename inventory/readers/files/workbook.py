"""xlsx, xlsm, xlsb, xls and ods workbooks."""

import io
import pickle
import posixpath
import re
import subprocess
import sys
import zipfile
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pyarrow as pa

from inventory.errors import InputError
from inventory.readers.cells.vocabulary import measure_meaning
from inventory.readers.files import ods_cells, sheets, xlsb_cells, xlsx_cells
from inventory.readers.files.grid import Grid, PoolBuilder, column_letter
from inventory.readers.findings import quoted
from inventory.readers.interpretation import TableQuestion
from inventory.readers.limits import MAX_SHEET_CELLS
from inventory.readers.options import ReadOptions

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d+)["'][^>]*(?<!/)>""")
_CHILD_SECONDS = 600
Loaded = tuple[dict[str, bool], dict[str, dict[str, Any]]]


def read_workbook(
    name: str, content: bytes, archive: zipfile.ZipFile | None, options: ReadOptions
) -> tuple[list[Grid], tuple[str, ...], tuple[InputError, ...]]:
    """The visible or chosen sheets, the names of all, and what is wrong with those passed over."""
    named = [sheet for sheet in (options.sheet, options.forecast_sheet) if sheet]
    if archive and "xl/workbook.xml" in archive.namelist():
        visible, loaded = _load_here(name, content, archive, named)
    else:
        visible, loaded = _load_apart(name, _as_shown(name, content, archive), named, options)
    for option in ("sheet", "forecast_sheet"):
        asked = getattr(options, option)
        if asked and not sheets.wanted_sheets(visible, [asked], only_named=True):
            raise TableQuestion(
                f"{name} has no sheet '{asked}'. Choose from {quoted(visible)}.", option, [*visible]
            )
    chosen = sheets.wanted_sheets(visible, named, only_named=True)
    grids, unread = [], []
    for sheet, cells in loaded.items():
        if "codes" in cells:
            grids.append(_grid(name, sheet, cells))
        elif sheet in chosen or (not options.sheet and _is_named_demand(sheet)):
            raise _unreadable(name, sheet, cells)
        elif not options.sheet:
            unread.append(_unreadable(name, sheet, cells))
    if unread and not any(grid.cells.codes.size for grid in grids):
        raise unread[0]
    return grids, tuple(visible), tuple(unread)


def _is_named_demand(sheet: str) -> bool:
    return len(sheet) > 1 and measure_meaning(sheet).concept == "demand"


def _load_here(name: str, content: bytes, archive: zipfile.ZipFile, named: list[str]) -> Loaded:
    try:
        book, visible = sheets.list_sheets(content)
        parts = _sheet_parts(archive)
        wanted = sheets.wanted_sheets(visible, named, only_named=False)
        oversize = {sheet: _oversize(archive, parts[sheet]) for sheet in wanted}
        mended = xlsx_cells.mended_parts(archive, [parts[s] for s in wanted if not oversize[s]])
        book = sheets.list_sheets(_repacked(archive, mended))[0] if mended else book
        return visible, {
            sheet: oversize[sheet] or sheets.read_sheet(book, sheet, MAX_SHEET_CELLS)
            for sheet in wanted
        }
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a Rust panic is not an Exception
        raise damaged(name) from None


def _as_shown(name: str, content: bytes, archive: zipfile.ZipFile | None) -> bytes:
    if archive is None:
        return content
    cells = xlsb_cells if "xl/workbook.bin" in archive.namelist() else ods_cells
    try:
        mended = cells.mended_parts(archive)
        return _repacked(archive, mended) if mended else content
    except Exception:  # unpacking and decoding fail in many ways
        raise damaged(name) from None


def _repacked(archive: zipfile.ZipFile, mended: dict[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as copy:
        for part in dict.fromkeys(archive.namelist()):
            copy.writestr(part, mended.get(part) or archive.read(part))
    return stream.getvalue()


def _load_apart(name: str, content: bytes, named: list[str], options: ReadOptions) -> Loaded:
    request = pickle.dumps((content, named, False, MAX_SHEET_CELLS))
    command = [sys.executable, "-P", sheets.__file__]
    try:
        child = subprocess.run(command, input=request, capture_output=True, timeout=_CHILD_SECONDS)
    except subprocess.TimeoutExpired:
        raise damaged(name) from None
    if child.returncode == 0:
        visible, loaded, errors_seen = pickle.loads(child.stdout)
        if options.gaps == "zero" and not errors_seen:
            raise InputError(
                f"{name} is written in a way that hides its errors, such as #N/A, so its blanks "
                "cannot be read as 0. Save it as xlsx."
            )
        return visible, loaded
    if b"PasswordError" in child.stderr:
        raise protected(name)
    if re.search(rb"memory allocation|MemoryError", child.stderr):
        raise InputError(
            f"{name} is damaged, or has a sheet past the limit of {MAX_SHEET_CELLS:,} cells. "
            "Delete any cell far from the table, or save the table as CSV."
        )
    raise damaged(name)


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
    stored = {part.lower().replace("\\", "/"): part for part in archive.namelist()}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).findall(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        path = posixpath.normpath(targets.get(link, "")).lstrip("/").lower()
        parts[sheet.get("name", "")] = stored.get(path, "")
    return parts


def _oversize(archive: zipfile.ZipFile, part: str) -> dict[str, Any] | None:
    """Calamine allocates the whole box around a sheet's cells, so measure the box first."""
    last_row = last_column = filled = 0
    with archive.open(part) as stream:
        rest = b""
        while chunk := stream.read(1 << 22):
            whole, mark, tail = (rest + chunk).rpartition(b">")
            rest = tail[-10_000:]
            if found := _FILLED_CELL.findall(whole + mark):
                filled += len(found)
                last_row = max(last_row, *map(int, {row for _, row in found}))
                last_column = max(last_column, *map(_column_number, {c for c, _ in found}))
    if sheets.too_sparse_or_large(last_row * last_column, filled, MAX_SHEET_CELLS):
        return {"end": (last_row - 1, last_column - 1)}
    return None


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**k for k, letter in enumerate(reversed(letters.upper()[:6])))


def _unreadable(name: str, sheet: str, loaded: dict[str, Any]) -> InputError:
    if "end" not in loaded:
        return InputError(f"{name}: the sheet '{sheet}' is damaged. Download or save it again.")
    row, column = loaded["end"]
    return InputError(
        f"{name}: the sheet '{sheet}' reaches to cell {column_letter(column)}{row + 1}, which "
        f"is far outside its table or past the limit of {MAX_SHEET_CELLS:,} cells. Delete the "
        "stray cells, choose another sheet, or save the table as CSV."
    )


def _grid(name: str, sheet: str, loaded: dict[str, Any]) -> Grid:
    pool = PoolBuilder(name)
    entries = pool.add(
        pa.array(loaded["texts"], pa.large_string()), np.array(loaded["typed"], bool)
    )
    codes = entries[np.asarray(loaded["codes"], dtype=np.int32)].reshape(-1, loaded["width"])
    return Grid(name, pool.stack([codes]), sheet, loaded["origin"])


def damaged(name: str) -> InputError:
    return InputError(
        f"{name} is damaged or cut off, or is not a workbook. Download or save it again."
    )


def protected(name: str) -> InputError:
    return InputError(f"{name} is protected by a password. Save a copy without the password.")
