"""Rewrites an xlsb sheet's errors and zero-padded numbers as texts, which calamine keeps.

The records are those of Microsoft's [MS-XLSB]: a type, a size, and that many bytes.
"""

import struct
import zipfile
from collections.abc import Iterator

from inventory.readers.files.sheets import ERROR_TEXTS, padded_text, padded_width

_PACKED_NUMBER, _TEXT, _FORMAT, _STYLE, _CELL_STYLES_BEGIN = 2, 6, 44, 47, 617
_ERRORS, _NUMBERS = (3, 11), (_PACKED_NUMBER, 5, 9)  # of each, the last is a formula's result


def mended_parts(archive: zipfile.ZipFile) -> dict[str, bytes]:
    widths = _padded_styles(archive)
    sheets = [n for n in archive.namelist() if n.startswith("xl/worksheets/") and n.count("/") == 2]
    return {n: shown for n in sheets if (shown := _mended(archive.read(n), widths))}


def _records(part: bytes) -> Iterator[tuple[int, int, int, int]]:
    """Each record's type, and where it starts, its content starts, and it ends."""
    at = 0
    while at < len(part):
        kind, content = _number_at(part, at)
        size, content = _number_at(part, content)
        yield kind, at, content, content + size
        at = content + size


def _number_at(part: bytes, at: int) -> tuple[int, int]:
    """Seven bits a byte, for as long as the eighth is set. Also where the number ends."""
    number = 0
    for k, byte in enumerate(part[at : at + 4]):
        number |= (byte & 127) << 7 * k
        if byte < 128:
            return number, at + k + 1
    return 0, len(part)


def _padded_styles(archive: zipfile.ZipFile) -> dict[int, int]:
    if "xl/styles.bin" not in archive.namelist():
        return {}
    part, widths, formats = archive.read("xl/styles.bin"), {}, list[int]()
    for kind, _, at, end in _records(part):
        if kind == _FORMAT:
            number, letters = struct.unpack_from("<HI", part, at)
            code = part[at + 6 : end][: 2 * letters].decode("utf-16-le", "replace")
            widths[number] = padded_width(code)
        elif kind == _CELL_STYLES_BEGIN:
            formats.clear()  # those before are named styles, which no cell points to
        elif kind == _STYLE:
            formats.append(struct.unpack_from("<H", part, at + 2)[0])
    return {style: widths[number] for style, number in enumerate(formats) if widths.get(number)}


def _mended(sheet: bytes, widths: dict[int, int]) -> bytes:
    """Empty if nothing needs mending."""
    pieces, copied = [], 0
    for kind, start, at, end in _records(sheet):
        text = ""
        if kind in _ERRORS and end <= len(sheet):
            text = ERROR_TEXTS.get(sheet[at + 8], "#N/A")
        elif widths and kind in _NUMBERS and end <= len(sheet):
            width = widths.get(int.from_bytes(sheet[at + 4 : at + 7], "little"))
            text = padded_text(_value(sheet, kind, at + 8), width) if width else ""
        if text:
            cell = sheet[at : at + 8] + struct.pack("<I", len(text)) + text.encode("utf-16-le")
            pieces += [sheet[copied:start], bytes([_TEXT, len(cell)]), cell]
            copied = end
    return b"".join([*pieces, sheet[copied:]]) if pieces else b""


def _value(sheet: bytes, kind: int, at: int) -> float:
    if kind != _PACKED_NUMBER:
        return float(struct.unpack_from("<d", sheet, at)[0])
    # An integer, or the top of a double, above two flags: hundredths, and which of the two.
    (bits,) = struct.unpack_from("<i", sheet, at)
    value = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
    return float(value / 100 if bits & 1 else value)
