"""Columns that say some of a list of sales is not demand, and headers that scale it."""

import numpy as np
import pandas as pd
import pytest

from inventory.errors import Question
from tests.readers.reading_helpers import noted, read


def sales(headers, usual, rare, quantity="Qty"):
    """Sixty invoices of 10 units, of which every sixth has `rare` under the last headers."""
    rows = [
        f"{7000 + k},{day:%F},{'AB'[k % 5 > 2]},10,{usual if k % 6 else rare}"
        for k, day in enumerate(pd.date_range("2024-01-01", periods=60))
    ]
    return "\n".join([f"Invoice no,Date,Item,{quantity},{headers}", *rows])


def total(text, **options):
    return np.nansum(read(text, **options).demand)


@pytest.mark.parametrize("header", ["Qty returned", "Returned", "Return units", "Retourenmenge"])
def test_a_lines_returned_units_are_taken_off(header):
    text = sales(header, 0, 4)
    assert total(text) == 560
    assert noted(read(text), f"have '{header}' ignored")
    assert total(text, ignore_column=header) == 600


def test_returned_and_cancelled_parts_are_both_taken_off():
    assert total(sales("Qty returned,Qty cancelled", "0,0", "4,3")) == 530


def test_money_and_net_quantities_are_left_alone():
    assert total(sales("Returns value", 0, 4)) == 600
    assert total(sales("Qty returned", 0, 4, "Net qty")) == 600


@pytest.mark.parametrize(
    "text",
    [
        sales("Returns", 0, 40),
        sales("Returns", 0, 1),
        "SKU,Month,Demand,Returns ¶ A,2024-01,400,3 ¶ A,2024-02,200,0",
    ],
    ids=["more than the line", "marks", "by period"],
)
def test_returns_that_cannot_be_placed_are_named(text):
    assert total(text) == 600
    assert noted(read(text), "was not taken off")


@pytest.mark.parametrize(
    ("header", "usual", "rare"),
    [
        ("Reversed", "No", "Yes"),
        ("Is reversed", "0", "1"),
        ("Test order", "", "X"),
        ("Intercompany", "N", "Y"),
        ("Doc class", "Invoice", "Pro forma"),
        ("Class", "Invoice", "Proforma invoice"),
        ("Paper", "Invoice", "Loan slip"),
    ],
)
def test_lines_marked_as_something_else_are_a_question(header, usual, rare):
    text = sales(header, usual, rare)
    with pytest.raises(Question) as asked:
        read(text)
    assert asked.value.suggested == (f"{header}={usual}",)
    assert total(text, where=asked.value.suggested) == 500


@pytest.mark.parametrize(
    ("header", "usual", "rare"),
    [("Reversed", "No", "No"), ("Printed", "No", "Yes"), ("Settled by", "Invoice", "Card")],
)
def test_other_marks_are_no_question(header, usual, rare):
    assert total(sales(header, usual, rare)) == 600


@pytest.mark.parametrize(
    ("header", "scale"),
    [
        ("Units ('000)", "thousands"),
        ("Qty (000s)", "thousands"),
        ("Qty (k)", "thousands"),
        ("Demand x1000", "thousands"),
        ("Menge in Tsd.", "thousands"),
        ("Units (millions)", "millions"),
        ("Qty 2000", None),
        ("Qty (kg)", None),
    ],
)
def test_a_scale_in_the_header_is_said(header, scale):
    portfolio = read(f"SKU,Month,{header} ¶ A,2024-01,1.5 ¶ A,2024-02,2", demand_column=header)
    assert portfolio.demand.tolist() == [[1.5, 2]]
    assert noted(portfolio, f"the figures are in {scale or ''}") == bool(scale)


def test_a_scale_in_the_title_is_said():
    text = "Sales in thousands ¶  ¶ SKU,Jan 2024,Feb 2024 ¶ A,1.5,2 ¶ B,3,4"
    assert noted(read(text), "the figures are in thousands")
