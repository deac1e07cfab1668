"""How far ahead a block's decisions look, in whole periods."""

import math
from typing import NamedTuple

from inventory.arrays import Ints
from inventory.pipeline.config import RunConfig
from inventory.pipeline.pooling import usual_intervals
from inventory.policies.parameters import ItemParameters


class Horizons(NamedTuple):
    length: Ints  # by SKU: its usual protection interval
    protected: int  # the longest interval that a re-order point has to cover
    longest: int  # the longest window that a decision looks at
    steps: int  # the forecasts that one decision reads
    reach: int  # and all decisions that rest on one origin, as a plan's do

    @classmethod
    def of(cls, config: RunConfig, params: ItemParameters) -> "Horizons":
        lead = math.ceil(params.lead.values.max(initial=0))
        protected = lead + config.longest_wait(params)
        longest = max(protected, config.decisions if config.is_plan else 0)
        steps = max(longest + 1, config.horizon + lead * lots_roll(config))
        reach = steps + config.is_plan * (config.decisions - 1)
        return cls(usual_intervals(params), protected, longest, steps, reach)


def lots_roll(config: RunConfig) -> bool:
    """Whether orders look at forecasts beyond the protection interval."""
    return config.settings.lot_size != "wilson" or config.settings.policy == "periodic"
