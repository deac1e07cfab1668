"""Orders by supplier.

Demand is a certain 100 a month, the lead time one month, and the plan starts on 1 January 2026.
The re-order point is then 200, and the order-up-to level 550. With 120 in stock the order is 430.
"""

import io
import zipfile
from dataclasses import replace
from itertools import product

import numpy as np
import openpyxl
import pandas as pd
import pytest

from inventory.analysis.plan.plan import plan, plan_config, plan_prepared
from inventory.model.portfolio import SkuParts
from inventory.pipeline.preparation import prepare
from inventory.progress import silent
from inventory.reporting import plan_findings as findings
from inventory.reporting import plan_tables
from inventory.reporting.erp.export import erp_file
from inventory.reporting.erp.system import Place
from inventory.reporting.plan_purchase_orders import file_names, purchase_order_archive
from inventory.reporting.plan_workbook import plan_workbook
from inventory.settings import Settings
from tests.analysis.plan.test_levels import PickledBlocks
from tests.analysis.plan.test_supply_and_items import CERTAIN
from tests.factories import portfolio, run, slow_to_fast, steady, supply

UNCERTAIN = CERTAIN.change(error_sd=20.0)  # the re-order point is 247, for a risk of 5%
DUE, SOON, LATER = {"on_hand": 120}, {"on_hand": 250}, {"on_hand": 450}


def planned(terms, *items, settings=CERTAIN, data=None, **tables):
    """The SKUs are A, B and so on, from the supplier S, at 1 and 1 kg a unit."""
    data = data or steady(*"ABCDE"[: len(items)])
    usual = {"supplier": "S", "unit_cost": 1, "unit_weight": 1}
    rows = [{"sku": sku} | usual | item for sku, item in zip(data.skus, items, strict=True)]
    return plan(data, settings, supply(*rows, {"supplier": "S"} | terms, **tables))


def quantities(*arguments, **options):
    return planned(*arguments, **options).by_sku["quantity"].tolist()


def said(result):
    return " ".join(result.notes)


def test_an_order_is_filled_with_the_sku_that_is_needed_soonest():
    result = planned({"min_order_value": 700}, DUE, LATER, SOON)
    assert result.by_sku["quantity"].tolist() == [430, 0, 300]
    # C falls due in half a month, and its review comes half a month later: 300 x 0.1 x 1.
    (line,) = result.consolidation.to_dict("records")
    assert (line["sku"], line["change"], line["reason"]) == ("C", "added", "minimum order value")
    assert (line["value"], line["holding_cost"]) == (300, pytest.approx(30))
    assert line["needed"] == pd.Timestamp("2026-01-16")
    assert findings.consolidation(result) == (
        "To fill suppliers' orders, more is bought of 1 SKU, worth £300. Holding that until it is "
        "needed costs about £30.00."
    )
    assert not result.unmet_terms and set(result.by_sku["warning"]) == {""}


def test_no_order_is_started_where_nothing_is_due():
    terms = {"min_order_value": 700, "supplier_order_cost": 900, "container_weight": 500}
    assert quantities(terms, SOON, LATER) == [0, 0]


def test_the_strictest_of_the_skus_terms_holds():
    for name, values in ("min_order_value", (870, 950)), ("container_weight", (2000, 1000)):
        assert sum(quantities({}, *(DUE | {name: value} for value in values))) == 950


def test_a_small_gap_is_closed_by_a_few_more_packs_and_not_by_a_whole_lot():
    result = planned({"min_order_value": 450}, DUE | {"pack_size": 12}, SOON)
    assert result.by_sku["quantity"].tolist() == [456, 0]
    assert result.consolidation["change"].tolist() == ["raised"]


def test_every_table_has_the_consolidated_order():
    result = planned({"min_order_value": 700, "supplier_order_cost": 5}, DUE, SOON)
    orders = result.orders
    assert orders["quantity"].tolist() == [430, 300]
    summed = orders["need"] - orders["held_back"] + orders["rounding"] + orders["consolidation"]
    assert summed.tolist() == [430, 300]
    assert plan_tables.orders(result).table["Level"].isna().tolist() == [False, True]
    assert result.totals.order_value == result.by_supplier["value"].sum() == 730
    assert result.by_supplier[["fixed_cost", "weight"]].iloc[0].tolist() == [5, 730]
    deliveries = result.projection("B").deliveries
    assert deliveries[["moment", "quantity", "kind"]].iloc[0].tolist() == [1, 300, "order now"]
    assert deliveries["moment"][1] == 5  # and no longer 2
    book = pd.read_excel(io.BytesIO(plan_workbook(result)), sheet_name=None, engine="calamine")
    assert book["Orders"]["Quantity"].tolist() == [430, 300]
    assert book["Added and held"]["SKU"].tolist() == ["B"]
    assert result.to_dict()["consolidation"][0]["units"] == 300


def test_an_erp_gets_a_raised_order_where_it_can_and_a_warning_where_it_cannot():
    raised = erp_file(planned({"min_order_value": 450}, DUE), "erpnext", Place("Main"))
    assert raised.orders.by_sku[["plan", "erp"]].iloc[0].tolist() == [450, 450]
    assert "suppliers' terms" not in " ".join(raised.warnings)
    added = erp_file(planned({"min_order_value": 700}, DUE, SOON), "odoo", Place("Main"))
    assert added.orders.by_sku["plan"].tolist() == [430, 300]
    assert added.orders.differences.table["Why"].tolist() == ["Plan adds to the supplier's order"]
    assert any("suppliers' terms" in text and "(B)" in text for text in added.warnings)


@pytest.mark.parametrize(
    ("stock", "minimum", "held"),
    [
        (240, 1000, True),  # waiting runs a risk of 7.9%, within twice the 5%
        (230, 1000, False),  # 14.4%
        (240, 500, False),  # more than half is there
    ],
)
def test_a_small_order_waits_only_where_the_risk_allows(stock, minimum, held):
    result = planned({"min_order_value": minimum}, {"on_hand": stock}, settings=UNCERTAIN)
    assert result.by_sku["quantity"].tolist() == [0 if held else minimum]
    assert result.exceptions.empty
    if held:
        assert result.by_sku["stockout_chance"][0] == pytest.approx(0.0786, abs=1e-3)
        assert result.consolidation["change"].tolist() == ["held back"]
        assert "1 SKU can wait" in findings.headline(result)
        assert result.projection("A").deliveries["moment"][0] == 2


def test_a_low_target_does_not_allow_a_likely_stock_out():
    low = UNCERTAIN.change(csl=0.7)  # re-order point 215
    assert quantities({"min_order_value": 1000}, {"on_hand": 210}, settings=low) == [1000]


def test_a_critical_item_is_never_held():
    item = {"on_hand": 240, "critical": "yes"}
    assert quantities({"min_order_value": 1000}, item, settings=UNCERTAIN) == [1000]


def test_no_order_is_held_into_a_closure():
    closed = [("", "S", "2026-01-20", "2026-03-31")]
    terms, item = {"min_order_value": 1200}, {"on_hand": 240}
    assert quantities(terms, item, settings=UNCERTAIN, closures=closed) == [1200]


@pytest.mark.parametrize(
    ("other", "tables"),
    [
        ({"status": "discontinued"}, {}),
        ({"on_hand": np.nan}, {}),
        ({"unit_cost": np.nan}, {}),
        ({"moq": 500, "shelf_life": 90}, {}),
        ({"supplier": "T"}, {}),
        ({}, {"orders": [("B", 50, "2026-01-20", "draft")]}),
        ({}, {"orders": [("B", 500, "2026-06-20")]}),
    ],
)
def test_what_is_never_added(other, tables):
    assert quantities({"min_order_value": 700}, DUE, SOON | other, **tables)[0] == 700


def test_a_dead_item_is_never_added():
    data = portfolio([[100] * 36, [100] * 20 + [0] * 16], skus="AB")
    result = planned({"min_order_value": 700}, DUE, {"on_hand": 0}, settings=Settings(), data=data)
    assert result.by_sku["quantity"].tolist() == [600, 0]  # the cap
    assert result.by_supplier["below_minimum"].tolist() == [100]


@pytest.mark.parametrize(
    ("item", "settings", "most"),
    [
        ({}, CERTAIN, 1280),  # a year's demand above the re-order point
        ({"shelf_life": 6 * 30.4375}, CERTAIN, 580),  # 20 are left when it arrives
        ({}, CERTAIN.change(cap_orders=True, ordering_cost=None), 600),
    ],
)
def test_a_minimum_beyond_the_limits_is_not_met_and_the_plan_says_so(item, settings, most):
    assert quantities({"min_order_value": most}, DUE | item, settings=settings) == [most]
    result = planned({"min_order_value": most + 1}, DUE | item, settings=settings)
    assert result.consolidation.empty
    assert "Too little else can be added" in result.unmet_terms[0]


def test_a_new_line_keeps_to_its_moq_and_packs():
    other = SOON | {"moq": 310, "pack_size": 25}
    assert quantities({"min_order_value": 700}, DUE, other) == [430, 325]


def test_edits_stand_and_move_no_other_line():
    edited = planned({"min_order_value": 700}, DUE, SOON).with_edits({"B": 0})
    assert edited.by_sku["quantity"].tolist() == [430, 0]
    assert edited.consolidation.empty and edited.totals.added_lines == 0
    assert "270.00 below its minimum order value of 700.00 after your edits" in said(edited)


def test_the_terms_can_be_switched_off():
    result = planned({"min_order_value": 700}, DUE, settings=CERTAIN.change(consolidate=False))
    assert result.by_supplier[["units", "below_minimum"]].iloc[0].tolist() == [430, 270]


def test_a_minimum_is_in_the_suppliers_currency():
    terms = {"min_order_value": 1000, "currency": "EUR", "exchange_rate": 0.5}
    assert quantities(terms, DUE | {"unit_cost": 2}) == [500]
    assert quantities(terms, DUE | {"currency": "GBP"}) == [500]
    yen = DUE | {"currency": "JPY"}
    assert quantities({"min_order_value": 500}, yen, SOON | {"supplier": "T"}) == [500, 0]
    assert "cannot be checked" in said(planned(terms, yen, SOON))


def test_a_missing_price_or_weight_is_named_and_nothing_is_guessed():
    unpriced = planned({"min_order_value": 700}, DUE, DUE | {"unit_cost": np.nan})
    assert unpriced.by_sku["quantity"].tolist() == [430, 430]
    assert "cannot be checked" in unpriced.unmet_terms[0]
    assert "minimum order value: B." in said(unpriced)
    unweighed = planned({"container_weight": 900, "container_volume": 9}, DUE)
    assert unweighed.by_sku["quantity"].tolist() == [430]
    assert "cannot be fitted" in unweighed.unmet_terms[0]
    assert "has a container: A." in said(unweighed)


def test_a_container_is_filled_by_the_measure_that_runs_out_first():
    terms = {"container_weight": 1000, "container_volume": 6}
    result = planned(terms, DUE | {"unit_volume": 0.01})
    assert result.by_sku["quantity"].tolist() == [570]
    assert result.by_supplier[["containers", "last_container"]].iloc[0].tolist() == pytest.approx(
        [1, 0.95]
    )


def test_what_spills_over_is_cut_within_moqs_and_packs():
    # B's MOQ leaves it nothing to lose.
    result = planned({"container_weight": 1400}, DUE, DUE | {"moq": 980, "pack_size": 100})
    assert result.by_sku["quantity"].tolist() == [400, 1000]
    result = planned({"container_weight": 900}, DUE, DUE | {"pack_size": 100})
    assert result.by_sku["quantity"].sum() == 900
    assert result.consolidation["change"].tolist() == ["cut"]


def test_a_cut_takes_what_is_needed_last():
    longer = DUE | {"ordering_cost": 400}
    alone = quantities({}, DUE, longer)
    assert alone[1] > 700
    assert quantities({"container_weight": sum(alone) - 50}, DUE, longer) == [430, alone[1] - 50]


def test_a_fixed_cost_opens_no_further_container():
    terms = {"supplier_order_cost": 50, "container_weight": 440}
    assert quantities(terms, DUE, SOON) == [430, 0]


def test_a_line_is_held_to_spare_a_container_only_if_it_can_wait():
    lots = {"moq": 500}
    for stock, expected in (240, [500, 0]), (200, [500, 500]):
        items = DUE | lots, {"on_hand": stock, "unit_weight": 0.2, "shelf_life": 150} | lots
        terms = {"container_weight": 520}
        found = quantities(terms, items[0] | {"shelf_life": 150}, items[1], settings=UNCERTAIN)
        assert found == expected


def test_a_container_that_cannot_be_filled_goes_part_full():
    result = planned({"container_weight": 5000}, DUE)
    assert result.by_sku["quantity"].tolist() == [430]
    assert "fills 9% of its container" in result.unmet_terms[0]


@pytest.mark.parametrize(("cost", "added"), [(9, 0), (11, 300)])
def test_a_fixed_cost_brings_an_order_forward_where_that_pays(cost, added):
    """Holding B costs 30, and the next order then comes in four months and not in one."""
    result = planned({"supplier_order_cost": cost}, DUE, SOON)
    assert result.by_sku["quantity"].tolist() == [430, added]
    assert set(result.consolidation["reason"]) <= {"fixed cost"}


@pytest.mark.parametrize(
    ("cost", "other", "held"), [(50, 260, True), (0.1, 260, False), (5, 590, False)]
)
def test_an_order_waits_for_the_next_if_that_spares_a_fixed_cost(cost, other, held):
    items = {"on_hand": 240}, {"on_hand": other}
    assert (quantities({"supplier_order_cost": cost}, *items, settings=UNCERTAIN)[0] == 0) == held


def test_a_fixed_cost_is_not_set_against_an_assumed_holding_cost():
    assumed = CERTAIN.change(holding_cost=None)
    result = planned({"supplier_order_cost": 500}, DUE, SOON, settings=assumed)
    assert result.consolidation.empty
    assert "cannot be set against the cost of holding 2 SKUs" in said(result)


def test_one_order_serves_all_locations_and_no_transfer_is_offered_for_a_filler():
    skus = "N / A", "S / A", "N / B"
    locations, products = np.array([sku.split(" / ") for sku in skus], dtype=object).T
    data = replace(steady(*skus), parts=SkuParts(products, locations))
    result = planned({"min_order_value": 700}, {"on_hand": 2000}, SOON, DUE, data=data)
    assert result.by_sku["quantity"].tolist() == [0, 300, 430]
    assert result.transfers.empty
    (rows,) = purchase_orders(result).values()
    assert [row[:3] for row in rows[6:8]] == [("A", "S", 300), ("B", "N", 430)]


def every_fill(skus, minimum, container):
    """Every fill that meets the terms, with its holding cost."""

    def ways(sku):
        spare, cost, added = sku["on_hand"] + sku["own"] - 200, 0.0, 0
        usual = max(sku["level"] - sku["on_hand"], sku["moq"])
        step = sku["pack_size"] * (1 if sku["own"] else -(-usual // sku["pack_size"]))
        found = {0: 0.0}
        while spare + added < 1200:
            cost += step * sku["holding_cost"] * ((spare + added) / 100 + 0.5)
            added, step = added + step, sku["pack_size"]
            found[added] = cost
        return found

    def total(added, name):
        return sum((sku["own"] + more) * sku[name] for sku, more in zip(skus, added, strict=True))

    options = [ways(sku) for sku in skus]
    return {
        added: sum(costs[more] for costs, more in zip(options, added, strict=True))
        for added in product(*options)
        if total(added, "unit_cost") >= minimum
        and (not container or 0.95 * container <= total(added, "unit_weight") <= container)
    }


def test_fills_cost_what_an_exhaustive_search_finds():
    random, cases = np.random.default_rng(3), []
    rows = [
        {
            "sku": f"{case}.{k}", "supplier": f"S{case}", "moq": random.choice([0, 400]),
            "on_hand": random.integers(200, 540) if k else 120,
            "pack_size": random.choice([100, 150, 250]), "unit_cost": random.integers(1, 9),
            "unit_weight": random.integers(1, 9), "holding_cost": random.uniform(0.09, 0.11),
        }
        for case, k in product(range(60), range(4))
    ]  # fmt: skip
    data = steady(*(row["sku"] for row in rows))
    alone = plan(data, CERTAIN, supply(*rows)).by_sku
    own = pd.DataFrame(rows).assign(own=alone["quantity"], level=alone["order_up_to"])
    for case in range(60):
        skus = own[4 * case : 4 * case + 4].to_dict("records")
        value, weight = (skus[0]["own"] * skus[0][name] for name in ("unit_cost", "unit_weight"))
        minimum = (value + random.integers(50, 6000)) * (case % 3 != 0)
        cases.append((skus, minimum, (weight + random.integers(400, 9000)) * (case % 3 != 1)))
    terms = [
        {"supplier": f"S{case}", "min_order_value": least or None, "container_weight": most or None}
        for case, (_, least, most) in enumerate(cases)
    ]
    result = plan(data, CERTAIN, supply(*rows, *terms))
    solved = 0
    for case, (skus, minimum, container) in enumerate(cases):
        lines = result.by_sku[result.by_sku["supplier"] == f"S{case}"]
        if costs := every_fill(skus, minimum, container):
            added = tuple(lines["quantity"] - [sku["own"] for sku in skus])
            assert costs[added] == pytest.approx(min(costs.values())), case
            assert lines["added_holding_cost"].sum() == pytest.approx(costs[added])
            solved += 1
    assert solved >= 50


@pytest.mark.parametrize("fixed", [5, 40, 200, 900])
def test_a_fixed_cost_skips_the_reviews_that_an_exhaustive_search_does(fixed):
    packed = [{"on_hand": stock, "pack_size": 50} for stock in (120, 250, 330, 480)]
    alone = planned({}, *packed).by_sku
    skus = [
        item | {"own": own, "level": level, "moq": 0, "holding_cost": 0.1, "unit_cost": 1}
        for item, own, level in zip(packed, alone["quantity"], alone["order_up_to"], strict=True)
    ]

    def cost_a_review(added, holding):
        spare = min(
            s["on_hand"] + s["own"] + more - 200 for s, more in zip(skus, added, strict=True)
        )
        return (fixed + holding) / (min(spare // 100, 12) + 1)

    costs = {way: cost_a_review(way, c) for way, c in every_fill(skus, 0, 0).items()}
    found = quantities({"supplier_order_cost": fixed}, *packed) - alone["quantity"]
    assert costs[tuple(found)] == pytest.approx(min(costs.values()))


def mixed(seed):
    random, data = np.random.default_rng(seed), slow_to_fast(30, seed=seed)
    rows = [
        {
            "sku": sku, "supplier": f"V{k % 6}", "unit_cost": random.uniform(1, 9),
            "on_hand": np.rint(data.demand[k].mean() * random.uniform(1, 7)),
            "pack_size": random.choice([1, 6]), "moq": random.choice([0, 30]),
            "unit_weight": random.uniform(0.2, 2),
        }
        for k, sku in enumerate(data.skus)
    ]  # fmt: skip
    kinds = {"min_order_value": 15_000}, {"container_weight": 900}, {"supplier_order_cost": 300}
    terms = [{"supplier": f"V{k}"} | kinds[k % 3] | kinds[k // 2] for k in range(6)]
    return data, supply(*rows, *terms)


@pytest.mark.parametrize(
    ("seed", "options"), [(0, {}), (1, {"shortage": "lost"}), (2, {"policy": "quantity"})]
)
def test_any_blocks_give_the_same_orders_in_whole_packs(seed, options):
    (data, tables), settings = mixed(seed), Settings(ordering_cost=20, **options)
    whole = plan(data, settings, tables)
    config = plan_config(settings, data.calendar, data.periods, tables, None)
    shuffled = np.random.default_rng(seed).permutation(len(data))
    blocks = PickledBlocks([data.take(rows) for rows in np.array_split(shuffled, 4)])
    apart = plan_prepared(prepare(blocks, config, silent, keep=False), config, tables, (), ())
    assert len(whole.consolidation) > 3
    pd.testing.assert_frame_equal(apart.consolidation, whole.consolidation)
    pd.testing.assert_frame_equal(apart.by_supplier, whole.by_supplier)
    orders = whole.orders
    assert not (orders["quantity"] % orders["pack_size"]).any()
    assert not (orders["quantity"] < orders["moq"]).any()
    assert (whole.consolidation.query("change == 'held back'")["stockout_chance"] <= 0.2).all()


def test_the_comparison_says_that_it_leaves_the_terms_out():
    item = {"sku": "A", "supplier": "S"}
    for terms, noted in ({"container_volume": 30}, True), ({"moq": 30}, False):
        result = run(steady("A"), supply(item | terms))
        assert ("orders each SKU by itself" in said(result)) == noted


def purchase_orders(result):
    with zipfile.ZipFile(io.BytesIO(purchase_order_archive(result))) as archive:
        books = {n: openpyxl.load_workbook(io.BytesIO(archive.read(n))) for n in archive.namelist()}
    cells = (cell for book in books.values() for row in book.active for cell in row)
    assert all(cell.data_type != "f" for cell in cells)
    return {name: list(book.active.values) for name, book in books.items()}


def test_each_supplier_gets_a_purchase_order_in_its_currency_with_text_as_text():
    odd = DUE | {"supplier": "=1+1/..", "description": "=A1", "currency": "JPY", "unit_cost": 900}
    data = steady("00123", "B", "C", "D")
    result = planned({"min_order_value": 700}, DUE, SOON, odd, DUE | {"supplier": ""}, data=data)
    found = purchase_orders(result.with_edits({"B": 310}))
    assert sorted(found) == ["Order 1 1.xlsx", "Order No supplier.xlsx", "Order S.xlsx"]
    assert [row[:5] for row in found["Order S.xlsx"][6:]] == [
        ("00123", 430, 1, 430, "£"),
        ("B", 310, 1, 310, "£"),
        (None,) * 5,
        ("Total", None, None, 740, "£"),
    ]
    assert found["Order 1 1.xlsx"][1][:2] == ("Supplier", "=1+1/..")
    assert found["Order 1 1.xlsx"][6][:6] == ("C", "=A1", 430, 900, 387_000, "JPY")


def test_file_names_are_safe_and_distinct():
    names = file_names(["CON", "a/b", "A:B", "a b (2)", "..", "?", "x" * 300, "Müller"]).values()
    assert len({name.casefold() for name in names}) == 8
    assert all(len(name) < 70 and not set(name[:-5]) & set('./\\:*?"<>|') for name in names)


@pytest.mark.parametrize(
    ("item", "settings", "most"),
    [({"shelf_life": 61}, CERTAIN, 200), ({}, Settings(lead_time=1, policy="up-to"), 600)],
)
def test_later_orders_keep_to_the_shelf_life_and_the_cap(item, settings, most):
    tables = supply({"sku": "A", "on_hand": 120, "unit_cost": 0.1} | item)
    deliveries = plan(steady("A"), settings, tables, periods=12).projection("A").deliveries
    later = deliveries[deliveries["kind"] == "later order"]["quantity"]
    assert most / 2 <= later.max() <= most


@pytest.mark.parametrize(("units", "share"), [(787, "79%"), (949, "94%")])
def test_a_part_full_container_is_rounded_as_in_the_table_but_never_to_full(units, share):
    result = planned({"container_weight": 1000}, DUE).with_edits({"A": units})
    assert f"fills {share} of its container after your edits" in said(result)
