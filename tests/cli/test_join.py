import pytest

from tests.readers.test_samples import tidy


@pytest.fixture
def exports(tmp_path):
    tables = {"old": "A,2024-01,1\nA,2024-02,2", "new": "A,2024-03,3", "again": "A,2024-02,9"}
    for name, rows in tables.items():
        (tmp_path / name).write_text(f"SKU,Month,Qty\n{rows}")
    return [tmp_path / "old", "--join", tmp_path / "new", "--join", tmp_path / "again"]


def demand(*arguments):
    return [row.split(",")[2] for row in tidy(*arguments).stdout.splitlines()[1:]]


def test_exports_are_joined_into_one_history(exports):
    assert demand(*exports[:3]) == ["1", "2", "3"]


def test_exports_that_differ_are_a_question(exports):
    assert "--overlap newer\n  --overlap add" in tidy(*exports).stderr
    assert demand(*exports, "--overlap", "newer") == ["1", "9", "3"]
    assert demand(*exports, "--overlap", "add") == ["1", "11", "3"]
    assert "newer or add" in tidy(*exports, "--overlap", "both").stderr


def joined(tmp_path, first, second):
    for name, rows in (("a", first), ("b", second)):
        (tmp_path / name).write_text("Order no,Date,SKU,Qty\n" + "\n".join(rows))
    options = ["--period", "month", "--partial-periods", "keep"]
    table = tidy(tmp_path / "a", "--join", tmp_path / "b", *options).stdout
    return [row.split(",")[:3] for row in table.splitlines()[1:]]


@pytest.mark.parametrize("codes", [("000123", "123"), ("123", "000123")])
def test_a_code_that_lost_its_zeros_is_still_one_sku(tmp_path, codes):
    months = ([f"S{k},2024-0{m + 1}-1{k},{codes[m]},2" for k in range(4)] for m in (0, 1))
    assert joined(tmp_path, *months) == [["000123", "2024-01", "8"], ["000123", "2024-02", "8"]]


def test_a_short_export_takes_the_others_order_of_day_and_month(tmp_path):
    may = [f"S{day},{day:02}/05/2024,A,1" for day in range(1, 32)]
    june = [f"T{day},{day:02}/06/2024,A,1" for day in range(1, 11)]
    assert joined(tmp_path, may, june) == [["A", "2024-05", "31"], ["A", "2024-06", "10"]]
