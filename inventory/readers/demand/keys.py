"""Which columns make a SKU."""

import math

import numpy as np

from inventory.readers.cells.codes import combine, count_repeats
from inventory.readers.cells.row_words import (
    CANCELLED,
    NOT_A_SALE,
    OPEN,
    OTHER_HEADER,
    REVERSAL,
    SALE,
    SENT,
)
from inventory.readers.cells.vocabulary import PERIOD_CONCEPTS, mentions_a_product
from inventory.readers.cells.words import Words, plain
from inventory.readers.demand.evidence import (
    KeyEvidence,
    is_identifier,
    is_party,
    may_be_people,
    names_of_uncoded,
)
from inventory.readers.demand.mapping import Mapping
from inventory.readers.demand.roles import NoDemand
from inventory.readers.files.grid import Codes
from inventory.readers.findings import quoted
from inventory.readers.interpretation import TableQuestion
from inventory.readers.tables.columns import Column
from inventory.readers.tables.kinds import BLANK, NUMBER, TEXT

_ABOUT_THE_ROW = Words("(transaction|document|order|entry|line) (type|status), status, memo")
_AMOUNT = Words("amount, amt, total, nominal")


class NoProducts(TableQuestion, NoDemand):
    """The rows are of customers, vendors or people."""


def find_key_columns(mapping: Mapping, spare: int = 0) -> list[Column]:
    """The column that names the product; none for a single series. In doubt, a question.

    `spare` unnamed columns of numbers are still needed for quantities.
    """
    long = mapping.layout == "long"
    evidence = KeyEvidence(mapping) if long and mapping.having("period") else None
    filled = [c for c in mapping.free() if c.holds != BLANK or c.values]
    parties = [c for c in filled if c.concept != "sku" and is_party(c)]
    usable = [c for c in filled if c not in parties]
    named = [
        c
        for c in usable
        if c.concept == "sku" and not (c.meaning.rank < 3 and _counts_rows(c, long, usable))
    ]
    if any(c.meaning.rank >= 3 and not _numbers_lines(c) for c in named):
        named = [c for c in named if not _numbers_lines(c)]
    named.sort(key=lambda c: (not c.values, -c.meaning.rank))
    if evidence and (len(named) > 1 or not all(map(_says_product, named))):
        recurring = [c for c in named if not evidence.is_document(c)]
        named = recurring or [c for c in named if _says_product(c)]
    if named and (not evidence or any(map(_says_product, named))):
        best = _best_named(named, evidence)
        if long and (names := names_of_uncoded(mapping, best)):
            raise TableQuestion(
                f"{mapping.table.name}: many products have a name in '{names.header}' but nothing "
                f"in '{best.header}'. Which is the SKU? Rows that have none are left out.",
                "sku_column",
                [names.header, best.header],
            )
        if evidence and _may_count_products(best):
            _ask_if_a_count(mapping, evidence, best, named + _unnamed(usable, long, spare))
        if evidence and len(named) > 1:
            _ask_if_shared(mapping, evidence, best, named)
        return [best]
    unnamed = _unnamed(usable, long, spare)
    placed = [c for c in usable if c.concept in ("location", "group")]
    if evidence:
        placed.sort(key=lambda c: not mentions_a_product(c.label))
        unnamed = _weighed(mapping, evidence, named, unnamed, placed)
    if keys := _best_unnamed(unnamed, placed, long):
        return keys
    if parties := [c for c in parties if len(c.distinct) > 1]:
        raise NoProducts(
            f"{mapping.table.name} has no products: {quoted(c.header for c in parties)} can only "
            "be customers, vendors or people. Export it with a product on each line, or name the "
            "SKU column.",
            "sku_column",
            [c.header for c in filled[:30]],
        )
    return []


def _says_product(column: Column) -> bool:
    """ "Reference", "Code" and "ID" can be anything's."""
    return mentions_a_product(column.label) or plain(column.label) in ("unique id", "series id")


def _best_named(named: list[Column], evidence: KeyEvidence | None) -> Column:
    """A bare "Reference" comes before "Product" only if each is of one product."""
    if evidence is None or len(named) == 1:
        return named[0]
    product = next(filter(_says_product, named))
    best = named[0] if evidence.determines(named[0], product) else product
    rivals = [c for c in named if c is not best and c.meaning.rank == best.meaning.rank]
    finer = [c for c in rivals if evidence.determines(c, best) and not evidence.determines(best, c)]
    return finer[0] if finer else best


def _may_count_products(column: Column) -> bool:
    """ "Items" above small numbers may say how many there were."""
    if not plain(column.label).endswith("s") or not all(map(str.isdecimal, column.distinct)):
        return False
    return any(len(text.lstrip("0")) < 3 for text in column.distinct)


def _ask_if_a_count(
    mapping: Mapping, evidence: KeyEvidence, best: Column, candidates: list[Column]
) -> None:
    others = [
        c
        for c in candidates[:40]
        if c is not best and len(c.distinct) > 1 and (c.concept or c.holds == TEXT)
    ]
    others = [c for c in others if not _holds_kinds(c) and not evidence.is_document(c)]
    if others and not any(evidence.determines(best, other) for other in others):
        raise _which_is_the_sku(mapping, [*others, best], f"'{best.header}' may be a count")


def _ask_if_shared(
    mapping: Mapping, evidence: KeyEvidence, best: Column, named: list[Column]
) -> None:
    """A code that stands for several names, where another code tells them apart."""
    for names in mapping.free("description"):
        if evidence.determines(best, names):
            continue
        for code in named:
            finer = evidence.determines(code, best) and evidence.determines(code, names)
            if finer and not _counts_rows(code, True, []):
                raise TableQuestion(
                    f"{mapping.table.name}: one '{best.header}' has several names in "
                    f"'{names.header}', which '{code.header}' tells apart. Which is the SKU?",
                    "sku_column",
                    [code.header, best.header],
                )


def _unnamed(usable: list[Column], long: bool, spare: int) -> list[Column]:
    """Texts and whole numbers whose headers do not rule a product out."""
    texts = [
        c
        for c in usable
        if c.holds != NUMBER
        and (c.concept in ("", "description") or (long and _may_be_goods(c)))
        and not _ABOUT_THE_ROW.are(plain(c.label))
        and not (long and c.labels and not c.concept and c.dated)
    ]
    numbers = [c for c in usable if c.holds == NUMBER and not c.concept]
    numbers = [c for c in numbers if not _AMOUNT.within(plain(c.label))]
    codes = [c for c in numbers if c.whole_numbers and not _counts_rows(c, long, usable)]
    if spare and len(codes) == len(numbers):  # the least like a code is left for the quantities
        codes = sorted(codes, key=lambda c: not is_identifier(c))[:-spare]
    texts = [c for c in texts if not _counts_rows(c, long, usable)]
    return sorted(texts + codes, key=lambda c: c.position)


def _may_be_goods(column: Column) -> bool:
    """Such as "Item purchased" and "Goods issued", above text."""
    worded = column.concept in ("other", "demand") and column.holds == TEXT
    return worded and mentions_a_product(column.label)


def _weighed(
    mapping: Mapping,
    evidence: KeyEvidence,
    named: list[Column],
    unnamed: list[Column],
    placed: list[Column],
) -> list[Column]:
    """The candidates that the rows bear out. They all name the same things, or make one key."""
    varied = [c for c in unnamed[:40] if len(c.distinct) > 1 and not _holds_kinds(c)]
    varied = [
        c for c in varied if _describes_products(c) or not OTHER_HEADER.within(plain(c.label))
    ]
    recurring = [c for c in varied if not evidence.is_document(c)]
    pool = named + recurring
    if not pool:
        if varied and not placed:
            raise _which_is_the_sku(mapping, varied, "no value comes back in a later period")
        return [c for c in unnamed if len(c.distinct) == 1 and not _holds_kinds(c)]
    for favoured in (evidence.heads_groups, evidence.fills_a_grid, _describes_products):
        if some := list(filter(favoured, pool)):
            pool = [c for c in pool if any(evidence.determines(c, other) for other in some)]
            break
    finest = [c for c in pool if all(evidence.determines(c, other) for other in pool)]
    sure = bool(some) or len(pool) == 1 or len(finest) == len(pool)
    if favoured is _describes_products and some and not set(finest) & {*some, *named}:
        sure = False  # what divides a product may be its variants, or only its batches
    if not finest or not sure:
        raise _which_is_the_sku(mapping, pool, "it could be several")
    if not some and not named and all(c.holds == NUMBER and not is_identifier(c) for c in finest):
        if placed:
            return []
        raise _which_is_the_sku(mapping, finest, "small numbers may count or rank something else")
    if not named and all(may_be_people(c) and not _describes_products(c) for c in finest):
        raise _which_is_the_sku(mapping, finest, "these names may be people's")
    return [c for c in named if c in finest][:1] or finest


def _describes_products(column: Column) -> bool:
    described = column.concept == "description" and plain(column.label) != "name"
    return described or mentions_a_product(column.label)


def _holds_kinds(column: Column) -> bool:
    """Statuses or movement types, by their words."""
    if len(column.distinct) > 12 or column.holds != TEXT:
        return False
    known = (CANCELLED, OPEN, SENT, SALE, REVERSAL, NOT_A_SALE)
    hits = sum(any(words.are(plain(text)) for words in known) for text in column.distinct)
    return 2 * hits >= len(column.distinct)


def _which_is_the_sku(mapping: Mapping, columns: list[Column], why: str) -> TableQuestion:
    shown = "; ".join(f"'{c.header}' has {quoted(c.distinct[:3])}" for c in columns[:8])
    return TableQuestion(
        f"{mapping.table.name}: no header says which column is the product, and {why}: {shown}. "
        "Which is the SKU? Several together can be.",
        "sku_column",
        [c.header for c in columns[:30]],
        several=True,
    )


def _best_unnamed(unnamed: list[Column], placed: list[Column], long: bool) -> list[Column]:
    texts = [c for c in unnamed if c.holds != NUMBER or c.concept == "sku"]
    edge = min((c.position for c in texts + placed), default=math.inf if long else 3)
    leading = [
        c
        for c in unnamed
        if c not in texts and (c.position < edge or (long and not texts and is_identifier(c)))
    ]
    if texts:
        most = max(len(c.distinct) for c in texts)
        full = [c for c in leading + texts if len(c.distinct) >= 0.9 * most]
        if most > 1 and not (
            placed and long and most < 3 and len(placed[0].distinct) > most and not texts[0].concept
        ):
            return [min(full, key=lambda c: (c.concept == "description", c.position))]
    return (leading or placed or texts)[:1]


def _numbers_lines(column: Column) -> bool:
    """In SAP, "Item" is a document's line: 10, 20, 30, or 1, 2, 3."""
    if not plain(column.label).startswith("item") or not column.distinct:
        return False
    if not all(text.isdecimal() and len(text) <= 6 for text in column.distinct):
        return False
    lowest = min(numbers := [int(text) for text in column.distinct])
    if lowest == 10:
        return all(number % 10 == 0 for number in numbers)
    return lowest == 1 and any(plain(label) == "material" for label in column.table.labels)


def _counts_rows(column: Column, long: bool, others: list[Column]) -> bool:
    """A row's own number or ID, which identifies no product."""
    if long:
        headings = not column.label and len(column.values) < 0.7 * len(column.table.sample)
        return len(column.distinct) == len(column.values) > 3 and not headings
    numbered = column.distinct[:3] in (["0", "1", "2"], ["1", "2", "3"])
    return numbered and any(c.holds == TEXT and len(c.distinct) == len(c.values) for c in others)


def separating_columns(mapping: Mapping, rows: Codes, identity: Codes) -> list[Column]:
    """Ignored columns that together tell repeated rows apart; none if they cannot."""
    candidates = {
        column: mapping.table.column(column.position, rows).distinct()[0]
        for column in mapping.free(
            "",
            "sku",
            "location",
            "group",
            "customer",
            "version",
            "description",
            "measure",
            "demand",
            "forecast",
        )[:40]
        if _could_separate(column, mapping.layout == "long")
    }
    chosen: list[Column] = []
    at_first = left = count_repeats(identity)
    while left > 0.01 * at_first and candidates and len(chosen) < 4:
        joined = {column: combine(identity, codes) for column, codes in candidates.items()}
        repeats = {column: count_repeats(codes) for column, codes in joined.items()}
        helpful = [column for column in candidates if repeats[column] < 0.9 * left]
        if not helpful:
            break
        best = min(
            helpful,
            key=lambda c: (
                c.concept not in ("location", "version"),
                repeats[c],
                c.concept == "description",
                int(np.max(candidates[c])),
            ),
        )
        chosen.append(best)
        identity, left = joined[best], repeats[best]
        del candidates[best]
    return chosen if left <= 0.05 * at_first else []


def _could_separate(column: Column, long: bool) -> bool:
    if column.concept in PERIOD_CONCEPTS or (
        long and 3 * len(column.distinct) > len(column.values) > 30
    ):
        return False
    coded = plain(column.label).endswith((" id", " code")) or column.concept in (
        "sku",
        "location",
        "group",
        "customer",
        "version",
    )
    return (
        coded or column.holds == TEXT or (not long and not column.concept and column.whole_numbers)
    )
