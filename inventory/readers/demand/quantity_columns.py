"""Which column of a long table holds the quantities: its header and its figures must agree."""

from inventory.readers.cells.vocabulary import may_be_money
from inventory.readers.cells.words import Words, plain
from inventory.readers.demand.counted_rows import NoQuantities, may_be_counted
from inventory.readers.demand.evidence import has_cents, is_identifier, is_party
from inventory.readers.demand.keys import find_key_columns
from inventory.readers.demand.mapping import Mapping, best_of
from inventory.readers.demand.roles import NoDemand, is_no_sku
from inventory.readers.demand.unnamed_demand import reason_to_doubt
from inventory.readers.findings import quoted
from inventory.readers.interpretation import TableQuestion
from inventory.readers.tables.columns import Column
from inventory.readers.tables.kinds import BLANK, DATE, NUMBER
from inventory.readers.tables.table import ONE_UNIT_A_ROW

_AMOUNT = Words("amount, amt")
_CLEAR_LEAD = 1.0  # in the ranks of `Meaning`
_NEVER_A_QUANTITY = 10  # digits


def named_column(mapping: Mapping, numeric: list[Column], concept: str, role: str) -> Column | None:
    """The best of those whose header names the concept. Without a clear lead, a question."""
    found = {
        c.header: c
        for c in numeric
        if c.concept == concept and c.position not in mapping.roles and not _belies_header(c)
    }
    ranks = {header: c.meaning.rank - 10 * (c.holds == BLANK) for header, c in found.items()}
    if any(c.whole_numbers and c.meaning.exact and c.meaning.rank > 3 for c in found.values()):
        ranks |= {h: 2.0 for h, c in found.items() if may_be_money(c.label) and has_cents(c)}
    top = [found[header] for header, rank in ranks.items() if rank == max(ranks.values())]
    if top and all(mapping.table.same_cells(top[0].position, c.position) for c in top[1:]):
        ranks[top[0].header] += 0.01  # columns that agree throughout need no question
    if (name := best_of(ranks, role, f"{role}_column", mapping)) is None:
        return None
    if role == "demand":
        _check(
            mapping,
            found[name],
            [c for h, c in found.items() if ranks[h] > ranks[name] - _CLEAR_LEAD],
        )
    return found[name]


def _belies_header(column: Column) -> bool:
    """A header that plainly says quantity is believed, short of figures that no demand reaches."""
    if column.meaning.exact and column.meaning.rank > 3:
        return (
            is_identifier(column)
            and min(len(t.lstrip("0")) for t in column.distinct) >= _NEVER_A_QUANTITY
        )
    if column.meaning.exact and not plain(column.label).endswith(("id", "no", "number", "code")):
        return is_identifier(column) and min(map(len, column.distinct)) >= 7
    return is_identifier(column)


def _check(mapping: Mapping, best: Column, close: list[Column]) -> None:
    """A header that only hints at a quantity must have no rival, and an amount no cents."""
    rivals = []
    if not best.meaning.exact:
        rivals = [c for c in close if not mapping.table.same_cells(best.position, c.position)]
    if not best.meaning.exact or best.meaning.rank < 2:
        rivals += [c for c in unnamed_numbers(mapping) if not is_identifier(c)]
    money = has_cents(best)
    if rivals and not mapping.having("sku"):
        keys = find_key_columns(mapping)
        rivals = [column for column in rivals if column not in keys]
    if rivals or (money and _AMOUNT.within(plain(best.label)) and best.meaning.rank < 2):
        raise _which_column(mapping, "demand", [best, *rivals])
    if money and may_be_money(best.label):
        mapping.notes.append(
            f"'{best.header}' was read as the demand in units, though it has cents. If it is "
            "money, the levels will be money too."
        )


def unnamed_numbers(mapping: Mapping) -> list[Column]:
    return [
        c for c in mapping.free("") if c.holds == NUMBER and not is_no_sku(c) and not is_party(c)
    ]


def only_number(mapping: Mapping, role: str) -> Column:
    """The column of quantities, when no header says which it is."""
    if not mapping.having("sku"):
        mapping.assign("sku", find_key_columns(mapping, spare=1))
    candidates = unnamed_numbers(mapping) or [
        c for c in mapping.free("demand") if c.holds == NUMBER
    ]
    if len(candidates) == 1 and not is_identifier(candidates[0]):
        if role == "demand" and (doubt := reason_to_doubt(mapping, candidates[0])):
            raise _which_column(mapping, role, candidates, f" {doubt}")
        mapping.notes.append(
            f"'{candidates[0].header}', the only such column of numbers, was read as the {role}."
        )
        return candidates[0]
    numbers = candidates or [c for c in mapping.free("money", "other") if c.holds == NUMBER]
    if not numbers:
        problem = (
            f"{mapping.table.name} has no column of quantities. Its columns are "
            f"{quoted(mapping.table.headers, 12)}. Add the {role}, or name its column."
        )
        # With a second date, it is more likely a list of receipts.
        if may_be_counted(mapping) and not any(c.dated and c.holds == DATE for c in mapping.free()):
            raise NoQuantities(
                f"{problem} Or is each row one unit?", "demand_column", [ONE_UNIT_A_ROW]
            )
        raise NoDemand(problem)
    raise _which_column(mapping, role, sorted(numbers, key=is_identifier))


def _which_column(
    mapping: Mapping, role: str, numbers: list[Column], doubt: str = ""
) -> TableQuestion:
    codes = [column.header for column in numbers[:30] if is_identifier(column)]
    doubt = f" Those in {quoted(codes)} look like codes." if codes else doubt
    named = any(c.concept == "demand" and c.meaning.rank > 2 for c in numbers)
    counted = [ONE_UNIT_A_ROW] if not named and may_be_counted(mapping) else []
    return TableQuestion(
        f"{mapping.table.name}: no header says which column is the {role}, in units. The numbers "
        f"are in {quoted(c.header for c in numbers)}.{doubt} Which is it?",
        f"{role}_column",
        [c.header for c in numbers[:30]] + counted,
    )
