"""`inventory levers`: which change to lead times, forecasts, costs or the target matters most."""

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
    """Move each lever down and up, one at a time, and rank them by their effect."""
    with output.terminal_progress() as progress:
        loaded = load(file, reading, supply, choices)
        from inventory.analysis.what_if.levers import find_levers
        from inventory.reporting import scenario_findings as words

        levers = find_levers(loaded.portfolio, loaded.settings, loaded.supply, progress)
    base = levers.baseline
    measure, labels = words.leading_measure(base), words.labels(base)
    table = levers.ranked(measure)
    if out:
        output.write_tables(out, {"levers": table})
    output.print_notes([*base.summary.notes, *levers.notes], base.summary.left_out)
    if style == Style.json:
        output.print_json(levers.to_dict())
        return
    print(words.lever_headline(levers, measure))
    rows = [
        [f"{row['lever']} {row['step']}"]
        + [words.change(base, name, row[f"{name}_change"]) for name in labels]
        for row in table.to_dict("records")
    ]
    output.print_table("Change from the baseline", ["", *labels.values()], rows)
