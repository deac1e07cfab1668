"""The rows that `where` keeps, and an account by value of those that it leaves out."""

from functools import partial

import numpy as np

from inventory.arrays import Flags
from inventory.errors import ChoiceSize
from inventory.readers.cells.row_words import KIND_HEADER
from inventory.readers.cells.words import plain, same_name
from inventory.readers.demand.evidence import is_party, quantities
from inventory.readers.demand.mapping import Mapping
from inventory.readers.demand.row_kinds import MOST_KINDS, Kinds
from inventory.readers.files.grid import Codes
from inventory.readers.findings import Findings, PassedValue, count, quoted
from inventory.readers.tables.rows import filter_rows, filtered_values, only_note

_MOST_NAMED = 12


def keep_chosen_rows(mapping: Mapping, rows: Codes, findings: Findings) -> Codes:
    table, where = mapping.table, mapping.options.where
    if mapping.default != "demand" or not where:
        return filter_rows(table, rows, mapping.options, findings)
    amounts = quantities(mapping, rows)
    kept = np.ones(len(rows), dtype=bool)
    for header, values in where.items():
        inverse, texts, wanted = filtered_values(table, rows[kept], header, values)
        column = mapping.columns[table.find(header)]
        kinds = Kinds(column, inverse, texts, partial(amounts.compress, kept.copy()))
        if _holds_kinds(kinds, values):
            _watch_for_new(mapping, header, kinds, wanted, findings)
        note = only_note(table, header, values, inverse, texts, wanted)
        findings.note(note + _account(header, kinds, wanted, findings))
        kept[kept] = wanted[inverse]
    return rows[kept]


def _holds_kinds(kinds: Kinds, kept: tuple[str, ...]) -> bool:
    """Who keeps one store, or the lines with no vendor, does not want the next store or vendor."""
    column = kinds.column
    if len(kinds.texts) > MOST_KINDS or not any(kept):
        return False
    named = column.concept in ("location", "version", "sku") or is_party(column)
    series = len(column.distinct) > len(kinds.texts)
    return not named or series or KIND_HEADER.within(plain(column.label))


def _watch_for_new(
    mapping: Mapping, header: str, kinds: Kinds, wanted: Flags, findings: Findings
) -> None:
    """Record what is left out, and ask about any of it that the planner has not yet seen."""
    rows, volumes = kinds.sums(), kinds.sums(np.abs(kinds.weigh()))
    passed = [
        PassedValue(kinds.texts[k], int(rows[k]), float(volumes[k]))
        for k in np.flatnonzero(kinds.counted & ~wanted)
    ]
    findings.passed.append((header, passed))
    seen = mapping.options.passed_over.get(header)
    if seen is None or not (new := [value.text for value in passed if not value.among(seen)]):
        return
    question = kinds.question(
        f"The earlier export did not have {quoted(new)}. Which rows are the demand now? Several "
        "or all can be.",
        wanted,
    )
    # The answer holds for every export, so what only the others have must stay on offer.
    absent = [
        f"={value}"
        for value in mapping.options.where[header]
        if not any(same_name(text, value) for text in kinds.texts)
    ]
    question.choices = tuple(header + end for end in [*(f"={t}" for t in kinds.texts), *absent])
    ticked = [*wanted, *[True] * len(absent)]
    question.suggested = tuple(c for c, tick in zip(question.choices, ticked, strict=True) if tick)
    question.sizes += (ChoiceSize(0, 0.0),) * len(absent)
    raise question


def _account(header: str, kinds: Kinds, wanted: Flags, findings: Findings) -> str:
    """Adds each value to the volume left out, and returns the sentence that lists them."""
    rows, volumes = kinds.sums(), kinds.sums(np.abs(kinds.weigh()))
    gone = np.flatnonzero(~wanted)
    gone = gone[np.argsort(-volumes[gone], kind="stable")]
    groups = [(quoted([kinds.texts[k]]), np.array([k])) for k in gone[:_MOST_NAMED]]
    if len(rest := gone[_MOST_NAMED:]):
        groups.append(("other values", rest))
    listed = []
    for name, at in groups:
        name, size = "nothing" if name == "''" else name, int(rows[at].sum())
        findings.omit(f"row[s] with {name} in '{header}'", size, volumes[at])
        listed.append(f"{name} ({count(size, 'row[s]')}, quantity {volumes[at].sum():,.10g})")
    return f" Left out were those with {'; '.join(listed)}." if listed else ""
