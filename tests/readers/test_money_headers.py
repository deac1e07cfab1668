"""Money in thousands, and the currency of the totals."""

import pytest

from inventory.pipeline.item_master import ItemMaster
from inventory.project.basics import _currency
from tests.factories import steady
from tests.readers.supply_helpers import item, read


@pytest.mark.parametrize(
    ("header", "cost", "currency"),
    [
        ("Unit cost (k€)", 2500, "EUR"),
        ("Unit cost kEUR", 2500, "EUR"),
        ("Einkaufspreis (TEUR)", 2500, "EUR"),
        ("Unit cost (£'000)", 2500, "GBP"),
        ("Unit cost ($k)", 2500, "$"),
        ("Unit cost (thousands)", 2500, ""),
        ("Unit cost (M€)", 2_500_000, "EUR"),
        ("Unit cost EUR", 2.5, "EUR"),
        ("Unit cost DKK", 2.5, "DKK"),
        ("Price per 1,000 EUR", 0.0025, "EUR"),
        ("Price per thousand", 0.0025, ""),
    ],
)
def test_money_in_thousands(header, cost, currency):
    supply = read(f'SKU,"{header}" ¶ A,2.5 ¶ B,4.25')
    assert (item(supply)["unit_cost"], item(supply)["currency"]) == (cost, currency)
    assert any("multiplied" in note for note in supply.notes) == (cost > 2.5)


def test_a_minimum_value_in_thousands():
    supply = read("SKU,Supplier,Minimum order value (k€) ¶ A,North,1.5")
    assert item(supply)["min_order_value"] == 1500


@pytest.mark.parametrize(
    ("other", "chosen", "currency"),
    [
        ("USD,0.9", "£", "EUR"),
        ("GBP,1.2", "£", "EUR"),
        ("USD,0.9", "€", "€"),
        ("GBP,", "£", "£"),
        ("USD,1", "£", "£"),
    ],
)
def test_totals_are_in_the_currency_whose_rate_is_one(other, chosen, currency):
    supply = read(f"SKU,Unit cost,Currency,Exchange rate ¶ A,10,EUR,1 ¶ B,10,{other}")
    assert ItemMaster.of(supply, steady("A", "B").calendar, chosen).currency == currency
    assert _currency(supply.items, chosen) == currency
