"""How the user's forecasts did against the built-in one, a period ahead, over the replay."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from inventory.arrays import Floats
from inventory.blocks import Additive, Blocks
from inventory.forecasting.supplied import supplied_forecasts
from inventory.pipeline.config import RunConfig
from inventory.pipeline.own_forecasts import own_forecasts
from inventory.pipeline.pooling import Pooled
from inventory.pipeline.replaying import ReplayedBlock
from inventory.pipeline.screening import Screened
from inventory.progress import Progress, part_of


@dataclass(frozen=True)
class ErrorSums(Additive):
    absolute: float
    signed: float
    demand: float


def forecast_accuracy(
    blocks: Blocks[ReplayedBlock], config: RunConfig, pooled: Pooled, progress: Progress
) -> pd.DataFrame:
    step = part_of(progress, 0, 1, "Scoring the forecasts")
    return accuracy_table(blocks.total(partial(_block_sums, config=config, pooled=pooled), step))


def accuracy_table(sums: dict[str, ErrorSums]) -> pd.DataFrame:
    """Columns: forecast; error, the absolute errors over demand; bias, above 0 if too high."""
    rows = [
        (
            name,
            totals.absolute / (totals.demand or np.nan),
            totals.signed / (totals.demand or np.nan),
        )
        for name, totals in sums.items()
    ]
    return pd.DataFrame(rows, columns=["forecast", "error", "bias"])


def one_step_forecasts(block: Screened, config: RunConfig, pooled: Pooled) -> dict[str, Floats]:
    """SKU x period, by source: "file" where there are any, and the forecaster's name."""
    forecasts = {}
    if block.portfolio.has_forecasts:
        forecasts["file"] = supplied_forecasts(block.portfolio, 1, outlive=False).forecasts
    forecasts[config.settings.forecaster] = own_forecasts(block, config, pooled, 1)[0]
    return {name: values[:, :-1, 0] for name, values in forecasts.items()}


def accuracy_sums(
    forecasts: dict[str, Floats], demand: Floats, history: int
) -> dict[str, ErrorSums]:
    errors = {name: (values - demand)[:, history:] for name, values in forecasts.items()}
    shared = ~np.isnan(sum(errors.values()))
    total = demand[:, history:][shared].sum()
    return {
        name: ErrorSums(np.abs(error[shared]).sum(), error[shared].sum(), total)
        for name, error in errors.items()
    }


def _block_sums(block: ReplayedBlock, config: RunConfig, pooled: Pooled) -> dict[str, ErrorSums]:
    screened = block.levels.prepared.screened
    return accuracy_sums(
        one_step_forecasts(screened, config, pooled), screened.demand, config.history
    )
