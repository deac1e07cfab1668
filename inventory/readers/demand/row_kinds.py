"""Movement types and statuses: which rows of a ledger are demand.

Such a column is known by its values and by what they do to the quantities, not only by its header.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pyarrow.compute as pc

from inventory.arrays import Flags, Floats
from inventory.errors import ChoiceSize
from inventory.readers.cells import row_words as words
from inventory.readers.cells.codes import ANY_NUMBER, series_of
from inventory.readers.cells.words import Words, plain
from inventory.readers.demand.evidence import determines, is_party, quantities
from inventory.readers.demand.keyed import Rows, leave_out
from inventory.readers.demand.mapping import Mapping
from inventory.readers.demand.profiles import Profile, headed
from inventory.readers.files.grid import Codes
from inventory.readers.findings import Findings, count, quoted, shorten
from inventory.readers.interpretation import TableQuestion
from inventory.readers.tables.columns import Column
from inventory.readers.tables.kinds import NUMBER, TEXT
from inventory.readers.tables.rows import names_series

_MEANINGLESS = r"^\D{0,8}\d|^.{0,3}$|\b\w$|^(field|column|col|attr|attribute|feld|campo)\b"
_SERIAL = r"^\w*\d{5}\w*$"  # so many digits number things, not kinds of movement
MOST_KINDS = 60
_FEW_KINDS = 6
_SAYS_SOLD = 5  # the rank of "Units sold" in `Meaning`
_SIZE_RATIO = 2.5  # between the usual quantities of two kinds, for one SKU
_PRICE_RATIO = 1.2  # above the usual discount, and below the usual mark-up
_PRICE = Words(r"price, \w*preis, prix, precio")
_WORTH_A_NOTE = -1
_SIGNS = {"+", "-"}


@dataclass(frozen=True, eq=False)
class Kinds:
    """A column's values over some rows. `inverse` is each row's position among `texts`."""

    column: Column
    inverse: Codes
    texts: list[str]
    weigh: Callable[[], Floats]

    @classmethod
    def of(cls, column: Column, rows: Codes, weigh: Callable[[], Floats]) -> "Kinds":
        inverse, texts = column.table.column(column.position, rows).distinct()
        return cls(column, inverse, texts.to_pylist(), weigh)

    @classmethod
    def of_series(cls, column: Column, rows: Codes, weigh: Callable[[], Floats]) -> "Kinds":
        """Documents by what stands before their number."""
        inverse, texts = column.table.column(column.position, rows).distinct()
        series = series_of(texts).dictionary_encode()
        return cls(column, series.indices.to_numpy()[inverse], series.dictionary.to_pylist(), weigh)

    @cached_property
    def words(self) -> list[str]:
        return [plain(text.removesuffix(ANY_NUMBER)) for text in self.texts]

    def having(self, test: Callable[[str], bool]) -> Flags:
        return np.array([bool(text) and test(text) for text in self.words], dtype=bool)

    def sums(self, weights: np.ndarray | None = None) -> Floats:
        return np.bincount(self.inverse, weights, len(self.texts)).astype(float)

    @cached_property
    def flagged(self) -> Flags:
        return self.having(lambda text: not words.NOT_SET.are(text))

    @cached_property
    def cancelled(self) -> Flags:
        if words.CANCELLED_FLAG.are(plain(self.column.label)):
            marked = self.flagged
            # A "Cancel date" on most lines is the last day to deliver.
            deadline = self.column.dated and marked[self.inverse].mean() > 0.5
            return marked & (not deadline)
        exact = not words.KIND_HEADER.within(plain(self.column.label))
        test = words.CANCELLED.are if exact else words.CANCELLED.within
        return self.having(test) & ~self.having(words.NOT_CANCELLED.are)

    @cached_property
    def returns(self) -> Flags:
        if words.RETURN_FLAG.are(plain(self.column.label)):
            return self.flagged
        numbered = np.array([text.endswith(ANY_NUMBER) for text in self.texts], dtype=bool)
        return self.having(words.REVERSAL.within) | (
            numbered & self.having(words.RETURN_SERIES.are)
        )

    @cached_property
    def counted(self) -> Flags:
        """The values whose rows would add to the demand."""
        return ~self.cancelled & (self.sums(np.abs(self.weigh())) > 0)

    def question(self, cause: str, suggested: Flags | None = None) -> TableQuestion:
        """It lists every value, with its rows and its total."""
        header, shown = self.column.header, range(min(len(self.texts), MOST_KINDS))
        rows, totals = self.sums(), self.sums(self.weigh())
        sizes = [ChoiceSize(int(rows[k]), float(totals[k].round(6))) for k in shown]
        listed = "; ".join(
            f"'{shorten(text)}' ({count(size.rows, 'row[s]')}, total {size.total:,.10g})"
            for text, size in zip(self.texts, sizes, strict=False)
        )
        choices = [f"{header}={self.texts[k]}" for k in shown]
        return TableQuestion(
            f"{self.column.table.name}: the column '{header}' has {listed}. {cause}",
            "where",
            choices,
            several=True,
            sizes=sizes,
            suggested=[choices[k] for k in shown if suggested is not None and suggested[k]],
        )


def screen_kinds(mapping: Mapping, found: Rows, findings: Findings) -> None:
    """Leave out what is known not to be demand, and ask about what may not be."""
    if mapping.default != "demand" or mapping.layout != "long":
        return
    if not found.lines and mapping.having("forecast", "measure"):
        return
    rows = found.rows
    weigh = cache(lambda: quantities(mapping, rows))
    filtered = {mapping.table.find(header): kept for header, kept in mapping.options.where.items()}
    columns = [
        c for c in mapping.free()[:200] if _may_hold_kinds(c, found.lines) or c.position in filtered
    ]
    by_series = [k for k, kept in filtered.items() if _kept_by_series(mapping, k, kept)]
    every = [
        (Kinds.of_series if column.position in by_series else Kinds.of)(column, rows, weigh)
        for column in columns
    ]
    answered = [kinds for kinds in every if kinds.column.position in filtered]
    open_kinds = [kinds for kinds in every if kinds not in answered]
    cancelled = np.zeros(len(rows), dtype=bool)
    for kinds in open_kinds:
        if not kinds.cancelled.all():
            cancelled |= kinds.cancelled[kinds.inverse]
    others, reversals, what = np.zeros_like(cancelled), np.zeros_like(cancelled), ""
    if profile := mapping.profile:
        if column := headed(mapping.free(), profile.kind):
            kinds = Kinds.of(column, rows, weigh)
            reversals = _matching(kinds, profile.reversals)[kinds.inverse]
            if column.position not in filtered:
                others = _known_others(kinds, profile)[kinds.inverse]
                if source := headed(mapping.free(), profile.source):
                    reversals, direct = _by_origin(Kinds.of(source, rows, weigh), kinds, profile)
                    others = (others & ~reversals) | direct
                others &= ~cancelled
                values = quoted((kinds.texts[k] for k in np.unique(kinds.inverse[others])), 20)
                what = f"line[s] with {values} in '{column.header}'"
    else:
        _ask_about_kinds(mapping, found, open_kinds, answered)
        for kinds in answered:
            reversals |= kinds.returns[kinds.inverse]
    if reversals.any() and not reversals.all():
        found.turned = _unsigned(reversals, ~(others | cancelled), weigh(), findings)
    if cancelled.all():
        return
    leave_out(mapping, found, cancelled, "cancelled order line[s]", findings)
    advice = "They are not sales or issues. To count some, choose the rows to keep."
    leave_out(mapping, found, others[~cancelled], what, findings, advice)


def _kept_by_series(mapping: Mapping, position: int, kept: Sequence[str]) -> bool:
    return names_series(kept, mapping.table.column(position).distinct()[1])


def _may_hold_kinds(column: Column, lines: bool) -> bool:
    label = plain(column.label)
    if words.CANCELLED_FLAG.are(label):
        return lines or column.holds != NUMBER  # beside a period's sales, it counts units
    if lines and words.DOUBTFUL_FLAG.are(label) and len(column.distinct) <= 2:
        return True
    if words.RETURN_FLAG.are(label):
        return lines and len(column.distinct) <= 2  # with more values, it counts units
    if set(column.distinct) == _SIGNS:
        return True
    if len(column.distinct) > MOST_KINDS:
        return False
    if words.VAGUE_HEADER.are(label) and column.holds == TEXT:
        return True
    if column.concept in ("sku", "description", "location"):
        return False
    if not _says_kind(label) and all(re.search(_SERIAL, text) for text in column.distinct):
        return False
    if _is_explained(column) and not words.KIND_HEADER.within(label):
        return False
    coded = column.whole_numbers and all(len(text) < 5 for text in column.distinct)
    return column.holds == TEXT or (coded and (not column.concept or _says_kind(label)))


def _is_explained(column: Column) -> bool:
    """Its header says that it holds something else."""
    label = plain(column.label)
    open_ended = _says_kind(label) or words.VAGUE_HEADER.are(label)
    other = column.concept not in ("", "other", "order") and not open_ended
    return other or words.OTHER_HEADER.within(label) or is_party(column)


def _matching(kinds: Kinds, pattern: str) -> Flags:
    return kinds.having(Words(pattern).are if pattern else lambda _: False)


def _known_others(kinds: Kinds, profile: Profile) -> Flags:
    demand = _matching(kinds, profile.issues) | _matching(kinds, profile.reversals)
    others = _matching(kinds, profile.others) & ~demand
    unknown = kinds.counted & ~demand & ~others
    if (unknown.any() and kinds.counted.sum() > 1) or (others | kinds.cancelled).all():
        raise kinds.question("Which of these rows are the demand? Several can be.", demand)
    return others


def _by_origin(origins: Kinds, targets: Kinds, profile: Profile) -> tuple[Flags, Flags]:
    """The moves that are customers' returns, and those that never touch our own stock."""
    (from_customer, to_customer), (from_vendor, to_vendor) = (
        [_matching(places, pattern)[places.inverse] for places in (origins, targets)]
        for pattern in (profile.customers, profile.vendors)
    )
    return from_customer & ~to_customer & ~to_vendor, from_vendor & to_customer


def _unsigned(reversals: Flags, kept: Flags, amounts: Floats, findings: Findings) -> Flags | None:
    """Reversals that are written with the sign of what they take back."""
    sign = np.sign(amounts[kept & ~reversals].sum())
    if not sign or not (amounts[kept & reversals] * sign > 0).any():
        return None
    if (amounts[kept & reversals] * sign < 0).any():
        return None
    findings.note("Returns and reversals are written with the sign of sales, and were taken off.")
    return reversals


def _ask_about_kinds(
    mapping: Mapping, found: Rows, candidates: list[Kinds], answered: list[Kinds]
) -> None:
    """Of several columns in doubt, the one with the most telling evidence is asked about first."""
    doubts = {
        kinds: doubt
        for kinds in candidates
        if 1 < len(kinds.texts) <= np.clip(len(found.rows) / 4, _FEW_KINDS, MOST_KINDS)
        and (doubt := _doubt(mapping, found, kinds))
        and not any(determines(other.inverse, kinds.inverse) for other in answered)
    }
    if doubts and max(doubts.values()) == _WORTH_A_NOTE:
        named = "; ".join(f"'{k.column.header}' ({quoted(k.texts)})" for k in list(doubts)[:3])
        mapping.notes.append(
            f"Rows were counted as demand whatever they have in {named}. If some are receipts or "
            "other movements, choose the rows to keep."
        )
    elif doubts:
        kinds = max(doubts, key=lambda kinds: (doubts[kinds], -len(kinds.texts)))
        sales = _ordinary(kinds) & ~kinds.having(words.NOT_A_SALE.within) & ~kinds.cancelled
        if words.DOUBTFUL_FLAG.are(plain(kinds.column.label)) and _are_flags(kinds):
            sales = ~kinds.flagged
        raise kinds.question(
            "If these are kinds of movement or statuses, adding them all would count too much. "
            "Which rows are the demand? Several or all can be.",
            sales,
        )


def _ordinary(kinds: Kinds) -> Flags:
    tests = (words.SALE.within, words.SENT.within, words.OPEN.are, words.ORDINARY.within)
    return kinds.having(lambda text: any(test(text) for test in tests))


def _doubt(mapping: Mapping, found: Rows, kinds: Kinds) -> int:
    """How strongly the column seems to separate demand from other rows: 0 for not at all."""
    column, label = kinds.column, plain(kinds.column.label)
    if set(kinds.texts) == _SIGNS:
        return 3
    if words.RETURN_FLAG.are(label) and _are_flags(kinds):
        unsigned = kinds.returns & kinds.counted & ~against_the_flow(kinds)
        return 3 if unsigned.any() and kinds.counted.sum() > 1 else 0
    if words.DOUBTFUL_FLAG.are(label) and _are_flags(kinds):
        marked = kinds.flagged & kinds.counted & ~against_the_flow(kinds)
        if kinds.sums(kinds.weigh())[marked].any() and kinds.counted.sum() > 1:
            return 3
    if words.CANCELLED_FLAG.are(label) or _is_explained(column):
        return 0
    if _all_sales(kinds):
        return 0
    abbreviated = label.endswith(" state") and all(len(text) in (0, 2) for text in kinds.texts)
    if (label == "state" or abbreviated) and not _ordinary(kinds).any():  # IN is Indiana
        return 0
    if kinds.counted.sum() < 2:
        return 0
    written = kinds.having(bool)[kinds.inverse]
    if words.VAGUE_HEADER.are(label) and determines(found.sku[written], kinds.inverse[written]):
        return 0
    of_the_product = len(found.skus) > 1 and determines(found.sku, kinds.inverse)
    returns = kinds.returns & kinds.counted
    against = against_the_flow(kinds)
    if (against & ~returns).any():
        return 4
    left = kinds.counted & ~against
    if left.sum() < 2 or of_the_product or _are_ways_of_sale(kinds, left):
        return 0
    named = words.KIND_HEADER.within(label)
    worded = left & (returns | kinds.having(words.NOT_A_SALE.within))
    worded |= left & kinds.having(words.CANCELLED.within) & ~kinds.having(words.NOT_CANCELLED.are)
    staged = {"invoice", "sales order"} <= set(kinds.words)
    if staged or (worded.any() and (named or left.sum() <= _FEW_KINDS)):
        return 3
    if not found.lines or not (left & ~_ordinary(kinds) & kinds.having(bool)).any():
        return 0
    if _says_kind(label) or _are_documents(kinds, left):
        return 2
    if left.sum() > 2 * _FEW_KINDS or (column.concept and not words.VAGUE_HEADER.are(label)):
        return 0
    unexplained = _may_be_movements(mapping, kinds, left)
    if unexplained and (
        not lists_sales(mapping, column)
        or _has_own_documents(mapping, found, kinds, left)
        or _splits_prices(mapping, found, kinds, left)
    ):
        return 1
    if left.sum() <= _FEW_KINDS:
        cryptic = column.concept in ("", "order") and _is_cryptic(mapping, kinds)
        if cryptic or splits_sizes(found, kinds, left):
            return 1
    return _WORTH_A_NOTE if unexplained else 0


def _are_documents(kinds: Kinds, left: Flags) -> bool:
    """ "Invoice" is a kind of document, unless it stands beside ways to pay."""
    paid = kinds.having(words.WAY_OF_SALE.are) | kinds.having(words.DOUBTFUL_WAY.are)
    named = kinds.having(words.SALE_DOCUMENT.are)
    return bool(named.any() and not paid.any() and left.sum() <= 2 * _FEW_KINDS)


def _may_be_movements(mapping: Mapping, kinds: Kinds, left: Flags) -> bool:
    """Values that nothing explains."""
    column = kinds.column
    if column.concept == "group" or _says_sold(mapping):
        return False
    if column.holds != TEXT and (column.concept or left.sum() > _FEW_KINDS):
        return False
    written = left & kinds.having(bool)
    return bool(written.sum() > 1 and not kinds.having(words.WAY_OF_SALE.are).any())


def _has_own_documents(mapping: Mapping, found: Rows, kinds: Kinds, left: Flags) -> bool:
    """Receipts and sales are numbered in series of their own, such as PO-17 and SO-52."""
    used = left[kinds.inverse]
    for column in mapping.free("order", "")[:20]:
        if len(column.distinct) <= 2 * _FEW_KINDS:
            continue
        inverse, texts = column.table.column(column.position, found.rows[used]).distinct()
        heads = pc.replace_substring_regex(texts, r"^(\D*\d).*|^\D+$", r"\1").dictionary_encode()
        series = heads.indices.to_numpy()[inverse]
        if len(heads.dictionary) <= 4 * left.sum() and determines(series, kinds.inverse[used]):
            return True
    return False


def _says_sold(mapping: Mapping) -> bool:
    return any(mapping.columns[k].meaning.rank >= _SAYS_SOLD for k in mapping.having("demand"))


def lists_sales(mapping: Mapping, doubted: Column) -> bool:
    """Whether the other headers show the rows to be sales."""
    labels = {c.position: plain(c.label) for c in mapping.columns if c is not doubted}
    if any(map(words.LEDGER_HEADER.within, labels.values())):
        return False
    rows = len(mapping.table.sample)
    return any(
        words.SALES_HEADER.within(label) and len(mapping.columns[k].values) > 0.9 * rows
        for k, label in labels.items()
    )


def _are_ways_of_sale(kinds: Kinds, left: Flags) -> bool:
    """Beside "Cash", "Transfer" is a way to pay."""
    sure = kinds.having(words.WAY_OF_SALE.are)
    doubtful = kinds.having(words.DOUBTFUL_WAY.are) | ~kinds.having(bool)
    return bool(sure.any() and (sure | doubtful)[left].all())


def _are_flags(kinds: Kinds) -> bool:
    return bool(kinds.having(words.YES_OR_NO.are).sum() == kinds.having(bool).sum())


def _all_sales(kinds: Kinds) -> bool:
    """Stages of a sale, such as shipped and delivered. The quantities need not be looked at."""
    return bool(
        (kinds.having(words.SENT.are) | kinds.having(words.OPEN.are) | kinds.cancelled).all()
    )


def _says_kind(label: str) -> bool:
    rest = words.ABOUT_KIND.removed(words.KIND_HEADER.removed(label))
    return words.KIND_HEADER.within(label) and not rest


def against_the_flow(kinds: Kinds) -> Flags:
    """The values that hold the rows of the rarer sign, if any do."""
    up, down = kinds.sums(kinds.weigh() > 0), kinds.sums(kinds.weigh() < 0)
    rare, usual = sorted((up * kinds.counted, down * kinds.counted), key=np.sum)
    against = rare > 9 * usual
    return np.asarray(against & (rare[against].sum() >= 0.5 * rare.sum()))


def _is_cryptic(mapping: Mapping, kinds: Kinds) -> bool:
    """Nothing says what the column is: its header is a code or foreign, or its values are codes."""
    label = plain(kinds.column.label)
    foreign = not all(mapping.columns[k].concept for k in mapping.having("sku", "demand"))
    if foreign or not kinds.column.label.isascii() or re.search(_MEANINGLESS, label):
        return True
    coded = all(re.fullmatch(r"[A-Z]{0,3}|\d{3}", text) for text in kinds.texts)
    return coded and not _are_flags(kinds) and not _says_sold(mapping)


def splits_sizes(found: Rows, kinds: Kinds, left: Flags) -> bool:
    """Receipts come in larger lots than issues of the same SKU, by more than chance explains."""
    return _splits(found, kinds, left, kinds.weigh(), _SIZE_RATIO)


def _splits_prices(mapping: Mapping, found: Rows, kinds: Kinds, left: Flags) -> bool:
    """A SKU is bought for less than it is sold for."""
    prices = [c for c in mapping.free("money") if _PRICE.within(plain(c.label))]
    return any(
        _splits(found, kinds, left, quantities(mapping, found.rows, [c.position]), _PRICE_RATIO)
        for c in prices[:1]
    )


def _splits(found: Rows, kinds: Kinds, left: Flags, figures: Floats, ratio: float) -> bool:
    used = left[kinds.inverse] & (figures != 0)
    if not used.any():
        return False
    sku, kind, size = found.sku[used], kinds.inverse[used], np.log(np.abs(figures[used]))
    size -= (np.bincount(sku, size) / np.maximum(np.bincount(sku), 1))[sku]
    rows = np.bincount(kind)
    means = np.bincount(kind, size) / np.maximum(rows, 1)
    low, high = means.argmin(), means.argmax()
    noise = np.std(size - means[kind]) * np.sqrt(1 / max(rows[low], 1) + 1 / max(rows[high], 1))
    return bool(means[high] - means[low] > max(np.log(ratio), 4 * noise))
