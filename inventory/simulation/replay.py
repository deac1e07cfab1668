"""Replaying a policy over recorded demand, and what is measured on the way."""

import hashlib
from dataclasses import dataclass

import numpy as np

from inventory.arrays import Floats, Ints, Texts
from inventory.policies.rule import Rule
from inventory.simulation import kernels
from inventory.simulation.kernels import SimulationInputs


@dataclass(frozen=True, eq=False)
class Outcome:
    """By SKU, for the average replayed period and replication. `csl` is NaN without a cycle."""

    holding_cost: Floats
    ordering_cost: Floats
    backorder_cost: Floats
    on_hand: Floats
    orders: Floats
    demand: Floats
    short: Floats
    csl: Floats
    cost_by_replication: Floats  # summed over the SKUs

    @property
    def cost(self) -> Floats:
        return self.holding_cost + self.ordering_cost + self.backorder_cost


@dataclass(frozen=True, eq=False)
class Paths:
    """One SKU, replication by period. Outside the SKU's replay the values are NaN."""

    net_stock: Floats
    ordered: Floats
    delivered: Floats
    unmet: Floats


def stream_keys(skus: Texts, seed: int) -> Ints:
    """One key a SKU, so that its lead times do not depend on its neighbours."""
    digests = (
        hashlib.blake2b(f"{seed}:{sku}".encode(errors="surrogatepass"), digest_size=8).digest()
        for sku in skus
    )
    return np.frombuffer(b"".join(digests), "<i8").astype(np.int64)


def replay(inputs: SimulationInputs, rule: Rule, replications: int) -> Outcome:
    """Run `rule` over the recorded demand, as in the paper's section 5.2.

    Each period it orders, receives what is due, serves demand and is charged for stock and backlog.
    """
    skus, periods = inputs.demand.shape
    totals, costs = np.zeros((skus, 6)), np.zeros(replications)
    levels = (*_levels(inputs, rule), rule.order_up_to is not None)

    def run(rows: Ints, costs: Floats) -> None:
        if inputs.lost_sales:
            no_paths = np.empty((0, 0, 0))
            kernels.replay_one_by_one(
                inputs, rows, *levels, totals, costs, no_paths, rule.projected
            )
        else:
            due = kernels.no_deliveries(inputs.lead_values[rows])
            kernels.replay_side_by_side(inputs, rows, *levels, totals, costs, due)

    # With a fixed lead time all replications are alike, and one stands for them.
    fixed, once = inputs.lead_values[:, 0] == inputs.lead_values[:, -1], np.zeros(1)
    for rows, own in ((fixed, once), (~fixed, costs)):
        if rows.any():
            run(np.flatnonzero(rows), own)
    totals[fixed] *= replications
    costs += once
    mean = totals / (replications * periods)
    with np.errstate(invalid="ignore"):
        csl = 1 - totals[:, kernels.FAILED_CYCLES] / totals[:, kernels.CYCLES]
    return Outcome(
        holding_cost=mean[:, kernels.ON_HAND] * inputs.holding_cost,
        ordering_cost=mean[:, kernels.ORDERS] * inputs.ordering_cost,
        backorder_cost=mean[:, kernels.PENALISED] * inputs.backorder_cost,
        on_hand=mean[:, kernels.ON_HAND],
        orders=mean[:, kernels.ORDERS],
        demand=inputs.demand.mean(axis=1),
        short=mean[:, kernels.SHORT],
        csl=csl,
        cost_by_replication=costs / periods,
    )


def trace(inputs: SimulationInputs, rule: Rule, row: int, replications: int) -> Paths:
    """Every replication of one SKU, period by period."""
    skus, periods = inputs.demand.shape
    levels = (*_levels(inputs, rule), rule.order_up_to is not None)
    paths = np.full((4, replications, periods), np.nan)
    unused = np.zeros((skus, 6)), np.zeros(replications)
    kernels.replay_one_by_one(inputs, np.array([row]), *levels, *unused, paths, rule.projected)
    return Paths(*paths)


def _levels(inputs: SimulationInputs, rule: Rule) -> tuple[Floats, Floats]:
    points, steps = np.empty_like(inputs.demand), np.empty_like(inputs.demand)
    points[:], steps[:] = rule.reorder_point, rule.step
    return points, steps
