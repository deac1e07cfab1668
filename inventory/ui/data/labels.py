"""The reader's options, choices and column roles in a planner's words."""

from inventory.model.item_fields import ITEM_FIELDS
from inventory.readers.interpretation import Kind
from inventory.readers.upload import OVERLAP

KIND_NAMES: dict[Kind, str] = {
    "demand": "demand",
    "forecast": "forecasts",
    "out_of_stock": "out-of-stock periods",
    "items": "item table",
    "stock": "stock",
    "open_orders": "open orders",
    "receipts": "receipts",
}

# Option: label and help.
OPTIONS = {
    "sheet": ("Sheet", "The sheet that holds the table."),
    "forecast_sheet": ("Forecast sheet", "The sheet that holds the forecasts."),
    "table": ("Table", "Which of the tables stacked on this sheet to read."),
    "header_row": ("Headings are in row", "As numbered in the raw rows."),
    "layout": ("Layout", "Which way the SKUs and the periods run."),
    "period": ("Period", "Finer data are added up to this."),
    "date_order": ("Dates", "Whether 01/02/2024 is in February or in January."),
    "number_format": ("Numbers", "Which sign marks the decimals."),
    "demand_measure": ("Demand key figure", "The rows that hold actual demand."),
    "forecast_measure": ("Forecast key figure", "The rows that hold the forecast."),
    "repeated_rows": ("Repeated rows", "What to do with several rows for one SKU and date."),
    "gaps": ("A period with no row", "Zero counts as no demand. Unknown is left out."),
    "partial_periods": ("Partial periods", "A first or last period that the file covers in part."),
    "lead_time_unit": ("Lead times are in", "The unit of the lead-time column."),
    "demand_sign": ("Demand is", "Which quantities are sales or issues, by their sign."),
    "swapped_dates": ("Swapped dates", "For dates whose day and month a spreadsheet exchanged."),
    "true_means": ("A yes means", "In the column that marks periods out of stock."),
    "minimum_in": ("The minimum is in", "What the smallest order is counted in."),
    "price_per": ("The price is for", "What the unit cost is the price of."),
    "separator": ("Separator", "The sign between columns."),
    "encoding": ("Encoding", "Change it if accented letters look wrong."),
}

_CHOICES = {
    "layout": {
        "long": "Long list",
        "periods-across": "Periods across",
        "skus-across": "SKUs across",
    },
    "period": {"day": "Days", "week": "Weeks", "month": "Months", "quarter": "Quarters"},
    "date_order": {
        "day-first": "Day first (31/12/2024)",
        "month-first": "Month first (12/31/2024)",
        "year-first": "Year first (2024-12-31)",
    },
    "number_format": {"decimal-point": "1,234.5", "decimal-comma": "1.234,5"},
    "repeated_rows": {"add": "Add them up", "first": "Keep the first", "last": "Keep the last"},
    "gaps": {"zero": "Is zero demand", "missing": "Is unknown"},
    "partial_periods": {"drop": "Leave out", "keep": "Keep"},
    "separator": {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar", " ": "Space"},
    "demand_sign": {
        "negative": "The negative quantities",
        "positive": "The positive quantities",
        "both": "All, netted",
    },
    "swapped_dates": {"restore": "Swap them back", "keep": "Keep them as they are"},
    "true_means": {"in-stock": "In stock", "out-of-stock": "Out of stock"},
    "minimum_in": {
        "stock-units": "Stock units",
        "purchase-units": "Purchase units",
        "money": "Money",
    },
    "price_per": {"stock-unit": "A stock unit", "purchase-unit": "A purchase unit"},
    "header_row": {"0": "No headings"},
}

_ROLES = {field.name: field.label for field in ITEM_FIELDS} | {
    "period": "Date or period",
    "measure": "Key figure's name",
    "value": "Key figure's value",
    "cutoff": "Date of the forecast",
    "lag": "Forecast lag",
    "ignore": "Not used",
    "due": "Due date",
    "ordered": "Order date",
    "delivered": "Delivery date",
    "promised": "Promised date",
    "days": "Days taken",
}


def choice_label(option: str, choice: str) -> str:
    if option.startswith(OVERLAP):
        return "Add them up" if choice == "add" else "Use the newer export"
    if option in ("where", "status_means", "unit_holds"):
        return choice.replace("=", ": ", 1) + "(empty)" * choice.endswith("=")
    return _CHOICES.get(option, {}).get(choice, choice)


def role_label(role: str) -> str:
    return _ROLES.get(role, role.replace("_", " ").capitalize())
