"""One supplier's order: which lines to add to it, and which to hold back."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from inventory.analysis.plan.suppliers.lines import Lines
from inventory.analysis.plan.suppliers.search import cheapest
from inventory.analysis.plan.suppliers.steps import (
    along_rows,
    holding_cost,
    needed_in,
    steps_down,
    steps_up_to,
)
from inventory.analysis.plan.suppliers.terms import Terms
from inventory.arrays import Flags, Floats
from inventory.policies.rule import whole_packs_within

MINIMUM, CONTAINER, FIXED_COST = "minimum order value", "container", "fixed cost"
FULL = 0.95  # of a container. Packs seldom fit exactly
PENNY = 0.005
_HALF = 0.5  # an order goes to the nearer of nothing and the minimum, or of two container loads
_MOST_REVIEWS = 60


class Change(NamedTuple):
    units: float  # below 0 for a line that is cut or held back
    reason: str
    holding_cost: float
    needed_in: float


def consolidate(lines: Lines, terms: Mapping[str, Terms]) -> dict[str, Change]:
    """By SKU. Lines are sorted first, so that the blocks they came from make no difference."""
    rows: dict[str, list[int]] = {}
    for row in np.argsort(lines.sku, kind="stable").tolist():
        rows.setdefault(lines.supplier[row], []).append(row)
    changes: dict[str, Change] = {}
    for supplier, own in rows.items():
        if lines.due[own].any():
            changes |= _Order(lines.take(np.array(own)), terms[supplier]).changes()
    return changes


def containers_for(load: Floats | float) -> Floats:
    return np.ceil(np.asarray(load) - 1e-6)


@dataclass(frozen=True, eq=False)
class _Order:
    """A term counts only if every line that is due has the figure that it needs."""

    lines: Lines
    terms: Terms

    def changes(self) -> dict[str, Change]:
        lines = self.lines
        quantity, reasons = self._decided()
        units = np.where(np.abs(quantity - lines.due) > 1e-8, quantity - lines.due, 0.0)
        cost = np.where(lines.costed & (units > 0), holding_cost(lines, units), np.nan)
        needed = np.where(units > 0, needed_in(lines, np.zeros((len(lines), 1)))[:, 0], np.nan)
        return {
            lines.sku[row]: Change(units[row], reasons[row], cost[row], needed[row])
            for row in np.flatnonzero(units)
        }

    def _decided(self) -> tuple[Floats, np.ndarray]:
        due = self.lines.due
        if self._joins_the_next_order():
            return 0 * due, np.full(len(due), FIXED_COST, dtype=object)
        start = due + self._worth_bringing_forward()
        quantity, reason = self._within_terms(start)
        changed = np.abs(quantity - start) > 1e-9
        return quantity, np.where(changed, reason, FIXED_COST).astype(object)

    def _within_terms(self, start: Floats) -> tuple[Floats, str]:
        value, load = start @ self._price, self._load(start)
        short, containers = value < self._minimum - PENNY, float(containers_for(load))
        if not short and load >= containers - 1 + FULL - 1e-9:
            return start, ""
        reason = MINIMUM if short else CONTAINER
        less = self._held_whole() if short or containers == 1 else self._cut_to(containers - 1)
        nearer = value / self._minimum if short else load - (containers - 1)
        if less is not None and nearer < _HALF:
            return less, reason
        more = self._filled(start, containers)
        # A container can go part full, which is no reason to take a risk.
        instead = less if short and less is not None else start
        return instead if more is None else more, reason

    def _filled(self, start: Floats, containers: float) -> Floats | None:
        """The minimum in full containers if that can be, and else the minimum alone."""
        enough = self._cheapest_fill(start, None, None)
        if enough is None or not containers:
            return enough
        for count in sorted({containers, float(containers_for(self._load(enough)))}):
            if (full := self._in_full(start, count)) is not None:
                return full
            if (within := self._cheapest_fill(start, count, None)) is not None:
                return within
        return enough

    def _in_full(self, start: Floats, containers: float) -> Floats | None:
        ways = [self._cheapest_fill(start, containers, by) for by in range(self._size.shape[1])]
        found = [way for way in ways if way is not None]
        if len(found) > 1:
            found.sort(key=lambda way: holding_cost(self.lines, way - self.lines.due).sum())
        return found[0] if found else None

    def _cheapest_fill(
        self, start: Floats, containers: float | None, full_by: int | None
    ) -> Floats | None:
        """Reaches the minimum, stays within the containers, and fills them by one measure."""
        gaps = [(self._price, self._minimum - start @ self._price, PENNY)]
        if containers and full_by is not None:
            size = self._size[:, full_by]
            gaps.append((size, containers - 1 + FULL - start @ size, 1e-9))
        goals = [each / gap for each, gap, tolerance in gaps if gap > tolerance]
        if not goals:
            return start
        uses = np.zeros((len(start), 0))
        if containers:
            uses = self._size / np.maximum(containers - start @ self._size, 1e-12)
        lines, gains = self._from(start), np.column_stack(goals)
        alone = np.divide(1, gains, out=np.zeros(gains.shape), where=gains > 0).max(axis=1)
        useful = np.maximum(lines.first, alone + lines.pack)
        found = cheapest(steps_up_to(lines, np.minimum(lines.room, useful)), gains, uses)
        return None if found is None else start + found[0]

    def _from(self, start: Floats) -> Lines:
        """The lines as they stand once `start` is ordered. One that was cut takes nothing."""
        lines = self.lines
        added = start - lines.due
        return replace(
            lines,
            first=np.where(start > 0, lines.pack, lines.first),
            room=np.where(self._measured & (added > -1e-9), lines.room - added, 0.0),
            spare=lines.spare + added,
        )

    def _held_whole(self) -> Floats | None:
        due = self.lines.due
        return 0 * due if self.lines.can_wait[due > 0].all() else None

    def _cut_to(self, containers: float) -> Floats | None:
        """Takes off what is needed last, and fills any room that this leaves."""
        lines = self.lines
        over = lines.due @ self._size - containers
        steps = steps_down(lines, self._size.max(axis=1))
        found = cheapest(steps, (self._size / over.clip(1e-9))[:, over > 1e-6], self._size[:, :0])
        if found is None:
            return None
        rest = np.where(lines.due - found[0] > 1e-8, lines.due - found[0], 0.0)
        full = self._in_full(rest, float(containers_for(self._load(rest)))) if rest.any() else rest
        return self._cheapest_fill(rest, containers, None) if full is None else full

    def _joins_the_next_order(self) -> bool:
        """Whether waiting makes one order of two, and puts less at stake than that saves."""
        lines, due = self.lines, self.lines.due > 0
        if not self.terms.fixed_cost > lines.more_short[due].sum() or self._held_whole() is None:
            return False
        return bool((self._to_last(lines.review.min() * np.ones(1))[~due] > 0).any())

    def _worth_bringing_forward(self) -> Floats:
        """Silver and Meal's rule for a supplier: the reviews to skip at the least cost a review."""
        lines, review = self._from(self.lines.due), self.lines.review.min()
        best, lowest = np.zeros(len(lines)), self.terms.fixed_cost
        if not lowest > 0:
            return best
        skipped = np.arange(1, min(lines.ahead[:, -1].min() / review, _MOST_REVIEWS) + 1e-9)
        containers = containers_for(self._load(lines.due))
        needs = self._to_last(review * skipped)
        # Lasting longer on the same quantities is free, so only the last of such a run can win.
        ends = np.diff(needs, axis=1, append=np.inf).any(axis=0)
        for reviews, added in zip(skipped[ends] + 1, needs.T[ends], strict=True):
            spills = containers_for(self._load(lines.due + added)) > containers
            if spills or (added > lines.room * lines.costed + 1e-9).any():
                break
            held = holding_cost(lines, added).sum()
            if (cost := (self.terms.fixed_cost + held) / reviews) < lowest * (1 - 1e-9):
                best, lowest = added, cost
            elif held / (skipped[-1] + 1) > lowest:
                break
        return best

    def _to_last(self, times: Floats) -> Floats:
        """SKU x time: what to add so that it does not fall due at a review up to then."""
        lines = self.lines
        sold = along_rows(np.tile(times, (len(lines), 1)), lines.ahead, lines.sold)
        short = (sold - lines.spare[:, None]) * (times >= lines.ahead[:, :1])
        packs = -whole_packs_within(-short, lines.pack[:, None])
        needed = (packs > 0) & lines.triggers[:, None]
        return np.where(needed, np.maximum(packs, lines.first[:, None]), 0.0)

    def _load(self, quantity: Floats) -> float:
        """In containers, by the measure that takes more of them."""
        return float((quantity @ self._size).max(initial=0.0))

    @cached_property
    def _known(self) -> Flags:
        """By value, weight and volume: there is such a term, and it can be used."""
        terms = self.terms
        given = ~np.isnan([terms.min_order_value, terms.container_weight, terms.container_volume])
        known = given & ~np.isnan(self.lines.counts[self.lines.due > 0]).any(axis=0)
        known[1:] &= (known == given)[1:].all()  # one measure alone could overload a container
        return np.asarray(known)

    @cached_property
    def _measured(self) -> Flags:
        return np.asarray(~np.isnan(self.lines.counts[:, self._known]).any(axis=1))

    @cached_property
    def _minimum(self) -> float:
        return self.terms.min_order_value if self._known[0] else 0.0

    @cached_property
    def _price(self) -> Floats:
        return np.nan_to_num(self.lines.counts[:, 0])

    @cached_property
    def _size(self) -> Floats:
        """SKU x measure in use: the share of a container that a unit takes."""
        holds = [self.terms.container_weight, self.terms.container_volume]
        return np.asarray(np.nan_to_num(self.lines.counts[:, 1:] / holds)[:, self._known[1:]])
