"""One SKU of a comparison, in full."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd

from inventory.analysis.compare.accuracy import accuracy_sums, accuracy_table, one_step_forecasts
from inventory.arrays import Floats
from inventory.errors import InputError
from inventory.pipeline.config import RunConfig
from inventory.pipeline.fitting import Fit, fit
from inventory.pipeline.levels import level_table, policy_inputs
from inventory.pipeline.pooling import Pooled
from inventory.pipeline.preparation import prepare_block
from inventory.pipeline.replaying import ReplayedBlock, replay_block, sku_table
from inventory.pipeline.screening import screen
from inventory.policies.demand_forecast import DemandForecast
from inventory.policies.dynamic import DYNAMIC
from inventory.policies.explanation import reorder_point_parts
from inventory.simulation.replay import Paths, trace
from inventory.uncertainty import choice, empirical

_SIMPLE_RULE = (
    " The refreshed rule did better in the history of its class, so its forecast is the last "
    "year's mean, and its errors go by that year's deviation."
)


@dataclass(frozen=True, eq=False)
class ErrorFit:
    """The history's errors over `length` periods, and the distribution in use at the split.

    Errors are demand less forecast. Where the model ties them to the forecast, they are rescaled
    to the forecast at the split, so that all are in units and comparable with the curve.
    """

    length: int
    errors: Floats
    bias: float
    deviation: float
    curve: pd.DataFrame  # error, density; empty where the deviation is 0


@dataclass(frozen=True, eq=False)
class SkuDetail:
    sku: str
    attributes: pd.Series  # its row of `by_sku`
    model_reason: str  # a sentence: which model, and why
    demand: pd.DataFrame  # every period: period, date, demand, out_of_stock, forecast, builtin
    accuracy: pd.DataFrame  # as Comparison.forecast_accuracy
    levels: pd.DataFrame  # its rows of `reorder_points`, with a date
    parts: pd.DataFrame  # period, date, the PARTS of policies.explanation, and reorder_point
    paths: dict[str, Paths]  # by policy
    error_fit: ErrorFit
    lead_time: pd.DataFrame  # periods, probability


def sku_detail(
    blocks: Sequence[ReplayedBlock], sku: str, config: RunConfig, pooled: Pooled
) -> SkuDetail:
    for block in blocks:
        if len(rows := np.flatnonzero(block.levels.skus == sku)):
            data = block.levels.prepared.screened.portfolio.take(rows)
            screened = screen(data, config, pooled.shutdowns)
            break
    else:
        raise InputError(
            f"There is no SKU '{sku}' in this result. Check the list of those left out."
        )
    prepared, fitted = (
        prepare_block(screened, config, pooled, np.inf),
        fit(screened, config, pooled),
    )
    alone, given = replay_block(prepared, config, pooled), policy_inputs(prepared, config, pooled)
    levels, dates = alone.levels, config.calendar.axis(config.history, config.periods)
    attributes, lead = sku_table(alone, config).iloc[0], levels.params.lead

    forecasts = one_step_forecasts(screened, config, pooled)
    flagged = screened.portfolio.out_of_stock
    demand = {
        "period": config.calendar.labels(0, config.periods),
        "date": config.calendar.axis(0, config.periods),
        "demand": screened.demand[0],
        "out_of_stock": False if flagged is None else flagged[0],
        "forecast": fitted.forecasts.sums[0, :-1, 1],
        "builtin": forecasts[config.settings.forecaster][0],
    }
    point = levels.rules[DYNAMIC.name].reorder_point
    parts = reorder_point_parts(given, point)
    columns = {name: values[0] for name, values in (parts | {"reorder_point": point}).items()}
    replications = config.settings.replications
    return SkuDetail(
        sku=sku,
        attributes=attributes,
        model_reason=_model_reason(attributes["model"], fitted, given.forecast)
        + _SIMPLE_RULE * ("simple rule" in prepared.remarks),
        demand=pd.DataFrame(demand),
        accuracy=accuracy_table(accuracy_sums(forecasts, screened.demand, config.history)),
        levels=level_table(levels, config).assign(date=dates * len(levels.rules)),
        parts=pd.DataFrame({"period": config.labels, "date": dates} | columns),
        paths={name: trace(alone.inputs, r, 0, replications) for name, r in levels.rules.items()},
        error_fit=_error_fit(fitted, given.forecast, int(screened.first[0])),
        lead_time=pd.DataFrame({"periods": lead.values[0], "probability": lead.probabilities[0]})
        .query("probability > 0")
        .reset_index(drop=True),
    )


def _model_reason(model: str, fitted: Fit, demand_forecast: DemandForecast) -> str:
    text = f"The {model} model is used, because {choice.REASONS[fitted.choice.reason[0]]}."
    if demand_forecast.empirical.used[0]:
        text += (
            " The shape of the errors is not assumed to be a bell curve: it is measured on the "
            "SKUs that are about as predictable as this one."
        )
    return text


def _error_fit(fitted: Fit, demand_forecast: DemandForecast, split: int) -> ErrorFit:
    length = int(fitted.horizons.length[0])
    decision = min(int(demand_forecast.first[0]), demand_forecast.forecasts.shape[1] - 1)
    forecast, mean, variance = (float(v[0, decision, length]) for v in demand_forecast.moments)
    finished = slice(0, max(split - length + 1, 0))
    scale = fitted.scale._replace(counts=np.zeros(1, dtype=bool))
    scales = np.sqrt(scale.of(fitted.usual.forecast / length)[0])
    errors = fitted.usual.error[0, finished] / np.where(scales > 0, scales, np.nan)[finished]
    errors = errors[~np.isnan(errors)] * scales[split]

    deviation = variance**0.5
    x = density = np.empty(0)
    if deviation > 1e-9 * abs(mean):
        x = np.linspace(-4, 4, 81) * deviation + mean
        density = np.array([NormalDist(mean, deviation).pdf(value) for value in x])
        if demand_forecast.counts[0] and mean > 0:
            ratio = max(variance / mean, 1.0001)
            x = np.unique(np.rint(np.linspace(0, mean + 4 * deviation + 2, 81)))
            density = np.array([_count_chance(units, mean, ratio) for units in x])
        elif demand_forecast.empirical.used[0]:
            x = (empirical.EDGES[1:] - empirical.WIDTH / 2) * deviation + mean
            density = np.diff(demand_forecast.empirical.of_skus(decision)[0]) / (
                empirical.WIDTH * deviation
            )
            x, density = x[10:-25], density[10:-25]  # from 4 deviations below to 5 above
    curve = pd.DataFrame({"error": x - forecast, "density": density})
    return ErrorFit(length, errors, mean - forecast, deviation, curve)


def _count_chance(units: float, mean: float, ratio: float) -> float:
    """The negative binomial's; scipy.stats would take a second to import."""
    size = mean / (ratio - 1)
    ways = math.lgamma(units + size) - math.lgamma(size) - math.lgamma(units + 1)
    return math.exp(ways - size * math.log(ratio) + units * math.log1p(-1 / ratio))
