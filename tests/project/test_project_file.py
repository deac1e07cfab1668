import io
import json
import random
from dataclasses import replace
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pandas as pd
import pytest

from inventory import settings as settings_module
from inventory.analysis.compare.comparison import compare
from inventory.analysis.what_if.scenario import Scenario
from inventory.errors import InputError
from inventory.project import file
from inventory.project.archive import is_project
from inventory.project.dataset import Dataset, Inputs
from inventory.project.manifest import VERSION
from inventory.project.model import SAMPLE_KINDS, Project, sample_data
from inventory.readers.source import Source
from inventory.settings import Settings

TWO_STORES = "Item,Store,2024-01,2024-02\nA / B,North,1,2\nA / B,South,3,5"


@pytest.fixture(scope="module")
def version_1(files):
    return Source.from_path(files / "version_1.reorder")


def reopened(project):
    return file.load(Source("work.reorder", file.to_bytes(project)))


def rewritten(source, change):
    """A copy whose members, a dictionary of bytes, went through `change`."""
    with ZipFile(io.BytesIO(source.content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    change(members)
    stream = io.BytesIO()
    with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return Source(source.name, stream.getvalue())


def with_manifest(source, **fields):
    def change(members):
        members["project.json"] = json.dumps(json.loads(members["project.json"]) | fields)

    return rewritten(source, change)


def of_demand(text, **settings):
    inputs = Inputs({"demand": Source("sales.csv", text.encode())})
    return Project(Dataset.read(inputs), Settings(**settings))


def as_version_1(project):
    """With only the keys and settings that version 1 had."""
    source = Source("work.reorder", file.to_bytes(project))
    with ZipFile(io.BytesIO(source.content)) as archive:
        fields = json.loads(archive.read("project.json"))
    del fields["demand"]["parts"]
    for name in ("outliers", "after_forecasts", "wilson_horizon", "score_forecasts"):
        del fields["choices"]["settings"][name]
    return with_manifest(source, **fields | {"version": 1})


def npy(values):
    stream = io.BytesIO()
    np.save(stream, values)
    return stream.getvalue()


def test_everything_comes_back():
    project = Project(
        sample_data(),
        Settings(csl=1 / 3, lead_time="30d:0.1,45d:0.9", currency="€", seed=2**62 + 1),
        (Scenario(name="=1+1", suppliers=("Alder Supply",), settings={"csl": 0.99}),),
        {"GEN-001": 0.1 + 0.2},
        "GEN-007",
    )
    opened = reopened(project)
    assert opened.portfolio.fingerprint == project.portfolio.fingerprint
    for kind in SAMPLE_KINDS[1:]:
        expected = getattr(project.supply, kind).reset_index(drop=True)
        pd.testing.assert_frame_equal(getattr(opened.supply, kind), expected, check_exact=True)
    assert opened.data.inputs.sources == project.data.inputs.sources
    for name in ("settings", "scenarios", "edited_orders", "selected_sku"):
        assert getattr(opened, name) == getattr(project, name)


def test_opening_gives_identical_numbers():
    project = Project(sample_data(), Settings(replications=5))
    before, after = (
        compare(p.portfolio, p.settings, p.supply) for p in (project, reopened(project))
    )
    assert after.to_dict() == before.to_dict()


def test_dated_forecasts_and_stock_outs_come_back():
    data = sample_data()
    rng = np.random.default_rng(0)
    skus, periods = data.portfolio.demand.shape
    portfolio = replace(
        data.portfolio,
        dated_forecast=rng.random((skus, periods + 1, 4)),
        out_of_stock=rng.random((skus, periods)) < 0.1,
    )
    opened = reopened(Project(replace(data, portfolio=portfolio)))
    assert opened.portfolio.fingerprint == portfolio.fingerprint


def test_an_edited_column_of_numbers_and_text_can_be_saved():
    data = sample_data()
    edited = pd.DataFrame({"sku": ["A", "B", "C"], "moq": [10, "ten", None]})
    project = Project(replace(data, inputs=replace(data.inputs, edited_items=edited)))
    assert list(reopened(project).data.inputs.edited_items["moq"].dropna()) == ["10", "ten"]


def test_version_1_opens(version_1, files):
    project = file.load(version_1)
    clean = pd.read_csv(files / "clean.csv", dtype={"sku": str}, na_filter=False)
    assert list(project.portfolio.skus) == ["00123", "NA", "Crème 50ml"]
    assert project.portfolio.forecast.ravel().tolist() == clean["forecast"].tolist()
    assert project.portfolio.calendar.label(0) == "2024-01"
    assert (project.settings.preset, project.settings.csl) == ("paper", 0.9)
    assert [scenario.name for scenario in project.scenarios] == ["98% for North", "Promotion"]
    assert project.scenarios[1].demand_factor == 1.3
    assert project.edited_orders == {"00123": 2500}
    assert project.supply.items["moq"].tolist()[0] == 600
    assert project.supply.open_orders["quantity"].tolist() == [1500, 5000]
    assert len(project.supply.receipts) == 11
    assert project.data.inputs.options["demand"].roles == {"demand": "demand"}


def test_version_2_opens(files):
    project = file.load(files / "version_2.reorder")
    data, supply = project.portfolio, project.supply
    assert (project.name, project.notice, project.basics_asked) == ("Two warehouses", "", True)
    assert list(data.products) == ["A", "A", "007", "007"]
    assert list(data.locations) == ["North", "South"] * 2
    assert data.demand[0].tolist() == [100 + k + 100 * (k == 7) for k in range(24)]
    assert np.flatnonzero(data.promotion[0]).tolist() == [7, 26]
    assert (project.settings.order_every, project.settings.fall_back) == ("7d", False)
    assert project.settings.assumed_costs == {"holding_cost", "backorder_cost"}
    assert project.scenarios[0].settings == {"csl": 0.98}
    assert project.edited_orders == {"A / North": 240}
    assert supply.items["on_hand"].tolist() == [200, 50, 0, 0]
    assert supply.items["status"].tolist() == ["active"] * 2 + ["discontinued"] * 2
    assert supply.open_orders["status"].tolist() == ["confirmed", "draft"]
    assert supply.batches["batch"].tolist() == ["B1", "B2", "B3"]
    names = {upload.source.name for upload in project.data.inputs.uploads}
    assert names >= {"demand.csv", "later.csv", "stock.csv", "items.csv", "open.csv"}
    assert [upload.source.name for upload in project.data.inputs.unused] == ["notes.txt"]


def test_version_2_opens_with_service_by_sku_supplier_terms_and_forecast_changes(files):
    project = file.load(files / "version_2_allocated.reorder")
    settings, items, [saved] = project.settings, project.supply.items, project.saved_changes
    assert (settings.allocate, settings.stock_budget, settings.weight_by) == (True, 4000, "margin")
    assert (settings.min_csl, settings.critical_csl) == (0.6, 0.97)
    terms = ["min_order_value", "supplier_order_cost", "container_weight", "container_volume"]
    assert items[terms].to_numpy().tolist() == [[500, 40, 1000, 30]] * 2
    own = ["selling_price", "min_csl", "unit_weight", "unit_volume"]
    assert items[own].iloc[0].tolist() == [5, 0.8, 1.5, 0.01]
    change = saved.change
    assert (change.name, change.size, change.reason) == ("A", 25, "New customer")
    assert (str(change.first), str(change.last)) == ("2026-02-01", "2026-03-31")
    assert saved.forecasts == {"A": pytest.approx((100, 100))}


def test_version_1_gives_the_worked_examples_numbers(version_1, files):
    project = file.load(version_1)
    expected = json.loads((files / "worked_example.json").read_text("utf-8"))["cases"][0]
    levels = compare(project.portfolio, project.settings).reorder_points
    for sku, points in expected["absolute"]["reorder_point"].items():
        dynamic = levels[(levels["sku"] == sku) & (levels["policy"] == "dynamic")]
        assert dynamic["reorder_point"].tolist() == pytest.approx(points, abs=1e-4)
    with_items = compare(project.portfolio, project.settings, project.supply)
    assert with_items.skus == 3


@pytest.mark.parametrize(
    ("preset", "filled_in", "costs"),
    [
        ("paper", ("keep", "repeat", "replay", False), (135.170442, 137.277910)),
        ("recommended", ("winsorise", "builtin", "fixed", True), (135.291111,)),
    ],
)
def test_version_1_takes_newer_settings_from_its_preset(preset, filled_in, costs):
    """The costs are those of the release that wrote version 1. Recommended levels have changed."""
    rows = [
        f"A,{2022 + k // 12}-{k % 12 + 1:02},{900 if k == 7 else 90 + k * 37 % 23},"
        f"{95 + k % 12 if k < 34 else ''}"
        for k in range(36)
    ]
    saved = of_demand(
        "\n".join(["sku,month,demand,forecast", *rows]), preset=preset, replications=5
    )
    project = file.load(as_version_1(saved))
    got = project.settings
    assert (got.outliers, got.after_forecasts, got.wilson_horizon, got.score_forecasts) == filled_in
    policies = compare(project.portfolio, got, project.supply).to_dict()["policies"]
    found = policies["static"]["cost"], policies["dynamic"]["cost"]
    assert found[: len(costs)] == pytest.approx(costs)
    assert bool(project.notice) == (preset == "recommended")


def test_products_and_locations_come_back_without_the_reader(monkeypatch):
    project = of_demand(TWO_STORES)
    monkeypatch.delattr(Inputs, "read_demand")
    opened = reopened(project).portfolio
    assert (list(opened.products), list(opened.locations)) == (["A / B"] * 2, ["North", "South"])
    assert opened.fingerprint == project.portfolio.fingerprint


def test_version_1_recovers_locations_but_keeps_its_figures():
    other = b"Item,Store,2024-01,2024-02\nA / B,South,9,9\nA / B,North,8,7"
    source = rewritten(
        as_version_1(of_demand(TWO_STORES)), lambda m: m.update({"files/demand": other})
    )
    opened = file.load(source).portfolio
    assert (list(opened.products), list(opened.locations)) == (["A / B"] * 2, ["North", "South"])
    assert opened.demand.tolist() == [[1, 2], [3, 5]]


@pytest.mark.parametrize("content", [b"", TWO_STORES.replace("South", "West").encode()])
def test_version_1_opens_without_locations_if_its_file_now_reads_otherwise(content):
    source = as_version_1(of_demand(TWO_STORES))
    opened = file.load(rewritten(source, lambda m: m.update({"files/demand": content}))).portfolio
    assert list(opened.products) == ["A / B / North", "A / B / South"]
    assert list(opened.locations) == ["", ""]


def test_parts_that_do_not_fit_the_skus_are_damage():
    data = of_demand(TWO_STORES).data
    portfolio = replace(data.portfolio, parts=data.portfolio.parts.take(np.array([0])))
    with pytest.raises(InputError, match="do not fit"):
        reopened(Project(replace(data, portfolio=portfolio)))


def test_an_item_column_that_was_not_stored_is_empty():
    data = sample_data()

    def stored_without(*columns):
        supply = replace(data.supply, items=data.supply.items.drop(columns=list(columns)))
        return reopened(Project(replace(data, supply=supply))).supply.items

    items = stored_without("moq", "supplier")
    assert list(items) == list(data.supply.items)
    assert items["moq"].isna().all() and set(items["supplier"]) == {""}
    with pytest.raises(InputError, match="lacks a column"):
        stored_without("sku")


def test_a_later_reader_or_preset_changes_nothing(version_1, monkeypatch):
    before = file.load(version_1)
    monkeypatch.setitem(settings_module.PRESETS["paper"], "lot_size", "silver-meal")
    monkeypatch.delattr(Inputs, "read_demand")
    monkeypatch.delattr(Inputs, "read_supply")
    after = file.load(version_1)
    assert after.settings.lot_size == "wilson"
    assert after.portfolio.fingerprint == before.portfolio.fingerprint


def test_editing_items_does_not_read_the_demand_again(version_1, monkeypatch):
    data = file.load(version_1).data
    monkeypatch.delattr(Inputs, "read_demand")
    assert Dataset.read(data.inputs.without("items"), data).portfolio is data.portfolio


def test_a_newer_file_says_to_update(version_1):
    with pytest.raises(InputError, match=r"newer Reorder Planner.*Update"):
        file.load(with_manifest(version_1, version=VERSION + 1, something_new=True))


def test_an_oversized_file_is_refused_before_it_is_unpacked(version_1, monkeypatch):
    monkeypatch.setattr(file, "MAX_UNPACKED_BYTES", 1000)
    monkeypatch.delattr(ZipFile, "read")
    with pytest.raises(InputError, match="too large"):
        file.load(version_1)


@pytest.mark.parametrize(
    ("member", "content"),
    [
        ("project.json", b"[]"),
        ("project.json", b'{"format": "other", "version": 1}'),
        ("arrays/demand.npy", npy(np.zeros((2, 24)))),
        ("arrays/forecast.npy", npy(np.zeros((3, 5)))),
        ("arrays/demand.npy", npy(np.full((3, 24), np.inf))),
        ("arrays/demand.npy", npy(np.full((3, 24), None))),
        ("tables/items.parquet", b"not Parquet"),
        ("arrays/forecast.npy", None),
        ("tables/items.parquet", None),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_or_missing_part_is_called_damage(version_1, member, content):
    def change(members):
        members.pop(member) if content is None else members.update({member: content})

    with pytest.raises(InputError, match=r"version_1\.reorder is damaged"):
        file.load(rewritten(version_1, change))


def test_damaged_bytes_give_our_error_or_the_same_project(version_1):
    sound, rng, refused = file.load(version_1), random.Random(0), 0
    for _ in range(150):
        content = bytearray(version_1.content)
        place = rng.randrange(len(content))
        if rng.random() < 0.2:
            del content[place:]
        else:
            content[place] ^= 1 << rng.randrange(8)
        try:
            project = file.load(Source("work.reorder", bytes(content)))
        except InputError:
            refused += 1
        else:
            assert project.portfolio.fingerprint == sound.portfolio.fingerprint
            assert project.supply.fingerprint == sound.supply.fingerprint
            assert project.settings == sound.settings
    assert refused > 100


def test_a_project_is_known_under_any_name(version_1, files):
    assert is_project(Source("download.zip", version_1.content))
    assert not is_project(files / "two_sheets.xlsx")
    assert not is_project(files / "clean.csv")
    assert not is_project(files / "absent.csv")


def test_a_failed_save_leaves_the_old_file(version_1, tmp_path, monkeypatch):
    path = tmp_path / "work.reorder"
    path.write_bytes(version_1.content)

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(file.members, "write_table", full_disk)
    with pytest.raises(OSError):
        file.save(Project(sample_data()), path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == version_1.content
