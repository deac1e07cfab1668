"""A comparison's figures at another target, read off its curves without a replay."""

from dataclasses import fields, replace
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from inventory.analysis.compare.summary import EqualService, Measures, Summary
from inventory.policies.dynamic import DYNAMIC


def estimate_at(known: Summary, curves: pd.DataFrame, target: float) -> Summary | None:
    """Only `policies` and `against` are new. None where a curve does not reach that far."""
    if known.settings.target != "csl" or known.settings.allocate:
        return None
    policies, against = dict(known.policies), {}
    for name in (DYNAMIC.name, *known.against):
        if (found := _read(curves, name, "target", target)) is None:
            return None
        policies[name] = found
    dynamic = policies[DYNAMIC.name]
    for name in known.against:
        rival = _read(curves, name, "csl", dynamic.csl)
        if rival is None or not rival.cost > 0:
            return None
        against[name] = EqualService(dynamic.csl, rival, 1 - dynamic.cost / rival.cost)
    return replace(
        known, settings=known.settings.change(csl=target), policies=policies, against=against
    )


def _read(curves: pd.DataFrame, policy: str, by: str, share: float | None) -> Measures | None:
    """Between the two nearest points, on the scale of the safety factor."""
    points = curves[(curves["policy"] == policy) & (curves[by] > 0) & (curves[by] < 1)]
    points = points.sort_values(by)
    if share is None or not points[by].min() <= share <= points[by].max():
        return None
    z = NormalDist().inv_cdf
    values = {
        field.name: float(np.interp(z(share), points[by].map(z), points[field.name]))
        for field in fields(Measures)
    }
    if points["csl"].between(0, 1, inclusive="neither").all():
        values["csl"] = NormalDist().cdf(
            np.interp(z(share), points[by].map(z), points["csl"].map(z))
        )
    figures: dict[str, Any] = {name: None if np.isnan(v) else v for name, v in values.items()}
    return Measures(**figures)
