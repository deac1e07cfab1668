"""The empirical distribution of standardised forecast errors, pooled over similar SKUs.

Each finished window's error is divided by the deviation that was predicted for it at the time.
The spread of these scores shows fat tails and over-confidence alike, so using it in place of the
bell curve calibrates the policy on its own history.
"""

import math

import numpy as np

from inventory import tuning
from inventory.arrays import Floats, Ints

LOWEST, WIDTH, BINS = -6.0, 0.2, 80
GROUPS = len(tuning.GROUP_VARIATION) + 1
EDGES = LOWEST + WIDTH * np.arange(BINS + 1)
_BELL = np.diff([math.erfc(-edge / math.sqrt(2)) / 2 for edge in EDGES])


def score_bins(scores: Floats) -> Ints:
    """The bin of each score, or -1 for NaN. No sensible stock covers the wildest misses, so
    those are compressed."""
    top = tuning.OUTLIER_SCORE
    scores = np.minimum(scores, top) + np.log1p(np.maximum(scores - top, 0.0))
    return np.nan_to_num(np.clip((scores - LOWEST) / WIDTH, 0, BINS - 1), nan=-1).astype(np.int64)


def count_scores(bins: Ints, group: Ints) -> Ints:
    """Origin x group x bin. SKUs in group -1 are left out."""
    rows, origins = np.nonzero((bins >= 0) & (group >= 0)[:, None])
    cells = (origins * GROUPS + group[rows]) * BINS + bins[rows, origins]
    return np.bincount(cells, minlength=bins.shape[1] * GROUPS * BINS).reshape(-1, GROUPS, BINS)


def pooled_distributions(counts: Ints, memory: float) -> Floats:
    """Origin x group x bin: probabilities, from the scores known at each origin."""
    distributions = np.empty(counts.shape)
    seen = np.zeros(counts.shape[1:])
    periods = 0.0
    for origin, new in enumerate(counts):
        if new.any():
            seen, periods = seen * memory + new, periods * memory + 1
        portfolio = seen.sum(axis=0) + tuning.NORMAL_SCORES * _BELL
        blended = seen + tuning.PORTFOLIO_SCORES * portfolio / portfolio.sum()
        trust = periods / (periods + tuning.NORMAL_PERIODS)
        distributions[origin] = (
            trust * blended / blended.sum(axis=1, keepdims=True) + (1 - trust) * _BELL
        )
    # A calm spell is no promise, so the measured shape may only widen the upper tail.
    below = np.minimum(distributions.cumsum(axis=2), np.maximum(_BELL.cumsum(), tuning.UPPER_TAIL))
    below[:, :, -1] = 1.0
    return np.diff(below, axis=2, prepend=0.0)


def cumulative_distributions(pooled: Floats, origins: Ints) -> Floats:
    """Group x chosen origin x edge."""
    cumulative = np.pad(pooled[origins].cumsum(axis=2), ((0, 0), (0, 0), (1, 0)))
    return np.ascontiguousarray(cumulative.transpose(1, 0, 2))
