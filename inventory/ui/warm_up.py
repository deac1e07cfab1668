"""Pay for first use in the background: the pages' imports, and loading the compiled loops."""

import pkgutil
import threading
from importlib import import_module

from inventory import precompile

_started = threading.Lock()


def start() -> None:
    """Once in a server's life; later calls do nothing."""
    if _started.acquire(blocking=False):
        precompile.when_first_needed()
        threading.Thread(target=_warm_up, name="warm-up", daemon=True).start()


def _warm_up() -> None:
    from inventory import ui
    from inventory.analysis.compare.comparison import compare
    from inventory.analysis.plan.plan import plan
    from inventory.project.model import Project, sample_data

    sample = Project(sample_data())
    result = compare(sample.portfolio, sample.settings, sample.supply)
    for module in pkgutil.walk_packages(ui.__path__, f"{ui.__name__}."):
        import_module(module.name)
    result.detail(result.by_sku["sku"].iloc[0])
    plan(sample.portfolio, sample.settings, sample.supply)
