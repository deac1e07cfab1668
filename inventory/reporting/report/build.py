"""From a comparison to a report."""

from collections.abc import Mapping, Sequence
from datetime import date

from inventory.analysis.compare.comparison import Comparison
from inventory.analysis.plan.plan import Plan, plan
from inventory.analysis.what_if.results import WhatIf
from inventory.analysis.what_if.run import run_scenarios
from inventory.analysis.what_if.scenario import Scenario
from inventory.errors import InputError
from inventory.model.forecast_change import ForecastChange
from inventory.model.portfolio import Portfolio
from inventory.model.supply import Supply
from inventory.progress import Progress, part_of, silent
from inventory.reporting import findings, scenario_findings
from inventory.reporting.report.content import Report
from inventory.reporting.report.sections.assumptions import assumptions, settings_record
from inventory.reporting.report.sections.costs import cost_against_service, cost_and_stock
from inventory.reporting.report.sections.orders import orders
from inventory.reporting.report.sections.recommendation import recommendation
from inventory.reporting.report.sections.scenarios import scenario_table, scenarios
from inventory.reporting.report.sections.skus import risks, skus_that_matter
from inventory.settings import Settings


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
    progress: Progress = silent,
) -> Report:
    """Add the curves, the scenarios and the plan to `result`, the comparison of these inputs."""
    steps = 3 + len(questions)
    curves = result.curves(part_of(progress, 0, 2 / steps))
    what_if, coming, no_plan = None, None, ""
    if questions:
        step = part_of(progress, 2 / steps, 1 - 1 / steps)
        what_if = run_scenarios(portfolio, settings, supply, questions, progress=step)
    try:
        step = part_of(progress, 1 - 1 / steps, 1)
        coming = plan(
            portfolio,
            settings,
            supply,
            edited_orders=edited_orders,
            forecast_changes=forecast_changes,
            progress=step,
        )
    except InputError as error:
        no_plan = f"There are no coming re-order points or orders. {error}"
    sections = (
        recommendation(result),
        cost_and_stock(result),
        cost_against_service(result, curves),
        skus_that_matter(result),
        scenarios(what_if) if what_if else None,
        risks(result, portfolio.forecast is not None and portfolio.dated_forecast is None),
        orders(coming) if coming else None,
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
        plan=coming,
        no_plan=no_plan,
    )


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
