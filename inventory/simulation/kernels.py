"""The replay's inner loops. docs/method.md gives the order of events.

`replay_one_by_one` handles every case. `replay_side_by_side` gives the same figures with
backorders, where all replications place the same orders.
`order_size` and `projected_order` decide a period's order, here and in a plan.
"""

import math
from typing import NamedTuple

import numpy as np

from inventory import tuning
from inventory.arrays import Floats, Ints
from inventory.compiled import compiled, inner
from inventory.policies.rule import ProjectedStock

ORDER_TOLERANCE = 1e-6
ROUNDING = 1e-9
ON_HAND, PENALISED, ORDERS, SHORT, CYCLES, FAILED_CYCLES = range(6)
NET_STOCK, ORDERED, DELIVERED, UNMET = range(4)
_LANES = 128  # replications served side by side
# Where each measure of theirs starts, in one array: the compiler then sees that none overlap.
_HELD, _BACKLOG, _SHORT, _CYCLES, _FAILED_CYCLES, _NET, _FAILED, _LAST_FAILED = range(
    0, 8 * _LANES, _LANES
)
_CYCLE_BEGAN, _NOW, _UNMET, _NOT_YET_HELD, _STATE = range(8 * _LANES, 13 * _LANES, _LANES)
_NEVER = 1.0  # the moment in a period of a delivery that does not come
_MOST_COUNTED = 60.0  # the largest mean demand that is counted out in single units
_CELLS = 40.0  # other demand is counted in this many parts of its mean


class SimulationInputs(NamedTuple):
    """What every policy meets. Arrays are by SKU, or SKU by replayed period."""

    demand: Floats
    first: Ints
    stop: Ints
    opening: Floats
    lead_values: Floats
    lead_cumulative: Floats
    keys: Ints
    moq: Floats
    pack: Floats
    negligible: Floats  # a shortage up to this fails no cycle: under half of a whole unit
    holding_cost: Floats
    backorder_cost: Floats
    ordering_cost: Floats
    history: int
    lost_sales: bool


@compiled
def order_size(
    position: float, reorder_point: float, step: float, up_to: bool, moq: float, pack: float
) -> float:
    """What to order: multiples of `step`, or up to `step` above the re-order point."""
    shortfall = reorder_point - position
    slack = ORDER_TOLERANCE * abs(reorder_point)
    if not shortfall > slack:  # nor in a period without a review, whose re-order point is NaN
        return 0.0
    if up_to or step <= 0:
        quantity = shortfall + step
    else:
        quantity = np.ceil((shortfall - slack) / step) * step
    quantity = max(quantity, moq)
    return max(np.ceil(quantity / pack - ROUNDING), 1.0) * pack if pack > 0 else quantity


@compiled
def _sales(
    mean: float, variance: float, supply: float, dispersion: float, whole: bool
) -> tuple[float, float, float]:
    """The mean and variance of what `supply` serves of a demand, and the chance that any is left.

    The demand is a certain part, and a negative binomial one with the SKU's own dispersion. So
    stock that has surely run out adds no uncertainty to the next period's.
    """
    if not (variance > (ROUNDING * mean) ** 2 and mean > 0):
        return min(mean, supply), 0.0, 1.0 * (supply > mean)
    loose = min(variance / dispersion, mean)
    above, ratio = supply - (mean - loose), variance / loose
    counted = whole and loose <= _MOST_COUNTED and ratio > 0.6
    unit = 1.0 if counted else loose / _CELLS
    if not counted and ratio < 1.2 * unit:  # as good as normal
        z = min((supply - mean) / math.sqrt(variance), 10.0)
        density, lasts = math.exp(-z * z / 2) / math.sqrt(2 * math.pi), math.erfc(-z / 2**0.5) / 2
        left, square = z * lasts + density, (z * z + 1) * lasts + z * density
        sold = mean - math.sqrt(variance) * (left - z)
        return sold, variance * max(square - left * left, 0.0), lasts
    loose, above = loose / unit, above / unit
    ratio = max(ratio / unit, 1.000001 - loose)  # whole units cannot vary less
    ratio += 1e-5 * (abs(ratio - 1) < 1e-6)
    size, miss = loose / (ratio - 1), 1 - 1 / ratio
    chance, lasts, left, square, x = math.exp(-size * math.log(ratio)), 0.0, 0.0, 0.0, 0
    while x < above - ROUNDING:
        if lasts > 1 - ROUNDING or chance < 1e-100:  # all demand is served
            return mean, variance, 1.0
        chance = min(chance, 1 - lasts)
        lasts += chance
        left += chance * (above - x)
        square += chance * (above - x) ** 2
        chance *= (x + size) / (x + 1) * miss
        x += 1
    return supply - left * unit, max(square - left * left, 0.0) * unit * unit, lasts


@inner
def _demand_until(summed: Floats, moment: float) -> float:
    whole = min(int(moment), len(summed) - 2)
    return summed[whole] + (moment - whole) * (summed[whole + 1] - summed[whole])


@compiled
def projected_order(
    projected: ProjectedStock, s: int, k: int, on_hand: float, due: Floats, amounts: Floats
) -> float:
    """SKU s's order at decision k, for a replay and a plan alike. docs/lost-sales.md has the rule.

    `due` is when each open order is expected, in periods from now and rising.
    """
    review, lead, summed = projected.review[s, k], projected.lead[s], projected.demand[s, k]
    dispersion, whole = projected.dispersion[s, k], projected.whole[s]
    chance, lot = projected.chance[s, k], projected.lot[s, k]
    if not chance < 1:
        return 0.0
    at_arrival = _demand_until(summed, lead)
    covered = _demand_until(summed, lead + review) - at_arrival
    if not covered > 0:
        return 0.0

    # Sales so far can never pass the supply so far. What would is lost, and needs no order.
    supply, sold, variance, demanded, later = max(on_hand, 0.0), 0.0, 0.0, 0.0, 0.0
    for order in range(len(due)):
        if due[order] <= lead + review / 2:
            more = _demand_until(summed, min(max(due[order], 0.0), lead)) - demanded
            if more > 0:
                variance += more * dispersion
                sold, variance, _ = _sales(sold + more, variance, supply, dispersion, whole)
                demanded += more
            supply += amounts[order]
        elif (due[order] - lead) * covered < lot * review:
            later += amounts[order]
    more = at_arrival - demanded
    wanted, unsure = sold + more, variance + more * dispersion
    sold, variance, lasts = _sales(wanted, unsure, supply, dispersion, whole)

    # On arrival the shelf is either empty or not, and no one bell curve stands for both.
    left, noise = supply - sold, covered * dispersion + projected.lead_variance[s, k]
    if_any = left / max(lasts, ROUNDING)
    spread = max((variance + left * left) / max(lasts, ROUNDING) - if_any * if_any, 0.0)
    gone = max(supply - if_any, 0.0)

    def served(quantity: float) -> float:
        empty = _sales(covered, noise, quantity, dispersion, whole)[0]
        stocked = _sales(gone + covered, noise + spread, supply + quantity, dispersion, whole)[0]
        return (1 - lasts) * empty + lasts * (stocked - gone)

    # The most steps of which the last still sells often enough. Cantelli's bound limits them.
    multiple = projected.multiple[s, k]
    step = multiple if multiple > 0 else ORDER_TOLERANCE * covered
    most = covered - left + math.sqrt((variance + noise) / chance)
    enough, too_many = 0.0, np.ceil(most / step) + 1
    while too_many - enough > 1:
        middle = (enough + too_many) // 2
        sells = served(middle * step) - served((middle - 1) * step) > chance * step
        enough, too_many = (middle, too_many) if sells else (enough, middle)
    if enough == 0:
        return 0.0
    level, least = projected.delivered_level[s, k], projected.least[s, k]
    quantity = max(enough, np.rint((level - left - later) / step)) * step
    quantity = max(quantity, np.ceil(least / step - ROUNDING) * step if multiple > 0 else least)
    # Waiting for the next review would save holding the order until then, and lose some sales.
    if level <= 0:
        return quantity if served(quantity) - served(0.0) > chance * min(quantity, lot) else 0.0
    # A lot goes out on a small risk, far in the tail, which one step without a restart gets right.
    unsure += projected.lead_variance[s, k]
    start = _sales(wanted, unsure, supply, dispersion, whole)[0]
    end = _sales(wanted + covered, unsure + covered * dispersion, supply, dispersion, whole)[0]
    return quantity if served(quantity) - (end - start) > chance * lot else 0.0


@inner
def _scramble(x: np.uint64) -> np.uint64:
    """SplitMix64's output function."""
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))


@compiled
def draw(key: int, period: int, replication: int) -> float:
    """A uniform number that depends on these three alone."""
    counter = (np.uint64(period) << np.uint64(32)) + np.uint64(replication)
    bits = _scramble(np.uint64(key) + counter * np.uint64(0x9E3779B97F4A7C15))
    return np.int32(bits >> np.uint64(33)) / 2147483648.0


@compiled
def _replay_sku(
    inputs: SimulationInputs,
    s: int,
    points: Floats,
    steps: Floats,
    up_to: bool,
    totals: Floats,
    costs: Floats,
    paths: Floats,
    projected: ProjectedStock | None,
) -> None:
    first, stop, demand = inputs.first[s], inputs.stop[s], inputs.demand[s]
    leads, cumulative = inputs.lead_values[s], inputs.lead_cumulative[s]
    moq, pack, key = inputs.moq[s], inputs.pack[s], inputs.keys[s]
    # Each period's deliveries form a list in order of arrival, named by the period of the order.
    next_due = np.empty(stop, np.int64)
    after = np.empty(stop, np.int64)
    moment = np.empty(stop)
    amount = np.empty(stop)
    arrives, reach = np.empty(stop, np.int64), int(leads[-1])
    expected, on_order = np.empty(reach), np.empty(reach)
    for replication in range(len(costs)):
        next_due[:], arrives[:] = -1, -1
        net = position = inputs.opening[s]
        held = penalised = orders = short = cycles = failed_cycles = 0.0
        failed = last_failed = False
        cycle_began = float(first)
        for k in range(first, stop):
            ordered = order_size(position, points[k], steps[k], up_to, moq, pack)
            if projected is not None and projected.used[s] and not np.isnan(points[k]):
                # The drawn lead times are not known yet, so each order is expected after the mean.
                count = 0
                for placed in range(max(k - reach, first), k):
                    if arrives[placed] >= k:
                        expected[count] = placed + projected.lead[s] - k
                        on_order[count] = amount[placed]
                        count += 1
                ordered = projected_order(projected, s, k, net, expected[:count], on_order[:count])
            if ordered > 0:
                orders += 1
                position += ordered
                uniform = draw(key, inputs.history + k, replication)
                choice = 0
                for j in range(len(leads) - 1):
                    choice += uniform >= cumulative[j]
                due = k + int(leads[choice])
                arrives[k], moment[k], amount[k] = due, leads[choice] - int(leads[choice]), ordered
                if due < stop:
                    before, later = -1, next_due[due]
                    while later >= 0 and moment[later] <= moment[k]:
                        before, later = later, after[later]
                    after[k] = later
                    if before < 0:
                        next_due[due] = k
                    else:
                        after[before] = k

            now = delivered = not_yet_held = unmet = 0.0
            order = next_due[k]
            while True:
                until = moment[order] if order >= 0 else 1.0
                wanted = demand[k] * (until - now)
                missed = wanted - min(wanted, max(net, 0.0))
                unmet += missed
                net -= wanted - missed if inputs.lost_sales else wanted
                failed |= missed > ROUNDING * demand[k] and max(unmet, -net) > inputs.negligible[s]
                penalised += missed if inputs.lost_sales else max(-net, 0.0) * (until - now)
                now = until
                if order < 0:
                    break
                if k + now - cycle_began >= tuning.TOGETHER:
                    cycles += 1
                    last_failed, cycle_began = False, k + now
                if cycle_began > first:
                    failed_cycles += failed and not last_failed
                    failed, last_failed = False, last_failed or failed
                net += amount[order]
                delivered += amount[order]
                not_yet_held += amount[order] * now
                order = after[order]
            position -= demand[k] - unmet if inputs.lost_sales else demand[k]
            held += max(net - not_yet_held, 0.0)
            short += unmet
            if len(paths):
                paths[NET_STOCK, replication, k], paths[ORDERED, replication, k] = net, ordered
                paths[DELIVERED, replication, k], paths[UNMET, replication, k] = delivered, unmet
        totals[ON_HAND] += held
        totals[PENALISED] += penalised
        totals[ORDERS] += orders
        totals[SHORT] += short
        totals[CYCLES] += cycles + failed
        totals[FAILED_CYCLES] += failed_cycles + failed
        costs[replication] += (
            held * inputs.holding_cost[s]
            + penalised * inputs.backorder_cost[s]
            + orders * inputs.ordering_cost[s]
        )


@compiled
def replay_one_by_one(
    inputs: SimulationInputs,
    rows: Ints,
    points: Floats,
    steps: Floats,
    up_to: bool,
    totals: Floats,
    costs: Floats,
    paths: Floats,
    projected: ProjectedStock | None,
) -> None:
    """Add the replications of `rows` to `totals` and `costs`, and to `paths` if it has room."""
    for s in rows:
        _replay_sku(inputs, s, points[s], steps[s], up_to, totals[s], costs, paths, projected)


@inner
def _serve(state: Floats, lane: int, until: float, demand: float, negligible: float) -> None:
    """One replication's demand, up to a moment in the period. Without branches, to vectorise."""
    time, net = until - state[_NOW + lane], state[_NET + lane]
    wanted = demand * time
    missed = wanted - min(wanted, max(net, 0.0))
    unmet, net = state[_UNMET + lane] + missed, net - wanted
    ran_out = (missed > ROUNDING * demand) & (max(unmet, -net) > negligible)
    state[_FAILED + lane] = max(state[_FAILED + lane], 1.0 if ran_out else 0.0)
    state[_BACKLOG + lane] += max(-net, 0.0) * time
    state[_NET + lane], state[_UNMET + lane], state[_NOW + lane] = net, unmet, until


@inner
def _deliver(
    state: Floats, lanes: int, due: Floats, k: int, first: int, demand: float, negligible: float
) -> None:
    """Serve up to each replication's next delivery, and take it in. `due`: moments, amounts."""
    for lane in range(lanes):
        now, amount = due[lane], due[_LANES + lane]
        due[lane], due[_LANES + lane] = _NEVER, 0.0
        _serve(state, lane, now, demand, negligible)
        began, failed = state[_CYCLE_BEGAN + lane], state[_FAILED + lane]
        new = (amount > 0) & (k + now - began >= tuning.TOGETHER)
        began, last_failed = k + now if new else began, state[_LAST_FAILED + lane]
        last_failed = 0.0 if new else last_failed
        booked = failed if (amount > 0) & (began > first) else 0.0
        state[_CYCLES + lane] += 1.0 if new else 0.0
        state[_FAILED_CYCLES + lane] += booked * (1 - last_failed)
        state[_FAILED + lane], state[_LAST_FAILED + lane] = (
            failed - booked,
            max(last_failed, booked),
        )
        state[_CYCLE_BEGAN + lane] = began
        state[_NET + lane] += amount
        state[_NOT_YET_HELD + lane] += amount * now


@inner
def _end_period(state: Floats, lanes: int, demand: float, negligible: float) -> None:
    for lane in range(lanes):
        _serve(state, lane, 1.0, demand, negligible)
        state[_HELD + lane] += max(state[_NET + lane] - state[_NOT_YET_HELD + lane], 0.0)
        state[_SHORT + lane] += state[_UNMET + lane]
        state[_NOW + lane] = state[_UNMET + lane] = state[_NOT_YET_HELD + lane] = 0.0


@inner
def _sort_in(new: Floats, due: Floats, lanes: int) -> int:
    """Leave the earlier of two deliveries in `due`, and the later in `new`; count the latter.

    Two at the same moment become one.
    """
    left = 0
    for lane in range(lanes):
        moment, amount, other, others = new[lane], new[_LANES + lane], due[lane], due[_LANES + lane]
        later = _NEVER if moment == other else max(moment, other)
        due[lane], new[lane] = min(moment, other), later
        due[_LANES + lane] = (amount if moment <= other else 0.0) + (
            others if other <= moment else 0.0
        )
        new[_LANES + lane] = (amount if moment > other else 0.0) + (
            others if other > moment else 0.0
        )
        left += later < _NEVER
    return left


@inner
def _send(new: Floats, lanes: int, low: float, high: float, moment: float, amount: float) -> None:
    """Make the order due at `moment` in the replications whose draw is from `low` to `high`."""
    for lane in range(lanes):
        uniform = new[2 * _LANES + lane]
        drawn, before, already = (uniform >= low) & (uniform < high), new[lane], new[_LANES + lane]
        new[lane] = min(before, moment if drawn else _NEVER)
        new[_LANES + lane] = already + (amount if drawn else 0.0)


@compiled
def replay_side_by_side(
    inputs: SimulationInputs,
    rows: Ints,
    points: Floats,
    steps: Floats,
    up_to: bool,
    totals: Floats,
    costs: Floats,
    due: Floats,
) -> None:
    """As `replay_one_by_one`, with the orders decided once. `due` is from `no_deliveries`."""
    ring, state = len(due), np.empty(_STATE)
    new, deliveries = np.zeros(3 * _LANES), np.zeros(ring)  # rows of `new`: moment, amount, draw
    new[:_LANES] = _NEVER
    for s in rows:
        first, stop, negligible = inputs.first[s], inputs.stop[s], inputs.negligible[s]
        leads, cumulative, key = inputs.lead_values[s], inputs.lead_cumulative[s], inputs.keys[s]
        for start in range(0, len(costs), _LANES):
            lanes, position, orders = min(_LANES, len(costs) - start), inputs.opening[s], 0
            state[:] = 0.0
            for lane in range(lanes):
                state[_NET + lane], state[_CYCLE_BEGAN + lane] = position, first
            for k in range(first, stop):
                demand, moq, pack = inputs.demand[s, k], inputs.moq[s], inputs.pack[s]
                ordered = order_size(position, points[s, k], steps[s, k], up_to, moq, pack)
                position = position + ordered - demand
                if ordered > 0:
                    orders += 1
                    for lane in range(lanes):
                        new[2 * _LANES + lane] = draw(key, inputs.history + k, start + lane)
                    low = 0.0
                    for j in range(len(leads)):
                        whole = int(leads[j])
                        if k + whole >= stop:
                            break
                        _send(new, lanes, low, cumulative[j], leads[j] - whole, ordered)
                        low = cumulative[j]
                        if j + 1 == len(leads) or int(leads[j + 1]) > whole:
                            at, place = (k + whole) % ring, 0
                            while _sort_in(new, due[at, place], lanes):
                                place += 1
                            deliveries[at] = max(deliveries[at], place + 1)
                at = k % ring
                for place in range(int(deliveries[at])):
                    _deliver(state, lanes, due[at, place], k, first, demand, negligible)
                deliveries[at] = 0
                _end_period(state, lanes, demand, negligible)
            for lane in range(lanes):
                held, backlog = state[_HELD + lane], state[_BACKLOG + lane]
                totals[s, ON_HAND] += held
                totals[s, PENALISED] += backlog
                totals[s, SHORT] += state[_SHORT + lane]
                totals[s, CYCLES] += state[_CYCLES + lane] + state[_FAILED + lane]
                totals[s, FAILED_CYCLES] += state[_FAILED_CYCLES + lane] + state[_FAILED + lane]
                costs[start + lane] += (
                    held * inputs.holding_cost[s]
                    + backlog * inputs.backorder_cost[s]
                    + orders * inputs.ordering_cost[s]
                )
            totals[s, ORDERS] += orders * lanes


def no_deliveries(leads: Floats) -> Floats:
    """Coming period x delivery in it x (moments, amounts): room for any SKU with these `leads`."""
    moments = 1 + (np.diff(np.sort(leads % 1, axis=1), axis=1) > 0).sum(axis=1).max(initial=0)
    due = np.zeros((int(leads.max(initial=0)) + 1, moments, 2 * _LANES))
    due[:, :, :_LANES] = _NEVER
    return due
