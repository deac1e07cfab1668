"""Days as integers from 1970-01-01, and the order of day and month in a column of dates."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from inventory.arrays import Ints
from inventory.readers.cells.labels import Label, full_year
from inventory.readers.cells.swapped_dates import look_swapped, swapped
from inventory.readers.interpretation import TableQuestion
from inventory.readers.limits import FIRST_YEAR, LAST_YEAR
from inventory.readers.options import CHOICES

UNKNOWN = -(2**30)
_EPOCH = date(1970, 1, 1)
_ORDERS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}


def day_number(year: int, month: int, day: int = 1) -> int:
    try:
        return (
            (date(year, month, day) - _EPOCH).days if FIRST_YEAR <= year <= LAST_YEAR else UNKNOWN
        )
    except ValueError:
        return UNKNOWN


def as_date(day: int) -> date:
    return _EPOCH + timedelta(days=int(day))


def months_of(days: np.ndarray) -> Ints:
    return days.astype("M8[D]").astype("M8[M]").astype(np.int64)


def first_days(months: np.ndarray) -> Ints:
    return months.astype("M8[M]").astype("M8[D]").astype(np.int64)


def density(days: np.ndarray) -> float:
    """How nearly the days are an unbroken run of days, weeks, months or quarters, up to 1."""
    days = np.unique(days[days != UNKNOWN])
    if len(days) < 2:
        return 0.0
    months = np.unique(months_of(days))
    steps = months if len(months) == len(days) else days
    step = int(np.gcd.reduce(np.diff(steps)))
    step = step if step in ((1, 3) if steps is months else (1, 7, 14, 28)) else 1
    return len(steps) / (float(np.ptp(steps)) / step + 1)


def read_days(
    labels: Sequence[Label | None],
    texts: Sequence[str],
    name: str,
    order: str | None,
    *,
    regular: bool,
    unit: str | None = None,
    swapped_dates: str | None = None,
) -> tuple[Ints, str | None]:
    """The day of each label, and the order in which those like 01/02/2024 were read.

    `regular` says that the dates are periods, so that even spacing is evidence for an order.
    """
    days = np.array([_plain_day(label) for label in labels], dtype=np.int64)
    triples = {k: label.parts for k, label in enumerate(labels) if label and label.form == "triple"}
    if not triples:
        return _unswapped(days, [], name, swapped_dates), None
    readings = {}
    for candidate in [order] if order else _ORDERS:
        year, month, day = _ORDERS[candidate]
        readings[candidate] = days.copy()
        readings[candidate][list(triples)] = [
            day_number(full_year(p[year]), p[month], p[day]) for p in triples.values()
        ]
    order = order or _settle(
        readings, [texts[k] for k in triples], list(triples), name, regular, unit
    )
    return _unswapped(readings[order], list(triples), name, swapped_dates), order


def _unswapped(days: Ints, triples: list[int], name: str, rule: str | None) -> Ints:
    known = days != UNKNOWN
    if rule == "keep" or not look_swapped(days[known], np.isin(np.flatnonzero(known), triples)):
        return days
    restored = np.where(known, swapped(np.where(known, days, 0)), UNKNOWN)
    if rule == "restore":
        return restored
    k = int(np.abs(restored - days).argmax())
    read, meant = as_date(days[k]), as_date(restored[k])
    raise TableQuestion(
        f"{name} has dates in which a spreadsheet seems to have swapped day and month, up to the "
        f"12th: {read.day} {read:%B %Y} would be {meant.day} {meant:%B}. Are they to be restored?",
        "swapped_dates",
        CHOICES["swapped_dates"],
        suggested=["restore"],
    )


def _plain_day(label: Label | None) -> int:
    return day_number(*label.parts) if label and label.form == "day" else UNKNOWN


def _settle(
    readings: dict[str, Ints],
    texts: list[str],
    at: list[int],
    name: str,
    regular: bool,
    unit: str | None,
) -> str:
    valid = {order: days[at] != UNKNOWN for order, days in readings.items()}
    most = max(int(fits.sum()) for fits in valid.values())
    left = [order for order, fits in valid.items() if fits.sum() == most]
    evenness = {order: density(readings[order]) for order in left}
    if "year-first" in left and len(left) > 1:
        if regular and evenness["year-first"] > 2 * max(evenness[o] for o in left[:-1]):
            return "year-first"
        left.remove("year-first")
    only_day = valid["day-first"] & ~valid["month-first"]
    only_month = valid["month-first"] & ~valid["day-first"]
    fewer, more = sorted((int(only_day.sum()), int(only_month.sum())))
    if left != ["year-first"] and fewer * 10 > more:
        raise TableQuestion(
            f"{name} mixes dates with the day first ({texts[int(only_day.argmax())]}) and the "
            "month "
            f"first ({texts[int(only_month.argmax())]}). Make them alike, or choose an order; "
            "dates that do not fit it are then left out.",
            "date_order",
            ("day-first", "month-first"),
        )
    differ = readings[left[0]][at] != readings[left[-1]][at]
    if regular and differ.any():
        worse, better = sorted(left, key=lambda order: evenness[order])
        if (
            evenness[better] >= 0.7
            and evenness[better] > 1.4 * evenness[worse]
            and len(readings[better]) > 2
        ):
            return better
        monthly = [o for o in left if _one_a_month(readings[o])]
        if unit in ("month", "quarter") and len(monthly) == 1:
            return monthly[0]
    if not differ.any() or all(text.count(".") == 2 for text in texts):
        return left[0]
    k = int(differ.argmax())
    first, second = (as_date(readings[order][at[k]]) for order in left)
    raise TableQuestion(
        f"{name} has dates such as {texts[k]}, which can be {first.day} {first:%B} or "
        f"{second.day} {second:%B}, and no other date settles it. Which comes first?",
        "date_order",
        left,
    )


def _one_a_month(days: Ints) -> bool:
    """Each on its first day: 1 to 10 June are not the 6th of ten months."""
    days = days[days != UNKNOWN]
    return bool((months_of(days - 1) != months_of(days)).all())
