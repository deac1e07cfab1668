"""Reorder Planner: forecast-based re-order points, replayed on your own demand history.

The public API is the names in `__all__`, as docs/python-api.md describes them. The modules
behind them may change in any release.
"""

from typing import TYPE_CHECKING, Any

from inventory.errors import InputError

if TYPE_CHECKING:
    from inventory.api import allocate, budget, compare, levers, plan, study, tidy

__version__ = "0.2.0"
__all__ = ["InputError", "allocate", "budget", "compare", "levers", "plan", "study", "tidy"]


def __getattr__(name: str) -> Any:
    # On first use, so that `inventory --help` does not wait for pandas and Numba.
    if name not in __all__:
        raise AttributeError(f"module 'inventory' has no attribute '{name}'")
    from inventory import api

    return getattr(api, name)
