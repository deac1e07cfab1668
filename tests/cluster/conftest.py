from pathlib import Path

import pandas as pd
import pytest

SAMPLES = Path(__file__).resolve().parents[2] / "sample_data"


@pytest.fixture(autouse=True)
def _small_parts(monkeypatch):
    monkeypatch.setenv("INVENTORY_PART_CELLS", "5000")


@pytest.fixture(scope="session")
def sample_file():
    return SAMPLES / "generated_demand.csv"


@pytest.fixture(scope="session")
def master_files():
    kinds = ("items", "open_orders", "receipts")
    return [f"--{k.replace('_', '-')}={SAMPLES / f'generated_{k}.csv'}" for k in kinds]


@pytest.fixture(scope="session")
def sample_folder(tmp_path_factory, sample_file):
    """The generated sample, with every SKU spread over hive-style folders by month."""
    folder = tmp_path_factory.mktemp("sample") / "demand"
    table = pd.read_csv(sample_file)
    table.to_parquet(folder, partition_cols=[table.columns[1]])
    return folder


@pytest.fixture(scope="session")
def items_with_terms(tmp_path_factory):
    """The sample's items, with terms that every supplier has."""
    path = tmp_path_factory.mktemp("terms") / "items.csv"
    items = pd.read_csv(SAMPLES / "generated_items.csv")
    items.assign(**{"Minimum order value": 150_000, "Freight per order": 400}).to_csv(
        path, index=False
    )
    return path
