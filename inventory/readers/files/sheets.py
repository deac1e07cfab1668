"""A workbook's sheets as texts and codes.

This file is also run as a script, in a process of its own, for the formats whose size cannot be
checked beforehand: a failed allocation in calamine ends the process. So it imports nothing of ours.
"""

import contextlib
import datetime
import io
import pickle
import re
import sys
from array import array
from typing import Any

ERROR_TEXTS = {
    0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A",
}  # fmt: skip
Shown = dict[int, dict[int, str]]  # texts that replace a sheet's cells, by row and column
_CHILD_MEMORY = 3 * 1024**3
_SMALL_SHEET = 1_000_000


def cell_text(value: object) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e18 else str(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ")[:19].removesuffix(" 00:00:00")
    return str(value)


def padded_width(number_format: str) -> int:
    """The digits shown by a format of nothing but zeros, such as 000000. 0 for any other."""
    zeros = re.fullmatch(r"(0{2,40})(;@)?", number_format)
    return len(zeros[1]) if zeros else 0


def padded_text(value: float, width: int) -> str:
    """Empty unless the value is a whole number that zeros can stand before."""
    return str(int(value)).zfill(width) if 0 <= value < 1e18 and value % 1 == 0 else ""


def too_sparse_or_large(cells: int, filled: int, limit: int) -> bool:
    return cells > limit or (cells > _SMALL_SHEET and cells > 200 * filled)


def list_sheets(content: bytes) -> tuple[Any, dict[str, bool]]:
    """The workbook, and whether each of its worksheets is visible."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return book, {
        sheet.name: sheet.visible == SheetVisibleEnum.Visible
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    }


def wanted_sheets(visible: dict[str, bool], named: list[str], only_named: bool) -> list[str]:
    asked = {name.strip().casefold() for name in named}
    all_hidden = not any(visible.values())
    return [
        name
        for name, shown in visible.items()
        if name.strip().casefold() in asked or ((shown or all_hidden) and not only_named)
    ]


def shown_in_xls(content: bytes) -> dict[str, Shown]:
    """Each sheet's errors and zero-padded numbers, which calamine loses and xlrd keeps."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )
    formats = {key: padded_width(f.format_str or "") for key, f in book.format_map.items()}
    widths = {style.xf_index: formats.get(style.format_key) for style in book.xf_list}
    found: dict[str, Shown] = {}
    for sheet in book.sheets():
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                text = ""
                if kind == xlrd.XL_CELL_ERROR:
                    text = ERROR_TEXTS.get(sheet.cell_value(row, column), "#N/A")
                elif kind == xlrd.XL_CELL_NUMBER:
                    width = widths.get(sheet.cell_xf_index(row, column))
                    text = padded_text(sheet.cell_value(row, column), width) if width else ""
                if text:
                    found.setdefault(sheet.name, {}).setdefault(row, {})[column] = text
    return found


def read_sheet(book: Any, name: str, limit: int, shown: Shown | None = None) -> dict[str, Any]:
    """The sheet's distinct cells and a code for each cell; only its `end` if it is too large.

    Nothing, if it is damaged.
    """
    from python_calamine import CalamineError

    try:
        sheet = book.get_sheet_by_name(name)
    except CalamineError:
        return {}
    if sheet.start is None:
        return {"origin": (0, 0), "width": 1, "codes": array("i"), "texts": [], "typed": []}
    if sheet.height * sheet.width > limit:
        return {"end": sheet.end}
    seen: dict[object, int] = {"": 0}
    codes = array("i")
    for number, row in enumerate(sheet.iter_rows()):
        if shown and number in shown:
            first = sheet.end[1] + 1 - len(row)
            row = [shown[number].get(column, v) for column, v in enumerate(row, first)]
        # True would be taken for 1 as a key.
        codes.extend([seen.setdefault(str(v) if type(v) is bool else v, len(seen)) for v in row])
    if too_sparse_or_large(sheet.height * sheet.width, len(codes) - codes.count(0), limit):
        return {"end": sheet.end}
    width = len(row)
    return {
        "origin": (sheet.end[0] + 1 - len(codes) // width, sheet.end[1] + 1 - width),
        "width": width,
        "codes": codes,
        "texts": [cell_text(value) for value in seen],
        "typed": [isinstance(value, int | float) for value in seen],
    }


def _main() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_CHILD_MEMORY, _CHILD_MEMORY))
    content, named, only_named, limit = pickle.load(sys.stdin.buffer)
    book, visible = list_sheets(content)
    try:
        shown, errors_seen = {} if content.startswith(b"PK") else shown_in_xls(content), True
    except Exception:  # calamine forgives some flaws that xlrd does not
        shown, errors_seen = {}, False
    wanted = wanted_sheets(visible, named, only_named)
    sheets = {name: read_sheet(book, name, limit, shown.get(name)) for name in wanted}
    pickle.dump((visible, sheets, errors_seen), sys.stdout.buffer)


if __name__ == "__main__":
    _main()
