"""The options of `inventory plan` that write files for an ERP."""

import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from inventory.cli import output
from inventory.cli.output import file_option
from inventory.errors import InputError

if TYPE_CHECKING:
    from inventory.analysis.plan.plan import Plan
    from inventory.reporting.erp.export import ErpFile
    from inventory.reporting.erp.system import Place, Rules

_ROWS_SHOWN = 10


@dataclass(frozen=True)
class ErpOptions:
    erp: Annotated[
        list[str] | None,
        file_option(
            "SYSTEM",
            "Also write levels for odoo, erpnext, business-central, dynamics-365, "
            "dynamics-365-forecast or tryton. May be repeated.",
        ),
    ] = None
    erp_rules: Annotated[
        Path | None, file_option("FILE", "The ERP's export of its rules, to merge into.")
    ] = None
    warehouse: Annotated[str, file_option("NAME", "The warehouse, as the ERP spells it.")] = ""
    location: Annotated[str, file_option("NAME", "Odoo's location, or Dynamics 365's site.")] = ""
    erp_place: Annotated[
        list[str] | None,
        file_option("OURS=THEIRS", "The ERP's name for a location of the data. May be repeated."),
    ] = None

    def check(self, out: Path | None) -> None:
        """Before the plan, which may take long."""
        if self.erp_rules and len(self.erp or ()) != 1:
            raise InputError("--erp-rules is one system's export. Name that one with --erp.")
        if not self.erp:
            if self.erp_place:
                raise InputError("--erp-place is for an ERP's file. Name the system with --erp.")
            return
        if out is None:
            raise InputError("--erp writes files. Say where with --out DIR.")
        from inventory.reporting.erp.export import system

        written = [(out / (name + system(name).suffix)).resolve() for name in self.erp]
        if self.erp_rules and self.erp_rules.resolve() in written:
            raise InputError(f"The new file would overwrite {self.erp_rules}. Rename the export.")
        _ = self._place, self._rules

    def files(self, result: "Plan") -> "dict[str, ErpFile]":
        """By system."""
        from inventory.reporting.erp.export import erp_file

        return {name: erp_file(result, name, self._place, self._rules) for name in self.erp or ()}

    def explain(self, files: "dict[str, ErpFile]") -> None:
        """All of it goes to standard error, since standard output may be JSON."""
        from inventory.reporting.erp.export import system

        for name, file in files.items():
            output.print_notes([f"{file.name}: {file.note}"])
            for warning in file.warnings:
                print(f"Warning: {file.name}: {warning}", file=sys.stderr)
            if file.warnings and not self.erp_rules:
                output.print_notes(
                    [
                        "Name places with --warehouse, --location or --erp-place, and give the "
                        f"export with --erp-rules FILE. {system(name).how_to_export}"
                    ]
                )
            _print_orders(file)

    @cached_property
    def _place(self) -> "Place":
        from inventory.reporting.erp.export import read_place_names
        from inventory.reporting.erp.system import Place

        names = read_place_names(self.erp_place or ())
        return Place(self.warehouse.strip(), self.location.strip(), names)

    @cached_property
    def _rules(self) -> "Rules | None":
        from inventory.readers.source import Source
        from inventory.reporting.erp.export import read_rules

        if not self.erp or self.erp_rules is None:
            return None
        return read_rules(self.erp[0], Source.from_path(self.erp_rules))


def _print_orders(file: "ErpFile") -> None:
    from contextlib import redirect_stdout

    from inventory.reporting.plan_tables import as_text

    if file.orders is None:
        return
    output.print_notes([f"{file.name}: {file.orders.sentence}"])
    differences = file.orders.differences
    if len(differences.table):
        shown = as_text(differences._replace(table=differences.table.head(_ROWS_SHOWN)))
        with redirect_stdout(sys.stderr):
            output.print_table("Largest differences", list(shown), shown.to_numpy().tolist())
            print()
