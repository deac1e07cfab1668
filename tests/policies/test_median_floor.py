import numpy as np
import pytest

from tests.factories import mixed_bag, portfolio, run


@pytest.mark.parametrize("csl", [0.5, 0.7, 0.95])
def test_the_bound_that_spares_solving_the_median_changes_no_level(monkeypatch, csl):
    options = {"csl": csl, "lead_time": "1:0.3,2.5:0.5,6:0.2", "replications": 1}
    spared = run(portfolio(mixed_bag()), **options).reorder_points
    monkeypatch.setattr(
        "inventory.policies.dynamic.least_chances", lambda *a: np.zeros(a[-1].shape)
    )
    assert spared.equals(run(portfolio(mixed_bag()), **options).reorder_points)
