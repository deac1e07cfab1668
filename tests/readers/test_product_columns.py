"""Generated lines in which a header that names a product is not the SKU."""

import pytest

from tests.readers.reading_helpers import read
from tests.readers.test_ledgers_and_tills import WHOLE, asked, export, total

PRODUCTS = ["P0", "P1", "P2", "P3"]


def skus(text, **options):
    return sorted(read(text, **WHOLE, **options).skus)


def test_items_above_small_numbers_may_be_a_count():
    text = export("Date,Formulary,Items,Quantity", "{day},{sku},{value},5", (1, 2))
    assert asked(text).choices == ("Formulary", "Items")
    assert skus(text, sku_column="Formulary") == PRODUCTS


def test_items_that_go_with_their_names_are_codes():
    text = export("Date,Items,Description,Qty", "{day},{value},5", ("1,Mug", "2,Pen"))
    assert skus(text) == ["1", "2"]


@pytest.mark.parametrize("header", ["Number of items", "No. of products", "Total items"])
def test_a_number_of_items_is_a_quantity(header):
    text = export(f"Date,Product,{header}", "{day},{sku},{value}", (1, 2))
    assert (skus(text), total(text)) == (PRODUCTS, 160)


def test_a_code_that_several_products_share_is_a_question():
    header = "Date,Product code,Barcode,Product name,Qty"
    text = export(header, "{day},{value},{value}{sku},{value} {name},5", (17, 18))
    assert asked(text).choices == ("Barcode", "Product code")


def test_a_product_with_several_barcodes_is_one_sku():
    header = "Date,Product code,Barcode,Product name,Qty"
    assert skus(export(header, "{day},{sku},{value}{sku},{name},5", (17, 18))) == PRODUCTS


def test_a_measure_on_order_lines_is_no_key_figure():
    header = "Invoice no,Date,SKU,Measure,Qty"
    assert total(export(header, "S{k},{day},{sku},TAB,5")) == 600
