"""Holding a folder's results against those of one file."""

import pandas as pd
import pytest


def assert_same_figures(found, expected, key=""):
    if key == "notes":  # their examples are the first SKUs, in another order
        assert sorted(n.split(":")[0] for n in found) == sorted(n.split(":")[0] for n in expected)
    elif key == "left_out":
        assert sorted(map(str, found)) == sorted(map(str, expected))
    elif isinstance(expected, dict):
        for name in expected:
            assert_same_figures(found[name], expected[name], name)
    elif isinstance(expected, list):
        for pair in zip(found, expected, strict=True):
            assert_same_figures(*pair)
    elif isinstance(expected, float):
        assert found == pytest.approx(expected, rel=1e-9), key
    else:
        assert found == expected, key


def assert_same_rows(found, expected):
    assert len(expected)
    keys = [name for name in ("sku", "policy", "period", "kind") if name in expected]
    dates = {name: expected[name].dtype for name in expected if expected[name].dtype.kind == "M"}
    pd.testing.assert_frame_equal(
        found.astype(dates).sort_values(keys, ignore_index=True),
        expected.sort_values(keys, ignore_index=True),
        check_exact=True,
        check_dtype=False,
    )
