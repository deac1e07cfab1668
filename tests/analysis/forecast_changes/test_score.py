"""Changes are made on one month's data, and judged on a later month's."""

from datetime import date

import numpy as np
import pytest

from inventory.analysis.forecast_changes.saved import edited, made
from inventory.analysis.forecast_changes.score import Score, score
from inventory.analysis.plan.plan import plan
from inventory.errors import InputError
from inventory.model.calendar import Calendar
from inventory.model.supply import Supply
from inventory.settings import Settings
from tests.factories import (
    MONTHS_FROM_2024,
    NUMBERED,
    known_errors,
    poisson,
    portfolio,
    steady,
    supply_by_sku,
)
from tests.factories import forecast_change as change

EVERYONE = {"scope": "all", "name": ""}


def make(*changes, data=None, supply=None, settings=None, **options):
    data = data or steady("A", "B")
    coming = plan(data, settings or known_errors(), supply, **options)
    return tuple(made(each, data, coming) for each in changes)


def later(**demand):
    """A new export: it begins a year later, and its forecasts are others."""
    rows = [[100] * 12 + values for values in demand.values()]
    return portfolio(rows, 999.0, Calendar("month", date(2025, 1, 1)), skus=demand)


def test_a_change_is_scored_against_the_forecast_of_its_day():
    saved = make(change(24, 26, percent=50), change(25, name="B", set=40), change(30, add=1))
    scores = score(saved, later(B=[100, 90], A=[140, 170]), Supply())
    assert scores.by_change == (
        Score("helped", 2, 200, 300, 310, 110, 30),
        Score("hurt", 1, 100, 40, 90, 10, 50),
        Score("awaiting demand"),
    )
    assert scores.total == Score("helped", 3, 300, 340, 400, 120, 80)


def test_overlapping_changes_count_once_in_the_total():
    saved = make(change(24, percent=100, **EVERYONE), change(24, add=-70))
    scores = score(saved, later(A=[120], B=[210], New=[5]), Supply())
    assert scores.by_change == (
        Score("helped", 2, 200, 400, 330, 130, 90),
        Score("helped", 1, 200, 130, 120, 80, 10),
    )
    assert scores.total == Score("helped", 2, 200, 330, 330, 130, 20)


def test_vanished_skus_and_unknown_demand_are_not_scored():
    saved = make(change(24, 25, add=20, **EVERYONE), change(24, name="B", add=5))
    scores = score(saved, later(A=[np.nan, 110]), Supply())
    assert scores.by_change == (
        Score("no difference", 1, 100, 120, 110, 10, 10),
        Score("cannot be scored"),
    )
    undated = steady("A", "B", calendar=NUMBERED)
    assert score(saved, undated, Supply()).total == Score("cannot be scored")


def test_undated_periods_are_scored_by_their_numbers():
    saved = make(change(24, 24, NUMBERED, add=20), data=steady("A", calendar=NUMBERED))
    data = portfolio([[100, 125]], calendar=Calendar("period", first_number=24), skus="A")
    assert score(saved, data, Supply()).total == Score("helped", 1, 100, 120, 125, 25, 5)


def test_periods_of_another_length_are_scored_where_they_lie_wholly_inside():
    saved = make(change(24, add=310), data=steady("A", rate=620.0))
    weeks = portfolio([[200] * 8], calendar=Calendar("week", date(2025, 12, 22)), skus="A")
    total = score(saved, weeks, Supply()).total  # the weeks from 5, 12 and 19 January
    assert total[1:] == pytest.approx((3, 420, 630, 600, 180, 30))
    quarters = portfolio([[900]], calendar=Calendar("quarter", date(2026, 1, 1)), skus="A")
    assert score(saved, quarters, Supply()).total.verdict == "cannot be scored"


def test_what_is_kept_is_the_plans_own_forecast_also_beyond_its_end():
    data = poisson("AB")
    (saved,) = make(change(37, 50, data.calendar, "B", add=9), data=data, settings=Settings())
    long = plan(data, Settings(), periods=15).reorder_points.query("sku == 'B'")
    assert list(saved.forecasts) == ["B"]
    assert saved.forecasts["B"] == pytest.approx(long["expected_demand"][1:].tolist(), abs=1e-3)


def test_a_replaced_sku_is_scored_as_its_successor():
    items = supply_by_sku({"A": {"successor": "B"}})
    saved = make(change(24, percent=10, **EVERYONE), supply=items)
    total = score(saved, later(A=[30], B=[190]), items).total
    assert total[1:] == pytest.approx((1, 200, 220, 220, 20, 0))
    with pytest.raises(InputError, match="Change the successor's"):
        make(change(24, add=1), supply=items)


def test_an_edit_cannot_improve_the_score_of_the_past():
    saved, data = make(change(24, 27, percent=50), change(24, name="B", add=1)), later(A=[90, 80])
    coming, before = plan(data, known_errors()), score(saved, data, Supply())
    new = change(26, 28, percent=-20)
    after = edited(saved, saved[0], new, data, coming)
    assert [each.change for each in after] == [change(24, 25, percent=50), new, saved[1].change]
    assert after[1].forecasts == {"A": (999, 999, 999)}
    assert score(after, data, Supply()).total == before.total
    with pytest.raises(InputError, match="coming periods, from 2026-03 to 2028-02"):
        edited(saved, saved[0], change(24, 27, percent=-20), data, coming)
    reworded = edited(saved, saved[0], change(24, 27, percent=50, reason="Fair"), data, coming)
    assert (reworded[0].change.reason, reworded[0].forecasts) == ("Fair", saved[0].forecasts)
    with pytest.raises(InputError, match="in another tab"):
        edited(saved[1:], saved[0], new, data, coming)


@pytest.mark.parametrize(
    ("unfit", "message"),
    [
        (change(24, add=1), "from 2026-02 to"),
        (change(25, 49, add=1), "to 2028-01"),
        (change(25, 25, MONTHS_FROM_2024, "Z", add=1), "No SKU in the plan fits Z"),
    ],
)
def test_a_change_is_for_known_skus_and_coming_periods(unfit, message):
    with pytest.raises(InputError, match=message):
        make(unfit, as_of=date(2026, 2, 10))
