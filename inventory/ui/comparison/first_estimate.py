"""While a large portfolio is replayed at a new target, the last curves give a first answer."""

import pandas as pd
import streamlit as st

from inventory.analysis.compare.comparison import Comparison
from inventory.analysis.compare.estimate import estimate_at
from inventory.analysis.compare.summary import Summary
from inventory.policies.dynamic import DYNAMIC
from inventory.reporting import text
from inventory.ui.comparison.key_figures import key_figures
from inventory.ui.figures import show_figures
from inventory.ui.widgets import headline
from inventory.ui.workspace import Workspace

_KEY = "comparison.traced"
# A smaller replay is over before an estimate could be read.
_FEWEST_SKU_PERIODS = 150_000


def remember(workspace: Workspace, result: Comparison, curves: pd.DataFrame) -> None:
    # Along a curve the item table's own targets move too, and with the slider they do not.
    large = result.skus * result.config.decisions >= _FEWEST_SKU_PERIODS
    if large and not result.config.items.has_own_targets:
        st.session_state[_KEY] = _all_but_the_target(workspace), result.summary, curves


def find(workspace: Workspace) -> Summary | None:
    """None unless the target alone has moved since the curves were traced."""
    if _KEY not in st.session_state:
        return None
    question, known, curves = st.session_state[_KEY]
    if question != _all_but_the_target(workspace) or known.settings.csl == workspace.settings.csl:
        return None
    return estimate_at(known, curves, workspace.settings.csl)


def show(estimate: Summary) -> None:
    """Without a verdict on cost, as its saving can be two points off."""
    service, target = estimate.policies[DYNAMIC.name].csl, estimate.settings.csl
    headline(
        f"First estimate: at a target of {text.target(target)}, dynamic re-order points achieve "
        f"about {text.share(service)} service.",
        "Read off the curves of the last result. The full replay is running, and will replace it.",
    )
    figures = key_figures(estimate, saving_decimals=0)
    show_figures([each._replace(value=f"About {each.value}") for each in figures])


def _all_but_the_target(workspace: Workspace) -> tuple[object, ...]:
    settings = workspace.settings.as_given() | {"csl": None}
    return workspace.portfolio.fingerprint, workspace.supply.fingerprint, settings
