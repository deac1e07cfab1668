"""A plan's tables under planners' headings. The page and the workbook both show these."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from inventory.analysis.plan.plan import Plan
from inventory.analysis.plan.records import ACTIVE
from inventory.reporting import text
from inventory.reporting.plan_findings import ACTIONS

NO_SUPPLIER = "(no supplier)"


class Column(NamedTuple):
    title: str
    kind: str = "text"  # or "units", "money", "amount" (in any currency), "share", "date"
    help: str = ""


class Titled(NamedTuple):
    """Shares are fractions. `columns` goes by title."""

    table: pd.DataFrame
    columns: dict[str, Column]


_COLUMNS = {
    "sku": Column("SKU"),
    "description": Column("Description"),
    "supplier": Column("Supplier"),
    "period": Column("Period"),
    "quantity": Column("Quantity", "units", "What to order now."),
    "suggested": Column("Suggested", "units", "The plan's quantity, in whole packs, MOQ or more."),
    "warning": Column("Check", help="What to know before you order. It is exported all the same."),
    "unit_cost": Column("Unit cost", "money"),
    "value": Column("Value", "money", "Quantity times unit cost."),
    "arrives": Column("Arrives", "date", "After the average lead time."),
    "on_hand": Column("On hand", "units", "Below 0 is a backlog."),
    "on_order": Column("On order", "units", "All open orders that count, whenever they are due."),
    "reorder_point": Column(
        "Re-order point", "units", "Order when free stock and supply in time are below this."
    ),
    "safety_stock": Column(
        "Safety stock",
        "units",
        "Expected to be left just before a delivery; below 0, a small backlog is expected.",
    ),
    "order_quantity": Column("Order quantity", "units", "The usual size of an order."),
    "order_up_to": Column("Order up to", "units", "An order brings stock and orders up to this."),
    "expected_demand": Column("Expected demand", "units", "The forecast, corrected for bias."),
    "moq": Column("MOQ", "units", "The smallest order."),
    "pack_size": Column("Pack size", "units"),
    "lines": Column("SKUs", "units"),
    "units": Column("Units", "units"),
    "unpriced_lines": Column("SKUs without a cost", "units", "Left out of the value."),
    "kind": Column("Exception"),
    "money": Column("At stake", "money"),
    "date": Column("From", "date", "When stock runs out, or when the order was due."),
    "next_delivery": Column("Next delivery", "date", "Of the open orders and today's order."),
    "stockout_chance": Column(
        "Chance of running out", "share", "Before an order placed after today can help."
    ),
    "action": Column("What to do"),
    "valued_at": Column("Valued at"),
    "current_reorder_point": Column("Current re-order point", "units"),
    "current_order_quantity": Column("Current quantity", "units"),
    "stock_value_change": Column(
        "Change in stock value", "money", "Average stock under these levels, less today's."
    ),
    "thin_evidence": Column("Take care", help="Why these levels deserve a second look."),
    "forecast_change": Column("Forecast changed", help="Your changes, made on the SKU page."),
    "product": Column("Product"),
    "location": Column("Location"),
    "status": Column("Status", help="None but an active SKU is bought."),
    "level": Column("Level", "units", "What an order brings stock and supply up to."),
    "free_stock": Column(
        "Less free stock", "units", "On hand, less what is reserved, blocked or expired."
    ),
    "supply_in_time": Column(
        "Less supply in time", "units", "Confirmed open orders that come before they are needed."
    ),
    "customer_orders": Column(
        "Plus customers' orders", "units", "What they have ordered beyond the forecast."
    ),
    "held_back": Column(
        "Less held back", "units", "For shelf life, a later delivery, or the cap on orders."
    ),
    "rounding": Column("Plus minimum and packs", "units"),
    "consolidation": Column(
        "Plus for the supplier's order",
        "units",
        "Added for the supplier's terms; below 0, held back. The sum is the suggested quantity.",
    ),
    "consolidated_for": Column("Changed for"),
    "change": Column("Change"),
    "reason": Column("For the"),
    "holding_cost": Column("Cost of holding", "money", "Until it would have been ordered."),
    "needed": Column("Otherwise due", "date", "When it would next fall below its re-order point."),
    "terms_currency": Column("Minimum is in"),
    "fixed_cost": Column("Fixed cost", "money", "Of the whole order. It is not in the value."),
    "weight": Column("Weight (kg)", "units"),
    "volume": Column("Volume (m³)", "units"),
    "containers": Column("Containers", "units"),
    "last_container": Column("Last one full", "share", "By weight or volume, whichever is more."),
    "purchase_quantity": Column("In purchase units", "units"),
    "purchase_unit": Column("Purchase unit"),
    "currency": Column("Currency"),
    "value_in_currency": Column("Value in that currency", "amount"),
    "min_order_value": Column("Minimum order value", "amount", "In the supplier's currency."),
    "below_minimum": Column("Below it by", "amount"),
    "from_location": Column("From"),
    "to_location": Column("To"),
    "receipts": Column("Receipts", "units", "With fewer than 5, the supplier's fill in."),
    "promised_days": Column("Promised (days)", "units", "From the receipts or the item table."),
    "actual_days": Column("Actual (days)", "units", "The average of this SKU's own receipts."),
    "days_late": Column("Late by (days)", "units"),
    "shortest_days": Column("Shortest (days)", "units"),
    "longest_days": Column("Longest (days)", "units"),
    "planned_days": Column("Planned (days)", "units", "The average that the plan uses."),
    "planned_sd_days": Column("Spread (days)", "units", "Its standard deviation."),
    "arriving": Column("Arriving", "units"),
    "expected": Column("Expected stock", "units"),
    "low": Column("Low", "units", "Stock is lower than this 1 time in 20."),
    "high": Column("High", "units", "Stock is higher than this 1 time in 20."),
}
_ALWAYS = {"sku", "quantity", "reorder_point"}
_UNLESS_ZERO = {"customer_orders", "held_back", "rounding", "consolidation"}
_NEED = "level free_stock supply_in_time customer_orders"
_SUM = f"{_NEED} held_back rounding consolidation"


def orders(plan: Plan, lines: pd.DataFrame | None = None) -> Titled:
    """`lines` are rows of `by_sku` to show in place of the plan's orders."""
    names = "sku supplier description quantity warning value suggested arrives lasts thin_evidence"
    names += " on_hand on_order reorder_point moq pack_size unit_cost product location"
    names += f" {_SUM} consolidated_for purchase_quantity purchase_unit currency value_in_currency"
    names += " forecast_change"
    help = "How long the quantity lasts at the expected demand."
    lasts = {"lasts": Column(f"Lasts ({plan.calendar.unit}s)", "units", help)}
    return _titled(_summed(plan.orders if lines is None else lines), names, plan, lasts)


def orders_in_brief(plan: Plan) -> Titled:
    """For a terminal: the order, and then the sum that gives it."""
    names = "sku supplier quantity purchase_quantity purchase_unit value currency value_in_currency"
    return _titled(_summed(plan.orders), f"{names} arrives {_SUM}", plan)


def orders_to_edit(plan: Plan, lines: pd.DataFrame) -> Titled:
    names = "sku supplier description quantity consolidated_for warning purchase_quantity"
    names += f" purchase_unit value currency value_in_currency arrives {_SUM} suggested"
    names += " thin_evidence product location"
    return _titled(_summed(lines), names, plan)


def _summed(lines: pd.DataFrame) -> pd.DataFrame:
    """A line that is there only for the supplier's order has no need of its own to work out."""
    added = (lines["consolidation"] > 0) & (lines["need"] == 0)
    return lines.assign(**{name: lines[name].mask(added) for name in _NEED.split()})


def consolidation(plan: Plan) -> Titled:
    names = "sku supplier change reason units value holding_cost needed stockout_chance"
    return _titled(plan.consolidation, f"{names} description product location", plan)


def transfers(plan: Plan) -> Titled:
    moved = {"quantity": Column("Quantity", "units", "Take it off the order if you move it.")}
    return _titled(plan.transfers, "product from_location to_location quantity value", plan, moved)


def suppliers(plan: Plan) -> Titled:
    table = plan.by_supplier.replace({"supplier": {"": NO_SUPPLIER}})
    unpriced = "unpriced_lines" * (plan.totals.unpriced_lines > plan.totals.other_currency_lines)
    more = "currency value_in_currency min_order_value terms_currency below_minimum fixed_cost"
    more = f"{more} containers last_container weight volume" * bool(len(table))
    return _titled(table, f"supplier lines units value {unpriced} {more}", plan)


def exceptions(plan: Plan) -> Titled:
    table = plan.exceptions.assign(action=plan.exceptions["kind"].map(ACTIONS))
    names = "sku kind money units date next_delivery stockout_chance action description supplier"
    basis = " valued_at" * bool(plan.totals.unpriced_exceptions)
    return _titled(table, f"{names} on_hand on_order{basis} product location", plan)


def levels_now(plan: Plan) -> Titled:
    names = "sku description reorder_point safety_stock order_quantity order_up_to"
    names += " current_reorder_point current_order_quantity stock_value_change stockout_chance"
    status = "status" * bool((plan.by_sku["status"] != ACTIVE).any())
    return _titled(plan.by_sku, f"{names} supplier thin_evidence {status} product location", plan)


def levels_by_period(plan: Plan) -> Titled:
    names = "sku period reorder_point safety_stock order_quantity order_up_to expected_demand"
    names += " product location"
    held = " ".join(name for name in names.split() if name in plan.reorder_points)
    return _titled(plan.reorder_points, held, plan)


def lead_times(plan: Plan) -> Titled:
    return _titled(plan.lead_times, " ".join(plan.lead_times.columns), plan)


def projected_stock(plan: Plan, path: pd.DataFrame) -> Titled:
    """A row for each day or undated period, as it stands after its last delivery."""
    arriving = path.groupby("date")["arriving"].transform("sum")
    daily = path.assign(arriving=arriving.where(arriving > 0)).drop_duplicates("date", keep="last")
    renamed = {"date": Column("Date", "date")}
    return _titled(daily, "date arriving expected low high stockout_chance", plan, renamed)


def _titled(
    frame: pd.DataFrame, names: str, plan: Plan, renamed: Mapping[str, Column] | None = None
) -> Titled:
    """Columns that hold nothing are left out."""
    table, columns, currency = {}, {}, plan.settings.currency
    located = "location" not in frame or (frame["location"] != "").any()
    for name in names.split():
        values, column = frame[name], (renamed or {}).get(name) or _COLUMNS[name]
        filled = values != "" if column.kind == "text" else values.notna()
        if name in _UNLESS_ZERO:
            filled &= values != 0
        if name not in _ALWAYS and len(frame) and not filled.any():
            continue
        if name in ("product", "location") and not located:
            continue
        if column.kind == "money" and currency:
            column = column._replace(title=f"{column.title} ({currency})")
        if column.kind == "date" and plan.start is None:
            column = column._replace(title=f"{column.title} (period)", kind="units")
        table[column.title], columns[column.title] = values, column
    return Titled(pd.DataFrame(table).reset_index(drop=True), columns)


def decimals(values: pd.Series) -> int:
    """For a column of units: none if they are whole, or large enough for fractions to be noise."""
    known = values.dropna().abs()
    return 0 if (known % 1 == 0).all() or known.quantile(0.1) >= 100 else 1 + int(known.min() < 1)


def as_text(titled: Titled) -> pd.DataFrame:
    """For a terminal or a slide."""
    forms: dict[str, Callable[[Any], str]] = {
        "text": str,
        "units": text.number,
        "money": lambda amount: text.number(amount, 2),
        "amount": lambda amount: text.number(amount, 2),
        "share": lambda fraction: text.share(fraction, 0),
        "date": lambda day: text.UNKNOWN if pd.isna(day) else f"{day:%Y-%m-%d}",
    }
    return pd.DataFrame(
        {
            title: [forms[titled.columns[str(title)].kind](value) for value in values]
            for title, values in titled.table.items()
        }
    )
