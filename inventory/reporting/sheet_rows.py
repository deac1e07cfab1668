"""A table's rows as worksheet XML, made by column and packed a few thousand rows at a time.

XlsxWriter writes everything else. It takes several microseconds a cell, and a report has millions.
"""

import io
import math
import re
import zipfile
from collections.abc import Iterator, Mapping
from typing import IO, Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name

from inventory.progress import Progress

_ROWS_AT_ONCE = 10_000
_LONGEST_TEXT = 32_767  # that Excel opens
_DAY_ZERO = np.datetime64("1899-12-30")
# Excel writes what XML cannot hold as _x0007_, so text of that shape has its "_" escaped too.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_PLAIN_ZIP_CELLS = 10_000_000  # a sheet with more may pass 2 GB, which takes a ZIP64 entry


def fill_rows(
    workbook: bytes, tables: Mapping[int, pd.DataFrame], target: IO[bytes], progress: Progress
) -> None:
    """Copy `workbook` to `target`, with each table under the headings of the sheet at its index.

    There the table's first row must be blank cells, whose formats the columns take.
    """
    parts = {f"xl/worksheets/sheet{at + 1}.xml": table for at, table in tables.items()}
    cells, done = sum(table.size for table in tables.values()), 0
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as source,
        zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed,
    ):
        for name in source.namelist():
            content, table = source.read(name), parts.get(name)
            large = table is not None and table.size > _PLAIN_ZIP_CELLS
            with packed.open(name, "w", force_zip64=large) as part:
                if table is None:
                    part.write(content)
                    continue
                head, styles, tail = _round_the_rows(content, len(table) + 1)
                part.write(head)
                for start in range(0, len(table), _ROWS_AT_ONCE):
                    progress(done / cells, "Writing the workbook's rows")
                    rows = table.iloc[start : start + _ROWS_AT_ONCE]
                    part.write(_xml(rows, start + 2, styles))
                    done += rows.size
                part.write(tail)


def _round_the_rows(sheet: bytes, last: int) -> tuple[bytes, list[str], bytes]:
    """What comes before a table's rows, each column's style, and what comes after them."""
    head, blanks, tail = re.split(rb'(<row r="2".*?</row>)', sheet, maxsplit=1)
    extent = rb'(<dimension ref="A1:[A-Z]+)(\d+)'
    head = re.sub(extent, lambda found: b"%b%d" % (found[1], max(int(found[2]), last)), head)
    return head, re.findall(r'<c r="\w+"( s="\d+")?', blanks.decode()), tail


def _xml(rows: pd.DataFrame, first: int, styles: list[str]) -> bytes:
    numbers = pa.array(np.arange(first, first + len(rows))).cast(pa.string())

    def cells() -> Iterator[Any]:
        for at, style in enumerate(styles):
            opening = f'<c r="{xl_col_to_name(at)}', numbers, f'"{style}'
            yield _joined(*opening, *_contents(rows.iloc[:, at])).fill_null("")

    lines = _joined('<row r="', numbers, '">', *cells(), "</row>")
    return "".join(lines.to_pylist()).encode()


def _joined(*parts: Any) -> Any:
    """Row by row, and null where any part is."""
    return pc.binary_join_element_wise(*parts, "")


def _contents(values: pd.Series) -> tuple[Any, ...]:
    """The parts of each cell after its attributes. Null leaves the cell out."""
    if values.dtype.kind == "M":
        numbers = (values.to_numpy("datetime64[s]") - _DAY_ZERO) / np.timedelta64(1, "D")
    elif values.dtype.kind in "iuf":
        numbers = values.to_numpy(float, na_value=np.nan)
    else:
        return (pa.array(list(map(_content, values.to_numpy(object, na_value=""))), pa.string()),)
    return "><v>", pa.array(numbers, mask=~np.isfinite(numbers)).cast(pa.string()), "</v></c>"


def _content(value: object) -> str | None:
    if isinstance(value, bool | np.bool_):
        value = "yes" if value else "no"
    elif isinstance(value, int | float):
        return f"><v>{value}</v></c>" if math.isfinite(value) else None
    if not (words := str(value)):
        return None
    if len(words) > _LONGEST_TEXT:
        words = f"{words[: _LONGEST_TEXT - 1]}…"
    words = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", words)
    words = words.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    space = ' xml:space="preserve"' * (words != words.strip())
    return f' t="inlineStr"><is><t{space}>{words}</t></is></c>'
