"""Forecast changes from a table or a saved project, through every way in and out."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from pptx import Presentation

import inventory
from inventory.analysis.forecast_changes.saved import made
from inventory.analysis.plan.plan import plan
from inventory.errors import InputError
from inventory.project import file as project_file
from inventory.project.dataset import Dataset, Inputs
from inventory.project.model import Project, sample_data
from inventory.project.store import Store, new_key
from inventory.readers.forecast_changes import read_forecast_changes
from inventory.readers.source import Source
from tests.command import ROOT, run_command
from tests.factories import MONTHS_FROM_2022, csv_file, demand_file, known_errors
from tests.factories import forecast_change as change

ITEMS = {"sku": ["A", "B"], "on_hand": 300, "unit_cost": 2, "supplier": ["Acme", "Brio"]}
HEAD = "for,name,from,to,percent,add,set,reason\n"
KNOWN = ["--preset=paper", "--lead-time=1", "--error-sd=20", "--order-quantity=250"]


def dataset(*later):
    """36 months of 100, forecast exactly, and then `later` for A. It ends with 2025."""
    demand = {"A": [100] * 36 + list(later), "B": [100] * (36 + len(later))}
    file = demand_file(demand, {sku: [100] * len(values) for sku, values in demand.items()})
    return Dataset.read(Inputs({"demand": file, "items": csv_file("items.csv", ITEMS)}))


@pytest.fixture(scope="module")
def project():
    plain = Project(dataset(), known_errors(replications=4))
    coming = plan(plain.portfolio, plain.settings, plain.supply)
    return replace(plain, saved_changes=(made(change(24, 27, set=300), plain.portfolio, coming),))


def saved(project, path):
    project_file.save(project, path)
    return path


@pytest.fixture
def files(project, tmp_path):
    for source in project.data.inputs.sources.values():
        (tmp_path / source.name).write_bytes(source.content)
    return [tmp_path / "demand.csv", "--items", tmp_path / "items.csv", *KNOWN]


def test_changes_survive_the_project_file_and_autosave(project, tmp_path):
    assert project_file.load(saved(project, tmp_path / "p.reorder")).saved_changes == (
        project.saved_changes
    )
    store, key = Store(tmp_path), new_key()
    store.save(key, project, store.save(key, replace(project, saved_changes=())))
    assert store.load(key)[0].saved_changes == project.saved_changes
    assert project_file.load(ROOT / "tests/files/version_1.reorder").saved_changes == ()


def test_changes_to_the_sample_do_not_reach_real_data(project):
    moved, notes = replace(project, data=sample_data()).with_data(project.data)
    assert moved.saved_changes == () and any("do not carry over" in note for note in notes)


def test_a_project_carries_them_to_orders_erp_files_and_reports(project, tmp_path):
    path = saved(project, tmp_path / "p.reorder")
    ran = run_command("plan", path, "--out", tmp_path, "--erp=odoo", "--workbook", "--format=json")
    assert [(line["sku"], line["quantity"]) for line in ran.json["orders"]] == [("A", 500)]
    rules = pd.read_excel(tmp_path / "odoo.xlsx", engine="calamine")
    assert rules["product_min_qty"].tolist() == pytest.approx([646.5, 246.5], abs=1)
    assert "Tender" in pd.read_excel(tmp_path / "plan.xlsx", "Orders", engine="calamine").to_csv()
    assert run_command("report", path, "--out", tmp_path / "r.pptx").code == 0
    shapes = (shape for slide in Presentation(tmp_path / "r.pptx").slides for shape in slide.shapes)
    words = " ".join(shape.text_frame.text for shape in shapes if shape.has_text_frame)
    assert "changed the forecast of 1 SKU" in words and "£1,000" in words
    assert "Today's orders go from nothing to £1,000 for 1 SKU." in run_command("changes", path).out


def test_after_the_next_upload_they_are_scored_and_stay_out_of_the_replay(project, tmp_path):
    later, notes = project.with_data(dataset(280, 330))
    assert any("forecast changes were kept" in note for note in notes)
    path = saved(later, tmp_path / "p.reorder")
    assert run_command("changes", path, "--format=json").json["total"] == {
        "verdict": "helped", "sku_periods": 2, "forecast_without": 200, "forecast_with": 600,
        "demand": 610, "error_without": 410, "error_with": 50,
    }  # fmt: skip
    assert "helped: the forecast missed by 50 units" in run_command("changes", path).out
    assert run_command("plan", path, "--format=json").json["orders"][0]["quantity"] == 500
    without = saved(replace(later, saved_changes=()), tmp_path / "q.reorder")
    replay, plain = (run_command("compare", p, "--format=json").json for p in (path, without))
    assert replay == plain


def test_a_table_gives_the_same_orders_in_a_command_and_in_python(files, tmp_path):
    (table := tmp_path / "changes.csv").write_text(f"{HEAD}Supplier,acme,2026-Q1,,200,,,Tender\n")
    orders = run_command("plan", *files, "--forecast-changes", table, "--format=json").json[
        "orders"
    ]
    assert [(line["sku"], line["quantity"]) for line in orders] == [("A", 500)]
    rows = {"name": ["A"], "from": [pd.Timestamp("2026-01-15")], "to": "2026-03", "add": 200}
    settings = {"preset": "paper", "lead_time": 1, "error_sd": 20, "order_quantity": 250}
    frame = pd.DataFrame(rows | {"reason": "Tender"})
    result = inventory.plan(files[0], items=files[2], forecast_changes=frame, **settings)
    assert result.orders["quantity"].tolist() == [500]
    assert result.reorder_points["expected_demand"][:4].tolist() == [300, 300, 300, 100]


def test_the_documented_table_runs_on_the_sample(tmp_path):
    text = (ROOT / "docs/forecast-changes.md").read_text("utf-8")
    (table := tmp_path / "changes.csv").write_text(re.search(r"```csv\n(.*?)```", text, re.S)[1])
    demand, items = (Path(ROOT, f"sample_data/generated_{n}.csv") for n in ("demand", "items"))
    notes = inventory.plan(demand, items=items, forecast_changes=table).notes
    assert sum(note.startswith("The planner changed") for note in notes) == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEAD}sku,A,2026-01,,5,5,,Why", "row 2: Fill in just one of"),
        (f"{HEAD}sku,A,2026-01,,,lots,,Why", "row 2: add is 'lots'"),
        (f"{HEAD}sku,A,2026-01,,0.2,,,Why", "Write 20 for 20%"),
        (f"{HEAD}sku,A,2026-01,,5,,,Why\nsku,A,03/04/2026,,5,,,Why", "row 3: 'from' is '03/04"),
        (f"{HEAD}sku,A,2026-13,,5,,,Why", "Write it like"),
        (f"{HEAD}sku,A,2026-03,2026-01,5,,,Why", "ends before it begins"),
        (f"{HEAD}brand,A,2026-01,,5,,,Why", "'for' is 'brand'"),
        (f"{HEAD}sku,A,2026-01,,5,,,", "Give a reason"),
        ("name,from,until,add,reason\nA,2026-01,2026-03,5,Why", "column 'until' that is not known"),
    ],
)
def test_a_bad_row_stops_the_plan_and_is_named(files, tmp_path, text, message):
    (table := tmp_path / "changes.csv").write_text(text)
    ran = run_command("plan", *files, "--forecast-changes", table)
    assert ran.code == 2 and message in ran.err and "changes.csv" in ran.err


@pytest.mark.parametrize(
    ("cell", "size"), [(1, None), (-1, None), (1.5, None), (5, 5), ("2%", 2), ("-0.5 %", -0.5)]
)
def test_a_workbooks_100_percent_is_not_taken_for_1(tmp_path, cell, size):
    row = {"name": ["A"], "from": "2026-01", "percent": cell, "reason": "Why"}
    pd.DataFrame(row).to_excel(path := tmp_path / "changes.xlsx", index=False)
    if size is None:
        with pytest.raises(InputError, match=f"row 2: .* stores {100 * cell:g}%"):
            read_forecast_changes(Source.from_path(path), MONTHS_FROM_2022)
    else:
        assert read_forecast_changes(Source.from_path(path), MONTHS_FROM_2022)[0].size == size


def test_a_folder_gives_the_levels_of_one_file(tmp_path, monkeypatch):
    monkeypatch.setenv("INVENTORY_PART_CELLS", "2000")
    sample, folder = ROOT / "sample_data/generated_demand.csv", tmp_path / "demand"
    folder.mkdir()
    pd.read_csv(sample).to_parquet(folder / "all.parquet")
    (table := tmp_path / "changes.csv").write_text(f"{HEAD}abc,A,2020-01,2040-01,30,,,Growth\n")
    for source, out in ((sample, "file"), (folder, "parts")):
        ran = run_command("plan", source, "--forecast-changes", table, "--out", tmp_path / out)
        assert "The planner changed" in ran.err
    file = pd.read_csv(tmp_path / "file/by_sku.csv").set_index("sku")
    parts = pd.read_parquet(tmp_path / "parts/by_sku").set_index("sku").loc[file.index]
    assert parts["reorder_point"].tolist() == pytest.approx(file["reorder_point"].tolist())
    assert (parts["forecast_change"] != "").tolist() == (file["abc"] == "A").tolist()
