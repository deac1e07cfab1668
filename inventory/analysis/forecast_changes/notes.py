"""What a plan says of the planner's forecast changes."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from inventory.arrays import Ints
from inventory.model.forecast_change import ForecastChange
from inventory.pipeline.config import RunConfig
from inventory.pipeline.forecast_changes import ChangesInForce, groups_of
from inventory.pipeline.pooling import Pooled
from inventory.pipeline.preparation import Preparation
from inventory.pipeline.prepared_block import PreparedBlock


def change_notes(
    changes: Sequence[ForecastChange],
    in_force: ChangesInForce,
    preparation: Preparation,
    config: RunConfig,
) -> tuple[str, ...]:
    """One for each change: what it reaches, or why it reaches nothing."""
    if not changes:
        return ()
    count = partial(_covered, changes=changes, config=config, pooled=preparation.pooled)
    notes, over = [], 0
    for change, skus in zip(changes, preparation.blocks.total(count).tolist(), strict=True):
        periods = change.periods(config.calendar)
        if not periods:
            has = "dates" if config.calendar.start else "no dates"
            notes.append(f"A forecast change is not used, since the periods have {has}: {change}.")
        elif change not in in_force.changes:
            over += 1
        elif not skus:
            notes.append(f"A forecast change fits no SKU in the plan, and is not used: {change}.")
        else:
            note = f"The planner changed the forecast of {skus:,} SKU{'s' * (skus != 1)}: {change}."
            if periods.start < config.history and change.kind != "set":
                note += (
                    " It has begun, so the forecast may have learnt some of it from the demand. "
                    "Check that it is not counted twice."
                )
            notes.append(note)
    if over:
        ended = "1 forecast change has" if over == 1 else f"{over:,} forecast changes have"
        notes.append(f"{ended} ended before this plan begins.")
    return tuple(notes)


def _covered(
    block: PreparedBlock, changes: Sequence[ForecastChange], config: RunConfig, pooled: Pooled
) -> Ints:
    groups = groups_of(block.screened, pooled.params(block.screened, config))
    return np.array([change.covers(groups).sum() for change in changes])
