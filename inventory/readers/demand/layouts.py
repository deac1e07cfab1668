"""Works out a table's layout."""

from collections import Counter

from inventory.errors import InputError
from inventory.readers.cells.labels import parse_label, split_header
from inventory.readers.cells.periods import family
from inventory.readers.cells.vocabulary import (
    PERIOD_CONCEPTS,
    meaning,
    measure_meaning,
    names_an_order,
)
from inventory.readers.demand.counted_rows import with_ones
from inventory.readers.demand.evidence import is_identifier
from inventory.readers.demand.keys import find_key_columns
from inventory.readers.demand.long import map_long
from inventory.readers.demand.mapping import Mapping
from inventory.readers.demand.period_columns import evenly_spaced, find_period_columns
from inventory.readers.demand.profiles import headed, profile_of
from inventory.readers.demand.roles import QUANTITIES, NoDemand, has_digit, is_no_sku
from inventory.readers.demand.wide import map_periods_across, map_skus_across
from inventory.readers.findings import quoted
from inventory.readers.options import DEMAND_ROLES, Layout, ReadOptions
from inventory.readers.tables.columns import Column, describe_columns
from inventory.readers.tables.header import period_run
from inventory.readers.tables.kinds import DATE, NUMBER, TEXT
from inventory.readers.tables.table import ONE_UNIT_A_ROW, Table


def map_table(table: Table, options: ReadOptions, default: str) -> Mapping:
    if not len(table.rows):
        raise NoDemand(f"{table.name} has no rows under its header. Export it again with its data.")
    if options.roles.get(ONE_UNIT_A_ROW) == "demand" and ONE_UNIT_A_ROW not in table.labels:
        table = with_ones(table)
    mapping = Mapping(table, describe_columns(table), options, default)
    for header, role in options.roles.items():
        if role not in DEMAND_ROLES:
            raise InputError(f"The role '{role}' of '{header}' is not one of a demand table's.")
        if role != "ignore" or header in table.headers:
            mapping.roles[table.find(header, f"{role}_column")] = role
    if default == "demand" and options.layout in (None, "long"):
        _apply_profile(mapping)
    layout = "long" if mapping.profile else options.layout
    across = {} if layout in ("long", "skus-across") else _period_headers(mapping)
    mapping.layout = layout or _layout(mapping, across)
    if mapping.layout == "periods-across":
        map_periods_across(mapping, across)
    else:
        _require_period(mapping)
        (map_long if mapping.layout == "long" else map_skus_across)(mapping)
    if mapping.layout != "skus-across" and not mapping.having("sku"):
        mapping.assign("sku", keys := find_key_columns(mapping))
        if keys and keys[0].concept in ("location", "group"):
            mapping.notes.append(
                f"No header names a product, so '{keys[0].header}' was read as the SKU."
            )
    return mapping


def _apply_profile(mapping: Mapping) -> None:
    """A known export's columns get the roles that the user has not given to others."""
    profile = profile_of(mapping.columns)
    if profile is None:
        return
    if profile.holds:
        sold = [
            c for c in mapping.free("demand") if c.meaning.exact and not names_an_order(c.label)
        ]
        if not (sold or mapping.having(*QUANTITIES) or _period_headers(mapping)):
            raise NoDemand(
                f"{mapping.table.name} looks like {profile.name}, which has no history of demand. "
                f"Give it as the {profile.holds}, with a demand file; or, if it is the demand, "
                "name its demand column."
            )
        return
    mapping.profile = profile
    for role, column in profile.roles(mapping.free()).items():
        if not mapping.having(role):
            mapping.assign(role, [column])
    best = headed(mapping.columns, profile.demand[0])
    unit = headed(mapping.free(), profile.other_unit)
    if best and unit and best.position in mapping.having("demand"):
        mapping.assign("ignore", [unit])
    read = quoted(mapping.table.headers[k] for k in mapping.having("sku", "period", "demand"))
    mapping.notes.append(f"The table was read as {profile.name}, from {read}.")


def _period_headers(mapping: Mapping) -> dict[int, tuple[str, str]]:
    """The key figure and period of the columns whose header names a period."""
    found = {}
    for column in mapping.columns:
        role = mapping.roles.get(column.position, "value")
        split = split_header(column.label) if role in QUANTITIES and column.holds != DATE else None
        if split and (label := parse_label(split[1])):
            unmarked = not label.dated and label.form == "count" and split[1].isdigit()
            worded = (
                label.form == "count" and column.holds == TEXT and mapping.default != "out_of_stock"
            )
            if not worded and not (unmarked and split[0] and not _counts_periods(mapping, column)):
                found[column.position] = (split, family(label), label.unit)
    kinds = Counter((kind, unit) for _, kind, unit in found.values())
    if not kinds:
        return {}
    usual = kinds.most_common(1)[0][0]
    alike = {
        usual,
        *([("day", "period"), ("month", "period")] if usual[0] in ("day", "month") else []),
    }
    across = {position: split for position, (split, *kind) in found.items() if tuple(kind) in alike}
    # A database's D2_COD and D2_QUANT are not key figures of day 2.
    if usual[0] == "count" and len(across) > 2 and len({p for _, p in across.values()}) == 1:
        return {}
    if (
        usual[0] == "count"
        and mapping.options.layout is None
        and not period_run([p for _, p in across.values()])
    ):
        return across if len({figure for figure, _ in across.values()} - {""}) > 1 else {}
    return across


def _counts_periods(mapping: Mapping, column: Column) -> bool:
    """ "Sales 3" does, and "Store 3" does not. "3 LTD" does, if SKUs go down and no dates do."""
    figure = (split_header(column.label) or ("", ""))[0]
    if measure_meaning(figure).concept in QUANTITIES:
        return True
    unknown = column.label[0].isdigit() and not meaning(figure).concept
    coded = mapping.having("sku") or mapping.free("sku")
    return unknown and bool(coded) and not _has_named_period_column(mapping)


def _layout(mapping: Mapping, across: dict[int, tuple[str, str]]) -> Layout:
    """The first rule that fits decides."""
    if _periods_run_across(mapping, across):
        return "periods-across"
    _require_period(mapping)
    if given := _layout_of_given_roles(mapping):
        return given
    numbers = [c for c in mapping.free() if c.holds == NUMBER and not is_no_sku(c)]
    quantities = [c for c in numbers if c.concept in QUANTITIES and c.meaning.exact]
    if _names_a_product(mapping) or (quantities and 2 * len(quantities) >= len(numbers)):
        return "long"
    if _lists_documents(mapping, numbers):
        return "long"
    if _one_row_a_period(mapping):
        one_series = len(quantities) == 1 and quantities[0].meaning.rank > 2
        return "long" if one_series else "skus-across"
    if not quantities and _headers_are_codes(mapping, numbers) and _repeats_are_groups(mapping):
        return "skus-across"
    return "long"


def _periods_run_across(mapping: Mapping, across: dict[int, tuple[str, str]]) -> bool:
    """Headers that read as periods are periods, unless a column has the better claim."""
    if len(across) < 2:
        return bool(across) and not mapping.having("period") and not find_period_columns(mapping)
    dated = all((label := parse_label(period)) and label.dated for _, period in across.values())
    if dated and len(across) > 2 and _has_sku_column(mapping):
        return True
    if _has_named_period_column(mapping):
        return False
    return dated or not _opens_with_unnamed_dates(mapping, across)


def _has_sku_column(mapping: Mapping) -> bool:
    return bool(mapping.having("sku")) or any(
        not c.numeric or c.meaning.rank > 3 for c in mapping.free("sku")
    )


def _has_named_period_column(mapping: Mapping) -> bool:
    """A column of years does not count: it completes the months across the header."""
    return any(
        c.labels and c.concept != "year" and c.meaning.exact for c in mapping.free(*PERIOD_CONCEPTS)
    )


def _opens_with_unnamed_dates(mapping: Mapping, across: dict[int, tuple[str, str]]) -> bool:
    first = mapping.columns[0]
    return first.dated and not first.concept and first.position not in across


def _layout_of_given_roles(mapping: Mapping) -> Layout | None:
    """The user named a SKU column, or one or several columns of demand."""
    quantities = mapping.having("demand", "value")
    if mapping.having("sku") or len(quantities) == 1:
        return "long"
    return "skus-across" if quantities else None


def _names_a_product(mapping: Mapping) -> bool:
    """A bare "ID" or "No", of rank 1.5, may only number the rows."""
    return any(
        c.meaning.exact and c.meaning.rank != 1.5 for c in mapping.free("sku", "description")
    )


def _lists_documents(mapping: Mapping, numbers: list[Column]) -> bool:
    """Codes or names beside dates that repeat or are scattered: no table of SKUs across."""
    if mapping.free("location", "measure"):
        return False
    if _one_row_a_period(mapping):
        dates = mapping.columns[mapping.having("period")[0]]
        if len(mapping.having("period")) > 1 or not dates.dated or evenly_spaced(dates, 0.6):
            return False
    texts = [c for c in mapping.free("", "customer") if c.holds == TEXT and len(c.distinct) > 1]
    return len(numbers) < 20 and (bool(texts) or any(map(is_identifier, numbers)))


def _one_row_a_period(mapping: Mapping) -> bool:
    periods = [tuple(row) for row in mapping.table.sample[:, mapping.having("period")].texts()]
    return len(set(periods)) > 0.9 * len(periods)


def _headers_are_codes(mapping: Mapping, numbers: list[Column]) -> bool:
    """Three or more unknown headers over numbers, or two with digits in them."""
    unknown = [c for c in numbers if not c.meaning.exact]
    return mapping.table.header_row is not None and (
        len(unknown) > 2 or (len(unknown) == 2 and all(has_digit(c.label) for c in unknown))
    )


def _repeats_are_groups(mapping: Mapping) -> bool:
    """A period's rows differ by location or key figure, or no text could be their SKU."""
    return bool(mapping.free("location", "measure")) or not any(
        c.holds == TEXT for c in mapping.free("")
    )


def _require_period(mapping: Mapping) -> None:
    if not mapping.having("period"):
        mapping.assign("period", find_period_columns(mapping))
    if not mapping.having("period"):
        raise NoDemand(
            f"{mapping.table.name} has no dates or periods, in a column or across its header. Its "
            f"columns are {quoted(mapping.table.headers, 12)}. Name the period column, or the row "
            "of headers."
        )
