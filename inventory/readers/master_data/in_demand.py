"""Item columns that stand in a demand table."""

import numpy as np
import pandas as pd

from inventory.errors import InputError
from inventory.model.supply import ITEM_COLUMNS
from inventory.readers.cells.codes import combine, first_positions
from inventory.readers.demand.identify import row_keys
from inventory.readers.demand.mapping import Mapping
from inventory.readers.findings import Findings, quoted
from inventory.readers.master_data.items import read_items
from inventory.readers.master_data.statuses import ITEM, UNKNOWN
from inventory.readers.master_data.table import MasterTable
from inventory.readers.master_data.units import is_container, unit_in_header
from inventory.readers.master_data.vocabulary import gives_way, item_role, master_role
from inventory.readers.tables.columns import Column


def items_in_demand(mapping: Mapping, findings: Findings) -> pd.DataFrame | None:
    """The columns that have one value for each SKU and need no guess; a note names the others."""
    table, keys = mapping.table, mapping.having("sku")
    roles: dict[int, str] = {
        c.position: role
        for c in mapping.free()[:100]
        if c.values and c.label.lower() != "min" and (role := item_role(c.label))
    }
    if stocked := [k for k in roles if master_role(table.labels[k]) == "on_hand"]:
        roles = {k: role for k, role in roles.items() if role != "on_hand" or k in stocked}
        roles |= {c.position: role for c in mapping.free()[:100] if (role := _beside_stock(c))}
    if not roles or not keys or mapping.layout == "skus-across":
        return None
    sku, skus = row_keys(mapping, table.rows)
    used: dict[str, pd.Series] = {}
    passed = {}
    for position in sorted(roles, key=lambda k: gives_way(table.labels[k], roles[k])):
        role = roles[position]
        cells = table.column(position)
        at = np.flatnonzero(cells.filled)
        first = at[first_positions(combine(sku[at], cells[at].distinct()[0]))]
        once = first[np.unique(sku[first], return_index=True)[1]]
        if (len(once) < len(first) and role != "description") or role in used:
            continue
        unit_columns = {
            k: r for k, r in roles.items() if r == "lead_time_unit" and role.startswith("lead_time")
        }
        master = MasterTable(
            table,
            np.sort(table.rows[once]),
            dict.fromkeys(keys, "sku") | unit_columns | {position: role},
            mapping.options,
            findings,
        )
        master.codes = skus[sku[np.sort(once)]]
        try:
            part = read_items(master)[list(ITEM_COLUMNS)].set_index("sku")
        except InputError:
            passed[position] = table.headers[position]
            continue
        if role == "on_hand" and is_container(unit_in_header(table.headers[position])):
            passed[position] = table.headers[position]
        elif role == "backlog":
            used["backlog"] = part["on_hand"]
        else:
            used = {n: part[n] for n in part if (part[n].notna() & (part[n] != "")).any()} | used
    if passed:
        findings.note(
            f"{quoted(passed.values())} in the demand file was not used, since its unit or number "
            "format is not given. Add the unit to its header, as in 'Lead time (days)'."
        )
    backlog = used.pop("backlog", None)
    if not used:
        return None
    items = pd.DataFrame(used)
    if backlog is not None and "on_hand" in items:
        items["on_hand"] += backlog.reindex(items.index).fillna(0)
    if set(used) != {"description"}:
        findings.note(
            "These were read as item data, not as periods: "
            f"{quoted(name.replace('_', ' ') for name in used)}."
        )
    return items.rename_axis("sku").reset_index()


def _beside_stock(column: Column) -> str:
    """A table with stock on hand is an item table too. Elsewhere these describe a sale."""
    role = master_role(column.label) if column.values else ""
    if role in ("reserved", "blocked"):
        return role if column.numeric else ""
    if role == "status":
        return role if UNKNOWN not in ITEM.among(column.distinct) else ""
    return role if role in ("successor", "shelf_life", "order_every", "min_order_value") else ""
