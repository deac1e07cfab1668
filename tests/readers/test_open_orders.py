"""What is still to come, whether it is confirmed, and in which unit."""

import numpy as np
import pandas as pd
import pytest

from inventory.errors import InputError
from inventory.readers.options import ReadOptions
from tests.readers.supply_helpers import answer, free, item, on_order, read, warnings_of

CASES_OF_24 = "SKU,Pack size,UOM ¶ A,24,Each"


@pytest.mark.parametrize(
    "table",
    [
        "Documento compras,Material,Fecha de entrega,Cantidad de pedido,Por entregar (cantidad) ¶ "
        "45,A,2026-12-15,500,100",
        "Purchasing Document,Material,Delivery date,Order Quantity,Still to be delivered (qty),"
        "Still to be delivered (value),Still to be invoiced (qty) ¶ 45,A,2026-12-15,500,100,900,7",
        "Einkaufsbeleg,Material,Lieferdatum,Bestellmenge,noch zu liefern (Menge) ¶ "
        "45,A,2026-12-15,500,100",
        "Documento de compras,Material,Data de remessa,Qtd.do pedido,a ser fornecida "
        "(quantidade) ¶ "
        "45,A,2026-12-15,500,100",
        "Document No.,No.,Expected Receipt Date,Quantity,Qty. to Receive,Outstanding Quantity ¶ "
        "45,A,2026-12-15,500,0,100",
        "Order Reference,Product,Expected Arrival,Quantity,Received Qty,Billed Qty ¶ "
        "45,[A] Jug,2026-12-15,500,400,0",
        "N° commande,Article,Date de livraison,Quantité commandée,Quantité reçue ¶ "
        "45,A,2026-12-15,500,400",
        "Pedido,Artículo,Fecha prevista,Cantidad,Cantidad recibida ¶ 45,A,2026-12-15,500,400",
        "PO,SKU,Requested date,Confirmed date,Qty ¶ 45,A,2026-11-01,2026-12-15,100",
    ],
)
def test_what_is_still_to_come(table):
    assert read(open_orders=table).open_orders.to_numpy().tolist() == [
        ["A", 100, pd.Timestamp("2026-12-15"), "confirmed", "45"]
    ]


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("Status", "Confirmed,Draft,On Hold,Cancelled,Closed"),
        ("Status", "To Receive and Bill,Draft,On Hold,Cancelled,To Bill"),
        ("State", "Purchase Order,RFQ Sent,Blocked,cancel,done"),
        ("Status", "Pending Receipt,Pending Supervisor Approval,Held,Rejected,Fully Billed"),
        ("Bestellstatus", "Bestätigt,Entwurf,Gesperrt,Storniert,Erledigt"),
        ("Statut", "Confirmée,Brouillon,Bloquée,Annulée,Reçue"),
        ("Estado", "Aprobado,Borrador,En espera,Anulado,Recibido"),
        ("Situação", "Aprovado,Rascunho,Bloqueado,Cancelado,Recebido"),
        ("Stage", "Ordered,Not confirmed,On hold,Void,Received"),
    ],
)
def test_lines_keep_their_status(header, words):
    lines = " ¶ ".join(f"A,100,{word}" for word in words.split(","))
    supply = read(open_orders=f"SKU,Qty,{header} ¶ {lines}")
    assert list(supply.open_orders["status"]) == ["confirmed", "draft", "held", "cancelled"]
    assert on_order(supply) == 100


def test_flags_of_sap():
    text = "Material,Qty,Deletion indicator,Delivery completed ¶ A,1,, ¶ A,2,L, ¶ A,3,S, ¶ A,4,,X"
    assert list(read(open_orders=text).open_orders["status"]) == ["confirmed", "cancelled", "held"]


def test_an_unknown_status_is_a_question_and_answers_add_up():
    text = "SKU,Qty,Status ¶ A,1,Z1 ¶ A,2,Z1 ¶ A,4,Z2 ¶ Other,8,Z3"
    options = ReadOptions()
    for choice in ("Z1=confirmed", "Z2=draft"):
        with pytest.raises(InputError, match=r"'Z2' \(1 row\)") as asked:
            read(open_orders=text, open_orders_options=options)
        assert choice in asked.value.choices
        options = options.change(**{asked.value.option: choice})
    assert on_order(read(open_orders=text, open_orders_options=options)) == 3
    with pytest.raises(InputError, match="cannot mean 'soon'"):
        read(open_orders=text, open_orders_options=ReadOptions(status_means="Z1=soon"))


def test_open_beside_released_is_a_question():
    text = "SKU,Qty,Status ¶ A,1,Open ¶ A,2,Released"
    assert on_order(answer("status_means", "Open=draft", open_orders=text)) == 2


def test_a_partial_delivery_of_unknown_size_warns():
    supply = read(open_orders="SKU,Qty,Status ¶ A,10,Partially received")
    assert "counts in full" in warnings_of(supply)


@pytest.mark.parametrize(
    ("items", "orders"),
    [
        (CASES_OF_24, "SKU,Quantity,UOM ¶ A,25,Case"),
        (CASES_OF_24, "SKU,Quantity,UOM ¶ A,600,PCS"),
        (CASES_OF_24, "SKU,Qty (cases) ¶ A,25"),
        (CASES_OF_24, "Artikel,Menge,Bestellmengeneinheit ¶ A,25,KAR"),
        (CASES_OF_24, "Produto,Quantidade,Unidade ¶ A,25,CX"),
        (CASES_OF_24, "SKU,Qty,MEINS ¶ A,25,Caja"),
        (None, "Product,Quantity,Unit of Measure ¶ A,50,Dozens"),
        (None, "Product,Quantity,UoM ¶ A,25,Box of 24"),
        (None, "No.,Quantity,Unit of Measure Code,Qty. per Unit of Measure ¶ A,25,BOX,24"),
        (None, "No.,Outstanding Quantity,Outstanding Qty. (Base),Unit of Measure ¶ A,25,600,BOX"),
        ("SKU,Purchase unit,Conversion factor ¶ A,Drum,200", "SKU,Qty,Unit ¶ A,3,drum"),
        ("SKU,Base unit ¶ A,kg", "SKU,Qty,Unit ¶ A,0.6,t"),
    ],
)
def test_600_are_on_order(items, orders):
    assert on_order(read(items, open_orders=orders)) == 600


@pytest.mark.parametrize(("items", "unit"), [(None, "Case"), (CASES_OF_24, "Pallet")])
def test_a_unit_of_unknown_size_is_a_question(items, unit):
    orders = f"SKU,Qty,UOM ¶ A,25,{unit}"
    supply = answer("unit_holds", f"{unit}=unknown", items=items, open_orders=orders)
    assert on_order(supply) == 0
    assert "size is unknown" in warnings_of(supply)
    options = ReadOptions(unit_holds=f"{unit}=10")
    assert on_order(read(items, open_orders=orders, open_orders_options=options)) == 250


def test_an_order_without_a_unit_warns_where_the_item_is_bought_in_cases():
    supply = read("SKU,Purchase unit,Conversion ¶ A,Case,24", open_orders="SKU,Qty ¶ A,25")
    assert "not in 'Case'" in warnings_of(supply)


@pytest.mark.parametrize("seed", range(8))
def test_splitting_rows_or_restating_them_in_cases_changes_no_total(seed):
    random = np.random.default_rng(seed)
    packs = dict(zip("ABC", random.choice([6, 12, 24], 3), strict=True))
    items = "SKU,Base unit,Units per case ¶ " + " ¶ ".join(f"{s},EA,{n}" for s, n in packs.items())

    def table(headers, tails):
        cases = [(sku, random.integers(1, 4, 2), tail) for sku in packs for tail in tails]
        lines = []
        for sku, halves, tail in cases:
            for count in halves if random.random() < 0.6 else [halves.sum()]:
                amount = f"{count},Case" if random.random() < 0.5 else f"{count * packs[sku]},EA"
                lines.append(f"{sku},{amount},{tail}")
        totals = {(sku, tail): halves.sum() * packs[sku] for sku, halves, tail in cases}
        return " ¶ ".join([headers, *random.permutation(lines)]), totals

    stock, held = table("SKU,Quantity,UOM,Status", ["Available", "Quarantine"])
    orders, coming = table("SKU,Quantity,UOM,Status", ["Confirmed", "Draft"])
    supply = read(items, stock=stock, open_orders=orders)
    for sku in packs:
        assert free(supply, sku) == held[sku, "Available"]
        assert item(supply, sku)["blocked"] == held[sku, "Quarantine"]
        assert on_order(supply, sku) == coming[sku, "Confirmed"]


def test_further_lines_of_an_order_take_its_status_and_date():
    text = (
        "Order Reference,Status,Expected Arrival,Order Lines/Product,Order Lines/Quantity ¶ "
        "P1,RFQ,2026-12-20,A,10 ¶ ,,,B,20 ¶ P2,Purchase Order,2026-12-22,A,1 ¶ ,,,B,2"
    )
    orders = read(open_orders=text).open_orders
    assert orders[orders["sku"] == "B"].to_numpy().tolist() == [
        ["B", 20, pd.Timestamp("2026-12-20"), "draft", "P1"],
        ["B", 2, pd.Timestamp("2026-12-22"), "confirmed", "P2"],
    ]


def test_an_order_that_cannot_be_read_warns():
    supply = read(open_orders="SKU,Qty ¶ A,ten ¶ B,1 ¶ B,2")
    assert on_order(supply) == 0
    assert "'ten' in 'Qty'" in warnings_of(supply)
    assert "no readable quantity" in warnings_of(read(open_orders="SKU,Qty ¶ A, ¶ B,1"))


def test_a_release_code_is_a_question():
    text = "Material,Order Quantity,Release indicator ¶ A,5,B"
    assert on_order(answer("status_means", "B=draft", open_orders=text)) == 0


@pytest.mark.parametrize(
    ("table", "coming"),
    [
        ("Item,Qty ordered,Qty received,Qty cancelled ¶ A,500,100,300", 100),
        ("Item,Qty,Status ¶ A,500,Credit Hold ¶ A,70,Sent", 70),
        ("Item,Packs ordered,Pack size ¶ A,25,24", 600),
        ("Item,Qty,Vendor confirmed ¶ A,500,No ¶ A,70,Yes", 70),
    ],
)
def test_only_what_is_confirmed_and_not_cancelled_is_coming(table, coming):
    assert on_order(read(open_orders=table)) == coming


@pytest.mark.parametrize("week", ["2027-W35", "KW 35/2027"])
def test_an_order_for_a_week_is_due_on_its_friday(week):
    orders = read(open_orders=f"Item,Qty,Due ¶ A,500,{week}").open_orders
    assert str(orders["due"][0].date()) == "2027-09-03"


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("Item,Qty,Due ¶ A,500,TBC ¶ B,5,2026-12-20", "due 'TBC'"),
        ("Item,Qty,Order date,Due ¶ A,500,2024-01-15, ¶ B,5,2026-11-20,2026-12-20", "2024-01-15"),
        ("Item,Qty,Type ¶ A,500,Return Order ¶ B,5,Purchase Order", "'Return Order'"),
    ],
)
def test_an_order_that_may_not_come_warns_for_that_sku_alone(table, said):
    supply = read(open_orders=table)
    assert said in warnings_of(supply) and not warnings_of(supply, "B")


@pytest.mark.parametrize(
    ("second", "warned"), [("45,10,A,100", True), ("45,20,A,100", False), ("46,10,A,100", False)]
)
def test_a_line_that_stands_twice_counts_twice_with_a_warning(second, warned):
    supply = read(open_orders=f"PO,Line,SKU,Qty,Due ¶ 45,10,A,100,2026-12-15 ¶ {second},2026-12-15")
    assert on_order(supply) == 200
    assert ("check that it is no copy" in warnings_of(supply)) == warned
