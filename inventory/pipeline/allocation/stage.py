"""The pooled stage: from a portfolio goal to a run in which every SKU has its own target."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from inventory import formulas
from inventory.arrays import Floats, Texts
from inventory.blocks import Additive, Blocks
from inventory.errors import InputError
from inventory.pipeline.allocation import notes
from inventory.pipeline.allocation.frontier import Choices, Curve, FrontierSums, multiplier_value
from inventory.pipeline.allocation.options import TARGETS, InputsOf, Options, replay_inputs
from inventory.pipeline.allocation.result import Allocation
from inventory.pipeline.config import RunConfig
from inventory.pipeline.notes import Remarks, remarks
from inventory.pipeline.preparation import Preparation
from inventory.progress import Progress, part_of, silent
from inventory.settings import Settings

# A saving counts only beyond the error of the estimates, or it may as well be a loss. One part of
# that error is common to all SKUs. The other averages out, unless few SKUs carry the saving.
LEAST_SAVING = 0.05
_SHORTAGE_ERROR = 0.5  # of the change in one SKU's shortage
_UNIFORM_TARGETS = np.arange(500, 1000) / 1000

_Block = tuple[Options, Choices]


def allocated(
    preparation: Preparation,
    config: RunConfig,
    progress: Progress,
    inputs_of: InputsOf = replay_inputs,
) -> RunConfig:
    """The run with each SKU's target set for the goal. Without `allocate`, the run as it is."""
    if not config.settings.allocate:
        return config
    return Allocator.of(preparation, config, progress, inputs_of).for_goal(config.settings)


@dataclass(frozen=True, eq=False)
class _Assigned(Additive):
    targets: list[tuple[Texts, Floats]]
    remarks: Remarks


@dataclass(frozen=True, eq=False)
class Allocator:
    """Knows what every target would bring at a run's first decision, and so answers any goal."""

    config: RunConfig
    by_value: bool
    blocks: Blocks[_Block]
    sums: FrontierSums

    @classmethod
    def of(
        cls,
        preparation: Preparation,
        config: RunConfig,
        progress: Progress = silent,
        inputs_of: InputsOf = replay_inputs,
    ) -> "Allocator":
        pooled = preparation.pooled
        step = partial(Options.of, config=config, pooled=pooled, inputs_of=inputs_of)
        options = preparation.blocks.map(step, part_of(progress, 0, 1, "Weighing each SKU's stock"))
        usual_saving = options.total(Options.step_sums).usual_saving
        blocks = options.map(partial(_with_choices, usual_saving=usual_saving))
        sums = blocks.total(_frontier_sums)
        if not sums.demand > 0:
            raise InputError(notes.nothing_to_weigh(config.settings))
        return cls(config, pooled.by_value, blocks, sums)

    @cached_property
    def curve(self) -> Curve:
        return Curve.allocated(self.sums)

    @cached_property
    def uniform_curve(self) -> Curve:
        """A point for each of _UNIFORM_TARGETS."""
        wanted, known = formulas.safety_factor(_UNIFORM_TARGETS), formulas.safety_factor(TARGETS)
        stock, short = (np.interp(wanted, known, v) for v in (self.sums.stock, self.sums.short))
        return Curve(stock, 1 - short / self.sums.demand)

    def for_goal(self, settings: Settings, *, note_losers: bool = True) -> RunConfig:
        """`settings` may differ from the run's only in the goal.

        A caller that finds the losers by replay can do without the note on those expected.
        """
        curve, uniform, budget = self.curve, self.uniform_curve, settings.stock_budget
        config = replace(self.config, settings=settings)
        if budget is None:
            if settings.fill_rate > curve.fill_rate[-1] + 1e-12:
                raise InputError(notes.fill_rate_out_of_reach(curve, config))
            point, plain = (each.reaching(settings.fill_rate) for each in (curve, uniform))
            same = plain
        else:
            if budget < curve.stock[0]:
                raise InputError(notes.budget_out_of_reach(curve, config, self.by_value))
            point, plain = (each.within(budget) for each in (curve, uniform))
            same = uniform.reaching(curve.fill_rate[point])
        at_most = curve.stock[point] + self._doubt(point, float(_UNIFORM_TARGETS[same]))
        is_uniform = bool(at_most >= (1 - LEAST_SAVING) * uniform.stock[same])
        if budget is not None:  # a large step may leave so much unspent that one target does better
            is_uniform |= bool(uniform.fill_rate[plain] > curve.fill_rate[point])
        if is_uniform:
            curve, point, same = uniform, plain, plain
        target = float(_UNIFORM_TARGETS[same])
        assigned = self._assigned(None if is_uniform else point, target)
        lower, higher = (assigned.remarks.get(kind) for kind in ("lower", "higher"))
        allocation = Allocation(
            fill_rate_goal=settings.fill_rate if budget is None else None,
            stock_budget=budget,
            weight_by=settings.weight_by,
            by_value=self.by_value,
            is_uniform=is_uniform,
            expected_fill_rate=float(curve.fill_rate[point]),
            expected_stock=float(curve.stock[point]),
            expected_demand=self.sums.demand,
            uniform_target=target,
            uniform_stock=float(uniform.stock[same]),
            lower=lower.count if lower else 0,
            higher=higher.count if higher else 0,
            lowest_target=min(float(each.min(initial=1)) for _, each in assigned.targets),
        )
        found = {kind: v for kind, v in assigned.remarks.items() if note_losers or kind != "lower"}
        said = notes.allocation_notes(allocation, found, self.curve, config)
        return replace(_with_targets(config, assigned, said), allocation=allocation)

    def at_uniform(self, target: float) -> RunConfig:
        """The run with one target for all SKUs, within the same floors."""
        return _with_targets(self.config, self._assigned(None, target), ())

    def _doubt(self, multiplier: int, uniform_target: float) -> float:
        """The standard error of the shortage that allocating moves, priced in stock."""
        moved = self.blocks.total(partial(_moved_shortage, multiplier, uniform_target))
        return _SHORTAGE_ERROR * multiplier_value(multiplier) * math.hypot(*np.concatenate(moved))

    def _assigned(self, multiplier: int | None, uniform_target: float) -> _Assigned:
        return self.blocks.total(partial(_assign, multiplier, uniform_target))


def _with_choices(options: Options, usual_saving: Floats) -> _Block:
    return options, options.choices(usual_saving)


def _frontier_sums(block: _Block) -> FrontierSums:
    return block[1].sums()


def _moved_shortage(multiplier: int, uniform_target: float, block: _Block) -> list[Floats]:
    """By SKU, against the target on offer that is nearest the uniform one."""
    choices, nearest = block[1], np.abs(TARGETS - uniform_target).argmin()
    own = choices.short[np.arange(len(choices.short)), choices.taken(multiplier)]
    return [own - choices.short[:, nearest]]


def _assign(multiplier: int | None, uniform_target: float, block: _Block) -> _Assigned:
    options, choices = block
    terms = options.terms
    targets = uniform = terms.within_limits(np.array([uniform_target]))[:, 0]
    if multiplier is not None:
        targets = options.targets[np.arange(len(uniform)), choices.taken(multiplier)]
    cases = {
        "lower": targets < uniform,
        "higher": targets > uniform,
        "other": targets != uniform_target,
        "at floor": targets == terms.floor,
        "unpriced": terms.unpriced,
        "unweighted": terms.unweighted,
    }
    return _Assigned([(options.skus, targets)], remarks(options.skus, cases))


def _with_targets(config: RunConfig, assigned: _Assigned, said: tuple[str, ...]) -> RunConfig:
    targets: dict[str, float] = {}
    for skus, values in assigned.targets:
        targets.update(zip(skus, values.tolist(), strict=True))
    items = replace(config.items, allocated=targets, notes=said + config.items.notes)
    return replace(config, items=items)
