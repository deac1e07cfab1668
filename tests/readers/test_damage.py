"""Damaged, wrong and oversized files give a result or our error, never a traceback."""

import contextlib
import io
import itertools
import random
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from inventory.errors import InputError
from inventory.readers import limits
from inventory.readers.demand import matrix
from inventory.readers.files import formats
from inventory.readers.options import ReadOptions
from inventory.readers.read import preview
from inventory.readers.read_supply import read_supply
from inventory.readers.source import Source
from inventory.readers.tidy import tidy_table
from tests.readers.reading_helpers import assert_series, noted, read, text_file

SAMPLES = sorted(
    p
    for p in (Path(__file__).parents[1] / "files").iterdir()
    if p.suffix in (".csv", ".txt", ".xlsx")
)
SIDE_TABLES = ("items", "open_orders", "receipts")
JUNK = [
    b'"',
    b"\x00",
    b"\xff",
    b",",
    b";",
    b"\n",
    b"\t",
    b"9999",
    b"-",
    b"1e999",
    b"Total",
    b"\n\n",
]


WAYS = 8


def damage(content, rng, way):
    """In the given way, and then in up to three more."""
    for each in [way, *rng.choices(range(WAYS), k=rng.randint(0, 3))]:
        at, lines = rng.randrange(len(content) + 1), content.splitlines(keepends=True)
        near_top = rng.randrange(min(len(content), 80) + 1)
        content = [
            content[:at],
            content[at:],
            content[:at] + content[at + rng.randrange(60) :],
            content[:at] + rng.choice(JUNK) + content[at:],
            content[:near_top] + rng.choice(JUNK) + content[near_top + 1 :],
            content[:at] + rng.randbytes(4) + content[at + 4 :],
            b"".join(rng.sample(lines, len(lines))),
            b"".join(lines[: rng.randint(1, 4)]),
        ][each]
    return content


def damage_inside(content, rng, way):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(stream, "w") as new:
        victim = rng.choice([name for name in old.namelist() if name.startswith("xl/")])
        for name in old.namelist():
            part = old.read(name)
            new.writestr(name, damage(part, rng, way) if name == victim else part)
    return stream.getvalue()


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_damaged_samples(sample):
    spoilers = (damage, damage_inside) if sample.suffix == ".xlsx" else (damage,)
    for spoil, way in itertools.product(spoilers, range(WAYS)):
        rng = random.Random(f"{sample.name} {spoil.__name__} {way}")
        source = Source(sample.name, spoil(sample.read_bytes(), rng, way))
        try:
            portfolio = read(source, period=rng.choice([None, None, "month", "quarter"]))
            assert tidy_table(portfolio)["demand"].notna().any()
        except InputError as error:
            assert sample.name in str(error)
            with contextlib.suppress(InputError):
                preview(source)
        if sample.stem in SIDE_TABLES:
            with contextlib.suppress(InputError):
                read_supply(["00123", "NA"], **{sample.stem: source})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\r\n , ,\r\n", "is empty"),
        (b"sku,period,demand\n", "no rows"),
        (b"%PDF-1.7 ...", "a PDF"),
        (b"<html><table>", "web page"),
        (bytes(range(256)), "not text"),
        (b"PK\x03\x04 cut off here", "cut off"),
        (b"PAR1\x15\x04 cut off here", "cut off"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"\xd0\xcf\x11\xe0 cut off here", "cut off"),
        (b'sku,month,qty\n"A,2024-01,1\nA,2024-02,2\nA,2024-03,3\n', "row 2.*quotation mark"),
        (b"sku,month,qty\nA,2024-01,1,200\nA,2024-02,2,100\nA,2024-03,3\n", "more cells"),
    ],
)
def test_wrong_files_are_named(content, message):
    with pytest.raises(InputError, match=message):
        read(Source("file.xlsx", content))


def test_a_row_with_a_stray_separator_is_not_read_shifted():
    portfolio = read("sku,2024-01,2024-02 ¶ A,1,2 ¶ B,1,200,7 ¶ C,5,6")
    assert_series(portfolio, {"A": [1, 2], "C": [5, 6]})
    assert noted(portfolio, "row 3")


@pytest.mark.parametrize("cell", ["XFD1048576", "C1048576"])
def test_a_cell_in_the_last_row_is_refused(cell):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["sku", "2024-01", "2024-02"])
        sheet.write(cell, "x")
    with pytest.raises(InputError, match=cell):
        read(Source("book.xlsx", stream.getvalue()))


@pytest.mark.parametrize(
    ("module", "limit", "name"),
    [
        (limits, "MAX_FILE_BYTES", "clean.csv"),
        (limits, "MAX_TABLE_CELLS", "clean.csv"),
        (formats, "MAX_UNPACKED_BYTES", "two_sheets.xlsx"),
        (matrix, "MAX_SKU_PERIODS", "clean.csv"),
    ],
)
def test_limits(files, monkeypatch, module, limit, name):
    monkeypatch.setattr(module, limit, 50)
    with pytest.raises(InputError, match="limit"):
        read(Source.from_path(files / name))


@pytest.mark.parametrize(
    "options",
    [
        {"period": "year"},
        {"encoding": "hex"},
        {"separator": ";;"},
        {"where": "x"},
        {"roles": {"a": "b"}},
        {"table": 0},
        {"colour": 1},
    ],
)
def test_bad_choices(options):
    with pytest.raises(InputError):
        ReadOptions(**options)


def test_a_saved_column_that_is_gone_is_named():
    with pytest.raises(InputError, match="no column 'Shipped'"):
        read(text_file("sku,month,qty ¶ A,2024-01,1"), demand_column="Shipped")
