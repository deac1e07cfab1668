"""Marginal analysis against every possible choice of targets."""

from itertools import product

import numpy as np
import pytest

from inventory.analysis.allocation.trials import Trials
from inventory.pipeline.allocation.frontier import MULTIPLIERS, Choices, Curve
from inventory.settings import Settings
from tests.factories import cheap_and_dear


def every_choice(choices):
    """Stock and fill rate, for each way to give every SKU one of its targets."""
    skus, targets = choices.stock.shape
    picks = np.array(list(product(range(targets), repeat=skus)))
    stock, short = (v[np.arange(skus), picks].sum(axis=1) for v in (choices.stock, choices.short))
    return stock, 1 - short / choices.demand.sum()


def assert_nothing_beats_the_curve(choices):
    stock, fill_rate = every_choice(choices)
    curve = Curve.allocated(choices.sums())
    points = np.unique(curve.fill_rate, return_index=True)[1]
    for point in points:
        least = stock[fill_rate >= curve.fill_rate[point] - 1e-7].min()
        assert curve.stock[point] == pytest.approx(least, rel=1e-6)
        rows = np.arange(len(choices.demand))
        assert choices.stock[rows, choices.taken(point)].sum() == pytest.approx(least, rel=1e-6)
    assert curve.fill_rate[-1] == pytest.approx(fill_rate.max())
    assert curve.stock[0] == pytest.approx(stock.min())
    return len(points)


def random_choices(seed, skus=5, targets=5):
    """Some steps cost nothing, some save nothing, and poor ones lead to good ones."""
    random = np.random.default_rng(seed)
    added, saved = random.exponential(size=(2, skus, targets)) * (
        random.random((2, skus, targets)) > 0.2
    )
    stock = np.cumsum(added, axis=1) * random.lognormal(2, 2, (skus, 1))
    short = np.cumsum(saved, axis=1)[:, ::-1]
    return Choices(stock, short, short[:, 0] + 5)


@pytest.mark.parametrize("seed", range(20))
def test_each_point_is_the_brute_force_optimum(seed):
    assert assert_nothing_beats_the_curve(random_choices(seed)) > 3


@pytest.mark.parametrize("options", [{}, {"min_csl": 0.8}, {"weight_by": "value"}])
def test_a_small_portfolios_allocation_is_the_brute_force_optimum(options):
    data, supply = cheap_and_dear(4)
    allocator = Trials.of(data, Settings(allocate=True, **options), supply).allocator
    [(_, choices)] = allocator.blocks.items
    assert assert_nothing_beats_the_curve(choices) > 10


def test_blocks_add_up_exactly_in_any_order():
    whole = random_choices(0, skus=60)
    parts = [
        Choices(whole.stock[rows], whole.short[rows], whole.demand[rows]).sums()
        for rows in (slice(41, 60), slice(0, 7), slice(7, 41))
    ]
    added, direct = Curve.allocated(parts[0] + parts[1] + parts[2]), Curve.allocated(whole.sums())
    assert len(direct.stock) == MULTIPLIERS
    assert (added.stock == direct.stock).all() and (added.fill_rate == direct.fill_rate).all()


def test_a_goal_takes_the_first_point_that_meets_it():
    curve = Curve(np.array([10.0, 20, 25, 40]), np.array([0.8, 0.9, 0.9, 0.95]))
    assert [curve.reaching(goal) for goal in (0.5, 0.85, 0.9, 0.91)] == [0, 1, 1, 3]
    assert [curve.within(budget) for budget in (19, 20, 39, 99)] == [0, 1, 1, 3]
