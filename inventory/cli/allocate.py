"""`inventory allocate`: what service by SKU saves, and who loses service."""

from typing import TYPE_CHECKING, Annotated

import typer

from inventory.cli import output
from inventory.cli.choices import SettingOptions
from inventory.cli.loading import File, load
from inventory.cli.output import Format, OutFolder, Style
from inventory.cli.reading import ReadingOptions, SupplyOptions

if TYPE_CHECKING:
    import pandas as pd


def run(
    file: File,
    choices: SettingOptions,
    reading: ReadingOptions,
    supply: SupplyOptions,
    curve: Annotated[
        bool, typer.Option("--curve", help="Also trace stock against fill rate. It takes longer.")
    ] = False,
    style: Format = Style.text,
    out: OutFolder = None,
) -> None:
    """Replay service by SKU, for --fill-rate or --stock-budget, beside one target for all."""
    with output.terminal_progress() as progress:
        loaded = load(file, reading, supply, choices)
        from inventory.analysis.allocation.answer import allocate
        from inventory.analysis.plan.totals import records
        from inventory.reporting import allocation_findings as words
        from inventory.reporting import text

        answer = allocate(loaded.portfolio, loaded.settings, loaded.supply, progress)
        traced = {"curve": answer.curve(progress)} if curve else {}
    if out:
        tables = {"targets_by_sku": answer.by_sku, "targets_by_class": answer.by_class}
        output.write_tables(out, tables | traced)
    output.print_notes(answer.notes, answer.left_out)
    if style == Style.json:
        output.print_json(answer.to_dict() | {name: records(t) for name, t in traced.items()})
        return
    print(words.headline(answer), words.who_loses(answer), sep="\n")
    _print("", words.side_by_side(answer))
    _print("By class, from one target for all to service by SKU", words.by_class(answer))
    print(f"\n{words.basis(answer)}")
    for table in traced.values():
        rows = [
            (kind, text.target(aim), text.share(fill_rate), words.stock(answer, stock))
            for kind, aim, stock, fill_rate, *_ in table.to_numpy()
        ]
        output.print_table("Curve", ["", "Aim", "Fill rate", words.stock_label(answer)], rows)


def _print(title: str, table: "pd.DataFrame") -> None:
    output.print_table(title, list(table.columns), table.to_numpy().tolist())
