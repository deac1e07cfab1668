"""Plans whose figures a test states, so that each expected cell can be worked out by hand."""

from types import SimpleNamespace

import numpy as np
import pandas as pd

from inventory.readers.source import Source
from inventory.reporting.erp.export import erp_file, read_rules
from inventory.reporting.erp.system import Place
from tests.factories import supply

# 20 in stock against a level of 50: the plan orders 55, up to 75.
USUAL = {
    "reorder_point": 50.0, "safety_stock": 12.2, "order_quantity": 30.0, "order_up_to": 75.0,
    "whole_units": True, "moq": np.nan, "pack_size": 1.0, "position": 20.0, "suggested": 55.0,
    "edited": False, "on_order": 0.0, "supply_in_time": 0.0, "overdue": 0.0, "long_overdue": 0.0,
    "held_back": 0.0, "consolidation": 0.0,
}  # fmt: skip
MAIN = Place("Main")


def sku(product="A", location="", **figures):
    code = f"{product} / {location}" if location else product
    row = {"sku": code, "product": product, "location": location} | USUAL | figures
    return {"quantity": row["suggested"]} | row


def export(name, *skus, place=MAIN, rules=None, items=()):
    """`rules` is the text of the system's export."""
    plan = SimpleNamespace(by_sku=pd.DataFrame(skus or [sku()]), supply=supply(*items))
    exported = None if rules is None else read_rules(name, Source("rules.csv", rules.encode()))
    return erp_file(plan, name, place, exported)


def rows(file):
    return file.table.astype(object).where(file.table.notna(), "").to_numpy().tolist()


def said(file):
    return " ".join(file.warnings)
