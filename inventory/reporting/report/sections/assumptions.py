"""What the figures rest on, and the record from which to make them again."""

from inventory import __version__
from inventory.analysis.compare.comparison import Comparison
from inventory.policies.dynamic import DYNAMIC
from inventory.reporting import findings, text
from inventory.reporting.report.content import Section, Table, printable
from inventory.reporting.report.sections.scale import Scale
from inventory.settings import USUAL_HOLDING_RATE

_ORDERING_RULES = {
    "quantity": "orders a set quantity",
    "up-to": "orders up to a level",
    "periodic": "tops up at set intervals",
}


def assumptions(result: Comparison, source: str) -> Section:
    settings, unit = result.settings, result.calendar.unit
    replayed, lost = result.periods - result.history, settings.shortage == "lost"

    def money(amount: float) -> str:
        exact = len(f"{amount:.6f}".rstrip("0").partition(".")[2])
        return text.money(amount, settings.currency, max(exact, 2) if exact else 0)

    def mark(kind: str) -> str:
        return " (assumed)" * (kind in result.assumed_costs)

    holding = f"{money(settings.holding_cost)} a unit a {unit}"
    usual = settings.assume_holding_rate and "holding_cost" in settings.assumed_costs
    scale = Scale(result)
    if rate := settings.holding_rate or (
        USUAL_HOLDING_RATE if usual and scale.priced and result.calendar.per_year else None
    ):
        holding = f"{text.target(rate)} of unit cost a year, or else {holding}"
    own = result.own_lead_times
    usual_lead = settings.assumes_lead_time and not (own and own.skus == result.skus)
    lots = "fixed order size" if settings.order_quantity else f"{settings.lot_size.title()} sizes"
    aim = findings.aim(result)
    rows = {
        "Data": f"{text.shorten(source)}, {text.count(result.skus, 'SKU')}",
        "Learnt from": f"The first {text.count(result.history, unit)}",
        "Target": aim[0].upper() + aim[1:] + ", with service by SKU" * settings.allocate,
        "Lead time": findings.lead_times(result) + " (the default)" * usual_lead,
        "Holding cost": holding + mark("holding"),
        "Ordering cost": f"{money(settings.ordering_cost)} an order{mark('ordering')}",
        "Lost sale" if lost else "Backorder cost": f"{money(settings.backorder_cost)} a unit"
        + ("" if lost else f" a {unit}")
        + " (the default)" * ("backorder_cost" in settings.assumed_costs),
        "Forecasts": _forecasts(result),
        "Ordering rule": f"{DYNAMIC.label} {_ORDERING_RULES[settings.policy]}; {lots}",
        "Method": f"{settings.preset.capitalize()} preset; forecast-error model: {settings.model}",
        "Replay": f"{text.count(settings.replications, 'replication')}, seed {settings.seed}",
        "Version": f"Reorder Planner {__version__}",
    }
    points = [
        "Every policy met the same past demand and the same random lead times. Future demand "
        "will differ.",
        "Service level is the share of order cycles without a stock-out, averaged over SKUs. Fill "
        "rate is the share of units met from stock.",
        "Cost is holding, ordering and shortage. It leaves out purchases and the cost of changing "
        "method.",
        "Where an item table gives a SKU its own target or costs, those apply.",
    ]
    return Section(
        "Assumptions",
        f"The figures rest on a replay of {text.count(replayed, unit)} of past demand",
        tuple(points),
        table=Table("", ("Setting", "Value"), tuple(rows.items())),
        footnote=scale.footnote,
    )


def settings_record(result: Comparison, source: str) -> tuple[tuple[str, str | float], ...]:
    """Every setting under the name of its command-line option."""
    record: dict[str, str | float] = {"version": __version__, "data": printable(source)}
    record["period"] = result.calendar.unit
    for name, value in result.settings.as_given().items():
        if isinstance(value, bool):
            value = "yes" if value else "no"
        elif name == "seed" and value >= 1e15:  # more digits than a spreadsheet keeps
            value = str(value)
        record[name.replace("_", "-")] = "not set" if value is None else value
    return tuple(record.items())


def _forecasts(result: Comparison) -> str:
    supplied = int((result.by_sku["forecast_source"] == "file").sum())
    method = result.settings.forecaster.replace("builtin", "built-in method")
    if supplied == 0:
        return f"Made from past demand ({method})"
    if supplied == result.skus:
        return "From the file"
    return f"From the file for {text.count(supplied, 'SKU')}; otherwise {method}"
