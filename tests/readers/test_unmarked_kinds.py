"""Generated exports whose receipts, returns and cancellations have no column of types."""

import pytest

from inventory.errors import Question
from tests.readers.reading_helpers import assert_series, noted, read
from tests.readers.test_ledgers_and_tills import WHOLE, asked, export, total

SALES = "Invoice date,Customer,SKU,Qty,"
LINE = "{day},C{lot},{sku},5,{value}"


@pytest.mark.parametrize(
    ("header", "series", "kept", "left"),
    [
        ("Document No", ("SO-", "PO-"), ["SO-#"], 400),
        ("N° pièce", ("FA", "DE"), ["FA#"], 400),
        ("Reference", ("WH/OUT/", "WH/IN/"), ["WH/OUT/#"], 400),
        ("Details", ("Sold to C", "Received from V"), ["Sold #"], 400),
        ("Invoice no", ("INV", "CN"), ["INV#", "CN#"], 200),
    ],
)
def test_series_of_documents_are_a_question(header, series, kept, left):
    text, answer = export(SALES + header, LINE + "{k}", series), [f"{header}={k}" for k in kept]
    question = asked(text)
    assert sorted(question.sizes) == [(40, 200), (80, 400)]
    assert sorted(question.suggested) == sorted(answer)
    assert total(text, where=answer, demand_sign="both") == left


@pytest.mark.parametrize("series", [("LON-", "MAN-"), ("FR-", "DE-"), ("INV", "SI")])
def test_series_of_branches_are_not(series):
    assert total(export(SALES + "Invoice no", LINE + "{k}", series)) == 600


def test_an_unknown_series_in_large_lots_is_a_question():
    text = export("Date,SKU,Qty,Document no", "{day},{sku},{value}{k}", ("5,U", "60,L"))
    assert set(asked(text).choices) == {"Document no=U#", "Document no=L#"}


def test_a_vendor_in_place_of_a_customer_is_a_question():
    header, row = "Date,SKU,Qty,Customer,Supplier", "{day},{sku},5,{value}"
    text = export(header, row, ("C1,", ",V1"))
    assert total(text, where=asked(text).suggested) == 400
    assert total(export(header, row, ("C1,", "C2,V1"))) == 600


@pytest.mark.parametrize(
    ("header", "values", "left"),
    [
        ("Line Cancelled", ("No", "Yes"), 400),
        ("Cancellation reason", ("", "Too late"), 400),
        ("Cancellation reason", ("Not cancelled", "No stock"), 400),
        ("Qty Cancelled", (0, 5), 400),
        ("Qty Cancelled", (5, 7), 600),
        ("Cancel date", ("2024-12-01", ""), 600),
        ("Cancel date", ("", "2024-12-01"), 400),
    ],
)
def test_marks_of_cancelled_lines(header, values, left):
    assert total(export(SALES + header, LINE, values)) == left


def test_a_cancelled_part_is_taken_off():
    text = export(SALES + "Qty cancelled", LINE, (0, 2))
    assert noted(read(text), "40 cancelled parts")
    assert total(text) == 520
    assert total(text, ignore_column="Qty cancelled") == 600
    assert total(export(SALES + "Qty cancelled", LINE, (1, 5))) == 80 * 4
    assert total(text.replace("Qty,", "Qty shipped,")) == 600


def test_an_unexplained_column_that_parts_the_prices_is_a_question():
    header = SALES + "Mozgas,Unit price"
    text = export(header, LINE, ("Kiadas,9.50", "Bevet,6.10"))
    assert total(text, where="Mozgas=Kiadas") == 400
    assert set(asked(text).choices) == {"Mozgas=Kiadas", "Mozgas=Bevet"}
    assert total(export(header, LINE, ("Papir,9.50", "Szalag,9.00"))) == 600


def test_long_serial_numbers_are_no_kinds_of_movement():
    text = export("Date,SKU,Qty,Surgery", "{day},{sku},5,{value}", ("Y10001", "Y10002"))
    assert total(text) == 600


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Remarks", ("", "Order cancelled")),
        ("Segno", ("-", "+")),
        ("Return?", ("N", "Y")),
        ("is_valid", ("true", "false")),
        ("Ruch", ("Wydanie", "Dostawa")),
    ],
)
def test_other_marks_are_a_question(header, values):
    text = export(SALES + header, LINE, values)
    assert set(asked(text).choices) == {f"{header}={value}" for value in values}
    assert total(text, where=f"{header}={values[0]}") == 400


def test_an_unexplained_column_in_a_list_of_sales_is_named():
    assert noted(read(export(SALES + "Mozgas", LINE, ("Kiadas", "Bevet"))), "'Mozgas' ('Bevet'")
    assert not noted(read(export(SALES + "Incoterm", LINE, ("EXW", "DAP"))), "Incoterm")


@pytest.mark.parametrize(("header", "left"), [("Net amount", 360), ("Profit", 440)])
def test_quantities_take_the_sign_of_the_amount(header, left):
    row, values = "{day},S{k},{sku},{value}", ("5,12.50", "1,-2.50")
    assert total(export(f"Date,Invoice no,SKU,Qty,{header}", row, values)) == left


def test_a_few_large_receipts_are_not_returns():
    def ledger(inward):
        rows = [f"M{k},2024-01-{k + 1:02},A,{-10 if k else inward}" for k in range(30)]
        return "\n".join(["Document no,Date,SKU,Qty", *rows])

    assert asked(ledger(60)).option == "demand_sign"
    assert total(ledger(20)) == 270


def test_movements_across_a_wide_table_are_not_skus():
    text = "Item,Flow,Jan-24,Feb-24 ¶ A,Inn,50,0 ¶ A,Ut,4,5 ¶ B,Inn,0,50 ¶ B,Ut,6,7"
    assert asked(text).choices == ("Flow=Inn", "Flow=Ut")
    assert_series(read(text, where="Flow=Ut"), {"A": [4, 5], "B": [6, 7]})


def test_a_prefix_of_every_header_is_no_period():
    text = export("D2_DOC,D2_EMISSAO,D2_COD,D2_QUANT,D2_TOTAL", "{k},{day},{sku},5,{stock}.50")
    assert total(text, sku_column="D2_COD", demand_column="D2_QUANT") == 600


def test_a_running_number_is_not_the_date_beside_one_written_in_full():
    text = export("Zdoc,Zday,SKU,Qty", "5{k},{day},{sku},5").replace("-", "")
    assert total(text) == 600
    assert read(text, **WHOLE).periods == 4


def test_ten_days_are_not_ten_months():
    rows = [f"S{day},{day:02}/06/2024,A,1" for day in range(1, 11)]
    with pytest.raises(Question, match="Which comes first"):
        read("\n".join(["Order no,Date,SKU,Qty", *rows]), **WHOLE)
