"""From a comparison to a report."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from datetime import date

import pandas as pd

from inventory.analysis.compare.choices import Choices, find_choices
from inventory.analysis.compare.comparison import Comparison
from inventory.analysis.compare.today import Today
from inventory.analysis.plan.plan import Plan, plan
from inventory.analysis.what_if.results import WhatIf
from inventory.analysis.what_if.run import run_scenarios
from inventory.analysis.what_if.scenario import Scenario
from inventory.errors import InputError
from inventory.model.forecast_change import ForecastChange
from inventory.model.portfolio import Portfolio
from inventory.model.supply import Supply
from inventory.policies.dynamic import DYNAMIC
from inventory.progress import Progress, part_of, silent
from inventory.reporting import findings, scenario_findings
from inventory.reporting.report.content import Report
from inventory.reporting.report.sections.assumptions import assumptions, settings_record
from inventory.reporting.report.sections.costs import cost_against_service, cost_and_stock
from inventory.reporting.report.sections.decision import decision
from inventory.reporting.report.sections.first_steps import first_steps
from inventory.reporting.report.sections.orders import orders
from inventory.reporting.report.sections.risks import risks
from inventory.reporting.report.sections.scenarios import scenario_table, scenarios
from inventory.reporting.report.sections.sources import sources
from inventory.settings import Settings

# Whole curves take eighteen more replays. Past this many SKU-periods the choices' replays serve.
_MOST_FOR_CURVES = 250_000


def build_report(
    source: str,
    result: Comparison,
    portfolio: Portfolio,
    settings: Settings,
    supply: Supply | None = None,
    *,
    questions: Sequence[Scenario] = (),
    edited_orders: Mapping[str, float] | None = None,
    forecast_changes: Sequence[ForecastChange] = (),
    as_of: date | None = None,
    periods: int | None = None,
    progress: Progress = silent,
) -> Report:
    """Add the plan, the choices and the scenarios to `result`, the comparison of these inputs."""
    steps = 4 + len(questions)
    what_if, coming, no_plan = None, None, ""
    try:
        step = part_of(progress, 0, 1 / steps)
        coming = plan(
            portfolio,
            settings,
            supply,
            periods=periods,
            as_of=as_of,
            edited_orders=edited_orders,
            forecast_changes=forecast_changes,
            progress=step,
        )
    except InputError as error:
        no_plan = f"There are no coming re-order points or orders. {error}"
    today = Today.of(result, coming.by_sku if coming else None)
    choices = find_choices(result, today, part_of(progress, 1 / steps, 3 / steps))
    curves = _curves(result, choices, part_of(progress, 3 / steps, 4 / steps))
    if questions:
        step = part_of(progress, 4 / steps, 1)
        what_if = run_scenarios(portfolio, settings, supply, questions, progress=step)
    sections = (
        decision(result, choices),
        sources(result, choices),
        first_steps(result, choices),
        orders(coming) if coming else None,
        cost_and_stock(result),
        cost_against_service(result, curves),
        scenarios(what_if) if what_if else None,
        risks(result, portfolio.forecast is not None and portfolio.dated_forecast is None),
        assumptions(result, source),
    )
    return Report(
        source=source,
        made=date.today(),
        sections=tuple(filter(None, sections)),
        scenarios=scenario_table(what_if) if what_if else None,
        settings=settings_record(result, source),
        notes=_notes(result, what_if, coming, no_plan),
        result=result,
        choices=choices,
        plan=coming,
        no_plan=no_plan,
    )


def _curves(result: Comparison, choices: Choices, progress: Progress) -> pd.DataFrame:
    """As `Comparison.curves`, or for a large portfolio dynamic's alone."""
    if result.skus * result.config.decisions <= _MOST_FOR_CURVES or len(choices.tried) < 2:
        return result.curves(progress)
    rows = [{"target": each.target, **asdict(each.measures)} for each in choices.tried]
    return pd.DataFrame(rows, dtype=float).assign(policy=DYNAMIC.name)


def _notes(
    result: Comparison, what_if: WhatIf | None, coming: Plan | None, no_plan: str
) -> tuple[str, ...]:
    notes = [findings.assumed_costs(result), findings.basis(result), findings.same_target(result)]
    notes += result.notes
    if what_if:
        notes += scenario_findings.caveats(what_if)
    if coming:
        notes += [f"Plan: {note}" for note in coming.notes if note not in result.notes]
    return tuple(filter(None, [*notes, no_plan]))
