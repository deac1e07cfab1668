"""Weights and volumes, of units and of containers, and the fixed cost of a supplier's order."""

import re

import numpy as np
import pandas as pd

from inventory.readers.cells.words import Words, plain
from inventory.readers.master_data.table import MasterTable
from inventory.readers.master_data.units import is_container

_KG = {
    1.0: Words("kgs?, kgm, kilos?, kilogram(me|m|o)?s?"),
    1e-6: Words("mg"),
    1e-3: Words("g, gr, grm, gram(me|m|o|a)?s?"),
    1e3: Words("t, to, mt, tonnes?, metric tons?, tonnen, toneladas?"),
    907.18474: Words("(short|us) tons?"),
    0.45359237: Words("lbs?, pounds?"),
    0.028349523125: Words("oz, ounces?"),
}
_CUBIC_METRES = {
    1e-6: Words("cm 3, ccm, ml"),
    1e-3: Words("dm 3, cdm, l, ltr, lit(re|er|ro)s?"),
    1.0: Words("m 3, cbm, cubic met(re|er)s?"),
    0.028316846592: Words("ft 3, cu ft, cft, cubic f(ee|oo)t"),
    1.6387064e-5: Words("in 3, cu in, cubic inch(es)?"),
}
# Each column, with its units and the name of the one that it is kept in.
SIZES = {
    "unit_weight": (_KG, "kg"),
    "container_weight": (_KG, "kg"),
    "unit_volume": (_CUBIC_METRES, "m³"),
    "container_volume": (_CUBIC_METRES, "m³"),
}
SIZE_SUFFIX = r"\pL[\pL .]*[3³]?"
_UNIT_IN_CELL = re.compile(r"\d\s*([^\W\d][^\d]*3?)$")
_GROSS, _NET = Words(r"gross, shipping, brut\w*"), Words(r"net, nett?o\w*, liquido")
_IN_BRACKETS = re.compile(r"[(\[]([^)\]]+)")
_NO_UNIT = Words(r"per, pro, je, par, por, each, unit\w*, max\w*, \d+")
_UNCLEAR_UNIT = Words("tons?, gal(lon)?s?")  # neither is the same in every country
_CAPACITY = Words(r"(container|truck|lkw)( max\w*)? (capacity|size|load|limit|kapazitat)")
_FIXED = Words(r"fixed, \w*fixkosten")


def size_rank(header: str) -> int:
    """What is shipped is the gross weight, and that of a unit needs no dividing."""
    words = plain(header)
    return 4 + _GROSS.within(words) - _NET.within(words) - 3 * _is_of_a_pack(header)


def in_kg_and_cubic_metres(master: MasterTable, items: pd.DataFrame) -> None:
    """Restates `items` in place. The unit is the cell's, a unit column's or the header's."""
    for role, (units, usual) in SIZES.items():
        if master.is_ours(role) or items[role].isna().all():
            continue
        header, values = master.header(role), items[role].to_numpy(copy=True)
        of_unit, in_header = role.startswith("unit"), _factor(header, units)
        in_column = master.texts(f"{role.partition('_')[2]}_unit")
        if not of_unit and not np.isnan(in_header):
            in_column = np.full(len(values), "", dtype=object)
        in_cell = (_UNIT_IN_CELL.search(text) for text in master.texts(role))
        said = [cell[1] if cell else other for cell, other in zip(in_cell, in_column, strict=True)]
        factors = {text: _factor(text, units) for text in set(said)}
        unnamed = np.isnan(in_header) and not _names_a_unit(header)
        factors[""], given = 1.0 if unnamed else in_header, ~np.isnan(values)
        if unnamed and any(not said[row] for row in np.flatnonzero(given)):
            master.findings.note(f"'{header}' names no unit, and was read in {usual}.")
        values *= [factors[text] for text in said]
        master.blank(role, values, given & np.isnan(values), f"in a unit such as {usual}")
        if of_unit and _is_of_a_pack(header):
            pack = items["purchase_factor"].fillna(items["case_size"]).to_numpy()
            master.blank(role, values, np.isnan(pack) & ~np.isnan(values), "beside a pack size")
            values /= pack
        items[role] = values


def capacity_by_its_cells(master: MasterTable) -> None:
    """A "container capacity" is a weight or a volume only if its cells say which, as in "26 t"."""
    for position, header in enumerate(master.table.headers):
        if position in master.roles or not _CAPACITY.within(plain(header)):
            continue
        cells = set(master.only(position, "capacity").texts("capacity")) - {""}
        for role in "container_weight", "container_volume":
            factors = [_factor(text, SIZES[role][0]) for text in cells]
            if cells and master.position(role) is None and not np.isnan(factors).any():
                master.roles[position] = role


def fixed_cost_as_suppliers(master: MasterTable) -> None:
    """A "fixed order cost" is a SKU's ordering cost, unless only suppliers' own rows give it."""
    position, header = master.position("ordering_cost"), master.header("ordering_cost")
    if position is None or master.position("supplier_order_cost") is not None:
        return
    filled = master.cells("ordering_cost").filled
    of_supplier = (master.codes == "") & (master.texts("supplier") != "")
    if _FIXED.within(plain(header)) and filled.any() and of_supplier[filled].all():
        master.roles[position] = "supplier_order_cost"
        master.findings.note(f"'{header}' was read as paid once for a whole order to the supplier.")


def _names_a_unit(header: str) -> bool:
    """Known or not. Taking an unknown one for kg could be wrong a thousand times over."""
    asides = [plain(text) for text in _IN_BRACKETS.findall(header)]
    return _UNCLEAR_UNIT.within(plain(header)) or any(
        not (_is_of_a_pack(words) or any(each.within(words) for each in (_NO_UNIT, _GROSS, _NET)))
        for words in asides
    )


def _is_of_a_pack(header: str) -> bool:
    return any(word.isalpha() and is_container(word) for word in plain(header).split())


def _factor(text: str, units: dict[float, Words]) -> float:
    words = plain(text.replace("³", "3"))
    return next((factor for factor, names in units.items() if names.within(words)), np.nan)
