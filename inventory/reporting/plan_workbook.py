"""A plan as a formatted workbook."""

import io

from inventory.analysis.plan.plan import Plan
from inventory.lead_time import parse_lead_time
from inventory.pipeline.allocation.notes import goal_words
from inventory.reporting import plan_findings, plan_tables, sheets, text
from inventory.reporting.plan_tables import Titled
from inventory.reporting.sheets import Book
from inventory.settings import Settings


def plan_workbook(plan: Plan) -> bytes:
    target = io.BytesIO()
    with Book(target) as book:
        book.add_text("Summary", plan_findings.headline(plan), _summary(plan))
        add_plan_sheets(book, plan)
    return target.getvalue()


def add_plan_sheets(book: Book, plan: Plan) -> None:
    """Orders and levels always have a sheet; the other tables, if they have any rows."""
    tables = {
        "Orders": plan_tables.orders(plan),
        "Suppliers": plan_tables.suppliers(plan),
        "Added and held": plan_tables.consolidation(plan),
        "Transfers": plan_tables.transfers(plan),
        "Exceptions": plan_tables.exceptions(plan),
        "Levels now": plan_tables.levels_now(plan),
        "Levels by period": plan_tables.levels_by_period(plan),
        "Lead times": plan_tables.lead_times(plan),
    }
    for name, titled in tables.items():
        if len(titled.table) or name in ("Orders", "Levels now"):
            book.add_table(name, titled.table, _formats(titled))


def _summary(plan: Plan) -> dict[str, list[str]]:
    about = [
        plan_findings.basis(plan),
        plan_findings.consolidation(plan),
        plan_findings.edits(plan),
    ]
    return {
        "The plan": [sentence for sentence in about if sentence],
        "Stock value": [plan_findings.against_today(plan)],
        "Exceptions": [plan_findings.exceptions(plan), plan_findings.money_basis(plan)],
        "Notes": list(plan.notes),
        "Settings, where the item table is silent": _settings(plan),
        "Left out": [f"{sku}: {reason}" for sku, reason in plan.left_out],
    }


def _settings(plan: Plan) -> list[str]:
    settings, unit = plan.settings, plan.calendar.unit
    aims = {
        "csl": f"a service level of {text.target(settings.csl)}",
        "fill-rate": f"a fill rate of {text.target(settings.fill_rate)}",
        "cost": "the least total cost",
    }
    if allocation := plan.config.allocation:
        aims["csl"] = f"{goal_words(settings, allocation.by_value)} with service by SKU"
    usual = Settings(preset=settings.preset).model_dump()
    said = {"csl", "fill_rate", "target", "lead_time", "history", "replications", "seed"}
    changed = [
        f"{name.replace('_', ' ')} {value}"
        for name, value in settings.model_dump(exclude=said).items()
        if value != usual[name] or name.endswith("_cost")
    ]
    return [
        f"The {settings.preset} method, aiming at {aims[settings.target]}.",
        f"Lead time: {parse_lead_time(settings.lead_time).describe(unit)}.",
        f"Also: {', '.join(changed)}.",
    ]


def _formats(titled: Titled) -> dict[str, str]:
    by_kind = {"money": sheets.DECIMAL, "share": "0%", "date": sheets.DATE, "text": sheets.TEXT}
    by_kind["amount"] = sheets.DECIMAL
    by_decimals = (sheets.WHOLE, f"{sheets.WHOLE}.0", sheets.DECIMAL)
    return {
        title: by_kind.get(column.kind) or by_decimals[plan_tables.decimals(titled.table[title])]
        for title, column in titled.columns.items()
    }
