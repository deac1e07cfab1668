"""Roles are weighed by what the cells show, and what is not demand is kept out of it."""

import io
import random
import zipfile
from datetime import date, timedelta

import pytest
import xlsxwriter

from inventory.errors import InputError, Question
from inventory.readers.options import ReadOptions
from inventory.readers.read import read_demand
from inventory.readers.source import Source
from tests.readers.reading_helpers import NAN, assert_series, noted, read, text_file, workbook
from tests.readers.test_exports import BY_MONTH, DAYS, DEMAND, MONTHS, long

WIDE = [["SKU", *MONTHS], *([sku, *row] for sku, row in DEMAND.items())]


def ledger(header, values, lot=1, sign=1):
    """Sixty lines. A third have the second value, and `lot` times the quantity."""
    rng, rows = random.Random(0), [f"Order no,Date,SKU,Qty,{header}"]
    for k in range(60):
        other, quantity = k % 3 == 0, rng.randint(5, 9)
        day = date(2024, 1, 1) + timedelta(k)
        rows += [
            f"S{k},{day},{'AB'[k % 2]},{quantity * (lot * sign if other else 1)},{values[other]}"
        ]
    return "\n".join(rows)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date,Sold-to,Product,Shipped", "{at},330000001{step},{sku},{qty}"),
        ("Date,Sales ledger,Product,Shipped", "{at},330000001{step},{sku},{qty}"),
        ("Date,Sold by,Product,Qty", "{at},{step},{sku},{qty}"),
        ("Date,Reference,Material,Qty", "{at},88{step},{sku},{qty}"),
        ("Date,Reference,Thing,Qty", "{at},R{step},{sku},{qty}"),
        ("Date,Buyer,Thing,Qty", "{at},Zed{line},{sku},{qty}"),
        ("Date,Name,Thing,Qty", "{at},Maria {sku}son,{sku},{qty}"),
        ("Date,Name,Item purchased,Qty", "{at},Zed Q{sku},{sku},{qty}"),
        ("Date,Gender,Product line,Qty", "{at},G{step},{sku},{qty}"),
        ("Date,Material,Consumption,Unrestricted", "{at},{sku},{qty},9"),
        ("Date,Item,In Qty,Out Qty,Balance", "{at},{sku},77,{qty},9"),
    ],
)
def test_codes_and_people_are_neither_quantity_nor_sku(header, row):
    assert_series(read(long(header, row, DAYS), **BY_MONTH), DEMAND)


@pytest.mark.parametrize(
    ("header", "row", "option"),
    [
        ("SKU,Month,Zz", "{sku},{at},330000001{step}", "demand_column"),
        ("SKU,Month,Amount", "{sku},{at},{qty}.25", "demand_column"),
        ("SKU,Month,Sales office,Ilość", "{sku},{at},{step},{qty}", "demand_column"),
        ("Customer,Month,Qty", "{sku},{at},{qty}", "sku_column"),
        ("Zz,Month,Qty", "Maria {sku}son,{at},{qty}", "sku_column"),
        ("Name,Month,Qty", "Zed {sku}son,{at},{qty}", "sku_column"),
        ("SKU,Zz,Month,Qty", "{sku},N,{at},{qty}\n{sku},Q,{at},1", "sku_column"),
    ],
)
def test_a_reading_that_is_not_clearly_ahead_is_a_question(header, row, option):
    with pytest.raises(Question) as asked:
        read(long(header, row))
    assert asked.value.option == option


def test_units_cancelled_in_a_month_do_not_cancel_its_sales():
    assert_series(read(long("SKU,Month,Sales,Cancelled", "{sku},{at},{qty},{step}")), DEMAND)
    assert read("SKU,Month,Sales,Cancelled ¶ A,Jan-24,5,0 ¶ A,Feb-24,6,1").periods == 2


def test_large_steady_quantities_are_believed_under_their_header():
    text = long("SKU,Month,Demand", "{sku},{at},100000{step}")
    assert read(text).demand[0].tolist() == [1_000_001, 1_000_002, 1_000_003]


@pytest.mark.parametrize(
    "text",
    [
        ledger("Rorelse", ("Uttag", "Inleverans"), sign=-1),
        ledger("Rorelse", ("Uttag", "Inleverans"), lot=6),
        ledger("Rorelse", ("U", "I")),
        ledger("Flow", ("Sale", "Receipt")),
        ledger("Status", ("Klar", "Avbruten")),
    ],
    ids=["signs", "sizes", "codes", "words", "header"],
)
def test_a_column_of_kinds_is_a_question_in_any_language(text):
    with pytest.raises(Question) as asked:
        read(text)
    assert [size.rows for size in asked.value.sizes] == [20, 40]
    reading = read_demand(text_file(text), options=ReadOptions(where=asked.value.choices[1]))
    kept, gone = asked.value.sizes[1], asked.value.sizes[0]
    assert reading.portfolio.demand[reading.portfolio.demand > 0].sum() == kept.total
    assert reading.omitted[0][1:] == (20, abs(gone.total))


@pytest.mark.parametrize(
    "text",
    [
        ledger("Payment type", ("Cash", "Transfer")),
        ledger("Customer type", ("Shop", "Trade"), lot=6),
        ledger("Carrier", ("DHL", "UPS")),
        ledger("Type", ("Cash", "Transfer")),
        ledger("Order type", ("Dine in", "Delivery")),
        ledger("Status", ("Paid", "Awaiting payment")),
        ledger("ship-state", ("KA", "IN")),
        ledger("Wrapping", ("Paper", "Ribbon")).replace("Order no", "Invoice no"),
        ledger("State", ("OH", "IN")),
        ledger("Status", ("Shipped", "Delivered")),
        ledger("Type", ("Invoice", "Sales Receipt")),
        ledger("Type", ("Sale", "Return"), lot=0.2, sign=-1),
    ],
    ids=lambda text: text.split("\n")[0].split(",")[-1],
)
def test_columns_that_only_sort_the_sales_ask_nothing(text):
    total = sum(float(row.split(",")[3]) for row in text.split("\n")[1:])
    demand = read(text).demand
    assert demand[demand == demand].sum() == pytest.approx(total)


@pytest.mark.parametrize(
    "word", ["Cancelled", "canceled", "VOID", "Storniert", "Annulée", "Anulado"]
)
@pytest.mark.parametrize("header", ["Status", "Zz"])
def test_cancelled_lines_are_left_out_and_counted(header, word):
    text = long(f"Order No,Item,Date,Qty,{header}", "9{line},{sku},{at},{qty},Shipped", DAYS)
    source = text_file(f"{text}\n99,A,2/21/2024,500,{word}\n98,,2/21/2024,7,Shipped")
    reading = read_demand(source, options=ReadOptions(**BY_MONTH))
    assert_series(reading.portfolio, DEMAND)
    assert reading.omitted == (("Cancelled order lines", 1, 500), ("Rows with no SKU", 1, 7))


def test_returns_without_a_sign_are_taken_off_once_chosen():
    text = long("Order No,Item,Date,Qty,Type", "9{line},{sku},{at},{qty},Sale", DAYS)
    text += "\n99,A,2/21/2024,5,Return"
    with pytest.raises(Question):
        read(text)
    both = read(text, where=["Type=Sale", "Type=Return"], **BY_MONTH)
    assert_series(both, DEMAND | {"A": [10, 15, 30]})


def test_movements_both_ways_with_no_column_of_kinds():
    text = long("Order No,Item,Date,Qty", "9{line},{sku},{at},-{qty}\n8{line},{sku},{at},12", DAYS)
    with pytest.raises(Question) as asked:
        read(text)
    assert asked.value.sizes == ((6, -75), (6, 72), (12, -3))
    assert_series(read(text, demand_sign="negative", **BY_MONTH), DEMAND)
    assert read(text, demand_sign="both", **BY_MONTH).demand[1].tolist() == [8, 7, 6]


@pytest.mark.parametrize("names", [("A", "B"), ("F", "G"), ("Sales", "North")])
def test_a_name_does_not_decide_between_sheets_with_the_same_columns(names):
    with pytest.raises(Question) as asked:
        read(workbook(dict.fromkeys(names, WIDE)))
    assert asked.value.choices == names
    assert_series(read(workbook({names[0]: WIDE[:2], names[1]: WIDE[::2]})), DEMAND)


@pytest.mark.parametrize(
    "other",
    [
        {"Forecast": [["Family", *MONTHS], ["Tools", 1, 2, 3]]},
        {"Forecast": [["SKU", "P1", "P2", "P3"], ["A", 1, 2, 3]]},
        {"Forecast": [["SKU", "Jan-20", "Feb-20"], ["A", 1, 2]]},
        {"Forecast": [["SKU", "Month", "Forecast"], ["A", "Jan-24", 1], ["A", "Jan-24", 2]]},
        {"Notes": [["x"], *[[]] * 60_000, [*[None] * 99, "stray"]]},
    ],
)
def test_an_unusable_sheet_does_not_block_the_demand(other):
    portfolio = read(workbook({"Data": WIDE} | other))
    assert_series(portfolio, DEMAND)
    assert not portfolio.has_forecasts
    assert noted(portfolio, "was not used") or noted(portfolio, "passed over")


def test_a_sheet_that_was_asked_for_must_be_usable():
    book = workbook({"Data": WIDE, "Forecast": [["Family", *MONTHS], ["Tools", 1, 2, 3]]})
    with pytest.raises(InputError, match="no forecast is for a SKU"):
        read(book, forecast_sheet="Forecast")


def rewritten(book, part, change):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book.content)) as old, zipfile.ZipFile(stream, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith(part) else old.read(name))
    return Source(book.name, stream.getvalue())


def test_a_damaged_sheet_blocks_only_if_it_may_be_the_demand():
    def spoilt(sheets):
        return rewritten(
            workbook(sheets), "sheet2.xml", lambda xml: xml.replace(b'r="A1"', b'r="!"')
        )

    assert_series(read(spoilt({"Data": WIDE, "Notes": WIDE})), DEMAND)
    with pytest.raises(InputError, match="'Sales' is damaged"):
        read(spoilt({"Data": WIDE, "Sales": WIDE}))


def test_rows_and_cells_numbered_from_zero():
    def from_zero(xml):
        for row in (1, 2, 3):
            for letter in ("", *"ABCD"):
                xml = xml.replace(f'r="{letter}{row}"'.encode(), f'r="{letter}{row - 1}"'.encode())
        return xml

    assert_series(read(rewritten(workbook({"S": WIDE}), "sheet1.xml", from_zero)), DEMAND)


def test_errors_stay_unknown_and_padded_numbers_keep_their_zeros():
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet, padded = book.add_worksheet(), book.add_format({"num_format": "000000"})
        sheet.write_row(0, 0, ["SKU", *MONTHS, "Apr-24"])
        sheet.write_column(1, 0, [123, "X-1"], padded)
        sheet.write_formula(3, 0, "=A2+1", padded, 124)
        for row in (1, 2, 3):
            sheet.write_row(row, 1, [5, None, None, 7 + row])
        sheet.write_formula(1, 2, "=NA()", None, "#N/A")
        sheet.write_formula(2, 2, "=1/0", None, "#DIV/0!")
        sheet.write_formula(3, 2, "=2+2", None, 4)
    portfolio = read(Source("book.xlsx", stream.getvalue()), gaps="zero")
    expected = {"000123": [5, NAN, 0, 8], "X-1": [5, NAN, 0, 9], "000124": [5, 4, 0, 10]}
    assert_series(portfolio, expected)


def test_an_error_in_a_line_makes_its_period_unknown_and_is_no_sku():
    text = long("Order No,Item,Date,Qty", "9{line},{sku},{at},{qty}", DAYS)
    text += "\n99,A,2/21/2024,#VALUE!\n98,#N/A,2/21/2024,3"
    assert_series(read(text, gaps="zero", **BY_MONTH), DEMAND | {"A": [10, NAN, 30]})


def test_kinds_of_movement_in_one_period_can_be_chosen_and_added_up():
    sizes = {"Z1": 1, "Z2": 10, "Z9": 100}
    rows = [
        f"{sku},2024-0{month}-01,{kind},{month * size}"
        for month in (1, 2, 3)
        for sku in "AB"
        for kind, size in sizes.items()
    ]
    text = "\n".join(["Item,Date,Movement type,Quantity", *rows])
    with pytest.raises(Question) as first:
        read(text)
    assert list(first.value.choices) == [f"Movement type={kind}" for kind in sizes]
    where = list(first.value.choices[:2])
    with pytest.raises(Question) as second:
        read(text, where=where)
    assert (second.value.option, list(second.value.choices)) == ("repeated_rows", ["add"])
    added = read(text, where=where, repeated_rows="add")
    assert_series(added, {"A": [11, 22, 33], "B": [11, 22, 33]})
