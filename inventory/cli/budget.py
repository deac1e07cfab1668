"""`inventory budget`: the one target for all SKUs that makes the most of a stock budget."""

from functools import partial

from inventory.cli import output
from inventory.cli.choices import SettingOptions
from inventory.cli.loading import File, load
from inventory.cli.output import Format, OutFolder, Style
from inventory.cli.reading import ReadingOptions, SupplyOptions


def run(
    file: File,
    choices: SettingOptions,
    reading: ReadingOptions,
    supply: SupplyOptions,
    style: Format = Style.text,
    out: OutFolder = None,
) -> None:
    """Find the one target for all SKUs with the best service within --stock-budget."""
    with output.terminal_progress() as progress:
        loaded = load(file, reading, supply, choices)
        from inventory.analysis.what_if.budget import find_budget
        from inventory.reporting import scenario_findings as words
        from inventory.reporting import text

        answer = find_budget(loaded.portfolio, loaded.settings, loaded.supply, progress)
    base = answer.baseline
    if out:
        output.write_tables(out, {"targets_tried": answer.table})
    output.print_notes(base.summary.notes, base.summary.left_out)
    if style == Style.json:
        output.print_json(answer.to_dict())
        return
    print(words.budget_headline(answer))
    money = partial(text.money, currency=base.summary.settings.currency)
    rows = [
        (text.target(target), words.stock(base, stock), text.share(service), money(cost))
        for target, stock, service, cost, _ in answer.table.to_numpy()
    ]
    labels = words.labels(base)
    titles = ["Target", labels["stock"], labels[base.service_measure], labels["cost"]]
    output.print_table("Targets tried", titles, rows)
