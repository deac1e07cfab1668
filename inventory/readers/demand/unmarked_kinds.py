"""Lines that are not demand, in a table with no column of movement types or statuses."""

from dataclasses import replace
from functools import cache

import numpy as np
import pyarrow as pa

from inventory.arrays import Flags, Floats
from inventory.model.item_fields import QUANTITY_WORDS
from inventory.readers.cells import row_words as words
from inventory.readers.cells.codes import ANY_NUMBER, series_of
from inventory.readers.cells.words import Words, plain
from inventory.readers.demand.evidence import determines, is_party, quantities
from inventory.readers.demand.keyed import Rows, leave_out
from inventory.readers.demand.mapping import Mapping
from inventory.readers.demand.profiles import headed
from inventory.readers.demand.row_kinds import Kinds, against_the_flow, lists_sales, splits_sizes
from inventory.readers.findings import Findings, count
from inventory.readers.tables.columns import Column
from inventory.readers.tables.kinds import NUMBER

_VENDOR = Words(r"vendor, supplier, lieferant\w*, kreditor, fournisseur, proveedor, fornecedor")
_OUTCOME = Words(r"shipped, delivered, invoiced, billed, sold, net, geliefert, liefer\w+")
_RETURNED = Words(
    r"return(s|ed)?, rtn, refunded, credited, retouren?(menge)?, ruckgabe(menge)?, retours?, "
    r"retournee?s?, devuelt[ao]s?, devolvid[ao]s?, devoluc(ion|iones|ao|oes)"
)
_UNITS = Words(rf"{QUANTITY_WORDS}, units?, pcs, pieces, unidades")
_LINE_AMOUNT = (
    "((net|line|total|sales) )*(amount|value|total|revenue), (netto|gesamt)?(betrag|wert), "
    "montant( ht)?, importe, valor( total)?"
)
_NEGATIVE = r"^\D*[-(]\D*\d|\d-$"
_INWARD = Words("in$")
_MAY_BE_NUMBERED = ("", "order", "sku", "description")
_MOST_SERIES = 12
_ROWS_WEIGHED = 20_000


def screen_returned_units(mapping: Mapping, found: Rows, findings: Findings) -> None:
    """Returns in a column of their own are taken off their lines, or else are named."""
    if mapping.default != "demand" or mapping.layout != "long" or not mapping.having("demand"):
        return
    demand = mapping.columns[mapping.having("demand")[0]]
    columns = [c for c in mapping.free()[:200] if _counts_returns(c)]
    for column in columns if "net" not in plain(demand.label).split() else ():
        returned = np.abs(quantities(mapping, found.rows, [column.position]))
        some = returned > 0
        if not some.any():
            continue
        gone = returned if found.cancelled is None else returned + found.cancelled
        fits = (gone <= quantities(mapping, found.rows))[some].all()
        marks = returned.max() == 1 and not _UNITS.within(plain(column.label))
        if not found.lines or not fits or marks or len(columns) > 1 or found.turned is not None:
            findings.note(
                f"'{column.header}' ({returned.sum():,.10g} in all) was not taken off "
                f"'{demand.header}'. If returns should lower the demand, give a net quantity."
            )
            continue
        found.cancelled = gone
        _account_for_parts("returned part[s]", demand, column, found, returned, findings)


def _counts_returns(column: Column) -> bool:
    label = plain(column.label)
    if column.holds != NUMBER or not _RETURNED.within(label) or words.RETURN_FLAG.are(label):
        return False
    rest = _RETURNED.removed(label)
    return not _UNITS.removed(rest) and (bool(rest) or column.whole_numbers)


def _account_for_parts(
    what: str, demand: Column, column: Column, found: Rows, parts: Floats, findings: Findings
) -> None:
    what, rows = f"{what} of order lines", found.rows[parts > 0]
    findings.omit(what, len(rows), parts)
    findings.each(
        what,
        f"taken off '{demand.header}'",
        rows,
        lambda row: (column.table.place(row, column.position), "", ""),
        f"If that is already net, have '{column.header}' ignored.",
    )


def screen_unmarked(mapping: Mapping, found: Rows, findings: Findings) -> None:
    if mapping.profile or not found.lines or mapping.default != "demand":
        return
    if mapping.layout != "long" or not mapping.having("demand"):
        return
    filtered = [mapping.table.find(header) for header in mapping.options.where]
    for column in mapping.free()[:200]:
        label = plain(column.label)
        if column.position in filtered:
            continue
        if column.concept == "demand" and column.holds == NUMBER and words.CANCELLED.within(label):
            _leave_out_cancelled_units(mapping, found, column, findings)
        elif _VENDOR.within(label):
            _ask_about_vendors(mapping, found, column)
        elif _has_doubtful_series(mapping, column):
            _ask_about_series(mapping, found, column)
    amounts = [c for c in mapping.free("money", "demand", "total") if c.holds == NUMBER]
    if found.turned is None and (amount := headed(amounts, _LINE_AMOUNT)):
        _take_signs_of_amounts(mapping, found, amount, findings)


def _leave_out_cancelled_units(
    mapping: Mapping, found: Rows, column: Column, findings: Findings
) -> None:
    demand = mapping.columns[mapping.having("demand")[0]]
    if _OUTCOME.within(plain(demand.label)):
        return
    ordered = quantities(mapping, found.rows)
    cancelled = np.abs(quantities(mapping, found.rows, [column.position]))
    some = cancelled > 0
    if (cancelled > ordered)[some].any():  # they have already been taken off
        return
    whole = some & (cancelled == ordered)
    if (partly := some & ~whole).any():
        found.cancelled = np.where(partly, cancelled, 0.0)
        _account_for_parts("cancelled part[s]", demand, column, found, found.cancelled, findings)
    if not whole.all():
        leave_out(mapping, found, whole, "cancelled order line[s]", findings)


def _ask_about_vendors(mapping: Mapping, found: Rows, vendors: Column) -> None:
    """Lines that have a vendor in place of a customer are purchases."""
    sample = mapping.table.sample
    if not 0 < len(vendors.values) < len(sample):
        return
    bought = sample[:, vendors.position].filled
    for customers in mapping.free("customer"):
        sold = sample[:, customers.position].filled
        if sold.any() and not (sold & bought).any():
            kinds = Kinds.of(vendors, found.rows, lambda: quantities(mapping, found.rows))
            if len(kinds.texts) > 1:
                raise kinds.question(
                    f"The lines that have one have no '{customers.header}', and may be purchases. "
                    "Which rows are the demand? Several or all can be.",
                    np.array([not text for text in kinds.texts]),
                )


def _has_doubtful_series(mapping: Mapping, column: Column) -> bool:
    if column.concept not in _MAY_BE_NUMBERED or len(column.distinct) <= _MOST_SERIES:
        return False
    series = series_of(pa.array(column.distinct)).unique()
    if not 1 < len(series) <= _MOST_SERIES or is_party(column):
        return False
    names = [plain(text.removesuffix(ANY_NUMBER)) for text in series.to_pylist()]
    tests = (_is_no_sale, words.RETURN_SERIES.are, words.REVERSAL.within)
    return any(test(name) for name in names for test in tests) or not lists_sales(mapping, column)


def _is_no_sale(series: str) -> bool:
    return (
        words.OTHER_SERIES.are(series) or words.NOT_A_SALE.within(series) or _INWARD.within(series)
    )


def _ask_about_series(mapping: Mapping, found: Rows, column: Column) -> None:
    """Receipts, quotations and credit notes may show only in their numbers, such as PO-17."""
    some = replace(found)
    some.keep(np.arange(len(found.rows)) % (1 + len(found.rows) // _ROWS_WEIGHED) == 0)
    kinds = Kinds.of_series(column, some.rows, cache(lambda: quantities(mapping, some.rows)))
    if len(kinds.texts) > _MOST_SERIES or determines(some.sku, kinds.inverse):
        return
    against = against_the_flow(kinds)
    left = kinds.counted & ~against
    sales = _of_sales(kinds)
    others = kinds.counted & ~kinds.returns & kinds.having(_is_no_sale)
    if found.turned is None:
        others |= left & kinds.returns
    named = others.any() and (against.any() or (sales & ~others).any())
    unnamed = column.concept == "order" and left.sum() > 1 and not lists_sales(mapping, column)
    if named or (unnamed and splits_sizes(some, kinds, left)):
        kinds = Kinds.of_series(column, found.rows, lambda: quantities(mapping, found.rows))
        raise kinds.question(
            "If these series of numbers are kinds of document, adding them all would count too "
            "much. Which rows are the demand? Several or all can be.",
            _of_sales(kinds) | kinds.returns,
        )


def _of_sales(series: Kinds) -> Flags:
    return series.having(words.SALE_SERIES.are) | series.having(words.SALE.within)


def _take_signs_of_amounts(
    mapping: Mapping, found: Rows, amounts: Column, findings: Findings
) -> None:
    """Some systems write every quantity as positive, and show the direction in the money."""
    for position, needed in ((mapping.having("demand")[0], False), (amounts.position, True)):
        if mapping.table.column(position, found.rows).matching(_NEGATIVE).any() != needed:
            return
    units, money = (quantities(mapping, found.rows, at) for at in (None, [amounts.position]))
    negative = (units > 0) & (money < 0)
    if negative.any() and (money[units > 0] > 0).any() and not (units < 0).any():
        found.turned = negative
        findings.note(
            f"The quantities have no sign, so they took that of '{amounts.header}', which is "
            f"negative on {count(int(negative.sum()), 'line[s]')}."
        )
