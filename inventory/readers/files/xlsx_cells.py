"""Rewrites an xlsx sheet so that calamine reads what a spreadsheet shows.

Calamine gives an error as a blank, drops the zeros of a number shown as 000123, and refuses the row
numbered 0 that SAP writes.
"""

import re
import zipfile
from collections.abc import Iterable
from xml.etree import ElementTree

from inventory.readers.files.sheets import padded_width

_ERROR = rb"""\st=["']e["']"""
_ROW_ZERO = re.compile(rb"""(<(?:\w+:)?row\b[^>]*?)\sr=["']0["']""")
_CELL_ZERO = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["'][A-Z]+0["']""")
_NUMBERED = re.compile(rb"""(<(?:\w+:)?(?:row|c)\b[^>]*?\sr=["'][A-Z]*)(\d+)""")


def mended_parts(archive: zipfile.ZipFile, parts: Iterable[str]) -> dict[str, bytes]:
    """Those of the sheets that need it, rewritten."""
    widths = _padded_styles(archive)
    mended = {}
    for part in parts:
        sheet = archive.read(part)
        if (shown := _mended(sheet, widths)) != sheet:
            mended[part] = shown
    return mended


def _padded_styles(archive: zipfile.ZipFile) -> dict[bytes, int]:
    """The digits shown, by the number of each style whose format is nothing but zeros."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    widths = {
        entry.get("numFmtId"): width
        for entry in styles.findall("{*}numFmts/{*}numFmt")
        if (width := padded_width(entry.get("formatCode", "")))
    }
    return {
        str(number).encode(): widths[style.get("numFmtId")]
        for number, style in enumerate(styles.findall("{*}cellXfs/{*}xf"))
        if style.get("numFmtId") in widths
    }


def _mended(sheet: bytes, widths: dict[bytes, int]) -> bytes:
    if b't="e"' in sheet or b"t='e'" in sheet:
        sheet = re.sub(rb"(<(?:\w+:)?c\b[^>]*?)" + _ERROR, rb'\1 t="str"', sheet)
    if _ROW_ZERO.search(head := sheet[:100_000]):
        if _CELL_ZERO.search(head):
            sheet = _NUMBERED.sub(lambda at: b"%s%d" % (at[1], int(at[2]) + 1), sheet)
        else:
            sheet = _ROW_ZERO.sub(rb"\1", sheet, count=1)
    if not widths:
        return sheet

    def padded(cell: re.Match[bytes]) -> bytes:
        tag, kinds = re.subn(rb"""\st=["'](?!n["'])""", b"", cell[1])
        if kinds:  # not a number
            return cell[0]
        tag = re.sub(rb"""\st=["']n["']""", b"", tag)
        return b'%s t="str"%s%s<' % (tag, cell[3], cell[4].zfill(widths[cell[2]]))

    styled = rb"""(<(?:\w+:)?c\b[^>]*?\ss=["'](%s)["'][^>/]*)""" % b"|".join(widths)
    value = (
        rb"(>\s*(?:<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</(?:\w+:)?f>)\s*)?<(?:\w+:)?v>)(\d+)(?:\.0+)?<"
    )
    return re.sub(styled + value, padded, sheet)
