"""Units of measure, and how many stock units one of them holds."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from inventory.arrays import Flags, Floats, Texts
from inventory.errors import InputError
from inventory.readers.cells.words import Words, plain, same_name
from inventory.readers.findings import quoted
from inventory.readers.interpretation import TableQuestion
from inventory.readers.master_data.table import MasterTable

_UNITS = {
    "piece": Words(
        "each(es)?, ea, pcs?, pces?, pieces?, units?, u, un, und, unid, uds?, nos, st, stk, stuck, "
        "einheit(en)?, unites?, unidad(es)?, unidades?, piezas?, pzas?, pecas?"
    ),
    "case": Words(
        "cases?, cs, cse, cartons?, ctns?, kartons?, kar, krt, cajas?, cj, caixas?, cx, caisses?, "
        "colis"
    ),
    "box": Words("box(es)?, bx, boites?, schachteln?, kisten?"),
    "pack": Words(
        "packs?, pk, pkg, pak, pac, pakete?, packung(en)?, vpe, ve, gebinde, paquete?s?, pacotes?, "
        "pct, fardos?"
    ),
    "pallet": Words("pallets?, pal, plt, paletten?, palettes?, palets?, paletes?"),
    "dozen": Words("dozens?, doz, dz, dutzend, douzaines?, docenas?, duzias?"),
    "g": Words("g, gr, gram(me|m|o|a)?s?"),
    "kg": Words("kgs?, kilos?, kilogram(me|m|o)?s?"),
    "t": Words("t, to, tonnes?, tonnen, toneladas?"),
    "ml": Words("ml"),
    "l": Words("l, ltr, lit(re|er|ro)s?"),
    "cm": Words("cm"),
    "m": Words("m, met(re|er|ro)s?"),
}
_PACKS = ("case", "box", "pack")
_CONTAINERS = (*_PACKS, "pallet", "dozen")
_MEASURES = ({"g": 1, "kg": 1e3, "t": 1e6}, {"ml": 1, "l": 1e3}, {"cm": 1, "m": 100})
_LINKS = Words("of, de, a, zu, x, mit, con, com, s")
_BEFORE_A_UNIT = r"(?:\(|\[|\b(?:in|per|pro|je|par|por|en|em)\s)\s*([^\W\d]{2,})"


class Packaging(NamedTuple):
    """What is known of one row's item. `own_factor` stands on the row, beside its unit."""

    stock_unit: str
    purchase_unit: str
    purchase_factor: float
    case_size: float
    own_factor: float


@lru_cache(maxsize=1024)
def _parsed(text: str) -> tuple[str, float]:
    """
    >>> _parsed("Kartons"), _parsed("Box of 24"), _parsed("Roll")
    (('case', nan), ('box', 24.0), ('roll', nan))
    """
    words = plain(text)
    sizes = re.findall(r"\d+", words)
    bare = _LINKS.removed(re.sub(r"\d+", " ", words))
    if sizes:
        bare = _UNITS["piece"].removed(bare) or "pack"
    name = next((name for name, names in _UNITS.items() if names.are(bare)), words)
    if name in _CONTAINERS and len(sizes) == 1:
        return name, float(sizes[0])
    return words if sizes else name, 12.0 if name == "dozen" else math.nan


def is_unit(text: str) -> bool:
    return _parsed(text)[0] in _UNITS


def is_piece(text: str) -> bool:
    return _parsed(text)[0] == "piece"


def is_container(text: str) -> bool:
    return _parsed(text)[0] in _CONTAINERS


def pieces_in(text: str) -> float:
    """What the unit's name says, as in "Dozen" or "Box of 24", or NaN."""
    return _parsed(text)[1]


def same_unit(first: str, second: str) -> bool:
    (name, size), (other, other_size) = _parsed(first), _parsed(second)
    return name == other and not abs(size - other_size) > 0


def unit_in_header(header: str) -> str:
    """
    >>> [unit_in_header(h) for h in ("MOQ (cases)", "Price per kg", "Case cost", "MOQ")]
    ['cases', 'kg', 'Case', '']
    """
    marked = [word for word in re.findall(_BEFORE_A_UNIT, header, re.I) if is_unit(word)]
    anywhere = [word for word in re.findall(r"[^\W\d_]{4,}", header) if is_container(word)]
    return next(iter(marked + anywhere), "")


def answer_for(master: MasterTable, unit: str) -> str:
    given = master.options.unit_holds.items()
    return next((answer for word, answer in given if same_name(word, unit)), "")


def packaging_of(rows: pd.DataFrame, items: pd.DataFrame) -> pd.DataFrame:
    """The `Packaging` of each row, from its SKU's row of `items` and its `own_factor`."""
    own = items.reindex(columns=["sku", *Packaging._fields[:-1]])
    own = own[own["sku"] != ""].set_index("sku")
    found = own.reindex(rows["sku"]).set_axis(rows.index)
    texts = {name: found[name].astype(object).fillna("") for name in Packaging._fields[:2]}
    return found.assign(**texts, own_factor=rows["own_factor"].to_numpy())


def stock_units_in(
    master: MasterTable, units: Texts, packaging: pd.DataFrame, needed: Flags
) -> Floats:
    """For each row, the stock units in one of its unit. NaN where the planner cannot say.

    `packaging` has the columns of `Packaging`, and the row's number in `master` as its index.
    """
    factors = np.ones(len(units))
    at = np.flatnonzero(needed & (units != ""))
    if not len(at):
        return factors
    known = packaging[list(Packaging._fields)].iloc[at].assign(unit=units[at])
    for rows in known.groupby(list(known), dropna=False, sort=False).indices.values():
        *item, unit = known.iloc[rows[0]]
        factor = _factor(unit, Packaging(*item))
        if math.isnan(factor):
            factor = _answered(master, unit, Packaging(*item), int(known.index[rows[0]]))
        factors[at[rows]] = factor

    def detail(k: int) -> tuple[str, str, str]:
        place, sku, _ = master.detail(int(packaging.index[k]), "sku")
        return place, sku, f"'{units[k]}'" + f" holds {factors[k]:g}" * bool(factors[k] > 0)

    unknown = np.flatnonzero(np.isnan(factors))
    converted = np.flatnonzero((factors > 0) & (factors != 1))
    master.findings.each("row[s] in another unit", "converted to stock units", converted, detail)
    master.findings.each("row[s] in a unit of unknown size", "not counted", unknown, detail)
    master.warnings += [
        (int(packaging.index[k]), f"A figure in '{units[k]}' was not used: its size is unknown.")
        for k in unknown
    ]
    return factors


def _factor(unit: str, item: Packaging) -> float:
    (name, size), stocked = _parsed(unit), _parsed(item.stock_unit)[0]
    if same_unit(unit, item.stock_unit) or (name == "piece" and not stocked):
        return 1.0
    if item.own_factor > 0:
        return item.own_factor
    if size > 0 and stocked in ("", "piece"):
        return size
    bought = same_unit(unit, item.purchase_unit)
    if bought and item.purchase_factor > 0:
        return item.purchase_factor
    for measure in _MEASURES:
        if name in measure and stocked in ("", *measure):
            return measure[name] / measure[stocked or name]
    packed = item.purchase_factor if item.purchase_factor > 0 else item.case_size
    if stocked not in _CONTAINERS and (bought or (name in _PACKS and not item.purchase_unit)):
        return packed if packed > 1 else math.nan
    return 1.0 if not (stocked or name in _CONTAINERS or packed > 1) else math.nan


def _answered(master: MasterTable, unit: str, item: Packaging, row: int) -> float:
    answer = answer_for(master, unit)
    if not answer:
        place, sku, _ = master.detail(row, "sku")
        stocked = f", but its stock is counted in '{item.stock_unit}'" * bool(item.stock_unit)
        raise TableQuestion(
            f"{master.table.name}: {sku or 'a group'} is given in {quoted([unit])} ({place})"
            f"{stocked}. How many stock units does one hold? Give the item table the columns "
            f"'Purchase unit' and 'Conversion factor', or answer with a number, as in {unit}=24.",
            "unit_holds",
            [
                f"{unit}={choice}"
                for choice in ("1", *["pack"] * bool(item.case_size > 1), "unknown")
            ],
        )
    if answer in ("pack", "unknown"):
        return item.case_size if answer == "pack" else math.nan
    if not re.fullmatch(r"\d*\.?\d+", answer) or float(answer) == 0:
        raise InputError(
            f"{master.table.name}: '{unit}' cannot hold '{answer}'. Give a number above 0, 'pack' "
            "or 'unknown'."
        )
    return float(answer)
