"""A kind of movement that first appears in a later export is never dropped unseen."""

import numpy as np
import pandas as pd
import pytest

from inventory.errors import Question
from inventory.project.dataset import Dataset, Inputs
from inventory.project.intake import with_files
from inventory.readers.options import ReadOptions
from inventory.readers.source import Source
from inventory.readers.upload import Upload
from tests.readers.test_samples import tidy

USUAL = {"Z1": 5, "Z2": 3, "Z9": -100}
KEPT = ["Type=Z1", "Type=Z2"]


def ledger(first, last, kinds, header="Type"):
    """One row a day for each kind."""
    rows = [
        f"A,{day:%F},{kind},{quantity}"
        for day in pd.date_range(f"2024-{first}", f"2024-{last}")
        for kind, quantity in kinds.items()
    ]
    return Source(f"to {last}.csv", "\n".join([f"Item,Order date,{header},Qty", *rows]).encode())


def history(header="Type"):
    options = ReadOptions(where={header: ["Z1", "Z2"]}, period="month")
    return Dataset.read(
        Inputs({"demand": ledger("01-01", "04-30", USUAL, header)}, {"demand": options})
    )


def asked(inputs):
    with pytest.raises(Question) as raised:
        Dataset.read(inputs)
    return raised.value


def answered(inputs, kept):
    return inputs.with_answer("demand", "where", kept, asked(inputs).choices)


def last_month(inputs):
    return np.nansum(Dataset.read(inputs).portfolio.demand[:, -1])


def test_rows_left_out_are_named_by_value_with_their_volume():
    data = history()
    assert data.omitted == (("Rows with 'Z9' in 'Type'", 121, 12_100),)
    assert "'Z9' (121 rows, quantity 12,100)" in " ".join(data.portfolio.notes)


@pytest.mark.parametrize("first", ["01-01", "05-01"], ids=["replacing", "joined"])
def test_a_new_kind_is_asked_about(first):
    inputs = with_files(history(), [ledger(first, "05-31", {"Z1": 5, "Z9": -100, "Web": 2})])
    question = asked(inputs)
    assert "did not have 'Web'" in str(question)
    assert list(question.suggested) == KEPT  # though this export has no Z2
    assert last_month(answered(inputs, [*KEPT, "Type=Web"])) == 31 * 7
    assert last_month(answered(inputs, KEPT)) == 31 * 5


def test_a_kind_is_asked_about_once_even_if_it_skips_an_export():
    inputs = with_files(history(), [ledger("01-01", "05-31", USUAL | {"Web": 2})])
    data = Dataset.read(answered(inputs, KEPT))
    data = Dataset.read(with_files(data, [ledger("01-01", "06-30", {"Z1": 5})]))
    assert last_month(with_files(data, [ledger("07-01", "07-31", USUAL | {"Web": 2})])) == 31 * 8


def test_each_of_several_exports_is_asked_about_its_own_new_kind():
    inputs = Inputs({"demand": ledger("01-01", "04-30", USUAL)})
    for month, new in (("05", "Web"), ("07", "Shop")):
        export = ledger(f"{month}-01", f"{month}-31", USUAL | {new: 1})
        inputs = inputs.with_upload(Upload(export, "demand"), join=True)
    inputs = answered(inputs.with_answer("demand", "period", "month"), KEPT)
    assert "did not have 'Web'" in str(asked(inputs))
    assert last_month(answered(answered(inputs, KEPT), [*KEPT, "Type=Shop"])) == 31 * 9


@pytest.mark.parametrize(
    ("header", "more"),
    [("Type", {}), ("Type", {"Cancelled": 4}), ("Type", {"Note": 0}), ("Customer", {"Z3": 4})],
)
def test_nothing_is_asked_without_a_new_kind_that_could_be_demand(header, more):
    export = ledger("05-01", "05-31", USUAL | more, header)
    assert last_month(with_files(history(header), [export])) == 31 * 8


def test_a_filter_that_is_removed_or_given_anew_forgets_what_it_passed_over():
    options = ReadOptions(where=KEPT, passed_over={"Type": ["Z9"]})
    assert options.change(where={}) == ReadOptions()
    assert options.change(where=KEPT) == ReadOptions(where=KEPT)


def test_the_command_names_a_new_kind(tmp_path):
    (tmp_path / "a").write_bytes(ledger("01-01", "04-30", USUAL).content)
    (tmp_path / "b").write_bytes(ledger("05-01", "05-31", USUAL | {"Web": 2}).content)
    notes = tidy(tmp_path / "a", "--join", tmp_path / "b", "--where", "Type=Z1").stderr
    assert notes.count("a new value") == 1
    assert "'Web' (31 rows, quantity 62)" in notes
    assert '--where "Type=Web"' in notes
