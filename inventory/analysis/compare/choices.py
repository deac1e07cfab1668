"""The choices on offer against today: its service, its stock, or the target asked for."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

from inventory.analysis.compare.comparison import Comparison
from inventory.analysis.compare.positions import OtherTargets, Position, as_set
from inventory.analysis.compare.today import SAME_SERVICE, Change, Today, probit
from inventory.policies.dynamic import DYNAMIC
from inventory.progress import Progress, part_of, silent

_MOST_REPLAYS = 6  # for one search, which then gives the best that it has
_CLOSE_SERVICE, _CLOSE_STOCK = 0.05, 0.025  # inside `NEAR_SERVICE` and `NEAR_STOCK`
_STOCK_SLOPE = 0.4  # a first guess: the rise in the logarithm of stock for a unit of safety factor

Verdict = Literal["gain", "unclear", "trade-off", "loss", "unknown"]


@dataclass(frozen=True, eq=False)
class Choices:
    today: Today
    asked: Change  # dynamic as it is set
    matched: Change | None  # at the lowest target that gives today's service, whatever it takes
    filled: Change | None  # at the highest target that holds no more than today's stock
    tried: tuple[Position, ...]  # every target replayed, lowest first
    costs_count: bool  # they are the user's own

    @property
    def same_service(self) -> Change | None:
        """None unless it needs less stock, or costs less."""
        found = self.matched
        saves = found and (found.stock.sign < 0 or (self.costs_count and found.cost.sign < 0))
        return found if saves else None

    @property
    def same_stock(self) -> Change | None:
        """None unless it serves better."""
        found = self.filled
        better = found and found.service.sign > 0 and not found.keeps_service
        return found if better else None

    @property
    def offered(self) -> list[Change]:
        """Each target once. The one asked for comes last."""
        found = (self.same_service, self.same_stock)
        others = {c.position: c for c in found if c and c.position is not self.asked.position}
        return [*others.values(), self.asked]

    @property
    def lead(self) -> Change:
        """The choice to speak of first: the target asked for, if that gives up nothing."""
        sound = [each for each in self.offered if self._judge(each) in ("gain", "unclear")]
        if self.asked in sound and self.asked.stock.sign <= 0:
            sound.insert(0, self.asked)
        clear = [each for each in sound if self._judge(each) == "gain"]
        return (clear or sound or self.offered)[0]

    @property
    def evidence(self) -> Change:
        """What the verdict rests on: the lead, unless today's service shows that nothing gains."""
        nothing = len(self.offered) == 1 and self._judge(self.asked) != "gain"
        if nothing and self.matched and self._judge(self.matched) in ("loss", "unclear"):
            return self.matched
        return self.lead

    @property
    def verdict(self) -> Verdict:
        measured = None not in (self.today.position.service, self.asked.position.service)
        return self._judge(self.evidence) if measured else "unknown"

    def _judge(self, change: Change) -> Verdict:
        """By service and cost, or by service and stock while costs are assumed."""
        price = change.cost if self.costs_count else change.replayed_stock
        served = 0 if change.keeps_service else change.service.sign
        clearly = {abs(served) * change.service.clear_sign, -price.clear_sign}
        if served * price.sign > 0:
            return "trade-off"
        if -1 in clearly:
            return "trade-off" if change.stock.sign < 0 and not change.keeps_stock else "loss"
        if not self.costs_count and change.stock.sign > 0 >= price.sign:
            return "trade-off"  # it beats today's policy, but needs more than is on hand
        return "gain" if 1 in clearly else "unclear"


def find_choices(result: Comparison, today: Today, progress: Progress = silent) -> Choices:
    """Every choice is a full replay, and the two searches share theirs."""
    asked, counts = Change(today, as_set(result, DYNAMIC)), not result.costs_are_assumed
    service, others = today.position.service, OtherTargets(result)
    if service is None or asked.position.service is None or not others.possible:
        return Choices(today, asked, None, None, (), counts)
    tried = {asked.position.target: asked.position} if asked.position.target else {}

    def attempt(target: float) -> None:
        done = len(tried)
        step = part_of(progress, 1 - 0.75**done, 1 - 0.75 ** (done + 1), "Replaying the choices")
        tried[target] = others.at(target, step)

    def more_service(position: Position) -> float:
        return probit(position.service) - probit(service - SAME_SERVICE / 2)

    def more_stock(position: Position) -> float:
        held = float(today.would_hold(position).sum())
        return math.log(max(held, 1e-9) / max(today.stock, 1e-9)) - 1e-9

    def change(position: Position | None) -> Change | None:
        if position is None:
            return None
        return asked if position is asked.position else Change(today, position)

    if not tried:  # the aim is least cost, or a budget
        attempt(min(others.possible, key=lambda target: abs(target - service)))
    search = partial(_search, others.possible, tried, attempt)
    matched, filled = search(more_service, _CLOSE_SERVICE, 1.0), None
    if matched and more_stock(matched) < 0:
        filled = search(more_stock, -_CLOSE_STOCK, _STOCK_SLOPE)
    in_order = tuple(tried[target] for target in sorted(tried))
    return Choices(today, asked, change(matched), change(filled), in_order, counts)


def _search(
    targets: tuple[float, ...],
    tried: dict[float, Position],
    attempt: Callable[[float], None],
    gap: Callable[[Position], float],
    close: float,
    slope: float,
) -> Position | None:
    """The position whose `gap`, which rises with the target, is nearest 0 on the side of `close`.

    A secant search on the safety factor. `attempt` adds to `tried`.
    """
    for replays in range(_MOST_REPLAYS + 1):
        gaps = {target: gap(position) for target, position in tried.items()}
        high = min((target for target in gaps if gaps[target] >= 0), default=1.0)
        low = max((target for target in gaps if target < high), default=0.0)
        best, between = high if close > 0 else low, [t for t in targets if low < t < high]
        if not between or replays == _MOST_REPLAYS or abs(gaps.get(best, math.inf)) <= abs(close):
            break
        ends = sorted(gaps, key=lambda t: (t not in (low, high), abs(t - (low or high))))[:2]
        if len(ends) == 2:
            slope = (gaps[ends[0]] - gaps[ends[1]]) / (probit(ends[0]) - probit(ends[1]))
        guess = probit(ends[0]) + (close / 2 - gaps[ends[0]]) / max(slope, 1e-6)
        distances = {target: abs(probit(target) - guess) for target in between}
        attempt(min(distances, key=distances.__getitem__))
    return tried.get(best)
