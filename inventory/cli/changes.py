"""`inventory changes`: a project's forecast changes, their effect and their score."""

from pathlib import Path
from typing import Annotated

import typer

from inventory.cli import output
from inventory.cli.output import Format, Style
from inventory.cli.plan import AsOf
from inventory.errors import InputError


def run(
    file: Annotated[Path, typer.Argument(metavar="PROJECT", help="A saved project (.reorder).")],
    as_of: AsOf = None,
    style: Format = Style.text,
) -> None:
    """List a project's forecast changes, what they do to its orders, and whether they helped."""
    from inventory.analysis.forecast_changes.score import score
    from inventory.analysis.plan.dates import parse_day
    from inventory.analysis.plan.plan import plan
    from inventory.analysis.plan.totals import records
    from inventory.project import file as project_file
    from inventory.project.archive import is_project
    from inventory.reporting import forecast_changes as words
    from inventory.reporting.text import number

    if not is_project(file):
        raise InputError(
            f"{file.name} is not a project. Make forecast changes on the dashboard's SKU page, "
            "and save the project on its Data page."
        )
    project, day = project_file.load(file), parse_day(as_of)
    given = project.portfolio, project.settings, project.supply
    scores = score(project.saved_changes, project.portfolio, project.supply)
    table = words.change_table(project.saved_changes, scores)
    if style == Style.json:
        output.print_json({"changes": records(table), "total": scores.total._asdict()})
        return
    if table.empty:
        print("The project has no forecast changes. Make them on the dashboard's SKU page.")
        return
    before, after = (
        plan(*given, as_of=day, edited_orders=project.edited_orders, forecast_changes=changes)
        for changes in ((), project.forecast_changes)
    )
    print(words.effect(before, after), words.verdict(scores.total), sep="\n")
    titles = [title for title, _ in words.SCORE_COLUMNS.values()]
    rows = (
        [str(change), each.verdict, *(number(getattr(each, name)) for name in words.SCORE_COLUMNS)]
        for change, each in zip(project.forecast_changes, scores.by_change, strict=True)
    )
    output.print_table("", ["Change", "Verdict", *titles], rows)
