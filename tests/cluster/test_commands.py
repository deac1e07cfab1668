"""Folders on the command line, without a scheduler."""

import itertools
import subprocess
import sys
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from inventory.cluster import executor, writing
from inventory.errors import InputError
from inventory.progress import silent
from tests.command import run_command


def test_a_folder_prints_what_its_rows_in_one_file_do(sample_file, sample_folder):
    ran = run_command("compare", sample_folder)
    assert ran.code == 0 and ran.out == run_command("compare", sample_file).out


def test_a_plan_prints_its_totals(sample_file, sample_folder, master_files):
    printed = run_command("plan", sample_folder, *master_files).out.splitlines()
    assert printed[0].startswith("Order ") and "By supplier" in printed
    assert set(printed) <= set(run_command("plan", sample_file, *master_files).out.splitlines())
    assert "orders" not in run_command("plan", sample_folder, "--format=json").json


def test_item_columns_beside_the_demand(sample_file, tmp_path):
    table = pd.read_csv(sample_file).rename(columns=str.lower)
    table = table.assign(unit_cost=table["sku"].str[-2:].astype(int) + 1, on_hand=5)
    table.to_parquet(tmp_path / "all.parquet")
    sources = tmp_path, tmp_path / "all.parquet"
    folder, file = (run_command("plan", s, "--format=json").json["totals"] for s in sources)
    assert folder["order_value"] == pytest.approx(file["order_value"]) and file["order_value"] > 0


def test_a_run_replaces_every_earlier_part(sample_folder, tmp_path):
    (tmp_path / "by_sku").mkdir()
    pd.DataFrame({"sku": ["old"]}).to_parquet(tmp_path / "by_sku" / "part-00099.parquet")
    skus = run_command("compare", sample_folder, "--out", tmp_path, "--format=json").json["skus"]
    written = pd.read_parquet(tmp_path / "by_sku")["sku"]
    assert len(written) == written.nunique() == skus and "old" not in set(written)


def test_an_interrupted_run_leaves_the_earlier_one(sample_folder, tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    assert run_command("plan", sample_folder, "--out", tmp_path).code == 0
    before = {path: path.stat().st_size for path in tmp_path.rglob("*")}
    monkeypatch.setattr(writing, "_typed", interrupt)
    assert run_command("plan", sample_folder, "--out", tmp_path, "--periods=2").code == 130
    assert {path: path.stat().st_size for path in tmp_path.rglob("*")} == before


@pytest.mark.parametrize("failing", range(4))
def test_a_table_that_cannot_be_replaced_leaves_all_the_earlier_ones(
    tmp_path, monkeypatch, failing
):
    def write(run):
        tables = {name: pd.DataFrame({"run": [run]}) for name in writing.COMPARE_TABLES}
        threads = executor.Threads()
        blocks = threads.spread([0])
        writing.write_tables(threads, blocks, None, lambda *_: tables, [*tables], tmp_path, silent)

    def rename(source, target, real=Path.rename):
        if next(moves) == failing:
            raise PermissionError(13, "Access is denied")
        return real(source, target)

    write(1)
    moves = itertools.count()
    monkeypatch.setattr(Path, "rename", rename)
    with pytest.raises(InputError, match=r"Close any program .* as they were"):
        write(2)
    assert [pd.read_parquet(table)["run"][0] for table in tmp_path.iterdir()] == [1, 1]


def test_a_folder_fits_orders_to_suppliers_as_one_file_does(
    sample_file, sample_folder, items_with_terms, tmp_path
):
    options = "--items", items_with_terms, "--format=json"
    file = run_command("plan", sample_file, *options, "--out", tmp_path, "--purchase-orders").json
    folder = run_command("plan", sample_folder, *options, "--out", tmp_path / "parts").json
    assert folder["totals"]["added_lines"] == file["totals"]["added_lines"] > 0
    orders = pd.read_parquet(tmp_path / "parts" / "orders").set_index("sku")["quantity"]
    assert orders.to_dict() == {line["sku"]: line["quantity"] for line in file["orders"]}
    with zipfile.ZipFile(tmp_path / "purchase_orders.zip") as archive:
        assert len(archive.namelist()) == len(file["suppliers"])
    for refused in (sample_file,), (sample_folder, "--out", tmp_path / "parts"):
        ran = run_command("plan", *refused, "--purchase-orders")
        assert ran.code == 2 and "--purchase-orders" in ran.err


@pytest.mark.parametrize(
    ("file", "message"),
    [("by_sku/mine.txt", "not a table from an earlier"), ("orders/part-00000.parquet", "a plan")],
)
def test_other_files_in_out_are_never_deleted(sample_folder, tmp_path, file, message):
    (tmp_path / file).parent.mkdir()
    (tmp_path / file).touch()
    ran = run_command("compare", sample_folder, "--out", tmp_path)
    assert ran.code == 2 and message in ran.err and (tmp_path / file).exists()


def test_refusals(sample_file, sample_folder, tmp_path, monkeypatch):
    monkeypatch.setattr(executor, "find_spec", lambda _: None)
    cases = {
        "has no Parquet files": ["compare", tmp_path],
        "takes a folder": ["compare", sample_file, "--scheduler=local"],
        "reorder-planner[cluster]": ["plan", sample_folder, "--scheduler=local"],
        "inside the demand folder": ["plan", sample_folder, "--out", sample_folder / "results"],
        "--forecast does not go": ["compare", sample_folder, "--forecast", sample_file],
        "--workbook and --erp do not": ["plan", sample_folder, "--workbook", "--out", tmp_path],
    }
    for message, arguments in cases.items():
        ran = run_command(*arguments)
        assert ran.code == 2 and message in ran.err


def test_threads_import_nothing_of_dask(sample_folder):
    command = [sys.executable, "-X", "importtime", "-m", "inventory", "plan", str(sample_folder)]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip().split(".")[0] for line in ran.stderr.splitlines()}
    assert "pyarrow" in imported and not imported & {"dask", "distributed"}


def test_a_folder_is_planned_from_the_same_day_as_its_file(
    sample_file, sample_folder, master_files
):
    options = *master_files, "--as-of=2026-12-21", "--order-every=7d", "--format=json"
    folder, file = (run_command("plan", s, *options).json for s in (sample_folder, sample_file))
    assert folder["start"] == "2026-12-21"
    assert folder["totals"]["order_value"] == pytest.approx(file["totals"]["order_value"])


def test_a_folder_run_says_that_it_has_no_transfers_or_inheritance(files, tmp_path):
    for case, said in ("warehouse-erp-export", "transfers"), ("discontinued-status", "not inherit"):
        source, folder = files / "cases" / "plan" / case, tmp_path / case
        folder.mkdir()
        pd.read_csv(source / "demand.csv").to_parquet(folder / "demand.parquet")
        ran = run_command("plan", folder, "--items", source / "items.csv")
        assert ran.code == 0 and said in ran.err
