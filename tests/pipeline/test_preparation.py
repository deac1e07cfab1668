"""What a preparation keeps changes its speed and size, and never a level."""

from datetime import date

import numpy as np
import pytest

from inventory.blocks import LocalBlocks
from inventory.model.calendar import Calendar
from inventory.pipeline.config import RunConfig
from inventory.pipeline.fitting import fit
from inventory.pipeline.own_forecasts import OwnForecasts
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
    fitted = fit(bare.screened, config, not_kept.pooled).decided
    again = block.demand_forecast(config, kept.pooled).forecasts
    assert again.shape[:2] == fitted.shape[:2]
    np.testing.assert_array_equal(again, fitted[:, :, : again.shape[2]])
