"""In every format of workbook, an error is unknown and a number shown as 000123 keeps its zeros."""

import io
import shutil
import struct
import subprocess
import zipfile

import pytest
import xlsxwriter

from inventory.errors import InputError
from inventory.readers.source import Source
from tests.needs import lacking
from tests.readers.reading_helpers import NAN, assert_series, read

HEADER = ["SKU", "Jan-24", "Feb-24", "Mar-24", "Apr-24"]
EXPECTED = {"000123": [5, NAN, 0, 8], "45": [5, 4, 0, 9], "000124": [5, 4, 0, NAN]}


@pytest.fixture(scope="module")
def converted(tmp_path_factory):
    """The table starts at C3, and its last cell is an error."""
    if not shutil.which("soffice"):
        lacking("LibreOffice, which writes these formats, is not installed")
    folder = tmp_path_factory.mktemp("formats")
    with xlsxwriter.Workbook(folder / "book.xlsx") as book:
        sheet, padded = book.add_worksheet(), book.add_format({"num_format": "000000"})
        sheet.write_row("C3", HEADER)
        sheet.write_row("C4", [123, 5, None, None, 8])
        sheet.write_row("C5", [45, 5, 4, None, 9])
        sheet.write_row("C6", [None, 5, 4])
        sheet.write("C4", 123, padded)
        sheet.write_comment("C4", "A comment\non two lines")
        sheet.write_formula("C6", "=C4+1", padded, 124)
        sheet.write_formula("E4", "=NA()", None, "#N/A")
        sheet.write_formula("G6", "=1/0", None, "#DIV/0!")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    for ending in ("xls", "ods"):
        convert = ["--headless", "--convert-to", ending, "--outdir", folder, folder / "book.xlsx"]
        subprocess.run(["soffice", profile, *convert], check=True)
    return folder


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_as_a_spreadsheet_saves_them(converted, ending):
    assert_series(read(Source.from_path(converted / f"book.{ending}"), gaps="zero"), EXPECTED)


def test_an_xls_that_hides_its_errors_has_no_blanks_filled(converted, tmp_path, monkeypatch):
    (tmp_path / "xlrd.py").write_text("def open_workbook(**options): raise ValueError")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    source = Source.from_path(converted / "book.xls")
    assert read(source).demand[1, 0] == 5
    with pytest.raises(InputError, match="Save it as xlsx"):
        read(source, gaps="zero")


def zipped(name, parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for part, content in parts.items():
            archive.writestr(part, content)
    return Source(name, stream.getvalue())


@pytest.mark.parametrize(
    "attributes",
    [
        'office:value-type="error" office:string-value="#N/A"',
        'table:formula="of:=NA()" office:value-type="float" office:value="0"',
    ],
    ids=["as an error", "with the value 0"],
)
def test_other_ways_to_write_an_error_in_ods(converted, attributes):
    with zipfile.ZipFile(converted / "book.ods") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    before, shown, after = parts["content.xml"].decode().partition("><text:p>#N/A")
    assert shown
    start = before.rpartition("<table:table-cell")[0]
    parts["content.xml"] = f"{start}<table:table-cell {attributes}{shown}{after}"
    assert_series(read(zipped("book.ods", parts), gaps="zero"), EXPECTED)


def record(kind, content=b""):
    assert len(content) < 128
    head = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]
    return bytes([*head, len(content)]) + content


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb(rows):
    """Cells are a record's type, a style and the value's bytes. Style 1 shows six digits."""
    cells = b"".join(
        record(0, struct.pack("<I", k) + bytes(13))
        + b"".join(
            record(cell[0], struct.pack("<II", at, cell[1]) + cell[2])
            for at, cell in enumerate(row)
            if cell
        )
        for k, row in enumerate(rows)
    )
    box = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(HEADER) - 1))
    general, padded = (record(47, struct.pack("<HH", 0, number) + bytes(12)) for number in (0, 164))
    styles = [
        record(615, struct.pack("<I", 1)), record(44, struct.pack("<H", 164) + wide("000000")),
        record(616), record(626, struct.pack("<I", 1)), general, record(627),
        record(617, struct.pack("<I", 2)), general, padded, record(618),
    ]  # fmt: skip
    sheet = record(156, struct.pack("<II", 0, 1) + wide("rId1") + wide("Sales"))
    link = '<Relationship Id="rId1" Target="worksheets/sheet1.bin" Type="worksheet"/>'
    main = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"
    root = f'<Relationship Id="rId1" Target="xl/workbook.bin" Type="{main}"/>'
    parts = {
        "_rels/.rels": f"<Relationships>{root}</Relationships>",
        "xl/workbook.bin": record(131) + record(143) + sheet + record(144) + record(132),
        "xl/_rels/workbook.bin.rels": f"<Relationships>{link}</Relationships>",
        "xl/styles.bin": b"".join(styles),
        "xl/worksheets/sheet1.bin": record(129) + box + record(145) + cells + record(146),
    }
    return zipped("book.xlsb", parts)


def real(value, style=0):
    return 5, style, struct.pack("<d", value)


@pytest.mark.parametrize(
    "code",
    [
        real(123, 1),
        (2, 1, struct.pack("<i", 123 << 2 | 2)),
        (2, 1, struct.pack("<i", 12300 << 2 | 3)),
        (2, 1, struct.pack("<d", 123)[4:]),
    ],
    ids=["double", "integer", "hundredths", "short double"],
)
def test_xlsb(code):
    formula = bytes(10)
    rows = [
        [(6, 0, wide(text)) for text in HEADER],
        [code, real(5), (3, 0, b"\x2a"), None, real(8)],
        [real(45), real(5), real(4), None, real(9)],
        [(9, 1, real(124)[2] + formula), real(5), real(4), None, (11, 0, b"\x07" + formula)],
    ]
    assert_series(read(xlsb(rows), gaps="zero"), EXPECTED)


def test_a_damaged_xlsb_gets_a_message():
    with pytest.raises(InputError, match="damaged"):
        read(xlsb([[(3, 0, b"")], [(5, 1, b"")]]))
