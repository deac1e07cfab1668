"""`inventory plan`: levels for the coming periods, and what to order now."""

import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

from inventory.cli import output
from inventory.cli.choices import SettingOptions
from inventory.cli.cluster import FileOrFolder, FolderRun, Scheduler, is_folder_run
from inventory.cli.erp import ErpOptions
from inventory.cli.loading import Changes, load
from inventory.cli.output import Format, OutFolder, Style
from inventory.cli.reading import ReadingOptions, SupplyOptions
from inventory.errors import InputError

if TYPE_CHECKING:
    from inventory.analysis.plan.plan import Plan

_ROWS_SHOWN = 15

Periods = Annotated[
    int | None,
    typer.Option(
        metavar="N", help="Periods to plan (6 months, 26 weeks, 28 days).", show_default=False
    ),
]
AsOf = Annotated[
    str | None,
    typer.Option(
        metavar="DATE",
        help="The day of the plan and of its stock, such as 2026-12-21, or today. Default: the day "
        "after the history.",
        show_default=False,
    ),
]
Workbook = Annotated[bool, output.file_option(None, "Also write plan.xlsx.", "--workbook")]
PurchaseOrders = Annotated[
    bool,
    output.file_option(
        None, "Also write purchase_orders.zip: a workbook for each supplier.", "--purchase-orders"
    ),
]


def run(
    file: FileOrFolder,
    choices: SettingOptions,
    reading: ReadingOptions,
    supply: SupplyOptions,
    exports: ErpOptions,
    workbook: Workbook = False,
    purchase_orders: PurchaseOrders = False,
    periods: Periods = None,
    as_of: AsOf = None,
    forecast_changes: Changes = None,
    style: Format = Style.text,
    out: OutFolder = None,
    scheduler: Scheduler = None,
) -> None:
    """Set levels for the coming periods from the whole history, and say what to order now."""
    from inventory.analysis.plan.dates import parse_day

    day = parse_day(as_of)
    if is_folder_run(file, scheduler):
        if workbook or purchase_orders or exports.erp:
            raise InputError(
                "--purchase-orders, --workbook and --erp do not go with a folder, whose tables are "
                "written as Parquet. Leave them out, or give a single demand file."
            )
        folder = FolderRun(file, scheduler, choices, reading, supply, out)
        show(folder.plan(periods, day, forecast_changes), style, rows=False)
        return
    if (workbook or purchase_orders) and out is None:
        flag = "--workbook" if workbook else "--purchase-orders"
        raise InputError(f"{flag} writes a file. Say where with --out DIR.")
    exports.check(out)
    with output.terminal_progress() as progress:
        loaded = load(file, reading, supply, choices, as_of=day)
        from inventory.analysis.plan.plan import plan

        result = plan(
            loaded.portfolio,
            loaded.settings,
            loaded.supply,
            periods=periods,
            as_of=day,
            edited_orders=loaded.edited_orders,
            forecast_changes=loaded.forecast_changes(forecast_changes),
            progress=progress,
        )
    if out:
        others: dict[str, bytes] = {}
        if workbook:
            from inventory.reporting.plan_workbook import plan_workbook

            others["plan.xlsx"] = plan_workbook(result)
        if purchase_orders:
            from inventory.reporting.plan_purchase_orders import ARCHIVE, purchase_order_archive

            others[ARCHIVE] = purchase_order_archive(result)
        for_erp = exports.files(result)
        others |= {each.name: each.content() for each in for_erp.values()}
        names = ("reorder_points", "orders", "exceptions", "by_sku")
        output.write_tables(out, {name: getattr(result, name) for name in names}, others)
        exports.explain(for_erp)
    show(result, style)


def show(result: "Plan", style: Style, rows: bool = True) -> None:
    """Without `rows`, only the totals are read, and the tables can stay where they are."""
    output.print_notes(result.notes, result.left_out)
    if rows:
        _print_warnings(result)
    if style == Style.json:
        from inventory.analysis.plan.totals import PlanSummary

        output.print_json(result.to_dict() if rows else PlanSummary.to_dict(result))
        return
    from inventory.reporting import plan_findings as findings
    from inventory.reporting import plan_tables as tables

    print(findings.headline(result), findings.basis(result), sep="\n")
    for sentence in filter(None, (findings.consolidation(result), findings.edits(result))):
        print(sentence)
    _print("By supplier", tables.suppliers(result))
    if rows:
        _print("Orders", tables.orders_in_brief(result))
        _print("Added and held back for suppliers' terms", tables.consolidation(result))
        _print("Transfers that would spare a purchase", tables.transfers(result))
        if not result.totals.order_lines:
            _print(f"Levels for {result.labels[0]}", tables.levels_now(result), 5)
    if result.totals.skus_with_stock:
        print(f"\n{findings.exceptions(result)}")
    if rows:
        _print("Exceptions, most money first", tables.exceptions(result), 6)
    if result.totals.skus_with_current:
        print(f"\n{findings.against_today(result)}")


def _print_warnings(result: "Plan") -> None:
    warned = result.by_sku[result.by_sku["warning"] != ""]
    warned = warned.sort_values("value", ascending=False, kind="stable")
    for sku, warning in warned[["sku", "warning"]].head(_ROWS_SHOWN).to_numpy():
        print(f"Warning: {sku}: {warning}", file=sys.stderr)
    if (more := len(warned) - _ROWS_SHOWN) > 0:
        print(f"Warning: {more:,} more; --out DIR writes them to by_sku.csv.", file=sys.stderr)


def _print(title: str, titled: Any, columns: int | None = None) -> None:
    from inventory.reporting.plan_tables import as_text

    table = titled.table.drop(columns="Description", errors="ignore").iloc[:, :columns]
    if len(table):
        shown = as_text(titled._replace(table=table.head(_ROWS_SHOWN)))
        output.print_table(title, list(shown.columns), shown.to_numpy().tolist())
    if len(table) > _ROWS_SHOWN:
        print(f"... and {len(table) - _ROWS_SHOWN:,} more; --out DIR writes every row.")
