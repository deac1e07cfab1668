"""Every setting, declared once, and the presets.

The command's options, the editors in the sidebar and in a scenario, and a scenario's description
are all made from these declarations, in this order. `declaration.Setting` says what one may hold.
"""

from typing import Any, Literal, Self, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from inventory.declaration import PERCENT, Choice, declared_in, setting
from inventory.errors import InputError
from inventory.lead_time import PAPER_LEAD_TIMES, parse_interval, parse_lead_time

Model = Literal["auto", "absolute", "relative", "mixed", "empirical", "count", "given"]
OrderingRule = Literal["quantity", "up-to", "periodic"]
LotSize = Literal["wilson", "rolling-wilson", "silver-meal", "wagner-whitin"]
Forecaster = Literal["builtin", "AutoETS", "AutoARIMA", "AutoTheta", "CrostonSBA", "IMAPA"]

COSTS = ("holding_cost", "backorder_cost", "ordering_cost")
USUAL_HOLDING_RATE = 0.25
LONGEST_COVER_MONTHS = 6

_MAX_REPLICATIONS = 10_000
_MAX_COST = 1e15
_SHARE = "a fraction above 0 and below 1, such as 0.95 for 95%"
_NOT_NEGATIVE = "a finite number, 0 or more"


def _error_unit(settings: "Settings") -> str:
    return PERCENT if settings.error_unit == "share" else "units a {period}"


def _shortage_unit(settings: "Settings") -> str:
    return "{money} a unit lost" if settings.shortage == "lost" else "{money} a unit a {period}"


class Settings(BaseModel):
    """Every choice behind a result. What is not given comes from the preset.

    >>> Settings(preset="paper", csl=0.9).model
    'absolute'
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    csl: float = setting(
        0.95,
        label="Target service level",
        help="The share of order cycles that should pass without a stock-out. At 95%, one "
        "delivery in 20 comes after you have run out.",
        section="Main",
        affects="levels",
        limits={"gt": 0, "lt": 1},
        must_be=_SHARE,
        unit=PERCENT,
        item_columns=("csl",),
    )
    lead_time: str = setting(
        PAPER_LEAD_TIMES[1],
        label="Lead time",
        help="Time from placing an order to having it in stock.",
        section="Main",
        affects="preparation",
        must_be="written like 2 (periods), 45d, 6w, or 1:0.25,2:0.5,3:0.25 (value:probability)",
        item_columns=("lead_time",),
    )
    model: Model = setting(
        "auto",
        paper="absolute",
        label="Uncertainty model",
        help="How far demand may stray from the forecast, which sets the safety stock.",
        section="Main",
        affects="preparation",
        choices={
            "auto": Choice("best fit for each SKU", "picked from its history"),
            "absolute": Choice("absolute (error in units)", "the same size at any forecast"),
            "relative": Choice("relative (error in percent)", "grows in step with the forecast"),
            "mixed": Choice("mixed (units and percent)", "part of each"),
            "empirical": Choice("past errors as they were", "assumes no bell curve"),
            "count": Choice("counts, for slow movers", "for items that sell a few at a time"),
            "given": Choice("own figures", "the error that you enter"),
        },
    )
    error_unit: Literal["units", "share"] = setting(
        "units",
        label="Forecast error is in",
        words="own forecast error, unit",
        help="Whether your own error figures are units, or a share of the forecast.",
        section="Main",
        affects="preparation",
        choices={"units": Choice("units"), "share": Choice("share of the forecast")},
        used_with=("model", "given"),
    )
    error_mean: float = setting(
        0.0,
        label="Average error",
        words="own forecast error, mean",
        help="Demand minus forecast, in a typical {period}.",
        section="Main",
        affects="preparation",
        must_be="a finite number",
        unit="units, or a fraction of the forecast",
        unit_under=_error_unit,
        used_with=("model", "given"),
        item_columns=("error_mean",),
    )
    error_sd: float | None = setting(
        None,
        label="Standard deviation",
        words="own forecast error, standard deviation",
        help="The standard deviation of one {period}'s forecast error.",
        section="Main",
        affects="preparation",
        limits={"ge": 0},
        must_be=_NOT_NEGATIVE,
        unit="units, or a fraction of the forecast",
        unit_under=_error_unit,
        used_with=("model", "given"),
        selects=True,
        item_columns=("error_sd",),
    )
    preset: Literal["recommended", "paper"] = setting(
        "recommended",
        label="Method",
        help="A ready-made set of the other settings. Changing it resets the uncertainty model "
        "and the method's choices under Advanced.",
        section="Main",
        affects="report",  # only its name is shown: it acts through the settings that it fills in
        choices={
            "recommended": Choice("recommended", "aims for your target at the least cost"),
            "paper": Choice("as published", "follows Babai et al. (2009) to the letter"),
        },
    )

    currency: str = setting(
        "£",
        label="Currency",
        help="The sign or code shown beside money, such as € or CHF. Nothing is converted.",
        section="Costs",
        affects="report",
        limits={"max_length": 8},
        must_be="a sign or code of up to 8 characters",
        in_scenarios=False,
    )
    holding_cost: float = setting(
        0.1,
        label="Holding cost",
        help="What it costs to keep one unit in stock for one {period}. Count capital, space and "
        "spoilage.",
        section="Costs",
        affects="levels",
        limits={"gt": 0, "le": _MAX_COST},
        must_be="a finite number above 0",
        unit="{money} a unit a {period}",
        step=0.05,
        item_columns=("holding_cost", "yearly_holding_cost", "holding_rate"),
    )
    holding_rate: float | None = setting(
        None,
        label="Or a yearly share of unit cost",
        words="yearly holding rate",
        help="Replaces the holding cost for SKUs that have a unit cost in the item table. 15% to "
        "30% is usual.",
        section="Costs",
        affects="levels",
        limits={"gt": 0, "le": 10},
        must_be="a yearly share of the unit cost, such as 0.25 for 25%",
        unit=PERCENT,
        blank="Not used",
    )
    backorder_cost: float = setting(
        1.0,
        label="Shortage cost",
        help="What a unit of unmet demand costs: for each {period} that it waits, or once if the "
        "sale is lost.",
        section="Costs",
        affects="levels",
        limits={"ge": 0, "le": _MAX_COST},
        must_be=_NOT_NEGATIVE,
        unit="{money} a unit",
        unit_under=_shortage_unit,
        step=0.5,
        item_columns=("backorder_cost",),
    )
    ordering_cost: float = setting(
        200.0,
        label="Ordering cost",
        help="What one order costs, whatever its size. Count admin, freight and receiving.",
        section="Costs",
        affects="levels",
        limits={"ge": 0, "le": _MAX_COST},
        must_be=_NOT_NEGATIVE,
        unit="{money} an order",
        step=10,
        item_columns=("ordering_cost",),
    )
    # Which of COSTS the user has not set. It follows from what is given, and is no setting itself.
    assumed_costs: frozenset[str] = Field(frozenset(COSTS), exclude=True)

    target: Literal["csl", "fill-rate", "cost"] = setting(
        "csl",
        label="Aim for",
        words="aim",
        help="What the dynamic policy aims for.",
        section="Target",
        affects="levels",
        choices={
            "csl": Choice("service level", "counts order cycles without a stock-out"),
            "fill-rate": Choice("fill rate", "counts units met from stock"),
            "cost": Choice("least total cost", "lets the costs decide the service"),
        },
    )
    fill_rate: float = setting(
        0.98,
        label="Exact fill rate",
        words="target fill rate",
        help="The share of units demanded that should be met from stock on time: by each SKU, or "
        "with service by SKU, by the portfolio.",
        section="Target",
        affects="levels",
        limits={"gt": 0, "lt": 1},
        must_be=_SHARE,
        unit=PERCENT,
        used_with=("target", "fill-rate"),
        selects=True,
    )
    allocate: bool = setting(
        False,
        label="Service by SKU",
        words="service by SKU",
        help="Give each SKU its own service level, so that the portfolio reaches a fill rate with "
        "the least stock value, or makes the most of a stock budget. Dear SKUs get less service.",
        section="Target",
        affects="levels",
    )
    stock_budget: float | None = setting(
        None,
        label="Stock budget",
        help="The most stock to hold on average, at unit cost, or in units where no SKU has one. "
        "It takes the place of the fill rate as the goal.",
        section="Target",
        affects="levels",
        limits={"gt": 0, "le": _MAX_COST},
        must_be="a finite number above 0",
        unit="{money}",
        step=1000,
        blank="None: aim for the fill rate",
        used_with=("allocate", True),
        selects=True,
    )
    weight_by: Literal["units", "value", "margin"] = setting(
        "units",
        label="Weight the fill rate by",
        words="fill rate weighted by",
        help="What one unit short counts for, in the fill rate that service by SKU aims at.",
        section="Target",
        affects="levels",
        choices={
            "units": Choice("units", "every unit counts the same"),
            "value": Choice("value", "a unit counts for its unit cost"),
            "margin": Choice("margin", "for its selling price less its unit cost"),
        },
        used_with=("allocate", True),
    )
    min_csl: float | None = setting(
        None,
        label="Lowest service level",
        help="No SKU is allocated a lower target than this.",
        section="Target",
        affects="levels",
        limits={"gt": 0, "lt": 1},
        must_be=_SHARE,
        unit=PERCENT,
        blank="50%",
        used_with=("allocate", True),
        item_columns=("min_csl",),
    )
    critical_csl: float = setting(
        0.99,
        label="Lowest for critical items",
        words="lowest service level of critical items",
        help="No SKU that the item table marks as critical is allocated a lower target than this.",
        section="Target",
        affects="levels",
        limits={"gt": 0, "lt": 1},
        must_be=_SHARE,
        unit=PERCENT,
        used_with=("allocate", True),
    )
    correct_overshoot: bool = setting(
        True,
        paper=False,
        label="Land on the target",
        words="landing on the target",
        help="Correct the textbook formula, which gives more service than you ask for. You pay "
        "for that extra service in stock.",
        section="Target",
        affects="levels",
    )

    order_every: str | None = setting(
        None,
        label="Order every",
        words="time between orders",
        help="How often you look at stock and can order, such as 7d, 2w or 1m. Stock must last "
        "for the lead time and this wait.",
        section="Ordering",
        affects="preparation",
        must_be="written like 7d, 2w or 1m",
        blank="Once a period",
        item_columns=("order_every",),
    )
    policy: OrderingRule = setting(
        "up-to",
        paper="quantity",
        label="Ordering rule",
        help="When the dynamic policy orders, and how much.",
        section="Ordering",
        affects="preparation",
        choices={
            "quantity": Choice("order a set quantity", "when stock is below the re-order point"),
            "up-to": Choice("order up to a level", "when stock is below the re-order point"),
            "periodic": Choice("top up at set intervals", "up to a level, at every review"),
        },
    )
    review_every: int | None = setting(
        None,
        label="Review every",
        words="periods between reviews",
        help="The number of {period}s between orders, when you top up at set intervals.",
        section="Ordering",
        affects="preparation",
        limits={"ge": 1, "le": 52},
        must_be="1 to 52 periods",
        unit="{period}s",
        blank="From the costs",
        used_with=("policy", "periodic"),
        selects=True,
    )
    lot_size: LotSize = setting(
        "silver-meal",
        paper="wilson",
        label="Order size",
        help="How ordering cost is weighed against holding cost. Wilson assumes steady demand; "
        "Silver-Meal and Wagner-Whitin look at the forecast period by period.",
        section="Ordering",
        affects="preparation",
        choices={
            "wilson": Choice("Wilson (EOQ), set once"),
            "rolling-wilson": Choice("Wilson, following the forecast"),
            "silver-meal": Choice("Silver-Meal"),
            "wagner-whitin": Choice("Wagner-Whitin"),
        },
    )
    order_quantity: float | None = setting(
        None,
        label="Or a fixed order size",
        words="fixed order size",
        help="One order quantity for every SKU, in place of the calculated one.",
        section="Ordering",
        affects="levels",
        limits={"gt": 0},
        must_be="a finite number above 0",
        unit="units",
        step=10,
        blank="Calculated",
    )
    wilson_horizon: Literal["fixed", "replay"] = setting(
        "fixed",
        paper="replay",
        label="Forecasts behind the EOQ",
        help="Which of your forecasts are averaged for an order size (EOQ) that is set once.",
        section="Ordering",
        affects="preparation",
        choices={
            "fixed": Choice("a fixed time ahead", "so that a plan and a replay agree"),
            "replay": Choice("all replayed periods", "as in the paper"),
        },
    )
    assume_holding_rate: bool = setting(
        True,
        paper=False,
        label=f"Hold at {USUAL_HOLDING_RATE:.0%} a year until told",
        words="the assumed holding rate",
        help="While you have set no holding cost, tie it to the unit cost of SKUs that have one.",
        section="Ordering",
        affects="levels",
    )
    cap_orders: bool = setting(
        True,
        paper=False,
        label=f"Cap orders at {LONGEST_COVER_MONTHS} months until costs are set",
        words="the cap on orders",
        help="Keep a plan's orders short while their size rests on assumed costs. The replay is "
        "not capped.",
        section="Ordering",
        affects="levels",
    )
    consolidate: bool = setting(
        True,
        label="Fit orders to suppliers' terms",
        words="fitting orders to suppliers' terms",
        help="Let a plan fill or hold back a supplier's order for its minimum value, fixed cost "
        "or container. The replay leaves these out.",
        section="Ordering",
        affects="levels",
        in_scenarios=False,
    )
    count_long_overdue: bool = setting(
        False,
        label="Count long overdue orders",
        words="counting long overdue orders",
        help="Let a plan count on open orders that are long past their date, as arriving at once.",
        section="Ordering",
        affects="levels",
        in_scenarios=False,
    )
    shortage: Literal["backorder", "lost"] = setting(
        "backorder",
        label="Unmet demand",
        help="Whether customers wait for the next delivery, or buy elsewhere.",
        section="Ordering",
        affects="levels",
        choices={"backorder": Choice("waits (backorder)"), "lost": Choice("is lost")},
    )
    project_stock: bool = setting(
        True,
        paper=False,
        label="Order on projected stock",
        words="ordering on projected stock",
        help="When sales are lost and you aim for least total cost, order on the stock expected "
        "when the order arrives. Sales that are lost before then need no replacing.",
        section="Ordering",
        affects="levels",
    )
    whole_units: bool = setting(
        True,
        paper=False,
        label="Whole units",
        help="Round levels and orders for SKUs that sell in whole units.",
        section="Ordering",
        affects="preparation",
    )

    forecaster: Forecaster = setting(
        "builtin",
        label="Forecasting method",
        help="Makes the forecasts that your file does not have. Other methods than the built-in "
        "one are slower, and need `pip install statsforecast`.",
        section="Forecasts",
        affects="preparation",
        choices={"builtin": Choice("built in")}
        | {name: Choice(name) for name in get_args(Forecaster)[1:]},
    )
    share_seasons: bool = setting(
        True,
        paper=False,
        label="Share seasons between SKUs",
        words="sharing seasons between SKUs",
        help="Let a SKU with a short history borrow the seasonal pattern of similar SKUs.",
        section="Forecasts",
        affects="preparation",
    )
    combine_forecasts: bool = setting(
        True,
        paper=False,
        label="Combine with plain averages",
        words="combining forecasts",
        help="Weigh the built-in forecast against plain averages of past demand, by their errors "
        "over past lead times.",
        section="Forecasts",
        affects="preparation",
    )
    fall_back: bool = setting(
        True,
        paper=False,
        label="Fall back on the simple rule",
        words="falling back on the simple rule",
        help="Set a forecast aside, yours or the built-in one, for a class of SKUs where it did "
        "clearly worse in the history than the last year's mean and deviation.",
        section="Forecasts",
        affects="preparation",
    )
    learn_promotions: bool = setting(
        True,
        paper=False,
        label="Learn from promotions and prices",
        words="learning from promotions",
        help="Learn how much promotions and prices move demand, keep that out of the base "
        "forecast, and order ahead of those that are planned.",
        section="Forecasts",
        affects="preparation",
    )
    clean_history: bool = setting(
        True,
        paper=False,
        label="Read launches, returns and dead items",
        words="cleaning the history",
        help="Do not learn from zeros before a launch or from periods netted negative by returns, "
        "and forecast nothing for an item that is dead or out of season.",
        section="Forecasts",
        affects="preparation",
    )
    outliers: Literal["winsorise", "keep"] = setting(
        "winsorise",
        paper="keep",
        label="Outliers in demand",
        help="How a demand far above all the others counts in forecasts and forecast errors. The "
        "replay has to meet it in full either way.",
        section="Forecasts",
        affects="preparation",
        choices={
            "winsorise": Choice("capped (winsorised)", "one bulk order does not set the stock"),
            "keep": Choice("counted in full", "as in the paper"),
        },
    )
    after_forecasts: Literal["builtin", "repeat"] = setting(
        "builtin",
        paper="repeat",
        label="When your forecasts end",
        words="when own forecasts end",
        help="What is used for a SKU once the forecasts in your file have run out.",
        section="Forecasts",
        affects="preparation",
        choices={
            "builtin": Choice("forecast from demand", "by the forecasting method above"),
            "repeat": Choice("repeat the last one", "as in the paper"),
        },
    )
    errors: Literal["cumulative", "aggregated"] = setting(
        "cumulative",
        label="Measure forecast error",
        words="measuring forecast error",
        help="How the forecast error over a lead time is measured.",
        section="Forecasts",
        affects="preparation",
        choices={
            "cumulative": Choice(
                "over the whole lead time", "catches forecasts that stay too high or too low"
            ),
            "aggregated": Choice("scaled up from one period", "the usual shortcut, for comparison"),
        },
    )
    update_errors: bool = setting(
        True,
        paper=False,
        label="Keep learning from new errors",
        words="learning from new errors",
        help="Measure forecast error afresh as each replayed period passes, not just once.",
        section="Forecasts",
        affects="preparation",
    )
    score_forecasts: bool = setting(
        True,
        paper=False,
        label="Score your forecasts",
        words="scoring own forecasts",
        help="Add the error and bias of your forecasts, beside the built-in one's, to what "
        "`inventory compare` prints. It changes no level or cost.",
        section="Forecasts",
        affects="report",
    )

    history: int | None = setting(
        None,
        label="Learn from the first",
        words="periods to learn from",
        help="How many {period}s at the start of the data set up the policies. The rest are "
        "replayed to judge them.",
        section="Replay",
        affects="preparation",
        limits={"ge": 2},
        must_be="a whole number of periods, 2 or more",
        unit="{period}s",
        blank="Half of the data",
    )
    keep_all: bool = setting(
        True,
        paper=False,
        label="Keep every SKU",
        words="keeping every SKU",
        help="Also keep SKUs with missing demand, or with two periods in a row without demand. "
        "The paper leaves them out.",
        section="Replay",
        affects="preparation",
    )
    against_refreshed: bool = setting(
        True,
        paper=False,
        label="Compare with the refreshed rule",
        words="comparing with the refreshed rule",
        help="Also replay the textbook re-order point, worked out again every {period} from the "
        "last year's demand. It is what a good spreadsheet does.",
        section="Replay",
        affects="replay",
    )
    show_evidence: bool = setting(
        True,
        paper=False,
        label="Show how sure the result is",
        words="showing how sure the result is",
        help="Add an interval to each saving, service weighted by volume, the share of SKUs well "
        "under target, and a warning when the replay is too short.",
        section="Replay",
        affects="replay",
    )
    replications: int = setting(
        100,
        label="Replays",
        help="How often the history is replayed, each time with other random lead times. More "
        "gives steadier figures, and takes longer.",
        section="Replay",
        affects="replay",
        limits={"ge": 1, "le": _MAX_REPLICATIONS},
        must_be=f"a whole number from 1 to {_MAX_REPLICATIONS:,}",
        step=50,
        in_scenarios=False,
    )
    seed: int = setting(
        0,
        label="Random seed",
        help="Fixes the random lead times: the same seed gives the same figures.",
        section="Replay",
        affects="replay",
        limits={"ge": 0, "lt": 2**63},
        must_be="a whole number, 0 or more",
        in_scenarios=False,
    )

    def __init__(self, **options: Any) -> None:
        try:
            super().__init__(**options)
        except ValidationError as error:
            raise InputError(explain(error, type(self))) from None

    def change(self, **options: Any) -> Self:
        """A checked copy. A new preset resets the choices that presets make.

        A cost of None goes back to being assumed.
        """
        if options.get("fill_rate") is not None and options.get("stock_budget") is not None:
            raise InputError(
                "A fill rate and a stock budget are both given, and only one can be the goal. "
                "Leave out --fill-rate or --stock-budget."
            )
        kept = self.as_given()
        if options.get("preset", self.preset) != self.preset:
            kept |= PRESETS.get(str(options["preset"]), {})
        return type(self)(**kept | _implied(options) | options)

    def as_given(self) -> dict[str, Any]:
        """Options that make these settings again. An assumed cost is None.

        >>> Settings(holding_cost=0.1).as_given()["ordering_cost"] is None
        True
        """
        return self.model_dump() | dict.fromkeys(self.assumed_costs)

    @property
    def accepts_stockouts(self) -> bool:
        """At least cost with lost sales, even a likely one can be cheaper than an order."""
        return self.target == "cost" and self.shortage == "lost"

    @property
    def one_aim(self) -> bool:
        """Whether the dynamic policy aims at the same service level as its rivals."""
        return self.target == "csl" and not self.allocate

    @property
    def assumes_lead_time(self) -> bool:
        """Whether it is still the default, also as restated from the sample's months."""
        usual = parse_lead_time(SETTINGS["lead_time"].default)
        return parse_lead_time(self.lead_time) in (usual, usual._replace(unit="months"))

    @model_validator(mode="before")
    @classmethod
    def _fill_from_preset(cls, options: dict[str, Any]) -> dict[str, Any]:
        preset = PRESETS.get(str(options.get("preset", "recommended")), {})
        assumed = frozenset(name for name in COSTS if options.get(name) is None)
        given = {name: value for name, value in options.items() if name not in assumed}
        return preset | _implied(options) | given | {"assumed_costs": assumed}

    @model_validator(mode="after")
    def _allocate_service_levels(self) -> Self:
        """What is allocated is each SKU's service level, whatever the portfolio's goal."""
        if self.allocate and self.target == "cost":
            raise ValueError(
                "Service by SKU (--allocate) aims for a fill rate or a stock budget, and does not "
                "go with the least total cost (--target cost). Choose one of the two."
            )
        if self.allocate:
            self.__dict__["target"] = "csl"  # the model is frozen
        return self

    @field_validator("lead_time", mode="before")
    @classmethod
    def _normalise_lead_time(cls, value: Any) -> str:
        if isinstance(value, dict):
            value = ",".join(f"{periods}:{share}" for periods, share in value.items())
        return str(parse_lead_time(str(value)))

    @field_validator("order_every", mode="before")
    @classmethod
    def _normalise_order_every(cls, value: Any) -> str | None:
        return None if value in (None, "") else str(parse_interval(str(value)))


SETTINGS = declared_in(Settings)
_BY_PRESET = [each for each in SETTINGS.values() if each.paper is not ...]
PRESETS: dict[str, dict[str, Any]] = {
    "recommended": {each.name: each.default for each in _BY_PRESET},
    "paper": {each.name: each.paper for each in _BY_PRESET},
}
AFTER_PREPARATION = {name for name, each in SETTINGS.items() if each.affects != "preparation"}


def _implied(options: dict[str, Any]) -> dict[str, Any]:
    """A value that would otherwise be ignored selects the choice that uses it."""
    given = (each for name, each in SETTINGS.items() if options.get(name) is not None)
    implied = dict(each.used_with for each in given if each.selects and each.used_with)
    if options.get("allocate", implied.get("allocate")):
        implied["target"] = "csl"
    return implied | ({} if options.get("fill_rate") is None else {"stock_budget": None})


def explain(error: ValidationError, model: type[BaseModel]) -> str:
    """Pydantic's findings as sentences that name the setting and what it takes."""
    sentences = []
    for problem in error.errors():
        name = str(problem["loc"][0]) if problem["loc"] else ""
        field = model.model_fields.get(name)
        option = name.replace("_", "-")
        if problem["type"] == "value_error":
            sentences.append(str(problem["ctx"]["error"]))
        elif problem["type"] == "extra_forbidden":
            sentences.append(f"There is no setting called '{name}'. Check its spelling.")
        elif field and field.description:
            sentences.append(f"{option} is {problem['input']}, but must be {field.description}.")
        else:
            sentences.append(f"{option} is {problem['input']!r}. {problem['msg']}.")
    return " ".join(sentences)
