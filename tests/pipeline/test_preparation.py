"""What a preparation keeps changes its speed and size, and never a level."""

from datetime import date

import numpy as np
import pytest

from inventory.blocks import LocalBlocks
from inventory.model.calendar import Calendar
from inventory.pipeline.config import RunConfig
from inventory.pipeline.own_forecasts import OwnForecasts, own_forecasts
from inventory.pipeline.preparation import prepare
from inventory.progress import silent
from inventory.settings import Settings
from tests.factories import mixed_bag, portfolio

DAYS = Calendar("day", date(2022, 1, 3))


@pytest.mark.parametrize("options", [{}, {"lot_size": "wilson"}, {"policy": "periodic"}])
def test_forecasts_made_again_from_what_was_kept_equal_those_of_a_new_fit(options):
    demand = mixed_bag(periods=500)
    demand[0, 330:] = 0.0  # it dies during the replay
    data = portfolio(demand, calendar=DAYS)
    settings = Settings(lead_time="120d", history=300, **options)
    config = RunConfig.for_replay(settings, data.calendar, data.periods, None)
    kept, not_kept = (prepare(LocalBlocks([data]), config, silent, keep) for keep in (True, False))
    [block], [bare] = kept.blocks.items, not_kept.blocks.items
    assert isinstance(block.kept.held, OwnForecasts)
    assert bare.kept is None
    again = block.demand_forecast(config, kept.pooled).forecasts
    np.testing.assert_array_equal(again, bare.demand_forecast(config, not_kept.pooled).forecasts)
    from_every_origin, _ = own_forecasts(bare.screened, config, not_kept.pooled, again.shape[2])
    np.testing.assert_array_equal(again, from_every_origin[:, 300:500])
    origins = np.linspace(0, 500, len(demand)).astype(np.int64)
    np.testing.assert_array_equal(
        block.kept.held.at(origins, again.shape[2]),
        from_every_origin[np.arange(len(demand)), origins],
    )
