"""A supplier's terms, and the weights and volumes that fill its containers."""

import numpy as np
import pytest

from inventory.readers.read_supply import read_supply
from tests.factories import csv_file


def read(**columns):
    table = {"SKU": ["A"], "Supplier": ["S"]} | {name: [cell] for name, cell in columns.items()}
    return read_supply(["A"], items=csv_file("items.csv", table)).supply


@pytest.mark.parametrize(
    ("columns", "name", "value"),
    [
        ({"Weight (kg)": 2}, "unit_weight", 2),
        ({"Unit weight (g)": 250}, "unit_weight", 0.25),
        ({"Weight": "10 lb"}, "unit_weight", 4.5359237),
        ({"Net weight": 1, "Gross weight": 2, "Weight unit": "G"}, "unit_weight", 0.002),
        ({"Bruttogewicht": 3, "Gewichtseinheit": "KG"}, "unit_weight", 3),
        ({"Poids unitaire (kg)": 3}, "unit_weight", 3),
        ({"Peso bruto": 3}, "unit_weight", 3),
        ({"Case weight (kg)": 6, "Pack size": 12}, "unit_weight", 0.5),
        ({"Weight per carton": 6, "Pack size": 12}, "unit_weight", 0.5),
        ({"Case weight (kg)": 6}, "unit_weight", np.nan),
        ({"Weight": "3 stone"}, "unit_weight", np.nan),
        ({"Weight (kg)": 2, "Weight (lb)": 4.4}, "unit_weight", 2),
        ({"Total weight": 900, "On hand": 1}, "unit_weight", np.nan),
        ({"Volume (m³)": 0.2}, "unit_volume", 0.2),
        ({"CBM": 0.2}, "unit_volume", 0.2),
        ({"Volume (in³)": 1000}, "unit_volume", 0.016387064),
        ({"Unit volume": "500 cm3"}, "unit_volume", 0.0005),
        ({"Volumen": 2, "Volumeneinheit": "L"}, "unit_volume", 0.002),
        ({"Annual volume": 900, "On hand": 1}, "unit_volume", np.nan),
        ({"Container max weight (t)": 26}, "container_weight", 26_000),
        ({"Container capacity (kg)": 900}, "container_weight", 900),
        ({"Max payload": "24 t"}, "container_weight", 24_000),
        ({"Nutzlast (kg)": 900}, "container_weight", 900),
        ({"Container volume (m3)": 33}, "container_volume", 33),
        ({"Container CBM": 67}, "container_volume", 67),
        ({"Truck capacity (cu ft)": 1000}, "container_volume", 28.316846592),
        ({"Wt/unit (lb)": 10}, "unit_weight", 4.5359237),
        ({"Gewicht/Stk. (kg)": 2}, "unit_weight", 2),
        ({"Kg/pc": 2}, "unit_weight", 2),
        ({"m3/unit": 0.2}, "unit_volume", 0.2),
        ({"Weight (mg)": 500}, "unit_weight", 0.0005),
        ({"Weight (gross)": 2}, "unit_weight", 2),
        ({"Weight (per case)": 6, "Pack size": 12}, "unit_weight", 0.5),
        ({"Weight (cwt)": 2}, "unit_weight", np.nan),
        ({"Volume (gal)": 2}, "unit_volume", np.nan),
        ({"Truck weight tons": 22}, "container_weight", np.nan),
        ({"Container (metric tons)": 22}, "container_weight", 22_000),
        ({"Container (short tons)": 10}, "container_weight", 9071.8474),
        ({"Container tare weight": 2300, "On hand": 1}, "container_weight", np.nan),
        ({"Max load kg": 900}, "container_weight", 900),
        ({"Container capacity": "26 t"}, "container_weight", 26_000),
        ({"Container capacity": "67 m³"}, "container_volume", 67),
        ({"Container capacity": 67, "On hand": 1}, "container_weight", np.nan),
        ({"Container size": "40ft", "On hand": 1}, "container_volume", np.nan),
        ({"Least order value": 500}, "min_order_value", 500),
        ({"MinOrderAmt": 500}, "min_order_value", 500),
        ({"Delivery charge per unit": 2, "On hand": 1}, "supplier_order_cost", np.nan),
        ({"Carriage charge": 80}, "supplier_order_cost", 80),
        ({"Frais de livraison": 80}, "supplier_order_cost", 80),
        ({"Freight per order": 80}, "supplier_order_cost", 80),
        ({"Delivery charge": "£80"}, "supplier_order_cost", 80),
        ({"Supplier order cost": 80, "Ordering cost": 5}, "supplier_order_cost", 80),
        ({"Frachtpauschale": 80}, "supplier_order_cost", 80),
        ({"Frais de port": 80}, "supplier_order_cost", 80),
        ({"Order fee": "€80", "Unit cost": "£2"}, "supplier_order_cost", np.nan),
        ({"Fixed order cost": 80}, "ordering_cost", 80),
    ],
)
def test_headers_and_units(columns, name, value):
    assert read(**columns).items[name][0] == pytest.approx(value, nan_ok=True)


def test_a_weight_without_a_unit_is_noted():
    assert "'Weight' names no unit, and was read in kg" in " ".join(read(Weight=2).notes)


def test_a_fixed_order_cost_on_suppliers_rows_is_for_the_whole_order():
    table = {"SKU": ["A", ""], "Supplier": ["S", "S"], "Fixed cost per order": ["", 80]}
    items = read_supply(["A"], items=csv_file("items.csv", table)).supply.items
    assert items["supplier_order_cost"][1] == 80 and items["ordering_cost"].isna().all()


def test_edits_keep_their_units():
    items = read(**{"Weight (g)": 500, "Payload (t)": 2}).items
    edited = read_supply(["A"], edited_items=items).supply
    assert edited.items[["unit_weight", "container_weight"]].iloc[0].tolist() == [0.5, 2000]
    assert not any("names no unit" in note for note in edited.notes)
