"""`allocate`, `levers` and `budget`, as commands and as functions, and `--allocate` elsewhere."""

import numpy as np
import pandas as pd
import pytest

import inventory
from inventory.reporting.allocation_findings import headline
from tests.command import run_command
from tests.factories import cheap_and_dear, demand_file

SETTINGS = {"holding_rate": 0.25, "ordering_cost": 5, "lead_time": 2, "replications": 4}
OPTIONS = [f"--{name.replace('_', '-')}={value}" for name, value in SETTINGS.items()]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder, (data, supply) = tmp_path_factory.mktemp("what_if"), cheap_and_dear()
    (folder / "demand.csv").write_bytes(
        demand_file(dict(zip(data.skus, data.demand, strict=True))).content
    )
    supply.items[["sku", "unit_cost"]].assign(on_hand=250).to_csv(folder / "items.csv", index=False)
    return folder / "demand.csv", folder / "items.csv"


def command(files, name, *more):
    return run_command(name, files[0], "--items", files[1], *OPTIONS, *more)


def function(files, name, **more):
    return getattr(inventory, name)(files[0], items=files[1], **SETTINGS | more)


@pytest.mark.parametrize(
    ("name", "goal", "table", "opening"),
    [
        ("allocate", {"fill_rate": 0.96}, "targets_by_sku", "Service by SKU gives a fill rate"),
        ("budget", {"stock_budget": 50_000}, "targets_tried", "Within £50,000 of stock"),
        ("levers", {}, "levers", "is the biggest lever on"),
    ],
)
def test_the_command_and_the_function_agree(files, tmp_path, name, goal, table, opening):
    options = [f"--{key.replace('_', '-')}={value}" for key, value in goal.items()]
    printed = command(files, name, *options, "--format=json").json
    assert printed == function(files, name, **goal).to_dict()
    assert opening in command(files, name, *options, "--out", tmp_path).out.splitlines()[0]
    assert len(pd.read_csv(tmp_path / f"{table}.csv")) > 5


def test_both_sides_of_the_saving_are_what_compare_replays(files):
    answer = function(files, "allocate", fill_rate=0.96)
    own = function(files, "compare", allocate=True, fill_rate=0.96).policies["dynamic"]
    uniform = function(files, "compare", csl=answer.uniform_target).policies["dynamic"]
    assert answer.allocated.stock == pytest.approx(own.stock_value)
    assert answer.allocated.fill_rate == pytest.approx(own.fill_rate)
    assert uniform.fill_rate == pytest.approx(own.fill_rate, abs=0.002)
    assert answer.saving == pytest.approx(1 - own.stock_value / uniform.stock_value, abs=0.02)
    assert answer.saving > 0.15
    assert answer.by_class["stock"].sum() == pytest.approx(own.stock_value)
    assert answer.by_class["lower"].sum() == len(answer.losers)


def test_who_loses_is_said_right_after_the_saving(files):
    losers = function(files, "allocate", fill_rate=0.96).losers
    assert {"S10", "S11"} <= set(losers["sku"]) and "S0" not in set(losers["sku"])
    printed = command(files, "allocate", "--fill-rate=0.96", "--curve").out.splitlines()
    assert printed[1].startswith(f"{len(losers)} of 12 SKUs get a lower target")
    assert losers["sku"].iloc[0] in printed[1] and "Curve" in printed


def test_the_allocated_curve_lies_below_the_uniform_one(files):
    curve = function(files, "allocate").curve()
    uniform, own = (curve[curve["kind"] == kind] for kind in ("uniform", "allocated"))
    own = own[own["fill_rate"].between(0.9, 0.98)]
    needed = np.interp(own["fill_rate"], uniform["fill_rate"], uniform["stock"])
    assert len(own) >= 3 and (own["stock"] < needed).all()


@pytest.mark.parametrize(
    ("own", "words"),
    [(0, "for all SKUs gives"), (2, "for 10 of 12 SKUs"), (12, "set every target")],
)
def test_where_nothing_is_gained_it_says_who_shares_the_one_target(files, own, words):
    targets = [0.9125] * own + [None] * (12 - own)
    items = pd.read_csv(files[1]).assign(unit_cost=10, csl=targets)
    answer = inventory.allocate(files[0], items=items, fill_rate=0.95, **SETTINGS)
    assert words in headline(answer) and answer.saving == 0 and answer.losers.empty


def test_the_budget_search_keeps_one_target(files):
    answer = function(files, "budget", stock_budget=50_000)
    replayed = function(files, "compare", csl=answer.target).policies["dynamic"]
    assert answer.measures.stock_value == replayed.stock_value <= 50_000


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["budget"], "(--stock-budget)"),
        (["plan", "--allocate", "--stock-budget=1"], "The nearest possible budget is £"),
        (["compare", "--fill-rate=0.9", "--stock-budget=9"], "only one can be the goal"),
        (["allocate", "--min-csl=80"], "min-csl is 80"),
    ],
)
def test_a_goal_that_cannot_be_used_is_explained(files, arguments, message):
    ran = command(files, *arguments)
    assert ran.code == 2 and message in ran.err


def test_erp_files_and_reports_use_the_allocation(files, tmp_path):
    goal = "--allocate", "--fill-rate=0.96"
    assert command(files, "plan", *goal, "--erp=odoo", "--out", tmp_path).code == 0
    own, usual = (
        function(files, "plan", **more).by_sku["reorder_point"].tolist()
        for more in ({"allocate": True, "fill_rate": 0.96}, {})
    )
    assert (
        pd.read_excel(tmp_path / "odoo.xlsx", engine="calamine")["product_min_qty"].tolist()
        == own
        != usual
    )
    assert command(files, "report", *goal, "--out", tmp_path / "report.html").code == 0
    assert "a lower target than that" in (tmp_path / "report.html").read_text("utf-8")


def test_floors_and_prices_are_read_as_planners_write_them(files):
    items = pd.read_csv(files[1]).assign(
        **{
            "Critical": [""] * 9 + ["maybe", "N", "Y"],
            "Minimum service level": [""] * 10 + ["91", ""],
            "Sales price": 300,
        }
    )
    answer = inventory.allocate(
        files[0], items=items, fill_rate=0.9, weight_by="margin", **SETTINGS
    )
    assert answer.by_sku.set_index("sku")["target"][["S10", "S11"]].tolist() == [0.91, 0.99]
    assert any("must be yes or no" in note for note in answer.notes)
