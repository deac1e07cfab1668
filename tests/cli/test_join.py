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
