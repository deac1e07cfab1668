"""Tells a file's format from its content, since names are often wrong."""

import gzip
import io
import zipfile
import zlib
from typing import IO, NamedTuple

import pandas as pd

from inventory.errors import InputError
from inventory.readers.files.delimited import read_delimited
from inventory.readers.files.frames import read_frame, read_parquet
from inventory.readers.files.grid import Grid
from inventory.readers.limits import MAX_UNPACKED_BYTES, check_size
from inventory.readers.options import ReadOptions
from inventory.readers.source import Source

_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"{\\rtf": "a text document",
    b"SQLite format": "a database",
    b"7z\xbc\xaf": "an archive",
    b"Rar!": "an archive",
}
_OLE = b"\xd0\xcf\x11\xe0"
_UNPACKING_ERRORS = (
    zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError, OverflowError,
)  # fmt: skip


class Book(NamedTuple):
    grids: list[Grid]
    sheets: tuple[str, ...] = ()
    unread: tuple[InputError, ...] = ()  # why some sheets have no grid


def may_have_sheets(source: Source) -> bool:
    return source.content.startswith((b"PK\x03\x04", b"PK\x05\x06", _OLE))


def open_source(
    source: Source | pd.DataFrame, options: ReadOptions, frame_name: str = "The table"
) -> Book:
    if isinstance(source, pd.DataFrame):
        return Book([read_frame(source, frame_name)])
    if not isinstance(source, Source):
        raise InputError(f"A table must be a file or a DataFrame, not {type(source).__name__}.")
    name, content = source.name, source.content
    check_size(name, len(content))
    if not content:
        raise InputError(f"{name} is empty. Export it again.")
    for mark, kind in _OTHER_FORMATS.items():
        if content.startswith(mark):
            raise InputError(f"{name} is {kind}, not a table. Export the table as CSV or xlsx.")
    if content.startswith(b"PAR1\x15") or content[:4] == content[-4:] == b"PAR1":
        return Book([read_parquet(name, content)])
    if may_have_sheets(source):
        return _open_container(name, content, options)
    if content.startswith(b"\x1f\x8b"):
        content = _unpack(name, gzip.GzipFile(fileobj=io.BytesIO(content)))
    return Book([read_delimited(name, content, options)])


def _open_container(name: str, content: bytes, options: ReadOptions) -> Book:
    from inventory.readers.files.workbook import damaged, protected, read_workbook

    if content.startswith(_OLE):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise protected(name)
        return Book(*read_workbook(name, content, None, options))
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except _UNPACKING_ERRORS:
        raise damaged(name) from None
    parts = [p for p in archive.infolist() if p.file_size and not p.filename.startswith("__MACOSX")]
    names = {part.filename for part in parts}
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        raise _too_large(name)
    if any(part.flag_bits & 1 for part in parts) or "encrypted-package" in names:
        raise protected(name)
    if names & {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}:
        return Book(*read_workbook(name, content, archive, options))
    if len(parts) != 1 or not parts[0].filename.lower().endswith((".csv", ".tsv", ".txt")):
        raise InputError(
            f"{name} is an archive or a document, not a workbook. Give the table itself, as CSV "
            "or xlsx."
        )
    try:
        stream = archive.open(parts[0])
    except _UNPACKING_ERRORS:
        raise damaged(name) from None
    return Book([read_delimited(name, _unpack(name, stream), options)])


def _unpack(name: str, stream: IO[bytes] | gzip.GzipFile) -> bytes:
    """Measures first, so that an oversized file is refused before its memory is taken."""
    size = 0
    try:
        while size <= MAX_UNPACKED_BYTES and (chunk := stream.read(1 << 22)):
            size += len(chunk)
        if size <= MAX_UNPACKED_BYTES:
            stream.seek(0)
            return stream.read()
    except _UNPACKING_ERRORS:
        raise InputError(f"{name} is damaged or cut off. Download it again.") from None
    raise _too_large(name)


def _too_large(name: str) -> InputError:
    return InputError(
        f"{name} unpacks to more than the limit of {MAX_UNPACKED_BYTES // 1024**3} GB. Save only "
        "the table that is needed, or split it by SKU."
    )
