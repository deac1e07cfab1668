"""Seasonal profiles: a SKU's own, steadied by what the rest of the portfolio shows.

Profiles are estimated afresh a few times a year, each time from earlier demand alone.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from inventory import tuning
from inventory.arrays import Floats, Ints
from inventory.blocks import Additive, on_grid
from inventory.compiled import compiled, inner
from inventory.forecasting.working_days import working_day_effect, working_day_sums
from inventory.model.calendar import Calendar


@dataclass(frozen=True, eq=False)
class SharedSeason:
    """At one refit: the mean profile, and the main ways in which SKUs depart from it."""

    mean: Floats
    patterns: Floats
    variances: Floats
    working_days: float = 0.0


class Profiles(NamedTuple):
    """Seasonal indices: SKU x refit x (none, shared, own) x position. Refit 0 is flat."""

    indices: Floats
    refit: Ints  # by origin: the latest
    position: Ints  # by period

    @classmethod
    def of(cls, indices: Floats, refits: np.ndarray, periods: int, position: Ints) -> "Profiles":
        """From `seasonal_indices`, and the origins at which they were made."""
        padded = np.pad(indices, ((0, 0), (1, 0), (1, 0), (0, 0)), constant_values=1.0)
        return cls(padded, np.searchsorted(refits, np.arange(periods + 1), side="right"), position)


@dataclass(frozen=True, eq=False)
class ProfileSums(Additive):
    """Weighted sums over the SKUs that have a full cycle behind them."""

    count: int
    weight: float
    noise: float
    profile: Floats
    products: Floats  # of the profile with itself, position by position


@dataclass(frozen=True, eq=False)
class SeasonSums(Additive):
    by_refit: dict[int, ProfileSums]
    working_days: Floats | None


def refit_periods(season: int, periods: int) -> Ints:
    """The origins at which profiles are estimated afresh, from the first full cycle on."""
    step = max(season // 4, 3) if season >= 12 else 4 * season if season == 7 else season
    return np.arange(season, periods + 1 if season > 1 else 0, step, dtype=np.int64)


def season_sums(demand: Floats, calendar: Calendar) -> SeasonSums:
    """A block's part of the statistics behind `shared_seasons`."""
    season, sums = calendar.season, {}
    for refit in refit_periods(season, demand.shape[1]):
        own, noise, cycles = own_profiles(demand, np.ones(refit), season)
        usable = cycles >= 1
        # Noisy SKUs count for less, but no SKU counts for more than one.
        root = on_grid(np.sqrt(1 / (1 + noise[usable] / 0.05)), 5)
        scaled = on_grid(np.clip(own[usable], -1, 7), 9) * root[:, None]
        sums[int(refit)] = ProfileSums(
            count=int(usable.sum()),
            weight=float(root @ root),
            noise=float(on_grid(root**2 * noise[usable]).sum()),
            profile=root @ scaled,
            products=scaled.T @ scaled,
        )
    return SeasonSums(sums, working_day_sums(demand, calendar))


def shared_seasons(sums: SeasonSums | None, calendar: Calendar, periods: int) -> list[SharedSeason]:
    """At each refit, the mean profile and its principal components. Flat with too few SKUs."""
    season, shared = calendar.season, []
    for refit in refit_periods(season, periods):
        own = sums.by_refit[int(refit)] if sums else None
        if not sums or not own or own.count < tuning.FEWEST_TO_SHARE or own.weight <= 0:
            shared.append(SharedSeason(np.zeros(season), np.zeros((0, season)), np.zeros(0)))
            continue
        count, weight, noise = own.count, own.weight, own.noise / own.weight
        mean = own.profile / weight
        scatter = own.products / weight - np.outer(mean, mean)
        variances, patterns = np.linalg.eigh(scatter)
        # Noise alone gives eigenvalues up to this edge (Marchenko and Pastur).
        real = np.flatnonzero(variances > max(noise * (1 + np.sqrt(season / count)) ** 2, 1e-9))
        real = real[-tuning.MOST_SEASONAL_PATTERNS :]
        signal = max(0.0, 1 - noise / weight / max(float(np.mean(mean**2)), 1e-12))
        effect = working_day_effect(sums.working_days, calendar, int(refit))
        kept = np.ascontiguousarray(patterns[:, real].T)
        shared.append(SharedSeason(mean * signal, kept, variances[real] - noise, effect))
    return shared


def calendar_profiles(
    demand: Floats, season: int, shared: list[SharedSeason], extra_days: Floats
) -> Profiles:
    """Over the calendar's own cycle, for as many periods as `extra_days` has."""
    periods, indices = demand.shape[1], seasonal_indices(demand, season, shared, extra_days)
    position = np.arange(len(extra_days)) % season
    return Profiles.of(indices, refit_periods(season, periods), periods, position)


def seasonal_indices(
    demand: Floats, season: int, shared: list[SharedSeason], extra_days: Floats
) -> Floats:
    """SKU x refit x (shared, own) x position in the cycle; each profile averages 1."""
    indices = np.zeros((len(demand), len(shared), 2, season))
    for at, refit in enumerate(refit_periods(season, demand.shape[1])):
        pool = shared[at]
        own, noise, cycles = own_profiles(
            demand, 1 + pool.working_days * extra_days[:refit], season
        )
        indices[:, at, 0] = pool.mean
        indices[:, at, 1] = _blend(own, noise, cycles, pool.mean, pool.patterns, pool.variances)
    indices = np.maximum(1 + indices, tuning.LOWEST_SEASONAL_INDEX)
    return indices / indices.mean(axis=3, keepdims=True)


@compiled
def _blend(
    own: Floats, noise: Floats, cycles: Floats, mean: Floats, patterns: Floats, variances: Floats
) -> Floats:
    """Shrink each SKU's profile toward the mean one, component by component (empirical Bayes)."""
    skus, season = own.shape
    blended = np.empty((skus, season))
    rest = np.empty(season)
    for s in range(skus):
        for i in range(season):
            blended[s, i], rest[i] = mean[i], own[s, i] - mean[i]
        if cycles[s] < 1:
            continue
        for p in range(len(variances)):
            score = 0.0
            for i in range(season):
                score += rest[i] * patterns[p, i]
            kept = variances[p] / (variances[p] + noise[s])
            for i in range(season):
                blended[s, i] += kept * score * patterns[p, i]
                rest[i] -= score * patterns[p, i]
        spread = 1e-12
        for i in range(season):
            spread += rest[i] ** 2 / max(season - 1 - len(variances), 1)
        # With under two cycles a one-off looks like a season, so trust it less.
        kept = max(0.0, 1 - noise[s] / spread) * min(cycles[s] / 2, 1.0)
        for i in range(season):
            blended[s, i] += kept * rest[i]
    return blended


@inner
def _cycle_means(demand: Floats, season: int, means: Floats) -> None:
    """The mean over one cycle around each period, continued along its slope at both ends."""
    total = count = 0.0
    half, windows = season // 2, len(demand) - season + 1
    for t in range(len(demand)):
        if not np.isnan(demand[t]):
            total, count = total + demand[t], count + 1
        if t >= season and not np.isnan(demand[t - season]):
            total, count = total - demand[t - season], count - 1
        if t >= season - 1:
            means[t - season + 1 + half] = total / count if count >= 0.7 * season else np.nan
    last, reach = half + windows - 1, min(windows - 1, season)
    for t in range(half):
        slope = (means[half + reach] - means[half]) / season
        means[t] = max(means[half] - slope * (half - t), means[half] / 2)
    for t in range(last + 1, len(demand)):
        slope = (means[last] - means[last - reach]) / season
        means[t] = max(means[last] + slope * (t - last), means[last] / 2)


@compiled
def own_profiles(demand: Floats, lengths: Floats, season: int) -> tuple[Floats, Floats, Floats]:
    """Demand over its yearly mean, less 1, by position; its noise variance; the cycles seen.

    `lengths` has each period's size relative to the usual, and ends where the demand in use ends.
    """
    skus, until = len(demand), len(lengths)
    own, noise, cycles = np.zeros((skus, season)), np.ones(skus), np.zeros(skus)
    span = max(6, 84 // season) * season
    fade, last = 1 - 1.2 * season / span, (until - 1) % season
    means = np.empty(span)
    weight, squares, weight2 = np.empty(season), np.empty(season), np.empty(season)
    for s in range(skus):
        start = max(0, until - span)
        while start < until and np.isnan(demand[s, start]):
            start += 1
        if until - start < season:
            continue
        _cycle_means(demand[s, start:until], season, means)
        weight[:] = squares[:] = weight2[:] = 0.0
        seen, w, i = 0, 1.0, last
        for t in range(until - 1, start - 1, -1):
            if means[t - start] > 1e-9 and not np.isnan(demand[s, t]):
                ratio = demand[s, t] / (lengths[t] * means[t - start]) - 1
                own[s, i] += w * ratio
                squares[i] += w * ratio**2
                weight[i] += w
                weight2[i] += w * w
                seen += 1
            i = i - 1 if i else season - 1
            if i == last:
                w *= fade
        scatter = freedom = thinness = roughness = 0.0
        for i in range(season):
            if weight[i] > 0:
                own[s, i] /= weight[i]
                scatter += squares[i] - weight[i] * own[s, i] ** 2
                freedom += weight[i] - weight2[i] / weight[i]
            thinness += (weight2[i] / weight[i] ** 2 if weight[i] > 0 else 1.0) / season
        for i in range(season):
            roughness += (own[s, i] - own[s, i - 1]) ** 2 / (2 * season)
        # Until positions repeat, the jumps between neighbours stand in for the noise.
        borrowed = max(0.0, season / 3 - freedom)
        noise[s] = max((scatter * thinness + roughness * borrowed) / (freedom + borrowed), 1e-9)
        cycles[s] = max(seen / season, 1.0) if seen >= 0.7 * season else 0.0
    return own, noise, cycles
