"""Key figures: rows or columns that say whether they are demand or forecast."""

from inventory.readers.cells.vocabulary import measure_meaning
from inventory.readers.cells.words import same_name
from inventory.readers.demand.mapping import SERIES, Mapping, best_of
from inventory.readers.findings import quoted
from inventory.readers.interpretation import TableQuestion
from inventory.readers.tables.columns import Column
from inventory.readers.tables.kinds import TEXT

_MAX_FIGURES = 200


def find_measure_column(mapping: Mapping) -> bool:
    """Give the measure column its role and choose its key figures, if there is one."""
    if not mapping.having("measure"):
        mapping.assign("measure", [c for c in mapping.free() if _holds_figures(c, mapping)][:1])
    if not mapping.having("measure"):
        return False
    names = mapping.table.column(mapping.having("measure")[0]).distinct()[1].to_pylist()
    mapping.measures = choose_measures(mapping, [name for name in names if name][:_MAX_FIGURES])
    return True


def _holds_figures(column: Column, mapping: Mapping) -> bool:
    if column.holds != TEXT or len(column.distinct) > _MAX_FIGURES:
        return False
    asked = (mapping.options.demand_measure, mapping.options.forecast_measure)
    if any(name and same_name(name, text) for name in asked for text in column.distinct):
        return True
    # A and F alone are also ABC classes and grades.
    letters = {text.upper() for text in column.distinct} == {"A", "F"}
    meanings = [measure_meaning(text) for text in column.distinct if len(text) > 1 or letters]
    exact = {m.concept for m in meanings if m.exact}
    concepts = {m.concept for m in meanings}
    if column.label.lower() == "concepto" and mapping.layout == "long":
        return "forecast" in concepts  # in a stock ledger, it is the kind of movement
    if column.concept == "measure":
        vague = column.label.lower() in ("variable", "attribute")
        # Beside a document's number, a "Measure" is a unit of measure.
        return bool(concepts & {*SERIES}) or not (vague or mapping.free("order"))
    if column.concept in ("location", "customer", "group") or (
        column.concept == "sku" and column.meaning.rank > 3.5
    ):
        return False
    if {"demand", "forecast"} <= concepts and exact & {"demand", "forecast"}:
        return True
    if "demand" in exact and any(text.casefold() == "budget" for text in column.distinct):
        return True
    known = sum(bool(m.concept) for m in meanings) > len(column.distinct) / 2
    wide = mapping.layout != "long"
    return known and (
        (wide and "demand" in exact) or (exact == concepts == {"forecast"} and len(meanings) == 1)
    )


def choose_measures(mapping: Mapping, names: list[str]) -> dict[str, str]:
    """The key figure for each series. An empty name is a header that holds only a period."""
    options, chosen = mapping.options, {}
    mapping.measure_choices = tuple(filter(None, names))
    meanings = {name: measure_meaning(name) for name in names}
    for series, asked in (
        ("demand", options.demand_measure),
        ("forecast", options.forecast_measure),
    ):
        if asked and mapping.measure_choices:
            if not (found := [name for name in names if same_name(name, asked)]):
                raise _question(mapping, series, f"has no key figure '{asked}'")
            chosen[series] = found[0]
    for series in SERIES if mapping.default == "demand" else (mapping.default,):
        ranks = {
            n: m.rank
            for n, m in meanings.items()
            if m.concept == series and n not in chosen.values()
        }
        if series == mapping.default and "" in names:
            ranks[""] = 1.5
        if (
            series not in chosen
            and (name := best_of(ranks, series, f"{series}_measure", mapping)) is not None
        ):
            chosen[series] = name
    if len(names) == 1 and not chosen:
        if meanings[names[0]].concept in ("money", "other"):
            raise _question(
                mapping, mapping.default, "has no key figure that is named as a quantity"
            )
        return {mapping.default: names[0]}
    unknown = [n for n, m in meanings.items() if not m.concept and n not in chosen.values()]
    if not chosen or (mapping.default not in chosen and unknown):
        raise _question(
            mapping, mapping.default, f"does not say which key figure is the {mapping.default}"
        )
    if rest := [name for name in mapping.measure_choices if name not in chosen.values()]:
        mapping.notes.append(f"These key figures were not read: {quoted(rest)}.")
    return chosen


def _question(mapping: Mapping, series: str, problem: str) -> TableQuestion:
    return TableQuestion(
        f"{mapping.table.name} {problem}. Choose from {quoted(mapping.measure_choices)}.",
        f"{series}_measure" if series != "out_of_stock" else "",
        mapping.measure_choices[:30],
    )
