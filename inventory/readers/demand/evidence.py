"""What a column's cells show it to be, whatever its header says and in any language."""

import re
from functools import cached_property

import numpy as np
import pandas as pd

from inventory.arrays import Floats
from inventory.errors import InputError
from inventory.readers.cells.codes import combine, count_repeats
from inventory.readers.cells.vocabulary import names_a_party
from inventory.readers.cells.words import Words, plain, same_name
from inventory.readers.demand.mapping import Mapping
from inventory.readers.demand.period_columns import distinct_days
from inventory.readers.files.grid import Codes
from inventory.readers.tables.columns import Column
from inventory.readers.tables.kinds import TEXT

_COMPANY = Words("(ltd|limited|inc|llc|plc|corp|gmbh|ag|sarl|s a|s l|srl|ltda|b v|pty|co)$")
_GIVEN_NAME = Words(
    "^(mrs?|ms|dr|herr|frau|sra?|john|james|robert|michael|david|william|richard|thomas|daniel|"
    "paul|peter|mark|mary|maria|marie|anna|ann|ana|anne|sarah|sara|laura|linda|susan|karen|lisa|"
    "emma|emily|jane|julia|alice|bob|carol|chris|tom|jose|juan|carlos|luis|pedro|joao|carmen|"
    "hans|klaus|stefan|andreas|jean|pierre|jan|marco|ali|ahmed|mohammed|wei|priya|raj|ivan|olga)"
)


def is_identifier(column: Column) -> bool:
    """Whole numbers that name something: padded, of one great length, or counting the rows."""
    texts = column.values
    if len(texts) < 3 or not all(text.isascii() and text.isdigit() for text in column.distinct):
        return False
    numbers = np.array([float(text[:30]) for text in texts])
    widths = {len(text) for text in column.distinct}
    steps = np.diff(numbers[:100])
    counting = (steps >= 0).all() and 0 < steps.mean() <= 3 and (steps <= 1).mean() > 0.7
    if counting and (len(column.distinct) > 40 or (numbers[0] >= 1000 and len(texts) > 5)):
        return True
    if len(widths) > 1 or (width := widths.pop()) < 4:
        return False
    close = np.ptp(numbers) < 0.02 * numbers.min()
    recurring = len(texts) > 3 * len(column.distinct) and (numbers % 5 > 0).any()
    padded = any(text[0] == "0" for text in column.distinct)
    return bool(width >= 9 or padded or recurring or (close and width >= 5))


def has_cents(column: Column) -> bool:
    cents = [text for text in column.values if re.search(r"[.,](?!00?$)\d\d?$", text)]
    return 2 * len(cents) > len(column.values)


def is_party(column: Column) -> bool:
    """Customers, vendors or staff, by the header or by the names under it."""
    if column.concept == "customer" or names_a_party(column.label):
        return True
    if column.holds != TEXT or (column.concept and plain(column.label) != "name"):
        return False
    names = column.distinct[:60]
    return 3 * sum(map(_is_a_name, names)) > len(names)


def may_be_people(column: Column) -> bool:
    """Nearly all are two or three capitalised words, with no figure."""
    names = [
        text.istitle() and re.fullmatch(r"[^\d\s]+( [^\d\s]+){1,2}", text) is not None
        for text in column.distinct
    ]
    return sum(names) > 0.8 * len(names)


def _is_a_name(text: str) -> bool:
    words = plain(text)
    if re.fullmatch(r"\S+@\S+\.\w+", text) or (" " in words and _COMPANY.within(words)):
        return True
    return not re.search(r"\d", text) and _GIVEN_NAME.within(words)


def determines(first: np.ndarray, second: np.ndarray) -> bool:
    """Whether each value of `first` goes with one of `second`, but for a few slips."""
    return len(pd.unique(combine(first, second))) <= 1.05 * len(pd.unique(first))


def names_of_uncoded(mapping: Mapping, codes: Column) -> Column | None:
    """The column of names, where over a fifth of the rows are of products that have no code."""
    if len(codes.values) > 0.9 * len(mapping.table.sample):
        return None
    cells = mapping.table.column(codes.position)
    coded, code = cells.filled, cells.distinct()[0]
    if coded.sum() < 2 * len(np.unique(code[coded])):
        return None  # written once, as in merged cells
    for column in mapping.free("sku", "description"):
        cells = mapping.table.column(column.position)
        named, name = cells.filled, cells.distinct()[0]
        uncoded = named & ~coded & ~np.isin(name, name[coded])
        if uncoded.mean() > 0.2 and named[coded].all() and determines(code[coded], name[coded]):
            return column
    return None


class KeyEvidence:
    """How the values of a long table's columns fall over its periods."""

    def __init__(self, mapping: Mapping) -> None:
        self._mapping = mapping
        self._codes: dict[Column, Codes] = {}

    @cached_property
    def _all_periods(self) -> tuple[Codes, np.ndarray]:
        cells = [self._mapping.table.column(k) for k in self._mapping.having("period")]
        periods = distinct_days(cells[0])[0]
        for more in cells[1:]:
            periods = combine(periods, more.distinct()[0])
        return periods, np.flatnonzero(cells[-1].filled)

    @property
    def dated_rows(self) -> np.ndarray:
        return self._all_periods[1]

    @cached_property
    def periods(self) -> Codes:
        periods, dated = self._all_periods
        return np.asarray(pd.factorize(periods[dated])[0], dtype=np.int32)

    def codes(self, column: Column) -> Codes:
        """For the rows that have a period. A label that is written once holds for those below."""
        if column not in self._codes:
            cells = column.table.column(column.position)
            codes, filled = cells.distinct()[0], cells.filled
            if filled[0] and filled.mean() < 0.7:
                codes = codes[np.maximum.accumulate(np.where(filled, np.arange(len(codes)), 0))]
            self._codes[column] = pd.factorize(codes[self._all_periods[1]])[0].astype(np.int32)
        return self._codes[column]

    def heads_groups(self, column: Column) -> bool:
        """A report's headings stand on rows of their own."""
        filled = column.table.column(column.position).filled
        return bool(filled.any() and not filled[self._all_periods[1]].any())

    def is_document(self, column: Column) -> bool:
        """A product comes back in other periods, and a document's number does not."""
        codes = self.codes(column)
        if self.periods.max(initial=0) < 2 or codes.max(initial=0) < 2:
            return False
        one = np.zeros(int(codes.max()) + 1, dtype=np.int32)
        one[codes] = self.periods
        recurring = np.unique(codes[one[codes] != self.periods])
        return len(recurring) < 0.1 * len(one)

    def fills_a_grid(self, column: Column) -> bool:
        """One row for each of its values and each period, with few lacking."""
        codes = self.codes(column)
        cells = (int(codes.max(initial=0)) + 1) * (int(self.periods.max(initial=0)) + 1)
        repeats = count_repeats(combine(codes, self.periods))
        return repeats <= 0.02 * len(codes) and len(codes) >= 0.7 * cells

    def determines(self, first: Column, second: Column) -> bool:
        return first is second or determines(self.codes(first), self.codes(second))


def quantities(mapping: Mapping, rows: Codes, positions: list[int] | None = None) -> Floats:
    """Each row's demand, to weigh it by. 0 where there is none, or it cannot be read yet."""
    table, positions = mapping.table, positions or mapping.having("demand", "value")
    if not positions or not len(rows) or mapping.default != "demand":
        return np.zeros(len(rows))
    cells = (
        table.column(positions[0], rows) if len(positions) == 1 else table.block(positions, rows)
    )
    try:
        values = table.numbers(cells, mapping.options, "the demand").values
    except InputError:
        return np.zeros(len(rows))
    totals = np.nansum(values.reshape(len(rows), -1), axis=1)
    if mapping.having("value") and mapping.having("measure"):
        inverse, names = table.column(mapping.having("measure")[0], rows).distinct()
        wanted = mapping.measures.get("demand", "")
        totals *= np.array([same_name(name, wanted) for name in names.to_pylist()])[inverse]
    return np.asarray(totals)
