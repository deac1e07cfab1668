"""What no header explains is asked about, and a blank ship date marks an open line."""

import random
from datetime import date, timedelta

import numpy as np
import pytest

from inventory.errors import Question
from tests.readers.reading_helpers import noted, read
from tests.readers.test_ledgers_and_tills import WHOLE, asked, export, total

PRICES = (7, 12, 25, 149)
FIGURES = {
    "units": lambda rng, sku, k: rng.randint(0, 40),
    "slow units": lambda rng, sku, k: rng.choice([0, 0, 0, 1, 1, 2]),
    "many units": lambda rng, sku, k: rng.randint(200, 900),
    "price": lambda rng, sku, k: PRICES[sku] + (k % 24 > 15),
    "price with cents": lambda rng, sku, k: f"{PRICES[sku] + rng.random():.2f}",
    "amount": lambda rng, sku, k: PRICES[sku] * rng.randint(1, 30),
    "amount with a sign": lambda rng, sku, k: f"£{rng.randint(1, 900)}",
    "amount with no cents": lambda rng, sku, k: f"{rng.randint(1, 900)}.00",
    "customer": lambda rng, sku, k: rng.choice([104, 231, 377, 412, 590]),
    "document": lambda rng, sku, k: 200 + 7 * k + rng.randrange(5),
}


def monthly(figure, seed):
    rng = random.Random(seed)
    rows = [
        f"P{k // 24},{2023 + k % 24 // 12}-{k % 12 + 1:02},{FIGURES[figure](rng, k // 24, k)}"
        for k in range(96)
    ]
    return "\n".join(["SKU,Month,Zz", *rows])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("figure", FIGURES)
def test_a_sole_column_of_numbers_is_demand_only_if_it_moves_like_it(figure, seed):
    text = monthly(figure, seed)
    if "units" in figure:
        assert noted(read(text), "'Zz', the only such column")
    else:
        assert (asked(text).option, list(asked(text).choices)) == ("demand_column", ["Zz"])
        assert read(text, demand_column="Zz").demand.shape == (4, 24)


def test_on_order_lines_it_is_always_a_question():
    text = export("Order no,Date,SKU,Zz", "S{k},{day},{sku},{stock}")
    assert asked(text).choices[0] == "Zz"


@pytest.mark.parametrize("values", [("Uttag", "Inleverans"), (1, 2), ("Yes", "No")])
@pytest.mark.parametrize(
    ("header", "cell"),
    [("Cost", "2.5"), ("Price", "2.5"), ("Order no", "S{k}"), ("Customer/Vendor", "C{lot}")],
)
def test_movements_in_equal_lots_are_a_question(header, cell, values):
    text = export(f"Date,SKU,Rorelse,Qty,{header}", "{day},{sku},{value},5," + cell, values)
    assert set(asked(text).choices) == {f"Rorelse={value}" for value in values}
    assert total(text, where=f"Rorelse={values[0]}") == 400


@pytest.mark.parametrize("series", [("SO-", "PO-"), ("8", "4")])
def test_beside_customers_they_show_by_their_documents(series):
    def ledger(first, second):
        values = (f"Uttag,{first}", f"Inleverans,{second}")
        header = "Date,SKU,Customer,Qty,Rorelse,Order no"
        return export(header, "{day},{sku},C{lot},5,{value}{k}", values)

    assert asked(ledger(*series)).option == "where"
    assert total(ledger(series[0], series[0])) == 600


def test_many_kinds_of_movement_are_a_question():
    kinds = ["Uttag", "Inleverans", "Flytt", "Svinn", "Prov", "Montage", "Kassation", "Justering"]
    rows = [f"{date(2024, 1, 1) + timedelta(k)},P{k % 3},{kinds[k % 8]},5" for k in range(96)]
    with pytest.raises(Question) as question:
        read("\n".join(["Date,SKU,Rorelse,Qty", *rows]))
    assert len(question.value.choices) == 8


def orders(header, is_blank, blank=""):
    """One unit a day from January to June 2024."""
    days = [date(2024, 1, 1) + timedelta(k) for k in range(182)]
    rows = [
        f"S{k},{day},A,1,{blank if is_blank(k) else day + timedelta(2)}"
        for k, day in enumerate(days)
    ]
    text = "\n".join([f"Order no,Order date,SKU,Qty,{header}", *rows])
    return read(text, period_column="Order date", **WHOLE)


@pytest.mark.parametrize("blank", ["", "NULL", "00.00.0000", "1900-01-01"])
@pytest.mark.parametrize("header", ["Ship date", "ShippedDate", "Fulfilled at", "Versanddatum"])
def test_a_line_with_no_ship_date_is_open(header, blank):
    portfolio = orders(header, lambda k: k in (5, 170) or k > 178, blank)
    assert (np.nansum(portfolio.demand), np.nansum(portfolio.booked)) == (178, 4)


def test_a_ship_date_that_is_often_left_out_opens_only_the_newest_lines():
    assert np.nansum(orders("Ship date", lambda k: k % 2 or k > 178).booked) == 3


def test_a_date_that_was_only_asked_for_opens_nothing():
    assert orders("Requested ship date", lambda k: k > 178).booked is None


@pytest.mark.parametrize("header", ["Units sold", "Demand"])
def test_what_is_headed_as_sold_is_not_doubted(header):
    row, values = "S{k},{day},{sku},{value},5", ("Paper", "Ribbon")
    assert total(export(f"Order no,Date,SKU,Wrapping,{header}", row, values)) == 600
