"""The files of one run replace those of the last together, or not at all."""

from pathlib import Path

import pytest

from tests.command import run_command


@pytest.mark.parametrize("locked", ["orders.csv", "plan.xlsx"])
def test_a_file_that_is_open_keeps_all_the_earlier_ones(files, tmp_path, monkeypatch, locked):
    def plan(csl):
        return run_command(
            "plan", files / "clean.csv", "--workbook", "--out", tmp_path, "--csl", csl
        )

    def contents():
        return {path.name: path.read_bytes() for path in tmp_path.iterdir()}

    def rename(source, target, real=Path.rename):
        if source == tmp_path / locked:
            raise PermissionError(13, "Access is denied")
        return real(source, target)

    assert plan(0.8).code == 0
    before = contents()
    with monkeypatch.context() as patch:
        patch.setattr(Path, "rename", rename)
        ran = plan(0.99)
    assert ran.code == 2 and f"{locked} cannot be replaced" in ran.err
    assert contents() == before
    assert plan(0.99).code == 0
    assert contents().keys() == before.keys() and contents()["by_sku.csv"] != before["by_sku.csv"]


def test_a_folder_of_a_tables_name_is_not_replaced(files, tmp_path):
    (tmp_path / "by_sku.csv").mkdir()
    ran = run_command("compare", files / "clean.csv", "--out", tmp_path)
    assert ran.code == 2 and "is a folder" in ran.err and (tmp_path / "by_sku.csv").is_dir()
