"""Generated look-alikes of stock ledgers and of the exports of tills and web shops."""

import random
from datetime import date, timedelta

import numpy as np
import pytest

from inventory.errors import InputError, Question
from inventory.readers.options import ReadOptions
from inventory.readers.read import read_demand
from tests.readers.reading_helpers import assert_series, noted, read, text_file

WHOLE = {"period": "month", "partial_periods": "keep"}
NAMES = ("blue mug", "tea 250g", "gel pen", "rice 5kg")


def export(header, row, values=("", "")):
    """120 lines of 5 units, 30 for each product. Every third has the second value."""
    rng, rows = random.Random(0), [header]
    for k in range(120):
        day = date(2024, 1, 1) + timedelta(k + rng.randrange(3))
        cells = {"day": day, "sku": f"P{k % 4}", "name": NAMES[k % 4], "k": 1000 + k}
        cells |= {"value": values[k % 3 == 0], "lot": 7000 + k % 12, "stock": rng.randint(9, 99)}
        rows.append(row.format(**cells, some=f"P{k % 4}" * (k % 2 == 0)))
    return "\n".join(rows)


def total(text, **options):
    return np.nansum(read(text, **WHOLE, **options).demand)


def asked(text):
    with pytest.raises(Question) as question:
        read(text)
    return question.value


@pytest.mark.parametrize(
    ("header", "values", "beside"),
    [
        ("Process", ("Alpha", "Beta"), "Cost"),
        ("Process", ("Alpha", "Beta"), "Price,Balance"),
        ("Detalle", ("Despacho", "Merma"), "Costo"),
        ("Transaction", ("Withdrawal", "Deposit"), "Cost"),
        ("Vorgang", ("Entnahme", "Lieferung"), "Preis"),
        ("Concepto", ("Venta", "Compra"), "Precio"),
        ("Category", ("Dispensed", "Restocked"), "Price"),
        ("Description", ("Sale", "Purchase"), "Price"),
        ("Source", ("Sales order", "Purchase order"), "Price"),
        ("Nature", ("Outward", "Inward"), "Price"),
    ],
)
def test_movements_under_an_ordinary_header_are_a_question(header, values, beside):
    row = "{day},{sku},{value},5" + ",2.5" * len(beside.split(","))
    text = export(f"Date,SKU,{header},Qty,{beside}", row, values)
    assert set(asked(text).choices) == {f"{header}={value}" for value in values}
    assert total(text, where=f"{header}={values[0]}") == 400


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Qty,Cost,Category", ("Toys", "Food")),
        ("Qty,Cost,Source", ("Website", "Instagram")),
        ("Qty,Cost,Notes", ("", "gift")),
        ("Qty,Sales price,Wrapping", ("Paper", "Ribbon")),
        ("Qty dispensed,Cost,Frequency", ("OD", "BD")),
    ],
)
def test_plain_sales_ask_nothing(header, values):
    assert total(export(f"Date,SKU,{header}", "{day},{sku},5,2.5,{value}", values)) == 600


@pytest.mark.parametrize("header", ["Void?", "is_deleted"])
def test_voided_lines_are_left_out(header):
    assert total(export(f"Date,SKU,Qty,{header}", "{day},{sku},5,{value}", (False, True))) == 400


def test_flagged_returns_are_asked_about_and_taken_off():
    text = export("Date,SKU,Qty,Is return", "{day},{sku},5,{value}", (0, 1))
    assert total(text, where=asked(text).choices, demand_sign="both") == 400 - 200


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date,Item,Inwards Qty,Outwards Qty,Closing Qty", "{day},{sku},7,5,{stock}"),
        ("Date,Item,Quantity Change,Previous Qty,Quantity After", "{day},{sku},5,{stock},{stock}"),
        ("Date,Item,Quantity,UnitAmount", "{day},{sku},5,2.35"),
        ("Date,Item,Line Item Quantity,Line Item Value", "{day},{sku},5,{stock}"),
        ("Date,Item,Quantity", "{day},{sku},5 Nos"),
        ("Дата,Товар,Количество,Сумма", "{day},{sku},5,{stock}"),
        ("date/time,sku,quantity", '"{day:%b %d, %Y} 3:48:00 AM PDT",{sku},5'),
        ("date,item_name,quantity,transaction_amount", "{day},{sku},5,{lot}"),
    ],
)
def test_columns_of_ledgers_and_shops(header, row):
    portfolio = read(export(header, row), **WHOLE)
    totals = dict(zip(portfolio.skus, np.nansum(portfolio.demand, axis=1), strict=True))
    assert totals == {f"P{k}": 150 for k in range(4)}


def test_what_divides_a_named_product_is_not_its_sku_unasked():
    question = asked(export("Date,Item name,Batch,Qty", "{day},{name},{lot},5"))
    assert (question.option, question.choices) == ("sku_column", ("Item name", "Batch"))


def test_products_without_a_code_are_neither_lost_nor_given_anothers():
    text = export("Date,Item,SKU,Qty", "{day},{name},{some},5")
    assert asked(text).choices == ("Item", "SKU")
    assert total(text, sku_column="Item") == 600
    assert total(text, sku_column="SKU") == 300


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date,Transaction,Item", "{day},{k},{name}"),
        ("Date,Member number,Item", "{day},{lot},{name}"),
        ("order_id,product_id,date,price", "o{k},{sku},{day},2.35"),
    ],
)
def test_rows_without_quantities_can_be_counted(header, row):
    text = export(header, row) + "\n,"  # lines of unequal length
    question = asked(text)
    options = ReadOptions(**WHOLE).change(**{question.option: question.choices[-1]})
    reading = read_demand(text_file(text), options=options)
    assert np.nansum(reading.portfolio.demand, axis=1).tolist() == [30] * 4
    assert total(text, roles=reading.interpretation[0].roles) == 120


@pytest.mark.parametrize(
    ("header", "row"),
    [("SKU,Date", "{sku},{day}"), ("PO,SKU,Order date,Received", "{k},{sku},{day},2024-06-01")],
)
def test_lists_of_days_and_of_receipts_are_not_offered_for_counting(header, row):
    with pytest.raises(InputError, match=r"no column of quantities|looks like receipts") as refused:
        read(export(header, row))
    assert not isinstance(refused.value, Question)


@pytest.mark.parametrize(
    "text",
    [
        "Material,1,2,3 ¶ UoM,Qty,Qty,Qty ¶ 11,1,2,3 ¶ 12,4,5,6",
        "Material,202401,202402,202403 ¶ Einheit,1000 ST,1000 ST,1000 ST ¶ 11,1,2,3 ¶ 12,4,5,6",
        "Date,11,12 ¶ ,pcs,kg ¶ 2024-01,1,4 ¶ 2024-02,2,5 ¶ 2024-03,3,6",
    ],
)
def test_a_row_of_units_is_neither_a_sku_nor_part_of_one(text):
    portfolio = read(text)
    assert_series(portfolio, {"11": [1, 2, 3], "12": [4, 5, 6]})
    assert noted(portfolio, "units under the header") and not portfolio.left_out
