"""Where the refreshed rule has done clearly better than a forecast.

The file's forecasts are then set aside for the built-in one. Where that is beaten too, levels rest
on the rule's own mean and deviation. Each verdict is reached once, on the history, for a class of
demand as a whole: one SKU's record is mostly noise.
"""

import numpy as np

from inventory import tuning
from inventory.arrays import Flags, Floats
from inventory.blocks import on_grid
from inventory.forecasting.moving import trailing_statistics
from inventory.forecasting.supplied import supplied_forecasts
from inventory.pipeline.classes import DEMAND_CLASSES, Spread
from inventory.pipeline.config import RunConfig
from inventory.pipeline.pooling import Pooled
from inventory.pipeline.screening import Screened
from inventory.uncertainty.errors import window_errors, window_sums
from inventory.uncertainty.running import RunningErrors
from inventory.uncertainty.simple_rule import RuleScores, rule_scores, with_deviation


def fallback_sums(block: Screened, config: RunConfig, pooled: Pooled) -> Floats | None:
    """By class: the sum of `_records`' shares times their windows, and of the windows."""
    if not (config.settings.fall_back and block.portfolio.has_forecasts):
        return None
    share, windows = _records(block, config, pooled)
    windows = windows * block.informs_others
    totals = (on_grid(share * windows), on_grid(windows))
    return np.array([np.bincount(block.demand_class, v, len(DEMAND_CLASSES)) for v in totals])


def beaten_classes(sums: Floats) -> Flags:
    total, windows = sums[0], np.maximum(sums[1], 1e-9)
    return total / windows > 0.5 + tuning.FALLBACK_MARGIN + tuning.FALLBACK_DOUBT / np.sqrt(windows)


def set_aside(block: Screened, config: RunConfig, pooled: Pooled) -> Flags:
    """By SKU: its class's forecasts were beaten, and so were its own."""
    beaten = (
        np.zeros(len(block.first), bool)
        if pooled.beaten is None
        else pooled.beaten[block.demand_class]
    )
    return beaten & (_records(block, config, pooled)[0] > 0.5) if beaten.any() else beaten


def simple_rule_scores(
    running: RunningErrors, block: Screened, config: RunConfig, pooled: Pooled
) -> RuleScores:
    past = config.adjustment.changed_demand(block.portfolio.skus, block.learned)
    past = past[:, : config.history].copy()
    mean, deviation = trailing_statistics(past, config.calendar.year, 0)
    deviation[~block.informs_others | block.has_off_season] = np.nan
    return rule_scores(running, past, mean, deviation, pooled.unit_worth(block, config))


def on_simple_rule(
    running: RunningErrors, demand: Floats, block: Screened, config: RunConfig, pooled: Pooled
) -> RunningErrors:
    """The SKUs that follow the simple rule take the last year's deviation for their errors'."""
    follows = pooled.follows_simple_rule(block)[:, None] & running.built_in
    if not follows.any():
        return running
    deviation = trailing_statistics(demand, config.calendar.year, 0)[1]
    if not config.settings.update_errors:
        origins = np.minimum(np.arange(config.periods + 1), block.first[:, None])
        deviation = np.take_along_axis(deviation, origins, axis=1)
    return with_deviation(running, np.where(follows, deviation, np.nan))


def _records(block: Screened, config: RunConfig, pooled: Pooled) -> tuple[Floats, Floats]:
    """By SKU: the file's share of the two squared errors over its interval, and the independent
    windows behind it. The file's errors count without their bias, which the policy corrects."""
    length, rows = pooled.intervals(block, config), np.arange(len(block.first))
    longest, past = int(length.max(initial=1)), block.learned[:, : config.history].copy()
    stated = supplied_forecasts(block.portfolio, longest, outlive=False).forecasts
    sums = window_sums(stated[:, : config.history + 1], longest)
    settled = np.pad(np.cumsum(~np.isnan(past), axis=1), ((0, 0), (1, 0))) > tuning.FEW_WINDOWS
    sums = sums[rows, :, length]
    errors = window_errors(past, sums[:, :, None].copy(), length[:, None].copy(), settled)[:, :, 0]
    mean = trailing_statistics(past, config.calendar.year, 0)[0]
    plain = errors + sums - mean * length[:, None]
    own = Spread.of(errors)
    squares = own.sd**2 * np.maximum(own.known - 1, 0)
    both = squares + np.nansum(plain**2, axis=1)
    judged = (own.known >= tuning.ERRORS_BEFORE_SCORING) & (both > 0)
    return np.where(judged, squares / np.where(judged, both, 1.0), 0.0), judged * own.known / length
