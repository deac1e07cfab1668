"""What an allocation was asked for, and what it expects."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Allocation:
    """Stock is the mean on hand: at unit cost if `by_value`, and otherwise in units."""

    fill_rate_goal: float | None  # one of these two
    stock_budget: float | None
    weight_by: str
    by_value: bool
    is_uniform: bool  # allocating would gain too little, so all SKUs get `uniform_target`
    expected_fill_rate: float
    expected_stock: float
    expected_demand: float  # in a period, weighted like the fill rate
    uniform_target: float  # the one service level for all that gives the same fill rate
    uniform_stock: float  # what that is expected to hold
    lower: int  # how many SKUs get a lower target than that
    higher: int
    lowest_target: float
