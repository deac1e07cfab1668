"""Prices, minimums and packs: their currency, and their size in stock units."""

import re

import numpy as np
import pandas as pd

from inventory.arrays import Flags, Floats, Texts
from inventory.model.currency import currency_code
from inventory.model.item_fields import QUANTITY_WORDS
from inventory.readers.cells.codes import for_each_text
from inventory.readers.cells.numbers import CURRENCY
from inventory.readers.cells.words import Words, plain
from inventory.readers.interpretation import TableQuestion
from inventory.readers.master_data.scale import money_scale
from inventory.readers.master_data.table import MasterTable
from inventory.readers.master_data.units import (
    is_container,
    is_piece,
    pieces_in,
    same_unit,
    stock_units_in,
    unit_in_header,
)
from inventory.readers.options import CHOICES

_SIGN = re.compile(rf"(?<![^\W\d_])(?:{CURRENCY})(?![^\W\d_])", re.I)
_MULTIPLE = Words(r"multiples?, multiplo, rounding, rundungswert")
_COUNTED = Words(rf"moq, \w*{QUANTITY_WORDS}, units, lote?, \w*losgrosse, pcs")
_SUPPLIERS_PRICE = Words(r"price, purchase, \w*preis, ek, prix, precio, preco")
_BOOK_PRICE = Words(r"standard\w*, moving, average, gleitender, estandar, padrao")
_IN_WORDS = {"hundred": "100", "thousand": "1000"}
_PER_HUNDRED = re.compile(
    rf"(?:\b(?:per|pro|je|par|pour|por)|/)\s*(10[.,]?0+|1[., ]000|{'|'.join(_IN_WORDS)})\b", re.I
)
_STEEP_RATE = 20


def apply_purchase_terms(master: MasterTable, items: pd.DataFrame) -> None:
    """Restates `items` in place, and adds the columns of `Packaging` that it lacks."""
    multiple = _MULTIPLE.within(plain(master.header("pack_size")))
    items["case_size"] = np.nan if multiple else items["pack_size"]
    named = items["purchase_unit"] != ""
    items["own_factor"] = items["purchase_factor"].mask(named)
    items["purchase_factor"] = items["purchase_factor"].mask(
        ~named & (items["purchase_factor"] == 1)
    )
    _complete_factors(master, items)
    bought = (named & (items["purchase_factor"].fillna(1) != 1)).to_numpy()
    as_money = _minimum_as_money(master, items)
    _read_currencies(master, items, as_money)
    items["unit_cost"] /= _priced_units(master, items, bought)
    in_packs = _minimum_in_purchase_units(master, items, bought)
    for name in ("moq", "order_quantity", *["pack_size"] * multiple):
        unit = np.full(len(items), unit_in_header(master.header(name)), dtype=object)
        if in_packs and name != "order_quantity":
            unit = np.where(bought & (unit == ""), items["purchase_unit"], unit)
        items[name] *= stock_units_in(master, unit, items, items[name].notna().to_numpy())
    split = bought & _has_remainder(items["pack_size"], items["purchase_factor"])
    master.warn(split, "Its pack size {} is not a whole number of purchase units.", "pack_size")
    items["pack_size"] = items["pack_size"].fillna(items["purchase_factor"].where(bought))


def _complete_factors(master: MasterTable, items: pd.DataFrame) -> None:
    """A purchase unit without a factor holds what its name says, or else a pack."""
    if master.position("purchase_unit") is None:
        return
    pairs = zip(items["purchase_unit"], items["stock_unit"], strict=True)
    other = np.array([bool(u) and not (is_piece(u) or same_unit(u, own)) for u, own in pairs], bool)
    sizes = pd.Series(for_each_text(pieces_in, items["purchase_unit"], float))
    implied = sizes.fillna(items["case_size"]).where(other)
    items["purchase_factor"] = items["purchase_factor"].fillna(implied)
    packed = for_each_text(is_container, items["purchase_unit"], bool)
    master.warn(
        other & packed & items["purchase_factor"].isna().to_numpy(),
        "It is bought in {}, whose size is not given. All its figures are in stock units.",
        "purchase_unit",
    )


def currency_in(text: str) -> str:
    """
    >>> currency_in("R$ 1.500"), currency_in("Cost (eur)"), currency_in("Couleur")
    ('BRL', 'EUR', '')
    """
    found = _SIGN.search(text)
    return currency_code(found[0]) if found else ""


def _currencies(master: MasterTable, role: str) -> Texts:
    """From the cell, or else the header."""
    header, texts = currency_in(money_scale(master.header(role))[1]), master.texts(role)
    found = np.where(texts == "", "", header).astype(object)
    signed = master.cells(role).matching(r"[^\d.,]")
    found[signed] = for_each_text(
        lambda text: text and (currency_in(text) or header), texts[signed]
    )
    return found


def _minimum_as_money(master: MasterTable, items: pd.DataFrame) -> Flags:
    given = items["moq"].notna().to_numpy()
    money = given & (_currencies(master, "moq") != "")
    if not _COUNTED.within(plain(master.header("moq"))) and given.any():
        if master.options.minimum_in == "money" or money.any():
            money = given if master.options.minimum_in == "money" else money
        elif not master.options.minimum_in and _one_for_each_supplier(master, items[given]):
            raise _minimum_question(master, "is the same for all of a supplier's items")
        elif not master.options.minimum_in and not unit_in_header(master.header("moq")):
            master.warn(
                ((items["moq"] >= 100) & (items["moq"] % 50 == 0)).to_numpy(),
                f"{{}} in '{master.header('moq')}' was read as units: check that it is not money.",
                "moq",
            )
    elif master.options.minimum_in == "money":
        money = given
    master.findings.each(
        f"amount[s] of money in '{master.header('moq')}'",
        "read as the least value of an order to the supplier",
        np.flatnonzero(money),
        lambda k: master.detail(k, "moq"),
    )
    items["min_order_value"] = items["min_order_value"].fillna(items["moq"].where(money))
    items["moq"] = items["moq"].mask(money)
    return np.asarray(money)


def _one_for_each_supplier(master: MasterTable, items: pd.DataFrame) -> bool:
    if unit_in_header(master.header("moq")) or (items["supplier"] == "").any():
        return False
    suppliers = items.groupby("supplier")
    shared = (items["sku"] == "").any() or (suppliers["sku"].nunique() > 1).any()
    return bool(shared and (suppliers["moq"].nunique() == 1).all() and items["moq"].max() >= 50)


def _minimum_in_purchase_units(master: MasterTable, items: pd.DataFrame, bought: Flags) -> bool:
    if answer := master.options.minimum_in:
        master.chosen["minimum_in"] = answer
        return answer == "purchase-units"
    header = master.header("moq")
    if _says_purchase_unit(header):
        return True
    if master.is_ours("moq") or unit_in_header(header) or not items["moq"][bought].gt(0).any():
        return False
    if _has_remainder(items["moq"], items["purchase_factor"])[bought].any():
        raise _minimum_question(master, f"stands beside '{master.header('purchase_unit')}'")
    master.chosen["minimum_in"] = "stock-units"
    master.findings.note(f"'{header}' was read in stock units: it fills whole purchase units.")
    return False


def _minimum_question(master: MasterTable, why: str) -> TableQuestion:
    return TableQuestion(
        f"{master.table.name}: '{master.header('moq')}' {why}. Is it in stock units, in purchase "
        "units, or the least value of an order?",
        "minimum_in",
        CHOICES["minimum_in"],
    )


def _has_remainder(quantity: pd.Series, factor: pd.Series) -> Flags:
    packs = (quantity / factor).to_numpy(float)
    return np.asarray(np.abs(packs - packs.round()) > 1e-6)


def _says_purchase_unit(header: str) -> bool:
    return re.search(r"\b(purch\w*|order|buying) (units?|uo ?m)\b", plain(header)) is not None


def _read_currencies(master: MasterTable, items: pd.DataFrame, as_money: Flags) -> None:
    column = for_each_text(currency_code, items["currency"])
    of_cost = _currencies(master, "unit_cost")
    of_minimum = np.where(
        as_money, _currencies(master, "moq"), _currencies(master, "min_order_value")
    )
    # A column settles which dollar or yen a sign stands for.
    vague = ~for_each_text(str.isupper, of_cost, bool) & (column != "")
    currency = np.where((of_cost == "") | vague, column, of_cost)
    differs = (of_minimum != "") & (currency != "") & (of_minimum != currency)
    differs &= (of_minimum != of_cost) & items["min_order_value"].notna().to_numpy()
    values = items["min_order_value"].to_numpy(copy=True)
    for role, rows in (("moq", as_money), ("min_order_value", ~as_money)):
        master.blank(role, values, differs & rows, "in the currency of the price")
    items["min_order_value"] = values
    of_fee, fees = _currencies(master, "supplier_order_cost"), items["supplier_order_cost"]
    stated = np.where(currency == "", of_minimum, currency)
    differs = (of_fee != "") & (stated != "") & (of_fee != stated) & (of_fee != of_cost)
    values = fees.to_numpy(copy=True)
    differs &= (of_fee != of_minimum) & ~np.isnan(values)
    master.blank("supplier_order_cost", values, differs, "in the currency of the price")
    items["supplier_order_cost"] = values
    of_minimum = np.where(of_minimum == "", of_fee, of_minimum)
    unpriced = items["unit_cost"].isna().to_numpy()
    items["currency"] = np.where((currency == "") & unpriced, of_minimum, currency)
    if not master.is_ours("exchange_rate") and items["exchange_rate"].notna().any():
        read_as = "what one unit of the price's currency is worth in your own"
        master.findings.note(f"'{master.header('exchange_rate')}' was read as {read_as}.")
        steep = (items["exchange_rate"] > _STEEP_RATE).to_numpy()
        master.warn(steep, f"Check the rate {{}}: it was read as {read_as}.", "exchange_rate")


def _priced_units(master: MasterTable, items: pd.DataFrame, bought: Flags) -> Floats:
    """The stock units that each price is for. SAP and Dynamics price 1, 100 or 1,000 at a time."""
    header, priced = master.header("unit_cost"), items["unit_cost"].notna().to_numpy()
    if not priced.any():
        return np.ones(len(items))
    hundred = _PER_HUNDRED.search(header)
    digits = _IN_WORDS.get(hundred[1].lower(), hundred[1]) if hundred else "1"
    number = np.full(len(items), float(re.sub(r"\D", "", digits)))
    unit = np.full(len(items), unit_in_header(header), dtype=object)
    if master.position("price_unit") is not None:
        texts = master.texts("price_unit")
        worded = np.array([text[:1].isalpha() for text in texts], bool)
        unit = np.where(worded, texts, unit)
        if not (worded | (texts == "")).all():
            given = master.numbers("price_unit", r"\pL[\pL .]*")
            number = np.where(given > 0, given, number)
    if (number != 1).any():
        by = f"{number[0]:g}" if hundred else f"'{master.header('price_unit')}'"
        master.findings.note(f"'{header}' was divided by {by}.")
    unsaid = bought & priced & (unit == "")
    if unsaid.any() and _price_is_per_purchase_unit(master):
        unit = np.where(unsaid, items["purchase_unit"], unit)
    return np.asarray(number * stock_units_in(master, unit, items, priced))


def _price_is_per_purchase_unit(master: MasterTable) -> bool:
    header = master.header("unit_cost")
    if answer := master.options.price_per:
        master.chosen["price_per"] = answer
        return answer == "purchase-unit"
    if _says_purchase_unit(header):
        return True
    if _SUPPLIERS_PRICE.within(plain(header)) and not _BOOK_PRICE.within(plain(header)):
        raise TableQuestion(
            f"{master.table.name}: '{header}' stands beside '{master.header('purchase_unit')}'. Is "
            "it the price of a stock unit or of a purchase unit?",
            "price_per",
            CHOICES["price_per"],
        )
    if not master.is_ours("unit_cost"):
        master.chosen["price_per"] = "stock-unit"
        master.findings.note(f"'{header}' was read as the cost of a stock unit.")
    return False
