"""The constants that were chosen by judgement or by trial, each with its reason.

Constants of the paper, of a file format or of a numerical method stand beside their code.
"""

import numpy as np

# --- The built-in forecast

# From a nearly fixed level to a nervous one; the last two go with a trend.
LEVEL_GAINS = np.array([0.05, 0.15, 0.35, 0.7, 0.1, 0.25])
# Small, because a trend is extrapolated over the whole lead time.
TREND_GAINS = np.array([0.0, 0.0, 0.0, 0.0, 0.05, 0.08])
# Trends fade (Gardner and McKenzie 1985).
TREND_DAMPING = 0.98
# For no season, the shared one and the SKU's own, which already leans on the shared one.
SEASON_PRIOR = np.array([0.2, 0.6, 1.0])
# Before the first profile all seasons were alike, and that record would drown theirs.
LOSS_BEFORE_SEASON = 0.02
# A smoother with 20% more squared error than the best gets half its weight.
WEIGHT_SHARPNESS = 4.0
# A smoother is judged on about its last 20 periods.
LOSS_MEMORY = 0.95
# Intermittent demand: the usual gain for the size of a demand.
DEMAND_SIZE_GAIN = 0.1
# A little faster for its chance, so that a dying SKU fades within a year or two.
DEMAND_CHANCE_GAIN = 0.15
# Demand is divided by its index, which must therefore stay above 0.
LOWEST_SEASONAL_INDEX = 0.02
# The mean profile of fewer SKUs is mostly their noise.
FEWEST_TO_SHARE = 5
# Principal components kept; later ones are seldom more than noise.
MOST_SEASONAL_PATTERNS = 4
# A slope and its standard error need a few points.
FEWEST_WORKING_DAY_MONTHS = 4
# statsforecast's models need this many periods, or they fail or fit the noise.
FEWEST_FOR_STATSFORECAST = 8

# --- A season in undated periods

# A correlation must pass this, and three standard errors, which for one pair is the second.
WEAKEST_CYCLE, CYCLE_DOUBT = 0.05, 3.7
# What repeats every 4 periods repeats every 12 too, so the shortest that is nearly as good wins.
SHORTER_CYCLE = 0.8

# --- Combining it with plain averages

# Each average's window in years, and its season: all history and the last year as they are, the
# last year with the SKU's own season, and the last quarter with the portfolio's.
AVERAGES = ((1000, "none"), (1, "none"), (1, "own"), (0.25, "shared"))
# The weights of the smoothers and of each average, before there is evidence.
COMBINATION_PRIOR = (0.4, 0.15, 0.15, 0.15, 0.15)
# For intermittent demand, where one sale makes any short average jump.
INTERMITTENT_PRIOR = (0.1, 0.4, 0.3, 0.1, 0.1)
# Forecasts differ little beside the noise in demand, so this is worth a few windows.
COMBINATION_FIRMNESS = 0.2
# The other SKUs count for this many independent windows of a SKU's own.
COMBINATION_POOLED_WINDOWS = 30.0
# In years: a season must still be remembered when it comes round again.
COMBINATION_HALF_LIFE = 1.0
# In deviations: one wild window must not choose the weights.
COMBINATION_CAP = 2.0
# The file's share of the two squared errors must pass a half by this: a deviation 6% larger.
FALLBACK_MARGIN = 0.03
# And by about three standard errors, which for one window is this much.
FALLBACK_DOUBT = 0.8

# --- A bias that SKUs share

# In years: growth that has ended must be forgotten, but one odd quarter must not count as growth.
DRIFT_HALF_LIFE = 1.5
# In deviations: one wild window is no bias.
LARGEST_DRIFT_SCORE = 4.0
# A bias is ignored up to this many squared standard errors, and counts half at twice as many.
DRIFT_DOUBT = 3.0
# The variance of what SKUs have in common by chance, until the record shows it.
COMMON_VARIANCE = 0.1

# --- Falling back on the simple rule

# Shares of intervals to cover, around the usual targets, so that no target decides the verdict.
SCORED_COVER = np.array([0.85, 0.9, 0.95])
# A unit short costs as much as this many left over, as with the default costs.
SCORED_SHORTAGE = 10.0
# The simple rule must cost this much less, and by about two standard errors more.
SIMPLE_RULE_MARGIN = 0.03
# Two standard errors for one window: of one SKU, and of what all SKUs have in common.
OWN_DOUBT, COMMON_DOUBT = 2.0, 0.35

# --- Promotions

# One SKU has few promotions, so the pooled uplift counts for this many of its periods, times the
# variance of its log demand: 200 where demand strays by half, and 8 where it strays by a tenth.
UPLIFT_PRIOR_PERIODS = 800.0
# An unknown price is the median of this many before it.
LATEST_PRICES = 5
# A peak at a price this far below the regular one is no bulk order.
CLEAR_PRICE_CUT = 0.1
# A regression must not be followed far outside the prices that it has seen.
LARGEST_UPLIFT = 30.0
# The regular price is about the last 50 unpromoted ones, so a long discount still counts as one.
REGULAR_PRICE_GAIN = 0.02

# --- Outliers and silences

# Fewer sales than these say little about how large a sale can be.
SALES_TO_JUDGE_BY = 5
# An outlier among so few is therefore this many times the highest of the others.
OUTLIER_TIMES_FEW_SALES = 4.0
# Otherwise it is twice the highest, and this many deviations above it, since lumpy demand is real.
OUTLIER_DEVIATIONS = 6.0
# A slow mover's record is easily broken.
OUTLIER_SPARE_UNITS = 10.0
# And this many times more again, where no other year shows that it is not the season's peak.
OUTLIER_DOUBT = 2.0
# Large orders that come more often than this are part of the demand.
SALES_FOR_EACH_OUTLIER = 10
# Zeros before the first sale are no demand if chance would give them less often than this.
LAUNCH_CHANCE = 0.01
# Stricter, because it is asked at every origin, and a wrong verdict is a stock-out.
DEAD_CHANCE = 0.002
# The correlation, from year to year, of whether a period has sales. Chance seldom gives it.
SEASON_REPEATS = 0.7
# Two high periods that are still going on may be a step up, unless they are this much higher again.
STEP_DOUBT = 3.0
# A dead item's sale under this share of its usual one may be a leftover, and does not revive it.
STRAY_SALE = 0.25
# Fewer SKUs than these may well have been discontinued together.
FEWEST_FOR_SHUTDOWN = 5
# A location is quiet with no more than this share of its usual number of SKUs selling.
QUIET_SHARE = 0.1

# --- The choice of an error model

# Under this many whole units a period, the normal distribution fits counts badly.
SLOW_DEMAND = 5.0
# The shares of the variance that may be tied to the forecast.
VARIANCE_SHARES = np.array([0.0, 0.1, 0.25, 0.4, 0.55, 0.7, 0.8, 0.9, 0.97, 1.0])
# The place of 0.1 among them: a short history cannot tell the shares apart.
USUAL_VARIANCE_SHARE = 1
# The gain in log-likelihood that another share needs.
CLEARLY_BETTER = 2.5
# And less for the absolute model, which is simpler and lies near the usual share.
ABSOLUTE_BETTER = 1.0
# Past an error of 1,000%, or with fewer windows, the relative model gives absurd stock.
LARGEST_RELATIVE_ERROR = 10.0
FEWEST_RELATIVE_WINDOWS = 3

# --- The size of errors

# In periods, and at least a year: long enough to remember a rare miss.
ERROR_HALF_LIFE = 48
# A SKU's own multiple of the plain variance counts half at this many independent windows. Squared
# errors are so noisy that trusting it sooner costs stock on every set tried.
OWN_MULTIPLE_WINDOWS = 50.0
# The multiple forgets this many times as fast, or a rise in one period's errors would count twice.
MULTIPLE_FORGETTING = 2.25
# A year's squared errors are often this many times the next year's by chance alone.
EARLY_ERRORS_LARGER = 2.0
# The log of a variance from n errors has a variance of this over n: 2 if normal, more with tails.
VARIANCE_NOISE = 4.0
# Added to the periods behind a forecast, since averages that forget never gain all that they might.
LEARNING_PERIODS = 6.0
# A portfolio's multiple is taken for 1 until it rests on more windows than these.
POOLED_WINDOWS = 6.0
# Times the root of the interval: the most that one window's squared score counts for.
LARGEST_MULTIPLE = 25.0
# Less for counts, where any sale is far above a forecast near 0.
LARGEST_COUNT_MULTIPLE = 12.0
# With no more errors than these, a sample variance is too often near 0.
FEW_WINDOWS = 3
# A bias counts half at 1.4 standard errors, since most of a short history's is noise.
BIAS_DOUBT = 2.0
# Counts are taken for Poisson until more units than these say otherwise.
POISSON_UNITS = 3.0
# Until then the deviation is too unsure to judge an error by.
WINDOWS_BEFORE_WINSORISING = 8
# One wild window would otherwise set the stock for a year.
WINSORISING_DEVIATIONS = 4.0

# --- The empirical distribution of errors

# Splits the calm SKUs from the rest, whose errors are skewed.
GROUP_VARIATION = (0.15,)
# A portfolio has many scores a period, and so can forget faster than one SKU.
SCORE_MEMORY = 0.94
# The normal distribution rules until there are more scores than these.
NORMAL_SCORES = 50.0
# SKUs err together, so the evidence is also counted in periods.
NORMAL_PERIODS = 12.0
# A group needs about this many scores to show a tail of its own.
PORTFOLIO_SCORES = 200.0
# Scores above it are compressed: no sensible stock covers the wildest misses.
OUTLIER_SCORE = 2.5
# Above this quantile the tail may only widen, since a calm spell is no promise.
UPPER_TAIL = 0.75
# A deviation from fewer errors gives wild scores.
ERRORS_BEFORE_SCORING = 6

# --- Lots and undershoot

# A lot for more periods reaches far past the forecasts, so Wilson's formula sizes it.
LONGEST_COVER = 24
# The quantile of the lead time that sets the re-order point, and so starts a lot.
LATE_DELIVERY = 0.8
# Past this coefficient of variation the log-normal moments run away.
MOST_ERRATIC = 1.2

# --- Lead times

# With fewer, an item borrows its supplier's receipts to show a spread.
ENOUGH_RECEIPTS = 5
# Deliveries closer than this many periods are one, or a day's difference would add an order cycle.
TOGETHER = 0.5

# --- Thin histories

# The fewest periods that give a mean and a deviation worth replaying.
SHORTEST_HISTORY = 3
# An unknown period is replayed as the mean of this many before it, which favours no policy.
STAND_IN_PERIODS = 3
# A SKU is flagged as new, seldom sold or without recent figures below these. They set no level.
SETTLED_PERIODS = 12
FEWEST_DEMANDS = 4
RECENT_PERIODS = 3
