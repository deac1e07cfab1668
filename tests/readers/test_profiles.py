"""Generated exports with the headers of common systems: A sells 10, 20, 30 and B 4, 5, 6."""

import numpy as np
import pytest

from inventory.errors import InputError, Question
from inventory.readers.demand.profiles import PROFILES
from inventory.readers.options import ReadOptions
from inventory.readers.read import read_demand
from tests.readers.reading_helpers import assert_series, noted, read, text_file
from tests.readers.test_exports import BY_MONTH, DEMAND, long

ISO = ["2024-01-15", "2024-02-20", "2024-03-28"]
DOTS = ["15.01.2024", "20.02.2024", "28.03.2024"]
MB51 = "{sku};1000;0001;601;49000{line};1;{at};{qty}-;ST;80{line}"
# A receipt, a transfer, and an issue with its reversal.
MB51_MORE = "\n".join(
    f"A;1000;0001;{kind};4900{kind};1;21.02.2024;{quantity};ST;"
    for kind, quantity in (("101", "500"), ("311", "70-"), ("261", "9-"), ("262", "9"))
)
EXPORTS = [
    *(
        ("SAP material documents (MB51)", long(header, MB51, DOTS) + "\n" + MB51_MORE)
        for header in (
            "Material;Plant;Storage Location;Movement Type;Material Document;Item;Posting Date;"
            "Qty in Un. of Entry;Unit of Entry;Reference",
            "Material;Werk;LOrt;BwA;Materialbeleg;Pos;Buch.dat.;Menge in ErfassME;EME;Referenz",
            "Material;Centro;Almacén;Clase de movimiento;Documento material;Posición doc.mat.;"
            "Fe.contabilización;Ctd.en UM entrada;Un.medida de entrada;Referencia",
            "Material;Centro;Depósito;Tipo de movimento;Doc.material;Item;Data de lançamento;"
            "Qtd.  UM registro;UM registro;Referência",
        )
    ),
    (
        "SAP deliveries",
        long(
            "Delivery,Item,Sold-to party,Material,Delivery Date,Act. Gds Mvmnt Date,"
            "Delivery quantity,Gross Weight",
            "800{line},10,330000001{step},{sku},2024-04-0{step},{at},{qty},1.5",
            ISO,
        ),
    ),
    (
        "Business Central item ledger entries",
        long(
            "Posting Date,Entry Type,Document No.,Item No.,Quantity,Unit of Measure Code,"
            "Invoiced Quantity,Remaining Quantity,Entry No.",
            "{at},Sale,S{line},{sku},-{qty},BOX{step},0,0,{line}",
            ISO,
        )
        + "\n2024-02-01,Purchase,P1,A,99,PCS,99,9,7\n2024-02-02,Negative Adjmt.,J1,B,-3,PCS,-3,0,8",
    ),
    (
        "Odoo sales analysis",
        long(
            "Order Date,Order Reference,Product Variant,Customer,Qty Ordered,Qty Delivered,Status",
            "{at} 10:00:00,S0{line},{sku},C{step},{qty},0,Sales Order",
            ISO,
        )
        + "\n2024-02-01,S7,A,C1,99,0,Quotation Sent\n2024-02-01,S8,B,C1,99,0,Cancelled",
    ),
    (
        "Odoo stock moves",
        long(
            "Date,Reference,Product,From,To,Quantity,Status",
            "{at},WH/OUT/{line},{sku},WH/Stock,Partners/Customers,{qty},Done",
            ISO,
        )
        + "\n2024-02-01,WH/IN/1,A,Partners/Vendors,WH/Stock,99,Done",
    ),
    (
        "ERPNext stock ledger",
        long(
            "Date,Item,Stock UOM,In Qty,Out Qty,Balance Qty,Warehouse,Voucher Type,Voucher #",
            "{at},{sku},Nos,0,-{qty},50,Stores,Delivery Note,DN-{line}",
            ISO,
        )
        + "\n2024-02-01,A,Nos,99,0,149,Stores,Stock Entry,SE-1"
        + "\n2024-02-02,A,Nos,0,-9,140,Stores,Purchase Receipt,PR-1",
    ),
    (
        "NetSuite transaction lines",
        long(
            "Date,Type,Document Number,Name,Item,Quantity",
            "{at},Invoice,I{line},C,{sku},{qty}",
            ISO,
        )
        + "\n2024-02-01,Item Receipt,R1,V,A,99\n2024-02-02,Cash Sale,C1,C,A,3"
        + "\n2024-02-03,Credit Memo,M1,C,A,3",
    ),
    (
        "QuickBooks sales detail",
        "Sales by Customer Detail\n\n"
        + long(
            ",Date,Transaction Type,Num,Product/Service,Memo/Description,Qty,Sales Price,Amount,"
            "Balance\nHilltop,,,,,,,,,",
            ",{at},Sales Receipt,{line},{sku},,{qty},2.00,9.00,9.00",
            ISO,
        )
        + "\n,2024-02-01,Estimate,9,A,,99,2.00,198.00,9.00\nTotal for Hilltop,,,,,,174,,,",
    ),
    (
        "Shopify orders",
        long(
            "Name,Financial Status,Total,Created at,Lineitem quantity,Lineitem name,Lineitem sku,"
            "Cancelled at",
            "#100{line},paid,9.50,{at} 10:00:00 +0100,{qty},Shirt,{sku},",
            ISO,
        )
        + "\n#1007,refunded,9.50,2024-02-01 10:00:00 +0100,1,Shirt,A,2024-02-02 09:00:00 +0100"
        + "\n#1007,,,2024-02-01 10:00:00 +0100,7,Shirt,B,"
        + "\n#1006,,,,1,Gift wrap,," * 4,
    ),
    (
        "Amazon orders",
        long(
            "amazon-order-id\tpurchase-date\tlast-updated-date\torder-status\tsku\tasin\tquantity"
            "\titem-price",
            "302-{line}\t{at}T10:00:00+00:00\t2024-04-01T00:00:00+00:00\tShipped\t{sku}\tB0\t{qty}"
            "\t{qty}.00",
            ISO,
        )
        + "\n302-9\t2024-02-01T10:00:00+00:00\t2024-04-01T00:00:00+00:00\tCancelled\tA\tB0\t9\t",
    ),
]
NOT_DEMAND = [
    (
        "SAP warehouse stocks (MB52)",
        "Material,Plant,Batch date,Unrestricted,Blocked ¶ A,1000,2024-01-15,5,0",
    ),
    (
        "SAP purchasing documents (ME2N)",
        "Purchasing Document,Document Date,Material,Order Quantity,Still to be delivered (qty) ¶ "
        "4500001,2024-01-15,A,10,5",
    ),
]


def test_every_profile_has_an_example_and_is_documented(files):
    assert {name for name, _ in EXPORTS + NOT_DEMAND} == {profile.name for profile in PROFILES}
    page = (files.parents[1] / "docs" / "file-formats.md").read_text(encoding="utf-8")
    assert [profile.name for profile in PROFILES if profile.name not in page] == []


@pytest.mark.parametrize(("name", "text"), EXPORTS, ids=[name for name, _ in EXPORTS])
def test_known_exports_need_no_question(name, text):
    portfolio = read(text, **BY_MONTH)
    assert_series(portfolio, DEMAND)
    assert noted(portfolio, name)
    assert portfolio.price is None


@pytest.mark.parametrize(("name", "text"), NOT_DEMAND)
def test_stock_and_purchase_lists_are_not_demand(name, text):
    with pytest.raises(InputError) as refused:
        read(text)
    assert name in str(refused.value)


def test_other_movements_are_counted_and_can_be_chosen():
    source = text_file(EXPORTS[0][1])
    omitted = read_demand(source, options=ReadOptions(**BY_MONTH)).omitted
    assert omitted == (("Lines with '101' and '311' in 'Movement Type'", 2, 570),)
    chosen = read(source, where={"Movement Type": ["601", "311"]}, **BY_MONTH)
    assert_series(chosen, DEMAND | {"A": [10, 90, 30]})


def test_a_movement_type_of_ones_own_is_a_question():
    with pytest.raises(Question) as asked:
        read(EXPORTS[0][1] + "\nA;1000;0001;Z61;1;1;21.02.2024;5-;ST;")
    assert len(asked.value.choices) == 6
    assert asked.value.suggested == tuple(f"Movement Type={k}" for k in (601, 261, 262))


def test_reversals_without_a_sign_are_taken_off():
    assert_series(read(EXPORTS[0][1].replace("-;ST", ";ST"), **BY_MONTH), DEMAND)


def test_an_order_and_its_invoice_are_not_added():
    text = dict(EXPORTS)["NetSuite transaction lines"] + "\n2024-01-10,Sales Order,O1,C,A,10"
    with pytest.raises(Question, match="Sales Order"):
        read(text)


@pytest.mark.parametrize("places", ["From,To", "Source Location,Intermediate Location"])
def test_odoo_returns_are_taken_off_and_what_never_left_our_stock_is_not_history(places):
    text = dict(EXPORTS)["Odoo stock moves"].replace("From,To", places) + (
        "\n2024-02-03,WH/RET/1,A,Partners/Customers,WH/Stock,4,Done"
        "\n2024-02-04,DS/1,A,Partners/Vendors,Partners/Customers,70,Done"
        "\n2024-02-05,WH/MO/1,B,WH/Stock,Virtual Locations/Production,2,Done"
        "\n2024-02-05,WH/MO/1,A,Virtual Locations/Production,WH/Stock,50,Done"
        "\n2024-03-29,WH/OUT/8,A,WH/Stock,Partners/Customers,8,Available"
        "\n2024-03-30,WH/OUT/9,A,WH/Stock,Partners/Customers,9,Waiting Another Move"
    )
    portfolio = read(text, **BY_MONTH)
    assert_series(portfolio, {"A": [10, 16, 30], "B": [4, 7, 6]})
    assert np.nansum(portfolio.booked) == 17


def test_netsuite_documents_that_move_no_sale_are_left_out():
    kinds = ("Return Authorization", "Estimate", "Bill Credit", "Inventory Worksheet")
    more = "".join(f"\n2024-02-05,{kind},X1,C,A,50" for kind in kinds)
    assert_series(read(dict(EXPORTS)["NetSuite transaction lines"] + more, **BY_MONTH), DEMAND)


@pytest.mark.parametrize(
    "header",
    [
        "Lieferung;Material;Lieferdatum;Ist-Warenbewegungsdatum;Liefermenge",
        "Entrega;Material;Fecha de entrega;Fe.mov.mcía.real;Cantidad entrega",
    ],
)
def test_sap_deliveries_are_dated_by_the_goods_movement_in_other_languages(header):
    assert_series(
        read(long(header, "800{line};{sku};02.04.2024;{at};{qty}", DOTS), **BY_MONTH), DEMAND
    )
