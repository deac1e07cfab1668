"""The saving at equal achieved service: a rival's target is moved until the two CSLs match."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from statistics import NormalDist
from typing import NamedTuple

from inventory.analysis.compare.resampling import group_sums, has_enough_skus, saving_interval
from inventory.analysis.compare.summary import EqualService, Measures
from inventory.arrays import Floats
from inventory.blocks import Additive, Blocks
from inventory.pipeline.config import RunConfig
from inventory.pipeline.pooling import Pooled
from inventory.pipeline.replaying import OutcomeSums, ReplayedBlock, shifted_rules
from inventory.policies.base import Policy
from inventory.policies.dynamic import DYNAMIC
from inventory.policies.static import STATIC
from inventory.progress import Progress, part_of
from inventory.simulation.replay import replay

_EXTREME_Z = 8.0  # past this a target rounds to 0 or 1
# A year of sparse demand understates its deviation, so other rivals may need far more than static.
_HIGHEST_Z = 100.0
_CLOSE_CSL = 5e-5
_CLOSE_Z = 2e-3
_ROUGHLY = 0.02  # of the chance of a stock-out; the rest of the way is interpolated
_SLOPE_Z = 0.25  # how far, at least, to each side the slope of cost against service is measured
_NORMAL = NormalDist()


@dataclass(frozen=True, eq=False)
class _TrialSums(Additive):
    outcome: OutcomeSums
    groups: Floats


class _Trial(NamedTuple):
    shift: float
    measures: Measures
    groups: Floats

    @property
    def csl(self) -> float:
        # Without a cycle, stock never ran out and nothing was delivered: there is plenty.
        return 1.0 if self.measures.csl is None else self.measures.csl


def find_equal_service(
    blocks: Blocks[ReplayedBlock],
    config: RunConfig,
    pooled: Pooled,
    rival: Policy,
    policies: dict[str, Measures],
    progress: Progress,
    rough: int | None = None,
) -> EqualService:
    """With `rough`, the search takes that many replications, and only its result takes all."""
    everything = config.settings.replications
    rough = rough or everything
    dynamic, z = policies[DYNAMIC.name], _NORMAL.inv_cdf(config.settings.csl)
    if dynamic.csl is None:
        why = "The dynamic policy completes no replenishment cycle, so it has no service level."
        return EqualService(None, why_not=why)

    groups = blocks.total(partial(_groups_as_set, names=(DYNAMIC.name, rival.name)))
    trials = [_Trial(0.0, policies[rival.name], groups[rival.name])]

    def attempt(shift: float, replications: int = rough) -> _Trial:
        tried = len(trials) - 1
        step = part_of(progress, 1 - 0.75**tried, 1 - 0.75 ** (tried + 1), "Matching the service")
        sums = blocks.total(
            partial(_shifted_sums, config, pooled, rival, shift, replications), step
        )
        trials.append(_Trial(shift, Measures.of(sums.outcome), sums.groups))
        return trials[-1]

    def beside(middle: float, side: int) -> _Trial:
        """A trial of the search, if one came close enough, which spares a replay."""
        step = max(_SLOPE_Z, abs(z + middle) / 10)
        shift = middle + side * step
        nearest = min(trials, key=lambda trial: abs(trial.shift - shift))
        return nearest if abs(nearest.shift - shift) <= step / 2 else attempt(shift)

    highest = _EXTREME_Z if rival is STATIC else _HIGHEST_Z
    close = _CLOSE_CSL if rough == everything else _ROUGHLY * dynamic.csl * (1 - dynamic.csl)
    found = _search(attempt, trials[0], dynamic.csl, close, -_EXTREME_Z - z, highest - z)
    if rough < everything:
        found = attempt(found.shift, everything)
        other = beside(found.shift, 1 if found.csl < dynamic.csl else -1)
        if (found.csl - dynamic.csl) * (other.csl - dynamic.csl) < 0:
            found = _between(found, other, dynamic.csl)
        elif abs(found.csl - dynamic.csl) > _CLOSE_CSL:  # too flat or too jumpy for a few to tell
            return find_equal_service(blocks, config, pooled, rival, policies, progress)
    # A rival that gives less service and still costs more has lost by at least the difference.
    lost = rival is not STATIC and found.csl < dynamic.csl and found.measures.cost > dynamic.cost
    if found.measures.csl is None or (abs(found.csl - dynamic.csl) > _CLOSE_CSL and not lost):
        why = (
            f"No target brings the {rival.name} policy to the dynamic policy's {dynamic.csl:.1%} "
            f"service level, so there is no saving at equal service to give."
        )
        if found.measures.csl is not None:
            why += f" At its most extreme target it achieves {found.csl:.1%}."
        return EqualService(dynamic.csl, why_not=why)
    cost = found.measures.cost
    saving = 1 - dynamic.cost / cost if cost > 0 else 0.0 if dynamic.cost == 0 else None
    if saving is None:
        why = f"The {rival.name} policy costs nothing at that service."
        return EqualService(dynamic.csl, why_not=why)
    equal = EqualService(dynamic.csl, found.measures, saving, _NORMAL.cdf(z + found.shift))
    if z + found.shift > _EXTREME_Z:
        why = (
            f"The {rival.name} rule needs a safety factor of {z + found.shift:.0f} to achieve "
            f"{found.csl:.1%}, against the dynamic policy's {dynamic.csl:.1%}. Nobody would run it "
            "so, and the saving against it says little. Look at the saving against static too."
        )
        equal = replace(equal, why_not=why)
    if config.settings.show_evidence and has_enough_skus(groups[DYNAMIC.name]):
        slope = _slope(beside(found.shift, -1), beside(found.shift, 1))
        if interval := saving_interval(groups[DYNAMIC.name], found.groups, slope):
            return replace(equal, low=interval[0], high=interval[1])
    return equal


def _slope(below: _Trial, above: _Trial) -> float:
    """Of the logarithm of cost against service. NaN where the service does not rise."""
    if above.csl <= below.csl or min(below.measures.cost, above.measures.cost) <= 0:
        return math.nan
    return math.log(above.measures.cost / below.measures.cost) / (above.csl - below.csl)


def _groups_as_set(block: ReplayedBlock, names: tuple[str, ...]) -> dict[str, Floats]:
    return {name: group_sums(block.outcomes[name], block.inputs.keys) for name in names}


def _shifted_sums(
    config: RunConfig,
    pooled: Pooled,
    rival: Policy,
    shift: float,
    replications: int,
    block: ReplayedBlock,
) -> _TrialSums:
    [rule] = shifted_rules(block, config, pooled, rival, [shift])
    outcome = replay(block.inputs, rule, replications)
    sums = OutcomeSums.of(outcome, block.levels.params, config.settings)
    return _TrialSums(sums, group_sums(outcome, block.inputs.keys))


def _search(
    attempt: Callable[[float], _Trial],
    near: _Trial,
    goal: float,
    close: float,
    lowest: float,
    highest: float,
) -> _Trial:
    """Step out until the goal is bracketed, then close in. Service rises in small jumps."""
    if abs(near.csl - goal) <= close:
        return near
    direction = 1 if near.csl < goal else -1
    stride = min(max(1.5 * abs(_probit(goal) - _probit(near.csl)), 0.1), 1.5)
    while True:
        far = attempt(min(max(near.shift + direction * stride, lowest), highest))
        if direction * (far.csl - goal) >= -close:
            break
        if far.shift in (lowest, highest):
            return far
        near, stride = far, 2 * stride
    low, high = sorted((near, far), key=lambda trial: trial.shift)
    same_side = 0
    while high.shift - low.shift > _CLOSE_Z:
        # At 100% any higher target ties too, and the fair one is the lowest.
        for end in (low, high):
            if abs(end.csl - goal) <= close and end.csl < 1:
                return end
        share = 0.5
        if abs(same_side) < 3 and high.csl < 1:
            share = (_probit(goal) - _probit(low.csl)) / (_probit(high.csl) - _probit(low.csl))
        middle = attempt(low.shift + min(max(share, 0.01), 0.99) * (high.shift - low.shift))
        if middle.csl < goal:
            low, same_side = middle, max(same_side, 0) + 1
        else:
            high, same_side = middle, min(same_side, 0) - 1
    return _between(low, high, goal)


def _between(low: _Trial, high: _Trial, goal: float) -> _Trial:
    share = min(max((goal - low.csl) / (high.csl - low.csl), 0.0), 1.0)
    shift = low.shift + share * (high.shift - low.shift)
    groups = low.groups + share * (high.groups - low.groups)
    return _Trial(shift, low.measures.toward(high.measures, share), groups)


def _probit(share: float) -> float:
    return _NORMAL.inv_cdf(min(max(share, 1e-9), 1 - 1e-9))
