"""Rewrites an ods file's errors and zero-padded numbers as the texts that it shows for them."""

import re
import zipfile

# A cell that shows an error or a leading zero. A comment can stand before what it shows.
_CELL = re.compile(
    rb"<table:table-cell\b([^>]*)(?<!/)>\s*"
    rb"(?:<office:annotation\b(?>.*?</office:annotation>)\s*)?"
    rb"<text:p>(#[^<]*|Err:\d+|0\d+)</text:p>",
    re.S,
)
_VALUE = re.compile(rb"""\s(?:office|calcext):(?:\w+-)?value(?:-type)?=(?:"[^"]*"|'[^']*')""")
_NUMBER = re.compile(rb"""office:value=["'](\d+)(?:\.0+)?["']""")
_MAY_FAIL = re.compile(rb"""table:formula=|value-type=["']error""")


def mended_parts(archive: zipfile.ZipFile) -> dict[str, bytes]:
    content = archive.read("content.xml")
    shown = _CELL.sub(_as_text, content)
    return {"content.xml": shown} if shown != content else {}


def _as_text(cell: re.Match[bytes]) -> bytes:
    attributes, shown = cell.groups()
    if shown.isdigit():
        number = _NUMBER.search(attributes)
        needed = number is not None and number[1].zfill(len(shown)) == shown
    else:
        # Older programs give an error the value 0. "###" is only a column that is too narrow.
        needed = bool(shown.strip(b"#") and _MAY_FAIL.search(attributes))
    if not needed:
        return cell[0]
    kept = _VALUE.sub(b"", attributes)
    return b'<table:table-cell%s office:value-type="string"><text:p>%s</text:p>' % (kept, shown)
