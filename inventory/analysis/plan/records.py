"""All that a plan takes from the master data beyond item parameters, ready for any block."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from inventory.analysis.plan.free_stock import StockRecords
from inventory.analysis.plan.history import successors
from inventory.analysis.plan.open_orders import OpenOrders
from inventory.analysis.plan.suppliers.terms import Terms, supplier_terms
from inventory.arrays import Texts
from inventory.model.supply import Supply
from inventory.pipeline.config import RunConfig

ACTIVE, BLOCKED, REPLACED = "active", "blocked", "replaced"


@dataclass(frozen=True, eq=False)
class Records:
    open_orders: OpenOrders
    stock: StockRecords
    successor: Mapping[str, str]
    warnings: Mapping[str, list[str]]  # by SKU
    terms: Mapping[str, Terms]  # by supplier

    @classmethod
    def of(cls, supply: Supply, config: RunConfig, inherits: bool) -> "Records":
        """`inherits` says whether successors were given their predecessors' demand."""
        successor, endless = successors(supply)
        warnings: dict[str, list[str]] = {}
        for row in [] if supply.warnings is None else supply.warnings.to_dict("records"):
            warnings.setdefault(row["sku"], []).append(row["warning"])
        for sku in endless:
            text = "Its successors go round in a circle, so none is used. Correct the item table."
            warnings.setdefault(sku, []).append(text)
        for old, new in {} if inherits else successor.items():
            text = f"It replaces {old}, whose demand and stock it does not inherit in a folder run."
            warnings.setdefault(new, []).append(text)
        heirs = {}
        if inherits and supply.items is not None:
            blocked = set(supply.items["sku"][supply.items["status"] == BLOCKED])
            heirs = {old: new for old, new in successor.items() if old not in blocked}
        tables = OpenOrders.of(supply, config, heirs), StockRecords.of(supply, config, heirs)
        return cls(*tables, successor, warnings, supplier_terms(config.items))

    def status(self, skus: Texts, stated: Texts) -> Texts:
        """None but an active SKU is bought, and one with a successor is not active."""
        replaced = np.array([sku in self.successor for sku in skus], dtype=bool)
        unsaid = (stated == "") | (stated == ACTIVE)
        return np.where(unsaid, np.where(replaced, REPLACED, ACTIVE), stated).astype(object)
