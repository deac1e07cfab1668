"""The long tables, a row for each SKU or order, with headings and formats for people."""

from dataclasses import dataclass

import pandas as pd

from inventory.analysis.plan.plan import Plan
from inventory.policies.dynamic import DYNAMIC
from inventory.reporting import lineup
from inventory.reporting.report.content import SHARE, Format, Report, printable
from inventory.reporting.report.sections.change_words import ChangeWords
from inventory.reporting.report.sections.scale import Scale

OWN_TARGETS = (
    "Each policy is at its own target, so service may differ, and the SKUs' savings need not add "
    "up to the saving at equal service."
)
_UNITS = Format("number", 1)
Columns = dict[str, tuple[str, Format | None]]  # the source's name: heading and format
_NAMES: Columns = {name: (name.capitalize(), None) for name in ("description", "supplier")}
_NAMES = {"sku": ("SKU", None)} | _NAMES


@dataclass(frozen=True, eq=False)
class Listing:
    table: pd.DataFrame
    formats: dict[str, Format]  # by heading, for numbers

    @classmethod
    def of(cls, source: pd.DataFrame, columns: Columns) -> "Listing":
        """Columns with nothing in them are left out."""
        kept = {
            name: column
            for name, column in columns.items()
            if name in source and (source.empty or _has_content(source[name]))
        }
        table = source[list(kept)].set_axis([heading for heading, _ in kept.values()], axis=1)
        formats = {heading: format for heading, format in kept.values() if format}
        for heading, format in formats.items():
            if format == _UNITS and (table[heading].dropna() % 1 == 0).all():
                formats[heading] = format._replace(decimals=0)
        texts = [heading for heading, dtype in table.dtypes.items() if dtype.kind == "O"]
        table = table.assign(**{str(heading): _printable(table[heading]) for heading in texts})
        return cls(table.reset_index(drop=True), formats)


def sku_listing(report: Report, *, brief: bool = False) -> Listing:
    """Costliest first. Each policy is at its own target."""
    result, lead = report.result, report.choices.lead
    scale, policies = Scale(result), lineup.policies(result)
    skus = result.by_sku.assign(change=lead.stock_by_sku, served=lead.position.service_by_sku)
    skus = skus.sort_values(lineup.column(DYNAMIC, "cost"), ascending=False, kind="stable")
    rival, assumed = result.main_rival, " on assumed costs" * result.costs_are_assumed
    saving = skus[lineup.column(rival, "cost")] - skus[lineup.column(DYNAMIC, "cost")]
    skus = skus.assign(saving=saving)
    costs = [*(lineup.column(policy, "cost") for policy in policies), "saving"]
    skus = skus.assign(**{name: scale.factor * skus[name] for name in costs})
    money = scale.money(skus[lineup.column(DYNAMIC, "cost")].median())
    measures: Columns = {"cost": (scale.cost_name.lower(), money), "csl": ("service level", SHARE)}
    columns = _NAMES | {"abc": ("ABC", None)}
    if brief:
        del columns["supplier"]
    else:
        measures |= {
            "fill_rate": ("fill rate", SHARE),
            "on_hand": ("mean stock, units", _UNITS),
            "stock_value": ("mean stock value", money),
        }
        columns |= {"demand_class": ("Demand", None), "target": ("Target", SHARE)}
    columns["saving"] = (f"Saving {scale.span} over {lineup.word(rival)}{assumed}", money)
    words = ChangeWords(result, report.choices)
    stock = (money if scale.priced else _UNITS)._replace(signed=True)
    columns["change"] = (f"Change in stock {words.at(lead)}", stock)
    if lead is not report.choices.asked:
        columns["served"] = (f"{words.measure.capitalize()} {words.at(lead)}", SHARE)
    for measure, (heading, format) in measures.items():
        for policy in policies:
            columns[lineup.column(policy, measure)] = (f"{policy.label} {heading}", format)
    return Listing.of(skus, columns if brief else columns | {"thin_evidence": ("Caution", None)})


def level_listing(plan: Plan, periods: int) -> Listing:
    """The first `periods` of the plan."""
    labels, levels = plan.labels[:periods], plan.reorder_points
    levels = levels[levels["period"].isin(labels)]
    axis = plan.calendar.axis(plan.first_period, plan.first_period + len(labels))
    when = levels["period"].map(dict(zip(labels, axis, strict=True)))
    unit, dated = plan.calendar.unit.capitalize(), plan.start is not None
    columns: Columns = {
        "sku": ("SKU", None),
        "period": (f"{unit} starting" if dated else unit, None),
        "reorder_point": ("Re-order point", _UNITS),
        "order_quantity": ("Order quantity", _UNITS),
        "order_up_to": ("Order up to", _UNITS),
        "safety_stock": ("Safety stock", _UNITS),
        "expected_demand": ("Expected demand", _UNITS),
    }
    return Listing.of(levels.assign(period=pd.to_datetime(when) if dated else when), columns)


def order_listing(plan: Plan) -> Listing:
    money = Format("money", 2, plan.settings.currency)
    columns = _NAMES | {
        "quantity": ("Quantity", _UNITS),
        "unit_cost": ("Unit cost", money),
        "value": ("Value", money),
        "arrives": ("Expected to arrive", None),
        "suggested": ("Suggested quantity", _UNITS),
        "edited": ("Set by the planner", None),
        "on_hand": ("On hand", _UNITS),
        "on_order": ("On order", _UNITS),
        "reorder_point": ("Re-order point", _UNITS),
        "warning": ("Warning", None),
    }
    return Listing.of(plan.orders, columns)


def exception_listing(plan: Plan) -> Listing:
    columns = _NAMES | {
        "kind": ("Problem", None),
        "units": ("Units", _UNITS),
        "money": ("At stake", Format("money", 2, plan.settings.currency)),
        "valued_at": ("Valued at", None),
        "date": ("From", None),
        "next_delivery": ("Next delivery", None),
        "stockout_chance": ("Chance of a stock-out", SHARE),
        "on_hand": ("On hand", _UNITS),
        "on_order": ("On order", _UNITS),
    }
    return Listing.of(plan.exceptions, columns)


def _printable(values: pd.Series) -> pd.Series:
    """A SKU fills many rows, and few names need a change."""
    changed = {
        name: shown for name in values.dropna().unique() if (shown := printable(name)) != name
    }
    return values.map(lambda name: changed.get(name, name)) if changed else values


def _has_content(values: pd.Series) -> bool:
    known = values.dropna()
    return bool((known != "").any()) if values.dtype.kind == "O" else len(known) > 0
