"""Every choice about how a file is read. What is not chosen is worked out from the file."""

import codecs
from collections.abc import Container, Iterable, Mapping
from datetime import date
from typing import Any, Literal, Self, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from inventory.errors import InputError
from inventory.model.item_fields import ITEM_FIELDS
from inventory.settings import explain

Layout = Literal["long", "periods-across", "skus-across"]
Period = Literal["day", "week", "month", "quarter"]
DateOrder = Literal["day-first", "month-first", "year-first"]
NumberFormat = Literal["decimal-point", "decimal-comma"]
RepeatedRows = Literal["add", "first", "last"]
Gaps = Literal["zero", "missing"]
PartialPeriods = Literal["drop", "keep"]
DemandSign = Literal["negative", "positive", "both"]
SwappedDates = Literal["restore", "keep"]
TrueMeans = Literal["in-stock", "out-of-stock"]
LeadTimeUnit = Literal["days", "weeks", "months", "periods"]
Minimum = Literal["stock-units", "purchase-units", "money"]
PricePer = Literal["stock-unit", "purchase-unit"]

# With periods or SKUs across, every column of quantities has the role "demand", "forecast" or,
# where a measure column says which it is, "value". Several columns can make one SKU or period.
DEMAND_ROLES = (
    "sku", "period", "demand", "forecast", "measure", "value", "cutoff", "lag",
    "out_of_stock", "in_stock", "promotion", "price", "period_end", "ignore",
)  # fmt: skip
DRIVERS = ("promotion", "price")
ITEM_ROLES = (*(field.name for field in ITEM_FIELDS), "ignore")
OPEN_ORDER_ROLES = (
    "sku", "location", "quantity", "received_quantity", "cancelled_quantity", "due", "status",
    "reference", "unit", "purchase_factor", "ignore",
)  # fmt: skip
RECEIPT_ROLES = (
    "sku", "location", "supplier", "ordered", "delivered", "promised", "days", "promised_days",
    "ignore",
)  # fmt: skip
_ROLES = {*DEMAND_ROLES, *ITEM_ROLES, *OPEN_ORDER_ROLES, *RECEIPT_ROLES}

CHOICES: dict[str, tuple[str, ...]] = {
    "layout": get_args(Layout),
    "period": get_args(Period),
    "date_order": get_args(DateOrder),
    "number_format": get_args(NumberFormat),
    "repeated_rows": get_args(RepeatedRows),
    "gaps": get_args(Gaps),
    "partial_periods": get_args(PartialPeriods),
    "demand_sign": get_args(DemandSign),
    "swapped_dates": get_args(SwappedDates),
    "true_means": get_args(TrueMeans),
    "lead_time_unit": get_args(LeadTimeUnit),
    "minimum_in": get_args(Minimum),
    "price_per": get_args(PricePer),
}
_SEPARATORS = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " ", "pipe": "|"}


class ReadOptions(BaseModel):
    """Choices for one file. They name columns by header, so they fit next month's export too.

    `roles` maps a header to its role; a role that is given to a column is not looked for in the
    others. `<role>_column` and `<role>_columns` are short for it. `where` keeps the rows in which
    a column has one of the values, and also takes "Column=value". `without` lists the drivers not
    to look for; `promotion_column="none"` is short for it. The history ends before `as_of`.
    `passed_over` lists the values that `where` is known to leave out: in a column that it names,
    any other value is a question.

    >>> ReadOptions(demand_column="Shipped", where="Method=Consensus").roles
    {'Shipped': 'demand'}
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    # A description completes the sentence "it must be ..." in an error.
    sheet: str | None = None
    forecast_sheet: str | None = None
    table: int | None = Field(None, ge=1, description="the number of a table, from 1")
    header_row: int | None = Field(None, ge=0, description="a row number, or 0 for no header")
    encoding: str | None = None
    separator: str | None = None
    layout: Layout | None = None
    roles: dict[str, str] = {}
    where: dict[str, tuple[str, ...]] = {}
    passed_over: dict[str, tuple[str, ...]] = {}
    demand_measure: str | None = None
    forecast_measure: str | None = None
    period: Period | None = None
    date_order: DateOrder | None = None
    number_format: NumberFormat | None = None
    repeated_rows: RepeatedRows | None = None
    gaps: Gaps | None = None
    partial_periods: PartialPeriods | None = None
    demand_sign: DemandSign | None = None
    swapped_dates: SwappedDates | None = None
    true_means: TrueMeans | None = None
    lead_time_unit: LeadTimeUnit | None = None
    minimum_in: Minimum | None = None
    price_per: PricePer | None = None
    # Master data's own words, each written like "Z1=blocked" or "Case=24".
    status_means: dict[str, str] = {}
    unit_holds: dict[str, str] = {}
    without: tuple[Literal["promotion", "price"], ...] = ()
    as_of: date | None = Field(None, description="a date such as 2026-12-21")

    def __init__(self, **options: Any) -> None:
        try:
            super().__init__(**options)
        except ValidationError as error:
            raise InputError(explain(error, type(self))) from None

    def __hash__(self) -> int:
        return hash((self.sheet, self.layout, self.period, frozenset(self.roles.items())))

    def change(self, **options: Any) -> Self:
        """A checked copy. `change(**{question.option: choice})` answers any `Question`.

        A filter written "Column=value" joins those on other columns; a dictionary replaces them.
        A filter that is given anew settles its column, whatever was passed over there.
        """
        if isinstance(options.get("where"), str | list | tuple):
            given = parse_filters(options["where"])
            options["where"] = self.where | given
            options.setdefault("passed_over", _without(self.passed_over, given))
        elif isinstance(where := options.get("where"), dict):
            changed = [header for header, kept in self.where.items() if where.get(header) != kept]
            options.setdefault("passed_over", _without(self.passed_over, changed))
        for name in {"status_means", "unit_holds"} & set(options):
            options[name] = getattr(self, name) | _parse_pairs(options[name])
        return type(self)(**self.model_dump() | options)

    def passing_over(self, values: Mapping[str, Iterable[str]]) -> Self:
        """A copy that knows of these values too, in the columns that it filters."""
        passed = dict(self.passed_over)
        for header in values.keys() & self.where.keys():
            texts = {*passed.get(header, ()), *values[header]} - {*self.where[header]}
            passed[header] = tuple(sorted(texts))
        return self.change(passed_over=dict(sorted(passed.items())))

    def columns(self, role: str) -> list[str]:
        return [header for header, given in self.roles.items() if given == role]

    @model_validator(mode="before")
    @classmethod
    def _expand_shorthand(cls, options: Any) -> Any:
        if not isinstance(options, dict) or not isinstance(options.get("roles", {}), dict):
            return options
        options = dict(options)
        for name in list(options):
            role = name.removesuffix("_columns").removesuffix("_column")
            if role == name or role not in _ROLES or not (given := options.pop(name)):
                continue
            headers = given if isinstance(given, list | tuple) else [given]
            kept = {h: r for h, r in options.get("roles", {}).items() if r != role or r == "ignore"}
            if role in DRIVERS:
                others = [driver for driver in options.get("without", ()) if driver != role]
                none = str(headers[0]).casefold() == "none"
                options["without"], headers = others + [role] * none, [] if none else headers
            options["roles"] = kept | {str(header): role for header in headers}
        return options

    @field_validator("roles")
    @classmethod
    def _known_roles(cls, roles: dict[str, str]) -> dict[str, str]:
        for header, role in roles.items():
            if role not in _ROLES:
                raise ValueError(
                    f"The column '{header}' cannot have the role '{role}'. "
                    f"The roles are {', '.join(sorted(_ROLES))}."
                )
        return roles

    @field_validator("where", mode="before")
    @classmethod
    def _filters(cls, value: Any) -> Any:
        if isinstance(value, str | list | tuple):
            return parse_filters(value)
        if isinstance(value, dict):
            return {
                column: [str(v) for v in (kept if isinstance(kept, list | tuple) else [kept])]
                for column, kept in value.items()
            }
        return value

    @field_validator("status_means", "unit_holds", mode="before")
    @classmethod
    def _pairs(cls, value: Any) -> Any:
        return _parse_pairs(value)

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            if name is not None:
                b"a".decode(codecs.lookup(name).name, errors="ignore")
        except (LookupError, ValueError):
            raise ValueError(
                f"There is no encoding '{name}'. Use a name such as utf-8, cp1252 or utf-16."
            ) from None
        return name

    @field_validator("separator")
    @classmethod
    def _one_character(cls, text: str | None) -> str | None:
        if text is None:
            return None
        text = _SEPARATORS.get(text.lower(), text)
        if len(text) != 1 or not text.isascii() or text in '"\r\n\0':
            raise ValueError(f"The separator is '{text}', but must be one character, or 'tab'.")
        return text


def _without(
    values: dict[str, tuple[str, ...]], headers: Container[str]
) -> dict[str, tuple[str, ...]]:
    return {header: texts for header, texts in values.items() if header not in headers}


def parse_filters(filters: str | list[str] | tuple[str, ...]) -> dict[str, tuple[str, ...]]:
    kept: dict[str, tuple[str, ...]] = {}
    for text in [filters] if isinstance(filters, str) else filters:
        column, equals, value = str(text).partition("=")
        if not equals or not column.strip():
            raise InputError(f"The row filter '{text}' must be written like Method=Consensus.")
        kept[column.strip()] = (*kept.get(column.strip(), ()), value.strip())
    return kept


def _parse_pairs(given: Any) -> dict[str, str]:
    if isinstance(given, dict):
        return {str(word): str(meaning) for word, meaning in given.items()}
    pairs = {}
    for text in given if isinstance(given, list | tuple) else [given]:
        word, _, meaning = str(text).rpartition("=")
        if not word.strip() or not meaning.strip():
            raise InputError(f"The choice '{text}' must be written like Z1=blocked or Case=24.")
        pairs[word.strip()] = meaning.strip()
    return pairs
