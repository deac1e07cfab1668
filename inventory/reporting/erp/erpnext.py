"""ERPNext's re-order rows. An import replaces all of an item's, so the file repeats the others."""

import pandas as pd

from inventory.errors import InputError
from inventory.readers.source import Source
from inventory.reporting.erp.rules import Field, read_table
from inventory.reporting.erp.system import (
    NOT_IMPORTED,
    ONE_LESS,
    Draft,
    Place,
    Rules,
    System,
    about,
    places,
    with_rules,
)

_TABLE = " (Reorder level based on Warehouse)"
_HOW = (
    "In ERPNext, open Data Import for Item, choose Update Existing Records, and download the "
    "template in English with all records, ID, and every field of 'Reorder level based on "
    "Warehouse'."
)
_FIELDS = {
    "product": Field(("ID", "Item Code")),
    "id": Field((f"ID{_TABLE}",)),
    "place": Field((f"Request for{_TABLE}",)),
    "level": Field((f"Re-order Level{_TABLE}",), number=True),
    "quantity": Field((f"Re-order Qty{_TABLE}",), number=True),
    "type": Field((f"Material Request Type{_TABLE}",)),
}
_GROUPS = [f"Check in (group){_TABLE}", f"Check Availability in Warehouse{_TABLE}"]
_SUPPLYING = ("Purchase", "Manufacture", "Transfer")  # the first that a warehouse has gets levels
_WITHOUT_RULES = (
    "Importing this file deletes every re-order rule that its items have now, also those of other "
    "warehouses and of the types Transfer and Manufacture. Unless they have none, merge into "
    "ERPNext's export of its rules first."
)


def _read_rules(source: Source) -> pd.DataFrame:
    table = read_table(source, _FIELDS, _HOW)
    # An item's ID stands only on the first of its rows.
    product = table["product"].where(table["product"] != "").ffill()
    if product.isna().any():
        raise InputError(f"{source.name}, row {table.index[0]}: the rule has no item. {_HOW}")
    others = [name for name in table if str(name).endswith(_TABLE)]
    return table.assign(product=product)[[*_FIELDS, *others]]


def _draft(levels: pd.DataFrame, place: Place, rules: Rules | None) -> Draft:
    levels = levels.assign(place=places(levels, place, rules))
    # It has no maximum, so only today's order as the quantity makes it order what the plan does.
    today = (levels["suggested"] > levels["consolidation"].clip(lower=0)) & (levels["below"] > 0)
    levels["quantity"] = levels["quantity"].mask(today, levels["suggested"])
    listed = _item(levels).isin(_item(levels if rules is None else rules.table))
    warnings = about(
        levels[~listed],
        "Left out, since the export does not list them and any rules that they have would be "
        "deleted: {skus}. Export all records.",
    )
    supplying = None if rules is None else _supplying(rules)
    levels, rule = with_rules(levels[listed], supplying, any_case=True)
    rows = levels.loc[levels["rule"] < 0, ["product", "place", "at_or_below", "quantity"]]
    rows = rows.rename(columns={"at_or_below": "level"}).assign(type="Purchase")
    if rules is None:
        warnings.append(_WITHOUT_RULES)
    else:
        rows = _merged(levels, rows, rules.table)
        warnings += _doubts(levels, rule)
    if (levels["place"] == "").any():
        warnings.append("Left blank: warehouse. ERPNext refuses a rule without one.")
    short = levels["at_or_below"] - levels["position"]
    off = (levels["quantity"] == 0) & short.notna()
    ordered = short.clip(lower=levels["quantity"]).mask((short < 0) | off, 0.0)
    return Draft(_by_item(rows), ordered, warnings, int((levels["rule"] >= 0).sum()))


def _supplying(rules: Rules) -> Rules:
    by_type = pd.concat([rules.table[rules.table["type"] == kind] for kind in _SUPPLYING])
    return rules._replace(table=by_type.drop_duplicates(["product", "place"]))


def _merged(levels: pd.DataFrame, new: pd.DataFrame, exported: pd.DataFrame) -> pd.DataFrame:
    old = levels[levels["rule"] >= 0]
    kept = exported[(exported["place"] != "") & _item(exported).isin(_item(levels))].copy()
    kept.loc[old["rule"], ["level", "quantity"]] = old[["at_or_below", "quantity"]].to_numpy()
    return pd.concat([kept, new], ignore_index=True)


def _doubts(levels: pd.DataFrame, rule: pd.DataFrame) -> list[str]:
    group = rule.filter(_GROUPS).fillna("")
    pooled = (group.ne("") & group.ne(rule["place"], axis=0)).any(axis=1)
    return [
        *about(
            levels[rule["type"].isin(_SUPPLYING[1:])],
            "ERPNext transfers or manufactures {skus}, and goes on doing so at the new levels. "
            "Check that the plan has that lead time.",
        ),
        *about(
            levels[pooled],
            "ERPNext compares the level of {skus} with the stock of a group of warehouses, so it "
            "may order later than the plan.",
        ),
    ]


def _item(table: pd.DataFrame) -> pd.Series:
    """ERPNext's database ignores case."""
    return table["product"].astype(object).map(str.casefold)


def _by_item(rows: pd.DataFrame) -> pd.DataFrame:
    """An ID on a second row would start a second update, which deletes the first row's rule."""
    rows = rows.iloc[pd.factorize(_item(rows))[0].argsort(kind="stable")]
    rows = rows.assign(product=rows["product"].mask(_item(rows).duplicated(), ""))
    return rows.rename(columns={key: field.headers[0] for key, field in _FIELDS.items()})


ERPNEXT = System(
    "ERPNext",
    f"ERPNext {ONE_LESS} The quantity is today's order, or the usual one where none is due.",
    NOT_IMPORTED,
    _HOW,
    _read_rules,
    _draft,
    position=lambda levels: levels["position"] + levels["long_overdue"] + levels["late"],
)
