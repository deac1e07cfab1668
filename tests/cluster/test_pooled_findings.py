"""What is learned from all SKUs together is the same from a folder's parts as from one file."""

import numpy as np
import pandas as pd
import pytest

from tests.cluster.same import assert_same_figures
from tests.command import run_command

SKUS, PERIODS = 90, 72
_STEP = np.arange(PERIODS)


def table(mean, dated=True, **columns):
    """Generated demand around `mean`. Periods past the demand's only carry the other columns."""
    random = np.random.default_rng(0)
    mean = random.uniform(0.5, 1.5, (SKUS, 1)) * mean
    demand = np.rint(mean * random.gamma(44, 1 / 44, mean.shape))
    months = pd.period_range("2020-01", periods=demand.shape[1], freq="M").astype(str)
    values = {
        "sku": np.array([f"S{n:02}" for n in range(SKUS)])[:, None],
        "period": np.array(months) if dated else _STEP + 1,
        "demand": demand,
    }
    return pd.DataFrame(
        {name: np.broadcast_to(v, demand.shape).ravel() for name, v in (values | columns).items()}
    )


def one_shop_shut():
    mean, north = np.full((SKUS, PERIODS), 60.0), np.arange(SKUS)[:, None] % 2 == 0
    mean[north & np.isin(_STEP, [26, 27, 28, 50, 51, 52, 53])] = 0.0
    products = np.array([f"P{n // 2}" for n in range(SKUS)])[:, None]
    return table(mean, sku=products, location=np.where(north, "North", "South"))


def few_promoted():
    """Most parts have no promotion at all."""
    promotion = np.zeros((SKUS, PERIODS + 3), int)
    promotion[:3, 1::6] = 1
    mean = 100.0 * 2**promotion
    mean[:, PERIODS:] = np.nan
    return table(mean, promotion=promotion)


def few_forecast_and_one_new():
    """Most parts have no forecast, and the new item's rises long after its own lead time."""
    mean, forecast = np.full((2, SKUS, PERIODS + 24), np.nan)
    mean[1:, :PERIODS] = np.geomspace(8, 4000, SKUS - 1)[:, None]
    forecast[0, PERIODS:], forecast[1] = np.repeat([20.0, 3000.0], [14, 10]), 8.0
    return table(mean, forecast=forecast)


COMPARE, PLAN = ("compare", "--replications=3", "--history=60"), ("plan",)
CASES = {  # by the words of a note
    "taken for a shutdown": (PLAN, one_shop_shut),
    "repeats every 7 of them": (PLAN, lambda: table(100 + 20 * (_STEP * 3 % 7), dated=False)),
    "the refreshed rule did clearly better": (COMPARE, lambda: table(40_000 * 0.96**_STEP)),
    "made afresh each period": (COMPARE, lambda: table(90 * 1.04**_STEP)),  # a drift has no note
    "promotions and prices is learned": (PLAN, few_promoted),
    "borrowed from SKUs": (PLAN, few_forecast_and_one_new),
}


def write_case(make, folder):
    """The options that name an item table. The demand is in `demand.csv` and `parts`."""
    demand = make()
    demand.to_csv(folder / "demand.csv", index=False)
    demand.assign(half=demand.index % 2).to_parquet(folder / "parts", partition_cols=["half"])
    items = demand.filter(["sku", "location"]).drop_duplicates(ignore_index=True)
    lead = np.where(items.index == 40, 17, 0.5 + items.index % 3 / 2)
    items = items.assign(unit_cost=1 + items.index % 7, on_hand=50, lead_time=lead)
    items.assign(lead_time_sd=items.index % 2 / 4).to_csv(folder / "items.csv", index=False)
    return "--items", folder / "items.csv", "--lead-time-unit=periods", "--format=json"


@pytest.mark.parametrize("noted", CASES)
def test_a_folder_gives_what_one_file_does(noted, tmp_path, monkeypatch):
    monkeypatch.setenv("INVENTORY_PART_CELLS", "2000")
    (command, *own), make = CASES[noted]
    options, out = (*write_case(make, tmp_path), *own), tmp_path / "out"
    file, folder = (
        run_command(command, tmp_path / source, *options, "--out", out / source).json
        for source in ("demand.csv", "parts")
    )
    assert any(noted in note for note in folder["notes"])
    assert_same_figures(folder, {key: file[key] for key in folder if key != "notes"})
    for name in "by_sku", "reorder_points":
        found = pd.read_parquet(out / "parts" / name)
        alone = pd.read_csv(out / "demand.csv" / f"{name}.csv")
        keys = [key for key in ("sku", "location", "policy", "period") if key in alone]
        found, alone = (
            each.astype(dict.fromkeys(keys, str)).set_index(keys).sort_index()
            for each in (found, alone)
        )
        numbers = found.select_dtypes("number").columns
        np.testing.assert_allclose(found[numbers], alone[numbers], rtol=1e-9, atol=1e-6)
